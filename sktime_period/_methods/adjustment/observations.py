"""A series as the adjuster and the decomposition take it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sktime_period._core.arrays import BoolArray, FloatArray
from sktime_period._core.time.axis import TimeAxis
from sktime_period._core.time.cycles import Cycle


@dataclass(frozen=True)
class Observations:
    """Values at sorted, distinct times, with each period and each point's count of its cycles.

    Times and periods are in steps of the axis, and the seasons come shortest first. A month or
    a quarter has a row of counts for each way to count its days.
    """

    axis: TimeAxis
    seasons: Sequence[Cycle]
    times: FloatArray
    values: FloatArray
    periods: Sequence[float]
    cycles: Sequence[FloatArray]
    # The periods that no test has shown.
    assumed: tuple[float, ...] = ()

    @property
    def months(self) -> list[int]:
        """The months in each season whose days are counted in several ways; else 0."""
        return [season.months for season in self.seasons]

    def part(self, rows: slice | BoolArray) -> "Observations":
        """Return some of the points."""
        cycles = [counts[..., rows] for counts in self.cycles]
        return replace(self, times=self.times[rows], values=self.values[rows], cycles=cycles)

    def without(self, period: float) -> "Observations":
        """Return the series with one season less."""
        kept = [rank for rank, other in enumerate(self.periods) if other != period]
        return replace(
            self,
            seasons=[self.seasons[rank] for rank in kept],
            periods=[self.periods[rank] for rank in kept],
            cycles=[self.cycles[rank] for rank in kept],
            assumed=tuple(other for other in self.assumed if other != period),
        )

    def shorter(self, rank: int) -> list[float]:
        """Return the periods below one, as shares of it. Months divide no cycle evenly."""
        pairs = zip(self.periods[:rank], self.months, strict=False)
        return [period / self.periods[rank] for period, months in pairs if not months]
