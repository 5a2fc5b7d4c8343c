"""Find the series in a frame with several columns or index levels."""

from collections.abc import Hashable, Iterator

import numpy as np
import pandas as pd

from sktime_period._core.arrays import IntArray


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
