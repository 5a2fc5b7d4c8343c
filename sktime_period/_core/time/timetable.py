"""Times that repeat from week to week: working days and hours, or any fixed days and readings."""

from typing import NamedTuple

import numpy as np

from sktime_period._core.arrays import FloatArray, IntArray

DAY = 86_400.0
WEEK = 7 * DAY
THURSDAY = 3  # the weekday of 1970-01-01
# Times keep to their slots if they fill this share of them all, and this share of each, in the
# days or weeks that have rows. There must be this many of those.
FILLED = 0.75
EACH_FILLED = 0.5
MIN_CYCLES = 4
# Five or six days a week are so usual that they need less: this share of ten days or more, or
# so many dates that a weekday is absent by chance less than once in a hundred.
WORKING_DAYS = (5, 6)
FILLED_FORTNIGHT = 0.85
DATES_TO_RULE_OUT_CHANCE = 45
# An axis lists its openings, so they must stay few. This is every minute of a week.
MAX_OPENINGS = 10_080


class Timetable(NamedTuple):
    """A clock that runs for `width` seconds from each opening, in seconds from Monday 0:00."""

    openings: FloatArray
    width: float

    def worked(self, seconds: IntArray) -> FloatArray:
        """Return the open seconds since 1970; a closed time counts as the next opening."""
        weeks, within = np.divmod(seconds + (THURSDAY * DAY - self.openings[0]), WEEK)
        starts = self.openings - self.openings[0]
        latest = np.searchsorted(starts, within, "right") - 1
        since = np.minimum(within - starts[latest], self.width)
        return np.asarray((weeks * len(starts) + latest) * self.width + since)

    def after(self, origin: int, worked: IntArray, ticks: int) -> IntArray:
        """Return the times, in ticks, at which so much open time has passed since the origin."""
        openings = np.rint(self.openings).astype(np.int64) * ticks
        week, shift = int(WEEK) * ticks, THURSDAY * int(DAY) * ticks
        first_week, within = divmod(origin + shift, week)
        first = int(np.searchsorted(openings, within, "right")) - 1
        passed, since = np.divmod(within - openings[first] + worked, round(self.width * ticks))
        weeks, place = np.divmod(first + passed, len(openings))
        return np.asarray((first_week + weeks) * week - shift + openings[place] + since)

    def rates(self) -> tuple[float, float, float]:
        """Return the open share of the time within a day, of whole days, and of whole weeks."""
        counts = np.unique(self.openings // DAY, return_counts=True)[1]
        weekly = len(self.openings) * self.width / WEEK
        daily = counts[0] * self.width / DAY if np.ptp(counts) == 0 else weekly
        runs_on = counts.max() == 1 or np.median(np.diff(self.openings)) == self.width
        return 1.0 if runs_on else daily, daily, weekly


class Pattern(NamedTuple):
    """A timetable as `TimeAxis` keeps it."""

    weekdays: tuple[int, ...]
    hours: tuple[float, float]
    openings: tuple[float, ...] = ()

    def timetable(self) -> Timetable:
        """Return the clock."""
        openings = self.openings or np.array(self.weekdays) * DAY + self.hours[0]
        return Timetable(np.array(openings), self.hours[1] - self.hours[0])


def weekly_pattern(seconds: IntArray) -> Pattern | None:
    """Return the timetable that sorted times on the wall clock keep, if they skip any time."""
    days, time_of_day = np.divmod(seconds + THURSDAY * int(DAY), int(DAY))
    dates = days[np.diff(days, prepend=days[0] - 1) > 0]
    weekdays, slots = np.unique(dates % 7), np.unique(time_of_day)
    is_working = len(weekdays) in WORKING_DAYS and _is_no_chance(dates, len(weekdays))
    if not (is_working or _is_kept(dates % 7, dates // 7)):
        if dates[-1] - dates[0] >= len(dates) / FILLED:
            return None
        weekdays = np.arange(7)
    on_days = tuple(weekdays.tolist())
    if len(slots) == 1:
        return Pattern(on_days, (0.0, DAY)) if len(on_days) in range(2, 7) else None
    spacings = np.diff(slots)
    hours = float(slots[0]), float(slots[-1] + spacings.min())
    if _is_kept(time_of_day, days):
        if np.ptp(spacings) == 0 and hours[1] <= DAY + slots[0]:
            never_closed = len(on_days) == 7 and hours[1] - hours[0] == DAY
            return None if never_closed else Pattern(on_days, hours)
        if len(on_days) * len(slots) <= MAX_OPENINGS:
            return _listed(on_days, np.add.outer(weekdays * DAY, slots).ravel())
    # Where most hours are shared, a short Saturday has gaps, so that a day stays a fixed count.
    in_week = days % 7 * DAY + time_of_day
    differ = len(seconds) <= EACH_FILLED * len(dates) * len(slots)
    if (
        differ
        and len(openings := np.unique(in_week)) <= MAX_OPENINGS
        and _is_kept(in_week, days // 7)
    ):
        return _listed(on_days, openings)
    return Pattern(on_days, hours) if is_working else None


def _listed(weekdays: tuple[int, ...], openings: FloatArray) -> Pattern:
    width = min(np.diff(openings, append=openings[0] + WEEK).min(), DAY)
    return Pattern(weekdays, (0.0, float(width)), tuple(openings.tolist()))


def _is_kept(slots: np.ndarray, cycles: IntArray) -> bool:
    """Tell whether rows fill their slots in the cycles that have any. Two ends make one cycle."""
    count = int(np.count_nonzero(np.diff(cycles))) + 1
    uses = np.unique(slots, return_counts=True)[1] / max(count - 1, 1)
    return bool(count >= MIN_CYCLES and uses.mean() >= FILLED and uses.min() >= EACH_FILLED)


def _is_no_chance(dates: IntArray, weekdays: int) -> bool:
    span = int(dates[-1] - dates[0]) + 1
    is_filled = len(dates) > FILLED_FORTNIGHT * span * weekdays / 7
    return len(dates) >= DATES_TO_RULE_OUT_CHANCE or (is_filled and span > 9)
