"""A series' terms in one regression: which it gets, and what their fit stands for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import uniform_filter1d

from sktime_period._core.arrays import BoolArray, FloatArray
from sktime_period._methods.adjustment.days_off.term import HolidayTerms, holiday_terms
from sktime_period._methods.adjustment.days_off.wanted import Wanted
from sktime_period._methods.adjustment.fitted import Adjustment
from sktime_period._methods.adjustment.observations import Observations
from sktime_period._methods.adjustment.pattern import Product, smooth_way
from sktime_period._methods.adjustment.regression.fit import Fit
from sktime_period._methods.adjustment.regression.scales import OFFSET, Linear, LogLink
from sktime_period._methods.adjustment.regressors import Exogenous, Regression
from sktime_period._methods.adjustment.seasons import SeasonTerms, interactions
from sktime_period._methods.adjustment.trust import agreement_of, trust_in
from sktime_period._methods.adjustment.zeros import QUIET, Zeros, closed_phases, is_closed

# The rounds of the first fit, which has no holidays and no change over time, and of the whole.
FIRST_ROUNDS = 2
ROUNDS = 6
# A log link starts far from its optimum, and needs these rounds more.
LINK_ROUNDS = 1
# The level of a series with zeros is checked against its sums over so many cycles.
LEVEL_CYCLES = 8
# Noise is amplified if it is this many times as large at small factors, and not negligible.
AMPLIFIED = 1.5
LEAST_NOISE = 0.05
# With fewer points than this, there is nothing to fit.
MIN_POINTS = 4


@dataclass(frozen=True, eq=False)
class Options:
    """What a regression has beside the fixed seasons: their change over time, holidays and X."""

    changing: bool = False
    holidays: Wanted | None = None
    exogenous: Exogenous | None = None


class Model:
    """The regression of a series on one scale. Making it runs a first fit of seasons and X.

    That fit tells which scale suits the series, and which holidays are worth a column.
    """

    def __init__(self, series: Observations, multiplicative: bool, options: Options) -> None:
        self.options = options
        self.whole, self.has_zeros = series, multiplicative and series.values.min() == 0
        self._closed = closed_phases(series.values, series.cycles) if self.has_zeros else ()
        self._is_open = self._open_points(range(len(self._closed)))
        if not self._is_open.all():
            series = series.part(self._is_open)
        self.series = series
        self.seasons = [
            SeasonTerms(series, rank, options.holidays is not None)
            for rank in range(len(series.periods))
        ]
        self.interactions = interactions(series)
        self.exogenous = options.exogenous.at(series.times) if options.exogenous else None
        self.holidays: HolidayTerms | None = None
        terms = [term for season in self.seasons for term in season.terms]
        terms += self.interactions.values()
        if self.exogenous:
            terms.append(self.exogenous.term)
        scale = LogLink(series.values) if self.has_zeros else Linear(series.values, multiplicative)
        self.fit = Fit(series.times, scale)
        self.fit.start(terms)
        if self.has_zeros:
            self.fit.run(LINK_ROUNDS)
        if peaks := [term for season in self.seasons for term in season.allow_peaks(self.fit)]:
            self.fit.start(peaks)
        self.fit.run(FIRST_ROUNDS)

    def without(self, length: float) -> "Model":
        """Return the first fit on the same scale, with one season less."""
        return Model(self.whole.without(length), self.fit.scale.multiplicative, self.options)

    def trust_in(self, length: float, without: "Model") -> float:
        """Return the trust that an assumed season earns, beside a fit `without` it."""
        rank, scale = self.series.periods.index(length), self.fit.scale
        if not any(term.is_used for term in self.seasons[rank].terms):
            return 0.0
        pattern = self.fit.values_of(*self.seasons[rank].terms)
        cycles = smooth_way(self.series.cycles[rank])
        return trust_in(
            self.fit.log_evidence() - without.fit.log_evidence(),
            float(np.var(pattern) * scale.unit**2) if scale.multiplicative else 0.0,
            agreement_of(cycles, pattern + self.fit.steadied_residuals()),
        )

    def complete(self, trust: dict[float, float]) -> None:
        """Add the holidays and the patterns' change over time, and fit all together.

        The assumed seasons are then shrunk by the `trust` in each length.
        """
        if wanted := self.options.holidays:
            self.holidays = holiday_terms(wanted, self.series, self.fit, self.seasons)
        if self.holidays:
            self.fit.terms += self.holidays.terms
            # The first fit took the holidays for outliers, which would keep their columns out.
            self.fit.shocks.outliers[self.holidays.is_holiday] = 0
        if self.options.changing:
            self.fit.terms += [term for season in self.seasons for term in season.allow_change()]
        self.fit.run(ROUNDS, fewest=2)
        for length, share in trust.items():
            self.seasons[self.series.periods.index(length)].shrink(share)

    def regression(self) -> Regression | None:
        """Return the effect of X, if it has any."""
        return self.exogenous.fitted(self.fit.scale) if self.exogenous else None

    def adjustment(self) -> Adjustment:
        """Return what the fit removes."""
        unit = self.fit.scale.unit
        fitted = Adjustment(
            self.series.axis,
            tuple(self.series.seasons),
            tuple(season.pattern(unit) for season in self.seasons),
            self.fit.scale.multiplicative,
            tuple(
                Product(*pair, unit * term.table().T)
                for pair, term in self.interactions.items()
                if term.is_used
            ),
            tuple(unit * season.error() for season in self.seasons),
            days_off=self.holidays.fitted(unit) if self.holidays else None,
            assumed=self.series.assumed,
        )
        if self.has_zeros:
            return self._with_zeros(fitted)
        return self._with_floor(fitted) if fitted.multiplicative else fitted

    def _with_floor(self, fitted: Adjustment) -> Adjustment:
        """Bound the divisor, if dividing by the small factors would amplify their noise."""
        scale, factors = self.fit.scale, self._factors(fitted)
        is_quiet = factors < QUIET
        if not is_quiet.any() or is_quiet.all():
            return fitted
        level = self.fit.local_level()
        squares = (self.fit.residuals - level) ** 2
        if squares[is_quiet].mean() < AMPLIFIED**2 * squares[~is_quiet].mean() + LEAST_NOISE**2:
            return fitted
        adjusted = self.series.values / factors
        levels = adjusted * np.exp(scale.unit * (level - self.fit.residuals))
        zeros = Zeros.of(self.series.times, levels, min(self.series.periods, default=1.0))
        return replace(fitted, zeros=zeros, offset=0.0)

    def _with_zeros(self, fitted: Adjustment) -> Adjustment:
        """Give the factors a mean of 1, closed phases included, and measure the level."""
        series, patterns = self.whole, []
        for rank, (season, pattern) in enumerate(zip(self.seasons, fitted.patterns, strict=True)):
            factors = np.exp(pattern.at(series.cycles[rank], series.times))
            mean = np.mean(factors * self._open_points([rank]))
            patterns.append(season.pattern(1, -np.log(mean)))
        fitted = replace(fitted, patterns=tuple(patterns), closed=self._closed, offset=OFFSET)
        if fitted.products:
            first, *others = fitted.products
            mean = np.mean(self._factors(fitted) * self._is_open)
            first = replace(first, table=first.table - np.log(mean))
            fitted = replace(fitted, products=(first, *others))
        logs = self.fit.effects + self.fit.local_level()
        if self.exogenous:
            logs -= self.fit.values_of(self.exogenous.term)
        levels = np.exp(logs) / self._factors(fitted)[self._is_open] - OFFSET
        levels = np.clip(levels * self.series.values.mean(), 0, self.series.values.max())
        length = min(series.periods, default=1.0)
        levels *= self._share_that_came(levels * self._factors(fitted)[self._is_open], length)
        return replace(fitted, zeros=Zeros.of(self.series.times, levels, length))

    def _share_that_came(self, expected: FloatArray, length: float) -> FloatArray:
        """Return what lowers the level in a long run of zeros, which a logarithm cannot reach."""
        values = self.series.values
        points = round(
            LEVEL_CYCLES * max(length, 2) * len(values) / (np.ptp(self.series.times) + 1)
        )
        came, due = (uniform_filter1d(one, max(points, 1)) for one in (values, expected))
        slack = OFFSET * values.mean()
        return np.asarray(np.minimum(2 * (came.clip(0) + slack) / (due.clip(0) + 2 * slack), 1))

    def _factors(self, fitted: Adjustment) -> FloatArray:
        return np.exp(fitted.effect(self.whole.cycles, self.whole.times))

    def _open_points(self, ranks: Sequence[int]) -> BoolArray:
        is_open = np.ones(len(self.whole.times), bool)
        for rank in ranks:
            is_open &= ~is_closed(self._closed[rank], self.whole.cycles[rank])
        return is_open
