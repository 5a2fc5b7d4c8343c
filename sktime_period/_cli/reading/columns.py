"""What a cell or a column holds."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np
import pandas as pd

from sktime_period._cli.reading.context import Context
from sktime_period._cli.reading.date_forms import looks_like_clock, looks_like_date
from sktime_period._cli.reading.names import hints
from sktime_period._cli.reading.numbers import is_missing, read_numbers, unit_beside
from sktime_period._cli.reading.shapes import distinct_texts, shape_of
from sktime_period._cli.terminal import listed
from sktime_period._core.collection import is_time_dtype

# A measure is a number with a unit or a flag.
Kind = Literal["date", "clock", "number", "measure", "text", "empty"]
SAMPLE = 200
# Guesses look at so many columns, enough for the days of a year; beyond, only at labels.
WIDE = 400
# Such an id may look like a date, as Q123 does.
ID = re.compile(r"[A-Z]\d+")
# An id repeats; among fewer rows an id, it would more likely be a remark or a value.
MIN_ROWS_AN_ID = 4


def cell_kind(cell: str) -> Kind:
    """Return what a cell is."""
    return _shape_kind(shape_of(cell))


@lru_cache(maxsize=2**14)
def _shape_kind(shape: str) -> Kind:
    shape = shape.strip()
    if is_missing(shape):
        return "empty"
    unit = unit_beside(shape)
    if unit == "":
        return "number"
    if "1" in shape and looks_like_clock(shape):
        return "clock"
    if "1" in shape and looks_like_date(shape):
        return "date"
    return "text" if unit is None else "measure"


@dataclass(eq=False)
class Column:
    """A column's cells by line, and its readings, whose notes and doubts stay in its context."""

    name: str
    cells: pd.Series
    place: int
    context: Context

    @cached_property
    def kind(self) -> Kind:
        """What most of the cells are; measures count as numbers."""
        if self.cells.dtype.kind in "biuf" or is_time_dtype(self.cells.dtype):
            is_time = is_time_dtype(self.cells.dtype)
            return "empty" if self.is_blank.all() else "date" if is_time else "number"
        sample = _spread(self.cells) or _spread(self.cells[~self.is_blank])
        if not sample:
            return "empty"
        # Alone, 03.2024 is a number and 18.00.00 a date.
        if all(re.fullmatch(r"(0[1-9]|1[0-2])\.(19|20)\d\d", cell) for cell in sample):
            return "date"
        if all(re.fullmatch(r"[012]?\d\.[0-5]\d\.00", cell) for cell in sample):
            return "clock"
        kinds = Counter(map(cell_kind, sample))
        if kinds["number"] > kinds["measure"] or _are_measures(sample, self.context):
            kinds["number"] += kinds.pop("measure", 0)
        kind, count = kinds.most_common(1)[0]
        return kind if kind != "measure" and count > len(sample) / 2 else "text"

    @cached_property
    def numbers(self) -> np.ndarray:
        """The cells as numbers."""
        return read_numbers(self.cells, self.context)

    @cached_property
    def is_blank(self) -> np.ndarray:
        """Which cells have no value."""
        if self.cells.dtype.kind != "O" or is_time_dtype(self.cells.dtype):
            return self.cells.isna().to_numpy()
        codes, texts = distinct_texts(self.cells)
        return np.array(list(map(is_missing, texts)), dtype=bool)[codes]

    @cached_property
    def labels(self) -> tuple[np.ndarray, np.ndarray]:
        """Each cell's number among the distinct texts, and those. Spaces and accents are tidied."""
        codes, texts = distinct_texts(self.cells)
        tidy = [" ".join(unicodedata.normalize("NFC", text).split()) for text in texts]
        merged, texts = pd.factorize(np.array(tidy, dtype=object))
        return merged[codes], texts

    @property
    def is_unrolled(self) -> bool:
        """Whether several cells share a line. Their order is then no evidence."""
        return self.cells.index.has_duplicates

    @cached_property
    def recurs(self) -> bool:
        """Whether the cells repeat as an id's do."""
        most = len(self.cells) // MIN_ROWS_AN_ID
        # The first rows are quicker to count, and enough to rule out a name for each row.
        return self.cells.iloc[: most + 1].nunique() <= most and self.cells.nunique() <= most


def _spread(cells: pd.Series) -> list[str]:
    """Return some cells from all over a column, without the empty ones."""
    sample = cells.iloc[:: 1 + len(cells) // SAMPLE].dropna()
    return [text for cell in sample if not is_missing(text := str(cell).strip())]


def _are_measures(sample: list[str], context: Context) -> bool:
    """Tell numbers with units from labels such as 1A, 2B and 500 ml, or addresses."""
    measures = [cell for cell in sample if cell_kind(cell) == "measure"]
    trial = context.trial()
    read_numbers(pd.Series(measures, dtype=object), trial)
    units = set(map(unit_beside, measures))
    return not trial.doubts and (len(units) < 2 or len(set(measures)) > MIN_ROWS_AN_ID * len(units))


def may_label(place: int, name: str, first: object, context: Context) -> bool:
    """Tell at a glance whether a column is among the first, is named, or may hold times or ids."""
    given = (context.time or "", *(context.values or []), *(context.ids or []))
    if place < WIDE or {name.casefold(), str(place + 1)} & {n.strip().casefold() for n in given}:
        return True
    return cell_kind(str(first)) not in ("number", "empty") or hints(name, "time", "series")


def unique_names(header: list[str], width: int) -> list[str]:
    """Return a name for each column."""
    names: dict[str, None] = {}
    for number, name in enumerate([*header, *[""] * width][:width], start=1):
        names[f"{name} (column {number})" if name in names else name or f"column {number}"] = None
    return list(names)


def columns_of(table: pd.DataFrame, context: Context) -> list[Column]:
    """Return a table's columns; of a wide one with --value, only those that may be needed."""
    return [
        Column(name, table[name], n, context.trial())
        for n, (name, first) in enumerate(zip(table, table[:1].to_numpy(object)[0], strict=True))
        if not context.values or may_label(n, name, first, context)
    ]


def named(columns: list[Column], names: Sequence[str | None] | None) -> list[Column]:
    """Return the columns that the user named, whatever their case, or by number."""
    chosen = []
    for name in filter(None, names or []):
        found = (
            [column for column in columns if column.name == name]
            or [column for column in columns if column.name.casefold() == name.strip().casefold()]
            or [column for column in columns if str(column.place + 1) == name]
        )
        if len(found) != 1:
            known = listed([column.name for column in columns])
            raise ValueError(f"There is no column {name!r}; the columns are {known}.")
        if found[0].kind == "empty":
            raise ValueError(f"The column {found[0].name!r} is empty.")
        chosen += found
    return chosen
