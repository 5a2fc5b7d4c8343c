"""The inverse of a time axis: from steps back to times."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._core.time.axis import (
    DAY,
    NANOSECONDS,
    TICKS_A_SECOND,
    TimeAxis,
    count_months,
    period_starts,
    split_seconds,
)
from sktime_period._core.time.fiscal import fiscal_days

# Times from which to learn on which day of its month a row falls.
RECENT_MONTHS = 120


def times_at(axis: TimeAxis, steps: IntArray, known: pd.Index) -> pd.Index:
    """Return the times of the steps, of the same kind as the series' `known` ones."""
    if isinstance(known, pd.PeriodIndex):
        return times_at(axis, steps, period_starts(known[-RECENT_MONTHS:])).to_period(known.freq)
    if not axis.is_dated:
        whole = known.dtype.kind in "iu"
        return pd.Index(
            axis.origin + (_multiples(axis.step, steps) if whole else axis.step * steps)
        )
    ticks = TICKS_A_SECOND[known.unit]
    if "months" in axis.scale:
        recent = known[-RECENT_MONTHS:].tz_localize(None)
        if axis.scale == "fiscal_months":
            seen, first = np.unique(axis.positions(known).astype(np.int64), return_index=True)
            dates = split_seconds(known[first].tz_localize(None))[0] // int(DAY)
            days = fiscal_days(axis.fiscal[1], steps, seen, dates)
        else:
            days = _month_days(axis, int(axis.origin) + _multiples(axis.step, steps), recent)
        counts = days * int(DAY) * ticks + recent.asi8[-1] % (int(DAY) * ticks)
    else:
        counts = _ticks_at(axis, steps, ticks)
    if axis.scale == "timedelta":
        return pd.TimedeltaIndex(counts.astype(f"timedelta64[{known.unit}]"))
    times = pd.DatetimeIndex(counts.astype(f"datetime64[{known.unit}]"))
    if known.tz is None:
        return times
    if axis.scale == "elapsed":
        return times.tz_localize("UTC").tz_convert(known.tz)
    summer = np.ones(len(times), dtype=bool)
    return times.tz_localize(known.tz, ambiguous=summer, nonexistent="shift_forward")


def wall_seconds(axis: TimeAxis, positions: FloatArray) -> FloatArray:
    """Return what the local clock shows at each position, in seconds from 1970.

    On an axis of months or half months, that is their first day; of fiscal ones, their mean date.
    """
    if axis.scale == "fiscal_months":
        return np.asarray(np.rint(axis.fiscal[0] + positions * axis.fiscal[1]) * DAY)
    if "months" in axis.scale:
        counts = np.rint(axis.origin + positions * axis.step).astype(np.int64)
        months, half = np.divmod(counts, 1 + (axis.scale == "half_months"))
        return np.asarray((_first_days(months).astype(np.int64) + 15 * half) * DAY)
    # Whole milliseconds, so that rounding does not put a midnight into the day before.
    counts = _ticks_at(axis, positions, TICKS_A_SECOND["ms"])
    if axis.scale == "elapsed" and axis.zone is not None:
        times = pd.DatetimeIndex(counts.astype("datetime64[ms]"), tz="UTC")
        counts = times.tz_convert(axis.zone).tz_localize(None).asi8
    return np.asarray(counts / TICKS_A_SECOND["ms"])


def _ticks_at(axis: TimeAxis, positions: IntArray | FloatArray, ticks: int) -> IntArray:
    """Return the ticks since 1970 on the clock of an axis that counts seconds."""
    origin, elapsed = (
        int(axis.origin) * ticks // NANOSECONDS,
        _multiples(axis.step * ticks, positions),
    )
    on_timetable = axis.scale == "workdays"
    return axis.timetable.after(origin, elapsed, ticks) if on_timetable else origin + elapsed


def _multiples(step: float, steps: IntArray | FloatArray) -> IntArray:
    """Multiply in integers as far as possible: nanoseconds exceed a float's 53 bits."""
    whole = round(step) if steps.dtype.kind in "iu" else 0
    return np.asarray(
        whole * steps.astype(np.int64) + np.rint((step - whole) * steps).astype(np.int64)
    )


def _month_days(axis: TimeAxis, months: IntArray, known: pd.DatetimeIndex) -> IntArray:
    """Return a day in each month or half month, by the habit that most known dates keep."""
    seconds = split_seconds(known)[0]
    halves = axis.scale == "half_months"
    both = np.concatenate((count_months(seconds, halves), months))
    habits = _half_month_habits(both) if halves else _month_habits(both, known)
    days = max(
        (habit.astype(np.int64) for habit in habits),
        key=lambda days: np.count_nonzero(days[: len(known)] == seconds // int(DAY)),
    )
    return days[len(known) :]


def _month_habits(months: IntArray, known: pd.DatetimeIndex) -> Iterator[np.ndarray]:
    first, last = _first_days(months), _first_days(months + 1) - 1
    usual = int(np.bincount(known.day).argmax())
    on_usual = np.minimum(first + usual - 1, last)
    yield last
    yield on_usual
    yield last - int(known[-1].days_in_month - known[-1].day)
    yield np.busday_offset(first, 0, "forward")
    yield np.busday_offset(last, 0, "backward")
    yield np.busday_offset(on_usual, 0, "modifiedfollowing")
    yield np.busday_offset(on_usual, 0, "modifiedpreceding")
    weekday = np.arange(7) == known[-1].day_of_week
    yield np.busday_offset(last, 0, "backward", weekday)
    yield np.busday_offset(first, min((known[-1].day - 1) // 7, 3), "forward", weekday)


def _half_month_habits(halves: IntArray) -> Iterator[np.ndarray]:
    months, second = np.divmod(halves, 2)
    for days_after_the_first in ((0, 14), (0, 15), (-1, 14), (-1, 15)):
        yield _first_days(months) + np.array(days_after_the_first)[second]


def _first_days(months: IntArray) -> np.ndarray:
    return months.astype("datetime64[M]").astype("datetime64[D]")
