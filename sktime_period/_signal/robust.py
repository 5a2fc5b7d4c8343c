"""Measures of spread that outliers do not move."""

import math

import numpy as np

from sktime_period._core.arrays import FloatArray

MAD_TO_SIGMA = 1.4826
BIWEIGHT_REACH = 9
# The size that 80% of a standard normal's values stay within.
NORMAL_80 = 1.2816


def median(values: FloatArray) -> float:
    """Return the median of values without NaN, in a fraction of numpy.median's time."""
    middle = len(values) // 2
    parted = np.partition(values, middle)
    return float(
        parted[middle] if len(values) % 2 else (parted[:middle].max() + parted[middle]) / 2
    )


def robust_scale(centred: FloatArray) -> float:
    """Estimate the standard deviation from the median size, or the mean size if most are 0."""
    sizes = np.abs(centred)
    typical, mean = median(sizes), float(sizes.mean())
    return MAD_TO_SIGMA * typical if typical > 1e-6 * mean else math.sqrt(math.pi / 2) * mean


def outlier_scale(remainder: FloatArray) -> float:
    """Estimate the noise's size, also where most of it is zero, as in sparse counts."""
    place = 0.8 * (len(remainder) - 1)
    below, above = math.floor(place), math.ceil(place)
    sizes = np.partition(np.abs(remainder), (below, above))
    return float(sizes[below] + (place - below) * (sizes[above] - sizes[below])) / NORMAL_80


def biweight_midvariance(values: FloatArray) -> float:
    """Estimate the variance, ignoring points beyond nine median absolute deviations."""
    centred = values - median(values)
    reach = BIWEIGHT_REACH * median(np.abs(centred))
    if reach <= 1e-3 * median(np.abs(values)):  # as in a zigzag, half the values are one
        return float(values.var())
    squares = np.minimum((centred / reach) ** 2, 1)
    weights = 1 - squares
    weighted = centred * weights * weights
    return len(values) * float(weighted @ weighted) / float(weights @ (1 - 5 * squares)) ** 2
