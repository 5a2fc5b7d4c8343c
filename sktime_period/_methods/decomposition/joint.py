"""Backfitting: the joint iteration of trend and seasons (section 4)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._methods.adjustment.fitted import Adjustment
from sktime_period._methods.adjustment.fitting import fit_series
from sktime_period._methods.adjustment.model import Options
from sktime_period._methods.adjustment.observations import Observations
from sktime_period._methods.adjustment.pattern import AnyPattern, StepwisePattern, first_way
from sktime_period._methods.decomposition.robustness import winsorised, without_gross_outliers
from sktime_period._methods.decomposition.season_model import season_model
from sktime_period._methods.decomposition.settings import Settings
from sktime_period._methods.decomposition.trends import (
    LocalLinear,
    MovingAverage,
    Polynomial,
    Smoother,
    cross_validated_window,
    density_weights,
)
from sktime_period._signal.robust import outlier_scale

# Converged: no point's season moved by more than this share of the seasons' size.
TOLERANCE = 1e-6
# Clipped values move by small steps, long after the fit has stopped changing visibly.
ROBUST_TOLERANCE = 1e-3
# Window and shrinkage are chosen anew while the remainder shrinks by this factor a round...
SETTLED = 0.9
# ...but not for ever, so that the iteration ends as a linear one.
MAX_ADAPTIVE_ROUNDS = 25
MIN_WINDOW_SPACINGS = 5
MIN_WINDOW_CLUSTERS = 5


@dataclass(frozen=True)
class Components:
    """The trend at the times asked for, a pattern a period, and how the fit went."""

    trend: FloatArray
    patterns: Sequence[AnyPattern | StepwisePattern]
    window: float
    converged: bool
    # With `season_window="auto"`, the adjuster's whole fit.
    followed: Adjustment | None = None


def fit_jointly(series: Observations, settings: Settings, at: FloatArray) -> Components:
    """Estimate the trend and the seasons in turn, each from the others' residuals."""
    trends = _Trends(series, settings)
    followed = None
    if settings.follows and series.periods:  # what is then left to estimate is the trend
        followed = fit_series(series, "additive", Options(changing=True)).adjustment
        residuals = series.values - followed.effect(series.cycles, series.times)
        series = Observations(series.axis, (), series.times, residuals, (), ())
    values = series.values
    if settings.robust:
        values = without_gross_outliers(values, [first_way(counts) for counts in series.cycles])
    centre = float(values.mean())
    scale = float(np.abs(values - centre).max()) or 1.0
    observed, values = (series.values - centre) / scale, (values - centre) / scale
    tolerance = ROBUST_TOLERANCE if settings.robust else TOLERANCE
    min_adaptive_rounds = 3 if settings.robust else 1
    weights = np.ones(len(values))
    models = [season_model(series, rank, settings, weights) for rank in range(len(series.periods))]
    seasons = [np.zeros(len(values)) for _ in models]
    seasonal = np.zeros(len(values))
    shifts: FloatArray | float = 0.0
    adapt, converged, noise = True, False, np.inf

    for done in range(settings.max_iter):
        remainder = values - seasonal
        if adapt:
            smoother = trends.choose(remainder, first=done == 0)
        remainder -= smoother(remainder)
        remainder -= shifts
        for rank, model in enumerate(models):
            remainder += seasons[rank]
            seasons[rank] = model.fit(remainder, adapt)
            remainder -= seasons[rank]
        previous, seasonal = seasonal, sum(seasons, np.zeros(len(values)))
        change = np.abs(seasonal - previous).max()

        if adapt:
            noise, earlier = outlier_scale(remainder + (observed - values)), noise
            adapt = done < MAX_ADAPTIVE_ROUNDS and (
                done < min_adaptive_rounds or 1e-9 < noise < SETTLED * earlier
            )
        if settings.robust:
            fitted = values - remainder - shifts
            shifts, own = winsorised(observed - fitted, noise)
            previous, values = values, fitted + shifts + own
            change = max(change, np.abs(values - previous).max())
        if not adapt and change <= tolerance * max(np.abs(seasonal).max(), noise) + 1e-14:
            converged = True
            break

    if at is not series.times:
        smoother = trends.build(trends.window, at)
    return Components(
        centre + scale * smoother(values - seasonal),
        followed.patterns if followed else [model.pattern.scaled(scale) for model in models],
        trends.window,
        converged,
        followed,
    )


class _Trends:
    """Builds the chosen kind of trend, and chooses its window."""

    def __init__(self, series: Observations, settings: Settings) -> None:
        self._times, self._settings = series.times, settings
        self._weights = density_weights(series.times)
        self._weights /= self._weights.mean()
        spacing = float(np.median(np.diff(series.times))) if len(series.times) > 1 else 1.0
        # In a window shorter than a period, the trend could take the season for its own.
        self._shortest = max([*series.periods, MIN_WINDOW_SPACINGS * spacing])
        if series.periods:
            clusters = _cluster_spacing(series.times, series.periods[-1])
            self._shortest = max(self._shortest, MIN_WINDOW_CLUSTERS * clusters)
        self._seasonal = bool(series.periods)
        self._smoother: Smoother | None = None
        self.window = settings.window or 2 * self._shortest

    def choose(self, values: FloatArray, first: bool) -> Smoother:
        """Return the smoother for these values, once a first season is out of them."""
        window = self.window
        is_free = self._settings.window is None and self._settings.trend != "polynomial"
        if is_free and not (first and self._seasonal):
            window = cross_validated_window(self._windowed, self._times, values, self._shortest)
        if self._smoother is None or window != self.window:
            self.window, self._smoother = window, self.build(window, self._times)
        return self._smoother

    def build(self, window: float, at: FloatArray) -> Smoother:
        """Return the smoother that gives the trend at the given times."""
        if self._settings.trend == "polynomial":
            return Polynomial(self._times, self._weights, self._settings.degree, at)
        return self._windowed(window, at)

    def _windowed(self, window: float, at: FloatArray) -> LocalLinear | MovingAverage:
        if self._settings.trend == "moving_average":
            return MovingAverage(self._times, window, at)
        return LocalLinear(self._times, self._weights, window, at)


def _cluster_spacing(times: FloatArray, period: float) -> float:
    """Return how far apart clusters of points lie, if each sees only a part of the cycle.

    A trend through few such clusters could give each its own level, in place of the season.
    """
    starts = np.flatnonzero(np.diff(times, prepend=-np.inf) > period / 4)
    durations = times[np.append(starts[1:], len(times)) - 1] - times[starts]
    if len(starts) < 2 or np.median(durations.repeat(np.diff(starts, append=len(times)))) > period:
        return 0.0
    return float(np.diff(times[starts]).mean())
