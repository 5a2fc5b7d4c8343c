"""Take a file through the stages, and cut its table into named series."""

import gc
import shlex

import numpy as np
import pandas as pd

from sktime_period._cli.reading.axes import Axis
from sktime_period._cli.reading.beside import one_table
from sktime_period._cli.reading.columns import Column, columns_of, named
from sktime_period._cli.reading.context import NONE, Context
from sktime_period._cli.reading.counting import is_log, steps_of, suggested_step, sum_advice, summed
from sktime_period._cli.reading.grids import unrolled
from sktime_period._cli.reading.missing_codes import MissingCodes
from sktime_period._cli.reading.names import hints
from sktime_period._cli.reading.numbers import is_missing
from sktime_period._cli.reading.roles import Groups, groups_by, id_columns, value_columns
from sktime_period._cli.reading.sources import read_table
from sktime_period._cli.reading.spacing import order, repeats
from sktime_period._cli.reading.times import Timed, choose_time, dated_rows, unused
from sktime_period._cli.terminal import MAX_NAMED, listed
from sktime_period._core.collection import Collection

# The name of a series whose id is empty, as in a spreadsheet's pivot table.
BLANK = "(blank)"


def read_series(source: str, context: Context) -> Collection:
    """Read a file's series, and note which columns were taken."""
    gc.disable()  # searching millions of new rows for cycles would double the time
    try:
        table = read_table(source, context)
    finally:
        gc.enable()
    grid = table if isinstance(table, tuple) else unrolled(table, context)
    columns, axis = grid or _timed(table, context)
    ids = named(columns, context.ids)
    values = columns[-1:] if grid else named(columns, context.values)
    if context.count:
        ones = pd.Series(1, columns[0].cells.index)
        values = [Column("count", ones, len(columns), context.trial())]
    if not (ids or context.count or context.sum):
        ids = id_columns(unused(columns, axis, *values), axis.ticks if axis else None, values)
    groups, free = groups_by(ids, len(columns[0].cells)), unused(columns, axis, *ids)
    if grid and context.values not in (None, [values[0].name]):
        groups = _chosen(groups, unused(columns, axis, *values), context.values or [])
    values = values or _values(free, axis, groups, context)
    groups = _with_values(groups, values, bool(grid), context)
    if axis and context.time == NONE:  # a grid's times still put its cells in order
        groups = {key: at[axis.ticks[at].argsort(kind="stable")] for key, at in groups.items()}
        axis = None
    left = unused(free, None, *values)
    left += [c for c in columns if c.kind == "empty" and not hints(c.name, "nothing")]
    if context.values and not grid:
        left = []  # what the user passed over needs no mention
    _say(context, axis, ids, values, sorted(left, key=lambda column: column.place))
    numbers = [column for column in free if column.kind == "number"]
    return _collect(axis, groups, values, numbers, context)


def _timed(table: pd.DataFrame, context: Context) -> Timed:
    columns = columns_of(table, context)
    if context.time not in (None, NONE):
        context.time = named(columns, [context.time])[0].name
    columns = one_table(columns, context)
    taken = named(columns, [*(context.values or []), *(context.ids or [])])
    free = unused(columns, None, *(column for column in taken if column.name != context.time))
    axis = choose_time(free, context)
    return dated_rows(columns, axis, context) if axis else (columns, None)


def _chosen(groups: Groups, labels: list[Column], names: list[str]) -> Groups:
    """In a grid, --value names rows: by a series' name or number, or by a label."""
    known = {}
    for number, (key, rows) in enumerate(groups.items(), start=2):  # the time is the first
        cells = [str(column.cells.iat[rows[0]]) for column in labels]
        known[key] = set(map(str.casefold, [_name(key), "/".join(cells), *cells, str(number)]))
    if unknown := [n for n in names if not any(n.casefold() in one for one in known.values())]:
        raise ValueError(f"There is no series {unknown[0]!r}; try {listed([*map(_name, groups)])}.")
    return {key: groups[key] for name in names for key in groups if name.casefold() in known[key]}


def _values(
    free: list[Column], axis: Axis | None, groups: Groups, context: Context
) -> list[Column]:
    """Return the columns that measure something; in a long table with a column y, only that."""
    values = value_columns(free, axis and axis.times, groups)
    if not values:
        raise ValueError(f"Found no column of values. {_cure_for_no_values(free, axis)}".strip())
    first = values[0]
    if not (axis or context.time or first.place) and values[1:] and order(first.numbers) == 1:
        option = f"--time {shlex.quote(first.name)}"
        context.note(f"{first.name} never turns back. If it is the time, give {option}")
    return [column for column in values if () not in groups and column.name == "y"] or values


def _cure_for_no_values(free: list[Column], axis: Axis | None) -> str:
    if axis and is_log(axis.times):
        return f"To count the rows, give --count {suggested_step(axis.times)}"
    for column in reversed(free):
        if column.kind == "number" and not hints(column.name, "code", "serial", "time"):
            option = f"--value {shlex.quote(column.name)}"
            return f"To take one that is constant or counts the rows, give {option}"
    return f"These hold words, codes or times: {listed([c.name for c in free])}." if free else ""


def _with_values(groups: Groups, values: list[Column], grid: bool, context: Context) -> Groups:
    """Leave out rows without a value: those with only a date, or a grid's headings and notes."""
    kept, lines = dict(groups), set()
    for key, rows in groups.items():
        may_go = len(kept) > 1 and (grid or all(map(is_missing, key)))
        if may_go and all(np.isnan(column.numbers[rows]).all() for column in values):
            del kept[key]
            lines.update(values[0].cells.index[rows])
    if lines:
        context.note(
            f"Left out the rows without a value: line {listed([*map(str, sorted(lines))])}."
        )
    return kept


def _say(
    context: Context, axis: Axis | None, ids: list[Column], values: list[Column], left: list[Column]
) -> None:
    """Put each column's role before the other notes."""
    time = " + ".join(column.name for column in axis.columns) if axis else "the order in the file"
    said = {
        "Time": time,
        "Series by": listed([column.name for column in ids]),
        "Values": listed([column.name for column in values]),
        "Not used": listed([column.name for column in left], MAX_NAMED),
    }
    if step := context.count or context.sum:
        what = "the number of rows" if context.count else f"the sum of {said['Values']}"
        said["Values"] = f"{what} in each {step}"
    context.notes.insert(0, " ".join(f"{role}: {text}." for role, text in said.items() if text))


def _name(parts: tuple[str, ...]) -> str:
    return "/".join(filter(None, parts))


def _series_name(key: tuple[str, ...], column: Column, value_count: int) -> str:
    if not key:
        return column.name
    name = _name(key) or BLANK
    return f"{name}/{column.name}" if value_count > 1 else name


def _collect(
    axis: Axis | None, groups: Groups, values: list[Column], numeric: list[Column], context: Context
) -> Collection:
    """Return each value of each group, with gaps for its codes, and summed if that is asked."""
    option, step = ("--count", context.count) if context.count else ("--sum", context.sum)
    if step and not axis:
        raise ValueError(f"{option} needs times, and no column holds them. Name one with --time.")
    if step and axis:
        steps, starts = steps_of(axis.times, step, option, len(groups) * len(values))
    amounts = {column for column in values if hints(column.name, "amount")}
    advice = sum_advice(axis.times) if axis and amounts and not step else ""
    names, members, codes = [], [], MissingCodes(numeric, context)
    for key, rows in groups.items():
        times = axis and (axis.times[rows] if key else axis.times)
        for column, numbers in zip(values, codes.as_gaps(values, rows), strict=True):
            context.adopt(column.context)
            if step:
                sums = summed(numbers, steps[rows], len(starts) if context.count else None)
                numbers, times = sums.to_numpy(), starts[sums.index]
            elif not axis and not key:
                numbers = _with_blank_rows(numbers, column.cells.index, context)
            names.append(_series_name(key, column, len(values)))
            members.append((numbers, times))
            if advice and column in amounts:
                context.sum_advice[names[-1]] = advice
        if axis and not step and repeats(axis.ticks[rows][~np.isnan(numbers)]):
            context.note(f"Values at the same time are averaged. {advice}".strip())
    if codes.found:
        shown = listed([f"{code:.10g}" for code in sorted(codes.found)])
        context.note(f"Read {shown} as missing values; --missing none keeps them.")
    ids = pd.Series(list(map(_name, groups)), dtype=object)
    if len(alike := ids[ids.str.casefold().duplicated(keep=False)].unique()) > 1:
        context.note(f"Ids that differ only in letter case are kept apart: {listed([*alike])}.")
    return Collection(pd.Index(names), members)


def _with_blank_rows(numbers: np.ndarray, lines: pd.Index, context: Context) -> np.ndarray:
    """Where only the order of rows tells the time, an empty line stands for a missing value."""
    if context.skip_blank_rows or not context.gap_lines or not lines.is_unique:
        return numbers
    places = np.arange(len(lines)) + np.searchsorted(sorted(context.gap_lines), lines)
    spacings = np.diff(places)
    if len(set(spacings)) < 2:
        return numbers
    context.note("Empty lines count as missing values; --skip-blank-rows ignores them.")
    every = range(places[0], places[-1] + 1, int(np.gcd.reduce(spacings)))
    return pd.Series(numbers, places).reindex(every).to_numpy()
