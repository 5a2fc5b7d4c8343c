"""Trading days: a month has four or five of each weekday, in rhythms of 2.87 and 2.32 months."""

from functools import lru_cache

import numpy as np
from scipy.special import fdtrc

from sktime_period._core.arrays import FloatArray
from sktime_period._core.time.axis import TimeAxis
from sktime_period._core.time.calendars import weekday_counts
from sktime_period._signal.lines import to_unit_range

# A rhythm that misses this level is too faint to pass for a season.
LEVEL = 0.001
# The values that the test needs, beyond those that the year and the weekdays use up.
MIN_DOF = 8
WEEKDAYS = 7


def without_trading_days(axis: TimeAxis, positions: FloatArray, values: FloatArray) -> FloatArray:
    """Return monthly or quarterly values less what their counts of each weekday explain."""
    if axis.scale != "months" or axis.step not in (1, 3):
        return values
    step = int(axis.step)
    dof = len(values) - 12 // step - WEEKDAYS
    if dof < MIN_DOF:
        return values
    periods = int(axis.origin) // step + positions.astype(np.int64)
    counts, columns, solver = _regressors(step, periods.tobytes())
    # Changes hold little of a trend. The effect may add to the values or multiply them.
    scales = to_unit_range(values)[None]
    if values.min() > 0:
        scales = np.vstack((scales, np.log(values)))
    changes = _less_means((scales[:, 1:] - scales[:, :-1]).T, periods[1:] % (12 // step))
    effects = solver @ changes
    explained = columns @ effects
    gains = np.square(explained).sum(axis=0) / (np.square(changes - explained).sum(axis=0) + 1e-30)
    best = int(gains.argmax())
    if fdtrc(WEEKDAYS, dof, gains[best] * dof / WEEKDAYS) > LEVEL:
        return values
    residuals = scales[best] - counts @ effects[:, best]
    return np.asarray(np.exp(residuals) if best else residuals)


@lru_cache(maxsize=64)
def _regressors(step: int, periods: bytes) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return the weekdays' counts about their usual ones, their changes, and those inverted."""
    numbers = np.frombuffer(periods, np.int64)
    bounds = (step * np.array([numbers, numbers + 1])).astype("datetime64[M]")
    days = bounds.astype("datetime64[D]").astype(np.int64)
    phases = numbers % (12 // step)
    counts = _less_means(weekday_counts(*days), phases)
    columns = _less_means(np.diff(counts, axis=0), phases[1:])
    return counts, columns, np.linalg.pinv(columns, 1e-6).astype(float)


def _less_means(columns: np.ndarray, groups: np.ndarray) -> FloatArray:
    members = groups == np.arange(groups.max() + 1)[:, None]
    means = members @ columns.astype(float) / np.maximum(members.sum(axis=1, keepdims=True), 1)
    return np.asarray(columns - means[groups])
