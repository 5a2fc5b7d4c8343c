"""Find the table among a file's rows, and leave out what stands above, between and below."""

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from sktime_period._cli.reading.across import PLENTY, numbered_run, times_across
from sktime_period._cli.reading.columns import SAMPLE, WIDE, cell_kind, unique_names
from sktime_period._cli.reading.context import UNREADABLE, Context, Line
from sktime_period._cli.reading.grids import Table, as_rows
from sktime_period._cli.reading.header import COMMENT, find_header, names_in
from sktime_period._cli.reading.names import hints
from sktime_period._cli.reading.units import LONGEST_FLAG

_TOTAL = re.compile(
    r"(\w+ )?((sub)?totals?|sum|summe|gesamt|average|mean|annual)( \d{4})?:?", re.IGNORECASE
)
# More rows than this share are no totals, but a series of that name; nor are they slips.
FEW_ROWS = 1 / 5
# Long rows show their pattern in fewer lines.
SAMPLE_CELLS = 10_000
MIN_SAMPLE = 20
_ID = re.compile(r"[A-Z]\d+")
_STRIP = np.frompyfunc(str.strip, 1, 1)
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
        is_gap = kind == "empty" and (len(row) == self.width or len(row) > PLENTY)
        return kind in self.key_kinds or (is_gap and not {"date", "clock"} & kinds)

    def has_data(self, row: list[str]) -> bool:
        """Tell whether a row that is no record may be a faulty one, which must not get lost."""
        return self.width == 1 or (bool(self.kinds(row) & set(_TYPED)) and not times_across(row))

    def kinds(self, row: list[str]) -> set[str]:
        """Return what a row has where most have dates or numbers."""
        return {cell_kind(row[place]) for place in self.typed if place < len(row)}


def find_table(lines: list[Line], context: Context) -> Table:
    """Return the data as text, with named columns and line numbers."""
    given = context.header or 0
    lines = [
        (number, row)
        for number, row in lines
        if number >= given and "".join(row).strip() and not row[0].startswith(("sep=", "```"))
    ]
    if len(lines) <= bool(given):
        raise ValueError(
            "The file is empty" + f" below line {given}; see --header" * bool(given) + "."
        )
    header, lines = lines[: bool(given)], lines[bool(given) :]
    pattern = _pattern(lines)
    blocks = _blocks(header, _without_totals(lines, pattern, context), pattern, context)
    block = blocks[0] if given else max(blocks, key=lambda block: len(block.records))
    records, width = block.records, _pattern(block.records).width
    if len(blocks) > 1:
        context.note(
            f"The file has {len(blocks)} tables. Took that on lines {records[0][0]} to "
            f"{records[-1][0]}; --header takes another."
        )
    if context.header is not None:
        context.header_line, names = given, names_in(header[0][1], width) if given else []
    else:
        context.header_line, names = find_header(block.above, width, pattern.key_kinds[0] == "date")
        # Two numbers above a wider table without names are a title, such as its first and last year.
        if not names and sum(map(bool, records[0][1])) <= 2 < width / 2:
            records = records[1:]
    for number, row in block.above[-1:]:
        if 0 < context.header_line == number - 1 and "number" in pattern.kinds(row):
            context.note(f"Left out line {number}, between the header and the data.")
    return as_rows(names, records, context) or _frame(records, names, width, pattern, context)


def _pattern(lines: list[Line]) -> _Pattern:
    count = np.clip(SAMPLE_CELLS // len(lines[len(lines) // 2][1]), MIN_SAMPLE, SAMPLE)
    rows = [row for _, row in lines[:: 1 + len(lines) // count] if not COMMENT.match(row[0])]
    rows = [row for row in rows if any(cell_kind(cell) in _TYPED for cell in row)]
    others = [row for row in rows if not times_across(row[:WIDE])]
    rows = others if 3 * len(others) >= len(rows) else rows  # or each record has several dates
    if not rows:
        raise ValueError("Found no column of numbers or dates. If it has some, give its --sep.")
    # An id such as Q123 looks like a date, but the ids around it do not.
    sample = [["text" if _ID.fullmatch(c) else cell_kind(c) for c in row[:WIDE]] for row in rows]
    widths: Counter[int] = Counter()
    for row, kinds in zip(rows, sample, strict=True):
        widths[len(row)] += sum(kind in _TYPED for kind in kinds)
    width = widths.most_common(1)[0][0]
    columns = zip(
        *(k for row, k in zip(rows, sample, strict=True) if len(row) == width), strict=True
    )
    usual = [Counter(kind for kind in kinds if kind != "empty").most_common(1) for kinds in columns]
    typed = {n: top[0] for n, top in enumerate(usual) if top and top[0][0] in _TYPED}
    typed = typed or {0: ("number", 0)}
    most = max(count for _, count in typed.values())
    key = min(typed, key=lambda n: (typed[n][1] < most / 2, _TYPED.index(typed[n][0])))
    return _Pattern(width, list(typed), key, (typed[key][0], "number"))


def _without_totals(lines: list[Line], pattern: _Pattern, context: Context) -> list[Line]:
    if pattern.key and any(times_across(row[:WIDE]) for _, row in lines[:MIN_SAMPLE]):
        return lines  # each row is a series, and so is their total
    totals = {
        number
        for number, row in lines
        if _TOTAL.fullmatch(row[0].strip())
        and "date" not in map(cell_kind, row)
        and "number" in map(cell_kind, row)
    }
    if not 0 < len(totals) <= FEW_ROWS * len(lines):
        return lines
    context.note(f"Left out the totals, first on line {min(totals)}.")
    return [line for line in lines if line[0] not in totals]


def _blocks(
    header: list[Line], lines: list[Line], pattern: _Pattern, context: Context
) -> list[_Block]:
    """Cut the lines into tables."""
    blocks: list[_Block] = []
    between, remarks, last = [*header], list[Line](), 0
    for line in lines:
        number, row = line
        may_be_header = (between or number > last + 1) if blocks else context.header is None
        last = number
        is_repeat = blocks and blocks[-1].above and row == blocks[-1].above[-1][1]
        is_header = is_repeat or (may_be_header and _is_numeric_header(row, pattern, not blocks))
        if is_header or not pattern.is_record(row):
            between.append(line)
            continue
        if not blocks:
            blocks.append(_Block(between))
        elif between:
            remarks += _bridge(blocks, between, row, pattern)
        blocks[-1].records.append(line)
        between = []
    if not blocks:
        raise ValueError("Found no rows of data. See --sep and --header.")
    if remarks:
        context.note(f"Left out the remarks among the rows, first on line {remarks[0][0]}.")
    if below := [number for number, row in between if not COMMENT.match(row[0])]:
        context.note(f"Left out what follows the table, from line {below[0]}.")
    return blocks


def _is_numeric_header(row: list[str], pattern: _Pattern, is_first: bool) -> bool:
    """Tell whether these are times, or the numbers of the columns."""
    start, word = numbered_run(row)
    is_default = row[start:][:2] == ["0", "1"] and not any(row[:start])
    is_count = is_default or (not word and 0 < start <= len(row) - PLENTY and start == pattern.key)
    kind = pattern.key_kinds[0]
    is_dated = kind in ("date", "clock") and kind == cell_kind("".join(row[pattern.key :][:1]))
    return (is_first and is_count) or (not is_dated and bool(times_across(row[:WIDE])))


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


def _frame(
    records: list[Line], names: list[str], width: int, pattern: _Pattern, context: Context
) -> pd.DataFrame:
    """Put the cells under their names. A row that does not fit is an error or a gap."""
    first = [*records[0][1], ""]
    if 0 < len(names) == width - 1 and any(
        "".join(row[width - 1 : width]).strip() for _, row in records
    ):
        if cell_kind(first[1]) == "clock" and context.sep == " ":
            names = [names[0], "", *names[1:]]
        elif hints(names[0], "time") and cell_kind(first[0]) == "date":
            width = len(names)  # the names fit, so a cell was split
        else:
            names = ["", *names]  # R writes no name above its row names
    width, is_spaced = max(width, len(names)), context.sep == " "
    # Between spaces, a word at the end of a line is a remark, and a missing cell leaves no trace.
    long = [
        number
        for number, row in records
        if len(row) > width
        and any(cell_kind(c) in _TYPED if is_spaced else c.strip() for c in row[width:])
    ]
    short = [n for n, row in records[1:-1] if is_spaced and len(row) <= pattern.typed[-1]]
    if long and (UNREADABLE not in context.codes or len(long) == len(records)):
        cure = f", or give --missing {UNREADABLE}" * (len(long) <= FEW_ROWS * len(records))
        cure = cure if names else cure + ". If each row is a series, give --transpose"
        raise ValueError(
            f"Line {long[0]} has more cells than the others. Quote those that hold the separator{cure}."
        )
    if gaps := {*long, *short * (len(short) <= FEW_ROWS * len(records))}:
        context.note(f"Left out the rows whose cells cannot be placed, first on line {min(gaps)}.")
    kept = [line for line in records if line[0] not in gaps]
    cells = pd.DataFrame([row for _, row in kept], dtype=object).to_numpy(na_value="")[:, :width]
    lines = [number for number, _ in kept]
    return pd.DataFrame(_STRIP(cells), lines, unique_names(names, cells.shape[1]), dtype=object)
