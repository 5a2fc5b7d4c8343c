"""Leave a long file to pandas' own parser, if it is throughout as its first and last lines are."""

import io
import re
from collections import deque
from dataclasses import replace
from itertools import islice

import numpy as np
import pandas as pd

from sktime_period._cli.reading.across import times_across
from sktime_period._cli.reading.columns import WIDE, cell_kind, columns_of
from sktime_period._cli.reading.context import Context
from sktime_period._cli.reading.numbers import are_plain, is_missing
from sktime_period._cli.reading.shapes import shapes_of

_ISO = r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?Z?)?$"
_USUAL_GAPS = {"", "NA", "NaN", "nan", "null"}


def read_clean(content: bytes, ends: pd.DataFrame, context: Context) -> pd.DataFrame | None:
    """Return the whole table, with plain numbers and dates parsed; None if it is not clean."""
    if times_across(list(ends)) or ends.shape[1] > ends.shape[0] / 2 > WIDE:
        return None  # the ends of a very wide table take longer to check than all of it to split
    columns = columns_of(ends, replace(context, values=None))
    has_points = any(c.kind == "number" and c.cells.str.contains(r"\.").any() for c in columns)
    mark = context.decimal or ("," if context.sep == ";" and not has_points else ".")
    numbers = [column for column in columns if column.kind == "number"]
    plain = {c.place: c for c in numbers if are_plain(c.cells[~c.is_blank], mark, context)}
    dated = [c.place for c in columns if not context.date_format and c.cells.str.match(_ISO).all()]
    file = io.BytesIO(content)
    deque(islice(file, ends.index[0] - 1), maxlen=0)
    lines = pd.RangeIndex(ends.index[0], ends.index[-1] + 1)
    lines = lines.difference(_continued_lines(content, str(context.sep)))
    table = pd.read_csv(
        file,
        sep=context.sep,
        header=None,
        decimal=mark,
        dtype={n: str for n in range(len(columns)) if n not in plain and n not in dated},
        parse_dates=dated,
        date_format="ISO8601",
        na_values={n: _USUAL_GAPS | set(filter(is_missing, c.cells)) for n, c in plain.items()},
        keep_default_na=False,
        skipinitialspace=True,
        skip_blank_lines=False,
        nrows=len(lines),
    )
    if table.shape != (len(lines), len(columns)):
        return None
    typed = [column for column in columns if column.kind in ("date", "clock")] + numbers + columns
    is_clean = _all_records(table[typed[0].place]) and _are_whole_dates(table[dated], content)
    if not is_clean or any(table[n].dtype.kind not in "iuf" for n in plain):
        return None
    table.columns, table.index = ends.columns, lines
    return table


def _continued_lines(content: bytes, separator: str) -> pd.Index:
    """Return the lines that start within a quoted cell; none, unless all quoting is standard."""
    if b'"' not in content:
        return pd.Index([], dtype=int)
    text = np.frombuffer(content, np.uint8)
    quotes = np.flatnonzero(text == ord('"'))
    # A stray quote would swallow rows, and pandas would not say so.
    outside = np.concatenate([quotes[::2] - 1, quotes[1::2] + 1]).clip(0, len(text) - 1)
    if len(quotes) % 2 or not np.isin(text[outside], list(f'{separator}"\r\n'.encode())).all():
        return pd.Index([], dtype=int)
    is_within = np.searchsorted(quotes, np.flatnonzero(text == ord("\n"))) % 2
    return pd.Index(np.flatnonzero(is_within) + 2)  # the first line break starts line 2


def _all_records(key: pd.Series) -> bool:
    """Tell whether no row is empty, a comment, a total or another header."""
    if key.dtype.kind in "iufM":
        return not key.hasnans
    shapes = shapes_of(key.to_numpy(object, na_value=""))[1]
    return not {"text", "empty", "measure"} & set(map(cell_kind, shapes))


def _are_whole_dates(table: pd.DataFrame, content: bytes) -> bool:
    """Tell whether no year or month was taken for its first day, as pandas would have it."""
    columns = [cells for _, cells in table.items() if cells.dtype.kind == "M"]
    if all((cells.diff().iloc[1:] > pd.Timedelta(0)).all() for cells in columns):
        return True
    firsts = sum((cells.dt.day == 1).sum() for cells in columns)
    return firsts <= len(re.findall(rb"-\d\d-01", content))
