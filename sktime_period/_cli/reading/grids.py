"""Turn a table whose values run along its rows: to a row a series, or to a row a value."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np
import pandas as pd

from sktime_period._cli.reading.across import PLENTY, numbered_run, times_across, unnamed_months
from sktime_period._cli.reading.columns import SAMPLE, WIDE, columns_of, named, unique_names
from sktime_period._cli.reading.context import NONE, Context, Line
from sktime_period._cli.reading.dates import read_dates
from sktime_period._cli.reading.names import hints
from sktime_period._cli.reading.numbers import read_numbers
from sktime_period._cli.reading.times import choose_time, unused

# So many rows show which columns hold labels, and which way the values run.
FIRST_ROWS = 50
# The least correlation of neighbouring values, in a series that has any shape.
ALIKE = 0.2


@dataclass(frozen=True)
class Rows:
    """A row a series: the labels by line, each row's cells and times, and the times' name."""

    labels: pd.DataFrame
    cells: Sequence[np.ndarray]
    times: Sequence[pd.Index] = ()
    time_name: str = ""


# A frame has a row a record, and line numbers as its index.
Table = pd.DataFrame | Rows


def as_rows(names: list[str], records: Iterable[Line], context: Context) -> Rows | None:
    """Take each row for a series without times, if told so, or if ids lead numbered values."""
    start, word = numbered_run(names)
    is_numbered = start == 0 or len(names) - start >= PLENTY
    if not (context.transpose or (context.transpose is None and is_numbered)):
        return None
    first = list(islice(records := iter(records), FIRST_ROWS))
    sample = pd.DataFrame([row[:WIDE] for _, row in first], dtype=object).fillna("")
    sample.columns = unique_names(names, sample.shape[1])
    columns = columns_of(sample, context)
    ids = named(columns, context.ids)
    are_labels = [
        c in ids or c.kind not in ("number", "empty") or hints(c.name, "series") for c in columns
    ]
    # The values start where three columns on end are no labels.
    count = next(n for n in range(len(columns) + 1) if not any(are_labels[n : n + 3]))
    if not context.transpose:
        # Ids such as Q123 look like dates. V1 for the ids and d_1 for a day leave no doubt.
        is_dated = any(
            hints(c.name, "time", "year")
            or (c.kind in ("date", "clock") and not re.fullmatch(r"[A-Z]\d+", c.cells.iloc[0]))
            for c in columns[:count]
        )
        is_sure = bool(names) and (start < count or hints(word, "time", "day"))
        cells = sample.iloc[:, count:].to_numpy()
        if (
            start > count
            or is_dated
            or context.time not in (None, NONE)
            or {*sample, *names} & {*(context.values or [])}
            or (sample.iloc[:, :count].duplicated().any() if count else len(first) > 1)
            or (not is_sure and cells.shape[1] < PLENTY)
            or (not is_sure and _is_smooth(cells.T, context) and not _is_smooth(cells, context))
        ):
            return None
        context.note("Each row is a series; --no-transpose reads the columns.")
    elif times_across(names):
        return None
    count = max(count, start * is_numbered)
    lines, rows = zip(*chain(first, records), strict=True)
    labels = pd.DataFrame([row[:count] for row in rows], lines, sample.columns[:count], object)
    return Rows(labels.fillna(""), [_without_padding(row[count:]) for row in rows])


def _without_padding(row: list[str]) -> np.ndarray:
    return np.array(row[: "\0".join(row).rstrip("\0").count("\0") + 1] or [""], dtype=object)


def turned(table: pd.DataFrame, context: Context) -> Table:
    """Use the times in a header. Whole ones make each row a series; parts are unrolled."""
    across = times_across(list(table)) or unnamed_months(table)
    if across is None or context.count or context.transpose is False:
        return table
    names, trial = table.columns[list(across.times)], context.trial()
    if set(names) & {context.time, *(context.values or []), *(context.ids or [])}:
        return table
    times = np.array(list(across.times.values()), dtype=object)
    labels, cells = table.drop(columns=names), table[names].to_numpy()
    otherwise = Rows(labels, cells) if context.transpose else table
    if across.part in ("hour", "slot") and not _is_smooth(cells, context):
        return otherwise
    if across.part == "date" and context.time == NONE:
        times = np.arange(len(times))
    elif across.part == "date":
        lines = [context.header_line] * len(times)
        dates = read_dates(pd.Series(times, lines, name="date", dtype=object), trial)
        if dates.isna().all():
            return otherwise
        times, cells = dates.dropna(), cells[:, dates.notna()]
    long = _unrolled(labels, across.part, times, cells)
    *others, header, _ = columns_of(long, trial)
    given = [context.time] if context.time and context.time != NONE else []
    trial.time = next((column.name for column in named([*others, header], given)), None)
    others = [] if context.transpose else unused(others, None, *named(others, context.ids))
    axis = choose_time([*others, header], trial)
    if axis is None or header not in axis.columns:
        return otherwise
    context.adopt(trial)
    if axis.columns[1:]:
        return long
    context.adopt(axis.context)
    if context.time == NONE:
        return Rows(labels, cells)
    return Rows(labels, cells, [axis.times[: len(times)]] * len(cells), header.name)


def _unrolled(
    labels: pd.DataFrame, part: str, times: np.ndarray, cells: np.ndarray
) -> pd.DataFrame:
    """Return a row a cell: its labels, the time above it, and its value."""
    rows, places = np.divmod(np.arange(cells.size), len(times))
    long = labels.iloc[rows]
    for name, column in ((part, times[places]), ("value", cells.ravel())):
        is_taken = name in long.columns.str.lower()
        long[f"{name} (header)" if is_taken else name] = pd.Series(column, long.index, column.dtype)
    return long


def _is_smooth(cells: np.ndarray, context: Context) -> bool:
    """Tell times from numbered series: along a row, a value is like the next."""
    cells = cells[:SAMPLE]
    numbers = read_numbers(pd.Series(cells.ravel()), context.trial()).reshape(cells.shape)
    table = pd.DataFrame(numbers.T)
    table -= table.mean()
    return bool((table * table.shift()).stack().mean() >= ALIKE * (table**2).stack().mean())
