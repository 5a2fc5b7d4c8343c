"""A series' seasons as terms of the regression, and the patterns that their fits stand for."""

import math

import numpy as np
from scipy import sparse

from sktime_period._core.arrays import FloatArray
from sktime_period._core.time.calendars import MONTH_PLACES
from sktime_period._core.time.cycles import month_places
from sktime_period._methods.adjustment.observations import Observations
from sktime_period._methods.adjustment.pattern import (
    AnyPattern,
    Layers,
    Pattern,
    first_way,
    knot_count,
    own_harmonics,
    smooth_way,
)
from sktime_period._methods.adjustment.peaks import Peaks, find_peaks
from sktime_period._methods.adjustment.regression.bases import Harmonics, RandomWalk
from sktime_period._methods.adjustment.regression.fit import Fit
from sktime_period._methods.adjustment.regression.terms import Columns, Table, Term
from sktime_period._signal.robust import median

# In log Bayes factors: what an octave needs, and what a term needs that no detection vouches for.
SEASON_PENALTY = 0.05
INTERACTION_PENALTY = (1.5, 5.0)
CHANGE_PENALTY = (0.5, 2.5)
# A year of these octaves shows weeks, but no single days.
SMOOTH_OCTAVES = 6
# A few years of days agree on a promotion's rhythm or on the weather by chance. So they get only
# these harmonics, and what is sharper must be a peak or a holiday.
YOUNG_YEAR_HARMONICS = 16
FINER_THAN_WEEKS = 53
# Peaks are measured from the shape that these octaves give.
BROAD_OCTAVES = 1
# Where phases are continuous, a pattern has at least this many knots.
FINE_KNOTS = 512
# Beyond the harmonics that one cycle's points can show, a coefficient needs this many points.
POINTS_A_COEFFICIENT = 3
# A season may interact with one that is this many times as short. If it is a whole multiple of
# under the second, as a week is of a day, its own harmonics do that.
MIN_RATIO = 3
MIN_WHOLE_RATIO = 12
# From this ratio on, what is faster than the short season is left to the interaction.
LARGE_RATIO = 100
# A table of two sides has at most so many knots for its own cycle, and these for the slow side.
FAST_KNOTS = 336
SLOW_KNOTS = 64
TIME_KNOTS = 96
MIN_CYCLES_TO_CHANGE = 5.5
# A year of more steps stays fixed: its change would be last winter's weather or epidemic.
FINER_THAN_MONTHS = 24
MAX_CYCLES_FOR_PEAKS = 4
MIN_CYCLES_TO_INTERACT = 1.4
# In a month, faster harmonics than these would only compete with the single days. Of so many
# days some stand out by chance, so one counts from this many standard errors.
MONTH_HARMONICS = 4
MONTH_DAY_THRESHOLD = 3.0


class SeasonTerms:
    """One season: its fixed pattern, a month's single days, and the pattern's change over time.

    If holidays are to follow, a year starts smooth, so as not to take their days for its own.
    """

    def __init__(self, series: Observations, rank: int, before_holidays: bool) -> None:
        self._series, self._rank = series, rank
        counts, months = series.cycles[rank], series.months[rank]
        cycles = smooth_way(counts)
        harmonics = _harmonics(series, rank, knot_count(cycles, FINE_KNOTS))
        self.fixed = Table(harmonics, cycles, SEASON_PENALTY)
        self.days = month_days(counts, months) if months else None
        self.peaks: Peaks | None = None
        self.change: Table | None = None
        self._distrusted = 0.0
        # A wide start: the octaves share the series' variance equally.
        sizes = np.bincount(self.fixed.groups)
        self.fixed.variances = 2 / (len(sizes) * sizes)
        if before_holidays and series.seasons[rank].calendar == "year":
            self.fixed.variances[SMOOTH_OCTAVES:] = 0

    @property
    def terms(self) -> list[Term]:
        """The terms that it has so far."""
        peaks = self.peaks.term if self.peaks else None
        return [term for term in (self.fixed, self.days, peaks, self.change) if term]

    def allow_peaks(self, fit: Fit) -> list[Term]:
        """Seek sharp peaks, if the season was seen only a few times; return their term."""
        cycles = smooth_way(self._series.cycles[self._rank])
        if np.ptp(cycles) >= MAX_CYCLES_FOR_PEAKS or self.days:
            return []
        sharp = self.fixed.coefficients * (self.fixed.groups >= BROAD_OCTAVES)
        unexplained = fit.steadied_residuals() + self.fixed.values(sharp)
        self.peaks = find_peaks(cycles, unexplained, self.fixed.harmonics.knots)
        return [self.peaks.term] if self.peaks else []

    def allow_change(self) -> list[Term]:
        """Let the pattern follow a random walk over the cycles; return that term, if it can."""
        series, cycles = self._series, first_way(self._series.cycles[self._rank])
        ago = np.floor(cycles.max() - cycles + 1e-9).astype(np.int64)
        count, months = int(ago.max()) + 1, series.months[self._rank]
        is_fine_year = (
            series.seasons[self._rank].calendar == "year" and self.fixed.period > FINER_THAN_MONTHS
        )
        if np.ptp(cycles) < MIN_CYCLES_TO_CHANGE or is_fine_year:
            return []
        knots = MONTH_PLACES * months or min(knot_count(cycles, SLOW_KNOTS), FAST_KNOTS)
        segments = min(count, TIME_KNOTS)
        self._segment = segments - 1 - ago * segments // count
        self.change = Table(
            _harmonics(series, self._rank, knots),
            cycles,
            *CHANGE_PENALTY,
            slow=RandomWalk(segments, float(np.ptp(series.times))),
            slow_knots=self._segment,
        )
        return [self.change]

    def shrink(self, share: float) -> None:
        """Keep only a share of the pattern. What is given up may be real, and counts as error."""
        pattern = sum(term.values(term.coefficients) for term in self.terms)
        self._distrusted = share * (1 - share) * float(np.var(pattern))
        for term in self.terms:
            term.coefficients = share * term.coefficients

    def pattern(self, unit: float) -> AnyPattern:
        """Return the fitted pattern, in the series' units."""
        table = self.fixed.table() + (self.peaks.table() if self.peaks else 0)
        pattern: AnyPattern = Pattern(unit * table, np.zeros(1))
        if self.days:
            ways = len(self._series.cycles[self._rank]) - 1
            mean = self.days.values(self.days.coefficients).mean()
            tables = unit * (self.days.coefficients.reshape(ways, 1, -1) - mean / ways)
            by_day = (Pattern(table, np.zeros(1)) for table in tables)
            pattern = Layers((*by_day, pattern), (*range(ways), -1))
        if self.change and self.change.is_used:
            points = np.bincount(self._segment)
            anchors = (
                np.bincount(self._segment, self._series.times)[points > 0] / points[points > 0]
            )
            change = Pattern(unit * self.change.table()[points > 0], anchors)
            pattern = Layers((pattern, change), (None, 0))
        return pattern

    def error(self) -> float:
        """Return the standard error of the fixed pattern, on the fit's scale."""
        variance = float(self.fixed.prior @ (1 - self.fixed.spent)) + self._distrusted
        if self.days:
            shares = self.days.squares.mean(axis=1)
            variance += float(shares @ (self.days.prior * (1 - self.days.spent)))
        return math.sqrt(max(variance, 0))


def month_days(counts: FloatArray, months: int) -> Columns:
    """Return a flag for each day of a cycle of months, by each way to count it."""
    places, size = month_places(counts, months), MONTH_PLACES * months
    rows = places + size * np.arange(len(places))[:, None]
    points = np.broadcast_to(np.arange(places.shape[1]), places.shape)
    shape = (size * len(places), places.shape[1])
    flags = sparse.csr_array((np.ones(rows.size), (rows.ravel(), points.ravel())), shape)
    return Columns(flags, MONTH_DAY_THRESHOLD)


def interactions(series: Observations) -> dict[tuple[int, int], Table]:
    """Return a term for each pair of a fast season and a slow one that may shape it, by rank."""
    found = {}
    for slow, slow_period in enumerate(series.periods):
        for fast, fast_period in enumerate(series.periods[:slow]):
            ratio = slow_period / fast_period
            is_held = math.isclose(ratio, round(ratio)) and ratio < MIN_WHOLE_RATIO
            is_seen_twice = np.ptp(series.times) >= MIN_CYCLES_TO_INTERACT * slow_period
            if ratio >= MIN_RATIO and is_seen_twice and not is_held and not series.months[fast]:
                found[fast, slow] = _interaction(series, fast, slow)
    return found


def _interaction(series: Observations, fast: int, slow: int) -> Table:
    knots = min(knot_count(series.cycles[fast], SLOW_KNOTS), FAST_KNOTS)
    # The slow season is seen once in each fast cycle, which bounds its harmonics.
    fastest = min(series.periods[slow] / series.periods[fast] / 2, SLOW_KNOTS / 3)
    slow_phases = np.rint(smooth_way(series.cycles[slow]) * SLOW_KNOTS).astype(np.int64)
    return Table(
        _harmonics(series, fast, knots),
        series.cycles[fast],
        *INTERACTION_PENALTY,
        slow=Harmonics(SLOW_KNOTS, np.arange(1, math.ceil(fastest)), series.periods[slow]),
        slow_knots=slow_phases % SLOW_KNOTS,
    )


def _harmonics(series: Observations, rank: int, knots: int) -> Harmonics:
    """Return the harmonics that the points can show, and that no shorter season has."""
    period, points = series.periods[rank], len(series.times)
    a_cycle = period
    if not series.axis.regular:
        spacing = median(np.diff(series.times[:10_000]))
        a_cycle = min(period / spacing, points)
    highest = max(a_cycle, min(points / POINTS_A_COEFFICIENT, knots)) / 2 + 0.5
    ratio = period / series.periods[0]
    if series.months[rank] and a_cycle > 4 * MONTH_HARMONICS * series.months[rank]:
        highest = MONTH_HARMONICS * series.months[rank]
    elif ratio >= LARGE_RATIO and not math.isclose(ratio, round(ratio)):
        highest = min(highest, ratio / 2 + 1)
    is_young = np.ptp(series.times) < MAX_CYCLES_FOR_PEAKS * period
    if is_young and series.seasons[rank].calendar == "year" and period > FINER_THAN_WEEKS:
        highest = min(highest, YOUNG_YEAR_HARMONICS)
    shorter = [other / period for other in series.periods[:rank]]
    orders = np.flatnonzero(own_harmonics(knots, shorter))
    if not len(orders):
        orders = np.ones(1, np.int64)
    return Harmonics(knots, orders[orders <= max(highest, orders[0])], period)
