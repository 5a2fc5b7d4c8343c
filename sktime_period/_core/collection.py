"""Split the containers of many series into single ones, with their names."""

import datetime
import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._core.frames import instances, rows_by_code, series_at
from sktime_period._core.times import polars_times
from sktime_period._core.values import is_polars

# Nixtla's names, used where the caller gives none.
DEFAULT_COLUMNS = {"id_col": "unique_id", "time_col": "ds", "value_col": "y"}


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


def resolve_columns(
    dtypes: pd.Series, id_col: Any, time_col: Hashable, value_col: Any
) -> tuple[list[Hashable], Hashable, list[Hashable]]:
    """Return a frame's id columns (none if it is wide), its time column, and its value columns."""
    given = {"id_col": id_col, "time_col": time_col, "value_col": value_col}
    found: dict[str, list[Hashable]] = {}
    for role, name in given.items():
        if name is None:
            default = DEFAULT_COLUMNS[role]
            is_wide_value = role == "value_col" and not found["id_col"]
            name = [default] if default in dtypes.index and not is_wide_value else []
        found[role] = name if isinstance(name, list) else [name]
        for column in found[role]:
            if column not in dtypes.index:
                raise ValueError(f"{role}={column!r} is not among the columns {[*dtypes.index]}.")
    ids, times, values = found.values()
    others = [name for name in dtypes.index if name not in (*ids, *times, *values)]
    if not times:
        times = [name for name in others if is_time_dtype(dtypes[name])]
        if len(times) > 1:
            raise ValueError(f"The columns {times} all hold times. Name one as time_col.")
        others = [name for name in others if name not in times]
    if not values and ids and len(others) != 1:
        raise ValueError(f"Cannot tell which of {others} holds the values. Name it as value_col.")
    return ids, times[0] if times else None, values or others


def is_time_dtype(dtype: Any) -> bool:
    """Tell whether a dtype holds dates, durations or periods."""
    return getattr(dtype, "kind", "") in ("M", "m") or isinstance(dtype, pd.PeriodDtype)


def _holds_dates(column: pd.Series) -> bool:
    """Tell whether a column of objects or text holds dates, by its first cell."""
    if column.dtype.kind != "O" or column.empty:
        return False
    first = column.iloc[0]
    return isinstance(first, datetime.date) or (
        isinstance(first, str) and bool(re.match(r"\d{4}-\d\d(-\d\d|$)", first))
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
    named = [id_col, time_col] if not isinstance(id_col, list) else [*id_col, time_col]
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if any(name in named or name == DEFAULT_COLUMNS["id_col"] for name in levels) or (
        levels == [DEFAULT_COLUMNS["time_col"]] and time_col is None
    ):
        last = frame.index.names[-1]
        if time_col is None and frame.index.nlevels > 1 and last in levels and last not in named:
            time_col = last
        frame = frame.reset_index(levels)

    if time_col is None and DEFAULT_COLUMNS["time_col"] not in frame:
        dated = [name for name in frame if name not in named and _holds_dates(frame[name])]
        time_col = dated[0] if len(dated) == 1 else None
    ids, time, values = resolve_columns(frame.dtypes, id_col, time_col, value_col)
    if ids:
        return _read_long(frame, ids, time, values)
    columns = [frame.columns.get_loc(name) for name in values]
    if not isinstance(frame.index, pd.MultiIndex):
        times = None if time is None else frame[time]
        names = frame.columns[columns]
        names = names.rename("series") if names.names == [None] else names
        return Collection(names, [(frame.iloc[:, column], times) for column in columns])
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
    if times is None and is_time_dtype(frame.index.dtype):
        times = frame.index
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
