"""From a multiplicative fit to factors that may be divided by, even where they are small or 0."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import uniform_filter1d

from sktime_period._core.arrays import BoolArray, FloatArray
from sktime_period._methods.adjustment.fitted import Adjustment
from sktime_period._methods.adjustment.observations import Observations
from sktime_period._methods.adjustment.pattern import Layers, Pattern
from sktime_period._methods.adjustment.regression.fit import Fit
from sktime_period._methods.adjustment.regression.scales import OFFSET
from sktime_period._methods.adjustment.zeros import QUIET, Zeros

# Noise is amplified if it is this many times as large at small factors, and not negligible.
AMPLIFIED = 1.5
LEAST_NOISE = 0.05
# The level of a series with zeros is checked against its sums over so many cycles.
LEVEL_CYCLES = 8


def with_floor(fitted: Adjustment, series: Observations, fit: Fit) -> Adjustment:
    """Bound the divisor of a positive series, if small factors would amplify its noise."""
    factors = fitted.factors(series.cycles, series.times)
    is_quiet = factors < QUIET
    if not is_quiet.any() or is_quiet.all():
        return fitted
    noise = fit.residuals - fit.local_level()
    quiet, usual = np.mean(noise[is_quiet] ** 2), np.mean(noise[~is_quiet] ** 2)
    if quiet < AMPLIFIED**2 * usual + LEAST_NOISE**2:
        return fitted
    levels = series.values / factors * np.exp(-fit.scale.unit * noise)
    zeros = Zeros.of(series.times, levels, min(series.periods, default=1.0))
    return replace(fitted, zeros=zeros, offset=0.0)


def with_zeros(
    fitted: Adjustment, whole: Observations, is_open: BoolArray, log_means: FloatArray
) -> Adjustment:
    """Give a log link's factors a mean of 1, closed phases included, and measure the level.

    `log_means` has the fit at the open points, without X. It is relative to their mean.
    """
    series, open_share = whole.part(is_open), float(is_open.mean())
    effects = fitted.effect(series.cycles, series.times)
    log_mean = float(np.log(np.exp(effects).mean()))
    if fitted.patterns:
        constant = np.log((1 + OFFSET) / (open_share + OFFSET)) - log_mean
        raised = Layers(
            (fitted.patterns[0], Pattern(np.full((1, 1), constant), np.zeros(1))), (None, 0)
        )
        fitted = replace(fitted, patterns=(raised, *fitted.patterns[1:]))
    else:
        log_mean = 0.0
    fitted = replace(fitted, offset=OFFSET / open_share)

    levels = (np.exp(log_means - effects + log_mean) - OFFSET) * series.values.mean() * open_share
    levels = np.clip(levels, 0, series.values.max())
    length = min(series.periods, default=1.0)
    levels *= _share_that_came(series, levels * fitted.factors(series.cycles, series.times), length)
    return replace(fitted, zeros=Zeros.of(series.times, levels, length))


def _share_that_came(series: Observations, expected: FloatArray, length: float) -> FloatArray:
    """Return what lowers the level in a long run of zeros, which a logarithm cannot reach.

    It is 1 wherever half of what was expected came.
    """
    density = len(series.times) / (np.ptp(series.times) + 1)
    points = max(round(LEVEL_CYCLES * max(length, 2) * density), 1)
    came, due = (uniform_filter1d(one, points).clip(0) for one in (series.values, expected))
    slack = OFFSET * series.values.mean()
    return np.asarray(np.minimum((2 * came + slack) / (due + slack), 1))
