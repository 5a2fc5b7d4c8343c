"""The readings of a column as the time: alone, or with the columns that refine it."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from sktime_period._cli.reading.columns import SAMPLE, Column
from sktime_period._cli.reading.context import Context
from sktime_period._cli.reading.date_forms import clock_seconds
from sktime_period._cli.reading.dates import read_dates
from sktime_period._cli.reading.days import (
    COMMON_YEAR,
    LESS_EVEN,
    YEARS,
    full_years,
    month_starts,
    note_order,
)
from sktime_period._cli.reading.names import hints
from sktime_period._cli.reading.numeric_times import coded_dates, is_within, spelled_dates
from sktime_period._cli.reading.shapes import place_of
from sktime_period._cli.reading.spacing import evenness, order, repeats, ticks, unevenness
from sktime_period._cli.reading.time_parts import spans_begun, with_parts
from sktime_period._core.time.axis import DAY

# Times run one way, but for a restart at each series.
MIN_ORDERED = 0.75
# Regular times lie one step apart, but for nights and weekends.
MIN_EVEN = 0.75


@dataclass(eq=False)
class Axis:
    """One reading of the time: each row's, from which columns, and what was assumed."""

    times: pd.Index
    columns: list[Column]
    context: Context
    # Any large number might be an epoch time, whereas written dates are surely dates.
    is_guess: bool = False

    @cached_property
    def ticks(self) -> np.ndarray:
        """The times as floats."""
        return ticks(self.times)

    @property
    def is_dated(self) -> bool:
        """Whether the times lie on the calendar."""
        return self.times.dtype.kind == "M" or self.columns[0].kind == "date"

    @property
    def is_read(self) -> bool:
        """Whether most of the cells made a time."""
        return not self.context.doubts or self.times.isna().mean() < 1 / 2


def axis_from(column: Column, columns: list[Column], context: Context) -> Axis | None:
    """Return the reading that starts from a column; its times of day may tell day from month."""
    axis = _reading(column, columns, context)
    if axis is None or not axis.context.open_orders:
        return axis
    settled = (replace(context, date_order=one) for one in axis.context.open_orders)
    readings = filter(None, (_reading(column, columns, trial) for trial in settled))
    best, *rivals = sorted(readings, key=lambda reading: unevenness(reading.times))
    is_clear = all(unevenness(one.times) >= LESS_EVEN * unevenness(best.times) for one in rivals)
    if not is_clear or evenness(best.ticks) < MIN_EVEN:
        return axis
    note_order(str(best.context.date_order), best.context)
    return best


def _reading(column: Column, columns: list[Column], context: Context) -> Axis | None:
    trial, others = context.trial(), [other for other in columns if other is not column]
    is_told = column.name == context.time or context.date_format
    is_named = column.name == context.time or hints(column.name, "time")
    if column.kind == "number" and not (context.date_format and is_named):
        return _numeric_axis(column, others, trial)
    if column.kind == "clock" and not context.date_format:
        return _clock_axis(column, trial)
    has_fields = (re.search(r"\d\D+\d", str(cell)) for cell in column.cells.iloc[:SAMPLE])
    if column.kind == "date" or is_told or (is_named and all(has_fields)):
        return _refined(Axis(read_dates(column.cells, trial), [column], trial), others)
    return None


def _refined(axis: Axis, others: list[Column], spans: set[str] | None = None) -> Axis:
    if not isinstance(axis.times, pd.DatetimeIndex) or not repeats(axis.ticks) or not axis.is_read:
        return axis
    # A year or a date may be written only where it changes.
    filled = axis.times
    if filled.hasnans:
        filled = filled.where(~axis.columns[0].is_blank, pd.Index(pd.Series(filled).ffill()))
    times, parts = with_parts(filled, spans or spans_begun(filled), others, axis.context)
    return Axis(times, axis.columns + parts, axis.context, axis.is_guess) if parts else axis


def _numeric_axis(column: Column, others: list[Column], trial: Context) -> Axis | None:
    """Try a year with its parts, parts without a year, dates in digits, and plain numbers."""
    numbers, is_named = column.numbers, column.name == trial.time or hints(column.name, "time")
    if np.isnan(numbers).all():
        return None
    trial.doubts += column.context.doubts
    is_year = hints(column.name, "year") and is_within(numbers, 0, 9999)
    if is_year or (is_within(numbers, *YEARS) and order(numbers) >= MIN_ORDERED):
        years = Axis(month_starts(full_years(numbers)), [column], trial)
        if (axis := _refined(years, others, {"year"})) is not years:
            return axis
    if yearless := _yearless_axis(column, others, trial):
        return yearless
    times = spelled_dates(numbers, trial)
    if times is not None and (is_named or order(numbers) >= MIN_ORDERED):
        return _refined(Axis(times, [column], trial), others)
    runs = column.name == trial.time or _runs_like_time(column, others, trial)
    may_be_coded = runs or hints(column.name, "date") or (is_named and order(numbers) == 1)
    if may_be_coded or _steps_evenly(numbers):
        times = coded_dates(numbers, is_named, trial)
        if times is not None:
            return _refined(Axis(times, [column], trial, is_guess=True), others)
    if not runs:
        return None
    if is_year and np.nanmin(numbers) >= 1:
        return Axis(month_starts(numbers).to_period("Y"), [column], trial)
    is_whole = is_within(numbers, -(2**53), 2**53) and not np.isnan(numbers).any()
    return Axis(pd.Index(numbers.astype(int) if is_whole else numbers), [column], trial)


def _yearless_axis(column: Column, others: list[Column], trial: Context) -> Axis | None:
    """Read a rising month or day with its further parts, as dates of some common year."""
    is_part = hints(column.name, "month", "day") and order(column.numbers) == 1
    if not is_part or any(hints(c.name, "year") or c.kind == "date" for c in others):
        return None
    start = month_starts(np.full(len(column.cells), COMMON_YEAR))
    times, parts = with_parts(start, {"year"}, [column, *others], trial)
    return Axis(times, parts, trial) if len(parts) > 1 and parts[0] is column else None


def _runs_like_time(column: Column, others: list[Column], context: Context) -> bool:
    """Accept numbers named as times that keep an order, or a first column that rises evenly."""
    is_over_values = column.is_unrolled and hints(column.name, "year")  # as in a grid's header
    has_values = context.values or context.count or any(one.kind == "number" for one in others)
    if not (has_values or is_over_values):
        return False
    numbers = column.numbers
    if not hints(column.name, "time"):
        if column.place or column.is_unrolled or order(numbers) < 1 or repeats(numbers):
            return False
        return hints(column.name, "nothing") or _steps_evenly(numbers)  # or it is a growing series
    ordered = order(numbers)
    if ordered == 1 or (not repeats(numbers) and _steps_evenly(np.sort(numbers))):
        return True
    # A month or an hour comes round again by itself; time does so only with a new id.
    steps = np.sign(np.diff(numbers))
    goes_on = steps != -np.sign(np.nansum(steps))
    changes = (other.cells.to_numpy() for other in others if not hints(other.name, "time"))
    return any(((cells[1:] == cells[:-1]) == goes_on).mean() > 0.99 for cells in changes)


def _steps_evenly(numbers: np.ndarray) -> bool:
    """Tell whether most rows are one and the same step from the last."""
    steps = np.diff(numbers[: SAMPLE**2])
    usual = np.nanmedian(steps) if len(steps) else 0
    return bool(usual and np.isclose(steps, usual).mean() > 1 / 2)


def _clock_axis(column: Column, trial: Context) -> Axis:
    """Read times of day, counting a day wherever they start again."""
    codes, texts = column.labels
    seconds = clock_seconds(texts)[codes]
    if (unread := np.isnan(seconds) & ~column.is_blank).any():
        where = place_of(column.cells, unread.argmax())
        trial.doubts.append(f"{where} is no time. Mend it.")
    steps = np.diff(seconds, prepend=seconds[0])
    direction = 1 if np.nanmedian(steps) >= 0 else -1
    days = np.cumsum(steps * direction < 0) * direction
    return Axis(pd.to_timedelta(seconds + days * DAY, unit="s"), [column], trial)
