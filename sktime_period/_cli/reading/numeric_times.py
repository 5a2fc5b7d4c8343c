"""Recognise dates that are written as plain numbers."""

import re

import numpy as np
import pandas as pd

from sktime_period._cli.reading.context import Context
from sktime_period._cli.reading.dates import read_dates, unevenness

YEARS = (1700, 2200)
YEAR_NAMES = ("year", "yr", "jahr")
_YEAR_FIRST = {8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}
# Seconds since 1970 from 1973 to 2100; milli-, micro- and nanoseconds likewise.
_EPOCHS = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}
_EPOCH_RANGE = (1e8, 4.2e9)
_SERIAL_RANGE = (10_000, 75_000)


def times_from_numbers(numbers: pd.Series, context: Context) -> pd.Index:
    """Return the dates that the numbers spell, or else the numbers as times in their own unit."""
    for reader in (_year_first, _part_of_year, _year_last_or_short, _epoch, _serial, _year):
        times = reader(numbers, context)
        if times is not None:
            return times
    return pd.Index(numbers)


def _digits(numbers: pd.Series, count: int) -> pd.Series | None:
    if (numbers % 1 != 0).any() or not 10 ** (
        count - 2
    ) <= numbers.min() <= numbers.max() < 10**count:
        return None
    return numbers.astype(np.int64).astype(str).str.zfill(count)


def _year_first(numbers: pd.Series, context: Context) -> pd.Index | None:
    for count, form in _YEAR_FIRST.items():
        digits = _digits(numbers, count)
        if digits is not None and (numbers // 10 ** (count - 4)).between(*YEARS).all():
            dates = pd.to_datetime(digits, format=form, errors="coerce")
            if not dates.hasnans:
                return pd.Index(dates)
    return None


def _part_of_year(numbers: pd.Series, context: Context) -> pd.Index | None:
    """Read 20101 and 2010.1 as quarters, and 201001 and 2010.01 as months or weeks."""
    for shift, base in ((1, 10), (10, 10), (1, 100), (100, 100)):
        codes = numbers.astype(float) * shift
        years, parts = np.divmod(codes.round(), base)
        is_whole = np.allclose(codes, codes.round(), rtol=0, atol=1e-6)
        most = 4 if base == 10 else 12 if shift > 1 else 53
        if is_whole and years.between(*YEARS).all() and parts.between(1, most).all():
            unit = "Q" if base == 10 else "M" if parts.max() <= 12 else "W"
            texts = years.astype(int).astype(str) + unit + parts.astype(int).astype(str)
            return read_dates(texts, context)
    return None


def _year_last_or_short(numbers: pd.Series, context: Context) -> pd.Index | None:
    """Read 31012023 or 230131, if the numbers jump where dates would not."""
    digits = _digits(numbers, 6)
    digits = _digits(numbers, 8) if digits is None else digits
    if digits is None or unevenness(numbers) < 2:
        return None
    texts = digits.str[:2] + "/" + digits.str[2:4] + "/" + digits.str[4:]
    try:
        dates = read_dates(texts, context)
    except ValueError as error:
        if "--date-order" in str(error):
            raise
        return None
    return dates if unevenness(dates) < unevenness(numbers) else None


def _epoch(numbers: pd.Series, context: Context) -> pd.Index | None:
    low, high = numbers.min(), numbers.max()
    for unit, scale in _EPOCHS.items():
        # Times that start near zero are elapsed ones, unless they are all whole hours.
        is_dated = low > high / 50 or (numbers % (3600 * scale) == 0).all()
        if _EPOCH_RANGE[0] < max(-low, high) / scale < _EPOCH_RANGE[1] and is_dated:
            context.note(f"Times: read as {unit} since 1970, in UTC.")
            return pd.Index(pd.to_datetime(numbers, unit=unit))
    return None


def _serial(numbers: pd.Series, context: Context) -> pd.Index | None:
    is_named = re.search("dat[eu]|fecha|day|time", str(numbers.name), re.IGNORECASE)
    if not (is_named and numbers.between(*_SERIAL_RANGE).all()):
        return None
    context.note("Times: read as a spreadsheet's day numbers.")
    return pd.Index(pd.to_datetime(numbers, unit="D", origin="1899-12-30").dt.round("s"))


def _year(numbers: pd.Series, context: Context) -> pd.Index | None:
    is_named = str(numbers.name).lower() in YEAR_NAMES
    if not (is_named and (numbers % 1 == 0).all() and numbers.between(1, 9999).all()):
        return None
    return pd.PeriodIndex.from_ordinals(numbers.to_numpy(dtype=np.int64) - 1970, freq="Y")
