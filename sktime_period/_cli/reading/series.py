"""Choose a table's time, id and value columns, and cut it into named series."""

import re
import unicodedata

import numpy as np
import pandas as pd

from sktime_period._cli.reading.context import Context
from sktime_period._cli.reading.crosswise import upright
from sktime_period._cli.reading.kinds import Kind, blank, kind_of
from sktime_period._cli.reading.numbers import read_numbers
from sktime_period._cli.reading.sources import read_table
from sktime_period._cli.reading.times import NO_TIME, is_counter, read_time, time_columns
from sktime_period._core.collection import Collection
from sktime_period._core.frames import rows_by_code

_ID_NAMES = re.compile(
    r"(?:.*[\W_])?id|series|name|key|item|sku|store|sensor|station", re.IGNORECASE
)
MAX_LISTED = 8
# An id column repeats; among fewer rows an id, it would more likely be a label or a value.
MIN_ROWS_AN_ID = 4


def read_series(source: str, context: Context) -> Collection:
    """Read a file's series, and note which columns were taken."""
    table = upright(read_table(source, context))
    _check_names(table, context)
    kinds = {name: kind for name in table if (kind := kind_of(table[name]))}
    for name in [context.time, *(context.values or [])]:
        if name not in (None, NO_TIME) and name not in kinds:
            raise ValueError(f"The column {name!r} is empty.")
    free = {
        name: kind
        for name, kind in kinds.items()
        if name not in (*(context.values or []), *(context.ids or []))
    }
    clock = time_columns(table, free, context)
    table = _dated_rows(table, clock, context)
    times = read_time(table, clock, kinds, context) if clock else None
    free = {name: kind for name, kind in free.items() if name not in clock}
    ids = context.ids or _id_columns(table, free, times, context)
    values = context.values or _value_columns(table, free, ids)

    said = [f"Time: {' + '.join(clock) or 'the order of the rows'}."]
    said += [f"Series by: {_listed(ids)}."] * bool(ids) + [f"Values: {_listed(values)}."]
    if not context.values and (unused := [n for n in table if n not in (*clock, *ids, *values)]):
        said.append(f"Not used: {_listed(unused)}.")
    context.notes.insert(0, " ".join(said))
    numbers = {name: read_numbers(table[name], context).astype(float) for name in values}
    groups = _groups(table, ids)
    if times is None and not ids:
        numbers = {name: _with_blank_rows(column, context) for name, column in numbers.items()}
        return Collection(
            pd.Index(values), [(column.to_numpy(), None) for column in numbers.values()]
        )
    if times is not None and any(times[rows].has_duplicates for rows in groups.values()):
        context.note(
            "Values at the same time are averaged. If they are different series, give --id."
        )
    names = [
        "/".join([*key, name] if len(values) > 1 or not ids else key)
        for key in groups
        for name in values
    ]
    members = [
        (column.to_numpy()[rows], None if times is None else times[rows])
        for rows in groups.values()
        for column in numbers.values()
    ]
    return Collection(pd.Index(names), members)


def _check_names(table: pd.DataFrame, context: Context) -> None:
    """Resolve the columns that the user named, whatever their case, or by number."""

    def resolve(name: str) -> str:
        alike = [column for column in table if column.casefold() == name.strip().casefold()]
        if name in table or len(alike) == 1:
            return name if name in table else alike[0]
        if name.isdigit() and 1 <= int(name) <= table.shape[1]:
            return str(table.columns[int(name) - 1])
        raise ValueError(f"There is no column {name!r}; the columns are {_listed(list(table))}.")

    if context.time and context.time != NO_TIME:
        context.time = resolve(context.time)
    context.values = context.values and [resolve(name) for name in context.values]
    context.ids = context.ids and [resolve(name) for name in context.ids]


def _listed(names: list[str]) -> str:
    more = len(names) - MAX_LISTED
    return ", ".join(names[:MAX_LISTED]) + f" and {more} more" * (more > 0)


def _dated_rows(table: pd.DataFrame, clock: list[str], context: Context) -> pd.DataFrame:
    """Drop the rows without a time at the end, as totals; refuse those among the others."""
    if len(clock) > 1:  # a year or a date may be written only where it changes
        table = table.assign(
            **{
                clock[0]: table[clock[0]]
                .mask(blank(table[clock[0]]) & ~blank(table[clock[1]]))
                .ffill()
            }
        )
    undated = blank(table[clock[0]]) if clock else pd.Series(False, table.index)
    filled = ~table[undated].apply(blank).all(axis=1) if undated.any() else undated[:0]
    stray = filled.index[filled.to_numpy(dtype=bool)]
    if len(stray) and stray[0] < table.index[~undated][-1]:
        raise ValueError(
            f"Line {stray[0]} has no time in the column {clock[0]!r}. Fill it, or drop the line."
        )
    if len(stray):
        context.note(f"Left out the rows without a time, from line {stray[0]}.")
    return table[~undated]


def _id_columns(
    table: pd.DataFrame, kinds: dict[str, Kind], times: pd.Index | None, context: Context
) -> list[str]:
    """Return the columns that tell series apart, if the table is long."""
    spare = len([kind for kind in kinds.values() if kind == "number"]) > (
        0 if context.values else 1
    )
    repeating = [
        name
        for name, kind in kinds.items()
        if (kind == "text" or (kind == "number" and spare))
        and table[name].nunique() * MIN_ROWS_AN_ID <= len(table)
    ]
    repeating.sort(key=lambda name: (not _ID_NAMES.fullmatch(name), kinds[name] != "text"))
    texts = [name for name in repeating if kinds[name] == "text"]
    named = [name for name in repeating if _ID_NAMES.fullmatch(name)]
    if times is None:
        # Names of months or weekdays repeat too, but not in one block each.
        blocks = [n for n in texts if (table[n] != table[n].shift()).sum() == table[n].nunique()]
        return (named or blocks)[:1]
    repeats = int(times.duplicated().sum())
    if repeats < len(table) / 10:
        return named[:1]
    options = [
        *([name] for name in repeating),
        texts,
        list(dict.fromkeys([*named, *texts])),
        repeating,
    ]
    for ids in filter(None, options):
        if (
            pd.MultiIndex.from_arrays([times, *(table[name] for name in ids)]).duplicated().sum()
            <= repeats / 20
        ):
            return ids
    return named[:1]


def _value_columns(table: pd.DataFrame, kinds: dict[str, Kind], ids: list[str]) -> list[str]:
    numbers = [name for name, kind in kinds.items() if kind == "number" and name not in ids]
    if not numbers:
        raise ValueError(
            f"Found no column of values among {_listed(list(table))}. Name it with --value."
        )
    if ids and "y" in numbers:
        return ["y"]
    return [
        name for name in numbers if not is_counter(table[name]) and name.lower() != "id"
    ] or numbers


def _groups(table: pd.DataFrame, ids: list[str]) -> dict[tuple[str, ...], np.ndarray]:
    if not ids:
        return {(): np.arange(len(table))}
    codes, keys = pd.MultiIndex.from_arrays([_tidied(table[name]) for name in ids]).factorize()
    return dict(zip(keys, rows_by_code(codes), strict=True))


def _tidied(names: pd.Series) -> pd.Series:
    """Make names equal that only look so: by their spaces, or by how accents are stored."""
    names = names.astype(object).fillna("").astype(str)
    return names.map({n: " ".join(unicodedata.normalize("NFC", n).split()) for n in names.unique()})


def _with_blank_rows(column: pd.Series, context: Context) -> pd.Series:
    """Where only the order of rows tells the time, an empty line stands for a missing value."""
    spacings = np.diff(column.index)
    if context.skip_blank_rows or len(spacings) == 0 or np.ptp(spacings) == 0:
        return column
    context.note("Empty lines count as missing values; --skip-blank-rows ignores them.")
    return column.reindex(
        range(column.index[0], column.index[-1] + 1, int(np.gcd.reduce(spacings)))
    )
