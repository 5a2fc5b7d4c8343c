"""Turn a log of events into a series: the sum of its amounts in each step."""

import numpy as np
import pandas as pd

from sktime_period._cli.reading.days import month_starts
from sktime_period._cli.reading.spacing import evenness, ticks
from sktime_period._core.time.axis import DAY
from sktime_period._core.time.durations import read_duration
from sktime_period._core.values import MAX_POINTS

# A suggested step gives at least this many counts: four weeks of days.
MIN_STEPS = 28
FIRST_MONDAY = 4 * DAY
# A table with a few gaps is still regular.
NEARLY_ALL = 0.9
# The steps that are suggested, each with its most seconds.
_STEPS = {"1s": 1, "1min": 60, "1h": 3600, "1D": DAY, "1W": 7 * DAY}
_STEPS |= {"1M": 31 * DAY, "3M": 92 * DAY, "1Y": 366 * DAY}


def steps_of(times: pd.Index, step: str, option: str, series: int) -> tuple[np.ndarray, pd.Index]:
    """Return the step that each time falls in, and the steps' starts from first to last."""
    times = times.to_timestamp() if isinstance(times, pd.PeriodIndex) else times
    is_dated, has_unit = times.dtype.kind == "M", times.dtype.kind in "Mm"
    try:
        months, size = read_duration(option, step) if has_unit else (0, float(step))
    except ValueError:
        months, size = 0, 0
    if not 0 < size < np.inf or months % 1 or (months and not is_dated):
        raise ValueError(f"{step!r} is no step here. Try {option} {suggested_step(times)}")
    # Days are those of the local clock, and weeks start on Monday.
    local = times.tz_localize(None) if is_dated and size >= DAY else times
    origin, size = FIRST_MONDAY * (is_dated and not months), months or size
    numbers = np.array((times.year - 1970) * 12 + times.month - 1) if months else ticks(local)
    steps = np.floor(np.round((numbers - origin) / size, 9))
    if (np.ptp(steps) + 1) * series > MAX_POINTS:
        raise ValueError(f"{step} makes too many steps. Try {option} {suggested_step(times)}")
    starts = np.arange(steps.min(), steps.max() + 1) * size + origin
    if months:
        starts = month_starts(np.array(1970), starts + 1)
    elif has_unit:
        starts = pd.to_timedelta(starts, unit="s")
        starts = pd.Timestamp(0, tz=local.tz) + starts if is_dated else starts
    return (steps - steps.min()).astype(int), pd.Index(starts)


def summed(amounts: np.ndarray, steps: np.ndarray, count: int | None) -> pd.Series:
    """Add up so many steps, or those from first to last: 0 without rows, NaN without amounts."""
    sums = pd.Series(amounts).groupby(steps).sum(min_count=1)
    span = range(count) if count else range(steps.min(), steps.max() + 1)
    return sums.reindex(span, fill_value=0)


def suggested_step(times: pd.Index) -> str:
    """Return a step that suits a log's span. One finer than its times would make up a season."""
    if isinstance(times, pd.PeriodIndex):
        return f"1{times.freqstr[0]}"
    moments = np.unique(ticks(times))
    span = np.ptp(moments)
    finest = np.diff(moments).min() if len(moments) > 1 else 0
    if times.dtype.kind not in "Mm":
        return f"{max(10 ** np.floor(np.log10((span or MIN_STEPS) / MIN_STEPS)), finest):g}"
    steps = [step for step, size in _STEPS.items() if size >= finest] or ["1Y"]
    plenty = [step for step in steps if _STEPS[step] <= min(span / MIN_STEPS, DAY)]
    return plenty[-1] if plenty else steps[0]


def is_log(times: pd.Index) -> bool:
    """Tell whether rows come unevenly, and counting them by the suggested step gives a series."""
    moments = ticks(times)
    rows_a_time = np.unique(moments, return_counts=True)[1]
    counts = np.bincount(steps_of(times, suggested_step(times), "--count", 1)[0])
    is_regular = evenness(moments) >= NEARLY_ALL and not _varies(rows_a_time)
    return not is_regular and _varies(counts)


def _varies(counts: np.ndarray) -> bool:
    return bool(np.bincount(counts).max() < NEARLY_ALL * len(counts))


def sum_advice(times: pd.Index) -> str:
    """Say how to add up amounts at these times."""
    return f"To add up the amounts, give --sum {suggested_step(times)}"
