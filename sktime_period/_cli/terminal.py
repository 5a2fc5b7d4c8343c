"""Users' text, made fit for one line of a terminal."""

MAX_LISTED = 8


def printable(text: str) -> str:
    """Put text on one line, without the characters that would steer a terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def listed(names: list[str]) -> str:
    """Name the first few, and count the rest."""
    more = len(names) - MAX_LISTED
    return ", ".join(names[:MAX_LISTED]) + f" and {more} more" * (more > 0)
