"""Local maxima of sampled curves."""

import numpy as np

from sktime_period._core.arrays import FloatArray, IntArray


def local_maxima(curve: FloatArray) -> IntArray:
    """Return the points higher than the one before and no lower than the one after."""
    return np.flatnonzero((curve[1:-1] > curve[:-2]) & (curve[1:-1] >= curve[2:])) + 1


def highest_maxima(curves: FloatArray, count: int) -> IntArray:
    """Return each row's highest local maxima, ends included, highest first; -1 for no more."""
    padded = np.full((len(curves), curves.shape[1] + 2), -np.inf)
    padded[:, 1:-1] = curves
    np.copyto(padded[:, 1:-1], -np.inf, where=(curves <= padded[:, :-2]) | (curves < padded[:, 2:]))
    rows, peaks = np.arange(len(curves)), np.empty((len(curves), count), np.int64)
    for rank in range(count):
        peaks[:, rank] = highest = padded.argmax(axis=1)
        padded[rows, highest] = -np.inf
    return peaks - 1


def vertices(curve: FloatArray, peaks: IntArray) -> FloatArray:
    """Place inner peaks between the samples, by the parabola through their neighbours."""
    before, top, after = curve[peaks - 1], curve[peaks], curve[peaks + 1]
    return np.asarray(peaks + (before - after) / (2 * (before - 2 * top + after)))
