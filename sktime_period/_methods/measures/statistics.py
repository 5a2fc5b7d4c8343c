"""The statistics behind the measures. Each gives NaN where it cannot be computed."""

import math

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.signal import oaconvolve

from sktime_period._core.arrays import FloatArray
from sktime_period._methods.measures.box_cox import TOLERANCE
from sktime_period._signal.lines import longest_run, to_unit_range

BOX_PIERCE_LAGS = 10
# The article refuses a series with fewer points beyond one period.
MIN_SPARE_POINTS = 10
# Haslett and Raftery (1989) predict exactly from this many lags, and from the mean beyond.
EXACT_LAGS = 100


def standardise(values: FloatArray) -> FloatArray:
    """Return the values with mean 0 and variance 1; all NaN if they do not vary."""
    present = values[~np.isnan(values)]
    if len(present) < 2 or np.ptp(present) == 0 or np.isinf(present).any():
        return np.full(len(values), np.nan)
    unit = to_unit_range(values)
    return np.asarray((unit - np.nanmean(unit)) / np.nanstd(unit, ddof=1))


def moment(values: FloatArray, order: int) -> float:
    """Return the size of a standardised moment: 3 for skewness, 4 for kurtosis."""
    scores = standardise(values)
    scores = scores[~np.isnan(scores)]
    return abs(float(np.mean(scores**order))) if len(scores) else math.nan


def box_pierce(values: FloatArray) -> float:
    """Return the Box-Pierce statistic; with gaps, from the pairs that are there."""
    scores = standardise(values)
    present = 1.0 * ~np.isnan(scores)
    if present.sum() <= BOX_PIERCE_LAGS:
        return math.nan
    scores, n = np.nan_to_num(scores), len(scores)
    covariances = np.array(
        [
            scores[lag:] @ scores[: n - lag] / (present[lag:] @ present[: n - lag] + lag)
            for lag in range(BOX_PIERCE_LAGS + 1)
        ]
    )
    return float(present.sum() * np.square(covariances[1:] / covariances[0]).sum())


def terasvirta(values: FloatArray) -> float:
    """Return Teräsvirta's statistic: what a lag's square and cube add to the lag itself."""
    scores = standardise(values[longest_run(values)])
    if len(scores) < 7 or np.isnan(scores[0]):
        return math.nan
    powers = np.vander(scores[:-1], 4, increasing=True)
    linear, cubic = (
        float(
            np.square(scores[1:] - terms @ np.linalg.lstsq(terms, scores[1:], rcond=None)[0]).sum()
        )
        for terms in (powers[:, :2], powers)
    )
    if linear < 1e-20 * len(scores):
        return 0.0
    return max(len(scores) * math.log(linear / max(cubic, 1e-300)), 0.0)


def hurst(values: FloatArray) -> float:
    """Return 0.5 plus the likeliest order of fractional differencing, from 0 to 0.5."""
    run = values[longest_run(values)]
    if len(run) < MIN_SPARE_POINTS or np.ptp(run) == 0:
        return math.nan
    best = minimize_scalar(
        fractional_deviance,
        bounds=(0, 0.5),
        args=(standardise(run),),
        method="bounded",
        options={"xatol": TOLERANCE},
    )
    return 0.5 + float(best.x)


def fractional_deviance(d: float, values: FloatArray) -> float:
    """Return minus twice the profile log likelihood of fractional noise of order d."""
    n, head = len(values), min(len(values), EXACT_LAGS)
    lags = np.arange(1, EXACT_LAGS + 1)
    weights = np.cumprod(np.append(1, (lags - 1 - d) / lags))
    # Durbin and Levinson's weights factor into these, and into the ones above (Hosking, 1981).
    taper = np.cumprod(np.append(1, (lags - d) / lags))[:head]
    variances = np.cumprod(np.append(1, 1 - (d / (lags - d)) ** 2))[
        np.minimum(np.arange(n), head - 1)
    ]
    times = np.arange(head + 1, n + 1)
    far = EXACT_LAGS * weights[-1] * (1 - (EXACT_LAGS / times) ** d) / d

    def errors(series: FloatArray) -> FloatArray:
        result: FloatArray = oaconvolve(series, weights)[:n]
        result[:head] = np.convolve(series[:head] * taper, weights)[:head] / taper
        result[head + 1 :] += (
            far[1:] * np.cumsum(series)[: max(n - head - 1, 0)] / (times[1:] - head - 1)
        )
        return result / np.sqrt(variances)

    own, level = errors(values), errors(np.ones(n))
    own -= level * (level @ own) / (level @ level)
    return n * math.log(own @ own + 1e-300) + float(np.log(variances).sum())


def lyapunov(values: FloatArray, period: int) -> float:
    """Return how fast, per step, each value and its nearest neighbour part over one period."""
    count = len(values) - period
    pool = np.flatnonzero(~np.isnan(values[: max(count - 1, 0)]))
    if count < MIN_SPARE_POINTS or len(pool) < 2:
        return math.nan
    own = np.flatnonzero(~np.isnan(values[:count]))
    other = _second_nearest(values, pool, own)
    rates = np.log(
        np.abs((values[own + period] - values[other + period]) / (values[own] - values[other]))
    )
    rates = rates[np.isfinite(rates)]
    return float(rates.mean() / period) if len(rates) else math.nan


def _second_nearest(values: FloatArray, pool: np.ndarray, own: np.ndarray) -> np.ndarray:
    """Return the pool's second-nearest row in value, the first being the point itself.

    Equal distances go to the earlier row, so only two rows of each distinct value can matter.
    """
    rows = pool[np.argsort(values[pool], kind="stable")]
    ordered = values[rows]
    rows = np.concatenate((rows[:2], rows[2:][ordered[2:] != ordered[:-2]]))
    places = np.searchsorted(values[rows], values[own])[:, None] + np.arange(-4, 4)
    near = rows[places.clip(0, len(rows) - 1)]
    distances = np.abs(values[near] - values[own, None])
    distances[(places < 0) | (places >= len(rows))] = np.inf
    return np.take_along_axis(near, np.lexsort((near, distances))[:, 1:2], axis=1)[:, 0]
