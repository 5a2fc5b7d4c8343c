"""A series cut into bins by its place in a cycle, so that its cycles can be compared."""

import numpy as np

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._signal.robust import median


def points_a_cycle(cycles: FloatArray) -> float:
    """Return how many points a cycle has at their usual spacing; `cycles` counts them at each."""
    return 1 / median(np.diff(cycles))


def whole_bins_a_cycle(cycles: FloatArray, most: int) -> int:
    """Return a bin for each point of a cycle, but at least 2 and at most so many."""
    return min(max(round(points_a_cycle(cycles)), 2), most)


def bins_of(cycles: FloatArray, bins_a_cycle: float) -> IntArray:
    """Return each point's bin, counted from the first point's."""
    return np.rint((cycles - cycles[0]) * bins_a_cycle).astype(np.int64)


def bin_means(bins: IntArray, values: FloatArray) -> FloatArray:
    """Return the mean in each bin; NaN in an empty one."""
    counts = np.bincount(bins)
    return np.asarray(np.bincount(bins, values) / np.where(counts > 0, counts, np.nan))


def middle_values(by_cycle: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return each column's two middle values, NaN aside. Of an odd number, both are the median."""
    ordered = np.sort(by_cycle, axis=0)
    seen = np.count_nonzero(~np.isnan(ordered), axis=0)
    low, high = ordered[[(seen - 1) // 2, seen // 2], np.arange(len(seen))]
    return low, high
