"""Split text whose cells are set apart by spaces."""

import re
from collections import Counter

from sktime_period._cli.reading.header import COMMENT

_CELL = re.compile(r'"[^"]*"|\S+')
_PHRASE = re.compile(r"\S+(?: [^\W\d]\S*)*")


def split_aligned(lines: list[str]) -> list[list[str]]:
    """Return each line's cells. Where there are too few or too many, their places decide."""
    rows = [[cell.strip('"') for cell in _CELL.findall(line)] for line in lines]
    data = [n for n, row in enumerate(rows) if row and row[0].lstrip("-")[:1].isdigit()]
    widths = {n: len(rows[n]) for n in data or range(len(rows))}
    width = Counter(widths.values()).most_common(1)[0][0] if rows else 0
    model = next((lines[n] for n in reversed(widths) if widths[n] == width), "")
    columns = [found.span() for found in _CELL.finditer(model)] if "  " in model else []
    for n, (line, row) in enumerate(zip(lines, rows, strict=True)):
        if mark := COMMENT.match(line):
            # Words that stand over some of the columns only are no list of names.
            placed = _placed(" " * mark.end() + line[mark.end() :], columns)
            rows[n] = [line] if 1 < sum(map(bool, placed)) < width else row
        elif row and len(row) != width:
            # Stars that run together cannot be counted, so only what precedes them is sure.
            sure = line.partition("***")[0].split() if len(row) < width and "***" in line else row
            rows[n] = _placed(line, columns) or sure
    return rows


def _placed(line: str, columns: list[tuple[int, int]]) -> list[str]:
    """Put each word under the column that it touches; no cells if the line is not aligned."""
    row = [""] * len(columns)
    for found in _PHRASE.finditer(line) if columns else ():
        start, end = found.span()
        touched = [n for n, (left, right) in enumerate(columns) if left < end and start < right]
        # Cells that fill their width run together. They end where their columns do.
        is_run = touched and end == columns[touched[-1]][1] and not re.search("[A-Za-z]", found[0])
        if (len(touched) != 1 and not is_run) or row[touched[0]]:
            return []
        for n in touched:
            stop = end if n == touched[-1] else columns[n][1]
            row[n], start = line[start:stop].strip('"'), stop
    return row
