"""The user's own times, for the axes of plots."""

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._core.calendars import wall_seconds
from sktime_period._core.time_axis import DAY, NANOSECONDS, YEAR, TimeAxis

# matplotlib draws the years 1 to 9999; this is well within them, in seconds from 1970.
DRAWABLE = (-1900 * YEAR, 7900 * YEAR)
# Steps shorter than this many seconds are counted, since dates are drawn to the millisecond.
FINEST = 0.01
_UNITS = {"days": DAY, "hours": 3600.0, "minutes": 60.0, "seconds": 1.0}


def clock_seconds(axis: TimeAxis, positions: FloatArray) -> FloatArray | None:
    """Return the local time at each position, in seconds from 1970; None without dates."""
    if not axis.is_dated or axis.scale == "timedelta":
        return None
    if "months" not in axis.scale:
        return wall_seconds(axis, positions)
    halves = 1 + (axis.scale == "half_months")
    month, half = np.divmod(np.rint(axis.origin + positions * axis.step).astype(np.int64), halves)
    return np.asarray(
        month.astype("datetime64[M]").astype("datetime64[s]").astype(float) + half * 15 * DAY
    )


def times_at(axis: TimeAxis, positions: FloatArray) -> tuple[np.ndarray, str]:
    """Return the times at the positions, and a label for them."""
    seconds = clock_seconds(axis, positions)
    if (
        seconds is not None
        and axis.step >= FINEST
        and DRAWABLE[0] < seconds[0] <= seconds[-1] < DRAWABLE[1]
    ):
        return (seconds * 1000).astype(np.int64).astype("datetime64[ms]"), ""
    if axis.scale == "timedelta":
        seconds = axis.origin / NANOSECONDS + positions * axis.step
        unit = next(
            (name for name, size in _UNITS.items() if np.ptp(seconds) > 3 * size), "seconds"
        )
        return seconds / _UNITS[unit], unit
    if axis.is_dated:
        return positions, "step"
    return axis.origin + positions * axis.step, "step" if axis.scale == "rows" else "time"
