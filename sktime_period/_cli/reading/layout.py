"""Find the table among a file's rows: its header, and what stands above and below it."""

import re
from collections import Counter

import pandas as pd

from sktime_period._cli.reading.context import Context
from sktime_period._cli.reading.crosswise import times_across
from sktime_period._cli.reading.dates import looks_like_date
from sktime_period._cli.reading.numbers import is_missing, looks_like_number
from sktime_period._cli.reading.times import DATE_NAMES

SAMPLE_ROWS = 200
TITLE_ROWS = 20
_TOTAL = re.compile(
    r"(\w+ )?((sub)?totals?|sum|summe|gesamt|average|mean)( \d{4})?:?", re.IGNORECASE
)
_UNIT = re.compile(r"[(\[].*[)\]]")


def table_from_rows(rows: list[list[str]], context: Context) -> pd.DataFrame:
    """Return the data as text, with named columns and line numbers as the index."""
    lines = [(number, row) for number, row in enumerate(rows, start=1) if not _is_void(row)]
    if not lines:
        raise ValueError("The file is empty.")
    sample = [row for _, row in lines[:: 1 + len(lines) // SAMPLE_ROWS] if any(map(_is_typed, row))]
    if not sample:
        raise ValueError("Found no column of numbers. If the file has one, check --sep.")
    width = Counter(map(len, sample)).most_common(1)[0][0]
    key = _key_column(sample)
    across = next((i for i, (_, row) in enumerate(lines[:TITLE_ROWS]) if times_across(row)), None)
    if across is not None:
        return _named(
            [line for line in lines[across + 1 :] if len(line[1]) > 1], lines[across][1], width
        )
    totals = {
        n
        for n, row in lines
        if _TOTAL.fullmatch(row[0].strip())
        and not any(map(looks_like_date, row))
        and any(map(_is_typed, row))
    }
    if 0 < len(totals) <= len(lines) / 5:
        context.note(f"Left out the totals, first on line {min(totals)}.")
        lines = [line for line in lines if line[0] not in totals]

    def is_record(place: int) -> bool:
        row = lines[place][1]
        return len(row) > key and _is_typed(row[key]) and (len(row) > 1 or width == 1)

    places = range(len(lines))
    first = next(filter(is_record, places), 0)
    last = next(filter(is_record, reversed(places)), len(lines) - 1)
    if first == 0 < last and _is_default_header(lines[0][1]):
        first = 1
    above = [row for _, row in lines[:first] if not _lacks_key(row, key, width)]
    header = _header(above, width)
    first, last = len(above), _through_missing(lines, last, key, width)
    if last + 1 < len(lines):
        context.note(f"Left out what follows the table, from line {lines[last + 1][0]}.")

    return _named([line for line in lines[first : last + 1] if line[1] != header], header, width)


def _is_typed(cell: str) -> bool:
    return looks_like_number(cell) or looks_like_date(cell)


def _is_void(row: list[str]) -> bool:
    """Tell whether a row is empty, a comment, or a mark that is no part of the table."""
    if not "".join(row).strip():
        return True
    if row[0].startswith("#"):
        return not is_missing(row[0]) and (
            len(row) == 1 or not _is_typed(row[-1]) or "# " in row[0]
        )
    return row[0].startswith(("sep=", "```"))


def _key_column(sample: list[list[str]]) -> int:
    """Return the column that tells a record: the first of dates, or else of numbers."""
    for test in (looks_like_date, looks_like_number):
        counts = Counter(i for row in sample for i, cell in enumerate(row) if test(cell))
        usual = [column for column, count in counts.items() if count > len(sample) / 2]
        if usual:
            return min(usual)
    return 0


def _is_default_header(row: list[str]) -> bool:
    """Tell whether these are the column numbers that pandas writes where there are no names."""
    names = row[1:] if row[0] == "" else row
    return len(row) > 1 and names == [str(number) for number in range(len(names))]


def _lacks_key(row: list[str], key: int, width: int) -> bool:
    """Tell whether a row is a record all the same, with its key marked as missing."""
    if len(row) != width or not is_missing(row[key]) or _is_default_header(row):
        return False
    return any(map(_is_typed, row)) or all(map(is_missing, row))


def _through_missing(lines: list[tuple[int, list[str]]], last: int, key: int, width: int) -> int:
    while last + 1 < len(lines) and _lacks_key(lines[last + 1][1], key, width):
        last += 1
    return last


def _header(above: list[list[str]], width: int) -> list[str]:
    """Return the fullest of the rows above the data, and of equals the lowest but for units."""

    def fullness(row: list[str]) -> tuple[int, bool]:
        cells = [cell for cell in row if cell.strip()]
        return min(len(cells), width), not any(_UNIT.fullmatch(cell) for cell in cells)

    best = max(reversed(above), key=fullness, default=[])
    is_title = width > 1 and fullness(best)[0] < 2 and not (len(best) == width and best[-1])
    return [] if is_title else best


def _named(body: list[tuple[int, list[str]]], header: list[str], width: int) -> pd.DataFrame:
    table = pd.DataFrame([row for _, row in body], [number for number, _ in body], dtype=object)
    table = table.where(table.notna(), "")
    if 0 < len(header) == width - 1 and (table[width - 1] != "").any():
        if DATE_NAMES.fullmatch(header[0]) and looks_like_date(table[0].iloc[0]):
            width = len(header)  # the names fit, so a cell was split
        else:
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
