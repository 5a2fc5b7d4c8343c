"""When a series was observed, and the cosine basis in which its noise is nearly independent."""

from functools import cached_property

import numpy as np
from scipy import fft

from sktime_period._core.arrays import FloatArray
from sktime_period._methods.auto.continuous_noise import likeliest_whitener
from sktime_period._methods.auto.noise_family import family_for

# Up to this length even a prime one is transformed quickly enough.
ANY_LENGTH = 5000
# With uneven times, the information is computed at this many frequencies and interpolated.
PROBES = 16
# With fewer observations a step than this, a series counts as uneven.
MIN_FILL = 0.7
# With this share of a grid there, and no gap longer than this, spacing hardly varies.
NEARLY = 0.9
SHORT_GAP = 4
# Solving harmonics together takes a copy of the series for each, too much beyond this length.
MAX_COUPLED = 200_000
TREND_COSINES = 2


class Design:
    """The times of the observations, in steps from the first.

    Noise is modelled in the order of the observations and seasons at their true times, so
    gaps need no filling in. What the spacing does to the noise is undone first, in the
    series and in every wave fitted to it alike.
    """

    def __init__(self, positions: FloatArray, values: FloatArray, on_grid: bool) -> None:
        self.positions = positions
        self.on_grid = on_grid
        self.count = len(positions)
        self.span = float(positions[-1]) * self.count / (self.count - 1)
        self.complete = on_grid and positions[-1] == self.count - 1
        self.centred = positions - positions.mean()
        self.family = family_for(self.count - 1)
        self.dense = on_grid and self.count >= MIN_FILL * self.span
        nearly_complete = self.count >= NEARLY * self.span and np.diff(positions).max() <= SHORT_GAP
        self._whitener = (
            None if on_grid and nearly_complete else likeliest_whitener(positions, values)
        )
        self.couples_harmonics = self._whitener is not None and self.count <= MAX_COUPLED
        ramp = self.centred / self.span
        # Fitting a parabola frees the slope at both ends, which the cosines would hold at zero.
        self.curves = np.array([self.cosines(ramp), self.cosines(ramp * ramp)])

    @cached_property
    def steps(self) -> np.ndarray:
        """The positions as integers, if they are on a grid."""
        return self.positions.astype(np.int64)

    def cosines(self, values: FloatArray) -> FloatArray:
        """Return the orthonormal cosine coefficients of a series, without the mean."""
        if self._whitener is not None:
            # Summed, the errors are a random walk: the family can bend that either way.
            values = np.cumsum(self._whitener.apply(values))
        return np.asarray(fft.dct(values, norm="ortho")[1:])

    def transposed(self, coefficients: FloatArray) -> FloatArray:
        """Apply the transpose of `cosines`."""
        values = from_cosines(coefficients)
        if self._whitener is None:
            return values
        return self._whitener.transposed(np.cumsum(values[::-1])[::-1])

    def variance_beyond_trend(self, cosines: FloatArray) -> float:
        """Return the variance left by a parabola and by the waves too slow to be seasons."""
        rest = self.without_parabola(cosines, TREND_COSINES)
        return float(rest @ rest) / self.count

    def without_parabola(self, cosines: FloatArray, first: int = 0) -> FloatArray:
        """Return the coefficients from `first` on, less their least-squares parabola."""
        curves, rest = self.curves[:, first:], cosines[first:]
        sizes = np.linalg.lstsq(curves @ curves.T, curves @ rest, rcond=1e-12)[0]
        return np.asarray(rest - sizes @ curves)

    def innovations(self, values: FloatArray) -> FloatArray | None:
        """Return the series' prediction errors in continuous time, if its spacing matters."""
        return None if self._whitener is None else self._whitener.apply(values)[2:]

    def information(self, precision: FloatArray, frequencies: FloatArray) -> FloatArray:
        """Return the weighted energy of a unit cosine plus that of a sine, at each frequency."""
        n = self.count
        if self.complete:
            place = 2 * n * np.minimum(frequencies, 1 - frequencies)
            nearest = np.minimum(np.maximum(place.astype(np.int64), 1), n - 2)
            return (precision[nearest - 1] + precision[nearest]) * (n / 2)
        probes, energies = self._probes
        means = np.add.reduceat(precision, self.family.starts) / self.family.counts
        return np.exp(np.interp(np.log(frequencies + 1e-300), probes, np.log(energies @ means)))

    @cached_property
    def _probes(self) -> tuple[FloatArray, FloatArray]:
        """Return log frequencies, and how a wave of each spreads over the family's bands."""
        slow = np.geomspace(min(1.9 / self.span, 0.05), 0.1, PROBES, endpoint=False)
        frequencies = np.concatenate((slow, np.linspace(0.1, 0.49, PROBES // 2)))
        energies = []
        for frequency in frequencies:
            angles = self.positions * (2 * np.pi * frequency)
            energy = self.cosines(np.cos(angles)) ** 2 + self.cosines(np.sin(angles)) ** 2
            energies.append(np.add.reduceat(energy, self.family.starts))
        return np.log(frequencies), np.array(energies)


def from_cosines(coefficients: FloatArray) -> FloatArray:
    """Return the series of mean zero that has these cosine coefficients."""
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
