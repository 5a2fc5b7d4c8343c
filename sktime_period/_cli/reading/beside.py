"""Part tables that stand side by side, so that none is given another's times."""

import shlex
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sktime_period._cli.reading.axes import Axis, axis_from
from sktime_period._cli.reading.columns import Column, named
from sktime_period._cli.reading.context import NONE, Context
from sktime_period._cli.reading.names import hints, written_name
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
    others = [table for table in tables if table is not chosen]
    names = listed([c.name for table in others for c in table.columns], MAX_NAMED)
    axis = None if given else others[0].axis(context)
    cure = f" To read it, give --time {shlex.quote(axis.columns[0].name)}" if axis else ""
    context.note(
        f"Left out what stands beside the table and does not share its times: {names}.{cure}"
    )
    return chosen.trimmed()


def _tables(columns: list[Column], context: Context) -> list[_Table]:
    """Cut at each spacer, and where times follow values; then join what belongs together."""
    parts, follows_value, follows_spacer = [_Table([])], False, False
    for column in columns:
        if column.kind == "empty" and hints(column.name, "nothing"):
            follows_spacer = True
            continue
        if follows_value and (follows_spacer or _is_time(column)):
            parts.append(_Table([], follows_spacer))
            follows_value = False
        parts[-1].columns.append(column)
        follows_value, follows_spacer = follows_value or _is_value(column), False
    tables = parts[:1]
    for part in parts[1:]:
        if part.values and _are_separate(tables[-1], part, context):
            tables.append(part)
        else:
            tables[-1].columns += part.columns
    return tables


def _are_separate(left: _Table, right: _Table, context: Context) -> bool:
    """Tell a second table from more columns of the first, such as a day of delivery and a fee."""
    first, second = left.axis(context), right.axis(context)
    if first is None or second is None or _is_on_calendar(first) != _is_on_calendar(second):
        is_left_timed = first and (second is None or _is_on_calendar(first))
        label = (right if is_left_timed else left).columns[0]
        # A summary, such as the mean of each weekday, has its own labels and its own length.
        is_labelled = not _is_value(label) and label.cells[~label.is_blank].is_unique
        is_marked = right.is_set_apart or (label is right.columns[0] and label.kind == "text")
        return is_labelled and is_marked and left.length != right.length
    times, own = _moments(first), _moments(second)
    lags = own[: len(times)] - times[: len(own)]
    times, own, lags = (moments[~np.isnan(moments)] for moments in (times, own, lags))
    step = np.median(np.diff(np.unique(times)))
    if len(lags) and abs(lags).max() < step:
        return False
    if right.is_set_apart or written_name(second.columns[0].name) == first.columns[0].name:
        return True
    # The dates of one record keep their distance, or else the later ones are out of order.
    drifts = len(lags) == 0 or np.ptp(lags) > step
    overlaps = own.min() <= times.max() and times.min() <= own.max()
    is_series = _is_on_calendar(second) and order(own) == 1 and not repeats(own)
    return is_series and bool(drifts or not overlaps)


def _is_on_calendar(axis: Axis) -> bool:
    return isinstance(axis.times, pd.DatetimeIndex | pd.PeriodIndex)


def _moments(axis: Axis) -> np.ndarray:
    """Return the times as numbers, with years on the same scale as dates."""
    is_period = isinstance(axis.times, pd.PeriodIndex)
    return ticks(axis.times.to_timestamp()) if is_period else axis.ticks


def _is_time(column: Column) -> bool:
    return column.kind == "date" or (column.kind != "empty" and _is_named_as_time(column))


def _is_value(column: Column) -> bool:
    return column.kind == "number" and not _is_named_as_time(column)


def _is_named_as_time(column: Column) -> bool:
    return hints(column.name, "time", "year")
