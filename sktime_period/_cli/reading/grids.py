"""Unroll a table whose values run along its rows, to a row a value."""

import numpy as np
import pandas as pd

from sktime_period._cli.reading.across import PLENTY, Across, running_numbers, times_in
from sktime_period._cli.reading.axes import Axis
from sktime_period._cli.reading.columns import (
    ID,
    SAMPLE,
    WIDE,
    Column,
    cell_kind,
    columns_of,
    named,
)
from sktime_period._cli.reading.context import IN_ORDER, NONE, Context
from sktime_period._cli.reading.dates import read_dates
from sktime_period._cli.reading.names import hints
from sktime_period._cli.reading.numbers import read_numbers
from sktime_period._cli.reading.roles import filled_down, row_ids
from sktime_period._cli.reading.times import Timed, choose_time, dated_rows, unused

# The least correlation of neighbouring values, in a series that has any shape.
ALIKE = 0.2


def unrolled(table: pd.DataFrame, context: Context) -> Timed | None:
    """Return the labels, any time from the header, and the values; None to read the columns."""
    across = times_in(table)
    names = table.columns[list(across.times)] if across else table.columns[:0]
    given = {context.time, *(context.values or []), *(context.ids or [])}
    if context.transpose is False or context.count or given & {*names}:
        return None
    if across and (grid := _by_header(table, across, context)):
        return grid
    if not (across and context.transpose):
        names = pd.Index(_values_along(table, context))
    if names.empty or given & {*names}:
        return None
    context.note("Each row is a series; --no-transpose reads the columns.")
    cells = table[names].to_numpy()
    # Short rows are padded.
    ends = cells.shape[1] - table[names].isin([""]).to_numpy()[:, ::-1].argmin(axis=1)
    rows = [row[:end] for row, end in zip(cells, ends, strict=True)]
    return row_series(table.drop(columns=names), rows, None, context)


def row_series(
    labels: pd.DataFrame, rows: list[np.ndarray], times: pd.Index | None, context: Context
) -> Timed:
    """Make each row a series, named by its labels. `times` has one for each of the cells."""
    columns = filled_down(columns_of(labels, context), np.zeros(len(labels)))
    line = Column("line", labels.index.to_series(), len(columns), context)
    ids = named(columns, context.ids) or row_ids(unused(columns, None), line)
    context.ids, sizes = [column.name for column in ids], list(map(len, rows))
    long = pd.DataFrame({c.name: c.cells.astype("category") for c in (*columns, *ids)})
    long = long.take(np.arange(len(long)).repeat(sizes))
    if times is not None:
        _add(long, str(times.name), times)
    _add(long, "value", np.concatenate(rows))
    columns = columns_of(long, context)
    return columns, None if times is None else Axis(times, columns[-2:-1], context)


def _by_header(table: pd.DataFrame, across: Across, context: Context) -> Timed | None:
    """Take the header's times, if they make the best axis: alone, or with some of the labels."""
    names, trial = table.columns[list(across.times)], context.trial()
    labels, cells = table.drop(columns=names), table[names].to_numpy()
    times = pd.Index(across.times.values(), dtype=object)
    if across.part in ("hour", "slot") and not _is_smooth(cells, context):
        return None
    if across.part == "date":
        lines = [context.header_line] * len(times)
        dates = read_dates(pd.Series(times, lines, name="date"), trial)
        if context.time == NONE and trial.doubts:
            return row_series(labels, list(cells), None, context)
        if dates.isna().all():
            return None
        times, cells = dates.dropna(), cells[:, dates.notna()]
    rows, places = np.divmod(np.arange(cells.size), len(times))
    long = labels.take(rows)
    _add(long, across.part, times[places])
    _add(long, "value", cells.ravel())
    *others, header, _ = columns = columns_of(long, context)
    trial.time = None if context.time in (None, NONE) else named(columns, [context.time])[0].name
    others = [] if context.transpose else unused(others, None, *named(others, context.ids))
    axis = choose_time([*others, header], trial)
    if axis is None or header not in axis.columns:
        return None
    context.adopt(trial, IN_ORDER)
    if axis.columns[1:]:
        return dated_rows(columns, axis, context)
    context.adopt(axis.context)
    return row_series(labels, list(cells), axis.times[places].rename(across.part), context)


def _add(long: pd.DataFrame, name: str, cells: np.ndarray | pd.Index) -> None:
    is_taken = name in map(str.lower, long)
    long[f"{name} (header)" if is_taken else name] = pd.Series(cells, long.index, cells.dtype)


def _values_along(table: pd.DataFrame, context: Context) -> list[str]:
    """Return the columns that hold each row's values, if told so or if ids lead numbered values."""
    run, word = running_numbers(list(table))
    is_m4 = word == "V" and "V1" in run and cell_kind(str(table["V1"].iloc[0])) != "number"
    run = run if is_m4 or len(run) >= PLENTY else {}
    if not (context.transpose or run):
        return []
    columns = columns_of(table.iloc[:SAMPLE, :WIDE], context)
    columns.sort(key=lambda column: run.get(column.name, -1))
    first = unused(columns, None)
    ids = [c for c in first if c.kind != "number" or hints(c.name, "series", "time")]
    labels = set(map(columns.index, ids + named(columns, context.ids)))
    # The values start where three columns on end are no labels.
    count = next(n for n in range(len(columns) + 1) if not labels & {n, n + 1, n + 2})
    leading = {column.name for column in columns[:count]}
    names = [name for name in sorted(run, key=run.__getitem__) or table if name not in leading]
    if context.transpose or not names:
        return names
    # V1 above the ids, or d_1 above a day, leaves no doubt. Other numbers may be those of series,
    # so the values decide: by the way in which they run on, and then by whether ids are words.
    cells = table[names[:WIDE]][:SAMPLE].to_numpy()
    lead = _is_smooth(cells, context) - _is_smooth(cells.T, context)
    is_likely = lead > 0 or (lead == 0 and (columns[0].kind != "number" or not count))
    are_rows = (
        context.time in (None, NONE)
        and all(column.name in run or column in ids for column in first)
        and not any(hints(c.name, "time", "year") or _is_dated(c) for c in ids)
        and (not table.drop(columns=names).duplicated().any() if count else len(table) == 1)
        and not hints(word, "series")
        and (is_m4 or hints(word, "time", "day") or is_likely)
    )
    return names if are_rows else []


def _is_dated(column: Column) -> bool:
    return column.kind in ("date", "clock") and not ID.fullmatch(str(column.cells.iloc[0]))


def _is_smooth(cells: np.ndarray, context: Context) -> bool:
    """Tell times from numbered series: along a row, a value is like the next."""
    cells = cells[:SAMPLE]
    numbers = read_numbers(pd.Series(cells.ravel()), context.trial()).reshape(cells.shape)
    numbers = numbers - pd.DataFrame(numbers).mean(axis=1).to_numpy()[:, None]
    return bool(np.nansum(numbers[:, 1:] * numbers[:, :-1]) > ALIKE * np.nansum(numbers**2))
