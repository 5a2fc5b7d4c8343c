"""Holidays in daily and finer data: columns for days, and tables for their hours."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.ndimage import median_filter

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._core.time.axis import DAY
from sktime_period._methods.adjustment.days_off.choice import choose_holidays
from sktime_period._methods.adjustment.days_off.dates import (
    Calendar,
    among,
    distinct,
    end_to_end,
    is_moving,
    known_years,
    weekday_of,
)
from sktime_period._methods.adjustment.days_off.fitted import DaysOff, known_days
from sktime_period._methods.adjustment.days_off.wanted import Wanted
from sktime_period._methods.adjustment.days_off.week import FLAT, SOFT, TO_REST, Week
from sktime_period._methods.adjustment.regression.bases import Harmonics
from sktime_period._methods.adjustment.regression.fit import Fit
from sktime_period._methods.adjustment.regression.terms import Columns, Table

# The holidays are sought in the last so many days, and need this many.
SOUGHT_DAYS = 7300
MIN_DAYS = 21
# A day is compared with the median of so many around it, and of its weekday over so many weeks.
NEIGHBOURS = 15
WEEKS = 11
# In standard errors: what an effect of all holidays needs, and one of a single holiday.
SHARED_THRESHOLD = 2.0
OWN_THRESHOLD = 3.0
# In log Bayes factors: what an octave of a day's own profile needs, and the whole profile.
PROFILE_PENALTY = (1.0, 3.0)
# A holiday seen less often than this has no effects of its own on the days beside it.
MIN_TIMES = 2
# The days beside a holiday that may have an effect of their own, and beside one that moves, the
# further days and the spans (a month of fasting, a week of travel). The year has a fixed date's.
BESIDE = (-3, -2, -1, 1, 2, 3)
FURTHER = (-7, -6, -5, -4, 4, 5, 6, 7)
SPANS = (range(-29, 0), range(-7, 0), range(1, 8))


# In a holiday of several days, the first so many may each have an effect of their own.
OWN_DAYS = 8


class Column(NamedTuple):
    """Days that share an effect, and the rank of its shape among the week's."""

    holiday: str | None
    days: IntArray
    shape: int


def day_terms(
    wanted: Wanted, week: Week, unexplained: FloatArray, weights: FloatArray
) -> "DayTerms | None":
    """Return the terms of the holidays that stand out from what the seasons leave, if any do."""
    days, means = week.daily_means(unexplained, weights)
    days, means = days[-SOUGHT_DAYS:], means[-SOUGHT_DAYS:]
    if len(days) < MIN_DAYS:
        return None
    odd = means - median_filter(means, NEIGHBOURS, mode="mirror")
    odd -= _weekday_medians(days, odd)
    years = known_years(week.day[[0, -1]])
    calendar, ignored = choose_holidays(wanted, days, odd, week.to_rest_on(days), years)
    return DayTerms(wanted, calendar, ignored, week) if calendar else None


class DayTerms:
    """The columns of a calendar's holidays. Those `ignored` have no part in the shared ones."""

    def __init__(self, wanted: Wanted, calendar: Calendar, ignored: set[str], week: Week) -> None:
        self._wanted, self._calendar, self._ignored, self._week = wanted, calendar, ignored, week
        self._days = distinct(week.day)
        kinds = _kinds_of_day(calendar, ignored, week)
        # Holidays without rows have no effect to show, though their eves may.
        self._closes = not among(kinds["off"], self._days).any()
        columns = [Column(None, days, shape) for days in kinds.values() for shape in week.shapes]
        self._columns = columns + list(_own_columns(calendar, self._days, week))
        ranks = {name: rank for rank, name in enumerate([None, *calendar])}
        families = np.array([ranks[column.holiday] for column in self._columns])
        thresholds = np.where(families > 0, OWN_THRESHOLD, SHARED_THRESHOLD)
        self._term = Columns(_design(self._columns, week), thresholds, families)
        # The user's own events start in the model, so that neither level nor year takes them.
        events = [calendar[name] for name in wanted.own if name in calendar]
        for rank, column in enumerate(self._columns):
            if column.shape == FLAT and any(column.days is days for days in events):
                self._term.variances[rank] = 1.0
        self._profiles = _profiles(kinds, week) if week.slots > 1 else []

    def join(self, fit: Fit) -> None:
        """Add the terms to a first fit, whose outliers on holidays would keep their columns out."""
        fit.terms += [self._term, *(table for _, table in self._profiles)]
        holidays = distinct(end_to_end(self._calendar.values()))
        fit.shocks.outliers[among(self._week.day, holidays)] = 0
        if self._wanted.own:  # they go first, before the year takes them
            fit.start([])

    def fitted(self, unit: float) -> DaysOff | None:
        """Write the effects out, for all the years known."""
        week, effects = self._week, unit * self._term.coefficients
        used = [(self._columns[rank], effects[rank]) for rank in np.flatnonzero(effects)]
        profiles = [(days, table) for days, table in self._profiles if table.is_used]
        if not (used or profiles):
            return None
        keys = distinct(end_to_end([x.days for x, _ in used] + [days for days, _ in profiles]))
        if week.slots > 1:  # a soft effect reaches into the days beside it
            keys = distinct(keys[:, None] + np.array([-1, 0, 1]))
        sums = np.zeros((3, len(keys)))
        for column, effect in used:
            sums[column.shape, keys.searchsorted(column.days)] += effect
        daily = sums[FLAT] + sums[SOFT] + sums[TO_REST] * week.to_rest_on(keys)
        # Columns that offset each other on the days seen may fall apart on others.
        seen = np.append(daily[among(keys, self._days)], unit * week.moves_to_rest)
        bounded = np.clip(daily, seen.min(), seen.max())

        if week.slots == 1:
            weights, shapes = bounded[:, None], np.ones((1, 1, 1))
        else:
            soft = [
                np.interp(keys + away, keys, sums[SOFT]) * among(keys + away, keys)
                for away in (-1, 0, 1)
            ]
            flags = [among(keys, days) for days, _ in profiles]
            weights = np.column_stack((sums[FLAT] + bounded - daily, sums[TO_REST], *soft, *flags))
            hours = [unit * table.table() for _, table in profiles]
            shapes = np.array(np.broadcast_arrays(np.ones(1), week.to_rest, *week.blend, *hours))
        has_own = {column.holiday for column, _ in used}
        kept = {
            name: dates
            for name, dates in self._calendar.items()
            if name not in self._ignored or name in has_own
        }
        typical = self._typical_effects(kept, has_own, keys, bounded)
        years = known_years(self._days[[0, -1]])
        known = known_days(kept, self._wanted, years, self._days[-1])
        return DaysOff(
            keys, weights, shapes, False, known, (*typical,), np.array([*typical.values()])
        )

    def _typical_effects(
        self, kept: Calendar, has_own: set[str | None], keys: IntArray, daily: FloatArray
    ) -> dict[str, float]:
        """Return each holiday's median effect on the days seen, or else in the year to come."""
        typical, last = {}, self._days[-1]
        for name, dates in kept.items():
            shown = dates[among(dates, self._days)]
            if not len(shown):
                shown = dates[(dates > last) & (dates < last + 366)]
            if len(shown):
                typical[name] = float(np.median(np.interp(shown, keys, daily) * among(shown, keys)))
        return {
            name: effect
            for name, effect in typical.items()
            if effect or name in has_own or self._closes
        }


def _design(columns: Sequence[Column], week: Week) -> sparse.csr_array:
    """Return each column, as a row, at the series' points."""
    first, count = week.day.min() - 1, np.ptp(week.day) + 3
    ranks = np.repeat(np.arange(len(columns)), [len(column.days) for column in columns])
    places = end_to_end(column.days for column in columns) - first
    inside = (places >= 0) & (places < count)
    ranks, places = ranks[inside], places[inside]
    # Each day has a cell for each shape.
    cells = places + count * np.array([column.shape for column in columns])[ranks]
    by_cell = sparse.csr_array((np.ones(len(ranks)), (ranks, cells)), (len(columns), 3 * count))

    day, points = week.day - first, np.arange(len(week.day))
    parts = [
        (FLAT, day, np.ones(len(day))),
        (TO_REST, day, week.to_rest[weekday_of(week.day), week.slot]),
    ]
    if SOFT in week.shapes:
        parts += [(SOFT, day + away, week.blend[away + 1, week.slot]) for away in (-1, 0, 1)]
    cells = np.concatenate([shape * count + days for shape, days, _ in parts])
    sizes = np.concatenate([sizes for _, _, sizes in parts])
    at_points = sparse.csr_array(
        (sizes, (cells, np.tile(points, len(parts)))), (3 * count, len(day))
    )
    return by_cell @ at_points


def _profiles(kinds: dict[str, IntArray], week: Week) -> list[tuple[IntArray, Table]]:
    """Return the kinds of day that may have their own profile over the hours, with its term."""
    off, rests = kinds["off"], week.rests[weekday_of(kinds["off"])]
    period = DAY / float(np.median(np.diff(week.seconds)))
    harmonics = Harmonics(week.slots, np.arange(1, min(week.slots // 2, 12) + 1), period)
    profiles = []
    for days in (off[~rests], off[rests], kinds["eve"], kinds["after"]):
        flags = among(week.day, days).astype(float)
        if flags.any():
            table = Table(harmonics, week.slot / week.slots, *PROFILE_PENALTY, sizes=flags)
            profiles.append((days, table))
    return profiles


def _weekday_medians(days: IntArray, odd: FloatArray) -> FloatArray:
    """Return what each weekday usually has around that time, which a fixed week does not know."""
    habit = np.zeros(len(days))
    for weekday in distinct(weekday_of(days)):
        rows = weekday_of(days) == weekday
        habit[rows] = median_filter(odd[rows], WEEKS, mode="mirror")
    return habit


def _kinds_of_day(calendar: Calendar, ignored: set[str], week: Week) -> dict[str, IntArray]:
    """Return the days on which all holidays have an effect in common."""
    kept = [dates for name, dates in calendar.items() if name not in ignored]
    off = distinct(end_to_end(kept))

    def is_free(days: IntArray) -> np.ndarray:
        return np.asarray(among(days, off) | week.rests[weekday_of(days)])

    near = {away: np.setdiff1d(off + away, off, True) for away in (-2, -1, 1, 2)}
    beside, around = np.union1d(near[-1], near[1]), distinct(np.concatenate([*near.values()]))
    kinds = {
        "off": off,
        "eve": near[-1],
        "after": near[1],
        "bridge": beside[~is_free(beside) & is_free(beside - 1) & is_free(beside + 1)],
        "two before": np.setdiff1d(near[-2], beside, True),
        "two after": np.setdiff1d(near[2], beside, True),
        "long weekend": around[week.rests[weekday_of(around)]],
    }
    if not week.is_open.all():
        # Where Sunday has no row, the eve of Easter Monday is the Saturday.
        dates = off.astype("datetime64[D]")
        kinds["last open"] = np.busday_offset(dates, 0, "backward", week.is_open, dates).view(int)
        kinds["first open"] = np.busday_offset(dates, 0, "forward", week.is_open, dates).view(int)
        kinds = {name: distinct(days) for name, days in kinds.items()}
    return kinds


def _own_columns(calendar: Calendar, days: IntArray, week: Week) -> Iterator[Column]:
    """Yield the columns of single holidays: on their days, within them, and beside them."""

    def times_seen(dates: IntArray) -> int:
        return int(np.count_nonzero((dates >= days[0]) & (dates <= days[-1])))

    # Days beside a holiday have no sharp edges, so finer data give them the soft shape.
    level = SOFT if SOFT in week.shapes else FLAT
    for name, dates in calendar.items():
        if not times_seen(dates):
            continue
        yield from (Column(name, dates, shape) for shape in week.shapes)
        firsts = dates[np.diff(dates, prepend=-np.inf) > 3]
        lasts = dates[np.diff(dates, append=np.inf) > 3]
        if times_seen(firsts) < MIN_TIMES:
            continue
        for place in range(OWN_DAYS) if len(firsts) < 0.7 * len(dates) else ():
            within = (firsts + place)[among(firsts + place, dates)]
            if times_seen(within) >= MIN_TIMES:
                yield Column(name, within, level)
        for away in BESIDE:
            beside = (lasts if away > 0 else firsts) + away
            yield from (Column(name, beside, shape) for shape in (level, TO_REST))
        for span in [*([one] for one in FURTHER), *SPANS] if is_moving(dates) else ():
            edges = lasts if span[0] > 0 else firsts
            yield Column(name, distinct(edges[:, None] + span), level)
