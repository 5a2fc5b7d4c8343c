"""Measures of spread that outliers do not move."""

import math

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._signal.stacks import means

MAD_TO_SIGMA = 1.4826
BIWEIGHT_REACH = 9
# The size that 80% of a standard normal's values stay within.
NORMAL_80 = 1.2816


def medians(values: FloatArray) -> FloatArray:
    """Return each row's median, as a column, in a fraction of numpy.median's time. No NaN."""
    middle = values.shape[-1] // 2
    parted = np.partition(values, middle)
    upper = parted[..., middle, None]
    if values.shape[-1] % 2:
        return upper.copy()
    return (np.maximum.reduce(parted[..., :middle], axis=-1, keepdims=True) + upper) / 2


def median(values: FloatArray) -> float:
    """Return the median of one series without NaN."""
    return float(medians(values)[0])


def robust_scales(centred: FloatArray) -> FloatArray:
    """Estimate each row's standard deviation, as a column."""
    sizes = np.abs(centred)
    return scales_from(medians(sizes), means(sizes))


def robust_scale(centred: FloatArray) -> float:
    """Estimate the standard deviation of one series."""
    return float(robust_scales(centred)[0])


def scales_from(typical: FloatArray, mean: FloatArray) -> FloatArray:
    """Estimate a standard deviation from the median size, or the mean size if most are 0."""
    return np.where(typical > 1e-6 * mean, MAD_TO_SIGMA * typical, math.sqrt(math.pi / 2) * mean)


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
