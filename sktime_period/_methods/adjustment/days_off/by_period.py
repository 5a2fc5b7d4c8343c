"""Trading days and moving holidays in weekly and monthly data, by their share of each period."""

from calendar import isleap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._core.time.axis import DAY, TimeAxis
from sktime_period._core.time.calendars import weekday_counts
from sktime_period._core.time.step_times import wall_seconds
from sktime_period._methods.adjustment.days_off.counts import Count, Counts
from sktime_period._methods.adjustment.days_off.dates import (
    YEAR_DAYS,
    Calendar,
    Years,
    distinct,
    end_to_end,
    is_moving,
    joined,
    known_years,
    new_year,
    weekday_of,
)
from sktime_period._methods.adjustment.days_off.fitted import DaysOff, known_days
from sktime_period._methods.adjustment.days_off.sources import calendar_of
from sktime_period._methods.adjustment.days_off.wanted import Wanted
from sktime_period._methods.adjustment.regression.fit import Fit
from sktime_period._methods.adjustment.regression.terms import Columns, Term

# So few points cannot tell many countries apart. These have both Easters, Carnival, and the lunar,
# Islamic, Hindu and Jewish feasts between them.
SEARCHED = ("DE", "GR", "CN", "SA", "IN", "IL", "US", "BR")
# Carnival is an optional holiday there. Those of the others would only add rivals.
WITH_OPTIONAL = ("BR",)
# The points needed beyond one for each period of the year.
MIN_FREEDOM = 24
# The search needs this many years: beside a yearly season, some feast will fit any two.
SEARCH_YEARS = 3
# In standard errors: what trading days need, with the country's weekend and with another; a
# holiday that was named; and one that was sought.
TRADING_THRESHOLD = 3.0
OTHER_WEEKEND_THRESHOLD = 3.5
GIVEN_THRESHOLD = 3.0
SOUGHT_THRESHOLD = 4.0
# The days from a moving holiday's first that may have an effect.
SPANS = (range(7), range(-7, 0), range(-21, 0), range(21), range(-2, 2))
TRADING_DAYS, LEAP_DAY, WORKING_DAYS_OFF = "Trading days", "Leap day", "Holidays on working days"
# The weekends that a series may keep; Monday is 0.
WEEKENDS = ((5, 6), (4, 5), (3, 4), (6,), (4,))
# The weights of the weekdays: working days against each weekend, and each day against the rest.
_RESTS = np.array([np.isin(range(7), weekend) for weekend in WEEKENDS])
_CONTRASTS = np.vstack((_RESTS.sum(axis=1, keepdims=True) - 7 * _RESTS, 7 * np.eye(7) - 1))
# The columns that every series has, before those of its holidays.
_OWN = len(_CONTRASTS) + 1
_LEAP_DAYS = np.array([new_year(year) + 59 for year in range(1600, 2104) if isleap(year)])
# An effect may lie beyond those seen by this share of their range.
MARGIN = 0.5


def period_terms(wanted: Wanted, axis: TimeAxis, steps: FloatArray) -> "PeriodTerms | None":
    """Return the terms for values at these steps, if there are enough of them."""
    ends = (wall_seconds(axis, steps[[0, -1]]) // DAY).astype(np.int64)
    a_year = round(YEAR_DAYS * np.ptp(steps) / np.ptp(ends))
    years = known_years(ends)
    if len(steps) - a_year < MIN_FREEDOM:
        given = Counts(_feasts(wanted.own, wanted.own))
        return PeriodTerms(wanted, axis, steps, given, [], False) if given.members else None
    calendar = wanted.given(years)
    public = {name: dates for name, dates in calendar.items() if name not in wanted.own}
    given = Counts([*_working_days_off(public, [wanted.weekend()]), *_feasts(calendar, wanted.own)])
    sought = [Counts(_working_days_off(public, [x for x in WEEKENDS if x != wanted.weekend()]))]
    if len(steps) >= SEARCH_YEARS * a_year:
        sought.append(_of_regions(tuple(wanted.regions()), wanted.weekend(), years))
        if wanted.search:
            sought.append(_of_countries(years))
    return PeriodTerms(wanted, axis, steps, given, sought, True)


class PeriodTerms:
    """Columns that count days in each period: weekdays, all days, and those of each `Count`.

    A date may label its period's start or its end, so the columns come once for each reading.
    """

    def __init__(
        self,
        wanted: Wanted,
        axis: TimeAxis,
        steps: FloatArray,
        given: Counts,
        sought: list[Counts],
        trading: bool,
    ) -> None:
        self._wanted, self._axis, self._steps = wanted, axis, steps
        self._counts = [count for counts in (given, *sought) for count in counts.members]
        self._names = [TRADING_DAYS] * len(_CONTRASTS) + [LEAP_DAY]
        self._names += [one.name for one in self._counts]
        self._ends = (wall_seconds(axis, steps[[0, -1]]) // DAY).astype(np.int64)
        self._length = np.ptp(self._ends) / np.ptp(steps)
        groups, thresholds, families = self._grouped(len(given.members))
        self._readings = {}
        for at_end in _readings_of(axis):
            columns = self._columns([given, *sought], steps, at_end)
            columns[:_OWN] *= trading
            # The column of a single leap day would fit whatever else happened in its month.
            columns[_OWN - 1] *= columns[_OWN - 1].sum() > 1
            term = self._readings[at_end] = Columns(columns, thresholds, families, groups)
            # The user's own events start in the model, so that the year does not take them.
            for rank, count in enumerate(given.members):
                term.variances[groups[_OWN + rank]] = count.name in wanted.own and count.each == 1
        self.terms: list[Term] = list(self._readings.values())

    def _grouped(self, given: int) -> tuple[IntArray, list[float], IntArray]:
        """Return each column's group, and each group's threshold and family.

        The groups are each weekend, the seven single weekdays, the leap day, and each count.
        """
        thresholds, families = [], []
        for weekend in WEEKENDS:
            is_own = weekend == self._wanted.weekend()
            thresholds.append(TRADING_THRESHOLD if is_own else OTHER_WEEKEND_THRESHOLD)
            # One weekend makes no other likelier.
            families.append(TRADING_DAYS if is_own else str(weekend))
        thresholds += [TRADING_THRESHOLD] * 2 + [GIVEN_THRESHOLD] * given
        thresholds += [SOUGHT_THRESHOLD] * (len(self._counts) - given)
        families += [TRADING_DAYS, LEAP_DAY, *(one.name for one in self._counts)]
        sizes = np.ones(len(thresholds), np.int64)
        sizes[len(WEEKENDS)] = 7
        ranks = {name: rank for rank, name in enumerate(families)}
        groups = np.repeat(np.arange(len(sizes)), sizes)
        return groups, thresholds, np.array([ranks[name] for name in families])

    def join(self, fit: Fit) -> None:
        """Add the terms to a first fit. The user's events go first, before the year takes them."""
        fit.terms += self.terms
        # A moving feast takes from one period what it gives to the next. As outliers, the two
        # would keep its columns out.
        fit.shocks.outliers[fit.shocks.opposed_outliers()] = 0
        if self._wanted.own:
            for term in self._readings.values():
                fit.shocks.outliers[term.values(term.prior) != 0] = 0
            fit.start([])

    def fitted(self, unit: float) -> DaysOff | None:
        """Write the effects out, for all the years known."""
        effects = unit * np.sum([term.coefficients for term in self.terms], axis=0)
        if not any(term.is_used for term in self.terms):
            return None
        years = known_years(self._ends)
        days = np.array([new_year(years[0]), new_year(years[1] + 1)])
        first, last = (days - self._ends[0]) / self._length + self._steps[0]
        keys = np.arange(int(first) - 1, int(last) + 2)
        total = np.zeros(len(keys))
        for at_end, term in self._readings.items():
            used = np.flatnonzero(term.coefficients[_OWN:])
            counts = Counts(self._counts[rank] for rank in used)
            columns = self._columns([counts], keys.astype(float), at_end)
            total += (
                unit * np.append(term.coefficients[:_OWN], term.coefficients[_OWN + used]) @ columns
            )
        # A feast may fall where it never did in the data, and must not run away there.
        seen = unit * np.sum([term.values(term.coefficients) for term in self.terms], axis=0)
        margin = MARGIN * np.ptp(seen)
        total = np.clip(total, min(seen.min() - margin, 0), max(seen.max() + margin, 0))

        swapped = _swaps(effects[: len(_CONTRASTS)] @ _CONTRASTS)
        sizes = np.concatenate((swapped, [1], [one.each for one in self._counts]))
        kept: dict[str, float] = defaultdict(float)
        for rank in np.flatnonzero(effects):
            kept[self._names[rank]] += effects[rank] * sizes[rank]
        dates = {one.name: one.days for one in self._counts if one.name in kept}
        known = known_days(dates, self._wanted, years, self._ends[1])
        needed = total != 0
        return DaysOff(
            keys[needed].astype(np.int32),
            total[needed, None],
            np.ones((1, 1, 1)),
            True,
            known,
            (*kept,),
            np.array([*kept.values()]),
        )

    def _columns(self, counts: list[Counts], steps: FloatArray, at_end: bool) -> FloatArray:
        """Return a row for each contrast of weekdays, one for the leap day, and one a count."""
        begins, ends = _bounds(self._axis, steps, at_end)
        contrasts = _CONTRASTS @ weekday_counts(begins, ends).T / 7
        leap_days = _LEAP_DAYS.searchsorted(ends) - _LEAP_DAYS.searchsorted(begins)
        holidays = (one.within(begins, ends) for one in counts)
        return np.vstack((contrasts, leap_days * (self._length > 7.5), *holidays))


def _swaps(by_weekday: FloatArray) -> FloatArray:
    """Return how each contrast changes if a day of the likeliest weekend becomes a working day."""
    rests = _RESTS[0]
    if by_weekday.any():
        correlations = np.corrcoef(_RESTS, by_weekday)[-1, :-1]
        rests = _RESTS[np.abs(correlations).argmax()]
    return np.asarray(_CONTRASTS[:, ~rests].mean(axis=1) - _CONTRASTS[:, rests].mean(axis=1)) / 7


def _readings_of(axis: TimeAxis) -> list[bool]:
    """Return whether a date may label its period's end. The likelier reading chooses first."""
    if axis.scale != "months":
        return [False, True]
    if axis.step == 1:
        return [False]
    is_last_month = (axis.origin + 1) % axis.step == 0
    return [is_last_month, not is_last_month]


def _bounds(axis: TimeAxis, steps: FloatArray, at_end: bool) -> IntArray:
    """Return each period's first day, and the first after it."""
    by_month = "months" in axis.scale
    steps = steps - at_end * (1 - by_month / axis.step)
    days = [wall_seconds(axis, steps + ahead) // DAY for ahead in (0, 1)]
    return np.asarray(np.array(days, np.int64) + (at_end and not by_month))


def _working_days_off(calendar: Calendar, weekends: Sequence[tuple[int, ...]]) -> Iterator[Count]:
    off = distinct(end_to_end(calendar.values()))
    for weekend in weekends if len(off) else ():
        yield Count(WORKING_DAYS_OFF, off[~np.isin(weekday_of(off), weekend)], 1)


def _feasts(calendar: Calendar, own: Calendar) -> Iterator[Count]:
    """Yield the user's own events, and the days around each holiday that moves."""
    anchors: list[IntArray] = []
    for name, dates in calendar.items():
        if name in own:
            yield Count(name, dates, 1)
        firsts = dates[np.diff(dates, prepend=-np.inf) > 7]
        # Good Friday and Easter Monday are one feast here.
        if not is_moving(firsts) or (name not in own and not _is_yearly_and_new(firsts, anchors)):
            continue
        anchors.append(firsts)
        for span in SPANS:
            yield Count(name, distinct(firsts[:, None] + span), len(span))


def _is_yearly_and_new(firsts: IntArray, anchors: list[IntArray]) -> bool:
    near = (np.diff(one.searchsorted([firsts - 8, firsts + 8]), axis=0).mean() for one in anchors)
    return bool(
        len(firsts) > 10 and 340 < np.median(np.diff(firsts)) < 390 and max(near, default=0) < 0.9
    )


@lru_cache(maxsize=16)
def _of_countries(years: Years) -> Counts:
    counts = []
    for code in SEARCHED:
        categories = ("public", "optional") if code in WITH_OPTIONAL else ("public",)
        calendar = joined(calendar_of(code, years, category) for category in categories)
        counts += [*_working_days_off(calendar, WEEKENDS[:1]), *_feasts(calendar, {})]
    return _without_repeats(counts)


@lru_cache(maxsize=16)
def _of_regions(codes: tuple[str, ...], weekend: tuple[int, ...], years: Years) -> Counts:
    calendars = (calendar_of(code, years) for code in codes if "-" in code)
    return _without_repeats(
        [x for calendar in calendars for x in _working_days_off(calendar, [weekend])]
    )


def _without_repeats(counts: list[Count]) -> Counts:
    first_of: dict[bytes, Count] = {}
    for count in counts:
        first_of.setdefault(count.days.tobytes(), count)
    return Counts(first_of.values())
