"""Across daylight saving, tell whether a series keeps the local clock or elapsed time."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sktime_period._core.arrays import FloatArray
from sktime_period._core.time.axis import DAY, TimeAxis
from sktime_period._core.time.inference import starting_at

HALF_HOUR = 1800
# A daily pattern counts if it explains this many noise variances beyond one a slot, and elapsed
# time must do better than the wall clock by the second.
PATTERN = 20
MARGIN = 6
# The clock is read at these days after the series, to see whether it will change.
DAYS_AHEAD = np.arange(0, 366, 30)


def likelier_clock(axis: TimeAxis, times: pd.Index, values: FloatArray) -> TimeAxis:
    """Return the axis' twin on the wall clock, if the days have a pattern that keeps to it.

    Before any change of the clock the two fit alike, and the wall clock is taken. What has no
    daily pattern, such as a tide, keeps elapsed time.
    """
    if axis.scale != "elapsed" or axis.zone is None or axis.step >= DAY / 2:
        return axis
    local = starting_at(replace(axis, scale="local"), times[[times.argmin()]])
    on_elapsed, on_local = axis.positions(times), local.positions(times)
    ahead = times[[times.argmax()] * len(DAYS_AHEAD)] + DAYS_AHEAD.astype("timedelta64[D]")
    shifts = np.append(on_local - on_elapsed, local.positions(ahead) - axis.positions(ahead))
    if np.ptp(shifts) < 1e-3 or (axis.regular and np.abs(shifts - np.rint(shifts)).max() > 1e-3):
        return axis
    order = np.argsort(on_elapsed, kind="stable")
    scaled = values[order] / (np.abs(values).max() or 1)

    def misfit(positions: FloatArray, measure: FloatArray) -> tuple[float, int]:
        slots = ((positions[order][1:] * axis.step + 1) % DAY // HALF_HOUR).astype(np.int64)
        counts = np.bincount(slots)
        means = np.bincount(slots, measure) / np.maximum(counts, 1)
        return float(np.square(measure - means[slots]).sum()), int(np.count_nonzero(counts))

    # Changes show a pattern beside a trend, and the values themselves a smooth one in noise.
    evidence, against = 0.0, 0.0
    for measure in (np.diff(scaled), scaled[1:]) if len(scaled) > 2 else ():
        (by_wall, slots), (by_elapsed, _) = misfit(on_local, measure), misfit(on_elapsed, measure)
        noise = min(by_wall, by_elapsed) / max(len(measure) - slots, 1) + 1e-24
        evidence = max(evidence, (measure.var() * len(measure) - by_wall) / noise - slots)
        against += (by_wall - by_elapsed) / noise
    return local if evidence > PATTERN and against < MARGIN else axis
