"""Take a file through the stages, and cut its table into named series."""

import gc
import shlex

import numpy as np
import pandas as pd

from sktime_period._cli.reading.axes import Axis
from sktime_period._cli.reading.columns import Column, columns_of, named
from sktime_period._cli.reading.context import NONE, Context
from sktime_period._cli.reading.counting import steps_of, suggested_step, summed
from sktime_period._cli.reading.grids import unrolled
from sktime_period._cli.reading.missing_codes import far_codes, named_codes
from sktime_period._cli.reading.roles import Groups, groups_by, id_columns, value_columns
from sktime_period._cli.reading.sources import read_table
from sktime_period._cli.reading.spacing import order, repeats
from sktime_period._cli.reading.times import Timed, choose_time, dated_rows, unused
from sktime_period._cli.terminal import listed
from sktime_period._core.collection import Collection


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
    left = [] if values and not grid else free  # what the user passed over needs no mention
    values = values or _values(free, axis, groups, context)
    if axis and context.time == NONE:  # a grid's times still put its cells in order
        groups = {key: at[axis.ticks[at].argsort(kind="stable")] for key, at in groups.items()}
        axis = None
    left = unused(left, None, *values)
    _say(context, axis, {"Series by": ids, "Values": values, "Not used": left})
    return _collect(axis, groups, values, context)


def _timed(table: pd.DataFrame, context: Context) -> Timed:
    columns = columns_of(table, context)
    if context.time not in (None, NONE):
        context.time = named(columns, [context.time])[0].name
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
        cures = [f"--count {suggested_step(axis.times)} to count the rows"] if axis else []
        cures += [f"--value {shlex.quote(c.name)}" for c in free if c.kind == "number"][-1:]
        raise ValueError(f"Found no column of values. Give {', or '.join(cures) or 'its --sep'}.")
    first = values[0]
    if not (axis or context.time or first.place) and values[1:] and order(first.numbers) == 1:
        option = f"--time {shlex.quote(first.name)}"
        context.note(f"{first.name} never turns back. If it is the time, give {option}")
    return [column for column in values if () not in groups and column.name == "y"] or values


def _say(context: Context, axis: Axis | None, roles: dict[str, list[Column]]) -> None:
    time = " + ".join(column.name for column in axis.columns) if axis else "the order in the file"
    said = {"Time": time} | {role: listed([c.name for c in some]) for role, some in roles.items()}
    if step := context.count or context.sum:
        what = "the number of rows" if context.count else f"the sum of {said['Values']}"
        said["Values"] = f"{what} in each {step}"
    context.notes.insert(0, " ".join(f"{role}: {text}." for role, text in said.items() if text))


def _name(parts: tuple[str, ...]) -> str:
    return "/".join(filter(None, parts))


def _collect(
    axis: Axis | None, groups: Groups, values: list[Column], context: Context
) -> Collection:
    """Return each value of each group, with gaps for its codes, and summed if that is asked."""
    option, step = ("--count", context.count) if context.count else ("--sum", context.sum)
    if step and not axis:
        raise ValueError(f"{option} needs times, and no column holds them. Name one with --time.")
    if step and axis:
        steps, starts = steps_of(axis.times, step, option, len(groups) * len(values))
    names, members, given, found = [], [], named_codes(context), set()
    for key, rows in groups.items():
        times = axis and (axis.times[rows] if key else axis.times)
        for column in values:
            numbers = column.numbers[rows]
            context.adopt(column.context)
            found.update(codes := far_codes(numbers) if given is None else given)
            numbers = np.where(np.isin(numbers, codes), np.nan, numbers) if codes else numbers
            if step:
                sums = summed(numbers, steps[rows], len(starts) if context.count else None)
                numbers, times = sums.to_numpy(), starts[sums.index]
            elif not axis and not key:
                numbers = _with_blank_rows(numbers, column.cells.index, context)
            names.append(_name((*key, column.name * (len(values) > 1))) or column.name)
            members.append((numbers, times))
        if axis and not step and repeats(axis.ticks[rows][~np.isnan(numbers)]):
            context.note("Values at the same time are averaged; see --id, --sum and --count.")
    if found and given is None:
        shown = listed([f"{code:.10g}" for code in sorted(found)])
        context.note(f"Read {shown} as missing, far from the rest; --missing none keeps them.")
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
