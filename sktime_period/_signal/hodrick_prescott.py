"""The Hodrick-Prescott trend."""

import math

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.linalg import solveh_banded

from sktime_period._core.arrays import FloatArray

# Beyond this the banded system loses too many digits.
MAX_SMOOTHING = 1e11


def smoothing_for(cutoff: float) -> float:
    """Return the lambda at which the trend takes half of a sinusoid of period `cutoff`."""
    return (cutoff / (2 * math.pi)) ** 4


def hodrick_prescott(values: FloatArray, smoothing: float) -> FloatArray:
    """Minimise the squared error plus `smoothing` times the squared second differences.

    NaN values have no weight, and the trend passes smoothly through them.
    """
    weights = (~np.isnan(values)).astype(np.float64)
    sums = np.nan_to_num(values)
    # A trend this stiff is fixed by block means, on a scale where lambda is moderate.
    block = min(math.ceil((smoothing / MAX_SMOOTHING) ** 0.25), len(values) // 16)
    if block <= 1:
        return _solve(sums, weights, min(smoothing, MAX_SMOOTHING))
    starts = np.arange(0, len(values), block)
    coarse = _solve(
        np.add.reduceat(sums, starts) / block,
        np.add.reduceat(weights, starts) / block,
        min(smoothing / block**4, MAX_SMOOTHING),
    )
    return np.asarray(CubicSpline(starts + (block - 1) / 2, coarse)(np.arange(len(values))))


def _solve(sums: FloatArray, weights: FloatArray, smoothing: float) -> FloatArray:
    inner = np.ones(len(sums) - 2)
    bands = np.zeros((3, len(sums)))
    bands[0] = smoothing * np.convolve(inner, [1, 4, 1]) + weights
    bands[1, :-1] = smoothing * np.convolve(inner, [-2, -2])
    bands[2, :-2] = smoothing
    return np.asarray(solveh_banded(bands, sums, lower=True, overwrite_ab=True, check_finite=False))
