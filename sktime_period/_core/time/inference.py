"""Recognise the calendar and the step that a series' times lie on."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from sktime_period._core.arrays import BoolArray, FloatArray
from sktime_period._core.time.axis import (
    DAY,
    NANOSECONDS,
    TimeAxis,
    count_months,
    period_starts,
    split_seconds,
    zone_name,
)
from sktime_period._core.time.fiscal import fiscal_year
from sktime_period._core.time.timetable import weekly_pattern

# Times this near a grid are on it: decimal years and loggers' clocks are a little off.
GRID_TOLERANCE = 0.03
# Any whole seconds lie on some grid. It counts if this share of neighbours is a step apart.
MIN_NEIGHBOUR_SHARE = 0.08
SPARSE_NEIGHBOUR_SHARE = 0.3
# "The third Friday" and "the last working day" move this many days within their month.
MONTH_DAY_SPREAD = 6
HOUR = 3600


def infer_axis(times: pd.Index, present: BoolArray) -> TimeAxis:
    """Return the axis of `times`, starting at the first time that has a value."""
    declared = isinstance(times, pd.PeriodIndex)
    if declared:
        times = period_starts(times)
    start = times[present].min()
    first = times[times == start][:1]
    if not (times.is_monotonic_increasing and times.is_unique):
        times = times.unique().sort_values()

    for scale in _scales(times):
        axis = starting_at(scale, first)
        offsets = axis.positions(times)
        grid = _grid(offsets, declared or "months" in scale.scale)
        if grid is not None:
            return replace(axis, step=axis.step * grid[0], sparse=grid[1] and not declared)

    axis = starting_at(plain_scale(times), first)
    spacings = np.diff(axis.positions(times))
    return replace(axis, step=float(np.median(spacings[spacings > 0])), regular=False)


def plain_scale(times: pd.Index) -> TimeAxis:
    """Return the axis that counts elapsed time, with no calendar."""
    if isinstance(times, pd.DatetimeIndex | pd.PeriodIndex):
        return TimeAxis("elapsed", zone=zone_name(times))
    return TimeAxis("timedelta" if isinstance(times, pd.TimedeltaIndex) else "number")


def _scales(times: pd.Index) -> Iterator[TimeAxis]:
    """Yield the ways of counting that may make `times` even, the most specific first."""
    plain = plain_scale(times)
    if not isinstance(times, pd.DatetimeIndex) or len(times) < 2:
        yield plain
        return
    local = times.tz_localize(None)
    seconds = split_seconds(local)[0]
    spacings = np.diff(seconds)
    is_even = np.ptp(spacings) == 0
    if spacings.min() >= 12 * DAY and not (is_even and len(times) > 4):
        if not _is_nth_weekday(local) and (fiscal := fiscal_year(seconds // int(DAY))):
            yield replace(plain, scale="fiscal_months", step=12 / fiscal[0], fiscal=fiscal[1:])
        if by_month := _month_scale(local):
            yield replace(plain, scale=by_month)
    if not is_even and (pattern := weekly_pattern(seconds)):
        yield replace(plain, scale="workdays", **pattern._asdict())
    if plain.zone is None:
        yield plain
    else:
        # Across daylight saving, days are even on the wall clock and hours in elapsed time.
        on_wall = replace(plain, scale="local")
        # Where the clock skips midnight, a day begins an hour late.
        yield from (on_wall, plain) if spacings.min() >= DAY - HOUR else (plain, on_wall)


def _is_nth_weekday(local: pd.DatetimeIndex) -> bool:
    """Tell whether the dates keep one week of their months, as third Fridays do."""
    day = local.day.to_numpy()
    return bool(np.ptp((day - 1) // 7) == 0 or (local.days_in_month - day).max() < 7)


def _month_scale(local: pd.DatetimeIndex) -> str | None:
    day = local.day.to_numpy()
    to_end = local.days_in_month.to_numpy() - day
    if min(np.ptp(day), np.ptp(to_end)) <= MONTH_DAY_SPREAD:
        return "months"
    if ((day == 1) | (day == 15) | (day == 16) | (to_end == 0)).all():
        return "half_months"
    return None


def starting_at(axis: TimeAxis, first: pd.Index) -> TimeAxis:
    """Move the origin to the first of the given times."""
    if not axis.is_dated:
        return replace(axis, origin=first[:1].to_numpy()[0].item())
    if isinstance(first, pd.PeriodIndex):
        first = period_starts(first)
    if axis.scale not in ("elapsed", "timedelta"):
        first = first.tz_localize(None)
    seconds, nanos = split_seconds(first)
    if axis.scale == "fiscal_months":
        middle, length = axis.fiscal
        axis = replace(axis, fiscal=(middle + length * float(axis.positions(first)[0]), length))
    if "months" in axis.scale:
        return replace(axis, origin=int(count_months(seconds, axis.scale == "half_months")[0]))
    return replace(axis, origin=int(seconds[0]) * NANOSECONDS + int(nanos[0]))


def _grid(offsets: FloatArray, declared: bool) -> tuple[float, bool] | None:
    """Return the step of the grid that holds all offsets and whether it is sparse."""
    spacings = np.diff(offsets)
    spacings = spacings[spacings > 0]
    if len(spacings) == 0:
        return 1.0, False
    shortest = spacings.min()
    if shortest == spacings.max():
        return float(shortest), False
    if declared and (spacings == np.rint(spacings)).all():
        step = float(np.gcd.reduce(spacings.astype(np.int64)))
        return step, bool(np.mean(spacings == step) < SPARSE_NEIGHBOUR_SHARE)

    single = spacings < shortest * (1 + 4 * GRID_TOLERANCE)
    typical = float(np.median(spacings[single]))
    counts = np.rint(spacings / typical)
    share = float(single.mean())
    if share < 0.5:
        commonest = np.unique(counts, return_counts=True)[1].max()
        if share < MIN_NEIGHBOUR_SHARE or single.sum() < max(3, commonest / 2):
            return None
    # The typical spacing is exact where times are; the mean one averages rounding away.
    mean = float(spacings.sum() / counts.sum())
    for step in (float(f"{typical:.12g}"), float(f"{mean:.3g}"), mean):
        positions = offsets / step
        if np.ptp(positions - np.rint(positions)) <= 2 * GRID_TOLERANCE:
            return step, share < SPARSE_NEIGHBOUR_SHARE
    return None
