"""The user's own times, for the axes of plots."""

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._core.time.axis import DAY, NANOSECONDS, YEAR, TimeAxis
from sktime_period._core.time.step_times import wall_seconds

# matplotlib draws the years 1 to 9999; this is well within them, in seconds from 1970.
DRAWABLE = (-1900 * YEAR, 7900 * YEAR)
# Steps shorter than this many seconds are counted, since dates are drawn to the millisecond.
FINEST = 0.01
_UNITS = {"days": DAY, "hours": 3600.0, "minutes": 60.0, "seconds": 1.0}


def drawn_times(axis: TimeAxis, positions: FloatArray) -> tuple[np.ndarray, str]:
    """Return the times at the positions, and a label for them."""
    seconds = wall_seconds(axis, positions) if axis.has_dates else None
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
