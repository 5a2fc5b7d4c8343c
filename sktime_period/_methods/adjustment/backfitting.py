"""The one routine that fits every term: each in turn, to what the level and the others leave."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
from scipy.ndimage import uniform_filter1d

from sktime_period._core.arrays import FloatArray
from sktime_period._methods.adjustment.cycle_table import CycleTable
from sktime_period._methods.adjustment.months import MonthDays
from sktime_period._methods.adjustment.stretches import level, level_shifts
from sktime_period._methods.adjustment.zeros import TELLING
from sktime_period._signal.robust import NORMAL_80, outlier_scale

# In standard deviations: a value's weight falls beyond the first, and that of a whole stretch
# if its root mean square is beyond the second. A stretch is half a cycle, within these bounds.
OUTLIER = 3.0
EPISODE = 2.5
STRETCH = (7, 61)
# With this many cycles, a phase may be noisier than the rest, as a shop's rush hour is.
CYCLES_FOR_OWN_SCALE = 15
# The terms are fitted in turn until they move by less than this share of the noise.
MAX_SWEEPS = 8
SETTLED = 0.15
# No ratio is taken to a factor, or to a share of the usual level, below this.
SMALL = 0.05


class Term(Protocol):
    """A basis, with a shrinkage that the data choose."""

    def fit(self, values: FloatArray, weights: FloatArray) -> FloatArray:
        """Fit the term, and return it at the points."""


@dataclass(eq=False)
class Part:
    """The terms that are measured against a level over `length` steps, and their `total` so far.

    `tables` lay the points out by phase: for the first term, and then for each product.
    """

    length: float
    tables: list[CycleTable]
    terms: list[Term]
    total: FloatArray
    fitted: dict[int, FloatArray] = field(default_factory=dict)
    weights: FloatArray = field(default_factory=lambda: np.ones(1))
    level: FloatArray | None = None


class Backfit:
    """A series as its level plus its parts; with `ratios`, as its level times 1 + each part.

    `known` is a further part, which is not fitted here.
    """

    def __init__(self, times: FloatArray, values: FloatArray, ratios: bool) -> None:
        self.times, self.values, self.ratios = times, values, ratios
        self.parts: list[Part] = []
        self.known = np.zeros(len(times))
        self.shifts = np.empty(0, np.int64)

    def start(self) -> None:
        """Find the level's shifts and each point's weights, from the medians of the phases."""
        self.take_medians(self.parts)
        self.shifts = level_shifts(
            self._adjusted(), len(self.times) / self.parts[-1].tables[0].rows
        )
        if len(self.shifts):
            self.take_medians(self.parts)
        for part in self.parts:
            part.weights = self.weigh(part, *self.left(part))
        self.take_medians([])

    def settle(self) -> None:
        """Fit all terms in turn until they stop moving."""
        for sweep in range(MAX_SWEEPS):
            if max([self._refit(part) for part in self.parts]) < SETTLED and sweep:
                break

    def take_medians(self, parts: Sequence[Part], products: bool = True) -> None:
        """Set these parts to the medians of their phases, and the others to 0."""
        for part in self.parts:
            part.total, part.level = np.zeros(len(self.times)), None
        for part in [*parts] * min(len(parts), 2):
            own, part.total = self.left(part)[0] + part.total, np.zeros(len(self.times))
            if isinstance(part.terms[0], MonthDays):  # by one way, another's days would look wild
                part.total = part.terms[0].fit(own, np.ones(len(own)))
                continue
            for table in part.tables[: None if products else 1]:
                part.total += table.quantile(own - part.total, 0.5)

    def combined(self, without: Part | None = None) -> FloatArray:
        """Return the sum of the parts, or with `ratios` the product of their factors."""
        whole = np.maximum(1 + self.known, 0) if self.ratios else self.known
        for total in (part.total for part in self.parts if part is not without):
            whole = whole * np.maximum(1 + total, 0) if self.ratios else whole + total
        return whole

    def left(self, part: Part) -> tuple[FloatArray, FloatArray]:
        """Return what is left for a part to explain, and how much each point can tell of it."""
        if not self.ratios:
            rest = self.values - self.combined()
            return rest - self._level(rest, part), np.ones(len(rest))
        others = self.combined(without=part)
        factor = others * np.maximum(1 + part.total, 0)
        usual = np.maximum(self._level(factor, part), SMALL)
        trend = np.zeros(len(factor)) if part.level is None else part.level
        # The mean of the values alone would take a wave from a season on a slope.
        for _ in range(1 + (part.level is None)):
            trend = np.maximum(self._level(trend + (self.values - trend * factor) / usual, part), 0)
        part.level, typical = trend, trend.mean() + 1e-300
        left = (self.values - trend * factor) / np.maximum(trend * others, SMALL**2 * typical)
        return left, others * np.minimum(trend / typical, 1) + 1e-9

    def weigh(self, part: Part, left: FloatArray, mass: FloatArray) -> FloatArray:
        """Return weights that fall with the square of an outlier, or of the stretch around it."""
        table, sizes = part.tables[0], np.abs(left)
        if self.ratios:  # as with counts, the variance grows with the mean
            sizes *= np.sqrt(mass / np.maximum(1 + part.total, SMALL))
        # Zeros say nothing of the noise, nor do the medians' own residuals where cycles are few.
        telling = sizes[self.values > 0] if self.ratios else sizes
        scale: FloatArray | float = outlier_scale(telling) * (1 + 1 / table.rows)
        if table.rows >= CYCLES_FOR_OWN_SCALE:
            scale = np.maximum(scale, table.quantile(sizes, 0.8) / NORMAL_80)
        squares = np.square(sizes / (scale + 1e-12 * sizes.max() + 1e-300))
        width = int(np.clip(table.columns // 2, *STRETCH))
        around = uniform_filter1d(np.minimum(squares, (2 * OUTLIER) ** 2), width, mode="mirror")
        return np.asarray(
            1 / np.maximum(squares / OUTLIER**2, 1) / np.maximum(around / EPISODE**2, 1) ** 2
        )

    def _refit(self, part: Part) -> float:
        """Fit a part's terms once. Return how far it moved, as a share of the noise."""
        left, mass = self.left(part)
        before, weights = part.total, mass * part.weights
        for rank, term in enumerate(part.terms):
            old = part.fitted.get(rank, 0.0)
            part.fitted[rank] = term.fit(left + old, weights)
            change = part.fitted[rank] - old
            left, part.total = left - change, part.total + change
        moved, noise = weights @ (part.total - before) ** 2, weights @ left**2
        return math.sqrt(moved / (noise + 1e-10 * weights.sum()))

    def _adjusted(self) -> FloatArray:
        """Return the series without its seasons, on a scale on which its noise is about even."""
        whole = self.combined()
        if not self.ratios:
            return self.values - whole
        telling = whole >= min(TELLING, whole.max())
        ratios = (self.values / np.maximum(whole, SMALL))[telling]
        return np.asarray(np.sqrt(np.interp(self.times, self.times[telling], ratios)))

    def _level(self, values: FloatArray, part: Part) -> FloatArray:
        return level(self.times, values, part.length, self.shifts)
