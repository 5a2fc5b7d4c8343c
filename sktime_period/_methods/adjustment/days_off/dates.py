"""Dates as whole days since 1970, and calendars of them."""

from collections.abc import Iterable, Mapping

import numpy as np

from sktime_period._core.arrays import BoolArray, IntArray
from sktime_period._core.time.axis import DAY, THURSDAY, YEAR

# Each holiday's name, with its days in order.
Calendar = Mapping[str, IntArray]
# A first year and a last one.
Years = tuple[int, int]

YEAR_DAYS = YEAR / DAY
# A fit knows the dates of these years at least, and of so many after its data. The package has
# none beyond the last.
KNOWN_YEARS = (1990, 2070)
YEARS_AHEAD = 30
LAST_YEAR = 2100


def known_years(days: IntArray) -> Years:
    """Return the years whose dates a fit on these days keeps. Whole decades are cached better."""
    first, last = year_of(days[[0, -1]]).tolist()
    start, end = (first - 1) // 10 * 10, (last + YEARS_AHEAD + 9) // 10 * 10
    return max(min(start, KNOWN_YEARS[0]), 1), min(max(end, KNOWN_YEARS[1]), LAST_YEAR)


def year_of(days: IntArray) -> IntArray:
    """Return each day's year."""
    return days.astype("datetime64[D]").astype("datetime64[Y]").astype(np.int64) + 1970


def new_year(year: int) -> int:
    """Return a year's first day."""
    return int(np.datetime64(year - 1970, "Y").astype("datetime64[D]").astype(np.int64))


def weekday_of(days: IntArray) -> IntArray:
    """Return each day's weekday; Monday is 0."""
    return (days + THURSDAY) % 7


def end_to_end(dates: Iterable[IntArray]) -> IntArray:
    """Return the days of several holidays, or of none, as one array."""
    return np.concatenate([np.empty(0, np.int64), *dates])


def distinct(days: IntArray) -> IntArray:
    """Return the days in order, each once, in a fraction of `numpy.unique`'s time."""
    ordered = np.sort(days, axis=None)
    is_new = np.ones(len(ordered), bool)
    is_new[1:] = ordered[1:] != ordered[:-1]
    return ordered[is_new]


def among(days: IntArray, known: IntArray) -> BoolArray:
    """Tell which days are among the known ones, which are sorted."""
    return np.asarray(known.searchsorted(days, "right") > known.searchsorted(days))


def is_moving(days: IntArray) -> bool:
    """Tell whether a holiday wanders by weeks, as Easter does, and is not near one date."""
    turn = np.exp(2j * np.pi * days / YEAR_DAYS)
    return bool(len(days) > 2 and abs(turn.mean()) < 0.995)


def joined(calendars: Iterable[Calendar]) -> Calendar:
    """Return the holidays of all. Those of one name are one."""
    whole: dict[str, IntArray] = {}
    for calendar in calendars:
        for name, days in calendar.items():
            whole[name] = np.union1d(whole[name], days) if name in whole else days
    return whole
