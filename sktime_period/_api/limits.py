"""The range of periods to search, given in steps or as times."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._core.checks import check_number
from sktime_period._core.time.axis import TimeAxis
from sktime_period._core.time.durations import read_duration
from sktime_period._methods.interface import PeriodRange

# A duration takes in the season of its own length, whatever the rounding.
ROUNDING = 1e-8


@dataclass(frozen=True)
class Limits:
    """The options of `detect` that bound the search. Where two bound one end, both hold."""

    min_period: float = 2
    max_period: float | None = None
    min_duration: Any = None
    max_duration: Any = None

    def __post_init__(self) -> None:
        check_number("min_period", self.min_period, at_least=2)
        if self.max_period not in (None, math.inf):
            check_number("max_period", self.max_period, at_least=self.min_period)
        low, high = (
            read_length("min_duration", self.min_duration),
            read_length("max_duration", self.max_duration),
        )
        if low is not None and isinstance(high, type(low)) and high < low:
            raise ValueError(
                f"max_duration={self.max_duration!r} is below min_duration={self.min_duration!r}."
            )

    def on(self, axis: TimeAxis, span: float) -> PeriodRange:
        """Return the range in steps, for a series that spans so many."""
        shortest, longest = self.min_period, self.max_period or math.inf
        if self.min_duration is not None:
            steps = _in_steps("min_duration", self.min_duration, axis) * (1 - ROUNDING)
            # A grid cannot tell a period under two steps from a longer one; uneven times can.
            is_free = self.min_period == 2 and not axis.regular
            shortest = steps if is_free else max(steps, shortest)
        if self.max_duration is not None:
            steps = _in_steps("max_duration", self.max_duration, axis) * (1 + ROUNDING)
            longest = min(longest, steps)
        return PeriodRange(shortest, min(longest, span / 2), longest)


def read_length(name: str, given: Any) -> float | pd.Timedelta | None:
    """Check an option that is a number or a duration, if it is given."""
    if given is None:
        return None
    if isinstance(given, Real) and not isinstance(given, np.timedelta64):
        check_number(name, given, above=0)
        return float(given)
    seconds = read_duration(name, given)[1]
    if seconds <= 0:
        raise ValueError(f"{name} must be longer than zero; got {given!r}.")
    return pd.Timedelta(seconds=seconds)


def _in_steps(name: str, given: Any, axis: TimeAxis) -> float:
    duration = read_length(name, given)
    if isinstance(duration, float) and axis.is_dated:
        raise TypeError(
            f"{name}={given!r} has no unit, but the times are dates. Give a Timedelta or text "
            "such as '2h', or count steps with min_period and max_period."
        )
    if isinstance(duration, float):
        return duration / axis.step
    if not axis.is_dated:
        raise TypeError(
            f"{name}={given!r} is a duration, but the series has no dates. Give a number in the "
            "units of its times, or give dates as the index or as t."
        )
    return axis.steps(duration)
