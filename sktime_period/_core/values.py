"""Read a series' values from any container."""

from typing import Any

import numpy as np
import pandas as pd

from sktime_period._core.arrays import FloatArray

MAX_POINTS = 50_000_000
_NUMBER_KINDS = {"integer", "floating", "mixed-integer-float", "decimal", "boolean", "empty"}


def is_polars(data: Any) -> bool:
    """Tell whether this is a polars object, without importing polars."""
    return type(data).__module__.startswith("polars")


def one_column(y: Any) -> Any:
    """Return the one series in `y`, as a pandas Series or a flat array."""
    if isinstance(y, str | bytes | dict | set) or not hasattr(y, "__len__"):
        raise TypeError(
            f"Expected a series of numbers (a list, array or Series); got {type(y).__name__}."
        )
    if len(y) > MAX_POINTS:
        raise ValueError(
            f"The series has {len(y):,} points; the limit is {MAX_POINTS:,}. "
            "Resample it to a longer step, or take a part."
        )
    if not hasattr(y, "shape"):
        try:
            y = np.asarray(y)
        except ValueError:
            raise ValueError(
                "Expected one series, but got lists of unequal length. Use detect_many."
            ) from None
    shape = tuple(y.shape)
    if 0 in shape:
        raise ValueError("The series is empty; give it at least one value.")
    if shape[1:] not in ((), (1,)):
        raise ValueError(
            f"Expected one series, but got several columns (shape {shape}). "
            "Select one column, or use detect_many."
        )
    if isinstance(y, pd.DataFrame):
        return y.iloc[:, 0]
    if isinstance(y, pd.Series | np.ma.MaskedArray):
        return y if y.ndim == 1 else y.ravel()
    return np.asarray(y.to_numpy() if is_polars(y) else y).ravel()


def as_floats(column: Any) -> FloatArray:
    """Return the column as read-only floats, NaN where a value is missing."""
    if isinstance(column, np.ma.MaskedArray):
        values = np.full(len(column), np.nan)
        kept = ~np.ma.getmaskarray(column)
        values[kept] = _convert(column.data[kept])
    else:
        values = _convert(column)
    infinite = np.isinf(values)
    if infinite.any():
        raise ValueError(
            f"The series has an infinite value at row {infinite.argmax()}. "
            "Replace it with NaN to treat it as a gap."
        )
    values = values.view()
    values.flags.writeable = False  # it may be the caller's own memory
    return values


def _convert(column: Any) -> FloatArray:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf":
        return np.asarray(column, dtype=np.float64)
    series = pd.Series(column)
    if isinstance(series.dtype, pd.CategoricalDtype):
        series = series.astype(object)
    present = series.notna().to_numpy()
    kind = pd.api.types.infer_dtype(series[present]) if present.any() else "empty"
    if kind == "complex":
        raise TypeError("The series has complex values. Take their real part or their modulus.")
    if kind not in _NUMBER_KINDS:
        found = (
            "text or categorical" if kind in ("string", "bytes", "mixed", "mixed-integer") else kind
        )
        raise TypeError(
            f"The series must be numeric, but it holds {found} values. Convert it with "
            "pandas.to_numeric; times belong in the index or in t."
        )
    values = np.full(len(series), np.nan)
    values[present] = series[present].to_numpy(dtype=np.float64)
    return values
