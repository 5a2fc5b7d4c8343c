"""The harmonics of one period at a series' times, analysed and summed in linear time."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import fft

from sktime_period._core.arrays import ComplexArray, FloatArray
from sktime_period._methods.auto.design import Design

# Off the grid, a cycle is tabulated this finely and read by linear interpolation.
KNOTS_A_HARMONIC = 16
MIN_KNOTS = 512
MAX_FRACTIONAL_HARMONICS = 512
# Uneven times see beyond two steps a cycle.
MIN_UNEVEN_HARMONICS = 3
# At uneven times few phases recur, so a detailed pattern could mimic any noise.
HARMONICS_A_CYCLE = 2
# The observations must outnumber the harmonics by this much.
POINTS_A_HARMONIC = 4
COUPLED_HARMONICS = 8


class Harmonics:
    """The waves exp(2 pi i h t / length), without those that an earlier season has.

    Their size changes by the factor exp(growth) from the first time to the last.
    """

    def __init__(
        self, design: Design, length: float, earlier: Sequence[float], growth: float = 0.0
    ) -> None:
        self.length, self.growth = length, growth
        self._envelope = None
        if growth:
            self._envelope = np.exp(design.centred * (growth / design.span))
            self._envelope /= math.sqrt(self._envelope @ self._envelope / design.count)
        self._design = design
        self.whole = design.on_grid and length == round(length)
        count = round(length) // 2
        if not design.on_grid:
            count = max(count, MIN_UNEVEN_HARMONICS)
        if not self.whole:
            count = min(count, MAX_FRACTIONAL_HARMONICS)
        if not design.dense:
            count = min(count, max(int(HARMONICS_A_CYCLE * design.span / length), 1))
        count = max(min(count, design.count // POINTS_A_HARMONIC), 1)
        self.orders = np.arange(1, count + 1)
        self.frequencies = self.orders / length
        self.pairs = np.ones(count)
        if self.whole and 2 * count == length:
            self.pairs[-1] = 0.5
        for other in earlier:
            multiples = self.frequencies * other
            self.pairs[np.abs(multiples - np.rint(multiples)) * design.span < 0.25 * other] = 0

        if self.whole:
            self._knots = int(length)
            self._left = None if design.complete else design.steps % self._knots
        else:
            self._knots = max(MIN_KNOTS, 2 ** math.ceil(math.log2(KNOTS_A_HARMONIC * count)))
            self._share = design.positions * (self._knots / length)
            self._left = self._share.astype(np.int64)
            self._share -= self._left
            self._left &= self._knots - 1

    def analyse(self, values: FloatArray) -> ComplexArray:
        """Return the sum of the values times each wave's conjugate."""
        if self._envelope is not None:
            values = values * self._envelope
        if self._left is None:
            tail = len(values) % self._knots
            cycles = values[: len(values) - tail].reshape(-1, self._knots)
            folded = np.ones(len(cycles)) @ cycles
            folded[:tail] += values[len(values) - tail :]
        else:
            folded = np.asarray(np.bincount(self._left, values, self._knots), dtype=np.float64)
        sums: ComplexArray = fft.rfft(folded)[1 : len(self.orders) + 1]
        # A value lies half a knot, on average, past the knot that it was counted at.
        return sums if self.whole else sums * np.exp(-1j * np.pi / self._knots * self.orders)

    def synthesise(self, amplitudes: ComplexArray) -> FloatArray:
        """Return the real part of the sum of the waves, each times its amplitude."""
        spectrum = np.zeros(self._knots // 2 + 1, complex)
        spectrum[1 : len(amplitudes) + 1] = amplitudes * (self._knots / 2)
        if self._knots % 2 == 0:
            spectrum[-1] *= 2
        table: FloatArray = fft.irfft(spectrum, self._knots)
        if self._left is None:
            count = self._design.count
            values = table[None].repeat(count // self._knots + 1, axis=0).ravel()[:count]
        else:
            values = table[self._left]
        if not self.whole:
            values += np.diff(table, append=table[0])[self._left] * self._share
        return values if self._envelope is None else values * self._envelope

    @cached_property
    def leading_waves(self) -> FloatArray:
        """The cosine coefficients of the first harmonics: a row a real and an imaginary part."""
        units = np.eye(min(len(self.orders), COUPLED_HARMONICS), len(self.orders))
        waves = [
            self.synthesise((unit * part).astype(complex))
            for unit in units
            for part in (1 + 0j, 1j)
        ]
        return np.array([self._design.cosines(wave) for wave in waves])

    def skirts(self, amplitudes: ComplexArray) -> FloatArray:
        """Return the power, at each cosine coefficient, of amplitudes that wander."""
        design = self._design
        cycles = design.span / self.length
        bins = np.arange(1, design.count) / 2
        nearest = np.minimum((bins / cycles + 0.5).astype(np.int64), len(amplitudes))
        squares = np.square(bins - nearest * cycles)
        powers = np.zeros(len(amplitudes) + 1)
        powers[1:] = np.square(np.abs(amplitudes)) * (design.count / 4)
        # A random walk's 1 / distance**2, with a hole where the line itself is.
        return np.asarray(powers[nearest] * squares / np.square(squares + 0.3))
