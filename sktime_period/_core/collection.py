"""Split the containers of many series into single ones, with their names."""

import datetime
import re
import warnings
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._core.frames import instances, rows_by_code, series_at
from sktime_period._core.time.parsing import OTHER_DATE, polars_times
from sktime_period._core.values import is_polars

# Nixtla's names, used where the caller gives none.
DEFAULT_COLUMNS = {"id_col": "unique_id", "time_col": "ds", "value_col": "y"}
ISO_DATE = re.compile(r"\d{4}([-/]\d\d[-/]\d\d|-\d\d$)")


@dataclass(frozen=True)
class Collection:
    """Named series, each as the `y` and `t` of `detect`. They are checked when they are read."""

    names: pd.Index
    members: Sequence[tuple[Any, Any]]


def read_collection(
    data: Any, id_col: Any = None, time_col: Hashable = None, value_col: Any = None
) -> Collection:
    """Read any container that `detect_many` takes. In a plain frame, a column is a series."""
    if is_polars(data):
        data = from_polars(data)
    elif type(data).__module__.startswith("pyarrow"):
        data = data.to_pandas()
    if isinstance(data, pd.Series) and isinstance(data.index, pd.MultiIndex):
        data = data.to_frame()
    if isinstance(data, pd.DataFrame):
        return _read_frame(data, id_col, time_col, value_col)
    if any(name is not None for name in (id_col, time_col, value_col)):
        raise TypeError("id_col, time_col and value_col need a data frame.")
    if isinstance(data, Mapping):
        return _named(list(data), list(data.values()))
    if isinstance(data, np.ndarray) and data.ndim == 3:
        return _read_frames([pd.DataFrame(instance.T) for instance in data])
    if not isinstance(data, list | tuple | np.ndarray | pd.Series) or _is_one_series(data):
        raise TypeError(
            "Expected many series: a list or dict of them, a 2-D array with a row a series, "
            "or a data frame. For one series use detect, or put it in a list."
        )
    if len(data) and all(isinstance(one, pd.DataFrame) and one.shape[1] > 1 for one in data):
        return _read_frames(list(data))
    names = data.index if isinstance(data, pd.Series) else pd.RangeIndex(len(data), name="series")
    return Collection(names, [(one, None) for one in data])


def from_polars(data: Any) -> pd.DataFrame:
    """Convert a polars frame column by column, which needs no Arrow."""
    if hasattr(data, "collect"):
        data = data.collect()
    if len(data.shape) != 2:
        data = data.to_frame()
    return pd.DataFrame(
        {c.name: polars_times(c) if c.dtype.is_temporal() else c.to_numpy() for c in data}
    )


def is_nested(frame: pd.DataFrame) -> bool:
    """Tell whether each cell holds a whole series."""
    return bool(frame.size) and isinstance(frame.iloc[0, 0], pd.Series | np.ndarray | list)


def named_columns(
    columns: pd.Index, id_col: Any, time_col: Hashable, value_col: Any
) -> tuple[list[Hashable], list[Hashable], list[Hashable]]:
    """Return the id, time and value columns that are given, or have the default names."""
    given = {"id_col": id_col, "time_col": time_col, "value_col": value_col}
    found: dict[str, list[Hashable]] = {}
    for role, name in given.items():
        if name is None:
            default = DEFAULT_COLUMNS[role]
            is_wide_value = role == "value_col" and not found["id_col"]
            name = [default] if default in columns and not is_wide_value else []
        found[role] = name if isinstance(name, list) else [name]
        for column in found[role]:
            if column not in columns:
                raise ValueError(f"{role}={column!r} is not among the columns {[*columns]}.")
    return found["id_col"], found["time_col"], found["value_col"]


def levels_as_columns(
    frame: Any, names: Sequence[Hashable], id_col: Any, time_col: Hashable
) -> Any:
    """Make columns of the index levels, which have these names, if one is the id or the time."""
    ids = id_col if isinstance(id_col, list) else [id_col or DEFAULT_COLUMNS["id_col"]]
    levels = [name for name in names if name is not None and name not in frame.columns]
    if not {*levels} & {*ids, time_col or DEFAULT_COLUMNS["time_col"]}:
        return frame
    return frame.reset_index() if len(levels) == len(names) else frame.reset_index(levels)


def is_time_dtype(dtype: Any) -> bool:
    """Tell whether a dtype holds dates, durations or periods."""
    return getattr(dtype, "kind", "") in ("M", "m") or isinstance(dtype, pd.PeriodDtype)


def may_hold_times(dtype: Any) -> bool:
    """Tell whether a column of this type can be the time without being named so."""
    return not pd.api.types.is_numeric_dtype(dtype)


def find_time_column(frame: pd.DataFrame, candidates: list[Hashable]) -> Hashable:
    """Return the one column of times, or None. One of a time type goes before text."""
    times = [name for name in candidates if is_time_dtype(frame[name].dtype)]
    times = times or [name for name in candidates if _holds_times(frame[name])]
    if len(times) > 1:
        raise ValueError(f"The columns {times} all hold times. Name one as time_col.")
    return times[0] if times else None


def _holds_times(cells: pd.Series | pd.Index) -> bool:
    """Judge by type, or by the first cell: a date object, or text that starts as an ISO date."""
    if is_time_dtype(cells.dtype) or not may_hold_times(cells.dtype):
        return is_time_dtype(cells.dtype)
    first = next(iter(pd.Index(cells).dropna()[:1]), None)
    if isinstance(first, str) and not ISO_DATE.match(first) and re.match(OTHER_DATE, first):
        warnings.warn(
            f"{cells.name or 'The index'!r} looks like dates, but not in ISO form, so it is not "
            "read as time. Convert it with pandas.to_datetime.",
            stacklevel=2,
        )
    return isinstance(first, datetime.date | datetime.timedelta | pd.Period) or (
        isinstance(first, str) and bool(ISO_DATE.match(first))
    )


def _is_one_series(data: Any) -> bool:
    return len(data) > 0 and all(one is None or np.isscalar(one) for one in data)


def _named(names: list[Any], series: Sequence[Any]) -> Collection:
    return Collection(
        pd.Index(names, name="series", tupleize_cols=False), [(one, None) for one in series]
    )


def _read_frames(frames: list[pd.DataFrame]) -> Collection:
    return _read_frame(
        pd.concat(frames, keys=range(len(frames)), names=["series"]), None, None, None
    )


def _read_frame(frame: pd.DataFrame, id_col: Any, time_col: Hashable, value_col: Any) -> Collection:
    if not frame.columns.is_unique:
        raise ValueError("Two columns have the same name; give each its own.")
    if is_nested(frame):
        cells = [(cell, None) for row in frame.to_numpy() for cell in row]
        return Collection(crossed(frame.index, list(frame.columns)), cells)
    inner = frame.index.names[-1] if frame.index.nlevels > 1 else None
    is_unique = inner is not None and frame.index.is_unique
    frame = levels_as_columns(frame, frame.index.names, id_col, time_col)
    ids, times, values = named_columns(frame.columns, id_col, time_col, value_col)
    others = [name for name in frame if name not in (*ids, *times, *values)]
    # As in sktime, the last of several levels is the time, unless it names the series.
    times = times or ([inner] if inner in others and is_unique else [])
    time = times[0] if times else find_time_column(frame, others)
    time = inner if time is None and inner in others else time
    others = [name for name in others if name != time]
    if not values and ids and len(others) != 1:
        raise ValueError(f"Cannot tell which of {others} holds the values. Name it as value_col.")
    values = values or others
    if ids:
        return _read_long(frame, ids, time, values)
    if time is not None and inner is not None and not is_unique and None not in frame.index.names:
        return _read_long(frame.reset_index(), list(frame.index.names), time, values)
    columns = [frame.columns.get_loc(name) for name in values]
    if not isinstance(frame.index, pd.MultiIndex):
        t = None if time is None else frame[time]
        names = frame.columns[columns]
        names = names.rename("series") if names.names == [None] else names
        return Collection(names, [(frame.iloc[:, column], t) for column in columns])
    groups = list(instances(frame.index))
    names = frame.index.droplevel(-1)[[rows[0] for _, rows in groups]]
    members = [(series_at(frame, rows, column), None) for _, rows in groups for column in columns]
    return Collection(crossed(names, values), members)


def _read_long(
    frame: pd.DataFrame, ids: list[Hashable], time: Hashable, values: list[Hashable]
) -> Collection:
    keys = pd.MultiIndex.from_frame(frame[ids]) if len(ids) > 1 else pd.Index(frame[ids[0]])
    groups = rows_by_code(keys.factorize(use_na_sentinel=False)[0])
    times = None if time is None else pd.Index(frame[time])
    if times is None and _holds_times(frame.index.get_level_values(-1)):
        times = frame.index.get_level_values(-1)
    columns = [frame[name].to_numpy() for name in values]
    members = [
        (column[rows], None if times is None else times[rows])
        for rows in groups
        for column in columns
    ]
    return Collection(crossed(keys[[rows[0] for rows in groups]], values), members)


def crossed(names: pd.Index, variables: list[Hashable]) -> pd.Index:
    """Name each variable of each instance; with one variable, the instances alone."""
    if len(variables) == 1:
        return names
    repeated = names.repeat(len(variables))
    levels = [repeated.get_level_values(level) for level in range(names.nlevels)]
    return pd.MultiIndex.from_arrays(
        [*levels, variables * len(names)], names=[*names.names, "variable"]
    )
