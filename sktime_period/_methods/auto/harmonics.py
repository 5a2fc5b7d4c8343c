"""The harmonics of one length at a series' times."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from sktime_period._core.arrays import IntArray
from sktime_period._core.time.calendars import MONTH_PLACES
from sktime_period._methods.auto.bands import Claim
from sktime_period._methods.auto.design import Design

# Off the grid, a cycle is tabulated at this many phases a harmonic.
PHASES_A_HARMONIC = 8
MIN_PHASES = 256
MAX_FRACTIONAL_HARMONICS = 256
# Uneven times see beyond two steps a cycle.
MIN_UNEVEN_HARMONICS = 4
# At uneven times few phases recur, so a detailed pattern could mimic any noise.
HARMONICS_A_CYCLE = 2
POINTS_A_HARMONIC = 4
# Series up to this long share their harmonics.
SHARED = 1000


class Harmonics:
    """The Fourier terms exp(2 pi i h t / L), without those that an earlier season has.

    Each observation falls on one of `size` phases in the cycle. A month brings its own `phases`.
    `columns` has each term's order h, its frequency, half its degrees of freedom, and what
    turns its amplitude into a Fourier coefficient of the cycle.
    """

    def __init__(
        self,
        design: Design,
        length: float,
        earlier: Sequence[Claim],
        phases: IntArray | None = None,
    ) -> None:
        self.length = length
        self.whole = design.on_grid and length == round(length)
        count = round(length) // 2
        if not design.on_grid:
            count = max(count, MIN_UNEVEN_HARMONICS)
        if not self.whole:
            count = min(count, MAX_FRACTIONAL_HARMONICS)
        if phases is None and (not design.on_grid or design.count < 0.7 * design.span):
            count = min(count, int(HARMONICS_A_CYCLE * design.span / length))
        count = max(min(count, design.count // POINTS_A_HARMONIC), 1)
        if phases is not None:
            self.size = MONTH_PLACES * (int(phases.max()) // MONTH_PLACES + 1)
            count = min(self.size // 2, max(design.count // POINTS_A_HARMONIC, 1))
        elif self.whole:
            self.size = int(length)
        else:
            self.size = max(MIN_PHASES, 2 ** math.ceil(math.log2(PHASES_A_HARMONIC * count)))
        if phases is None:
            phases = (design.positions * (self.size / length) + 0.5).astype(np.int64) % self.size
        self.phases, self.count = phases, count
        self.sees_every_phase = self.size <= max(length, 3 * MONTH_PLACES) and bool(
            np.bincount(phases, minlength=self.size).all()
        )
        self.columns = np.empty((4, count))
        self.orders, frequencies, pairs, scales = self.columns
        self.pairs = pairs
        self.orders[:] = np.arange(1, count + 1)
        frequencies[:], pairs[:], scales[:] = self.orders / length, 1, self.size / 2
        if 2 * count == self.size:  # a zigzag has no sine
            pairs[-1], scales[-1] = 0.5, self.size
        for claim in earlier:
            pairs[claim.covers(frequencies, design.span)] = 0


def harmonics_for(
    design: Design, length: float, earlier: tuple[Claim, ...], phases: IntArray | None = None
) -> Harmonics:
    """Return the harmonics. Short series of one length meet the same whole periods again."""
    if phases is None and design.complete and design.count <= SHARED and length == round(length):
        return _shared(design, length, earlier)
    return Harmonics(design, length, earlier, phases)


_shared = lru_cache(maxsize=512)(Harmonics)
