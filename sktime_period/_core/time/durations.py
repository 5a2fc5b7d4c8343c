"""Read periods and windows given as numbers, timedeltas or text."""

import datetime
import re
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._core.checks import check_number
from sktime_period._core.time.axis import DAY, YEAR, TimeAxis
from sktime_period._core.time.cycles import Cycle
from sktime_period._core.time.inference import plain_scale, starting_at

_TEXT = re.compile(r"\s*(\d+\.?\d*|\.\d+)?\s*([A-Za-z]+)\s*")
_MONTHS = {
    **dict.fromkeys(("Y", "y", "A", "YS", "YE", "year", "years"), 12),
    **dict.fromkeys(("Q", "q", "QS", "QE", "quarter", "quarters"), 3),
    **dict.fromkeys(("M", "MS", "ME", "mo", "month", "months"), 1),
}
_CALENDAR_NAMES = {1.0: "month", 3.0: "quarter", 12.0: "year"}
_SPELLINGS = {"week": "W", "weeks": "W", "w": "W", "d": "D", "H": "h", "T": "min", "S": "s"}


def read_cycle(name: str, given: Any, axis: TimeAxis, first: pd.Index) -> Cycle:
    """Return the cycle that `given` describes, for times that lie on `axis` from `first`."""
    if isinstance(given, Real) and not isinstance(given, np.timedelta64):
        check_number(name, given, above=0)
        if not axis.is_dated:
            return Cycle(axis, float(given) / axis.step)
        if axis.sparse or not axis.regular:
            raise TypeError(
                f"{name}={given!r} has no unit, and the times are uneven, so it cannot count "
                f"steps. Give a duration, such as '1D', '1Y' or a Timedelta."
            )
        return Cycle(axis, float(given))

    months, seconds = read_duration(name, given)
    if not axis.is_dated:
        raise TypeError(
            f"{name}={given!r} is a duration, but the times are plain numbers. Give {name} as "
            "a number in their unit, or give dates as the index or as t."
        )
    if seconds <= 0:
        raise ValueError(f"{name} must be longer than zero; got {given!r}.")
    clock = plain_scale(first)
    if clock.scale == "timedelta":
        return Cycle(starting_at(clock, first), seconds)
    if months and "months" in axis.scale and _follows_months(months, first):
        return Cycle(axis, axis.steps(pd.Timedelta(seconds=seconds)))
    if months in _CALENDAR_NAMES and "months" not in axis.scale:
        days = (
            axis if axis.scale == "workdays" else starting_at(replace(clock, scale="local"), first)
        )
        return Cycle(days, days.steps(pd.Timedelta(seconds=seconds)), _CALENDAR_NAMES[months])
    if months:
        return Cycle(starting_at(replace(clock, scale="calendar"), first), months)
    return Cycle(
        starting_at(replace(clock, scale="elapsed" if seconds % DAY else "local"), first), seconds
    )


def length_on(axis: TimeAxis, cycle: Cycle) -> float:
    """Return a cycle's length in steps of `axis`."""
    if cycle.axis == axis:
        return cycle.length
    duration = cycle.axis.duration(cycle.length)
    if isinstance(duration, pd.Timedelta):
        return axis.steps(duration)
    return cycle.length * cycle.axis.step / axis.step


def _follows_months(months: float, first: pd.Index) -> bool:
    """Tell whether the dates only label their months, as month ends do."""
    return months == round(months) and not isinstance(first, pd.PeriodIndex) and first[0].day != 1


def read_duration(name: str, given: Any) -> tuple[float, float]:
    """Return the months in a calendar duration (0 in any other), and the mean seconds."""
    written = (
        getattr(given, "freqstr", given) if isinstance(given, pd.offsets.BaseOffset) else given
    )
    if isinstance(written, np.timedelta64) and np.datetime_data(written)[0] in ("Y", "M"):
        written = str(written)
    if isinstance(written, str) and (match := _TEXT.fullmatch(written.partition("-")[0])):
        count, unit = float(match[1] or 1), match[2]
        if unit in _MONTHS:
            return count * _MONTHS[unit], count * _MONTHS[unit] * YEAR / 12
        written = f"{count:f}{_SPELLINGS.get(unit, unit)}"
    has_unit = not isinstance(written, str) or re.search("[A-Za-z:]", written)
    if has_unit and isinstance(written, str | datetime.timedelta | np.timedelta64):
        try:
            duration = pd.Timedelta(written)
        except ValueError:
            duration = pd.NaT
        if duration is not pd.NaT:
            return 0, duration / pd.Timedelta(seconds=1)
    raise ValueError(
        f"Cannot read {name}={given!r}. Give a number, a Timedelta, or text such as "
        "'30min', '1D', '7D', '1M' or '1Y'." + " Or 'auto'." * (name == "season_window")
    )
