"""Split text into rows of cells, finding the separator."""

import csv
import io
import re
from collections import Counter
from itertools import pairwise

from sktime_period._cli.reading.context import Context
from sktime_period._cli.reading.dates import looks_like_date
from sktime_period._cli.reading.numbers import looks_like_number

# In order of preference: a comma or a space may also lie within a cell.
SEPARATORS = ("\t", ";", "|", ",", " ")
SAMPLE_LINES = 400
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+")


def split_rows(text: str, context: Context) -> list[list[str]]:
    """Return each line's cells."""
    declared = re.match(r'"?sep=(.)"?\r?\n', text)
    separator = context.sep or (declared[1] if declared else _separator(text, context))
    context.sep = separator
    try:
        return _split(text, "\t" if separator in ("tab", "\\t") else separator)
    except (csv.Error, TypeError) as error:
        raise ValueError(
            f"Cannot split the file into cells ({error}). Check its quotes and --sep."
        ) from None


def _split(text: str, separator: str | None) -> list[list[str]]:
    lines = io.StringIO(text, newline=None)
    if separator == " ":
        lines = io.StringIO("\n".join(line.strip() for line in lines))
    # A character that no text holds stands for "one column".
    return list(csv.reader(lines, delimiter=separator or "\x1f", skipinitialspace=True))


def _separator(text: str, context: Context) -> str | None:
    lines = [
        line for line in re.split(r"\r\n?|\n", text[:2_000_000])[:SAMPLE_LINES] if line.strip()
    ]
    lines = [line for line in lines if not line.startswith("#")]
    data = [line for line in lines if re.search(r"\d", line)]
    for separator in SEPARATORS:
        widths = Counter(map(len, _split("\n".join(data), separator)))
        several = sum(count for width, count in widths.items() if width > 1)
        if several > len(data) / 2 and not _is_one_column(lines, separator, context):
            return separator
    return None


def _is_one_column(lines: list[str], separator: str, context: Context) -> bool:
    """Tell whether a comma or space is part of each line's only cell, as in "1,5" or "1 200"."""
    if separator not in ", ":
        return False
    whole = [looks_like_number(line.strip(' "')) or looks_like_date(line) for line in lines]
    if sum(whole) < max(0.8 * (len(lines) - 1), 1):
        return False
    first = whole.index(True)
    data = [line.strip() for line, is_whole in zip(lines, whole, strict=True) if is_whole]
    if not looks_like_number(data[0].strip('"')):
        return False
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
    raise ValueError(
        f"A line such as {data[0]!r} may be one number or two. "
        "Give --decimal , for one, or --sep , for two."
    )
