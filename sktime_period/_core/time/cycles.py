"""A season's cycles, counted at any times. Saved estimators hold `Cycle`."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._core.time.axis import DAY, NANOSECONDS, TimeAxis
from sktime_period._core.time.calendars import MONTH_PLACES, MONTHS, calendar_name
from sktime_period._core.time.step_times import wall_seconds

_LEAP_DAY = 59  # the days before 29 February


@dataclass(frozen=True)
class Cycle:
    """A period of `length` steps on an axis, with phase 0 at its origin.

    If it is the calendar's month, quarter or year, `calendar` names it, and the phase is the
    date's. If `by_day`, a step is a day, and any time of that day has its phase.
    """

    axis: TimeAxis
    length: float
    calendar: str | None = None
    by_day: bool = False

    @classmethod
    def of(cls, axis: TimeAxis, length: float) -> "Cycle":
        """Return the cycle of a season. Where the axis counts months, they need no dates."""
        name = calendar_name(axis, length)
        by_date = axis.has_dates and name in (*MONTHS, "year") and "months" not in axis.scale
        on_clock = axis.scale != "elapsed" or axis.zone is None
        by_day = axis.has_dates and on_clock and axis.regular and axis.step == DAY
        return cls(axis, length, name if by_date else None, by_day)

    @property
    def months(self) -> int:
        """The months in a cycle whose days are counted in several ways; else 0."""
        return MONTHS.get(self.calendar or "", 0)

    def count(self, times: pd.Index) -> FloatArray:
        """Return the cycles that have passed at each time; for months, a row for each way."""
        positions = self.axis.positions(times)
        if self.by_day:
            positions = np.floor(positions + self.axis.origin / NANOSECONDS % DAY / DAY + 1e-9)
        return self.count_at(positions)

    def count_at(self, positions: FloatArray) -> FloatArray:
        """Return the same at positions on the cycle's axis."""
        if self.calendar is None:
            return positions / self.length
        days = wall_seconds(self.axis, positions) / DAY
        return _month_counts(self.axis, days) / self.months if self.months else _year_counts(days)


def month_places(counts: FloatArray, months: int) -> IntArray:
    """Return the counts of a cycle of whole months as days' places within it, by each way."""
    size = MONTH_PLACES * months
    return np.rint(counts[:-1] * size).astype(np.int64) % size


def _month_counts(axis: TimeAxis, days: FloatArray) -> FloatArray:
    """Return the months since 1970, to the day: a row for each way to count it.

    Days count from a month's start and from its end; on a timetable, working days do too. The
    last row runs smoothly, by the share of its month that has passed.
    """
    dates = np.floor(days).astype(np.int64).astype("datetime64[D]")
    dates, rows = np.unique(dates, return_inverse=True)
    month = dates.astype("datetime64[M]")
    begins, ends = month.astype("datetime64[D]"), (month + 1).astype("datetime64[D]")
    ways = [(dates - begins).astype(np.int64), MONTH_PLACES - (ends - dates).astype(np.int64)]
    if 0 < len(axis.weekdays) < 7:
        week, stretch = [day in axis.weekdays for day in range(7)], 7 / len(axis.weekdays)
        gone, left = np.busday_count(begins, dates, week), np.busday_count(dates + 1, ends, week)
        spread = [np.minimum(count * stretch, MONTH_PLACES - 1) for count in (gone, left)]
        ways += [spread[0].astype(np.int64), MONTH_PLACES - 1 - spread[1].astype(np.int64)]
    passed = (days - begins.astype(np.int64)[rows]) / (ends - begins).astype(np.int64)[rows]
    within = np.vstack(((np.array(ways) / MONTH_PLACES)[:, rows], passed))
    return np.asarray(month.astype(np.int64)[rows] + within)


def _year_counts(days: FloatArray) -> FloatArray:
    """Return the years since 1970. Each has 366 places, so that a date keeps its own."""
    year = np.floor(days).astype(np.int64).astype("datetime64[D]").astype("datetime64[Y]")
    begins, ends = ((year + ahead).astype("datetime64[D]").astype(np.int64) for ahead in (0, 1))
    days = days - begins
    days += (ends - begins == 365) & (days >= _LEAP_DAY)
    return np.asarray(year.astype(np.int64) + days / 366)
