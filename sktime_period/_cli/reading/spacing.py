"""Measures of how much a sequence is like a time axis."""

import numpy as np
import pandas as pd

# What it counts as unevenness, if all rows were out of order.
DISORDER = 200
# Months differ in length by a tenth, and rounded decimal years by as much.
STEP_TOLERANCE = 0.15


def ticks(times: pd.Index | pd.Series | np.ndarray) -> np.ndarray:
    """Return times as floats, dates in seconds and periods by their number; NaN for none."""
    times = pd.Index(times)
    if isinstance(times, pd.PeriodIndex):
        return np.where(times.isna(), np.nan, times.asi8)
    if isinstance(times, pd.DatetimeIndex | pd.TimedeltaIndex):
        per_second = np.timedelta64(1, "s") / np.timedelta64(1, times.unit)
        return np.where(times.isna(), np.nan, times.asi8 / per_second)
    return times.to_numpy(dtype=float)


def order(numbers: np.ndarray) -> float:
    """Return the share of the changes that go the commoner way: from a half to 1."""
    steps = np.diff(numbers[~np.isnan(numbers)])
    rising, falling = int((steps > 0).sum()), int((steps < 0).sum())
    return max(rising, falling, 1) / max(rising + falling, 1)


def evenness(numbers: np.ndarray) -> float:
    """Return the share of the distinct numbers that lie the usual step from the last."""
    steps = np.diff(np.unique(numbers[~np.isnan(numbers)]))
    return float(np.mean(abs(steps / np.median(steps) - 1) < STEP_TOLERANCE)) if len(steps) else 0


def unevenness(times: pd.Index | pd.Series | np.ndarray) -> float:
    """Return about 1 for times that are evenly spaced and in order, and more the less they are."""
    distinct = pd.Series(ticks(times)).dropna().unique()
    if len(distinct) < 2:
        return 1.0
    steps = np.diff(np.sort(distinct))
    return float(steps.mean() / np.quantile(steps, 0.25) * (1 + DISORDER * (1 - order(distinct))))


def joint_codes(*columns: np.ndarray) -> np.ndarray:
    """Return a code for each combination of the columns' cells, in order of appearance."""
    codes = pd.factorize(columns[0], use_na_sentinel=False)[0]
    for column in columns[1:]:
        own, distinct = pd.factorize(column, use_na_sentinel=False)
        codes = pd.factorize(codes * len(distinct) + own)[0]
    return codes


def repeats(*columns: np.ndarray) -> int:
    """Count the rows that repeat an earlier one in all the columns."""
    steps = np.diff(columns[0])
    if (steps > 0).all() or (steps < 0).all():
        return 0
    return len(columns[0]) - int(joint_codes(*columns).max()) - 1


def is_counter(numbers: np.ndarray) -> bool:
    """Tell whether numbers only count the rows, up or down."""
    steps = np.diff(numbers)
    return len(steps) > 2 and bool(abs(steps[0]) == 1 and (steps == steps[0]).all())
