"""Run a table-making function over a Dask frame, without gathering its data."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._core.collection import (
    Collection,
    crossed,
    find_time_column,
    levels_as_columns,
    may_hold_times,
    named_columns,
    read_collection,
)

Tabulate = Callable[[Collection], pd.DataFrame]

# A shuffle forgets the order of rows, so each carries its place: partition, then row.
ORDER = "__sktime_period_order"
ROW_BITS = 36


def is_dask_frame(data: Any) -> bool:
    """Tell whether this is a Dask DataFrame, without importing Dask."""
    return type(data).__module__.startswith("dask") and hasattr(data, "columns")


def map_dask_series(
    tabulate: Tabulate, frame: Any, id_col: Any, time_col: Hashable, value_col: Any
) -> Any:
    """Return a lazy frame of the tables of all series, in input order.

    Text can only be told from dates by its values, so each column that may be the time goes
    along to `read_collection`, which decides as it does for pandas.
    """
    frame = levels_as_columns(frame, [frame.index.name], id_col, time_col)
    ids, times, values = named_columns(frame.columns, id_col, time_col, value_col)
    others = [name for name in frame.columns if name not in (*ids, *times, *values)]
    time = times[0] if times else None
    unsure = times or [name for name in others if may_hold_times(frame.dtypes[name])]
    if ids:
        frame = frame[[*ids, *unsure, *values]] if values else frame
        return _map_long(tabulate, frame, ids, time, values)

    import dask.dataframe  # noqa: PLC0415  (an extra)

    tables = []
    for name in values or others:
        run = partial(_tabulate_wide, tabulate, time, unsure, name)
        column = frame[list(dict.fromkeys([*unsure, name]))].repartition(npartitions=1)
        meta = tabulate(Collection(pd.Index([name], name="series")[:0], []))
        tables.append(column.map_partitions(run, meta=meta, clear_divisions=True))
    return dask.dataframe.concat(tables)


def _map_long(
    tabulate: Tabulate, frame: Any, ids: list[Hashable], time: Hashable, values: list[Hashable]
) -> Any:
    numbered = frame.map_partitions(_numbered, meta=_numbered(frame._meta))
    run = partial(_tabulate_long, tabulate, ids, time, values)
    meta = run(numbered._meta)
    tables = numbered.shuffle(on=ids).map_partitions(run, meta=meta, clear_divisions=True)
    # One row a series is small, so one worker puts them in order.
    ordered = partial(_ordered, ids, len(values) > 1)
    return tables.repartition(npartitions=1).map_partitions(
        ordered, meta=ordered(meta), clear_divisions=True
    )


def _numbered(part: pd.DataFrame, partition_info: dict[str, Any] | None = None) -> pd.DataFrame:
    first = (partition_info["number"] if partition_info else 0) << ROW_BITS
    return part.assign(**{ORDER: first + np.arange(len(part), dtype=np.int64)})


def _tabulate_wide(
    tabulate: Tabulate, time: Hashable, unsure: list[Hashable], name: Hashable, part: pd.DataFrame
) -> pd.DataFrame:
    # Row numbers that restart in each partition are no times.
    if part.index.dtype.kind in "iu" and not part.index.is_unique:
        part = part.reset_index(drop=True)
    if time is None and name == find_time_column(part, unsure):
        return tabulate(Collection(pd.Index([name], name="series")[:0], []))
    return tabulate(read_collection(part, time_col=time, value_col=[name]))


def _tabulate_long(
    tabulate: Tabulate,
    ids: list[Hashable],
    time: Hashable,
    values: list[Hashable],
    part: pd.DataFrame,
) -> pd.DataFrame:
    """Return a partition's table with its names as columns: Dask has no index of several levels."""
    part = part.iloc[part[ORDER].argsort()]
    if len(part):
        series = read_collection(part.drop(columns=ORDER), ids, time, values or None)
    else:
        series = Collection(crossed(part.set_index(ids).index, values or [None]), [])
    first_rows = part.drop_duplicates(ids)[ORDER].to_numpy()
    return tabulate(series).assign(**{ORDER: first_rows.repeat(len(values) or 1)}).reset_index()


def _ordered(ids: list[Hashable], several: bool, table: pd.DataFrame) -> pd.DataFrame:
    table = table.sort_values(ORDER, kind="stable").drop(columns=ORDER)
    return table.set_index([*ids, "variable"] if several else ids)
