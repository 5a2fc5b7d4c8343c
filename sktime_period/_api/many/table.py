"""Detect the seasons of many series."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from sktime_period._api.detection import Detector
from sktime_period._api.many.batches import each_detection
from sktime_period._api.many.dask_frames import is_dask_frame, map_dask_series
from sktime_period._api.many.parallel import check_run_options, map_series
from sktime_period._core.collection import Collection, read_collection
from sktime_period._core.results import strongest

Row = tuple[int | None, tuple[int, ...], float, float]


def detect_many(
    data: Any,
    method: str = "auto",
    *,
    id_col: Any = None,
    time_col: Any = None,
    value_col: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    errors: str = "raise",
    **options: Any,
) -> Any:
    """Find the season lengths of many series.

    Parameters
    ----------
    data : list, dict, 2-D array, data frame or sktime panel
        In an array a row is a series, and in a wide frame a column. A long frame has an id
        column. Frames may be pandas, polars, Arrow or Dask.
    method : str, default "auto"
        As in `detect`.
    id_col, time_col, value_col : column names, optional
        By default "unique_id", "ds" and "y", where the frame has them. Otherwise a column of
        dates is the time, and the one remaining column the value. `id_col` may be a list.
    n_jobs : int, optional
        The number of joblib workers; -1 is all cores. It does not change the results.
    progress : bool, optional
        Show a progress bar. By default, on long work at a terminal or in a notebook.
    errors : {"raise", "record"}, default "raise"
        With "record", a bad series gets its reason in `error`, and the others go on.
    **options
        The options of `detect`.

    Returns
    -------
    pandas.DataFrame
        One row a series, in input order, with `sp`, `periods`, `strength`, `pvalue` and
        `error`. For a Dask frame, a lazy Dask frame.

    Examples
    --------
    >>> from sktime_period import detect_many
    >>> detect_many({"a": [1, 5, 2] * 9, "b": [4, 4, 4, 4]})["sp"].to_dict()
    {'a': 3, 'b': 1}
    """
    check_run_options(errors, progress)
    table = partial(_table, Detector.configure(method, **options), errors == "record")
    if is_dask_frame(data):
        return map_dask_series(table, data, id_col, time_col, value_col)
    return table(read_collection(data, id_col, time_col, value_col), n_jobs, progress)


def _table(
    detector: Detector,
    record_errors: bool,
    collection: Collection,
    n_jobs: int | None = 1,
    progress: bool | None = False,
) -> pd.DataFrame:
    results = map_series(partial(_rows, detector, record_errors), collection, n_jobs, progress)
    failed: Row = (None, (), math.nan, math.nan)
    rows = [failed if isinstance(result, Exception) else result for result in results]
    dtypes = {
        "sp": "Int64" if record_errors else "int64",
        "periods": object,
        "strength": float,
        "pvalue": float,
    }
    columns = {
        name: pd.Series([row[column] for row in rows], dtype=dtype)
        for column, (name, dtype) in enumerate(dtypes.items())
    }
    reasons = [str(result) if isinstance(result, Exception) else None for result in results]
    return pd.DataFrame({**columns, "error": pd.Series(reasons, dtype=object)}).set_axis(
        collection.names
    )


def _rows(detector: Detector, record_errors: bool, chunk: Collection) -> list[Row | Exception]:
    detector = replace(detector, for_plots=False)
    return [
        one if isinstance(one, Exception) else (one[1].sp, one[1].periods, *strongest(one[1]))
        for one in each_detection(detector, record_errors, chunk)
    ]
