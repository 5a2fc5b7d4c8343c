"""Recognise dates that are written as plain numbers."""

import numpy as np
import pandas as pd

from sktime_period._cli.reading.context import Context
from sktime_period._cli.reading.days import YEARS, later, month_starts, read_days, week_starts
from sktime_period._cli.reading.spacing import unevenness

# Seconds since 1970 from 1973 to 2100; milli-, micro- and nanoseconds likewise.
_EPOCHS = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}
_EPOCH_RANGE = (1e8, 4.2e9)
_SERIAL_RANGE = (10_000, 75_000)
# The thirteenth month is how statistical offices write a year's total.
WHOLE_YEAR = 13


def is_within(numbers: np.ndarray, low: float, high: float) -> bool:
    """Tell whether all the numbers that are there are whole, and lie in a range."""
    is_inside = low <= np.nanmin(numbers) and np.nanmax(numbers) <= high
    return bool(is_inside and not (numbers % 1 > 0).any())


def spelled_dates(numbers: np.ndarray, context: Context) -> pd.DatetimeIndex | None:
    """Read a year and what follows it, as in 20100131, 2010013123, 201001 or 2010.1."""
    for digits in (8, 10, 12, 14):
        scale = 10 ** (digits - 4)
        if is_within(numbers, YEARS[0] * scale, YEARS[1] * scale):
            full = numbers * 10 ** (14 - digits)
            month, day, hour, minute, second = (full // 100**n % 100 for n in (4, 3, 2, 1, 0))
            starts = month_starts(numbers // scale, month)
            if is_within(month, 1, 12) and is_within(hour, 0, 24) and is_within(minute, 0, 59):
                seconds = ((day - 1) * 24 + hour) * 3600 + minute * 60 + second
                is_real = not ((day < 1) | (day > starts.days_in_month) | (second > 60)).any()
                return later(starts, seconds) if is_real else None
    for shift, base in ((1, 10), (10, 10), (1, 100), (100, 100)):
        if not YEARS[0] <= np.nanmax(numbers) * shift / base <= YEARS[1]:
            continue
        years, parts = np.divmod((numbers * shift).round(6), base)
        most = 4 if base == 10 else 12 if shift > 1 else 53
        if is_within(years, *YEARS) and is_within(parts, 1, most):
            if np.nanmax(parts) > WHOLE_YEAR:
                return week_starts(years, parts)
            if (parts == WHOLE_YEAR).any():
                context.note("Left out the thirteenth months, which stand for whole years.")
            months = 3 * parts - 2 if base == 10 else parts
            return month_starts(years, months).where(parts != WHOLE_YEAR)
    return None


def coded_dates(numbers: np.ndarray, is_named: bool, context: Context) -> pd.Index | None:
    """Read what is a date only in a column of times: 310123, epoch times, day numbers."""
    dates = _year_last_or_short(numbers, context)
    if dates is not None:
        return dates
    low, high = np.nanmin(numbers), np.nanmax(numbers)
    for unit, scale in _EPOCHS.items():
        # Times that start near zero are elapsed ones, unless they are all whole hours.
        if _EPOCH_RANGE[0] < max(-low, high) / scale < _EPOCH_RANGE[1] and (
            low > high / 50 or not (numbers % (3600 * scale) > 0).any()
        ):
            context.note(f"Times: read as {unit} since 1970, in UTC.")
            is_whole = not np.isnan(numbers).any() and is_within(numbers, low, high)
            dates = pd.to_datetime(numbers.astype(np.int64) if is_whole else numbers, unit=unit)
            return dates.round("us")
    if is_named and _SERIAL_RANGE[0] <= low and high <= _SERIAL_RANGE[1]:
        context.note("Times: read as a spreadsheet's day numbers.")
        return pd.to_datetime(numbers, unit="D", origin="1899-12-30").round("s")
    return None


def _year_last_or_short(numbers: np.ndarray, context: Context) -> pd.Index | None:
    """Read 31012023 or 230131, if the numbers jump where dates would not."""
    count = next((n for n in (6, 8) if is_within(numbers, 10 ** (n - 2), 10**n - 1)), None)
    if count is None or unevenness(numbers) < 2:
        return None
    codes, distinct = pd.factorize(numbers)
    digits = [f"{number:0{count}.0f}" for number in distinct]
    trial = context.trial()
    dates = read_days([f"{text[:2]}/{text[2:4]}/{text[4:]}" for text in digits], trial)
    if dates.hasnans or unevenness(dates) >= unevenness(numbers):
        return None
    context.notes += trial.notes
    context.doubts += trial.doubts
    context.open_orders = trial.open_orders
    return dates.take(codes, fill_value=pd.NaT)
