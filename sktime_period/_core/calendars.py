"""The calendar's seasons on a time axis: their lengths, and where a time lies in its month."""

import math
from collections.abc import Mapping
from functools import lru_cache

import numpy as np
import pandas as pd

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._core.time_axis import DAY, NANOSECONDS, WEEK, YEAR, TimeAxis

SECONDS = {
    "hour": 3600.0,
    "day": DAY,
    "week": WEEK,
    "month": YEAR / 12,
    "quarter": YEAR / 4,
    "year": YEAR,
}
MONTHS = {"month": 1, "quarter": 3}
# Every month is given this many places, and a short one leaves some empty.
MONTH_PLACES = 31
_LEAP_DAY = 59  # the days before 29 February


@lru_cache(maxsize=64)
def calendar_lengths(axis: TimeAxis) -> Mapping[str, float]:
    """Return the calendar's seasons in steps, by name."""
    if not axis.is_dated:
        return {}
    names = [name for name in SECONDS if name not in MONTHS or axis.scale != "timedelta"]
    return {name: round(axis.steps(pd.Timedelta(seconds=SECONDS[name])), 9) for name in names}


def calendar_name(axis: TimeAxis, length: float) -> str | None:
    """Return the name of the calendar's season that is this many steps long, if one is."""
    named = calendar_lengths(axis).items()
    return next((name for name, steps in named if math.isclose(steps, length)), None)


def months_in(name: str | None, axis: TimeAxis) -> int:
    """Return the months in a season whose days must be counted on the calendar, or else 0."""
    return 0 if "months" in axis.scale else MONTHS.get(name or "", 0)


def wall_seconds(axis: TimeAxis, positions: FloatArray) -> FloatArray:
    """Return what the local clock shows at each position of an axis that counts seconds."""
    start = axis.origin / NANOSECONDS
    # Rounding must not put a midnight into the day before.
    elapsed = np.round(positions * axis.step, 3)
    if axis.scale == "workdays":
        opens, closes = axis.hours
        first, time_of_day = divmod(start, DAY)
        days, worked = np.divmod(elapsed + max(time_of_day - opens, 0), closes - opens)
        dates = np.busday_offset(
            np.datetime64(int(first), "D"), days.astype(np.int64), "forward", _open_days(axis)
        )
        return np.asarray(dates.astype(np.int64) * DAY + opens + worked)
    seconds = start + elapsed
    if axis.scale == "elapsed" and axis.zone is not None:
        whole = np.floor(seconds).astype(np.int64)
        local = pd.DatetimeIndex(whole.astype("datetime64[s]"), tz="UTC").tz_convert(axis.zone)
        seconds += local.tz_localize(None).asi8 - whole
    return np.asarray(seconds)


def month_counts(axis: TimeAxis, positions: FloatArray, months: int) -> FloatArray:
    """Return the cycles of whole months since 1970, to the day: a row for each way to count it.

    Days count from a month's start and from its end; on a timetable, working days do too.
    """
    dates = (wall_seconds(axis, positions) // DAY).astype(np.int64).astype("datetime64[D]")
    dates, rows = np.unique(dates, return_inverse=True)
    month = dates.astype("datetime64[M]")
    begins, ends = month.astype("datetime64[D]"), (month + 1).astype("datetime64[D]")
    days = [(dates - begins).astype(np.int64), MONTH_PLACES - (ends - dates).astype(np.int64)]
    if axis.scale == "workdays":
        week, stretch = _open_days(axis), 7 / len(axis.weekdays)
        gone, left = np.busday_count(begins, dates, week), np.busday_count(dates + 1, ends, week)
        spread = [np.minimum(count * stretch, MONTH_PLACES - 1) for count in (gone, left)]
        days += [spread[0].astype(np.int64), MONTH_PLACES - 1 - spread[1].astype(np.int64)]
    return np.asarray((month.astype(np.int64) + np.array(days) / MONTH_PLACES) / months)[:, rows]


def month_places(axis: TimeAxis, positions: FloatArray, months: int) -> list[IntArray]:
    """Return those counts as places within the cycle."""
    size = MONTH_PLACES * months
    return list(np.rint(month_counts(axis, positions, months) * size).astype(np.int64) % size)


def year_counts(axis: TimeAxis, positions: FloatArray) -> FloatArray:
    """Return the years since 1970. Each has 366 places, so that a date keeps its own."""
    days = wall_seconds(axis, positions) / DAY
    year = np.floor(days).astype(np.int64).astype("datetime64[D]").astype("datetime64[Y]")
    begins, ends = ((year + ahead).astype("datetime64[D]").astype(np.int64) for ahead in (0, 1))
    days -= begins
    days += (ends - begins == 365) & (days >= _LEAP_DAY)
    return np.asarray(year.astype(np.int64) + days / 366)


def _open_days(axis: TimeAxis) -> list[bool]:
    return [day in axis.weekdays for day in range(7)]
