"""Run a table-making function over a Dask frame, without gathering its data."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._core.collection import (
    DEFAULT_COLUMNS,
    Collection,
    is_time_dtype,
    read_collection,
    resolve_columns,
)

Tabulate = Callable[[Collection], pd.DataFrame]

# A shuffle forgets the order of rows, so each carries its place: partition, then row.
ORDER = "__sktime_period_order"
TIME = "__sktime_period_time"
ROW_BITS = 36


def is_dask_frame(data: Any) -> bool:
    """Tell whether this is a Dask DataFrame, without importing Dask."""
    return type(data).__module__.startswith("dask") and hasattr(data, "columns")


def map_dask_series(
    tabulate: Tabulate, frame: Any, id_col: Any, time_col: Hashable, value_col: Any
) -> Any:
    """Return a lazy frame of the tables of all series, in input order."""
    index = frame.index.name
    named = (
        *np.ravel([id_col or DEFAULT_COLUMNS["id_col"]]),
        time_col or DEFAULT_COLUMNS["time_col"],
    )
    if index in named and index not in frame.columns:
        frame = frame.reset_index()
    ids, time, values = resolve_columns(frame.dtypes, id_col, time_col, value_col)
    frame = frame[[*ids, *([] if time is None else [time]), *values]]
    if time is None and is_time_dtype(frame.index.dtype):
        frame, time = frame.map_partitions(_with_times), TIME
    if ids:
        return _map_long(tabulate, frame, ids, time, values)

    import dask.dataframe  # noqa: PLC0415  (an extra)

    tables = []
    for name in values:
        run = partial(_tabulate_wide, tabulate, time)
        column = frame[[name] if time is None else [time, name]].repartition(npartitions=1)
        meta = tabulate(Collection(pd.Index([name], name="series")[:0], []))
        tables.append(column.map_partitions(run, meta=meta, clear_divisions=True))
    return dask.dataframe.concat(tables)


def _map_long(
    tabulate: Tabulate, frame: Any, ids: list[Hashable], time: Hashable, values: list[Hashable]
) -> Any:
    numbered = frame.map_partitions(_numbered, meta=_numbered(frame._meta))
    run = partial(_tabulate_long, tabulate, ids, time, values)
    meta = run(numbered._meta)
    tables = numbered.shuffle(on=ids, ignore_index=True).map_partitions(
        run, meta=meta, clear_divisions=True
    )
    # One row a series is small, so one worker puts them in order.
    return tables.repartition(npartitions=1).map_partitions(
        _ordered, meta=_ordered(meta), clear_divisions=True
    )


def _with_times(part: pd.DataFrame) -> pd.DataFrame:
    return part.assign(**{TIME: part.index})


def _numbered(part: pd.DataFrame, partition_info: dict[str, Any] | None = None) -> pd.DataFrame:
    first = (partition_info["number"] if partition_info else 0) << ROW_BITS
    return part.assign(**{ORDER: first + np.arange(len(part), dtype=np.int64)})


def _tabulate_wide(tabulate: Tabulate, time: Hashable, part: pd.DataFrame) -> pd.DataFrame:
    # Row numbers that restart in each partition are no times.
    if time is not None or not part.index.is_unique:
        part = part.reset_index(drop=True)
    return tabulate(read_collection(part, time_col=time))


def _tabulate_long(
    tabulate: Tabulate,
    ids: list[Hashable],
    time: Hashable,
    values: list[Hashable],
    part: pd.DataFrame,
) -> pd.DataFrame:
    part = part.sort_values(ORDER).reset_index(drop=True)
    table = tabulate(read_collection(part.drop(columns=ORDER), ids, time, values))
    return table.assign(**{ORDER: part.drop_duplicates(ids)[ORDER].to_numpy().repeat(len(values))})


def _ordered(table: pd.DataFrame) -> pd.DataFrame:
    return table.sort_values(ORDER, kind="stable").drop(columns=ORDER)
