"""Split text into rows of cells, finding the separator."""

import csv
import io
import re
import string
from contextlib import suppress
from itertools import islice, pairwise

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
            lines = _split(head, context.sep) + _split(tail, context.sep, count - HEAD_LINES)
            ends = find_table(lines, trial)
            is_whole = ends.index[0] < HEAD_LINES < ends.index[-1]
            if is_whole and (table := read_clean(content, ends, trial)) is not None:
                context.adopt(trial)
                return table
    return find_table(_split(list(_text_lines(content)), context.sep), context)


def _text_lines(content: bytes) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(content), encoding="utf-8")


def _split(lines: list[str], separator: str, skipped: int = 0) -> list[Line]:
    if separator == " ":
        return list(enumerate(split_aligned(lines), start=1))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        return [(skipped + reader.line_num, row) for row in reader]
    except csv.Error:
        where = f"By line {skipped + reader.line_num}, a cell is too long to be one."
        raise ValueError(f"{where} Close its quote, or give the separator with --sep.") from None


def _separator(head: list[str], context: Context) -> str:
    head = head[(context.header or 1) - 1 :] or head
    lines = [line[:HEAD_WIDTH].rstrip("\n") for line in head if not COMMENT.match(line)]
    lines = [line + '"' * (len(line) == HEAD_WIDTH and line.count('"') % 2) for line in lines]
    # Prose above a short table must not outvote it, so lines count by their digits.
    digits = [sum(map(line.count, string.digits)) for line in lines]
    for separator in SEPARATORS:
        several = sum(
            digits[line - 1]
            for line, row in _split(lines, separator)
            if len(row) > 1 and any(cell_kind(cell) not in ("text", "empty") for cell in row)
        )
        if several > sum(digits) / 2 and not _is_one_column(lines, separator, context):
            return separator
    return NO_SEPARATOR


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
