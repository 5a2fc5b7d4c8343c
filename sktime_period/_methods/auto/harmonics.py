"""The harmonics of one length at a series' times, analysed and summed in linear time."""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np

from sktime_period._core.arrays import ComplexArray, FloatArray, IntArray
from sktime_period._core.calendars import MONTH_PLACES
from sktime_period._methods.auto.design import Design

# Off the grid, a cycle is tabulated at this many places a harmonic.
PLACES_A_HARMONIC = 8
MIN_PLACES = 256
MAX_FRACTIONAL_HARMONICS = 256
# Uneven times see beyond two steps a cycle.
MIN_UNEVEN_HARMONICS = 4
# At uneven times few phases recur, so a detailed pattern could mimic any noise.
HARMONICS_A_CYCLE = 2
POINTS_A_HARMONIC = 4
# Keeps the first harmonic solvable where the points fall on few phases.
RIDGE = 1e-6
# Series up to this long share their harmonics.
SHARED = 1000


class Harmonics:
    """The waves exp(2 pi i h t / L), without those that an earlier season has.

    Each observation falls on one of `size` places in the cycle. A month brings its own `places`.
    """

    def __init__(
        self,
        design: Design,
        length: float,
        earlier: Sequence[float],
        places: IntArray | None = None,
    ) -> None:
        self.length, self._design = length, design
        self.whole = design.on_grid and length == round(length)
        count = round(length) // 2
        if not design.on_grid:
            count = max(count, MIN_UNEVEN_HARMONICS)
        if not self.whole:
            count = min(count, MAX_FRACTIONAL_HARMONICS)
        if places is None and (not design.on_grid or design.count < 0.7 * design.span):
            count = min(count, int(HARMONICS_A_CYCLE * design.span / length))
        count = max(min(count, design.count // POINTS_A_HARMONIC), 1)
        if places is not None:
            self.size = MONTH_PLACES * (int(places.max()) // MONTH_PLACES + 1)
            count = min(self.size // 2, max(design.count // POINTS_A_HARMONIC, 1))
        elif self.whole:
            self.size = int(length)
        else:
            self.size = max(MIN_PLACES, 2 ** math.ceil(math.log2(PLACES_A_HARMONIC * count)))
        if places is None:
            places = (design.positions * (self.size / length) + 0.5).astype(np.int64) % self.size
        self.places = places
        self.orders = np.arange(1, count + 1)
        self.frequencies = self.orders / length
        # Half of each harmonic's degrees of freedom: a zigzag has no sine.
        self.pairs = np.where(2 * self.orders == self.size, 0.5, 1.0)
        for other in earlier:
            multiples = self.frequencies * other
            self.pairs[np.abs(multiples - np.rint(multiples)) * design.span < 0.25 * other] = 0

    def analyse(self, values: FloatArray) -> ComplexArray:
        """Return the sum of the values times each wave's conjugate."""
        return self._transform(np.bincount(self.places, values, self.size))

    def analyse_in_parts(self, values: FloatArray, parts: int) -> ComplexArray:
        """Return those sums for stretches of whole cycles, a row for each that has a point."""
        cycles = (self._design.positions * (1 / self.length) + 1e-9).astype(np.int64)
        parts = min(parts, int(cycles[-1]) + 1)
        part = cycles * parts // (cycles[-1] + 1)
        table = np.bincount(part * self.size + self.places, values, parts * self.size)
        table = table.reshape(parts, self.size)
        return self._transform(table[table.any(axis=1)])

    def table(self, amplitudes: ComplexArray) -> FloatArray:
        """Return, at each place, the real part of the waves' sum, each times its amplitude."""
        spectrum = np.zeros(self.size // 2 + 1, complex)
        spectrum[1 : len(amplitudes) + 1] = amplitudes * (self.size / 2)
        spectrum[-1] *= 2 - self.size % 2
        return np.asarray(np.fft.irfft(spectrum, self.size))

    def synthesise(self, amplitudes: ComplexArray) -> FloatArray:
        """Return that sum at the series' times."""
        return self.table(amplitudes)[self.places]

    def least_squares(self, values: FloatArray) -> ComplexArray:
        """Return the amplitudes of the mean cycle."""
        counts, sums = self._counts, np.bincount(self.places, values, self.size)
        if self.size <= max(self.length, 3 * MONTH_PLACES) and counts.all():
            table = sums / counts
        else:
            # Phases are seen unequally often, so the mean and the first wave are solved together.
            waves = _first_waves(self.size)
            normal = (waves * counts) @ waves.T + RIDGE * len(values) * np.diag([0, 1, 1])
            table = np.linalg.solve(normal, waves @ sums) @ waves
            if len(self.orders) > 1:
                seen = np.maximum(counts, 1) if self.whole else len(values) / self.size
                table += (sums - counts * table) / seen
        return self._transform(table) * self.pairs * (2 / self.size)

    @cached_property
    def _counts(self) -> IntArray:
        return np.bincount(self.places, minlength=self.size)

    def _transform(self, table: np.ndarray) -> ComplexArray:
        return np.asarray(np.fft.rfft(table)[..., 1 : len(self.orders) + 1])


def harmonics_for(
    design: Design, length: float, earlier: tuple[float, ...], places: IntArray | None = None
) -> Harmonics:
    """Return the harmonics. Short series of one length meet the same whole periods again."""
    if places is None and design.complete and design.count <= SHARED and length == round(length):
        return _shared(design, length, earlier)
    return Harmonics(design, length, earlier, places)


_shared = lru_cache(maxsize=512)(Harmonics)


@lru_cache(maxsize=32)
def _first_waves(size: int) -> FloatArray:
    angles = np.arange(size) * (2 * np.pi / size)
    return np.array([np.ones(size), np.cos(angles), np.sin(angles)])
