"""Data without an index: where in time they are taken to lie, and the warning that goes with it."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from sktime.datatypes import convert

from sktime_period._core.arrays import FloatArray
from sktime_period._core.collection import from_polars
from sktime_period._core.grid import Grid
from sktime_period._core.input import Rows, read_rows, to_sample
from sktime_period._core.values import is_polars

_CURE = (
    "Give a pandas Series or DataFrame with its index. In scikit-learn, keep it with "
    'set_output(transform="pandas"); TransformedTargetRegressor and inverse_transform drop it '
    "anyway, so call this transformer on the indexed data yourself."
)


def is_bare(data: Any) -> bool:
    """Tell whether these are values without times: a list, an array or polars."""
    is_frames = isinstance(data, list) and bool(data) and isinstance(data[0], pd.DataFrame)
    return not (is_frames or isinstance(data, pd.Series | pd.DataFrame))


def as_frame(data: Any, first: int = 0) -> pd.DataFrame:
    """Return bare values as a frame or panel whose rows are numbered from `first`."""
    if is_polars(data) and len(data.shape) == 2:
        frame = from_polars(data)
    elif is_polars(data) or np.ndim(data) < 2:
        frame = pd.DataFrame(read_rows(data, needs_values=False).values)
    elif np.ndim(data) == 2:
        frame = pd.DataFrame(data)
    else:
        frame = convert(np.asarray(data), "numpy3D", "pd-multiindex", "Panel")
    return (
        frame.rename(index=lambda row: row + first, level=frame.index.nlevels - 1)
        if first
        else frame
    )


def as_array(frame: pd.DataFrame, given: Any) -> np.ndarray:
    """Undo `as_frame`."""
    values = frame.to_numpy(copy=True)
    shape = given.shape if is_polars(given) else np.shape(given)
    if len(shape) == 3:
        return values.reshape(shape[0], -1, values.shape[1]).transpose(0, 2, 1)
    return values.reshape(shape)


def first_times(fitted: Rows, count: int) -> pd.Index:
    """Return the times of the first rows of the fitted series, continued if need be."""
    times, extra = fitted.times_or_rows, count - len(fitted.values)
    if fitted.times is None or extra <= 0:
        return pd.RangeIndex(count) if fitted.times is None else times[:count]
    sample = to_sample(fitted)
    if not sample.axis.regular:
        raise ValueError(f"These values have no times, so their phase is unknown. {_CURE}")
    grid = Grid.of(fitted, sample)
    return times.append(grid.after(grid.known[-1:], np.arange(1, extra + 1)))


def check_phase(values: FloatArray, fitted: Rows) -> None:
    """Warn unless the values, with their seasons, are those that the fitted series starts with."""
    count = min(len(values), len(fitted.values))
    tolerance = 1e-6 * np.nanstd(fitted.values)
    if not count or not np.allclose(
        values[:count], fitted.values[:count], 1e-9, tolerance, equal_nan=True
    ):
        warnings.warn(
            "These values have no times, so they are taken to start where the fitted series "
            f"starts. If they do not, the season has the wrong phase. {_CURE}",
            stacklevel=4,
        )
