"""A series' terms in one regression: which it gets, and what their fit stands for."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from sktime_period._core.arrays import BoolArray
from sktime_period._methods.adjustment.days_off.term import HolidayTerms, holiday_terms
from sktime_period._methods.adjustment.days_off.wanted import Wanted
from sktime_period._methods.adjustment.factors import with_floor, with_zeros
from sktime_period._methods.adjustment.fitted import Adjustment
from sktime_period._methods.adjustment.observations import Observations
from sktime_period._methods.adjustment.pattern import Product, smooth_way
from sktime_period._methods.adjustment.regression.fit import Fit
from sktime_period._methods.adjustment.regression.scales import Linear, LogLink
from sktime_period._methods.adjustment.regressors import Exogenous, Regression
from sktime_period._methods.adjustment.seasons import SeasonTerms, interactions
from sktime_period._methods.adjustment.trend import smooth_trend
from sktime_period._methods.adjustment.trust import agreement_of, has_burst, trust_in
from sktime_period._methods.adjustment.zeros import closed_phases, is_closed

# The most rounds of the whole fit, once it has the holidays and the change over time.
ROUNDS = 6
# A log link starts far from its optimum, and needs these rounds more.
LINK_ROUNDS = 1
# Two fits weigh their outliers differently, so their log evidence errs by this times √n.
EVIDENCE_ERROR = 0.12
# With fewer points than this, there is nothing to fit.
MIN_POINTS = 4


@dataclass(frozen=True, eq=False)
class Options:
    """What a regression has beside the fixed seasons: their change over time, holidays and X.

    `fit_series` adds the points in disruptions, which all the models that it compares share.
    """

    changing: bool = False
    holidays: Wanted | None = None
    exogenous: Exogenous | None = None
    disrupted: BoolArray = field(default_factory=lambda: np.zeros(0, bool))


class Model:
    """The regression of a series on one scale. Making it runs a rough fit of seasons and X.

    That tells which scale suits the series. Once `refined`, the fit also tells which seasons are
    needed, and which holidays are worth a column.
    """

    def __init__(self, series: Observations, multiplicative: bool, options: Options) -> None:
        self.options = options
        self.whole, self.has_zeros = series, multiplicative and series.values.min() == 0
        self._closed = closed_phases(series.values, series.cycles) if self.has_zeros else ()
        self._is_open = np.ones(len(series.times), bool)
        for phases, cycles in zip(self._closed, series.cycles, strict=False):
            self._is_open &= ~is_closed(phases, cycles)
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
        scale = LogLink(series.values) if self.has_zeros else Linear(series.values, multiplicative)
        self.fit = Fit(series.times, scale)
        self._is_disrupted = options.disrupted[self._is_open]
        self._fit_roughly()

    def _fit_roughly(self) -> None:
        terms = [term for season in self.seasons for term in season.terms]
        terms += self.interactions.values()
        if self.exogenous:
            terms.append(self.exogenous.term)
        if trend := smooth_trend(self.series):
            terms.append(trend)
        self.fit.shocks.free_level(self._is_disrupted)
        self.fit.start(terms)
        if self.has_zeros:
            self.fit.run(LINK_ROUNDS)
        if peaks := [term for season in self.seasons for term in season.allow_peaks(self.fit)]:
            self.fit.start(peaks)
        self.fit.run(1)

    def refined(self) -> "Model":
        """Fit one more round, and return the model."""
        self.fit.run(1)
        return self

    def advantage_over(self, other: "Model") -> float:
        """Return the log Bayes factor over another fit, less what a long series gives by chance."""
        by_chance = max(EVIDENCE_ERROR * math.sqrt(len(self.series.times)) - 1, 0)
        return self._log_evidence() - other._log_evidence() - by_chance

    def _log_evidence(self) -> float:
        """Charge X nothing for its columns, or a season could win by standing in for some."""
        return self.fit.log_evidence() + (self.exogenous.term.penalty_paid if self.exogenous else 0)

    def uses(self, length: float) -> bool:
        """Tell whether the fit has kept anything of a season."""
        return any(term.is_used for term in self.seasons[self.series.periods.index(length)].terms)

    def without(self, length: float) -> "Model":
        """Return a refined fit on the same scale, with one season less."""
        multiplicative = self.fit.scale.multiplicative
        return Model(self.whole.without(length), multiplicative, self.options).refined()

    def trust_in(self, length: float, without: "Model") -> float:
        """Return the trust that an assumed season earns, beside a fit `without` it."""
        if not self.uses(length):
            return 0.0
        rank, scale = self.series.periods.index(length), self.fit.scale
        pattern = self.fit.values_of(*self.seasons[rank].terms)
        cycles = smooth_way(self.series.cycles[rank])
        kept = ~self._is_disrupted
        values = pattern + self.fit.steadied_residuals()
        return trust_in(
            self.advantage_over(without),
            int(np.count_nonzero(self.seasons[rank].fixed.variances)),
            float(np.var(pattern) * scale.unit**2) if scale.multiplicative else 0.0,
            agreement_of(cycles[kept], values[kept], not has_burst(self.series.values)),
        )

    def complete(self, trust: dict[float, float]) -> None:
        """Add the holidays and the patterns' change over time, and fit all together.

        The assumed seasons are then shrunk by the `trust` in each length.
        """
        if wanted := self.options.holidays:
            self.holidays = holiday_terms(wanted, self.series, self.fit, self.seasons)
        if self.holidays:
            self.holidays.join(self.fit)
        if self.options.changing:
            self.fit.terms += [term for season in self.seasons for term in season.allow_change()]
        self.fit.run(ROUNDS)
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
        if not self.has_zeros:
            return with_floor(fitted, self.series, self.fit) if fitted.multiplicative else fitted
        log_means = self.fit.effects + self.fit.local_level()
        if self.exogenous:
            log_means -= self.fit.values_of(self.exogenous.term)
        return with_zeros(
            replace(fitted, closed=self._closed), self.whole, self._is_open, log_means
        )
