"""When a series was observed, and the cosine basis in which its noise is nearly independent."""

from functools import cached_property

import numpy as np
from scipy import fft

from sktime_period._core.arrays import FloatArray
from sktime_period._methods.auto.noise_family import family_for

SPACING_QUANTILES = 128
# Bands over which the precision is averaged when times are uneven.
PRECISION_BANDS = 48
# Up to this length even a prime one is transformed quickly enough.
ANY_LENGTH = 5000


class Design:
    """The times of the observations, in steps from the first.

    Noise is modelled in the order of the observations and seasons at their true times, so
    gaps and uneven times need no filling in.
    """

    def __init__(self, positions: FloatArray, on_grid: bool) -> None:
        self.positions = positions
        self.on_grid = on_grid
        self.count = len(positions)
        self.span = float(positions[-1]) * self.count / (self.count - 1)
        self.complete = on_grid and positions[-1] == self.count - 1
        self.centred = positions - positions.mean()
        ramp = self.centred / self.span
        # Fitting a parabola frees the slope at both ends, which the cosines would hold at zero.
        self.curves = np.array([to_cosines(ramp), to_cosines(ramp * ramp)])
        self.family = family_for(self.count - 1)

    @cached_property
    def steps(self) -> np.ndarray:
        """The positions as integers, if they are on a grid."""
        return self.positions.astype(np.int64)

    def information(self, precision: FloatArray, frequencies: FloatArray) -> FloatArray:
        """Return twice the weighted energy of a unit sinusoid of each frequency.

        Seen in the order of uneven observations, a sinusoid spreads over a wrapped Cauchy
        curve, which the spacings' characteristic function places.
        """
        n = self.count
        if self.complete:
            place = 2 * n * np.minimum(frequencies, 1 - frequencies)
            nearest = np.minimum(np.maximum(place.astype(np.int64), 1), n - 2)
            return (precision[nearest - 1] + precision[nearest]) * (n / 2)
        spacings, shares = self._spacings
        mean_turn = np.exp(2j * np.pi * np.outer(frequencies, spacings)) @ shares * (1 - 1e-6)
        edges, mean_turn = self._band_edges, mean_turn[:, None]
        turns = np.exp(1j * np.pi * (edges + 0.5) / n)
        turns[0], turns[-1] = 1, -1
        below = np.angle(turns).clip(0) + np.angle(1 - mean_turn / turns)
        below -= np.angle(1 - mean_turn * turns)
        means = np.add.reduceat(precision, edges[:-1]) / np.diff(edges)
        return np.asarray(np.abs(np.diff(below)) @ means * (n / np.pi))

    @cached_property
    def _spacings(self) -> tuple[FloatArray, FloatArray]:
        spacings, counts = np.unique(np.diff(self.positions), return_counts=True)
        if len(spacings) <= SPACING_QUANTILES:
            return spacings, counts / counts.sum()
        ranks = (np.arange(SPACING_QUANTILES) + 0.5) * (counts.sum() / SPACING_QUANTILES)
        chosen = spacings[np.searchsorted(np.cumsum(counts), ranks)]
        return chosen, np.full(SPACING_QUANTILES, 1 / SPACING_QUANTILES)

    @cached_property
    def _band_edges(self) -> np.ndarray:
        return np.unique(np.geomspace(1, self.count, PRECISION_BANDS).round().astype(int)) - 1


def to_cosines(values: FloatArray) -> FloatArray:
    """Return the orthonormal cosine transform, without the mean."""
    return np.asarray(fft.dct(values, norm="ortho")[1:])


def from_cosines(coefficients: FloatArray) -> FloatArray:
    """Invert `to_cosines`, giving a series of mean zero."""
    padded = np.empty(len(coefficients) + 1)
    padded[0], padded[1:] = 0, coefficients
    return np.asarray(fft.idct(padded, norm="ortho", overwrite_x=True))


def quick_length(count: int) -> int:
    """Return the most points, up to `count`, whose transform is quick; under 2% are lost."""
    if count <= ANY_LENGTH:
        return count
    # Quick lengths this large lie less than 2% apart.
    quick = fft.next_fast_len(int(count * 0.98))
    while (following := fft.next_fast_len(quick + 1)) <= count:
        quick = following
    return min(quick, count)
