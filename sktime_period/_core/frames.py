"""Find the series in a frame with several columns or index levels, and order its rows."""

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._core.arrays import IntArray
from sktime_period._core.time.parsing import index_times


def instances(index: pd.Index) -> Iterator[tuple[tuple[Hashable, ...], IntArray]]:
    """Yield each instance's outer labels and row numbers, in order of first appearance."""
    if not isinstance(index, pd.MultiIndex) or index.nlevels == 1:
        yield (), np.arange(len(index))
        return
    outer = index.droplevel(-1)
    codes, labels = outer.factorize(use_na_sentinel=False)
    for label, rows in zip(labels, rows_by_code(codes), strict=True):
        yield (label if outer.nlevels > 1 else (label,)), rows


def rows_by_code(codes: IntArray) -> list[IntArray]:
    """Return the row numbers of each of the codes 0, 1, and so on."""
    if len(codes) == 0:
        return []
    return np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])


def series_at(frame: pd.DataFrame, rows: IntArray, column: int) -> pd.Series:
    """Return one instance of one column, indexed by time alone."""
    if not isinstance(frame.index, pd.MultiIndex):
        return frame.iloc[:, column]
    return pd.Series(frame.iloc[:, column].array[rows], frame.index[rows].get_level_values(-1))


def with_times(data: Any, times: pd.Index) -> Any:
    """Return pandas data with other times as the last level of their index."""
    if data.index.nlevels == 1:
        return data.set_axis(times)
    outer = map(data.index.get_level_values, range(data.index.nlevels - 1))
    return data.set_axis(pd.MultiIndex.from_arrays([*outer, times]))


def in_time_order(data: Any) -> tuple[Any, IntArray]:
    """Return pandas data with its times read and each instance's rows together and sorted.

    The second result holds the number that each row had.
    """
    index, order = data.index, np.arange(len(data))
    if not len(data):
        return data, order
    several = index.nlevels > 1
    given = index.get_level_values(-1)
    times = given if given.dtype.kind in "iu" and several else index_times(given)
    groups = [rows for _, rows in instances(index)]
    if times is None:
        numbers = np.empty(len(data), dtype=np.int64)
        numbers[np.concatenate(groups)] = np.concatenate([np.arange(len(rows)) for rows in groups])
        times = pd.Index(numbers) if several else pd.RangeIndex(len(data))
    elif times.dtype.kind == "u":
        times = times.astype(np.int64)
    if times.dtype != given.dtype:
        data = with_times(data, times.rename(given.name))
    ranks = times.asi8 if hasattr(times, "asi8") else times.to_numpy()
    ordered = np.concatenate([rows[np.argsort(ranks[rows], kind="stable")] for rows in groups])
    return (data if (ordered == order).all() else data.iloc[ordered]), ordered
