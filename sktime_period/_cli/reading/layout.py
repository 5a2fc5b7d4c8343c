"""Find the table among a file's rows, and leave out what stands above, between and below."""

import re
from collections import Counter
from itertools import groupby
from statistics import mode
from typing import NamedTuple

import numpy as np
import pandas as pd

from sktime_period._cli.reading.across import MIN_TIMES, PLENTY, times_across
from sktime_period._cli.reading.columns import ID, SAMPLE, WIDE, cell_kind, unique_names
from sktime_period._cli.reading.context import FEW_ROWS, UNREADABLE, Context, Line
from sktime_period._cli.reading.header import COMMENT, find_header, names_in
from sktime_period._cli.reading.names import hints
from sktime_period._cli.reading.numbers import LONGEST_FLAG
from sktime_period._cli.terminal import listed

_TOTAL = re.compile(r"(?i)(\w+ )?((sub)?totals?|sum|summe|gesamt|average|mean|annual)( \d{4})?:?")
# Long rows show their pattern in fewer lines.
SAMPLE_CELLS = 10_000
MIN_SAMPLE = 20
_TYPED = ("date", "clock", "number", "measure")


class _Block(NamedTuple):
    """A run of records, and the lines above it."""

    above: list[Line]
    records: list[Line]


class _Pattern(NamedTuple):
    """What most rows of data look like. The key is a column of dates, or else of numbers."""

    width: int
    typed: list[int]
    key: int
    key_kind: str

    @property
    def is_row_a_series(self) -> bool:
        """Whether labels lead many numbers, so that the key is a value like the others."""
        return self.key > 0 and self.key_kind == "number" and self.width > PLENTY

    def is_record(self, row: list[str]) -> bool:
        """Tell whether a row is surely data."""
        if len(row) <= self.key or len(row) == 1 < self.width:
            return False
        kind = cell_kind(row[self.key])
        if COMMENT.match(row[0]):  # or a name such as "#1001"; "# height,52" is a fact
            if self.key > 0 and kind == self.key_kind == "date":
                return len(row) == self.width
            return self.is_whole(["", *row[1:]]) and not row[0][1:2].isspace()
        if kind in (self.key_kind, "number") and len(row) == self.width:
            return True
        kinds = self.kinds(row)
        is_flag = kind == "measure" or (self.key > 0 and len(row[self.key]) <= LONGEST_FLAG)
        if is_flag and self.key_kind == "number" and ("number" in kinds or self.width == 1):
            return True
        is_gap = kind == "empty" and len(row) >= min(self.width, PLENTY)
        is_gap &= bool("number" in kinds or row[0] or not self.key)
        is_keyed = kind in (self.key_kind, "number") or (is_gap and not {"date", "clock"} & kinds)
        return is_keyed and "text" not in kinds

    def is_whole(self, row: list[str]) -> bool:
        """Tell whether a row has all its cells, its key, and no word in place of a number."""
        has_key = len(row) == self.width and cell_kind(row[self.key]) == self.key_kind
        return has_key and "text" not in self.kinds(row)

    def is_series(self, row: list[str]) -> bool:
        """Tell whether a row is a label and its numbers, even if some are missing or flagged."""
        is_labelled = self.key > 0 and self.key_kind == "number" and len(row) == self.width
        return is_labelled and sum(cell_kind(cell) in _TYPED for cell in row) >= MIN_TIMES

    def has_data(self, row: list[str]) -> bool:
        """Tell whether a row that is no record may be a faulty one, which must not get lost."""
        return self.width == 1 or (bool(self.kinds(row) & set(_TYPED)) and not times_across(row))

    def kinds(self, row: list[str]) -> set[str]:
        """Return what a row has where most have dates or numbers."""
        return {cell_kind(row[place]) for place in self.typed if place < len(row)}


def find_table(lines: list[Line], context: Context) -> pd.DataFrame:
    """Return the data as text, with named columns and line numbers, and name the other lines."""
    filled, context.gap_lines = [], []
    for line in lines:
        if any(map(str.strip, line[1])):
            filled.append(line)
        else:
            context.gap_lines.append(line[0])
    records, names, pattern = _named_records(filled, context)
    _note_left_out(filled, {context.header_line, *(number for number, _ in records)}, context)
    return _frame(records, names, pattern, context)


def _note_left_out(lines: list[Line], used: set[int], context: Context) -> None:
    numbers = (number for number, _ in lines)
    runs = [list(run) for is_used, run in groupby(numbers, used.__contains__) if not is_used]
    if runs:
        spans = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
        word = "lines" if sum(map(len, runs)) > 1 else "line"
        context.note(f"Not read as data: {word} {listed(spans)}.")


def _named_records(lines: list[Line], context: Context) -> tuple[list[Line], list[str], _Pattern]:
    """Return the rows of the largest table, or of the one under --header, and its names."""
    given = context.header or 0
    lines = [(n, row) for n, row in lines if n >= given and not _is_markup(row)]
    header, lines = (lines[:1], lines[1:]) if given else ([], lines)
    if not lines:
        raise ValueError(f"The file is empty{f' below line {given}' if given else ''}.")
    pattern = _pattern(lines)
    blocks = _blocks(header, _without_totals(lines, pattern, context), pattern, context)
    block = blocks[0] if given else max(blocks, key=lambda block: len(block.records))
    records, pattern = block.records, _pattern(block.records)
    width, is_spaced = pattern.width, context.sep == " "
    if len(blocks) > 1:
        taken = f"lines {records[0][0]} to {records[-1][0]}"
        context.note(f"The file has {len(blocks)} tables. Took {taken}; --header takes another.")
    if context.header is not None:
        context.header_line, names = given, names_in(header[0][1], width) if given else []
    else:
        is_dated = pattern.key_kind == "date"
        context.header_line, names = find_header(block.above, width, is_dated, is_spaced)
        # Words that do not match the columns in number are a title, unless one names the time.
        is_prose = is_spaced or ": " in "".join(names[:1])
        is_misfit = is_prose and abs(len(names) - width) > 1 and len(names) <= PLENTY
        if is_misfit and not any(hints(name, "time", "year") for name in names):
            context.header_line, names = 0, []
        # Two numbers above a wider table without names are a title, such as a span of years.
        if not names and sum(map(bool, records[0][1])) <= 2 < width / 2:
            records = records[1:]
    if block.above and pattern.is_row_a_series:
        number, row = block.above[-1]
        is_below_header = 0 < context.header_line < number
        if is_below_header and len(row) > PLENTY and "number" in pattern.kinds(row):
            records = [(number, row), *records]  # a series with a faulty first value
    return records, names, pattern


def _is_markup(row: list[str]) -> bool:
    """Tell whether a line only declares the separator, or fences a pasted table."""
    return row[0].startswith(("sep=", "```")) and not any(row[1:])


def _pattern(lines: list[Line]) -> _Pattern:
    count = np.clip(SAMPLE_CELLS // len(lines[len(lines) // 2][1]), MIN_SAMPLE, SAMPLE)
    rows = [row for _, row in lines[:: 1 + len(lines) // count]]
    rows = _without_comments([row for row in rows if any(cell_kind(c) in _TYPED for c in row)])
    others = [row for row in rows if not times_across(row[:WIDE])]
    rows = others if 3 * len(others) >= len(rows) else rows  # or each record has several dates
    if not rows:
        raise ValueError("Found no column of numbers or dates. If it has some, give its --sep.")
    sample = [["text" if ID.fullmatch(c) else cell_kind(c) for c in row[:WIDE]] for row in rows]
    pairs = list(zip(map(len, rows), sample, strict=True))
    width = mode([n for n, kinds in pairs for kind in kinds if kind in _TYPED] or pairs[0][:1])
    columns = zip(*(kinds for size, kinds in pairs if size == width), strict=True)
    usual = [Counter(kind for kind in kinds if kind != "empty").most_common(1) for kinds in columns]
    typed = {n: top[0] for n, top in enumerate(usual) if top and top[0][0] in _TYPED}
    typed = typed or {0: ("number", 0)}
    most = max(count for _, count in typed.values())
    key = min(typed, key=lambda n: (typed[n][1] < most / 2, _TYPED.index(typed[n][0])))
    if typed[key][0] == "date":  # others, such as the day of payment, may be left empty
        key = max((n for n in typed if typed[n][0] == "date"), key=lambda n: typed[n][1])
    return _Pattern(width, list(typed), key, typed[key][0])


def _without_comments(rows: list[list[str]]) -> list[list[str]]:
    """Drop the rows that start like comments, unless nearly the whole table does."""
    plain = [row for row in rows if not COMMENT.match(row[0])]
    widths = Counter(len(row) for row in rows if len(row) > 1 and COMMENT.match(row[0]))
    return plain if len(plain) >= FEW_ROWS * max(widths.values(), default=0) else rows


def _without_totals(lines: list[Line], pattern: _Pattern, context: Context) -> list[Line]:
    if pattern.key and any(times_across(row[:WIDE]) for _, row in lines[:MIN_SAMPLE]):
        return lines  # each row is a series, and so is their total
    named = {n: set(map(cell_kind, row)) for n, row in lines if _TOTAL.fullmatch(row[0].strip())}
    totals = {n for n, kinds in named.items() if "number" in kinds and "date" not in kinds}
    if not 0 < len(totals) <= FEW_ROWS * len(lines):
        return lines
    context.note(f"Left out the totals, first on line {min(totals)}.")
    return [line for line in lines if line[0] not in totals]


def _blocks(
    top: list[Line], lines: list[Line], pattern: _Pattern, context: Context
) -> list[_Block]:
    """Cut the lines into tables."""
    blocks: list[_Block] = []
    between, last = [*top], 0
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
            blocks.append(_Block(between, []))
        elif between:
            _bridge(blocks, between, row, pattern)
        blocks[-1].records.append(line)
        between = []
    if not blocks:
        raise ValueError("Found no rows of data. See --sep and --header.")
    return blocks


def _is_numeric_header(row: list[str], pattern: _Pattern, is_first: bool) -> bool:
    """Tell whether these are times, or the numbers of the columns."""
    names = row[1:] if row[0] == "" else row
    is_count = len(row) > 1 and names == [str(n) for n in range(len(names))]
    counts = [str(n + 1) for n in range(max(len(row) - pattern.key, PLENTY))]
    is_count |= pattern.key > 0 and row[pattern.key :] == counts
    is_dated = cell_kind("".join(row[pattern.key :][:1])) == pattern.key_kind in ("date", "clock")
    return (is_first and is_count) or (not is_dated and bool(times_across(row[:WIDE])))


def _bridge(blocks: list[_Block], gap: list[Line], row: list[str], pattern: _Pattern) -> None:
    """End a table at the lines between two records, or go on with those that may be data."""
    block = blocks[-1]
    known = [cells for _, cells in block.above]
    new = [line for line in gap if line[1] not in known and not COMMENT.match(line[1][0])]
    remarks = [line for line in new if not pattern.has_data(line[1])]
    first, key = block.records[0][1][pattern.key].strip(), row[pattern.key].strip()
    # Names differ from each other, unlike a row of units or of marks for missing values.
    has_header = any(1 < len(c) == len(row) < 2 * len(set(c) - {""}) for _, c in remarks)
    # A number of quite another length is another frequency, as 1927 is after 192607.
    starts_again = key == first or (key.isdigit() and len(key) < len(first) - 1)
    starts_again = starts_again and not pattern.is_row_a_series
    is_headed = any(line[1] in known for line in gap)
    is_data = pattern.is_whole(block.records[0][1]) or pattern.is_series(block.records[0][1])
    is_table = block.above and is_data and not has_header
    if remarks and len(block.records) == 1 and not is_table:  # it was a fact about the file
        blocks[-1] = _Block(block.above + block.records + gap, [])
    elif has_header or (starts_again and (remarks or (is_headed and len(row) == 2))):
        blocks.append(_Block(gap if has_header or is_headed else block.above, []))
    else:
        block.records.extend(line for line in new if pattern.has_data(line[1]))


def _frame(rows: list[Line], names: list[str], pattern: _Pattern, context: Context) -> pd.DataFrame:
    """Put the cells under their names. A row that does not fit is an error or a gap."""
    lines, sizes = np.array([(number, len(row)) for number, row in rows]).T
    width, is_spaced = pattern.width, context.sep == " "
    cells = np.full((len(lines), max(sizes.max(), 2)), "", dtype=object)
    for place, (_, row) in enumerate(rows):
        cells[place, : len(row)] = list(map(str.strip, row))
    if context.transpose or (not names and pattern.key and sizes.max() > PLENTY):
        width = sizes.max()  # rows that are series may have any length
    elif 0 < len(names) == width - 1 and cells[:, width - 1].any():
        if cell_kind(cells[0, 1]) == "clock" and is_spaced:
            names = [names[0], "", *names[1:]]
        elif hints(names[0], "time") and cell_kind(cells[0, 0]) == "date":
            width = len(names)  # the names fit, so a cell was split
        else:
            names = ["", *names]  # R writes no name above its row names
    width = min(max(width, len(names)), sizes.max())
    # Between spaces, a word at the end of a line is a remark, and a missing cell leaves no trace.
    is_cell = np.vectorize(lambda c: cell_kind(c) in _TYPED if is_spaced else c != "", [bool])
    is_long = is_cell(cells[:, width:]).any(axis=1)
    is_short = is_spaced & (sizes <= pattern.typed[-1]) & (lines > lines[0]) & (lines < lines[-1])
    if is_long.all() or (is_long.any() and UNREADABLE not in context.codes):
        cure = ""
        if not names and width > PLENTY and pattern.key_kind == "number":
            cure = ", or give --transpose if rows are series"
        elif is_long.mean() <= FEW_ROWS:
            cure = f", or leave such rows out with {context.unreadable_option}"
        raise ValueError(f"Line {lines[is_long][0]} has more cells than the others. Mend it{cure}.")
    if (is_gap := is_long | (is_short & (is_short.mean() <= FEW_ROWS))).any():
        unfit = lines[is_gap].tolist()
        context.note(f"Left out the rows that do not fit: line {listed(list(map(str, unfit)))}.")
        context.gap_lines += unfit
        cells, lines = cells[~is_gap], lines[~is_gap]
    return pd.DataFrame(cells[:, :width], lines, unique_names(names, width), object, copy=False)
