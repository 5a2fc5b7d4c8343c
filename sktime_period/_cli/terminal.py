"""Users' text, made fit for a terminal."""

MAX_LISTED = 8


def printable(text: str) -> str:
    """Put text on one line, without the characters that would steer a terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def listed(names: list[str]) -> str:
    """Name the first few, and count the rest."""
    more = len(names) - MAX_LISTED
    return ", ".join(names[:MAX_LISTED]) + f" and {more} more" * (more > 0)


def aligned(rows: list[list[str]]) -> str:
    """Lay out a table. The last cell of a row, such as a reason, does not widen its column."""
    widths = [max(len(row[i]) for row in rows if i < len(row) - 1) for i in range(len(rows[0]) - 1)]
    return "\n".join(
        "  ".join([*map(str.ljust, row[:-1], widths), row[-1]]).rstrip() for row in rows
    )
