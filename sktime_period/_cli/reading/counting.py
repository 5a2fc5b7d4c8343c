"""Turn a log of events into a series: the sum of its amounts in each step."""

import re

import numpy as np
import pandas as pd

from sktime_period._cli.reading.days import month_starts
from sktime_period._cli.reading.spacing import ticks
from sktime_period._core.time.axis import DAY
from sktime_period._core.values import MAX_POINTS

_MONTHS = {"M[SE]?|mo|months?": 1, "Q[SE]?|quarters?": 3, "[Yy][SE]?|years?": 12}
_OTHER_NAMES = {"w": "W", "week": "W", "weeks": "W", "d": "D", "H": "h", "T": "min", "S": "s"}
# A suggested step gives at least this many counts: four weeks of days.
MIN_STEPS = 28


def steps_of(times: pd.Index, step: str, option: str, series: int) -> tuple[np.ndarray, pd.Index]:
    """Return the step that each time falls in, and the steps' starts from first to last."""
    if isinstance(times, pd.PeriodIndex):
        times = times.to_timestamp()
    size, unit = _parsed(step, times)
    if not 0 < size < np.inf:
        raise ValueError(
            f"{step!r} is no step for these times. Try {option} {suggested_step(times)}"
        )
    if unit == "months":
        numbers = ((times.year - 1970) * 12 + times.month - 1).to_numpy()
    else:
        # Days are those of the local clock, and weeks start on Monday, 5 January 1970.
        is_dated = isinstance(times, pd.DatetimeIndex)
        local = times.tz_localize(None) if is_dated and size >= DAY else times
        origin = 4 * DAY * is_dated
        numbers = ticks(local) - origin
    steps = np.floor(np.round(numbers / size, 9))
    first, count = steps.min(), int(np.ptp(steps)) + 1
    if count * series > MAX_POINTS:
        raise ValueError(
            f"{option} {step} makes more than {MAX_POINTS:,} steps. Give a longer one."
        )
    starts = (first + np.arange(count)) * size
    if unit == "months":
        index = month_starts(np.array(1970), starts + 1)
    elif unit == "seconds":
        index = pd.to_timedelta(starts + origin, unit="s")
        index = pd.Timestamp(0, tz=local.tz) + index if is_dated else index
    else:
        index = pd.Index(starts)
    return (steps - first).astype(int), index


def summed(amounts: np.ndarray, steps: np.ndarray, count: int) -> np.ndarray:
    """Add up each step. One without rows has 0, and one with only missing amounts is a gap."""
    sums = pd.Series(amounts).groupby(steps).sum(min_count=1)
    return sums.reindex(range(count), fill_value=0).to_numpy()


def suggested_step(times: pd.Index) -> str:
    """Return a step that suits the span of a log."""
    span = np.ptp(ticks(times))
    if isinstance(times, pd.PeriodIndex):
        return f"1{times.freqstr[0]}"
    if times.dtype.kind not in "Mm":
        return f"{10 ** np.floor(np.log10((span or MIN_STEPS) / MIN_STEPS)):g}"
    steps = ("1D", "1h", "1min")
    return next((s for s in steps if span >= MIN_STEPS * pd.Timedelta(s).total_seconds()), "1s")


def _parsed(step: str, times: pd.Index) -> tuple[float, str]:
    """Return a step's size, in "months", "seconds" or the unit of numeric times; or 0."""
    found = re.fullmatch(r"([\d.]*(?:e[-+]\d+)?)\s*(.*)", step.strip())
    number, unit = (found[1] or "1", _OTHER_NAMES.get(found[2], found[2])) if found else ("", "")
    months = [count for pattern, count in _MONTHS.items() if re.fullmatch(pattern, unit)]
    try:
        if times.dtype.kind not in "Mm":
            return float(step), ""
        if months and times.dtype.kind == "M":
            return int(number) * months[0], "months"
        return pd.Timedelta(number + unit).total_seconds() * bool(unit), "seconds"
    except ValueError:
        return 0, ""
