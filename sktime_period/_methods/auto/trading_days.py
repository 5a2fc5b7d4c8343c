"""The week as months show it: four or five of each weekday, in rhythms of 2.87 and 2.32 months."""

import numpy as np
from scipy.special import fdtrc

from sktime_period._core.arrays import FloatArray
from sktime_period._core.time.axis import TimeAxis
from sktime_period._signal.lines import to_unit_range

# A rhythm that misses this level is too faint to pass for a season.
LEVEL = 0.001
# The values that the test needs, beyond those that the year and the weekdays use up.
MIN_FREEDOM = 8
WEEKDAYS = 7


def without_trading_days(axis: TimeAxis, positions: FloatArray, values: FloatArray) -> FloatArray:
    """Return monthly or quarterly values less what their counts of each weekday explain."""
    if axis.scale != "months" or axis.step not in (1, 3):
        return values
    step = int(axis.step)
    freedom = len(values) - 12 // step - WEEKDAYS
    if freedom < MIN_FREEDOM:
        return values
    periods = int(axis.origin) // step + positions.astype(np.int64)
    begins, ends = (
        (step * one).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)
        for one in (periods, periods + 1)
    )
    counts = (ends[:, None] - np.arange(1, 8)) // 7 - (begins[:, None] - np.arange(1, 8)) // 7
    places = periods % (12 // step)
    counts = _less_means(counts, places)
    # Changes hold little of a trend. The effect may add to the values or multiply them.
    scales = [to_unit_range(values), *([np.log(values)] if values.min() > 0 else [])]
    changes = _less_means(np.diff(np.column_stack((*scales, counts)), axis=0), places[1:])
    changes, columns = np.split(changes, [len(scales)], axis=1)
    effects = np.linalg.lstsq(columns, changes, rcond=1e-6)[0]
    left = np.square(changes - columns @ effects).sum(axis=0) + 1e-300
    gains = np.square(columns @ effects).sum(axis=0) / left
    best = int(gains.argmax())
    if fdtrc(WEEKDAYS, freedom, gains[best] * freedom / WEEKDAYS) > LEVEL:
        return values
    rest = scales[best] - counts @ effects[:, best]
    return np.asarray(np.exp(rest) if best else rest)


def _less_means(columns: np.ndarray, groups: np.ndarray) -> FloatArray:
    members = groups == np.arange(groups.max() + 1)[:, None]
    means = members @ columns.astype(float) / np.maximum(members.sum(axis=1, keepdims=True), 1)
    return np.asarray(columns - means[groups])
