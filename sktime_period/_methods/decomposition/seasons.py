"""Two estimates of a pattern: the paper's averaging, and a fit to the observations."""

import math
from collections.abc import Iterator
from itertools import chain

import numpy as np
from scipy import fft

from sktime_period._core.arrays import BoolArray, FloatArray
from sktime_period._methods.adjustment.pattern import ON_KNOT, neighbouring_knots

# Harmonics are judged in bands, each this much wider than the one before.
BAND_GROWTH = 1.5
# A band is used if its power exceeds the noise's by this many standard errors.
SIGNIFICANCE = 2.0
SWEEPS = 2
MAX_SOLVER_STEPS = 200


class SubintervalAverage:
    """The mean of the interpolated series at each phase, near observations (equation 3.7)."""

    def __init__(self, cycles: FloatArray, harmonics: BoolArray, knots: int, reach: float) -> None:
        self._order = np.argsort(cycles, kind="stable")
        self._cycles = cycles = cycles[self._order]
        self._harmonics, self._knots = harmonics, knots
        reach = max(reach * knots, 0.5) + ON_KNOT
        # The knots within reach of a point, as runs that do not overlap.
        positions = cycles * knots
        ends = np.floor(np.minimum(positions + reach, positions[-1] + ON_KNOT)).astype(np.int64) + 1
        starts = np.ceil(np.maximum(positions - reach, positions[0] - ON_KNOT)).astype(np.int64)
        starts[1:] = np.maximum(starts[1:], ends[:-1])
        counts = np.maximum(ends - starts, 0)
        self._sampled = np.repeat(ends - np.cumsum(counts), counts) + np.arange(counts.sum())
        self._phase = self._sampled % knots
        self._counts = np.bincount(self._phase, minlength=knots)

    def __call__(self, values: FloatArray, adapt: bool) -> FloatArray:
        """Return the pattern at the knots."""
        seen = np.flatnonzero(self._counts)
        if len(seen) == 0:
            return np.zeros(self._knots)
        sampled = np.interp(self._sampled / self._knots, self._cycles, values[self._order])
        means = np.bincount(self._phase, sampled)[seen] / self._counts[seen]
        table = np.interp(np.arange(self._knots), seen, means, period=self._knots)
        return np.asarray(fft.irfft(fft.rfft(table) * self._harmonics, self._knots))


class HarmonicFit:
    """A regression on Fourier terms, each shrunk by how little it stands above the noise.

    The data choose the prior power of each band of harmonics. A sharp shape seen often
    keeps its edges; a long period seen a few times keeps only its slow harmonics.
    """

    def __init__(
        self,
        cycles: FloatArray,
        harmonics: BoolArray,
        knots: int,
        weights: FloatArray,
    ) -> None:
        self._left, self._right, share = neighbouring_knots(cycles, knots)
        self._harmonics, self._knots, self._weights = harmonics, knots, weights
        self._to_left, self._to_right = weights * (1 - share), weights * share
        self._diagonal = self._spread(1 - share, share)
        self._beside = np.bincount(self._left, self._to_left * share, knots)
        self._knot_weights = self._spread(1.0, 1.0)
        self._total = float(weights.sum())
        self._count = self._total**2 / float(weights @ weights)
        # Each harmonic's noise-to-prior ratio; infinite for those left out.
        self._penalty = np.full(len(harmonics), np.inf)
        self._table = np.zeros(knots)

    def __call__(self, values: FloatArray, adapt: bool) -> FloatArray:
        """Return the pattern at the knots; with `adapt`, choose the shrinkage anew."""
        values = values - self._weights @ values / self._total
        sums = self._spread(values, values)
        if adapt:
            self._choose_penalties(values, sums)
        self._solve(sums)
        return self._table

    def _spread(self, left: FloatArray | float, right: FloatArray | float) -> FloatArray:
        sums = np.bincount(self._left, self._to_left * left, self._knots)
        return np.asarray(sums + np.bincount(self._right, self._to_right * right, self._knots))

    def _normal(self, table: FloatArray) -> FloatArray:
        """Multiply by the regression's normal matrix, with the mean projected out."""
        product = self._diagonal * table - self._knot_weights * (
            self._knot_weights @ table / self._total
        )
        product[:-1] += self._beside[:-1] * table[1:]
        product[1:] += self._beside[:-1] * table[:-1]
        product[-1] += self._beside[-1] * table[0]
        product[0] += self._beside[-1] * table[-1]
        return product

    def _choose_penalties(self, values: FloatArray, sums: FloatArray) -> None:
        """Admit bands from slow to fast, so that no alias stands in for a slower harmonic."""
        energy = float(self._weights @ values**2)
        floor = max(1e-14 * energy / self._total, 1e-300)
        within_phase = self._variance_within_phases(values)
        self._penalty[:] = np.inf
        self._table = np.zeros(self._knots)
        stale = True
        for band in chain.from_iterable(self._bands() for _ in range(SWEEPS)):
            if stale:
                self._solve(sums)
                gradient = sums - self._normal(self._table)
                dof: float = self._count - 1 - 2 * float((1 / (1 + self._penalty)).sum())
                unexplained = float(energy - self._table @ (sums + gradient)) / self._total
                noise = max(min(unexplained * self._count / max(dof, 1), within_phase), floor)
                # Each harmonic as least squares would have it, given the others.
                free = fft.rfft(self._table / self._knots + gradient / self._total)
                ratios = np.abs(free) ** 2 * (self._count / noise)
            excess = float(ratios[band].mean()) - 1
            admitted = excess > SIGNIFICANCE / math.sqrt(len(band)) and dof > 2
            stale = admitted or bool(np.isfinite(self._penalty[band[0]]))
            self._penalty[band] = 1 / excess if admitted else np.inf

    def _variance_within_phases(self, values: FloatArray) -> float:
        phase_weights = np.bincount(self._left, self._weights, self._knots)
        dof = self._count - int(np.count_nonzero(phase_weights))
        if dof < self._count / 3:
            return math.inf
        means = np.bincount(self._left, self._weights * values, self._knots) / (
            phase_weights + 1e-300
        )
        spread = self._weights @ (values - means[self._left]) ** 2
        return float(spread / self._total * self._count / dof)

    def _bands(self) -> Iterator[np.ndarray]:
        usable = np.flatnonzero(self._harmonics)
        start = 0
        while start < len(usable):
            end = max(start + 1, int(start * BAND_GROWTH))
            yield usable[start:end]
            start = end

    def _solve(self, sums: FloatArray) -> None:
        """Solve the penalised regression by conjugate gradients, from the last solution."""
        used = np.isfinite(self._penalty)
        density = self._total / self._knots
        ridge = np.where(used, self._penalty, 0) * density
        scaling = used / (density + ridge)
        # Parseval's weights: a real transform holds most frequencies once for two.
        twice = np.where(2 * np.arange(len(used)) == self._knots, 1.0, 2.0)

        def apply(spectrum: np.ndarray) -> np.ndarray:
            return fft.rfft(self._normal(fft.irfft(spectrum, self._knots))) + ridge * spectrum

        target = fft.rfft(sums)
        enough = 1e-20 * np.vdot(target, twice * scaling * target).real
        solution = fft.rfft(self._table) * used
        residual = target - apply(solution)
        direction, previous = np.zeros_like(solution), math.inf
        for _ in range(MAX_SOLVER_STEPS):
            size = np.vdot(residual, twice * scaling * residual).real
            if size <= enough:
                break
            direction = scaling * residual + size / previous * direction
            image = apply(direction)
            curvature = np.vdot(direction, twice * image).real
            if curvature <= 0:
                break
            solution += size / curvature * direction
            residual -= size / curvature * image
            previous = size
        self._table = fft.irfft(solution, self._knots)
