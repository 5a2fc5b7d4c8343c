"""Fitted seasons tied to their clocks, to be removed and restored at any times."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sktime_period._core.arrays import FloatArray
from sktime_period._core.input import Rows, Sample
from sktime_period._core.results import Season
from sktime_period._core.time.axis import TimeAxis
from sktime_period._core.time.cycles import Cycle
from sktime_period._methods.adjustment.fitting import fit_patterns
from sktime_period._methods.adjustment.model_choice import is_multiplicative
from sktime_period._methods.adjustment.observations import Observations
from sktime_period._methods.adjustment.pattern import AnyPattern, StepwisePattern

PATTERNS = ("auto", "fixed")


@dataclass(frozen=True, eq=False)
class Adjustment:
    """A series' seasons. Their patterns are on the log scale if `multiplicative`."""

    axis: TimeAxis
    cycles: tuple[Cycle, ...] = ()
    patterns: tuple[AnyPattern | StepwisePattern, ...] = ()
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

    def without(self, lengths: Sequence[float]) -> "Adjustment":
        """Return what is left to remove if the seasons of these lengths stay in the series."""
        kept = [rank for rank, cycle in enumerate(self.cycles) if cycle.length not in lengths]
        cycles = tuple(self.cycles[rank] for rank in kept)
        return replace(self, cycles=cycles, patterns=tuple(self.patterns[rank] for rank in kept))

    def apply(self, rows: Rows, restore: bool) -> FloatArray:
        """Take the seasons out of the rows, or put them back."""
        total = sum(self.seasons(rows.times_or_rows), np.zeros(len(rows.values)))
        if not restore:
            total = -total
        return np.asarray(
            rows.values * np.exp(total) if self.multiplicative else rows.values + total
        )


def seen_twice(sample: Sample, seasons: Sequence[Season]) -> tuple[Season, ...]:
    """Return the seasons that have a pattern: R's findfrequency can name a longer period."""
    return tuple(one for one in seasons if 2 * one.length <= sample.span + 1)


def adjustment_for(
    sample: Sample, seasons: Sequence[Season], model: str, pattern: str = "auto"
) -> Adjustment:
    """Fit a pattern for each season. The result has them shortest first."""
    cycles = tuple(
        Cycle.of(sample.axis, one.length)
        for one in sorted(seen_twice(sample, seasons), key=lambda one: one.length)
    )
    if not cycles:
        return Adjustment(sample.axis)
    multiplicative = is_multiplicative(sample, cycles[-1].length, model)
    positions, values = sample.observed()
    series = Observations(
        positions,
        np.log(values) if multiplicative else values,
        [cycle.length for cycle in cycles],
        [cycle.count_at(positions) for cycle in cycles],
        [cycle.months for cycle in cycles],
    )
    patterns = tuple(fit_patterns(series, changing=pattern == "auto"))
    return Adjustment(sample.axis, cycles, patterns, multiplicative)
