"""One season within the joint fit: fixed, or time-varying over a rolling window."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from sktime_period._core.arrays import FloatArray
from sktime_period._methods.adjustment.observations import Observations
from sktime_period._methods.adjustment.pattern import (
    Layers,
    Pattern,
    knot_count,
    neighbouring_knots,
    own_harmonics,
)
from sktime_period._methods.adjustment.regression.shrinkage import NormalEquations
from sktime_period._methods.adjustment.seasons import month_days
from sktime_period._methods.decomposition.seasons import (
    HarmonicFit,
    SubintervalAverage,
)
from sktime_period._methods.decomposition.settings import Settings

# A rolling window with fewer points than this adds nothing to the overall pattern.
MIN_LOCAL_POINTS = 6
# Averaging interpolates anyway, so it needs few knots; each costs a sample a cycle.
MIN_AVERAGE_KNOTS = 24
# The noise and the shrinkage of a month's days are estimated in turn, so many times.
SHRINKAGE_ROUNDS = 3


class SeasonModel:
    """Fits one period's pattern, again and again, to the other components' residuals."""

    def __init__(
        self,
        times: FloatArray,
        cycles: FloatArray,
        shorter: Sequence[float],
        settings: Settings,
        weights: FloatArray,
    ) -> None:
        """`shorter` holds the shorter periods, as shares of this one."""
        self._times, self._cycles, self._settings = times, cycles, settings
        self._knots = knot_count(cycles)
        if settings.season == "average":
            points_a_cycle = len(cycles) / (1 + np.count_nonzero(np.diff(np.floor(cycles))))
            self._knots = min(self._knots, MIN_AVERAGE_KNOTS * math.ceil(points_a_cycle / 4))
        self._harmonics = own_harmonics(self._knots, shorter)
        self._left, self._right, self._share = neighbouring_knots(cycles, self._knots)
        self._overall = self._estimator(slice(None), weights)
        self._anchors, self._locals = self._rolling_windows()
        self.pattern = Pattern(np.zeros((1, self._knots)), times[:1])

    def fit(self, values: FloatArray, adapt: bool) -> FloatArray:
        """Refit the pattern, and return it at the series' points."""
        table = self._overall(values, adapt)
        fitted: FloatArray = table[self._left]
        fitted += (table[self._right] - fitted) * self._share
        if not self._locals:
            self.pattern = Pattern(table[None], self._times[:1])
            return fitted
        residuals = values - fitted
        rows = [table + estimator(residuals[part], adapt) for part, estimator in self._locals]
        self.pattern = Pattern(np.array(rows), self._anchors)
        return self.pattern.at(self._cycles, self._times)

    def _estimator(self, part: slice, weights: FloatArray) -> HarmonicFit | SubintervalAverage:
        given = (self._cycles[part], self._harmonics, self._knots)
        if self._settings.season == "average":
            return SubintervalAverage(*given, self._settings.nearness)
        return HarmonicFit(*given, weights)

    def _rolling_windows(
        self,
    ) -> tuple[FloatArray, list[tuple[slice, HarmonicFit | SubintervalAverage]]]:
        """Place windows half a width apart, where there are points."""
        if self._settings.season_width is None:
            return self._times[:1], []
        half = self._settings.season_width / 2
        anchors, fits = [], []
        for anchor in self._times[0] + half * np.unique(
            np.rint((self._times - self._times[0]) / half)
        ):
            part = slice(*np.searchsorted(self._times, (anchor - half, anchor + half)))
            if part.stop - part.start >= MIN_LOCAL_POINTS:
                weights = 1.001 - np.abs(self._times[part] - anchor) / half
                anchors.append(weights @ self._times[part] / weights.sum())
                fits.append((part, self._estimator(part, weights)))
        return np.maximum.accumulate(anchors), fits


class MonthModel:
    """The same for a season of whole months, whose days are counted in several ways."""

    pattern: Layers

    def __init__(
        self, series: Observations, rank: int, settings: Settings, weights: FloatArray
    ) -> None:
        self._times, self._cycles = series.times, series.cycles[rank]
        self._days, self._weights = month_days(self._cycles, series.months[rank]), weights
        self._shares = self._days.scores(weights) / weights.sum()
        flags = sparse.csr_array(self._days.design)
        self._gram = ((flags * weights) @ flags.T).toarray()
        self._gram -= np.outer(self._shares, self._shares) * weights.sum()
        self._prior, self._noise = np.zeros(len(self._shares)), 1.0
        # Rolling windows follow the days counted from a month's start.
        self._rolling = None
        if settings.season_width is not None:
            self._rolling = SeasonModel(self._times, self._cycles[0], (), settings, weights)

    def fit(self, values: FloatArray, adapt: bool) -> FloatArray:
        """Refit the pattern, and return it at the series' points."""
        centred = values - np.average(values, weights=self._weights)
        if adapt:
            self._choose_shrinkage(centred)
        effects = self._equations(centred).coefficients
        ways = len(self._cycles) - 1
        tables = effects.reshape(ways, 1, -1) - effects @ self._shares / ways
        self.pattern = Layers(tuple(Pattern(x, np.zeros(1)) for x in tables), tuple(range(ways)))
        fitted = self.pattern.at(self._cycles, self._times)
        if self._rolling is not None:
            fitted += self._rolling.fit(values - fitted, adapt)
            self.pattern = Layers((self.pattern, self._rolling.pattern), (None, 0))
        return fitted

    def _equations(self, centred: FloatArray) -> NormalEquations:
        scores = self._days.scores(self._weights * centred)
        return NormalEquations(self._gram / self._noise, scores / self._noise, self._prior)

    def _choose_shrinkage(self, centred: FloatArray) -> None:
        """Give each day the variance of the highest marginal likelihood, as the adjuster does."""
        count = len(self._prior)
        for _ in range(SHRINKAGE_ROUNDS):
            effects = self._equations(centred).coefficients
            residuals = centred - self._days.values(effects) + effects @ self._shares
            dof = max(len(centred) - int(np.count_nonzero(effects)), 1)
            self._noise = float(self._weights @ residuals**2) / dof + 1e-10
            equations = self._equations(centred)
            equations.revise_singles(np.arange(count), np.zeros(count), np.arange(count))
            self._prior = equations.prior


def season_model(
    series: Observations,
    rank: int,
    settings: Settings,
    weights: FloatArray,
) -> SeasonModel | MonthModel:
    """Return the model of one of a series' periods."""
    if series.months[rank]:
        return MonthModel(series, rank, settings, weights)
    return SeasonModel(series.times, series.cycles[rank], series.shorter(rank), settings, weights)
