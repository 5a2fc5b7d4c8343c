"""Quasi-periodic cycles, whose length varies as the sunspots' does: a hump in the spectrum."""

import math
from collections.abc import Sequence

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._methods.auto.bands import Claim
from sktime_period._methods.auto.design import Design

# Such a cycle is dominant if this share of the variance lies this near its frequency, relatively.
DOMINANT_SHARE = 0.4
DOMINANT_REACH = 0.16
# Fewer cycles than this have no time to vary.
MIN_CYCLES = 8
# The humps tried: relative half widths, and heights over the noise. The widest stands for noise
# that merely favours some frequencies.
WIDTHS = (0.06, 0.15, 0.35)
HEIGHTS = (10, 50, 250)
# The noise is judged up to this many times the cycle's frequency, where its shape matters.
NOISE_REACH = 4
# A few bursts make a hump by chance, so it has this penalty in log odds.
PENALTY = 4.0
# What a season leaves by its own variation lies within this factor of its length.
APART = 3


def dominant_cycle(design: Design, power: FloatArray, size: int, peak: int) -> float | None:
    """Return the mean length of the cycle about a periodogram's peak, if it is dominant."""
    if peak * design.span < MIN_CYCLES * size:
        return None
    first = round(peak * (1 - DOMINANT_REACH))
    band = power[first : round(peak * (1 + DOMINANT_REACH)) + 1].astype(float)
    if band.sum() <= DOMINANT_SHARE * power.sum():
        return None
    return float(size / (first + band @ np.arange(len(band)) / band.sum()))


def is_apart(length: float, known: Sequence[Claim]) -> bool:
    """Tell whether a hump here cannot be what an earlier season has left."""
    return all(not 1 / APART < length / claim.length < APART for claim in known)


def hump_evidence(design: Design, cosines: FloatArray, floor: float, length: float) -> float:
    """Return the log Bayes factor of noise with a hump at this length, against noise alone."""
    centre = 2 * design.span / length
    count = min(2 ** math.ceil(math.log2(NOISE_REACH * centre)), len(cosines))
    offsets = np.arange(1, count + 1) / centre - 1
    humps = [height / (1 + (offsets / width) ** 2) for width in WIDTHS for height in HEIGHTS]
    shapes = 1 + np.array([np.zeros(count), *humps])  # the first has no hump
    noise = design.noise_model(count).fit(cosines[:count] / np.sqrt(shapes), np.full(1, floor))
    likelihoods = noise.log_likelihood - np.log(shapes).sum(axis=1) / 2
    narrow, widest = np.split(likelihoods[1:] - likelihoods[0], [-len(HEIGHTS)])
    if widest.max() > narrow.max():
        return 0
    return float(np.logaddexp.reduce(narrow) - math.log(len(narrow)) - PENALTY)
