"""Split text into rows of cells, finding the separator."""

import csv
import io
import re
import string
from contextlib import suppress
from itertools import accumulate, chain, dropwhile, islice, pairwise

import pandas as pd

from sktime_period._cli.reading.aligned import split_aligned
from sktime_period._cli.reading.clean import read_clean
from sktime_period._cli.reading.columns import cell_kind
from sktime_period._cli.reading.context import Context, Line
from sktime_period._cli.reading.header import COMMENT
from sktime_period._cli.reading.layout import find_table

# In order of preference: a comma or a space may also lie within a cell.
SEPARATORS = ("\t", ";", "|", ",", " ")
# A character that no text holds stands for "one column".
NO_SEPARATOR = "\x1f"
# The separator and the layout of a long file show in this many lines at either end.
HEAD_LINES = 1000
# The separator shows within this many characters of a line.
HEAD_WIDTH = 1000
# Whether a file is a valid CSV shows within this many characters.
HEAD_SIZE = 500_000
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+")


def read_delimited(content: bytes, context: Context) -> pd.DataFrame:
    """Return the table in UTF-8 text."""
    head = list(islice(_text_lines(content), HEAD_LINES))
    declared = re.fullmatch(r'"?sep=(.)"?\n', head[0]) if head else None
    given = "\t" if context.sep in ("tab", "\\t") else context.sep
    context.sep = given or (declared[1] if declared else _separator(head, context))
    count = content.count(b"\n") + 1
    if count > 2 * HEAD_LINES and context.sep != " ":
        tail = list(_text_lines(b"\n".join(content.rsplit(b"\n", HEAD_LINES)[1:])))
        trial = context.trial()
        with suppress(ValueError):  # the full reading names the fault, if it is one
            last = _whole_records(tail[::-1])[::-1]
            lines = _split(_whole_records(head), context.sep)
            lines += _split(last, context.sep, count - HEAD_LINES + len(tail) - len(last))
            ends = find_table(lines, trial)
            is_whole = ends.index[0] < HEAD_LINES < ends.index[-1]
            if is_whole and (table := read_clean(content, ends, trial)) is not None:
                context.adopt(trial)
                return table
    return find_table(_split(list(_text_lines(content)), context.sep), context)


def _text_lines(content: bytes) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(content), encoding="utf-8")


def _whole_records(lines: list[str]) -> list[str]:
    """Drop the last lines, if they were cut off within a quoted cell."""
    quotes = accumulate(line.count('"') for line in lines)
    return lines[: max((n for n, seen in enumerate(quotes, 1) if seen % 2 == 0), default=0)]


def _split(lines: list[str], separator: str, skipped: int = 0) -> list[Line]:
    """Return each record's cells, with the number of its first line."""
    if separator == " ":
        return list(enumerate(split_aligned(lines), start=1))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    records, start = [], 0
    try:
        for row in reader:
            if reader.line_num > start + 1:  # a stray quote would swallow the rows that follow
                record = lines[start : reader.line_num]
                next(csv.reader(record, reader.dialect, strict=True))
            records.append((skipped + start + 1, row))
            start = reader.line_num
    except csv.Error as error:
        fault = "is too long to be one" if "limit" in str(error) else "has no closing quote"
        raise ValueError(f"On line {skipped + start + 1}, a cell {fault}. Mend it.") from None
    return records


def _separator(head: list[str], context: Context) -> str:
    """Take a separator that makes a valid CSV; failing that, one that splits most of the data."""
    head = head[(context.header or 1) - 1 :] or head
    lines = [line[:HEAD_WIDTH].rstrip("\n") for line in head]
    lines = [line + '"' * (len(line) == HEAD_WIDTH and line.count('"') % 2) for line in lines]
    # Further down, what starts like a comment may be an order's name, such as #1001.
    lines = list(dropwhile(lambda line: COMMENT.match(line) or not line.strip(), lines)) or lines
    valid = (separator for separator in SEPARATORS if _is_valid_csv(head, separator))
    likely = (separator for separator in SEPARATORS if _splits_data(lines, separator))
    for separator in chain(valid, likely):
        if not _is_one_column(lines, separator, context):
            return separator
    return NO_SEPARATOR


def _records(lines: list[str], separator: str) -> list[list[str]]:
    """Split lines on trial: a separator that fails is only the wrong one."""
    if separator == " ":
        return split_aligned(lines)
    try:
        return list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return []


def _is_valid_csv(head: list[str], separator: str) -> bool:
    """Tell whether standard quoting gives every record the header's number of cells."""
    if separator == " ":
        return False
    count = sum(size < HEAD_SIZE for size in accumulate(map(len, head)))
    rows = list(filter(None, _records(head[:count], separator)))
    if count < len(head) or count == HEAD_LINES:
        rows = rows[:-1]  # it may be cut short
    is_even = len(rows) > 1 and len(set(map(len, rows))) == 1
    return is_even and any(map(_holds_data, rows[1:]))


def _splits_data(lines: list[str], separator: str) -> bool:
    """Count rows by their digits, since prose above a short table must not outvote it."""
    split = "".join("".join(row) for row in _records(lines, separator) if _holds_data(row))
    return _digits(split) > _digits("".join(lines)) / 2


def _holds_data(row: list[str]) -> bool:
    return len(row) > 1 and any(cell_kind(cell) not in ("text", "empty") for cell in row)


def _digits(text: str) -> int:
    return sum(map(text.count, string.digits))


def _is_one_column(lines: list[str], separator: str, context: Context) -> bool:
    """Tell whether a comma or space is part of each line's only cell, as in "1,5" or "1 200"."""
    if separator not in ", ":
        return False
    lines = list(filter(str.strip, lines))
    whole = [cell_kind(line.strip(' "')) != "text" for line in lines]
    if sum(whole) < max(0.8 * (len(lines) - 1), 1):
        return False
    first = whole.index(True)
    data = [line.strip() for line, is_whole in zip(lines, whole, strict=True) if is_whole]
    if cell_kind(data[0].strip('"')) in ("date", "clock"):  # "Jan 5" may be a month and a value
        return separator == " " and ":" in data[0]
    if first > 0 and separator == ",":
        return separator not in lines[first - 1]
    if separator == " " or context.decimal == "," or not all(map(_DECIMAL_COMMA.fullmatch, data)):
        return True
    leading = [int(line.partition(",")[0]) for line in data]
    steps = {after - before for before, after in pairwise(leading)}
    if steps and (min(steps) > 0 or max(steps) < 0):
        return False
    if all(len(line.partition(",")[2]) == 3 for line in data):
        return True
    raise ValueError(f"Is {data[0]!r} one number or two? Give --decimal , or for two, --sep ,")
