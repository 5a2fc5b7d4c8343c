"""Run a function over the series of a Dask frame, without gathering its data."""

from collections.abc import Callable, Hashable, Iterable
from functools import partial
from typing import Any, TypeVar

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
Read = Callable[[pd.DataFrame], Collection]
Summary = TypeVar("Summary")

# A shuffle forgets the order of rows, so each carries its place: partition, then row.
ORDER = "__sktime_period_order"
ROW_BITS = 36
# Summaries are combined this many at a time, so that no worker holds them all.
FAN_IN = 8


def is_dask_frame(data: Any) -> bool:
    """Tell whether this is a Dask DataFrame, without importing Dask."""
    return type(data).__module__.startswith("dask") and hasattr(data, "columns")


def map_dask_series(
    tabulate: Tabulate, frame: Any, id_col: Any, time_col: Hashable, value_col: Any
) -> Any:
    """Return a lazy frame of the tables of all series, in input order."""
    import dask.dataframe  # noqa: PLC0415  (an extra)

    sources, ids, values = _sources(frame, id_col, time_col, value_col)
    if not ids:
        meta = tabulate(Collection(pd.Index(values, name="series")[:0], []))
        return dask.dataframe.concat(
            [
                column.map_partitions(
                    partial(_apply, tabulate, read), meta=meta, clear_divisions=True
                )
                for column, read in sources
            ]
        )
    ((shuffled, read),) = sources
    run = partial(_tabulate_long, tabulate, read, ids, len(values) or 1)
    meta = run(shuffled._meta)
    tables = shuffled.map_partitions(run, meta=meta, clear_divisions=True)
    # One row a series is small, so one worker puts them in order.
    ordered = partial(_ordered, ids, len(values) > 1)
    return tables.repartition(npartitions=1).map_partitions(
        ordered, meta=ordered(meta), clear_divisions=True
    )


def reduce_dask_series(
    summarise: Callable[[Collection], Summary],
    combine: Callable[[Iterable[Summary]], Summary],
    frame: Any,
    *columns: Any,
) -> Summary:
    """Summarise each partition's series where they are, and combine only the summaries."""
    from dask import delayed  # noqa: PLC0415  (an extra)

    summaries = [
        delayed(partial(_apply, summarise, read))(part)
        for source, read in _sources(frame, *columns)[0]
        for part in source.to_delayed()
    ]
    while len(summaries) != 1:
        groups = range(0, max(len(summaries), 1), FAN_IN)
        summaries = [delayed(combine)(summaries[first : first + FAN_IN]) for first in groups]
    summary: Summary = summaries[0].compute()
    return summary


def _sources(
    frame: Any, id_col: Any, time_col: Hashable, value_col: Any
) -> tuple[list[tuple[Any, Read]], list[Hashable], list[Hashable]]:
    """Return frames whose partitions hold whole series, with their readers; the ids and values.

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
        numbered = frame.map_partitions(_numbered, meta=_numbered(frame._meta))
        return [(numbered.shuffle(on=ids), partial(_read_long, ids, time, values))], ids, values
    columns: list[tuple[Any, Read]] = [
        (
            frame[list(dict.fromkeys([*unsure, name]))].repartition(npartitions=1),
            partial(_read_wide, time, unsure, name),
        )
        for name in values or others
    ]
    return columns, ids, values or others


def _apply(function: Callable[[Collection], Summary], read: Read, part: pd.DataFrame) -> Summary:
    return function(read(part))


def _numbered(part: pd.DataFrame, partition_info: dict[str, Any] | None = None) -> pd.DataFrame:
    first = (partition_info["number"] if partition_info else 0) << ROW_BITS
    return part.assign(**{ORDER: first + np.arange(len(part), dtype=np.int64)})


def _read_wide(
    time: Hashable, unsure: list[Hashable], name: Hashable, part: pd.DataFrame
) -> Collection:
    # Row numbers that restart in each partition are no times.
    if part.index.dtype.kind in "iu" and not part.index.is_unique:
        part = part.reset_index(drop=True)
    if time is None and name == find_time_column(part, unsure):
        return Collection(pd.Index([name], name="series")[:0], [])
    return read_collection(part, time_col=time, value_col=[name])


def _read_long(
    ids: list[Hashable], time: Hashable, values: list[Hashable], part: pd.DataFrame
) -> Collection:
    if not len(part):
        return Collection(crossed(part.set_index(ids).index, values or [None]), [])
    part = part.iloc[part[ORDER].argsort()]
    return read_collection(part.drop(columns=ORDER), ids, time, values or None)


def _tabulate_long(
    tabulate: Tabulate, read: Read, ids: list[Hashable], variables: int, part: pd.DataFrame
) -> pd.DataFrame:
    """Return a partition's table with its names as columns: Dask has no index of several levels."""
    first_rows = part[[*ids, ORDER]].sort_values(ORDER).drop_duplicates(ids)[ORDER].to_numpy()
    return tabulate(read(part)).assign(**{ORDER: first_rows.repeat(variables)}).reset_index()


def _ordered(ids: list[Hashable], several: bool, table: pd.DataFrame) -> pd.DataFrame:
    table = table.sort_values(ORDER, kind="stable").drop(columns=ORDER)
    return table.set_index([*ids, "variable"] if several else ids)
