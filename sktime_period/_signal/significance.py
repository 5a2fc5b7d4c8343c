"""Fisher's (1929) and Siegel's (1980) tests of a periodogram against white noise."""

import math

import numpy as np
from scipy.special import gammaincc, gammaln

from sktime_period._core.arrays import FloatArray

# With more exceedances expected, the alternating sum cancels, and the answer is 1 to 5 digits.
MAX_EXPECTED = 12
MAX_TERMS = 80
# Siegel's choice: the share of Fisher's critical value above which ordinates count.
SIEGEL_SHARE = 0.6


def fisher_pvalue(g: float, count: int) -> float:
    """Return the probability that the largest of `count` ordinates has a share of `g` or more."""
    if count < 2:
        return 1.0
    if g >= 1:
        return 0.0
    expected = count * (1 - g) ** (count - 1)
    if expected > MAX_EXPECTED:
        return -math.expm1(-expected)
    k = np.arange(1, min(count, MAX_TERMS) + 1)
    k = k[k * g < 1]
    terms = np.exp(np.cumsum(np.log((count - k + 1) / k)) + (count - 1) * np.log1p(-k * g))
    return min(max(math.fsum(terms * (-1.0) ** (k - 1)), 0.0), 1.0)


def fisher_threshold(alpha: float, count: int) -> float:
    """Return the share that noise exceeds with probability alpha, by the sum's first term."""
    return -math.expm1(math.log(alpha / count) / (count - 1)) if count > 1 else 1.0


def siegel_pvalue(shares: FloatArray, threshold: float) -> float:
    """Return the probability that noise exceeds `threshold` by as much in total.

    In the limit, a Poisson number of ordinates exceed it, each by an exponential amount.
    """
    excess = float(np.maximum(shares - threshold, 0).sum())
    if excess == 0:
        return 1.0
    count = len(shares)
    expected = count * (1 - threshold) ** (count - 1)
    k = np.arange(1, 10 * MAX_TERMS + 10 * math.ceil(expected))
    probabilities = np.exp(k * math.log(expected) - expected - gammaln(k + 1))
    # The logarithm makes the term for a single ordinate exact.
    scaled = -(count - 1) * math.log1p(-min(excess / (1 - threshold), 1 - 1e-16))
    return min(float(probabilities @ gammaincc(k, scaled)), 1.0)
