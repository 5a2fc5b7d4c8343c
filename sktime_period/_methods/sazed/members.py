"""SAZED's three base methods, and the self-composed autocorrelation they also run on."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy import fft

from sktime_period._core.arrays import FloatArray
from sktime_period._core.results import nearest_period
from sktime_period._methods.interface import PeriodRange
from sktime_period._signal.autocorrelation import autocorrelation, squared_spectrum
from sktime_period._signal.density import density_mode

MEMBERS = ("s", "sa", "ze", "aze", "zed", "azed")
_ON_AUTOCORRELATION = ("sa", "aze", "azed")
# Composing "until it converges" need not end; ten rounds raise the spectrum to 2**10.
COMPOSITIONS = 10
# Longer series are padded a little, to a length that transforms quickly.
ANY_LENGTH = 100_000


def member_votes(values: FloatArray, members: Sequence[str], search: PeriodRange) -> dict[str, int]:
    """Return each member's period (Table 3); 1 if it has none within the range."""
    needs_isolation = any(member in _ON_AUTOCORRELATION for member in members)
    # Section 5.1: the self-composed autocorrelation isolates the strongest oscillation.
    isolated = autocorrelation(values, COMPOSITIONS) if needs_isolation else values
    inputs = {"series": values, "autocorrelation": isolated}
    zeros_of = cache(lambda source: zeros(inputs[source]))
    votes = {}
    for member in members:
        source = "autocorrelation" if member in _ON_AUTOCORRELATION else "series"
        if member in ("s", "sa"):
            length = spectral_peak(inputs[source], search)
        elif member in ("ze", "aze"):
            length = average_zero_distance(zeros_of(source))
        else:
            length = densest_zero_distance(zeros_of(source))
        period = nearest_period(length)
        votes[member] = period if period in search else 1
    return votes


def spectral_peak(values: FloatArray, search: PeriodRange) -> float:
    """Return the period of the periodogram's maximum within the range (equation 5)."""
    size = len(values) if len(values) <= ANY_LENGTH else fft.next_fast_len(len(values), real=True)
    bins = search.bins(size)
    power = squared_spectrum(values, size)[bins]
    return search.nearest(size / (bins.start + int(power.argmax()))) if len(power) else 1.0


def average_zero_distance(crossings: FloatArray) -> float:
    """Return twice the mean distance between zeros (equation 12)."""
    return (
        2 * float(crossings[-1] - crossings[0]) / (len(crossings) - 1)
        if len(crossings) > 1
        else 1.0
    )


def densest_zero_distance(crossings: FloatArray) -> float:
    """Return twice the commonest distance between zeros (equations 10 and 11)."""
    if len(crossings) < 2:
        return 1.0
    lengths = np.sort(2 * np.diff(crossings))
    # If two thirds of them round to one period, so does their mode.
    low, high = lengths[len(lengths) // 6], lengths[-1 - len(lengths) // 6]
    return float(low) if nearest_period(low) == nearest_period(high) else density_mode(lengths)


def zeros(values: FloatArray) -> FloatArray:
    """Return where the linearly interpolated series changes sign."""
    # A value at rounding level has no sign; giving it one would make units matter.
    signed = np.flatnonzero(np.abs(values) > math.ulp(1.0) * 1024 * np.abs(values).max())
    heights = values[signed]
    before = np.flatnonzero((heights[1:] > 0) != (heights[:-1] > 0))
    share = heights[before] / (heights[before] - heights[before + 1])
    return np.asarray(signed[before] + share * (signed[before + 1] - signed[before]))
