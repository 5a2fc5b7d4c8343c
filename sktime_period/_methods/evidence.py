"""Evidence curves, kept small enough to store with every result."""

import numpy as np
from scipy import fft

from sktime_period._core.arrays import FloatArray
from sktime_period._core.results import Evidence
from sktime_period._methods.interface import PeriodRange
from sktime_period._signal.autocorrelation import squared_spectrum

MAX_CANDIDATES = 10
# About a plot's width in pixels.
MAX_POINTS = 2000


def spectrum_evidence(
    scores: FloatArray, size: float, search: PeriodRange, label: str, log_scale: bool = False
) -> Evidence:
    """Turn scores at the frequencies k / size into a curve, keeping its peaks."""
    bins = search.bins(size)
    scores = scores[bins]
    kept = np.arange(len(scores))
    if len(scores) > MAX_POINTS:
        edges = np.unique(np.geomspace(1, len(scores) + 1, MAX_POINTS).round().astype(int)) - 1
        highest = np.repeat(np.maximum.reduceat(scores, edges[:-1]), np.diff(edges))
        at_top = np.flatnonzero(scores == highest)
        kept = at_top[np.searchsorted(at_top, edges[:-1])]
    return Evidence(size / (kept + bins.start), scores[kept].astype(float), label, log_scale)


def periodogram_evidence(values: FloatArray, search: PeriodRange) -> Evidence:
    """Return the plain periodogram as a curve."""
    size = fft.next_fast_len(2 * len(values), real=True)
    power = squared_spectrum(values, size) / len(values)
    return spectrum_evidence(power, size, search, "periodogram")
