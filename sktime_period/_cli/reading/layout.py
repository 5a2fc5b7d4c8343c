"""Find the table among a file's rows: its header, and what stands above and below it."""

from collections import Counter

import pandas as pd

from sktime_period._cli.reading.context import Context
from sktime_period._cli.reading.dates import looks_like_date
from sktime_period._cli.reading.numbers import is_missing, looks_like_number

SAMPLE_ROWS = 200
Line = tuple[int, list[str]]


def table_from_rows(rows: list[list[str]], context: Context) -> pd.DataFrame:
    """Return the data as text, with named columns and line numbers as the index."""
    lines = [
        (number, row)
        for number, row in enumerate(rows, start=1)
        if "".join(row).strip()
        and not (row[0].startswith("#") and not _is_typed(row[-1]) and not is_missing(row[0]))
    ]
    if not lines:
        raise ValueError("The file is empty.")
    sample = [row for _, row in lines[:: 1 + len(lines) // SAMPLE_ROWS] if any(map(_is_typed, row))]
    typed = _typed_columns(sample)
    is_data = (_is_data(row, typed) for _, row in lines)
    first = next((place for place, found in enumerate(is_data) if found), None)
    if first is None:
        raise ValueError("Found no column of numbers. If the file has one, check --sep.")
    if len(lines[first][1]) > 1 and [c for c in lines[first][1] if c] == [
        str(i) for i in range(len(lines[first][1]) - (lines[first][1][0] == ""))
    ]:
        first += first + 1 < len(lines) and first == 0  # pandas' default column names
    while first and _is_blank_record(lines[first - 1][1], typed):
        first -= 1
    header = _header(lines[:first], typed)
    end = len(lines)
    while not (
        _is_data(lines[end - 1][1], typed) or _is_blank_record(lines[end - 1][1], typed)
    ) and _is_footer(lines[end - 1][1], typed):
        end -= 1
    if end < len(lines):
        context.note(f"Left out what follows the table, from line {lines[end][0]}.")

    body = [line for line in lines[first:end] if line[1] != header]
    table = pd.DataFrame([row for _, row in body], [number for number, _ in body], dtype=object)
    table = table.where(table.notna(), "")
    return _named(table, header, Counter(len(row) for row in sample).most_common(1)[0][0])


def _is_typed(cell: str) -> bool:
    return looks_like_number(cell) or looks_like_date(cell)


def _typed_columns(sample: list[list[str]]) -> set[int]:
    """Return the columns that mostly hold numbers or dates."""
    filled = Counter(i for row in sample for i, cell in enumerate(row) if not is_missing(cell))
    typed = Counter(i for row in sample for i, cell in enumerate(row) if _is_typed(cell))
    return {
        i for i, count in typed.items() if count > filled[i] / 2 and (count > 1 or len(sample) < 3)
    }


def _cells(row: list[str], typed: set[int]) -> list[str]:
    return [row[i] for i in sorted(typed) if i < len(row) and not is_missing(row[i])]


def _is_data(row: list[str], typed: set[int]) -> bool:
    cells = _cells(row, typed)
    return len(cells) >= min(len(typed), 2) > 0 and all(map(_is_typed, cells))


def _is_blank_record(row: list[str], typed: set[int]) -> bool:
    """Tell a record whose values are missing from a title."""
    return (
        bool(typed)
        and len(row) > max(typed)
        and all(map(_is_typed, _cells(row, typed)))
        and (any(row[i].strip() for i in typed))
    )


def _is_footer(row: list[str], typed: set[int]) -> bool:
    """Tell a total or a remark from a last record with a bad value, which must be reported."""
    leading = min(typed)
    return leading >= len(row) or not _is_typed(row[leading]) or len(row) <= max(typed)


def _header(above: list[Line], typed: set[int]) -> list[str]:
    """Return the first of the rows just above the data that name its columns; units follow it."""
    header: list[str] = []
    for _, row in reversed(above):
        named = sum(i < len(row) and bool(row[i].strip()) for i in typed)
        is_whole = len(row) > max(typed) - 1 and named >= max(len(typed) - 1, 1)
        if header and (
            len(row) != len(header)
            or sum(map(bool, row)) < max(sum(map(bool, header)), 2)
            or row[0].rstrip().endswith(":")
        ):
            break
        if is_whole and (
            len(typed) == 1
            or any(cell.strip() for cell in row[1:])
            or len(row) == 1 == len(typed) - 1
        ):
            header = row
    return header


def _named(table: pd.DataFrame, header: list[str], width: int) -> pd.DataFrame:
    if 0 < len(header) == width - 1 and (table[width - 1] != "").any():
        header = ["", *header]  # R writes no name above its row names
    width = max(width, len(header))
    surplus = (table.iloc[:, width:] != "").any(axis=1)
    if surplus.any():
        raise ValueError(
            f"Line {surplus.idxmax()} has more cells than the others. Quote cells that hold "
            "the separator, or give --sep."
        )
    names: dict[str, int] = {}
    for place in range(min(width, table.shape[1])):
        name = " ".join(header[place].split()) if place < len(header) else ""
        if name or (table[place] != "").any():
            name = name or f"column {place + 1}"
            names[name if name not in names else f"{name} (column {place + 1})"] = place
    return pd.DataFrame({name: table[place].str.strip() for name, place in names.items()})
