"""A series as the decomposition takes it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sktime_period._core.arrays import BoolArray, FloatArray


@dataclass(frozen=True)
class Observations:
    """Values at sorted, distinct times, with each period and each point's count of its cycles.

    The periods are in the units of the times, shortest first. One that is `months` long, and
    whose days are counted in several ways, has a row of counts for each way.
    """

    times: FloatArray
    values: FloatArray
    periods: Sequence[float]
    cycles: Sequence[FloatArray]
    months: Sequence[int]

    def part(self, rows: slice | BoolArray) -> "Observations":
        """Return some of the points."""
        cycles = [counts[..., rows] for counts in self.cycles]
        return replace(self, times=self.times[rows], values=self.values[rows], cycles=cycles)

    def shorter(self, rank: int) -> list[float]:
        """Return the periods below one, as shares of it. Months divide no cycle evenly."""
        pairs = zip(self.periods[:rank], self.months, strict=False)
        return [period / self.periods[rank] for period, months in pairs if not months]
