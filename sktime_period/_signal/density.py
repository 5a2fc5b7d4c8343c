"""The mode of a Gaussian kernel density, with Sheather and Jones's (1991) bandwidth."""

import math
from functools import cache

import numpy as np
from scipy.optimize import brentq

from sktime_period._core.arrays import FloatArray
from sktime_period._signal.autocorrelation import lagged_products

# Binning makes both sums linear in the number of points.
BINS = 512
# A Gaussian kernel is negligible beyond this many bandwidths.
KERNEL_REACH = 4
IQR_OF_NORMAL = 1.349
# Points beyond this many spreads from the median would only coarsen the bins.
OUTLIER_SPREADS = 20


def density_mode(points: FloatArray) -> float:
    """Return where the kernel density of the points is highest."""
    quartiles = np.array([0.25, 0.5, 0.75]) * (len(points) - 1)
    low, middle, high = np.interp(quartiles, np.arange(len(points)), np.sort(points))
    spread = min(float(points.std()), (high - low) / IQR_OF_NORMAL)
    if spread <= 1e-9 * abs(middle):
        return float(middle)
    points = points[np.abs(points - middle) <= OUTLIER_SPREADS * spread]
    counts, width = _binned(points)
    bandwidth = sheather_jones(counts, width, spread) / width
    reach = min(math.ceil(KERNEL_REACH * bandwidth), BINS)
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / bandwidth) ** 2)
    density = np.convolve(counts, kernel)[reach : reach + BINS]
    return float(points.min() + width * density.argmax())


def sheather_jones(counts: FloatArray, width: float, spread: float) -> float:
    """Solve for the bandwidth of points counted in bins of the given width."""
    n = counts.sum()
    pairs = lagged_products(counts)
    pairs[1:] *= 2
    distances = np.flatnonzero(pairs > 1e-6)
    pairs, squares = pairs[distances], (distances * width) ** 2.0
    scale = n * (n - 1) * math.sqrt(2 * math.pi)

    def second_derivative_norm(pilot: float) -> float:
        u = squares / pilot**2
        return float(pairs @ (np.exp(-u / 2) * ((u - 6) * u + 3))) / (scale * pilot**5)

    def third_derivative_norm(pilot: float) -> float:
        u = squares / pilot**2
        return -float(pairs @ (np.exp(-u / 2) * (((u - 15) * u + 45) * u - 15))) / (
            scale * pilot**7
        )

    # The pilot widths and the factor 1.357 are those that suit a normal density.
    ratio = second_derivative_norm(1.24 * spread * n ** (-1 / 7)) / third_derivative_norm(
        1.23 * spread * n ** (-1 / 9)
    )

    @cache
    def excess(bandwidth: float) -> float:
        norm = second_derivative_norm(1.357 * ratio ** (1 / 7) * bandwidth ** (5 / 7))
        return float((2 * math.sqrt(math.pi) * n * norm) ** -0.2) - bandwidth

    widest = 4 * spread * n**-0.2
    if excess(widest) >= 0:
        return float(widest)
    if excess(width / 2) <= 0:
        return width / 2
    return float(brentq(excess, width / 2, widest, rtol=3e-3))


def _binned(points: FloatArray) -> tuple[FloatArray, float]:
    """Share each point between its two nearest bins."""
    width = float(np.ptp(points)) / (BINS - 1)
    place = (points - points.min()) / width
    left = np.minimum(place.astype(np.int64), BINS - 2)
    share = place - left
    counts = np.bincount(left, 1 - share, BINS) + np.bincount(left + 1, share, BINS)
    return np.asarray(counts, dtype=np.float64), width
