"""The functions along one side of a table: harmonics of a cycle, or slow cosines over time."""

from functools import lru_cache

import numpy as np
from scipy import fft

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._signal.fourier import fourier_terms

# Beyond this many entries, the fast Fourier transform beats a matrix.
LARGEST_MATRIX = 10_000


class Harmonics:
    """Fourier terms at `knots` even phases of a cycle that is `period` steps long.

    Each has a mean square of 1. They fall into groups by octave: the first of the `orders`,
    the second, the next two, the next four, and so on.
    """

    def __init__(self, knots: int, orders: IntArray, period: float) -> None:
        self.knots = knots
        is_zigzag_or_flat = 2 * orders % knots == 0  # these have no sine
        self._cosines, self._sines = orders, orders[~is_zigzag_or_flat]
        octaves = np.ceil(np.log2(np.arange(len(orders)) + 1)).astype(np.int64)
        # A last group of a few would be poorly estimated.
        if len(orders) > 2 and 4 * np.count_nonzero(octaves == octaves[-1]) <= len(orders):
            octaves = np.minimum(octaves, octaves[-1] - 1)
        self.groups = np.append(octaves, octaves[~is_zigzag_or_flat])
        self.octaves = int(octaves[-1]) + 1
        # A sine's frequency is negative, so that an interaction lies on both sides of a harmonic.
        self.frequencies = np.append(self._cosines, -self._sines) / period
        self.prior_shape = np.ones(len(self.groups))
        self._sizes = np.sqrt(np.append(2 - is_zigzag_or_flat, [2] * len(self._sines)))
        self._is_small = knots * len(self.groups) <= LARGEST_MATRIX
        self._matrix = self.matrix() if self._is_small else np.empty(0)

    def matrix(self) -> FloatArray:
        """Return a row for each function, and a column for each knot."""
        terms = _terms_at_knots(self.knots, tuple(self._cosines.tolist()))
        has_sine = 2 * self._cosines % self.knots > 0
        return np.asarray(terms[np.append([True] * len(has_sine), has_sine)] * self._sizes[:, None])

    def combine(self, coefficients: FloatArray) -> FloatArray:
        """Return the values at the knots, for each row of coefficients."""
        if self._is_small:
            return coefficients @ self._matrix
        amplitudes, first_sine = coefficients / self._sizes, len(self._cosines)
        spectrum = np.zeros((len(coefficients), self.knots // 2 + 1), complex)
        spectrum.real[:, self._cosines] = amplitudes[:, :first_sine]
        spectrum.imag[:, self._sines] = -amplitudes[:, first_sine:]
        return np.asarray(fft.irfft(spectrum, self.knots, norm="forward"))

    def project(self, values: FloatArray) -> FloatArray:
        """Return each function's inner product with each row of values at the knots."""
        if self._is_small:
            return values @ self._matrix.T
        spectrum = fft.rfft(values)
        products = np.hstack((spectrum.real[:, self._cosines], -spectrum.imag[:, self._sines]))
        return np.asarray(products * self._sizes)


class RandomWalk:
    """A random walk over `knots` segments of a `span` of steps, as the cosines that make it up.

    It has one variance, and each cosine gets its share of that.
    """

    def __init__(self, knots: int, span: float) -> None:
        self.knots, self._orders = knots, np.arange(1, knots)
        self.groups = np.zeros(knots - 1, np.int64)
        self.frequencies = self._orders / (2 * span) * (-1) ** self._orders
        self.prior_shape = 1 / (knots * np.sin(np.pi * self._orders / (2 * knots))) ** 2

    def matrix(self) -> FloatArray:
        """Return a row for each cosine, and a column for each segment."""
        return np.asarray(fft.dct(np.eye(self.knots), axis=0)[1:] / np.sqrt(2))


@lru_cache(maxsize=32)
def _terms_at_knots(knots: int, orders: tuple[int, ...]) -> FloatArray:
    return fourier_terms(np.arange(knots) / knots, orders)
