"""Pauses: long segments in which a series stands still, and has no season."""

import math

import numpy as np

from sktime_period._core.arrays import BoolArray, FloatArray
from sktime_period._signal.pauses import unpaused


def paused(times: FloatArray, values: FloatArray, longest: float) -> BoolArray:
    """Mark the long constant segments, but for the seasonal ones, which recur a cycle away."""
    still = np.ones(len(values), bool)
    still[unpaused(values)] = False
    runs = np.cumsum(np.diff(values, prepend=values[0]) != 0)
    rows, recurs = np.flatnonzero(still), np.zeros(len(values), bool)
    for away in (times[rows] - longest, times[rows] + longest):
        twins = np.minimum(np.searchsorted(times, away), len(times) - 1)
        inside = (away >= times[0]) & (away <= times[-1])
        recurs[rows] |= inside & (values[twins] == values[rows]) & (runs[twins] != runs[rows])
    return np.asarray(still & (np.bincount(runs, recurs) <= np.bincount(runs) / 2)[runs])


def pause_times(times: FloatArray, still: BoolArray, shortest: float) -> FloatArray:
    """Return the first and last time of each pause that outlasts a cycle; the last may not end."""
    edges = np.flatnonzero(np.diff(still, prepend=False, append=False)).reshape(-1, 2)
    bounds = np.column_stack((times[edges[:, 0]], times[edges[:, 1] - 1]))
    lasting = np.diff(bounds)[:, 0] + 1 >= shortest
    if still[-1]:
        bounds[-1, 1] = math.inf
    return np.asarray(bounds[lasting])
