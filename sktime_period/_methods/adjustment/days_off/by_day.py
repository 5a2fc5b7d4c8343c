"""Holidays in daily and finer data: an effect for each day, and then its shape over the hours."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._core.time.axis import DAY
from sktime_period._methods.adjustment.days_off.choice import keeps_holidays
from sktime_period._methods.adjustment.days_off.fitted import DaysOff, known_days
from sktime_period._methods.adjustment.days_off.regression import sparse_effects
from sktime_period._methods.adjustment.days_off.sources import (
    Calendar,
    Wanted,
    among,
    end_to_end,
    is_moving,
    known_years,
    weekday_of,
)
from sktime_period._methods.adjustment.effects import Effects
from sktime_period._methods.adjustment.zeros import FLOOR

# The effects are learnt from the last so many days, their hours from fewer, and need this many.
LEARNT_DAYS = 7300
HOURLY_DAYS = 2200
MIN_DAYS = 21
# A day is compared with the median of so many around it, and of its weekday over so many weeks.
NEIGHBOURS = 15
WEEKS = 11
# The week is tabulated at up to this many times of day.
MAX_SLOTS = 96
# In standard errors: what an effect of all holidays needs, of a single one, and of an hour.
SHARED_HURDLE = 2.0
OWN_HURDLE = 3.0
HOURLY_HURDLE = 3.0
# Once a holiday has one effect of its own, another needs only this.
KIN_HURDLE = 2.5
# A holiday seen less often than this has no effects of its own on the days beside it.
MIN_TIMES = 2
# The days beside a holiday that may have an effect of their own, and beside one that moves, the
# further days and the spans (a month of fasting, a week of travel). The year has a fixed date's.
BESIDE = (-3, -2, -1, 1, 2, 3)
FURTHER = (-7, -6, -5, -4, 4, 5, 6, 7)
SPANS = (range(-29, 0), range(-7, 0), range(1, 8))


class Column(NamedTuple):
    """Days that share an effect. A `pulled` one draws them toward the week's day of rest."""

    holiday: str | None
    days: IntArray
    pulled: bool


def fit_by_day(
    wanted: Wanted, seconds: FloatArray, values: FloatArray, usual: FloatArray, ratios: bool
) -> DaysOff | None:
    """Fit the holidays. `usual` is the seasons' sum, or with `ratios` their factor."""
    recent = seconds >= seconds[-1] - LEARNT_DAYS * DAY
    week = Week(seconds[recent], usual[recent], ratios)
    days, means = week.daily_means(values[recent])
    if len(days) < MIN_DAYS:
        return None
    years = known_years((seconds[[0, -1]] // DAY).astype(np.int64))
    odd = means - median_filter(means, NEIGHBOURS, mode="mirror")
    habit = _weekday_medians(days, odd)
    calendar, ignored = keeps_holidays(wanted, days, odd - habit, week.pull_on(days), years)
    if not calendar:
        return None

    kinds = _kinds_of_day(calendar, ignored, week)
    columns = [Column(None, one, pulled) for one in kinds.values() for pulled in (False, True)]
    columns += _own_columns(calendar, days)
    design = _design(columns, days, week)
    families = np.array([1 + [*calendar].index(x.holiday) if x.holiday else 0 for x in columns])
    hurdles = np.where(families > 0, OWN_HURDLE, SHARED_HURDLE)
    effects = sparse_effects(design, means - habit, hurdles, KIN_HURDLE, families, len(days))[0]
    used = [(column, effect) for column, effect in zip(columns, effects, strict=True) if effect]
    has_hours = week.slots > 1
    if not (used or has_hours):
        return None

    keys = np.unique(np.concatenate([*(one.days for one, _ in used), *kinds.values()]))
    daily = np.zeros(len(keys))
    for column, effect in used:
        sizes = week.pull_on(column.days) if column.pulled else 1
        daily[np.searchsorted(keys, column.days)] += effect * sizes
    # Columns that offset each other on the days seen may fall apart on others.
    plausible = np.concatenate((daily[among(keys, days)], week.pull))
    daily = np.clip(daily, plausible.min(), plausible.max())
    own = {column.holiday for column, _ in used}
    kept = {name: dates for name, dates in calendar.items() if name not in ignored or name in own}
    weights, shapes = daily[:, None], np.ones((1, 1, 1))
    if has_hours:
        weights, shapes = _by_hour(week, values[recent], keys, daily, kinds, kept)
    seen = {name: dates[among(dates, days)] for name, dates in kept.items()}
    # Of what was not seen, only those that are still to come are worth a row.
    shown = {
        name: seen[name]
        if len(seen[name])
        else dates[(dates > days[-1]) & (dates < days[-1] + 366)]
        for name, dates in kept.items()
    }
    shown = {name: dates for name, dates in shown.items() if len(dates)}
    typical = [np.median(np.interp(x, keys, daily) * among(x, keys)) for x in shown.values()]
    known, needed = known_days(kept, wanted.own, years, days[-1]), weights.any(axis=1)
    if not needed.any():
        return None
    return DaysOff(
        keys[needed], weights[needed], shapes, False, known, (*shown,), np.array(typical)
    )


class Week:
    """A series' points by day and time of day, and how far each weekday is from the day of rest."""

    def __init__(self, seconds: FloatArray, usual: FloatArray, ratios: bool) -> None:
        self.usual, self.ratios = usual, ratios
        spacing = float(np.median(np.diff(seconds))) if len(seconds) > 1 else DAY
        self.slots = int(np.clip(round(DAY / max(spacing, 1)), 1, MAX_SLOTS))
        self.day, self.slot = np.divmod((seconds * self.slots // DAY).astype(np.int64), self.slots)
        cells = weekday_of(self.day) * self.slots + self.slot
        sums, counts = (np.bincount(cells, x, 7 * self.slots).reshape(7, -1) for x in (usual, None))
        is_open = counts.any(axis=1)
        everyday = sums.sum(axis=0) / np.maximum(counts.sum(axis=0), 1)
        table = np.where(counts > 0, sums / np.maximum(counts, 1), everyday)
        unlike = np.abs(table - np.median(table[is_open], axis=0)).sum(axis=1) * is_open
        rest = table[unlike.argmax()]
        self.rests = (unlike > unlike.max() / 3) | ~is_open
        self.pull = (rest - table).mean(axis=1)
        self.hourly_pull = rest - table
        if ratios:
            self.pull /= np.maximum(table.mean(axis=1), FLOOR)
            self.hourly_pull /= np.maximum(table, FLOOR)
        self.hourly_pull -= self.pull[:, None]

    def pull_on(self, days: IntArray) -> FloatArray:
        """Return what would make each day's mean that of a day of rest."""
        return np.asarray(self.pull[weekday_of(days)])

    def own_means(self, values: FloatArray) -> tuple[IntArray, IntArray, FloatArray, FloatArray]:
        """Return the days, each point's among them, their means without seasons, and their mass."""
        days, rows = np.unique(self.day, return_inverse=True)
        counts, expected, seen = (np.bincount(rows, x) for x in (None, self.usual, values))
        if self.ratios:
            return days, rows, seen / (expected + 1e-300), expected / counts
        return days, rows, (seen - expected) / counts, np.ones(len(days))

    def daily_means(self, values: FloatArray) -> tuple[IntArray, FloatArray]:
        """Return the days that can show an effect, and their means; ratios about the level."""
        days, _, means, mass = self.own_means(values)
        days, means = days[mass > 2 * FLOOR], means[mass > 2 * FLOOR]
        if not self.ratios or not len(days):
            return days, means
        level = median_filter(means, 4 * NEIGHBOURS + 1, mode="mirror")
        telling = level > FLOOR * level.mean()
        return days[telling], means[telling] / level[telling] - 1


def _design(columns: Sequence[Column], days: IntArray, week: Week) -> FloatArray:
    """Return each column, as a row, on these days."""
    rows = np.repeat(np.arange(len(columns)), [len(column.days) for column in columns])
    dates = end_to_end(column.days for column in columns)
    inside = np.flatnonzero((dates >= days[0]) & (dates <= days[-1]))
    inside = inside[among(dates[inside], days)]
    rows, dates = rows[inside], dates[inside]
    design, pulled = np.zeros((len(columns), len(days))), [column.pulled for column in columns]
    design[rows, days.searchsorted(dates)] = np.where(np.take(pulled, rows), week.pull_on(dates), 1)
    return design


def _weekday_medians(days: IntArray, odd: FloatArray) -> FloatArray:
    """Return what each weekday usually has around that time, which a fixed week does not know."""
    habit = np.zeros(len(days))
    for weekday in np.unique(weekday_of(days)):
        rows = weekday_of(days) == weekday
        habit[rows] = median_filter(odd[rows], WEEKS, mode="mirror")
    return habit


def _kinds_of_day(calendar: Calendar, ignored: set[str], week: Week) -> dict[str, IntArray]:
    """Return the days on which all holidays have an effect in common."""
    kept = [dates for name, dates in calendar.items() if name not in ignored]
    off = np.unique(end_to_end(kept))

    def is_free(days: IntArray) -> np.ndarray:
        return np.asarray(among(days, off) | week.rests[weekday_of(days)])

    near = {away: np.setdiff1d(off + away, off, True) for away in (-2, -1, 1, 2)}
    beside, around = np.union1d(near[-1], near[1]), np.unique(np.concatenate([*near.values()]))
    return {
        "off": off,
        "eve": near[-1],
        "after": near[1],
        "bridge": beside[~is_free(beside) & is_free(beside - 1) & is_free(beside + 1)],
        "two before": np.setdiff1d(near[-2], beside, True),
        "two after": np.setdiff1d(near[2], beside, True),
        "long weekend": around[week.rests[weekday_of(around)]],
    }


def _own_columns(calendar: Calendar, days: IntArray) -> Iterator[Column]:
    for name, dates in calendar.items():
        count = np.count_nonzero((dates >= days[0]) & (dates <= days[-1]))
        if not count:
            continue
        yield from (Column(name, dates, pulled) for pulled in (False, True))
        firsts, lasts = (
            dates[np.diff(dates, prepend=-np.inf) > 3],
            dates[np.diff(dates, append=np.inf) > 3],
        )
        if np.count_nonzero((firsts >= days[0]) & (firsts <= days[-1])) < MIN_TIMES:
            continue
        if len(firsts) < 0.7 * len(dates):
            yield Column(name, firsts, False)
        for away in BESIDE:
            yield from (
                Column(name, (lasts if away > 0 else firsts) + away, x) for x in (False, True)
            )
        for span in [*([one] for one in FURTHER), *SPANS] if is_moving(dates) else ():
            yield Column(name, np.unique((lasts if span[0] > 0 else firsts)[:, None] + span), False)


def _by_hour(
    week: Week,
    values: FloatArray,
    keys: IntArray,
    daily: FloatArray,
    kinds: dict[str, IntArray],
    kept: Calendar,
) -> tuple[FloatArray, FloatArray]:
    """Return the days' weights and their shapes: flat, toward a day of rest, and by the hour."""
    _, rows, means, _ = week.own_means(values)
    place = np.minimum(np.searchsorted(keys, week.day), len(keys) - 1)
    mass = np.ones(len(values))
    if week.ratios:
        mass = week.usual * (means[rows] > FLOOR * np.median(means))
        left = (1 + daily[place]) * (values / (week.usual * means[rows] + 1e-300) - 1)
    else:
        left = values - week.usual - means[rows]
    used = (keys[place] == week.day) & (week.day > week.day[-1] - HOURLY_DAYS) & (mass > FLOOR)
    cells, cell = np.unique(place[used] * week.slots + week.slot[used], return_inverse=True)
    place, slot = np.divmod(cells, week.slots)

    size = np.abs(daily).max() or 1.0
    flags = np.array([among(keys, days) for days in (*kinds.values(), *kept.values())], float)
    pulled, profiled = np.vstack((flags, daily / size)), np.vstack((daily / size, flags[:2]))
    hours = np.arange(week.slots) * min(week.slots, 24) // week.slots
    by_hour = hours[slot, None] == np.arange(hours[-1] + 1)
    pull = week.hourly_pull[weekday_of(keys[place]), slot] / (np.abs(week.hourly_pull).max() or 1)
    design = np.hstack(
        [(pulled[:, place] * pull).T, *(one[place, None] * by_hour for one in profiled)]
    )
    counts = [len(pulled), *[hours[-1] + 1] * len(profiled)]
    term = Effects(cell, design, np.arange(len(counts)).repeat(counts), HOURLY_HURDLE)
    if len(cells) > len(design.T):
        term.fit(left[used], mass[used])
    pulls, *profiles = np.split(term.effects, np.cumsum(counts)[:-1])
    shapes = [
        np.ones(1),
        week.hourly_pull / (np.abs(week.hourly_pull).max() or 1),
        *(one[hours] for one in profiles),
    ]
    return np.vstack((daily, pulls @ pulled, profiled)).T, np.array(np.broadcast_arrays(*shapes))
