"""Dividing by factors that may be zero, in a way that can be undone."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sktime_period._core.arrays import BoolArray, FloatArray
from sktime_period._methods.adjustment.cycle_table import CycleTable
from sktime_period._methods.adjustment.pattern import first_way

# Dividing by less than this would blow the noise up.
FLOOR = 0.06
QUIET = 0.5
# A phase is closed if it has no more than this share of values, and chance would empty any phase
# of the season at most this often.
STRAY_SHARE = 0.02
CHANCE = 0.05
# A closed phase is restored to 0 from up to this many times the level.
HEADROOM = 3


@dataclass(frozen=True, eq=False)
class Zeros:
    """How a series with zeros is divided by its factors. Saved estimators hold this class.

    Above FLOOR it is plain division. Below, a value's distance from what was expected is divided
    by FLOOR, and a 0 at a closed phase takes the level. Thus a range of adjusted values stands
    for 0, and every other value lies beyond that range.

    The level was `levels` at `times`, as a mean over `length` steps.
    """

    times: FloatArray
    levels: FloatArray
    length: float
    # Fits of 0.3.0 have no other floor than FLOOR.
    quiet: float = 0.0

    @classmethod
    def of(cls, times: FloatArray, levels: FloatArray, length: float) -> "Zeros":
        """Take the level from the fitted means, twice in each `length` steps."""
        stride = max(int(length * len(times) / (np.ptp(times) + 1) / 2), 1)
        kept = np.arange((len(times) - 1) % stride, len(times), stride)
        return cls(times[kept], levels[kept], length, QUIET)

    def divide(
        self, values: FloatArray, factors: FloatArray, closed: BoolArray, times: FloatArray
    ) -> FloatArray:
        """Return the adjusted values."""
        divisor, top = self._ranges(factors, closed, times)
        adjusted = values / divisor + top * (values > 0)
        level = self._level_among(adjusted, (top == 0) & ~np.isnan(values), times)
        return np.where(values == 0, np.minimum(level, top), adjusted)

    def multiply(
        self, adjusted: FloatArray, factors: FloatArray, closed: BoolArray, times: FloatArray
    ) -> FloatArray:
        """Undo `divide`."""
        divisor, top = self._ranges(factors, closed, times)
        return np.asarray(divisor * (adjusted - np.clip(adjusted, 0, top)))

    def _ranges(
        self, factors: FloatArray, closed: BoolArray, times: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """Return the divisors, and the highest adjusted value that stands for 0."""
        level = np.interp(times, self.times, self.levels)
        floors = np.clip(np.sqrt(4 * self.quiet * factors), FLOOR, max(self.quiet, FLOOR))
        divisor = np.maximum(factors, floors)
        highest = HEADROOM * np.maximum(level, self.levels.mean())
        return np.where(closed, 1, divisor), np.where(
            closed, highest, level * (1 - factors / divisor)
        )

    def _level_among(
        self, adjusted: FloatArray, telling: BoolArray, times: FloatArray
    ) -> FloatArray:
        """Return the level: after the fitted series, the mean of the last cycle's new values."""
        level = np.interp(times, self.times, self.levels)
        new = np.flatnonzero(telling & (times > self.times[-1]))
        if not len(new):
            return level
        new = new[np.argsort(times[new], kind="stable")]
        sums, end = np.append(0, np.cumsum(adjusted[new])), np.searchsorted(times[new], times)
        first = np.searchsorted(times[new], times[new][end - 1] - self.length, "right")
        recent = (sums[end] - sums[first]) / np.maximum(end - first, 1)
        return np.where(end > 0, np.maximum(recent, 0), level)


def closed_phases(values: FloatArray, cycles: Sequence[FloatArray]) -> tuple[BoolArray, ...]:
    """Mark each season's phases that are always 0, beyond what shorter seasons close."""
    is_open, found = np.ones(len(values), bool), []
    for counts in cycles:
        table = CycleTable(first_way(counts))
        seen, sold = (
            table.sums(one.astype(float)).sum(axis=0) for one in (is_open, is_open & (values > 0))
        )
        empty = sold <= STRAY_SHARE * seen
        by_chance = (seen[~empty].sum() - sold[~empty].sum() + 1) / (seen[~empty].sum() + 2)
        unlikely = (seen - sold) * math.log(by_chance) < math.log(CHANCE / table.columns)
        closed = empty & unlikely & (seen > 1) & ~empty.all()
        # 29 February is seldom seen, and is closed if the days beside it are.
        found.append(closed | (empty & (seen <= 1) & np.roll(closed, 1) & np.roll(closed, -1)))
        is_open &= ~found[-1][table.column]
    return tuple(found)


def is_closed(phases: BoolArray, counts: FloatArray) -> BoolArray:
    """Tell which points lie on a closed phase."""
    return phases[np.rint(first_way(counts) * len(phases)).astype(np.int64) % len(phases)]
