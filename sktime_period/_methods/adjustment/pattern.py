"""Fitted patterns. Saved estimators name these classes: a new field needs a default."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sktime_period._core.arrays import BoolArray, FloatArray, IntArray

# A phase this near a knot, in knot spacings, is on it.
ON_KNOT = 1e-6
# Where phases are continuous: enough knots to draw a sine to four digits, and a limit.
MIN_KNOTS = 256
MAX_KNOTS = 8192


@dataclass(frozen=True, eq=False)
class Pattern:
    """Values at evenly spaced phases, a row for each of the `anchors` in time.

    Between anchors the rows are blended; beyond the ends, the outer rows hold.
    """

    table: FloatArray
    anchors: FloatArray

    def at(self, cycles: FloatArray, times: FloatArray) -> FloatArray:
        """Return the pattern at points given in cycles from phase 0, and in time."""
        left, right, share = neighbouring_knots(cycles, self.table.shape[1])

        def read(rows: IntArray | int) -> FloatArray:
            return np.asarray(
                self.table[rows, left] * (1 - share) + self.table[rows, right] * share
            )

        if len(self.anchors) == 1:
            return read(0)
        place = np.interp(times, self.anchors, np.arange(len(self.anchors)))
        earlier = np.minimum(place.astype(np.int64), len(self.anchors) - 2)
        blend = place - earlier
        return np.asarray(read(earlier) * (1 - blend) + read(earlier + 1) * blend)

    def scaled(self, factor: float) -> "Pattern":
        """Return the pattern times a factor."""
        return Pattern(factor * self.table, self.anchors)


@dataclass(frozen=True, eq=False)
class Layers:
    """Patterns that add up. Each reads one of the `ways` to count cycles, or if None, all."""

    patterns: tuple["AnyPattern", ...]
    ways: tuple[int | None, ...]

    def at(self, cycles: FloatArray, times: FloatArray) -> FloatArray:
        """Return the sum at points given in cycles from phase 0, and in time."""
        total = np.zeros(len(times))
        for pattern, way in zip(self.patterns, self.ways, strict=True):
            total += pattern.at(cycles if way is None else np.atleast_2d(cycles)[way], times)
        return total

    def scaled(self, factor: float) -> "Layers":
        """Return the patterns times a factor."""
        return Layers(tuple(pattern.scaled(factor) for pattern in self.patterns), self.ways)


AnyPattern = Pattern | Layers


@dataclass(frozen=True, eq=False)
class StepwisePattern:
    """Patterns that take over from each other, each at its time in `starts`."""

    patterns: tuple["AnyPattern | StepwisePattern", ...]
    starts: FloatArray

    def at(self, cycles: FloatArray, times: FloatArray) -> FloatArray:
        """Return the pattern at points given in cycles from phase 0, and in time."""
        order = np.argsort(times, kind="stable")
        groups = np.split(order, np.searchsorted(times[order], self.starts[1:]))
        values = np.empty(len(times))
        for pattern, rows in zip(self.patterns, groups, strict=True):
            values[rows] = pattern.at(cycles[..., rows], times[rows])
        return values


@dataclass(frozen=True, eq=False)
class Product:
    """What a `slow` season adds to a `fast` one, each given by rank: a row a phase of the fast."""

    fast: int
    slow: int
    table: FloatArray

    def at(self, counts: Sequence[FloatArray]) -> FloatArray:
        """Return the product at points given by each season's count of cycles."""
        left, right, share = neighbouring_knots(counts[self.fast], self.table.shape[0])
        before, after, blend = neighbouring_knots(
            smooth_way(counts[self.slow]), self.table.shape[1]
        )
        early, late = (
            self.table[left, column] * (1 - share) + self.table[right, column] * share
            for column in (before, after)
        )
        return np.asarray(early * (1 - blend) + late * blend)


def smooth_way(cycles: FloatArray) -> FloatArray:
    """Return the count of cycles; of a month's several, the one that runs smoothly."""
    return cycles if cycles.ndim == 1 else cycles[-1]


def first_way(cycles: FloatArray) -> FloatArray:
    """Return the count of cycles; of a month's several, the one from its first day."""
    return cycles if cycles.ndim == 1 else cycles[0]


def neighbouring_knots(cycles: FloatArray, knots: int) -> tuple[IntArray, IntArray, FloatArray]:
    """Return the knots before and after each phase, and the later one's share."""
    place = cycles * knots
    whole = np.floor(place + ON_KNOT)
    share = place - whole
    share[share < ON_KNOT] = 0
    left = whole.astype(np.int64) % knots
    right = left + 1
    right[right == knots] = 0
    return left, right, share


def knot_count(cycles: FloatArray, fewest: int = MIN_KNOTS) -> int:
    """Return the number of phases that the points take, or a fine grid if they take any."""
    spacings = np.abs(np.diff(cycles))
    spacings = spacings[spacings > 1e-12]
    if len(spacings) == 0:
        return fewest
    phases = round(1 / spacings.min())
    if 2 <= phases <= max(len(cycles), MAX_KNOTS):
        places = cycles * phases
        if np.abs(places - np.rint(places)).max() < ON_KNOT:
            return phases
    return int(np.clip(2 ** math.ceil(-math.log2(np.median(spacings))), fewest, MAX_KNOTS))


def own_harmonics(knots: int, shorter: Sequence[float]) -> BoolArray:
    """Mark the harmonics that no shorter season has, so that a week holds no days."""
    orders = np.arange(knots // 2 + 1)
    own = orders > 0
    for share in shorter:
        own &= np.abs(orders * share - np.rint(orders * share)) > 1e-6 * share
    return own
