"""The calendar's seasons on a time axis: their names and lengths."""

import math
from collections.abc import Mapping
from functools import lru_cache

import numpy as np
import pandas as pd

from sktime_period._core.arrays import IntArray
from sktime_period._core.time.axis import DAY, THURSDAY, WEEK, YEAR, TimeAxis

SECONDS = {
    "hour": 3600.0,
    "day": DAY,
    "week": WEEK,
    "month": YEAR / 12,
    "quarter": YEAR / 4,
    "year": YEAR,
}
MONTHS = {"month": 1, "quarter": 3}
# Every month is given this many places, and a short one leaves some empty.
MONTH_PLACES = 31


@lru_cache(maxsize=64)
def calendar_lengths(axis: TimeAxis) -> Mapping[str, float]:
    """Return the calendar's seasons in steps, by name."""
    if not axis.is_dated:
        return {}
    names = [name for name in SECONDS if name not in MONTHS or axis.scale != "timedelta"]
    return {name: round(axis.steps(pd.Timedelta(seconds=SECONDS[name])), 9) for name in names}


def calendar_name(axis: TimeAxis, length: float) -> str | None:
    """Return the name of the calendar's season that is this many steps long, if one is."""
    named = calendar_lengths(axis).items()
    return next((name for name, steps in named if math.isclose(steps, length)), None)


def weekday_counts(begins: IntArray, ends: IntArray) -> IntArray:
    """Count the Mondays, Tuesdays and so on, a row for each period. Days count from 1970."""
    offsets = THURSDAY + 6 - np.arange(7)
    return (ends[:, None] + offsets) // 7 - (begins[:, None] + offsets) // 7
