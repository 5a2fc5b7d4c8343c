"""Choose, among the rows above the data, those that name the columns."""

import re

from sktime_period._cli.reading.columns import cell_kind
from sktime_period._cli.reading.grids import times_across
from sktime_period._cli.reading.names import names_part, names_time

# A line's number, and its cells.
Line = tuple[int, list[str]]
# But for a spreadsheet's errors, such as #N/A and ####.
COMMENT = re.compile(r"\s*(?:#(?![A-Z/0]+[!?]|N/?[AV]\b|#+[,;\t])|%(?!\w)|//|!)")
_UNIT = re.compile(
    r"[(\[].*[)\]]|[Uu]nits?|%|°.*|[Dd]eg ?[CFT]|[kM]?Wh?|mm|m/s|hPa|ppm|\d+[sdn]|.*= ?100"
)
# Names in a comment stand right above the data, or above a line of units and a rule.
NEAR_LINES = 3


def find_header(above: list[Line], width: int) -> Line:
    """Return the row that best names the columns; no names, if there are only titles."""
    rows = [(n, row) for n, row in above if not COMMENT.match(row[0]) and _fits(row, width)]
    rows += [
        (number, names)
        for number, row in above[-NEAR_LINES:]
        if COMMENT.match(row[0]) and (names := _names_in_comment(row, width))
    ]
    rows = [(number, [" ".join(cell.split()) for cell in row]) for number, row in sorted(rows)]
    if not rows:
        return 0, []
    # Of equals, the first of the rows that adjoin the data: units and labels follow the names.
    # But above two columns, such rows are as likely facts, as in "Station,Berlin".
    is_labelled = len(above[-1][1]) == width > 1 and not any(above[-1][1][1:])
    adjoining = {n for back, (n, _) in enumerate(reversed(above)) if n == above[-1][0] - back}
    firsts = [line for line in rows if line[0] in adjoining and (is_labelled or width > 2)]
    number, names = max(firsts + rows[::-1], key=lambda line: _rank(line[1], width))
    names = _completed(names, number, dict(above))
    if is_labelled and above[-1][0] > number and names_time(above[-1][1][0]):
        names[0] = above[-1][1][0]
    return number, names


def _fits(row: list[str], width: int) -> bool:
    """Tell a row of names from a title or a rule."""
    filled = [place for place, cell in enumerate(row) if re.search(r"[^\W_]|%", cell)]
    return len(filled) > 1 or (bool(filled) and (width == 1 or len(row) == width == filled[0] + 1))


def _names_in_comment(row: list[str], width: int) -> list[str]:
    """Return a commented header. Prose may have as many words by chance, but names no time."""
    first = row[0].lstrip("#%/! ")
    names = row if row[0] == "#" and len(row) == width else [*filter(None, [first]), *row[1:]]
    names = [name.rstrip(",") for name in names]
    has_time = any(names_time(name) or names_part(name[:4], "year") for name in names)
    is_prose = any(cell_kind(name) in ("number", "clock") or ":" in name for name in names)
    is_header = times_across(names) or (has_time and not is_prose)
    return names if len(names) == width and is_header else []


def _rank(row: list[str], width: int) -> tuple[bool, int, int, bool, int]:
    """Prefer times across, a word for each column, no units, a name for the time, no repeats."""
    names = list(filter(None, row[:width]))
    is_across = bool(times_across(row))
    words = [name for name in names if is_across or cell_kind(name) not in ("number", "date")]
    surplus = sum(map(bool, row[width:]))
    units = sum(bool(_UNIT.fullmatch(name)) for name in names)
    has_time = any(names.count(name) == 1 for name in filter(names_time, names))
    is_full = len(row) == width and len(names) > width / 2 and "date" not in map(cell_kind, row)
    if has_time and is_full:  # some names may be numbers, or left out
        words = row
    return is_across, len(words) - surplus, -units, has_time, len(set(names))


def _completed(names: list[str], number: int, rows: dict[int, list[str]]) -> list[str]:
    """Where names repeat or span several columns, add those of the row above or below."""
    for near in (number - 1, number + 1):
        row = [cell.strip() for cell in rows.get(near, [])]
        if len(row) == len(names) and not COMMENT.match(row[0]):
            upper, lower = (names, row) if near > number else (row, names)
            joined = [f"{a} {b}".strip() for a, b in zip(_spread(upper), lower[1:], strict=True)]
            if len(set(joined)) > len(set(names[1:])):
                names = [names[0] or row[0], *joined]
    return names


def _spread(row: list[str]) -> list[str]:
    spread = row[1:2]
    for cell in row[2:]:
        spread.append(cell or spread[-1])
    return spread
