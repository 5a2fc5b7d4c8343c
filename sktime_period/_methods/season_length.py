"""seasonLength (Toller and Kern, 2017): the distances between the zeros of a smoothed ACF."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.signal import butter, sosfilt

from sktime_period._core.arrays import FloatArray
from sktime_period._core.input import Sample
from sktime_period._core.results import Candidate, nearest_period
from sktime_period._methods.evidence import periodogram_evidence
from sktime_period._methods.interface import Finding, PeriodRange
from sktime_period._signal.autocorrelation import autocorrelation
from sktime_period._signal.lines import fill_gaps, remove_line, to_unit_range

# The authors' constants. A series under LONG points is interpolated to FINE points a step.
LONG = 10_000
FINE = 100
CUTOFF = 0.001
PARABOLA_GAIN = math.e**2
NEAR_ZERO = 0.001
MIN_DISTANCES = 6
MAX_RATIO_CHANGE = 0.05
QUANTILES = (0.1, 0.25, 0.5, 0.75, 0.9)


@dataclass(frozen=True)
class SeasonLengthMethod:
    """seasonLength, which has no options of its own."""

    takes_uneven_times: ClassVar[bool] = False

    def find(self, sample: Sample, search: PeriodRange) -> Finding:
        """Interpolate, filter and detrend; then double the typical distance between zeros."""
        values = fill_gaps(to_unit_range(sample.values))
        count, fine = len(values), FINE if len(values) < LONG else 1
        dense = np.interp(np.arange((count - 1) * fine + 1) / fine, np.arange(count), values)
        # From rest at the first value, so that an offset causes no transient.
        filtered = sosfilt(butter(2, CUTOFF, output="sos"), dense - dense[0])
        distances = zero_distances(filtered)
        is_filtered = len(distances) >= MIN_DISTANCES
        if not is_filtered:
            distances = zero_distances(dense)
        length = 2 * typical_distance(distances) / fine
        found = length < count / 2 and nearest_period(length) in search
        return Finding(
            (float(nearest_period(length)),) * found,
            candidates=(Candidate(length, float(len(distances)), "zeros"),) * found,
            evidence=lambda: periodogram_evidence(remove_line(values), search),
            details={"distances": distances / fine, "filtered": is_filtered},
        )


def zero_distances(values: FloatArray) -> FloatArray:
    """Return the sorted distances between the zeros of the detrended autocorrelation."""
    residuals = remove_line(autocorrelation(_detrended(values)))
    distances = np.diff(np.flatnonzero(np.abs(residuals) < NEAR_ZERO))
    return np.sort(distances[distances > 1]).astype(np.float64)


def typical_distance(distances: FloatArray) -> float:
    """Return the mean of five quantiles of the longest run of steadily rising distances."""
    if len(distances) == 0:
        return 0.0
    ratios = distances[1:] / distances[:-1]
    cuts = np.flatnonzero(np.abs(np.diff(ratios)) > MAX_RATIO_CHANGE) + 1
    return float(np.quantile(max(np.split(distances, cuts), key=len), QUANTILES).mean())


def _detrended(values: FloatArray) -> FloatArray:
    """Remove a line, or a parabola where that fits far better."""
    residuals = remove_line(values)
    bend = remove_line(np.square(np.linspace(-1, 1, len(values))))
    curved = residuals - bend * (bend @ residuals / (bend @ bend))
    return (
        curved if residuals @ residuals > math.exp(PARABOLA_GAIN) * (curved @ curved) else residuals
    )
