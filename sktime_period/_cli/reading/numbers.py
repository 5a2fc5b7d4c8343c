"""Read a column of numbers, deciding its decimal mark once for all of it."""

import re
import unicodedata

import numpy as np
import pandas as pd

from sktime_period._cli.reading.context import Context

MISSING = frozenset(
    {
        "",
        "na",
        "n/a",
        "n.a.",
        "n.a",
        "n/d",
        "nd",
        "nan",
        "-nan",
        "nat",
        "null",
        "none",
        "nil",
        "<na>",
    }
    | {"missing", "no data", "k.a.", "\\n", "?", ".", "..", "...", ":", "-", "--", "---"}
    | {"\u2013", "\u2014", "#n/a", "#na", "#nv", "#div/0!", "#value!", "#num!", "#ref!", "#null!"}
)
_TRUTH = {"true": "1", "false": "0"}
_DECORATION = "^[=']|[$\u20ac\u00a3\u00a5\u20b9%\"]|\\b(?:USD|EUR|GBP|CHF)\\b"
_GAPS = "'\u2019_ "
# Whole parts, by decimal mark. India groups by two before the last three.
_GROUPED = {
    ".": rf"(?:[1-9]\d{{0,2}}(?:[,{_GAPS}]\d\d\d?)*[,{_GAPS}]\d\d\d|\d+)",
    ",": rf"(?:[1-9]\d{{0,2}}(?:[.{_GAPS}]\d\d\d)+|\d+)",
}
_NUMBER = {
    mark: re.compile(rf"[-+]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?")
    for mark, whole in _GROUPED.items()
}
# One reading is right if it leaves the values within this factor of those that need none.
SAME_SIZE = 30


def is_missing(cell: str) -> bool:
    """Tell whether a cell says that there is no value."""
    return cell.strip().lower() in MISSING


def looks_like_number(cell: str) -> bool:
    """Tell whether a cell is a number under either decimal mark."""
    bare = _bare(cell)
    return any(pattern.fullmatch(bare) for pattern in _NUMBER.values())


def read_numbers(cells: pd.Series, context: Context) -> pd.Series:
    """Return the numbers in a column, NaN where one is missing."""
    if cells.dtype.kind in "biuf":
        return cells
    codes, distinct = pd.factorize(cells.fillna("").astype(str))
    bare = pd.Series(["" if is_missing(cell) else _bare(cell) for cell in distinct], dtype=object)
    given = bare[bare != ""]
    valid = {
        mark: given.str.fullmatch(_NUMBER[mark]).astype(bool) for mark in context.decimal or ".,"
    }
    marks = [mark for mark, matches in valid.items() if matches.all()]
    if not marks:
        wrong = max(valid.values(), key=lambda matches: matches.sum()).idxmin()
        raise ValueError(
            f"Line {cells.index[np.argmax(codes == wrong)]}: {distinct[wrong]!r} in the column "
            f"{cells.name!r} is not a number like the others. Mend or empty it, or check --decimal."
        )
    mark = marks[0] if len(marks) == 1 else _likelier_mark(given, str(cells.name), context)
    return pd.Series(_converted(bare, mark).to_numpy()[codes], cells.index, name=cells.name)


def _bare(cell: str) -> str:
    """Strip units, and write any way of saying "minus" as a leading hyphen."""
    if cell[-1:].isdigit() and cell[:1] in "-0123456789" and cell.isascii() and "$" not in cell:
        return cell
    cell = re.sub(_DECORATION, "", unicodedata.normalize("NFKC", cell)).strip()
    cell = re.sub("^[\u2212\u2013-]\\s*", "-", cell)
    cell = re.sub(r"^\(\s*(.*?)\s*\)$|^(\d.*)-$", lambda found: f"-{found[1] or found[2]}", cell)
    return _TRUTH.get(cell.lower(), cell)


def _converted(bare: pd.Series, mark: str) -> pd.Series:
    plain = bare.str.replace(rf"[^\d{mark}eE+-]", "", regex=True).str.replace(",", ".")
    return pd.to_numeric(plain.where(plain != ""))


def _likelier_mark(given: pd.Series, name: str, context: Context) -> str:
    """Decide between "1,234" as about a thousand and as about one."""
    unclear = given.str.contains("[.,]").astype(bool)
    if not unclear.any():
        return "."
    example = given[unclear].iloc[0]
    clear = _converted(given[~unclear], ".").abs()
    clear = clear[clear > 0]
    if clear.empty:
        # All values scale alike, so the season is the same either way.
        mark = "." if "." in example or context.sep != ";" else ","
        if "," in example or context.sep == ";":
            context.note(f"Read {example} with {mark!r} as the decimal mark; --decimal changes it.")
        return mark
    sizes = {
        mark: _converted(given[unclear], mark).abs().median() / clear.median() for mark in ".,"
    }
    fitting = [mark for mark, ratio in sizes.items() if 1 / SAME_SIZE < ratio < SAME_SIZE]
    if len(fitting) == 1:
        return fitting[0]
    if "." in example and context.sep != ";":
        return "."
    raise ValueError(
        f"In the column {name!r}, {example} may have a decimal mark or a thousands separator. "
        "Settle it with --decimal . or --decimal ,"
    )
