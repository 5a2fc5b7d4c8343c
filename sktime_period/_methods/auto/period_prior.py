"""The prior on the period, which pays for the search."""

import math
from dataclasses import dataclass

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._methods.interface import PeriodRange

# The density falls as (length + OFFSET)**-POWER; nothing else sets one period above another.
POWER = 1.15
OFFSET = 5.0
# The chance that a season on a grid is not a whole number of steps.
FRACTIONAL = 0.1
# With a time index, the chance that a season is a day, a week or a year.
CALENDAR = 0.7


@dataclass(frozen=True)
class PeriodPrior:
    """A smooth density over a range, with extra weight on whole steps and on `favoured` lengths.

    If `only_favoured`, no other length is possible.
    """

    search: PeriodRange
    on_grid: bool
    favoured: tuple[float, ...] = ()
    only_favoured: bool = False

    def allows(self, length: float) -> bool:
        """Tell whether a season may have this length."""
        return length in self.favoured if self.only_favoured else length in self.search

    def density(self, lengths: FloatArray | float) -> FloatArray | float:
        """Return the smooth part's density per step."""
        low, high = self.search.shortest - 0.5 + OFFSET, self.search.longest + 0.5 + OFFSET
        return (lengths + OFFSET) ** -POWER * (
            (POWER - 1) / (low ** (1 - POWER) - high ** (1 - POWER))
        )

    def log_chance(self, length: float, error: float) -> float:
        """Return the log prior of the lengths that an estimate with this error stands for."""
        if self.only_favoured:
            return -math.log(len(self.favoured))
        width = math.sqrt(2 * math.pi) * min(error, length / 10)
        if self.on_grid:
            width = max(width, 1) if length == round(length) else FRACTIONAL * min(width, 1)
        chance = float(self.density(length)) * width
        if self.favoured:
            chance *= 1 - CALENDAR
            chance += CALENDAR / len(self.favoured) * (length in self.favoured)
        return float(np.log(chance + 1e-300))
