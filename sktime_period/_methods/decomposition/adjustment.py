"""Fitted seasons tied to their clocks, to be removed and restored at any times."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sktime_period._core.arrays import FloatArray
from sktime_period._core.input import Rows, Sample
from sktime_period._core.results import Season
from sktime_period._core.time_axis import TimeAxis
from sktime_period._methods.decomposition.joint import Observations, fit_jointly
from sktime_period._methods.decomposition.pattern import Pattern, StepwisePattern
from sktime_period._methods.decomposition.settings import Settings

# A trend over two cycles bends with the series and takes almost nothing of the season.
TREND_CYCLES = 2
MIN_TREND_STEPS = 8


@dataclass(frozen=True)
class Cycle:
    """A period of `length` steps on an axis, with phase 0 at its origin.

    Saved estimators name the classes of this module: a new field needs a default.
    """

    axis: TimeAxis
    length: float

    def count(self, times: pd.Index) -> FloatArray:
        """Return the cycles that have passed at each time."""
        return self.axis.positions(times) / self.length


@dataclass(frozen=True, eq=False)
class Adjustment:
    """A series' seasons. Their patterns are on the log scale if `multiplicative`."""

    axis: TimeAxis
    cycles: tuple[Cycle, ...] = ()
    patterns: tuple[Pattern | StepwisePattern, ...] = ()
    multiplicative: bool = False

    def seasons(self, times: pd.Index) -> list[FloatArray]:
        """Return each season's pattern at the given times."""
        if not self.cycles:
            return []
        positions = self.axis.positions(times)
        return [
            pattern.at(cycle.count(times), positions)
            for cycle, pattern in zip(self.cycles, self.patterns, strict=True)
        ]

    def apply(self, rows: Rows, restore: bool) -> FloatArray:
        """Take the seasons out of the rows, or put them back."""
        total = sum(self.seasons(rows.times_or_rows), np.zeros(len(rows.values)))
        if not restore:
            total = -total
        return np.asarray(
            rows.values * np.exp(total) if self.multiplicative else rows.values + total
        )


def adjustment_for(sample: Sample, seasons: Sequence[Season], multiplicative: bool) -> Adjustment:
    """Fit a pattern for each season. The result has them shortest first."""
    # R's findfrequency can name a period seen less than twice, which is no pattern.
    lengths = sorted(one.length for one in seasons if 2 * one.length <= sample.span + 1)
    if not lengths:
        return Adjustment(sample.axis)
    positions, values = sample.observed()
    series = Observations(
        positions,
        np.log(values) if multiplicative else values,
        lengths,
        [positions / length for length in lengths],
    )
    window = max(TREND_CYCLES * lengths[-1], MIN_TREND_STEPS)
    fit = fit_jointly(series, Settings(window=window), positions[:0])
    cycles = tuple(Cycle(sample.axis, length) for length in lengths)
    return Adjustment(sample.axis, cycles, tuple(fit.patterns), multiplicative)
