"""The term of a season, and that of a product of two: harmonics, shrunk by held-out cycles."""

import math
from collections.abc import Sequence
from functools import reduce

import numpy as np
from scipy import fft
from scipy.special import fdtrc

from sktime_period._core.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from sktime_period._methods.adjustment.pattern import Pattern

# Harmonics share a prior variance in bands, each this much wider than the one before.
BAND_GROWTH = 2
# The cycles are split into at most this many folds, each a stretch of time.
MAX_FOLDS = 12
# A band is used if chance gives the folds so much agreement at most this often; the slowest, or one
# beside such a band, at the second level. A term that no detection vouches for needs a band that
# passes the third, for all its bands together.
BAND_LEVEL = 0.08
LIKELY_LEVEL = 0.4
TERM_LEVEL = 0.001
# A band's noise is steadied by its neighbours', which count for this many harmonics of one fold.
BORROWED = 2
# Where phases are unseen, a fast wave could stand in for a slow one. So the slow come first.
REACH_GROWTH = 3
# Beyond the waves that one cycle's points can show, a coefficient needs this many points.
POINTS_A_COEFFICIENT = 3
MAX_SOLVER_STEPS = 50
SOLVER_TOLERANCE = 1e-12


class Harmonics:
    """A table over the phases of one cycle, or of two, with a prior variance for each band.

    `counts` has each point's count of the cycles, the slowest last. `own` marks, for each cycle,
    the harmonics that the term may use. Unless `vouched`, the term as a whole must pass a test.
    """

    def __init__(
        self,
        counts: Sequence[FloatArray],
        knots: Sequence[int],
        own: Sequence[BoolArray],
        vouched: bool = True,
    ) -> None:
        nearest = [np.rint(c * k).astype(np.int64) % k for c, k in zip(counts, knots, strict=True)]
        self.cells = np.ravel_multi_index(nearest, knots)
        self.folds = _folds(counts[-1])
        self.table, self.error = np.zeros(knots), 0.0
        self._vouched, self._axes = vouched, tuple(range(-len(knots), 0))
        self._a_cycle = min(len(self.cells) / max(np.ptp(counts[-1]), 1.5), self.table.size)
        most = max(self._a_cycle, len(self.cells) / POINTS_A_COEFFICIENT) / 2
        own = [*own[:-1], own[-1] & (np.arange(len(own[-1])) <= most + 0.5)]
        self.bands, self._ranks = _bands(knots, own)
        # Parseval's weights: a real transform holds most frequencies once for two.
        orders = np.arange(knots[-1] // 2 + 1)
        self._twice = np.where(2 * orders % knots[-1], 2.0, 1.0) * np.ones(self.bands.shape)
        self._sizes = self._by_band(1.0)
        self.penalty = np.full(self.bands.shape, np.inf)
        self._is_new = True

    @property
    def pattern(self) -> Pattern:
        """The table of one cycle."""
        return Pattern(self.table[None], np.zeros(1))

    def fit(self, values: FloatArray, weights: FloatArray) -> FloatArray:
        """Choose the shrinkage, solve, and return the term at the points."""
        values = values - weights @ values / weights.sum()
        shape = (int(self.folds.max()) + 1, *self.table.shape)
        places = self.folds * self.table.size + self.cells
        sums, masses = (
            np.bincount(places, terms, math.prod(shape)).reshape(shape) / weights.sum()
            for terms in (weights * values, weights)
        )
        total, mass = sums.sum(axis=0), masses.sum(axis=0)
        last = int(self._ranks.max())
        reach = (last if mass.all() else 0) if self._is_new else math.inf
        while True:
            self._choose_penalty(sums, masses, reach, max(weights @ values**2 / weights.sum(), 0))
            self._solve(total, mass)
            if reach > last:
                break
            reach = reach + 1 if reach == last else min(reach + REACH_GROWTH, last)
        self._is_new = False
        return np.asarray(self.table.ravel()[self.cells])

    def _choose_penalty(
        self, sums: FloatArray, masses: FloatArray, reach: float, energy: float
    ) -> None:
        """Set each band's ratio of noise to signal. What differs between the folds is noise."""
        left = sums - masses * self.table
        shares = masses.sum(axis=self._axes, keepdims=True)
        left -= masses * left.sum(axis=self._axes, keepdims=True) / (shares + 1e-300)
        pulls = self._spectrum(left)
        pull, apart = pulls.sum(axis=0), max(1 - float(np.square(shares).sum()), 1e-6)
        # Each harmonic as least squares would have it, given the others.
        power = self._by_band(np.abs(self._spectrum(self.table) / self.table.size + pull) ** 2)
        scatter = self._by_band(np.square(np.abs(pulls - shares * pull)).sum(axis=0)) / apart
        sizes = np.maximum(self._sizes, 1)
        power, noise, freedom = power / sizes, scatter / sizes, sizes * apart / (1 - apart)
        noise = (freedom * noise + 2 * BORROWED * _beside(noise, self._sizes > 0)) / (
            freedom + 2 * BORROWED
        )
        # A fit of more waves than one cycle shows has made the folds agree.
        spent = float((self._twice / (1 + self.penalty)).sum())
        noise *= (len(self.cells) - self._a_cycle) / max(
            len(self.cells) - max(spent, self._a_cycle), 1
        )
        noise += 1e-14 * energy / self.table.size + 1e-300
        chances = fdtrc(sizes, freedom + BORROWED, power / noise)
        clear = (chances < BAND_LEVEL) & (self._sizes > 0)
        is_likely = (_beside(1.0 * clear, self._sizes > 0) > 0) | (self._ranks == 0)
        used = (
            (clear | (chances < LIKELY_LEVEL) & is_likely)
            & (self._sizes > 0)
            & (self._ranks <= reach)
        )
        if not self._vouched and chances.min() * np.count_nonzero(self._sizes) > TERM_LEVEL:
            used[:] = False
        ratios = np.where(used, noise / np.maximum(power - noise, 1e-6 * noise), np.inf)
        self.penalty = np.where(self.bands < 0, np.inf, ratios.ravel()[self.bands])
        self.error = math.sqrt((self._sizes * noise / (1 + ratios)).sum())

    def _solve(self, sums: FloatArray, mass: FloatArray) -> None:
        """Solve the penalised regression by conjugate gradients, from the last solution."""
        used = np.isfinite(self.penalty)
        ridge = np.where(used, self.penalty, 0) / mass.size
        scaling = used / (1 / mass.size + ridge)

        def normal(spectrum: ComplexArray) -> ComplexArray:
            weighted = mass * fft.irfftn(spectrum, mass.shape)
            return self._spectrum(weighted - mass * weighted.sum()) + ridge * spectrum

        def dot(first: ComplexArray, second: ComplexArray) -> float:
            return float(np.vdot(first, self._twice * second).real)

        target, solution = self._spectrum(sums), self._spectrum(self.table) * used
        enough, residual = (
            SOLVER_TOLERANCE * dot(target, scaling * target),
            target - normal(solution),
        )
        direction, previous = np.zeros_like(solution), math.inf
        for _ in range(MAX_SOLVER_STEPS):
            if (size := dot(residual, scaling * residual)) <= enough:
                break
            direction = scaling * residual + size / previous * direction
            image = normal(direction)
            if (curvature := dot(direction, image)) <= 0:
                break
            solution += size / curvature * direction
            residual -= size / curvature * image
            previous = size
        self.table = fft.irfftn(solution, mass.shape)

    def _spectrum(self, tables: FloatArray) -> ComplexArray:
        return np.asarray(fft.rfftn(tables, axes=self._axes))

    def _by_band(self, values: FloatArray | float) -> FloatArray:
        sums = np.bincount(
            self.bands.ravel() + 1, (values * self._twice).ravel(), self._ranks.size + 1
        )
        return np.asarray(sums[1:], float).reshape(self._ranks.shape)


def _folds(counts: FloatArray) -> IntArray:
    """Return each point's stretch of whole cycles, counted from the last point back."""
    ago = np.floor(counts.max() - counts + 1e-9).astype(np.int64)
    seen = np.cumsum(np.bincount(ago) > 0) - 1
    return np.asarray(seen[ago] * min(MAX_FOLDS, seen[-1] + 1) // (seen[-1] + 1))


def _bands(knots: Sequence[int], own: Sequence[BoolArray]) -> tuple[IntArray, IntArray]:
    """Return each harmonic's band, or -1 if it is not the term's, and how fast each band is."""
    along = []
    for count, usable in zip(knots, own, strict=True):
        edges = [1]
        while edges[-1] < usable.sum():
            edges.append(max(edges[-1] + 1, int(edges[-1] * BAND_GROWTH)))
        band = np.where(usable, np.searchsorted(edges, np.cumsum(usable)), -1)
        along.append(band[np.minimum(np.arange(count), count - np.arange(count))])
    along[-1] = along[-1][: knots[-1] // 2 + 1]
    shape = [max(int(band.max()), 0) + 1 for band in along]
    grids = np.broadcast_arrays(*np.ix_(*along))
    bands = np.where(np.min(grids, axis=0) < 0, -1, np.ravel_multi_index(grids, shape, "clip"))
    return bands, reduce(np.maximum, np.indices(shape))


def _beside(values: FloatArray, real: BoolArray) -> FloatArray:
    """Return the mean of each band's neighbours along the slowest cycle, or its own value."""
    sums, counts = np.zeros((2, *values.shape))
    for here, there in ((np.s_[..., 1:], np.s_[..., :-1]), (np.s_[..., :-1], np.s_[..., 1:])):
        sums[here] += values[there]
        counts[here] += real[there]
    return np.where(counts > 0, sums / np.maximum(counts, 1), values)
