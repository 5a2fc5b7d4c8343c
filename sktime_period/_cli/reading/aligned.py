"""Split text whose cells are set apart by spaces."""

import re
from collections import Counter

from sktime_period._cli.reading.header import COMMENT

_CELL = re.compile(r'"[^"]*"|\S+')


def split_aligned(lines: list[str]) -> list[list[str]]:
    """Return each line's cells. Where there are too few or too many, their places decide."""
    rows = [[cell.strip('"') for cell in _CELL.findall(line)] for line in lines]
    data = [row for row in rows if row and row[0].lstrip("-")[:1].isdigit()]
    width = Counter(map(len, data or rows)).most_common(1)[0][0] if rows else 0
    model = next((n for n in reversed(range(len(rows))) if len(rows[n]) == width), 0)
    if not rows or "  " not in lines[model]:
        return rows
    for number, (line, row) in enumerate(zip(lines, rows, strict=True)):
        if row and len(row) != width and not COMMENT.match(line):
            rows[number] = _placed(line, lines[model]) or row
    return rows


def _placed(line: str, model: str) -> list[str] | None:
    """Put each word under the model's cell that it touches; None if the line is not aligned."""
    columns = [found.span() for found in _CELL.finditer(model)]
    row = [""] * len(columns)
    for found in re.finditer(r"\S+(?: [^\W\d]\S*)*", line):
        touched = [n for n, (a, b) in enumerate(columns) if a < found.end() and found.start() < b]
        if len(touched) != 1 or row[touched[0]]:
            return None
        row[touched[0]] = found[0].strip('"')
    return row
