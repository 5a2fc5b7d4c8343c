"""The maximal overlap discrete wavelet transform (MODWT)."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np
import pywt

from sktime_period._core.arrays import FloatArray

DAUBECHIES = tuple(f"db{order}" for order in range(1, 21))
# Shifted copies of this many points fit the processor's cache.
_CHUNK = 8192


@cache
def unit_filters(wavelet: str) -> tuple[FloatArray, FloatArray]:
    """Return the MODWT's wavelet and scaling filters of level 1."""
    bank = pywt.Wavelet(wavelet)
    return np.array(bank.rec_hi) / math.sqrt(2), np.array(bank.rec_lo) / math.sqrt(2)


def filter_width(wavelet: str, level: int) -> int:
    """Return how many points one coefficient of the level draws on."""
    return (2**level - 1) * (len(unit_filters(wavelet)[0]) - 1) + 1


def modwt(values: FloatArray, wavelet: str, levels: int) -> Iterator[tuple[FloatArray, FloatArray]]:
    """Yield each level's wavelet and scaling coefficients, by the circular pyramid scheme."""
    filters = np.array(unit_filters(wavelet))
    n, scaling = len(values), values
    for level in range(levels):
        twice = np.concatenate((scaling, scaling))
        starts = n - (np.arange(filters.shape[1]) << level) % n
        both = np.empty((2, n))
        for first in range(0, n, _CHUNK):
            count = min(_CHUNK, n - first)
            shifted = np.array([twice[start + first : start + first + count] for start in starts])
            both[:, first : first + count] = filters @ shifted
        scaling = both[1]
        yield both[0], scaling


def filter_delay(wavelet: str, level: int) -> int:
    """Return by how many points the level's coefficients lag the series."""
    high, low = (np.arange(len(taps)) @ taps**2 / (taps @ taps) for taps in unit_filters(wavelet))
    return round(high * 2 ** (level - 1) + low * (2 ** (level - 1) - 1))


def aligned_modwt(values: FloatArray, wavelet: str, levels: int) -> Iterator[FloatArray]:
    """Yield each level's wavelet coefficients in step with the series, taken as zero outside.

    Joining its end to its start instead would put a jump of phase into every level.
    """
    n = len(values)
    padded = np.concatenate((values, np.zeros(n)))
    for level, (coefficients, _) in enumerate(modwt(padded, wavelet, levels), start=1):
        yield np.roll(coefficients, -filter_delay(wavelet, level))[:n]
