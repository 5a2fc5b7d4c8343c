"""Part tables that stand side by side, so that none is given another's times."""

import shlex
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np
import pandas as pd

from sktime_period._cli.reading.axes import Axis, axis_from
from sktime_period._cli.reading.columns import SAMPLE, WIDE, Column, named
from sktime_period._cli.reading.context import FEW_ROWS, NONE, Context
from sktime_period._cli.reading.names import hints, written_name
from sktime_period._cli.reading.numeric_times import spelled_dates
from sktime_period._cli.reading.roles import FEW, NEARLY_ALL
from sktime_period._cli.reading.spacing import order, repeats, ticks
from sktime_period._cli.terminal import MAX_NAMED, listed


@dataclass(eq=False)
class _Table:
    """Adjacent columns, and whether an empty one without a name stands before them."""

    columns: list[Column]
    is_set_apart: bool = False

    @property
    def values(self) -> list[Column]:
        """The columns that could be misdated."""
        return [column for column in self.columns if _is_value(column)]

    @property
    def length(self) -> int:
        """The number of rows up to the last that holds something."""
        is_blank = np.logical_and.reduce([column.is_blank for column in self.columns])
        return len(is_blank) - int(is_blank[::-1].argmin())

    def trimmed(self) -> list[Column]:
        """Return the columns without the empty rows that a longer table adds below."""
        length = self.length
        return [replace(column, cells=column.cells.iloc[:length]) for column in self.columns]

    def axis(self, context: Context) -> Axis | None:
        """Return the table's times; dates, if it has any."""
        columns = self.trimmed()
        readings = (axis_from(column, columns, context) for column in filter(_is_time, columns))
        axes = [axis for axis in readings if axis and axis.times.nunique() > 1]
        return max(axes, key=_is_on_calendar, default=None)


def one_table(columns: list[Column], context: Context) -> list[Column]:
    """Return the columns of the table that the options name, or else of the longest."""
    if context.time == NONE or (context.time and context.values):
        return columns
    tables = _tables(columns, context)
    if len(tables) == 1:
        return columns
    given = named(columns, [context.time, *(context.values or [])])
    wanted = [table for table in tables if set(given) & set(table.columns)]
    if len(wanted) > 1:
        names = listed([column.name for column in given])
        raise ValueError(f"{names} stand in tables with different times. Read one at a time.")
    chosen = max(wanted or tables, key=lambda table: table.length)
    for table in tables:
        if table is not chosen:
            _note_left_out(table, None if given else table.axis(context), context)
    return chosen.trimmed()


def _note_left_out(table: _Table, axis: Axis | None, context: Context) -> None:
    names = listed([column.name for column in table.columns], MAX_NAMED)
    note = f"Left out what stands beside the table and does not share its times: {names}."
    if axis and not axis.context.doubts:
        note += f" To read it, give --time {shlex.quote(axis.columns[0].name)}"
    context.note(note)


def _tables(columns: list[Column], context: Context) -> list[_Table]:
    """Cut the columns wherever a table may start; then join what belongs together."""
    parts = [_Table([])]
    runs = (list(run) for is_spacer, run in groupby(columns, _is_spacer) if not is_spacer)
    for run in runs:
        starts = _starts(run)
        for column in run:
            if (column is run[0] or column in starts) and parts[-1].values:
                parts.append(_Table([], is_set_apart=column is run[0]))
            parts[-1].columns.append(column)
    tables = parts[:1]
    for part in parts[1:]:
        if part.values and _are_separate(tables[-1], part, context):
            tables.append(part)
        else:
            tables[-1].columns += part.columns
    return tables


def _starts(run: list[Column]) -> set[Column]:
    """Return the times that follow values; where the times stand last, the values after them."""
    typed = [column for column in run if _is_time(column) or _is_value(column)]
    has_times_last = bool(typed) and _is_value(typed[0]) and _is_time(typed[-1])
    leads = _is_value if has_times_last else _is_time
    return {column for before, column in pairwise(typed) if leads(column) and not leads(before)}


def _are_separate(left: _Table, right: _Table, context: Context) -> bool:
    """Tell a second table from more columns of the first, such as a day of delivery and a fee."""
    first, second = left.axis(context), right.axis(context)
    if first is None or second is None or _is_on_calendar(first) != _is_on_calendar(second):
        is_left_timed = first and (second is None or _is_on_calendar(first))
        timed, other = (left, right) if is_left_timed else (right, left)
        if (
            (first or second)
            and right.is_set_apart
            and timed.length < (1 - FEW_ROWS) * other.length
        ):
            return True  # there are too few times for these values
        label = other.columns[0]
        # A summary, such as the mean of each weekday, has its own labels and its own length.
        is_labelled = not _is_value(label) and label.cells[~label.is_blank].is_unique
        is_marked = right.is_set_apart or (label is right.columns[0] and _is_label(label))
        return is_labelled and is_marked and left.length != right.length
    times, own = _moments(first), _moments(second)
    lags = own[: len(times)] - times[: len(own)]
    times, own, lags = (moments[~np.isnan(moments)] for moments in (times, own, lags))
    step = np.median(np.diff(np.unique(times)))
    if len(lags) and abs(lags).max() < step:
        return False
    if right.is_set_apart or written_name(second.columns[0].name) == first.columns[0].name:
        return True
    # The dates of one record keep their distance, or else some of them are out of order.
    drifts = len(lags) == 0 or np.ptp(lags) > step
    drifts = drifts and (order(times) >= NEARLY_ALL or left.length != right.length)
    overlaps = own.min() <= times.max() and times.min() <= own.max()
    is_series = _is_on_calendar(second) and order(own) == 1 and not repeats(own)
    return is_series and bool(drifts or not overlaps)


def _is_on_calendar(axis: Axis) -> bool:
    return isinstance(axis.times, pd.DatetimeIndex | pd.PeriodIndex)


def _moments(axis: Axis) -> np.ndarray:
    """Return the times as numbers, with years on the same scale as dates."""
    is_period = isinstance(axis.times, pd.PeriodIndex)
    return ticks(axis.times.to_timestamp()) if is_period else axis.ticks


def _is_spacer(column: Column) -> bool:
    return column.kind == "empty" and hints(column.name, "nothing")


def _is_time(column: Column) -> bool:
    if column.kind in ("date", "empty"):
        return column.kind == "date"
    return hints(column.name, "time", "year") or _counts_on(column)


def _is_value(column: Column) -> bool:
    return column.kind == "number" and not _is_time(column)


def _is_label(column: Column) -> bool:
    return column.kind == "text" or _counts_on(column)


def _counts_on(column: Column) -> bool:
    """Tell whether numbers run like years or like 202401, whatever their column is called."""
    if column.kind != "number" or column.place >= WIDE:
        return False
    numbers = column.numbers[:SAMPLE]
    numbers = numbers[~np.isnan(numbers)]
    if len(numbers) <= FEW or order(numbers) < 1 or repeats(numbers):
        return False
    is_even = len(set(np.diff(numbers))) == 1 and not (numbers % 1).any()
    return is_even or spelled_dates(numbers, Context()) is not None
