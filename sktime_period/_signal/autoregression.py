"""Autoregressive models fitted by the Yule-Walker equations."""

import numpy as np

from sktime_period._core.arrays import FloatArray


def yule_walker(values: FloatArray, max_order: int) -> tuple[FloatArray, float]:
    """Return the coefficients and innovation variance of the order with the least AIC."""
    n = len(values)
    centred = values - values.mean()
    covariances = np.array([centred[lag:] @ centred[: n - lag] for lag in range(max_order + 1)]) / n
    coefficients, variance = np.empty(0), float(covariances[0])
    best = (coefficients, variance)
    for order in range(1, max_order + 1):
        if variance <= 0:
            break
        # Durbin and Levinson's recursion.
        partial = (covariances[order] - coefficients @ covariances[order - 1 : 0 : -1]) / variance
        coefficients = np.append(coefficients - partial * coefficients[::-1], partial)
        variance *= 1 - partial**2
        if variance > 0 and n * np.log(variance / best[1]) + 2 * (order - len(best[0])) < 0:
            best = (coefficients, variance)
    return best


def autoregressive_spectrum(coefficients: FloatArray, variance: float, count: int) -> FloatArray:
    """Return the spectral density at `count` frequencies from 0 to 0.5."""
    size = 2 * (count - 1)
    polynomial = np.append(1.0, -coefficients)
    wrapped = np.bincount(np.arange(len(polynomial)) % size, polynomial, size)
    return np.asarray(variance / np.abs(np.fft.rfft(wrapped)) ** 2)
