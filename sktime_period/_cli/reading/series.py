"""Give a table's columns their roles, and cut it into named series."""

import gc
import shlex
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from sktime_period._cli.reading.axes import Axis
from sktime_period._cli.reading.columns import Column, columns_of, named
from sktime_period._cli.reading.context import NONE, Context
from sktime_period._cli.reading.counting import steps_of, suggested_step, summed
from sktime_period._cli.reading.grids import Rows, turned
from sktime_period._cli.reading.ids import Groups, filled_down, groups_by, id_columns, row_ids
from sktime_period._cli.reading.missing_codes import far_codes, named_codes
from sktime_period._cli.reading.sources import read_table
from sktime_period._cli.reading.spacing import order, repeats, ticks
from sktime_period._cli.reading.times import choose_time, dated_rows, unused
from sktime_period._cli.reading.values import value_columns
from sktime_period._cli.terminal import listed
from sktime_period._core.collection import Collection

# A name, the values, and their times if there are any.
Series = tuple[str, np.ndarray, pd.Index | None]


def read_series(source: str, context: Context) -> Collection:
    """Read a file's series, and note which columns were taken."""
    gc.disable()  # searching millions of new rows for cycles would double the time
    try:
        table = read_table(source, context)
    finally:
        gc.enable()
    table = table if isinstance(table, Rows) else turned(table, context)
    cut = _row_series(table, context) if isinstance(table, Rows) else _column_series(table, context)
    found = list(_without_codes(cut, context))
    if context.count or context.sum:
        found = _summed(found, context)
    elif any(t is not None and repeats(ticks(t)[~np.isnan(y)]) for _, y, t in found):
        context.note("Values at the same time are averaged; see --id, --sum and --count.")
    return Collection(pd.Index([name for name, _, _ in found]), [one[1:] for one in found])


def _column_series(table: pd.DataFrame, context: Context) -> Iterator[Series]:
    """Choose the time, then the ids, then the values. An unrolled grid ends with its values."""
    is_grid, picked = table.index.has_duplicates, None
    if is_grid:
        picked, context.values = context.values, [table.columns[-1]]
    columns = columns_of(table, context)
    if context.time not in (None, NONE):
        context.time = named(columns, [context.time])[0].name
    taken = named(columns, [*(context.values or []), *(context.ids or [])])
    axis = choose_time(
        unused(columns, None, *(c for c in taken if c.name != context.time)), context
    )
    if axis:
        columns, axis = dated_rows(columns, axis, context)
        columns = filled_down(columns, axis.ticks)
    values, ids = named(columns, context.values), named(columns, context.ids)
    if not (ids or context.count or context.sum):
        free = unused(columns, axis, *values)
        numbers = [column for column in free if column.kind == "number"]
        ids = id_columns([c for c in free if values or [c] != numbers], axis and axis.ticks)
    lines = columns[0].cells.index
    groups = _groups(ids, columns[:-1], len(lines), picked, context)
    if context.count:
        values = [Column("count", pd.Series(1, lines), len(columns), context.trial())]
    values = values or _values(unused(columns, axis, *ids), axis, groups, context)
    time = " + ".join(column.name for column in axis.columns) if axis else ""
    is_told = context.count or (context.values and not is_grid)
    _say(context, time, ids, values, [] if is_told else unused(columns, axis, *values, *ids))
    for key, rows in groups.items():
        times = axis and (axis.times[rows] if key else axis.times)
        for column in values:
            cells = column.numbers[rows]
            context.adopt(column.context)
            name = _name((*key, column.name * (len(values) > 1))) or column.name
            yield name, cells if axis or key else _with_blank_rows(cells, lines, context), times


def _row_series(table: Rows, context: Context) -> Iterator[Series]:
    lines, sizes = table.labels.index, list(map(len, table.cells))
    labels = unused(filled_down(columns_of(table.labels, context), np.zeros(len(lines))), None)
    by_line = Column("line", lines.to_series(), table.labels.shape[1], context.trial())
    ids = named(labels, context.ids) or row_ids(labels, by_line)
    groups = _groups(ids, labels, len(lines), context.values, context)
    cells = pd.Series(
        np.concatenate(table.cells), lines.repeat(sizes), table.cells[0].dtype, "value"
    )
    value = Column("value", cells, 0, context.trial())
    numbers = np.split(value.numbers, np.cumsum(sizes)[:-1])
    context.adopt(value.context)
    _say(
        context,
        table.time_name or "the order along each row",
        ids,
        [value],
        unused(labels, None, *ids),
    )
    for key, rows in groups.items():
        times = [table.times[row] for row in rows if table.times]
        joined = times[0].append(times[1:]) if times else None
        yield _name(key) or value.name, np.concatenate([numbers[row] for row in rows]), joined


def _groups(
    ids: list[Column], labels: list[Column], count: int, picked: list[str] | None, context: Context
) -> Groups:
    """Return the rows of each series. In a grid, --value picks some by name, number or label."""
    groups, spellings = groups_by(ids, count), defaultdict(list)
    for name in map(_name, groups):
        spellings[name.casefold()].append(name)
    if alike := [" and ".join(names) for names in spellings.values() if len(set(names)) > 1]:
        context.note(f"Ids that differ only in letter case are kept apart: {listed(alike)}.")
    if picked in (None, ["value"]):
        return groups
    chosen: Groups = {}
    for name in map(str.casefold, picked or []):
        found = {}
        for number, (key, rows) in enumerate(groups.items(), start=2):  # the time is the first
            cells = [str(column.cells.iloc[rows[0]]) for column in labels]
            if name in map(str.casefold, [_name(key), "/".join(cells), *cells, str(number)]):
                found[key] = rows
        if not found:
            known = listed([_name(key) for key in groups])
            raise ValueError(f"There is no series {name!r}; the series are {known}.")
        chosen |= found
    return chosen


def _values(
    free: list[Column], axis: Axis | None, groups: Groups, context: Context
) -> list[Column]:
    """Return the columns that measure something; in a long table with a column y, only that."""
    values = value_columns(free, axis and axis.times, list(groups.values()))
    if not values:
        numbers = [column.name for column in free if column.kind == "number"]
        cures = (
            [f"--count {suggested_step(axis.times)} to count the rows in each step"] if axis else []
        )
        cures += [f"--value {shlex.quote(name)} to analyse that column" for name in numbers[-1:]]
        raise ValueError(
            "Found no column of values." + f" Give {', or '.join(cures)}." * bool(cures)
        )
    first = values[0]
    if not (axis or context.time or first.place) and values[1:] and order(first.numbers) == 1:
        option = f"--time {shlex.quote(first.name)}"
        context.note(f"{first.name} never turns back. If it is the time, give {option}")
    return [column for column in values if () not in groups and column.name == "y"] or values


def _say(
    context: Context, time: str, ids: list[Column], values: list[Column], left: list[Column]
) -> None:
    roles = {"Series by": ids, "Values": values, "Not used": left}
    said = {role: listed([column.name for column in some]) for role, some in roles.items()}
    if step := context.count or context.sum:
        what = "the number of rows" if context.count else f"the sum of {said['Values']}"
        said["Values"] = f"{what} in each {step}"
    said = {"Time": time or "the order of the rows", **said}
    context.notes.insert(0, " ".join(f"{role}: {text}." for role, text in said.items() if text))


def _name(parts: tuple[str, ...]) -> str:
    return "/".join(filter(None, parts))


def _with_blank_rows(numbers: np.ndarray, lines: pd.Index, context: Context) -> np.ndarray:
    """Where only the order of rows tells the time, an empty line stands for a missing value."""
    spacings = np.diff(lines)
    if context.skip_blank_rows or not lines.is_unique or len(set(spacings)) < 2:
        return numbers
    context.note("Empty lines count as missing values; --skip-blank-rows ignores them.")
    every = range(lines[0], lines[-1] + 1, int(np.gcd.reduce(spacings)))
    return pd.Series(numbers, lines).reindex(every).to_numpy()


def _without_codes(found: Iterable[Series], context: Context) -> Iterator[Series]:
    given, seen = named_codes(context), set()
    for name, values, times in found:
        codes = far_codes(values) if given is None else given
        seen.update(codes)
        yield name, np.where(np.isin(values, codes), np.nan, values) if codes else values, times
    if seen and given is None:
        shown = listed([f"{code:.10g}" for code in sorted(seen)])
        context.note(
            f"Read {shown} as missing, far from the rest; --missing none keeps such codes."
        )


def _summed(found: list[Series], context: Context) -> list[Series]:
    """Add up each series in the same steps, from the file's first time to its last."""
    option = "--count" if context.count else "--sum"
    times = [one for _, _, one in found if one is not None]
    if not times:
        raise ValueError(f"{option} needs times, and no column holds them. Name one with --time.")
    step = str(context.count or context.sum)
    steps, starts = steps_of(times[0].append(times[1:]), step, option, len(found))
    own = np.split(steps, np.cumsum(list(map(len, times)))[:-1])
    return [
        (name, summed(y, at, len(starts)), starts)
        for (name, y, _), at in zip(found, own, strict=True)
    ]
