"""Seasons in words."""

import pandas as pd

from sktime_period._core.results import Season
from sktime_period._core.time.axis import DAY, WEEK, YEAR

_UNITS = {
    "year": YEAR,
    "month": YEAR / 12,
    "week": WEEK,
    "day": DAY,
    "hour": 3600.0,
    "minute": 60.0,
    "second": 1.0,
}
# 52 weeks and 365 days are "1 year"; 30 days are not "1 month".
_NEARLY = 0.005


def describe(season: Season) -> str:
    """Return a season's length in steps and, where times are known, as a duration."""
    steps = f"{season.length:.2f}".rstrip("0").rstrip(".") + " steps"
    if season.calendar:
        return f"{steps}, 1 {season.calendar}"
    if isinstance(season.duration, pd.Timedelta):
        return f"{steps}, {in_words(season.duration)}"
    if season.duration is None or season.duration == season.length:
        return steps
    return f"{steps}, {season.duration:.6g} time units"


def in_words(duration: pd.Timedelta) -> str:
    """Name a duration in the largest unit that counts it wholly, or else in a fitting one."""
    seconds = duration / pd.Timedelta(seconds=1)
    fitting = [(name, seconds / size) for name, size in _UNITS.items() if seconds / size > 0.99]
    for name, count in fitting[:2] + [unit for unit in fitting[2:] if unit[1] < 400]:
        if abs(count - round(count)) < _NEARLY:
            return f"{round(count)} {name}{'s' * (round(count) > 1)}"
    name, count = next(
        (unit for unit in fitting if unit[0] not in ("month", "week")), ("second", seconds)
    )
    return f"{count:.3g} {name}s"
