"""RobustPeriod's search for one period in one wavelet level (section 3.4)."""

import math

import numpy as np
from scipy import fft

from sktime_period._core.arrays import FloatArray
from sktime_period._signal.peaks import local_maxima, vertices
from sktime_period._signal.significance import fisher_pvalue

# Later lags rest on too few products for the unbiased estimate.
LAG_SHARE = 0.8


def fisher_test(power: FloatArray, bins: slice, n: int) -> tuple[int, float]:
    """Return the highest bin among `bins` and its p-value (equation 5); 0 if it is no peak."""
    if len(power[bins]) == 0 or not power[bins].any():
        return 0, 1.0
    peak = bins.start + int(power[bins].argmax())
    if power[peak] < power[max(peak - 1, 0) : peak + 2].max():
        return 0, 1.0
    # Padding adds ordinates but no information: only n / 2 of them are independent.
    count = n // 2
    return peak, fisher_pvalue(float(power[peak] / (power[1:].mean() * count)), count)


def autocorrelation_from(power: FloatArray, size: int, n: int) -> FloatArray:
    """Return the unbiased autocorrelation that a periodogram implies (equations 19, 20)."""
    lags = np.arange(min(math.ceil(LAG_SHARE * n) + 2, n))
    products = fft.irfft(power, size)[: len(lags)]
    return np.asarray(products * n / ((n - lags) * products[0])) if products[0] else products


def median_peak_distance(correlations: FloatArray, height: float) -> float:
    """Return the median distance between the peaks above `height`, lag 0 among them."""
    peaks = local_maxima(correlations)
    peaks = peaks[correlations[peaks] > height]
    if len(peaks) == 0:
        return math.nan
    return float(np.median(np.diff(vertices(correlations, peaks), prepend=0)))


def resolution(size: float, k: int) -> tuple[float, float]:
    """Return the range R_k of periods that bin k stands for."""
    longer = size / (k - 1) if k > 1 else 2 * size
    return (size / (k + 1) + size / k) / 2 - 1, (size / k + longer) / 2 + 1
