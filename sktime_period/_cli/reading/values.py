"""Tell the columns that measure something from those that only label, count or date the rows."""

import numpy as np
import pandas as pd

from sktime_period._cli.reading.columns import Column
from sktime_period._cli.reading.context import Context
from sktime_period._cli.reading.names import hints
from sktime_period._cli.reading.numeric_times import spelled_dates
from sktime_period._cli.reading.spacing import is_counter, order, repeats, ticks
from sktime_period._core.time.axis import YEAR

# So many rows, from all over the table, show whether a column restates the time.
CHECKED_ROWS = 2000
# A running number skips a few, where rows were deleted.
NEARLY_ALL = 0.9
# Times in another unit are rounded by less than this share of a step.
ROUNDING = 0.01
# So few rows are too few to tell.
FEW = 3


def value_columns(
    columns: list[Column], times: pd.Index | None, groups: list[np.ndarray]
) -> list[Column]:
    """Return the columns of numbers that are series."""
    rows = np.concatenate(groups)
    series = np.repeat(np.arange(len(groups)), list(map(len, groups)))
    moments = None if times is None else ticks(times)
    varying = [
        column
        for column in columns
        if column.kind == "number"
        and not hints(column.name, "code")
        and (column.context.doubts or _varies(column.numbers[rows], series))
        and not _counts_rows(column, column.numbers[rows], series, moments)
    ]
    if times is None:
        return [column for column in varying if not _is_cycle(column)] or varying
    step = np.median(np.diff(np.unique(ticks(times[groups[0][:CHECKED_ROWS]]))))
    sample = np.arange(len(times))
    if len(times) > CHECKED_ROWS:  # at random, since a stride might be a season's length
        sample = np.random.default_rng(0).choice(sample, CHECKED_ROWS)
    times, fields = times[sample], _fields(times[sample])
    varying = [column for column in varying if not _is_time(column.numbers[sample], times, step)]
    # A sawtooth that keeps to the calendar is the series, if the file has no other.
    return [column for column in varying if not _is_among(column.numbers[sample], fields)] or [
        column for column in varying if not hints(column.name, "time")
    ]


def _steps(numbers: np.ndarray, series: np.ndarray) -> np.ndarray:
    present = ~np.isnan(numbers)
    return np.diff(numbers[present])[np.diff(series[present]) == 0]


def _varies(numbers: np.ndarray, series: np.ndarray) -> bool:
    steps = _steps(numbers, series)
    return bool(steps.any()) or len(numbers) <= FEW * (series[-1] + 1)


def _counts_rows(
    column: Column, grouped: np.ndarray, series: np.ndarray, moments: np.ndarray | None
) -> bool:
    """Tell whether a column goes up by one a row, or in a log, by one an event."""
    numbers = column.numbers
    if is_counter(numbers) or is_counter(np.cumsum(_steps(grouped, series))):
        return True
    if moments is None or order(numbers) < 1 or (numbers % 1 > 0).any():
        return False
    steps = np.diff(numbers)[np.diff(moments) != 0]
    # A report that is sorted by a value has its times in no order.
    is_log = hints(column.name, "serial") or (
        2 * repeats(moments) > len(moments) and order(moments) >= NEARLY_ALL
    )
    return is_log or (len(steps) >= FEW and np.mean(abs(steps) == 1) >= NEARLY_ALL)


def _is_cycle(column: Column) -> bool:
    """Tell whether a column is an hour or a month that comes round, in a table without times."""
    counts_on = np.isin(np.diff(column.numbers), (0, 1))
    return hints(column.name, "time") and bool(counts_on.mean() > 1 / 2)


def _is_time(numbers: np.ndarray, times: pd.Index, step: float) -> bool:
    """Tell whether a column is the time again: in another unit, in digits, or as decimal years."""
    numbers, moments = numbers[~np.isnan(numbers)], ticks(times)[~np.isnan(numbers)]
    if len(np.unique(moments)) <= FEW or np.ptp(numbers) == 0:
        return False
    if isinstance(times, pd.DatetimeIndex):
        spelled = spelled_dates(numbers, Context())
        if spelled is not None and np.nanmax(abs(ticks(spelled) - moments)) < YEAR:
            return True
        # They mark the start or the middle of a step, and years differ in length.
        if (abs((numbers - 1970) * YEAR - moments) < step + YEAR / 100).all():
            return True
    moments = moments - moments.mean()
    numbers = numbers - numbers.mean()
    slope = (numbers @ moments) / (moments @ moments)
    return bool(abs(numbers - slope * moments).max() < ROUNDING * abs(slope) * step)


def _fields(times: pd.Index) -> np.ndarray:
    """Return the times' year, month, hour and the like, a row each."""
    if not isinstance(times, pd.DatetimeIndex):
        return np.empty((0, len(times)))
    year, week, weekday = times.isocalendar().to_numpy(dtype=int).T
    fields = [times.year, times.year % 100, times.year - times.year.min(), year, times.quarter]
    fields += [times.month, week, times.day_of_year, times.day, weekday, weekday % 7]
    return np.array([*fields, times.hour, times.minute, times.hour * 100 + times.minute])


def _is_among(numbers: np.ndarray, fields: np.ndarray) -> bool:
    """Tell whether numbers are one of the fields, counted from 0 or from 1."""
    present = ~np.isnan(numbers)
    if len(np.unique(numbers[present])) < 2:
        return False
    shifts = numbers[present] - fields[:, present]
    return bool(((np.ptp(shifts, axis=1) == 0) & (abs(shifts[:, 0]) <= 1)).any())
