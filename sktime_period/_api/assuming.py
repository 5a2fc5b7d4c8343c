"""The option `assume`: seasons that are estimated though no test has shown them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from sktime_period._core.checks import check_number
from sktime_period._core.input import Sample
from sktime_period._core.results import nearest_period
from sktime_period._core.time.calendars import calendar_lengths
from sktime_period._methods.auto import AutoMethod
from sktime_period._methods.interface import PeriodRange

LIKELY_SEASONS = ("day", "week", "year")
# Only where the cycles overlap do they tell a pattern from noise. By default they must do so
# for this share of a cycle, and for this many steps.
LEAST_OVERLAP = 0.08
LEAST_OVERLAP_STEPS = 2
# A detected length this near a calendar's stands for it.
SAME_SEASON = 0.02


def check_assume(assume: Any) -> None:
    """Check the option's form."""
    if assume is None or (isinstance(assume, str) and assume == "auto"):
        return
    if isinstance(assume, str) or np.ndim(assume) != 1:
        raise TypeError(f"assume must be 'auto', a list of periods or None; got {assume!r}.")
    for period in assume:
        check_number("Each of assume", period, at_least=2)


def calendar_seasons(sample: Sample, method: AutoMethod, search: PeriodRange) -> list[float]:
    """Return the lengths of the day, week and year, where the series and the options allow."""
    if not method.calendar:
        return []
    named = calendar_lengths(sample.axis)
    lengths = [named[name] for name in LIKELY_SEASONS if name in named]
    if method.candidates is not None:
        lengths = [x for x in lengths if {x, nearest_period(x)} & {*method.candidates}]
    return [
        length
        for length in lengths
        if max(search.shortest, 2) <= length
        and min(length, nearest_period(length)) <= search.max_period
        and sample.span >= length + max(LEAST_OVERLAP * length, LEAST_OVERLAP_STEPS)
    ]


def given_seasons(sample: Sample, periods: Sequence[float]) -> list[float]:
    """Return the lengths of periods that the user gave, which the series must cover once."""
    for period in periods:
        if period > sample.span:
            raise ValueError(
                f"assume has the period {period:g}, but the series covers only {sample.span:g} "
                "steps. Give a whole cycle of data, or leave that period out."
            )
    return [on_calendar(sample, period) for period in periods]


def on_calendar(sample: Sample, period: float) -> float:
    """Return the calendar's length that rounds to a period, as 52.18 weeks do; else the period."""
    lengths = calendar_lengths(sample.axis).values()
    return next(
        (x for x in lengths if nearest_period(x) == period or abs(x - period) < 0.01), period
    )


def not_yet_held(lengths: Sequence[float], found: Sequence[float]) -> tuple[float, ...]:
    """Return the lengths that no season found stands for, or holds as a week holds its days."""
    new: list[float] = []
    for length in sorted(lengths):
        is_near = any(abs(other / length - 1) < SAME_SEASON for other in found)
        is_part = any(math.isclose(x / length, round(x / length)) for x in found)
        if not (is_near or is_part or length in new):
            new.append(float(length))
    return tuple(new)
