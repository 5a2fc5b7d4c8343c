"""Users' text, made fit for a terminal."""

import os
import re
import textwrap
from collections.abc import Iterable
from typing import TextIO

MAX_LISTED = 8
# What is left out is named in full, unless the table is very wide.
MAX_NAMED = 100
# The width of notes that go to a file or a pipe.
USUAL_WIDTH = 100


def printable(text: str) -> str:
    """Put text on one line, without the characters that would steer a terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def listed(names: list[str], most: int = MAX_LISTED) -> str:
    """Name the first few, and count the rest."""
    shown = ", ".join(names[:most])
    return f"{shown} and {len(names) - most} more" if len(names) > most else shown


def print_notes(notes: Iterable[str], stream: TextIO) -> None:
    """Print notes within the terminal's width, indenting the lines that continue one."""
    try:
        width = os.get_terminal_size(stream.fileno()).columns or USUAL_WIDTH
    except (OSError, ValueError):
        width = USUAL_WIDTH
    for note in notes:
        # An option stays on one line with its value, so that it can be copied.
        joined = re.sub(r"(--[a-z-]+) ", "\\1\0", printable(note))
        lines = textwrap.fill(joined, width, subsequent_indent="  ", break_on_hyphens=False)
        print(lines.replace("\0", " "), file=stream)


def aligned(rows: list[list[str]]) -> str:
    """Lay out a table. The last cell of a row, such as a reason, does not widen its column."""
    widths = [max(len(row[i]) for row in rows if i < len(row) - 1) for i in range(len(rows[0]) - 1)]
    return "\n".join(
        "  ".join([*map(str.ljust, row[:-1], widths), row[-1]]).rstrip() for row in rows
    )
