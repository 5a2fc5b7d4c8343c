"""The causal decomposition: refit on the past from time to time (section 6)."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from sktime_period._core.arrays import FloatArray
from sktime_period._methods.adjustment.observations import Observations
from sktime_period._methods.adjustment.pattern import Layers, StepwisePattern
from sktime_period._methods.decomposition.joint import Components, fit_jointly
from sktime_period._methods.decomposition.settings import Settings
from sktime_period._methods.decomposition.trends import LocalLinear
from sktime_period._signal.robust import MAD_TO_SIGMA

# Refitting whenever the past has grown by this factor costs a few fits in all.
GROWTH = 1.25
MIN_POINTS = 8
# The trailing medians that tell an outlier: for the level, and for slope and spread.
LEVEL_POINTS = 7
SCALE_POINTS = 31
OUTLIER_LIMIT = 3.0


def fit_causally(series: Observations, settings: Settings, at: FloatArray) -> Components:
    """Decompose so that nothing at a time depends on a later observation."""
    times, longest = series.times, max(series.periods)
    fits = list(_rolling_fits(series, settings))
    # Until two cycles have passed there is no season.
    flat = [Layers((), ()) for _ in series.periods]
    opening = Components(np.empty(0), flat, settings.window or longest, True)
    fits.insert(0, (-math.inf, opening))

    starts = np.array([start for start, _ in fits])
    order = np.argsort(at, kind="stable")
    bounds = np.append(np.searchsorted(at[order], starts), len(at))
    trend = np.full(len(at), np.nan)
    for (_, fit), first, end in zip(fits, bounds[:-1], bounds[1:], strict=True):
        rows = order[first:end]
        rows = rows[at[rows] >= times[0]]
        if len(rows):
            trend[rows] = _trailing_trend(series, fit, settings.robust, at[rows])
    patterns = [
        StepwisePattern(tuple(fit.patterns[rank] for _, fit in fits), starts)
        for rank in range(len(series.periods))
    ]
    # The first fits, on barely two cycles, are rough whether they converge or not.
    last = fits[-1][1]
    return Components(trend, patterns, last.window, last.converged)


def _rolling_fits(series: Observations, settings: Settings) -> Iterator[tuple[float, Components]]:
    """Yield each fit with the first time it may serve: just after the last point it saw."""
    times, reach = series.times, settings.season_width or math.inf
    fixed = settings if settings.follows else replace(settings, season_window=None)
    count = max(int(np.searchsorted(times, times[0] + 2 * max(series.periods))), MIN_POINTS)
    while True:
        count = min(count, len(times))
        now = times[count - 1]
        first = min(int(np.searchsorted(times, now - reach)), max(count - MIN_POINTS, 0))
        fit = fit_jointly(series.part(slice(first, count)), fixed, times[:0])
        yield math.nextafter(now, math.inf), fit
        if count == len(times):
            return
        due = int(np.searchsorted(times, now + reach / 4))
        count = max(min(math.ceil(count * GROWTH), due), count + 1)


def _trailing_trend(
    series: Observations, fit: Components, robust: bool, at: FloatArray
) -> FloatArray:
    """Fit a line to the window that ends at each of the sorted times."""
    first, end = np.searchsorted(series.times, (at[0] - fit.window, at[-1]), "right")
    past = series.part(slice(max(first - 3 * SCALE_POINTS, 0), end))
    origin = past.values[0]
    observed = past.values - origin
    for pattern, cycles in zip(fit.patterns, past.cycles, strict=True):
        observed = observed - pattern.at(cycles, past.times)
    if robust:
        observed = _clipped_by_the_past(past.times, observed)
    # Equal weights, since a density weight depends on when the next point comes.
    weights = np.ones(len(observed))
    return origin + LocalLinear(past.times, weights, fit.window, at, trailing=True)(observed)


def _clipped_by_the_past(times: FloatArray, values: FloatArray) -> FloatArray:
    """Winsorise each value about a line made of trailing medians."""

    def trailing_median(series: pd.Series, count: int) -> pd.Series:
        return series.rolling(count, min_periods=1).median()

    y, t = pd.Series(values), pd.Series(times)
    slope = trailing_median(y.diff(LEVEL_POINTS) / t.diff(LEVEL_POINTS), SCALE_POINTS).fillna(0)
    line = trailing_median(y, LEVEL_POINTS) + slope * (t - trailing_median(t, LEVEL_POINTS))
    limit = OUTLIER_LIMIT * MAD_TO_SIGMA * trailing_median((y - line).abs(), SCALE_POINTS)
    return np.asarray(y.clip(line - limit, line + limit))
