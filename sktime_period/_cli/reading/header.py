"""Choose, among the rows above the data, those that name the columns."""

import re
from collections.abc import Iterable
from itertools import accumulate

from sktime_period._cli.reading.across import times_across
from sktime_period._cli.reading.columns import WIDE, cell_kind
from sktime_period._cli.reading.context import Line
from sktime_period._cli.reading.names import hints

# But for a spreadsheet's errors, such as #N/A and ####.
COMMENT = re.compile(r"\s*(?:#(?![A-Z/0]+[!?]|N/?[AV]\b|#+[,;\t])|%(?!\w)|//|!)")
_UNIT = re.compile(
    r"[(\[].*[)\]]|[Uu]nits?|%|°.*|[Dd]eg ?[CFT]|[kM]?Wh?|mm|m/s|hPa|ppm|\d+[sdn]|.*= ?100"
)
# A colon, but for one in brackets or in a time of day.
_FACT = re.compile(r"[^(\[]*(?<!\d):")
# Names in a comment stand right above the data, or above a line of units and a rule.
NEAR_LINES = 3


def find_header(above: list[Line], width: int, is_dated: bool, is_spaced: bool) -> Line:
    """Return the row that best names the columns; no names, if there are only titles."""
    # A valid CSV's first record is its header, whatever it starts with.
    is_valid = not is_spaced and len(above) == 1 and len(above[0][1]) == width > 1
    rows = [line for line in above if is_valid or not COMMENT.match(line[1][0])]
    rows = [line for line in rows if _fits(line[1], width)]
    rows += [line for line in above[-NEAR_LINES:] if _is_commented_header(line[1], width)]
    rows = [(number, names_in(row, width)) for number, row in sorted(rows)]
    if not rows:
        return 0, []
    # Of equals, the first of the rows that adjoin the data: units and labels follow the names.
    # But above two columns, such rows are as likely facts, as in "Station,Berlin".
    is_labelled = len(above[-1][1]) == width > 1 and not any(above[-1][1][1:])
    adjoining = {n for back, (n, _) in enumerate(reversed(above)) if n == above[-1][0] - back}
    firsts = [line for line in rows if line[0] in adjoining and (is_labelled or width > 2)]
    number, names = max(firsts + rows[::-1], key=lambda line: _rank(line[1], width, is_dated))
    names = _completed(names, number, dict(above))
    if is_labelled and above[-1][0] > number and hints(above[-1][1][0], "time"):
        names[0] = above[-1][1][0]
    return number, names


def names_in(row: list[str], width: int) -> list[str]:
    """Return a header's names, without a comment's mark. A "#" may name the first column."""
    is_name = len(row) == width and (row[0] == "#" or row[0].startswith("# of "))
    if COMMENT.match(row[0]) and not is_name:
        row = [name.rstrip(",") for name in (*filter(None, [row[0].lstrip("#%/! ")]), *row[1:])]
    return [" ".join(cell.split()) for cell in row]


def _fits(row: list[str], width: int) -> bool:
    """Tell a row of names from a title or a rule."""
    filled = [place for place, cell in enumerate(row) if re.search(r"[^\W_]|%", cell)]
    return len(filled) > 1 or (bool(filled) and (width == 1 or len(row) == width == filled[0] + 1))


def _is_commented_header(row: list[str], width: int) -> bool:
    """Tell a commented header from prose, which may have as many words, but names no time."""
    names = names_in(row, width) if COMMENT.match(row[0]) else []
    has_time = any(hints(name, "time") or hints(name[:4], "year") for name in names)
    is_prose = any(cell_kind(name) in ("number", "clock") or _FACT.match(name) for name in names)
    return len(names) == width and bool(times_across(names) or (has_time and not is_prose))


def _rank(row: list[str], width: int, is_dated: bool) -> tuple[bool, int, int, bool, int]:
    """Prefer times across, a word for each column, no units, a name for the time, no repeats."""
    row, surplus = row[: min(width, WIDE)], sum(map(bool, row[width:]))
    names, across = list(filter(None, row)), times_across(row)
    # Where each record has a date, dates above the columns are facts about them.
    is_across = across is not None and not (is_dated and across.part == "date")
    words = sum(is_across or cell_kind(name) not in ("number", "date") for name in names)
    units = sum(bool(_UNIT.fullmatch(name)) for name in names)
    has_time = any(names.count(name) == 1 for name in names if hints(name, "time"))
    if has_time and len(names) > len(row) / 2 and "date" not in map(cell_kind, row):
        words = len(row)  # some names may be numbers, or left out
    elif is_dated and not row[0] and len(set(names)) == len(names) > 1:
        words += 1  # the dates need no name
    return is_across, words - surplus, -units, has_time, len(set(row))


def _completed(names: list[str], number: int, rows: dict[int, list[str]]) -> list[str]:
    """Where names repeat or span several columns, add those of the row above or below."""
    for near in (number - 1, number + 1):
        row = [cell.strip() for cell in rows.get(near, [])]
        if len(row) == len(names) and not COMMENT.match(row[0]):
            upper, lower = (names, row) if near > number else (row, names)
            spread: Iterable[str] = accumulate(upper[1:], lambda left, name: name or left)
            joined = [f"{a} {b}".strip() for a, b in zip(spread, lower[1:], strict=True)]
            if len(set(joined)) > len(set(names[1:])):
                names = [names[0] or row[0], *joined]
    return names
