"""A window on a series: how long it is, and which rows lie in the latest one."""

from dataclasses import replace
from typing import Any

import numpy as np

from sktime_period._api.limits import ROUNDING, read_length
from sktime_period._core.checks import check_number
from sktime_period._core.history import History
from sktime_period._core.input import Rows, axis_of
from sktime_period._core.time.axis import TimeAxis

# Two cycles of the shortest period. Fewer rows do not tell their step, and are all kept.
MIN_WINDOW = 4


def check_window(window: Any) -> None:
    """Require None, a number of steps or a duration."""
    if isinstance(read_length("window", window), float):
        check_number("window", window, at_least=MIN_WINDOW)


def window_steps(window: Any, axis: TimeAxis) -> float:
    """Return the steps in a window; on a grid, a whole number."""
    length = read_length("window", window)
    if not isinstance(length, float):
        if not axis.is_dated:
            raise TypeError(
                f"window={window!r} is a duration, but the series has no dates. Give a number of "
                "steps, or give dates as the index."
            )
        length = axis.steps(length)
        if axis.regular and length < MIN_WINDOW * (1 - ROUNDING):
            raise ValueError(
                f"window={window!r} holds {length:.3g} steps; it needs at least {MIN_WINDOW}."
            )
    return round(length) if axis.regular else length


def latest(history: History, window: Any) -> History:
    """Return the rows in the window that ends with the last one, whether it has a value or not."""
    if window is None or len(history.values) <= MIN_WINDOW:
        return history
    rows = history.rows()
    axis = axis_of(replace(rows, values=np.zeros(len(rows.values))))
    positions = axis.positions(rows.times_or_rows)
    positions = np.rint(positions) if axis.regular else positions
    return history.only(positions > positions.max() - window_steps(window, axis))


def latest_rows(rows: Rows, window: Any) -> Rows:
    """Return the same of rows that are to be searched."""
    if window is None:
        return rows
    return with_values(latest(History.of(rows), window)).rows()


def with_values(history: History) -> History:
    """Refuse a window in which all values are missing."""
    if np.isnan(history.values).all():
        raise ValueError("All values in the latest window are missing; give a longer window.")
    return history
