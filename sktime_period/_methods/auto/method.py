"""AutoSeasonality's outline: find the significant seasons, and keep the current, strong ones."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._core.checks import check_flag, check_number
from sktime_period._core.input import Sample
from sktime_period._core.lockstep import run, together
from sktime_period._core.results import Season
from sktime_period._core.time.calendars import calendar_name
from sktime_period._methods.auto.bands import REACH
from sktime_period._methods.auto.design import quick_length
from sktime_period._methods.auto.period_prior import prior_for
from sktime_period._methods.auto.rounds import WHOLE_COUNTS, Found, Outcome, significant_seasons
from sktime_period._methods.auto.significance import DEFAULT_ALPHA
from sktime_period._methods.auto.trading_days import without_trading_days
from sktime_period._methods.interface import Finding, PeriodRange
from sktime_period._signal.pauses import without_pauses

# A line, a parabola and a noise level leave nothing of fewer points.
MIN_POINTS = 6
# Seasons come out by evidence and are reported by strength, so this many are sought at least.
MIN_ROUNDS = 4
# The default strengths: of the strongest season, of a further one, and of one that is expected.
MIN_STRENGTH = 0.01
MIN_FURTHER_STRENGTH = 0.04
MIN_EXPECTED_STRENGTH = 0.01
# A further season is not fitted if its mean cycle has less than this share of the variance.
NEGLIGIBLE = 0.002
# Rows are stacked up to this many points; larger arrays fall out of the cache.
POINTS_A_CALL = 16_000
# A search keeps its fits, each as long as the series, so this bounds the memory.
POINTS_IN_FITS = 500_000
USUAL_FITS = 8


@dataclass(frozen=True)
class AutoMethod:
    """The default detector, with the options of the class `AutoSeasonality`."""

    takes_uneven_times: ClassVar[bool] = True
    alpha: float = DEFAULT_ALPHA
    candidates: Sequence[float] | None = None
    calendar: bool = True
    max_seasons: int = 3
    min_strength: float | None = None

    def __post_init__(self) -> None:
        check_number("alpha", self.alpha, above=0, at_most=1)
        check_flag("calendar", self.calendar)
        check_number("max_seasons", self.max_seasons, at_least=1, whole=True)
        if self.min_strength is not None:
            check_number("min_strength", self.min_strength, at_least=0, at_most=1)
        if self.candidates is None:
            return
        if np.ndim(self.candidates) != 1 or len(self.candidates) == 0:
            raise TypeError(f"candidates must be a list of periods; got {self.candidates!r}.")
        for length in self.candidates:
            check_number("Each of candidates", length, at_least=1)

    def find(self, sample: Sample, search: PeriodRange) -> Finding:
        """Find the seasons of one series."""
        return self.find_together([(sample, search)])[0]

    def find_together(self, series: Sequence[tuple[Sample, PeriodRange]]) -> list[Finding]:
        """Find those of series of one length, each as if it were alone."""
        points = len(series[0][0].values)
        fits = max(USUAL_FITS, 0 if self.candidates is None else len(self.candidates))
        at_once, findings = max(POINTS_IN_FITS // (points * fits), 1), []
        for first in range(0, len(series), at_once):
            tasks = [self._find(*one) for one in series[first : first + at_once]]
            findings += run(together(tasks), most_jobs=max(POINTS_A_CALL // points, 1))
        return findings

    async def _find(self, sample: Sample, search: PeriodRange) -> Finding:
        """Find the significant seasons; where one has gone, see what took its place."""
        positions, values = without_pauses(*sample.observed())
        if self.calendar:
            values = without_trading_days(sample.axis, positions, values)
        outcome = await self._search(sample, positions, values, search)
        seasons, since = outcome.seasons, {}
        if ends := [one.gone_after for one in seasons if one.gone_after]:
            late = positions >= positions[0] + min(ends) * np.ptp(positions)
            lately = await self._search(sample, positions[late], values[late], search)
            if current := [_fundamental_of(one, seasons, sample) for one in lately.seasons]:
                seasons = [one for one in seasons if not one.gone_after or _among(one, current)]
                seasons += [one for one in current[:1] if not _among(one, seasons)]
                since = {
                    one.length: positions[late][0] for one in seasons if _among(one, current[:1])
                }
        return Finding(
            tuple(one.length for one in seasons),
            tuple(one.pvalue for one in seasons),
            tuple(outcome.candidates),
            outcome.evidence,
            {} if outcome.score is None else {"score": outcome.score},
            since=since,
            choose=self._worth_having,
        )

    async def _search(
        self, sample: Sample, positions: FloatArray, values: FloatArray, search: PeriodRange
    ) -> Outcome:
        search = replace(search, longest=min(search.longest, (sample.span - positions[0]) / 2))
        if len(values) < MIN_POINTS or search.longest < search.shortest or not np.ptp(values):
            return Outcome()
        rows = slice(-quick_length(len(values)), None)
        positions = positions[rows]
        return await significant_seasons(
            positions - positions[0],
            values[rows],
            prior_for(sample, positions, search, self.candidates, self.calendar),
            self.alpha,
            max(self.max_seasons, MIN_ROUNDS),
            NEGLIGIBLE if self.min_strength is None else min(self.min_strength, NEGLIGIBLE),
        )

    def _worth_having(self, seasons: Sequence[Season]) -> list[Season]:
        """Return the seasons that explain enough, strongest first."""
        ranked = sorted(seasons, key=lambda one: -one.strength)
        kept = [one for one in ranked if one.strength >= self._min_strength_of(one, ranked)]
        # A tide's 12.42 and 12 hours would give `periods` the same number twice.
        by_period: dict[float, Season] = {}
        for one in kept:
            by_period.setdefault(one.period if one.length >= 2 else one.length, one)
        return list(by_period.values())[: self.max_seasons]

    def _min_strength_of(self, season: Season, ranked: Sequence[Season]) -> float:
        if self.min_strength is not None:
            return self.min_strength
        if season is ranked[0]:
            return 0 if self.alpha == 1 else MIN_STRENGTH
        count = season.length / ranked[0].length
        if (self.calendar and season.calendar) or count in WHOLE_COUNTS:
            # To a day, the year is a trend.
            slower = sum(one.strength for one in ranked if one.length > season.length)
            return MIN_EXPECTED_STRENGTH * max(1 - slower, 0.1)
        return MIN_FURTHER_STRENGTH


def _fundamental_of(season: Found, earlier: Sequence[Found], sample: Sample) -> Found:
    """Return the earlier season that this is a harmonic of: 3.5 days are a week's new shape."""
    for other in earlier:
        order = round(other.length / season.length)
        is_part = other.length % max(order, 1) or calendar_name(sample.axis, other.length)
        if order > 1 and is_part and abs(other.length / season.length - order) < REACH:
            return other
    return season


def _among(season: Found, others: Sequence[Found]) -> bool:
    return any(abs(math.log(season.length / other.length)) < REACH for other in others)
