"""Read a series' times, from an index or a sequence."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._core.values import is_polars

# Text with three parts, such as 31.01.2024, whose order cannot be known.
OTHER_DATE = r"\d+[./-]\w+[./-]\d+"


def read_times(t: Any) -> pd.Index:
    """Read times as a datetime, period, timedelta or numeric index."""
    if np.ndim(t) != 1 and not is_polars(t):
        raise TypeError("t must be a one-dimensional sequence, with one time a value.")
    times = _parse_times(polars_times(t) if is_polars(t) else pd.Index(t))
    if times is None:
        raise TypeError(
            "Times must be numbers, dates, periods or timedeltas; text is read in ISO form "
            "only (2024-01-31). Convert them first, for example with pandas.to_datetime."
        )
    return times


def index_times(index: pd.Index) -> pd.Index | None:
    """Return the times in an index, or None if it only numbers or names the rows."""
    if isinstance(index, pd.MultiIndex):
        if index.nlevels > 1 and index.droplevel(-1).nunique() > 1:
            raise ValueError(
                "The index has several levels, so it holds several series. Select one, or use "
                "detect_many; if the levels are parts of one date, join them into one index."
            )
        index = index.get_level_values(-1)
    if index.dtype.kind in "iu" and index[0] == 0 and index.equals(pd.RangeIndex(len(index))):
        return None
    times = _parse_times(index)
    if times is None:
        if index[:1].astype(str).str.contains(OTHER_DATE).any():
            warnings.warn(
                "The index looks like dates, but not in ISO form, so the rows are taken as "
                "evenly spaced and in order. Convert it with pandas.to_datetime.",
                stacklevel=5,
            )
    elif times.dtype.kind in "iu" and not (times.is_monotonic_increasing and times.is_unique):
        warnings.warn(
            "The integer index is unsorted or repeats, and is read as time. If the rows are "
            "already in time order, call reset_index(drop=True) first.",
            stacklevel=5,
        )
    return times


def polars_times(t: Any) -> pd.Index:
    """Convert a polars column of times, keeping its time zone."""
    times = pd.Index(t.to_numpy())
    zone = getattr(t.dtype, "time_zone", None)
    return times.tz_localize("UTC").tz_convert(zone) if zone else times


def _parse_times(index: pd.Index) -> pd.Index | None:
    if isinstance(index, pd.MultiIndex):
        return None
    if index.hasnans:
        raise ValueError(
            f"The time of row {index.isna().argmax()} is missing. Drop that row or fill its time."
        )
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex):
        return index
    if not isinstance(index.dtype, np.dtype) or index.dtype == object:
        return _parse_objects(index)
    if index.dtype.kind == "f" and np.isinf(index).any():
        raise ValueError("A time is infinite. Drop that row.")
    return index if index.dtype.kind in "iuf" else None


def _parse_objects(index: pd.Index) -> pd.Index | None:
    """Read times held as Python objects, text, categories or extension types."""
    index = pd.Index(index.tolist())
    kind = pd.api.types.infer_dtype(index)
    if kind == "time":
        return pd.to_timedelta(index.astype(str))
    if kind not in ("string", "date", "datetime"):
        return None if index.dtype == object else _parse_times(index)
    if kind == "string" and index.str.fullmatch(r"-?\d{1,5}").all():
        return index.astype(np.int64)
    # Offsets that change with daylight saving can only be read as UTC.
    for utc in (False, True):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error", FutureWarning)
                return pd.DatetimeIndex(pd.to_datetime(index, format="ISO8601", utc=utc))
        except (ValueError, TypeError, FutureWarning):
            continue
    return None
