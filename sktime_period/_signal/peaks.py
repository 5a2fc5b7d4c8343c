"""Local maxima of sampled curves."""

import numpy as np

from sktime_period._core.arrays import FloatArray, IntArray


def local_maxima(curve: FloatArray, ends: bool = False) -> IntArray:
    """Return the points higher than the one before and no lower than the one after."""
    if ends:
        return local_maxima(np.concatenate(([-np.inf], curve, [-np.inf]))) - 1
    return np.flatnonzero((curve[1:-1] > curve[:-2]) & (curve[1:-1] >= curve[2:])) + 1


def highest_maxima(curve: FloatArray, count: int) -> IntArray:
    """Return the highest local maxima, ends included, highest first."""
    peaks = local_maxima(curve, ends=True)
    if len(peaks) > count:
        peaks = np.sort(peaks[np.argpartition(-curve[peaks], count)[:count]])
    return peaks[np.argsort(-curve[peaks], kind="stable")]


def vertices(curve: FloatArray, peaks: IntArray) -> FloatArray:
    """Place inner peaks between the samples, by the parabola through their neighbours."""
    before, top, after = curve[peaks - 1], curve[peaks], curve[peaks + 1]
    return np.asarray(peaks + (before - after) / (2 * (before - 2 * top + after)))
