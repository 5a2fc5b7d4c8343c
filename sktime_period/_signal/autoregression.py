"""Autoregressive models fitted by the Yule-Walker equations."""

import math
from operator import mul

import numpy as np
from scipy import fft

from sktime_period._core.arrays import FloatArray

# A block of this many points stays in the cache while all its lags are summed.
BLOCK = 4096


def yule_walker(values: FloatArray, max_order: int) -> tuple[FloatArray, float]:
    """Return the coefficients and innovation variance of the order with the least AIC."""
    n = len(values)
    covariances = _autocovariances(values, max_order)
    # Durbin and Levinson's recursion, on lists: for a few dozen numbers they beat arrays.
    coefficients: list[float] = []
    variance = covariances[0]
    best = (coefficients, variance)
    for order in range(1, max_order + 1):
        if variance <= 0:
            break
        explained = sum(map(mul, coefficients, covariances[order - 1 : 0 : -1]))
        partial = (covariances[order] - explained) / variance
        pairs = zip(coefficients, reversed(coefficients), strict=True)
        coefficients = [*[own - partial * mirrored for own, mirrored in pairs], partial]
        variance *= 1 - partial**2
        if variance > 0 and n * math.log(variance / best[1]) + 2 * (order - len(best[0])) < 0:
            best = (coefficients, variance)
    return np.array(best[0]), best[1]


def _autocovariances(values: FloatArray, max_lag: int) -> list[float]:
    mean, sums = values.mean(), np.zeros(max_lag + 1)
    for start in range(0, len(values), BLOCK):
        block = values[start : start + BLOCK + max_lag] - mean
        count = min(BLOCK, len(block))
        padded = np.concatenate((block, np.zeros(count + max_lag - len(block))))
        sums += np.correlate(padded, block[:count], "valid")
    return [float(total) / len(values) for total in sums]


def autoregressive_spectrum(coefficients: FloatArray, variance: float, count: int) -> FloatArray:
    """Return the spectral density at `count` frequencies from 0 to 0.5."""
    size = 2 * (count - 1)
    polynomial = np.append(1.0, -coefficients)
    wrapped = np.bincount(np.arange(len(polynomial)) % size, polynomial, size)
    return np.asarray(variance / np.abs(fft.rfft(wrapped)) ** 2)
