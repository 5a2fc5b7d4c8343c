"""Across daylight saving, tell whether a series keeps the local clock or elapsed time."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sktime_period._core.arrays import FloatArray
from sktime_period._core.time.axis import DAY, TimeAxis
from sktime_period._core.time.inference import starting_at

HALF_HOUR = 1800
# Without a daily pattern either clock fits by chance; the local one must do better by this
# many noise variances.
MARGIN = 30


def likelier_clock(axis: TimeAxis, times: pd.Index, values: FloatArray) -> TimeAxis:
    """Return the axis, or its twin on the wall clock if the values' days repeat better there."""
    if axis.scale != "elapsed" or axis.zone is None or axis.step >= DAY / 2:
        return axis
    local = starting_at(replace(axis, scale="local"), times[[times.argmin()]])
    on_elapsed, on_local = axis.positions(times), local.positions(times)
    shifts = on_local - on_elapsed
    if np.ptp(shifts) < 1e-6 or (axis.regular and np.abs(shifts - np.rint(shifts)).max() > 1e-6):
        return axis
    order = np.argsort(on_elapsed, kind="stable")
    changes = np.diff(values[order] / np.abs(values).max()) if values.any() else values[1:]

    def misfit(positions: FloatArray) -> float:
        slots = ((positions[order][1:] * axis.step + 1) % DAY // HALF_HOUR).astype(np.int64)
        means = np.bincount(slots, changes) / np.maximum(np.bincount(slots), 1)
        return float(np.square(changes - means[slots]).sum())

    return local if misfit(on_local) * (1 + MARGIN / len(values)) < misfit(on_elapsed) else axis
