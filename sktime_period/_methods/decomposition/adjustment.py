"""Fitted seasons tied to their clocks, to be removed and restored at any times."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sktime_period._core.arrays import FloatArray
from sktime_period._core.calendars import MONTHS, month_counts, months_in, year_counts
from sktime_period._core.input import Rows, Sample
from sktime_period._core.results import Season
from sktime_period._core.time_axis import DAY, NANOSECONDS, TimeAxis
from sktime_period._methods.decomposition.following import fit_patterns
from sktime_period._methods.decomposition.observations import Observations
from sktime_period._methods.decomposition.pattern import AnyPattern, StepwisePattern

PATTERNS = ("auto", "fixed")


@dataclass(frozen=True)
class Cycle:
    """A period of `length` steps on an axis, with phase 0 at its origin.

    If it is the calendar's month, quarter or year, `calendar` names it, and the phase is the
    date's. If `by_day`, a step is a day, and any time of that day has its phase.
    Saved estimators name the classes of this module: a new field needs a default.
    """

    axis: TimeAxis
    length: float
    calendar: str | None = None
    by_day: bool = False

    @classmethod
    def of(cls, axis: TimeAxis, length: float, name: str | None) -> "Cycle":
        """Return the cycle of a season. Where the axis counts months, they need no dates."""
        is_dated = name in (*MONTHS, "year") and "months" not in axis.scale
        has_dates = axis.is_dated and axis.scale != "timedelta"
        on_clock = axis.scale != "elapsed" or axis.zone is None
        by_day = has_dates and on_clock and axis.regular and axis.step == DAY
        return cls(axis, length, name if is_dated and has_dates else None, by_day)

    @property
    def months(self) -> int:
        """The months in a cycle whose days are counted in several ways; else 0."""
        return months_in(self.calendar, self.axis)

    def count(self, times: pd.Index) -> FloatArray:
        """Return the cycles that have passed at each time; for months, a row for each way."""
        positions = self.axis.positions(times)
        if self.by_day:
            positions = np.floor(positions + self.axis.origin / NANOSECONDS % DAY / DAY + 1e-9)
        return self.count_at(positions)

    def count_at(self, positions: FloatArray) -> FloatArray:
        """Return the same at positions on the cycle's axis."""
        if self.calendar is None:
            return positions / self.length
        if self.months:
            return month_counts(self.axis, positions, self.months)
        return year_counts(self.axis, positions)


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
    sample: Sample, seasons: Sequence[Season], multiplicative: bool, pattern: str = "auto"
) -> Adjustment:
    """Fit a pattern for each season. The result has them shortest first."""
    cycles = tuple(
        Cycle.of(sample.axis, one.length, one.calendar)
        for one in sorted(seen_twice(sample, seasons), key=lambda one: one.length)
    )
    if not cycles:
        return Adjustment(sample.axis)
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
