"""The prior on the length, which corrects for trying many lengths."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._core.input import Sample
from sktime_period._core.results import nearest_period
from sktime_period._core.time.calendars import MONTHS, calendar_lengths
from sktime_period._core.time.cycles import Cycle, month_places
from sktime_period._methods.interface import PeriodRange

# The density falls as (length + OFFSET)**-POWER; nothing else sets one period above another.
POWER = 1.15
OFFSET = 5.0
# The probability that a season on a grid is not a whole number of steps.
FRACTIONAL = 0.1
# With a time index, the probability that a season is the calendar's, and how that is shared.
CALENDAR = 0.7
WEIGHTS = {"hour": 0.3, "day": 1.0, "week": 1.0, "month": 0.1, "quarter": 0.01, "year": 1.0}


@dataclass(frozen=True)
class PeriodPrior:
    """A smooth density over a range, with extra weight on whole steps and on `favoured` lengths.

    `favoured` has each one's probability; if `only_favoured`, no other length is possible.
    `phases` has the ways to count the days of the lengths that are whole months.
    """

    search: PeriodRange
    on_grid: bool
    favoured: Mapping[float, float] = field(default_factory=dict)
    only_favoured: bool = False
    phases: Mapping[float, list[IntArray]] = field(default_factory=dict)

    def allows(self, length: float) -> bool:
        """Tell whether a season may have this length."""
        return length in self.favoured if self.only_favoured else length in self.search

    def log_probability(self, length: float, error: float = math.inf) -> float:
        """Return log P(L), for the lengths that an estimate with this error stands for.

        Without an error, a length counts for one step, or for the fractions within it.
        """
        width = math.sqrt(2 * math.pi) * min(error, length / 10) if error < math.inf else 1.0
        if self.on_grid:
            width = max(width, 1) if length == round(length) else FRACTIONAL * min(width, 1)
        offset, factor = self._smooth
        smooth = self.smooth_probability * factor * (length + offset) ** -POWER
        return math.log(smooth * width + self.favoured.get(length, 0) + 1e-300)

    def related(self, length: float) -> float:
        """Return the length, or the favoured or whole one that it differs from by rounding."""
        if length in self.favoured or length % 1 == 0:
            return float(length)
        exact = *self.favoured, float(round(length))
        return next((one for one in exact if math.isclose(one, length)), length)

    def snapped(self, length: float, error: float) -> float:
        """Return the likeliest length, given an estimate and its standard error."""
        whole = [float(round(length))] if self.on_grid else []
        return max(
            filter(self.allows, (*self.favoured, *whole, length)),
            key=lambda one: self.log_probability(one, error) - ((one - length) / error) ** 2 / 2,
            default=length,
        )

    @cached_property
    def smooth_probability(self) -> float:
        """The probability that is left for the smooth density."""
        return 0 if self.only_favoured else 1 - sum(self.favoured.values())

    @cached_property
    def _smooth(self) -> tuple[float, float]:
        return _offset_and_factor(self.search, self.on_grid)


def density(search: PeriodRange, on_grid: bool, lengths: FloatArray) -> FloatArray:
    """Return the smooth density per step, where no length is favoured."""
    offset, factor = _offset_and_factor(search, on_grid)
    return factor * (lengths + offset) ** -POWER


def _offset_and_factor(search: PeriodRange, on_grid: bool) -> tuple[float, float]:
    # Below a step, as sparse times allow, the offset shrinks with the range.
    offset = OFFSET * min(search.shortest / 2, 1)
    low, high = search.shortest - 0.5 * on_grid + offset, search.longest + 0.5 + offset
    return offset, (POWER - 1) / (low ** (1 - POWER) - high ** (1 - POWER))


def prior_for(
    sample: Sample,
    positions: FloatArray,
    search: PeriodRange,
    candidates: Sequence[float] | None,
    calendar: bool,
) -> PeriodPrior:
    """Return the prior for the observations of a sample that lie at these positions."""
    named = calendar_lengths(sample.axis) if calendar else {}
    named = {name: length for name, length in named.items() if length in search}
    if candidates is None:
        total = max(sum(WEIGHTS[name] for name in named), 1)
        favoured = {length: CALENDAR * WEIGHTS[name] / total for name, length in named.items()}
    else:
        # 30 may stand for a month, and 52 for a year, as they do in `periods`.
        meant = [length for length in named.values() if nearest_period(length) in list(candidates)]
        lengths = sorted({float(length) for length in (*candidates, *meant) if length in search})
        favoured = dict.fromkeys(lengths, 1 / max(len(lengths), 1))
    cycles = [Cycle.of(sample.axis, named[name]) for name in MONTHS if named.get(name) in favoured]
    phases = {
        cycle.length: list(month_places(cycle.count_at(positions), cycle.months))
        for cycle in cycles
        if cycle.months
    }
    return PeriodPrior(search, sample.positions is None, favoured, candidates is not None, phases)
