"""Find the table among a file's rows, and leave out what stands above, between and below."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import zip_longest

import numpy as np
import pandas as pd

from sktime_period._cli.reading.columns import SAMPLE, cell_kind
from sktime_period._cli.reading.context import Context
from sktime_period._cli.reading.grids import times_across
from sktime_period._cli.reading.header import COMMENT, Line, find_header
from sktime_period._cli.reading.names import names_time
from sktime_period._cli.reading.units import LONGEST_FLAG

_TOTAL = re.compile(
    r"(\w+ )?((sub)?totals?|sum|summe|gesamt|average|mean|annual)( \d{4})?:?", re.IGNORECASE
)
# More rows than this share are no totals, but a series of that name.
MAX_TOTALS = 1 / 5
# Long rows show their pattern in fewer lines.
SAMPLE_CELLS = 10_000
MIN_SAMPLE = 20
_TYPED = ("date", "clock", "number", "measure")


@dataclass
class _Block:
    """A run of records, and the lines above it."""

    above: list[Line]
    records: list[Line] = field(default_factory=list)


@dataclass(frozen=True)
class _Pattern:
    """What most rows of data look like. The key is the first column of dates, or of numbers."""

    width: int
    typed: list[int]
    key: int
    key_kinds: tuple[str, ...]

    def is_record(self, row: list[str]) -> bool:
        """Tell whether a row is surely data."""
        if len(row) <= self.key or len(row) == 1 < self.width:
            return False
        kind = cell_kind(row[self.key])
        if COMMENT.match(row[0]):  # or a name such as "#1"
            return kind == self.key_kinds[0] and row[0][1:2].isdigit() and len(row) == self.width
        if kind in self.key_kinds and len(row) == self.width:
            return True
        kinds = self.kinds(row)
        is_flag = kind == "measure" or (self.key > 0 and len(row[self.key]) <= LONGEST_FLAG)
        if is_flag and self.key_kinds[0] == "number" and ("number" in kinds or self.width == 1):
            return True
        if "text" in kinds:
            return False
        is_gap = kind == "empty" and len(row) == self.width
        return kind in self.key_kinds or (is_gap and not {"date", "clock"} & kinds)

    def has_data(self, row: list[str]) -> bool:
        """Tell whether a row that is no record may be a faulty one, which must not get lost."""
        return self.width == 1 or (bool(self.kinds(row) & set(_TYPED)) and not times_across(row))

    def kinds(self, row: list[str]) -> set[str]:
        """Return what a row has where most have dates or numbers."""
        return {cell_kind(row[place]) for place in self.typed if place < len(row)}


def find_table(lines: list[Line], context: Context) -> pd.DataFrame:
    """Return the data as text, with named columns and line numbers as the index."""
    lines = [
        line
        for line in lines
        if "".join(line[1]).strip() and not line[1][0].startswith(("sep=", "```"))
    ]
    if not lines:
        raise ValueError("The file is empty.")
    pattern = _pattern(lines)
    blocks = _blocks(_without_totals(lines, pattern, context), pattern, context)
    block = max(blocks, key=lambda block: len(block.records))
    if len(blocks) > 1:
        context.note(
            f"The file has {len(blocks)} tables. Took the largest, on lines "
            f"{block.records[0][0]} to {block.records[-1][0]}."
        )
    width = _pattern(block.records).width
    context.header_line, names = find_header(block.above, width)
    records = block.records
    # Two numbers above a wider table without names are a title, such as the first and last year.
    if not names and sum(map(bool, records[0][1])) <= 2 < width / 2:
        records = records[1:]
    for number, row in block.above[-1:]:
        if 0 < context.header_line == number - 1 and "number" in pattern.kinds(row):
            context.note(f"Left out line {number}, between the header and the data.")
    return _named(records, names, width, context)


def _pattern(lines: list[Line]) -> _Pattern:
    count = np.clip(SAMPLE_CELLS // len(lines[len(lines) // 2][1]), MIN_SAMPLE, SAMPLE)
    rows = [row for _, row in lines[:: 1 + len(lines) // count] if not COMMENT.match(row[0])]
    rows = [row for row in rows if any(cell_kind(cell) in _TYPED for cell in row)]
    others = [row for row in rows if not times_across(row)]
    rows = others if 3 * len(others) >= len(rows) else rows  # or each record has several dates
    sample = [list(map(cell_kind, row)) for row in rows]
    if not sample:
        raise ValueError("Found no column of numbers or dates.")
    widths = Counter(len(kinds) for kinds in sample for kind in kinds if kind in _TYPED)
    width = widths.most_common(1)[0][0]
    columns = zip(*(kinds for kinds in sample if len(kinds) == width), strict=True)
    usual = [Counter(kind for kind in kinds if kind != "empty").most_common(1) for kinds in columns]
    typed = {n: top[0] for n, top in enumerate(usual) if top and top[0][0] in _TYPED}
    typed = typed or {0: ("number", 0)}
    most = max(count for _, count in typed.values())
    key = min(typed, key=lambda n: (typed[n][1] < most / 2, _TYPED.index(typed[n][0])))
    return _Pattern(width, list(typed), key, (typed[key][0], "number"))


def _without_totals(lines: list[Line], pattern: _Pattern, context: Context) -> list[Line]:
    if pattern.key and any(times_across(row) for _, row in lines[:MIN_SAMPLE]):
        return lines  # each row is a series, and so is their total
    totals = {
        number
        for number, row in lines
        if _TOTAL.fullmatch(row[0].strip())
        and "date" not in map(cell_kind, row)
        and "number" in map(cell_kind, row)
    }
    if not 0 < len(totals) <= MAX_TOTALS * len(lines):
        return lines
    context.note(f"Left out the totals, first on line {min(totals)}.")
    return [line for line in lines if line[0] not in totals]


def _blocks(lines: list[Line], pattern: _Pattern, context: Context) -> list[_Block]:
    """Cut the lines into tables."""
    blocks: list[_Block] = []
    between: list[Line] = []
    remarks: list[Line] = []
    last = 0
    for line in lines:
        number, row = line
        may_be_header = between or not blocks or number > last + 1
        last = number
        is_header = may_be_header and _is_numeric_header(row, pattern, not blocks)
        if is_header or not pattern.is_record(row) or (blocks and _repeats_header(row, blocks[-1])):
            between.append(line)
            continue
        if not blocks:
            blocks.append(_Block(between))
        elif between:
            remarks += _bridge(blocks, between, row, pattern)
        blocks[-1].records.append(line)
        between = []
    if not blocks:
        raise ValueError("Found no rows of data.")
    if remarks:
        context.note(f"Left out the remarks among the rows, first on line {remarks[0][0]}.")
    if below := [number for number, row in between if not COMMENT.match(row[0])]:
        context.note(f"Left out what follows the table, from line {below[0]}.")
    return blocks


def _is_numeric_header(row: list[str], pattern: _Pattern, is_first: bool) -> bool:
    """Tell whether these are times, or the column numbers that pandas writes for names."""
    names = row[1:] if row[0] == "" else row
    is_default = is_first and len(row) > 1 and names == [str(n) for n in range(len(names))]
    kind = pattern.key_kinds[0]
    is_dated = kind in ("date", "clock") and kind == cell_kind("".join(row[pattern.key :][:1]))
    return is_default or (not is_dated and bool(times_across(row)))


def _repeats_header(row: list[str], block: _Block) -> bool:
    return bool(block.above) and row == block.above[-1][1]


def _bridge(
    blocks: list[_Block], between: list[Line], row: list[str], pattern: _Pattern
) -> list[Line]:
    """End a table at the lines between two records, or go on and return the remarks among them."""
    block = blocks[-1]
    known = [cells for _, cells in block.above]
    new = [line for line in between if line[1] not in known and not COMMENT.match(line[1][0])]
    remarks = [line for line in new if not pattern.has_data(line[1])]
    first, key = block.records[0][1][pattern.key].strip(), row[pattern.key].strip()
    has_header = any(
        len(cells) == len(row) > 1 and sum(map(bool, cells)) > len(row) / 2 for _, cells in remarks
    )
    # A number of quite another length is another frequency, as 1927 is after 192607.
    starts_again = key == first or (key.isdigit() and len(key) < len(first) - 1)
    is_headed = any(line[1] in known for line in between)
    if remarks and len(block.records) == 1:  # it was a fact about the file
        blocks[-1] = _Block(block.above + block.records + between)
    elif has_header or (starts_again and (remarks or (is_headed and len(row) == 2))):
        blocks.append(_Block(between if has_header or is_headed else block.above))
    else:
        block.records += [line for line in new if pattern.has_data(line[1])]
        return remarks
    return []


def _named(records: list[Line], names: list[str], width: int, context: Context) -> pd.DataFrame:
    columns = [
        np.array(list(map(str.strip, cells)), dtype=object)
        for cells in zip_longest(*(row for _, row in records), fillvalue="")
    ]
    lines = np.array([number for number, _ in records])
    if 0 < len(names) == width - 1 and columns[width - 1].any():
        if cell_kind(columns[1][0]) == "clock" and context.sep == " ":
            names = [names[0], "", *names[1:]]
        elif names_time(names[0]) and cell_kind(columns[0][0]) == "date":
            width = len(names)  # the names fit, so a cell was split
        else:
            names = ["", *names]  # R writes no name above its row names
    width = max(width, len(names))
    for cells in columns[width:]:
        # Between spaces, a word or a mark at the end of a line is a remark.
        surplus = [bool(c) and (context.sep != " " or cell_kind(c) in _TYPED) for c in cells]
        if any(surplus):
            raise ValueError(
                f"Line {lines[surplus.index(True)]} has more cells than the others. "
                "Quote cells that hold the separator."
            )
    table: dict[str, np.ndarray] = {}
    for place, cells in enumerate(columns[:width]):
        name = (names[place] if place < len(names) else "") or f"column {place + 1}"
        table[name if name not in table else f"{name} (column {place + 1})"] = cells
    return pd.DataFrame(np.array(list(table.values())).T, lines, list(table), dtype=object)
