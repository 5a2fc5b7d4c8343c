"""Give a table's columns their roles, and cut it into named series."""

import shlex
from dataclasses import replace

import numpy as np
import pandas as pd

from sktime_period._cli.reading.axes import Axis
from sktime_period._cli.reading.columns import Column, columns_of, named
from sktime_period._cli.reading.context import NO_TIME, Context
from sktime_period._cli.reading.counting import counted, suggested_step
from sktime_period._cli.reading.grids import unrolled
from sktime_period._cli.reading.ids import Groups, groups_by, id_columns, row_ids
from sktime_period._cli.reading.missing_codes import without_codes
from sktime_period._cli.reading.sources import read_table
from sktime_period._cli.reading.spacing import order, repeats
from sktime_period._cli.reading.times import choose_time, dated_rows, unused
from sktime_period._cli.reading.values import value_columns
from sktime_period._cli.terminal import listed
from sktime_period._core.collection import Collection


def read_series(source: str, context: Context) -> Collection:
    """Read a file's series, and note which columns were taken."""
    table = read_table(source, context)
    return _grid_series(table, context) or _column_series(table, context)


def _column_series(table: pd.DataFrame, context: Context) -> Collection:
    columns = columns_of(table, context)
    if context.time not in (None, NO_TIME):
        context.time = named(columns, [context.time])[0].name
    taken = named(columns, [*(context.values or []), *(context.ids or [])])
    axis = choose_time(
        unused(columns, None, *(c for c in taken if c.name != context.time)), context
    )
    if axis:
        columns, axis = dated_rows(columns, axis, context)
    values, ids = named(columns, context.values), named(columns, context.ids)
    free = unused(columns, axis, *values, *ids)
    if context.count:
        return _counts(axis, ids, context)
    if not ids:
        numbers = [column for column in free if column.kind == "number"]
        spare = [column for column in free if values or [column] != numbers]
        ids = id_columns(spare, axis.ticks if axis else None)
    groups = groups_by(ids, len(columns[0].cells))
    if not values:
        free = [column for column in free if column not in ids]
        values = value_columns(free, axis and axis.times, list(groups.values()))
        values = [column for column in values if ids and column.name == "y"] or values
        if not values:
            raise ValueError(_no_values(free, axis))
    left = [] if context.values else unused(columns, axis, *values, *ids)
    _say(context, axis, {"Series by": ids, "Values": values, "Not used": left})
    first = values[0]
    if not (axis or context.time or first.place) and values[1:] and order(first.numbers) == 1:
        option = f"--time {shlex.quote(first.name)}"
        context.note(f"{first.name} never turns back. If it is the time, give {option}")
    return _collect(axis, groups, values, context)


def _grid_series(table: pd.DataFrame, context: Context) -> Collection | None:
    """Read a table with times across its header; None if they are not part of the best axis."""
    trial = context.trial()
    long = None if context.count else unrolled(table, trial)
    if long is None:
        return None
    *labels, across, value = columns_of(long, context)
    if context.time not in (None, NO_TIME):
        trial.time = named([*labels, across], [context.time])[0].name
    ids = named(labels, context.ids)
    free = unused(labels, None, *ids)
    axis = choose_time(
        [*free, across], replace(trial, time=None if trial.time == NO_TIME else trial.time)
    )
    if axis is None or across not in axis.columns:
        return None
    context.adopt(trial)
    (*labels, across, value), axis = dated_rows([*labels, across, value], axis, context)
    free = unused(labels, axis)
    ids = named(labels, context.ids) or (
        id_columns(free, axis.ticks) if axis.columns[1:] else row_ids(free, value, axis.ticks)
    )
    groups = groups_by(ids, len(value.cells))
    if context.values and context.values != [value.name]:
        groups = _chosen(groups, labels, context.values)
    _say(
        context,
        axis,
        {"Series by": ids, "Values": [value], "Not used": unused(labels, axis, *ids)},
    )
    return _collect(None if context.time == NO_TIME else axis, groups, [value], context)


def _chosen(groups: Groups, labels: list[Column], names: list[str]) -> Groups:
    """In a grid, --value names rows: by a series' name or number, or by a label."""
    chosen: Groups = {}
    for name in map(str.casefold, names):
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


def _no_values(free: list[Column], axis: Axis | None) -> str:
    numbers = [column.name for column in free if column.kind == "number"]
    cures = [f"--count {suggested_step(axis.times)} to count the rows in each step"] if axis else []
    cures += [f"--value {shlex.quote(name)} to analyse that column" for name in numbers[-1:]]
    return "Found no column of values." + f" Give {', or '.join(cures)}." * bool(cures)


def _say(context: Context, axis: Axis | None, roles: dict[str, list[Column]]) -> None:
    time = " + ".join(column.name for column in axis.columns) if axis else "the order of the rows"
    said = [f"{role}: {listed([c.name for c in some])}." for role, some in roles.items() if some]
    context.notes.insert(0, " ".join([f"Time: {time}.", *said]))


def _counts(axis: Axis | None, ids: list[Column], context: Context) -> Collection:
    if axis is None:
        raise ValueError("Counting needs times, and no column holds them.")
    groups = groups_by(ids, len(axis.times))
    _say(context, axis, {"Series by": ids})
    context.notes[0] += f" Values: the number of rows in each {context.count}."
    members = counted(axis.times, list(groups.values()), str(context.count))
    return Collection(pd.Index([_name(key) or "count" for key in groups]), members)


def _name(parts: tuple[str, ...]) -> str:
    return "/".join(filter(None, parts))


def _collect(
    axis: Axis | None, groups: Groups, values: list[Column], context: Context
) -> Collection:
    names, members, codes = [], [], set()
    for key, rows in groups.items():
        times = axis and (axis.times[rows] if key else axis.times)
        for column in values:
            numbers, found = without_codes(column.numbers[rows], context)
            context.adopt(column.context)
            codes.update(found)
            if not axis and not key:
                numbers = _with_blank_rows(numbers, column.cells.index, context)
            names.append(_name((*key, column.name * (len(values) > 1))) or column.name)
            members.append((numbers, times))
        if axis and repeats(axis.ticks[rows][~np.isnan(numbers)]):
            context.note("Values at the same time are averaged; see --id and --count.")
    if codes:
        shown = listed([f"{code:.10g}" for code in sorted(codes)])
        context.note(
            f"Read {shown} as missing, far from the rest; --missing none keeps such codes."
        )
    return Collection(pd.Index(names), members)


def _with_blank_rows(numbers: np.ndarray, lines: pd.Index, context: Context) -> np.ndarray:
    """Where only the order of rows tells the time, an empty line stands for a missing value."""
    spacings = np.diff(lines)
    if context.skip_blank_rows or not lines.is_unique or len(set(spacings)) < 2:
        return numbers
    context.note("Empty lines count as missing values; --skip-blank-rows ignores them.")
    every = range(lines[0], lines[-1] + 1, int(np.gcd.reduce(spacings)))
    return pd.Series(numbers, lines).reindex(every).to_numpy()
