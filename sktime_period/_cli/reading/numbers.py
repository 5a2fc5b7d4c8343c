"""Read a column of numbers, deciding its decimal mark and its unit once for all of it."""

import re
import unicodedata
from collections.abc import Collection

import numpy as np
import pandas as pd

from sktime_period._cli.reading.context import FEW_ROWS, UNREADABLE, Context
from sktime_period._cli.reading.shapes import distinct_texts, place_of
from sktime_period._cli.terminal import listed

_MISSING = re.compile(
    r"[\W_]*(?:n[./]?[adev]|na[nt]|null|none|nil|missing|no data|k\.a|\\n|div/\d|value!|num!|ref!"
    r"|: ?[a-z]{1,3})?[\W_]*",
    re.IGNORECASE,
)
# Among numbers, a flag without its number: M, x, (D).
_LONE_FLAG = re.compile(r"\W*[A-Za-z]{1,2}\W*")
_TRUTH = {"true": "1", "false": "0"}
_CURRENCIES = "USD|EUR|GBP|CHF|CAD|AUD|JPY|SEK|NOK|DKK"
_DECORATION = f"^[=']|^[A-Z]{{1,2}}\\$|[$\u20ac\u00a3\u00a5\u20b9%\"]|\\b(?:{_CURRENCIES})\\b"
_GAPS = "'\u2019_ "
_BESIDE = re.compile(
    rf"(?:[<>\u2264\u2265~*]=?\s*)?([-+]?[\d.,{_GAPS}]*\d(?:[eE][-+]?\d+)?)\s*"
    r"((?:[(\[/\u00b0]?[^\W\d_]\S{0,11}(?: [A-Za-z]{1,3})?)?)\s*[^\w\s.,]*"
)
# Whole parts, by decimal mark. India groups by two before the last three.
_GROUPED = {
    ".": rf"(?:[1-9]\d{{0,2}}(?:[,{_GAPS}]\d\d\d?)*[,{_GAPS}]\d\d\d|\d+)",
    ",": rf"(?:[1-9]\d{{0,2}}(?:[.{_GAPS}]\d\d\d)+|\d+)",
}
_NUMBER = {
    mark: re.compile(rf"[-+]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?")
    for mark, whole in _GROUPED.items()
}
_ONE_GROUP = re.compile(r"-?[1-9]\d{0,2}\D\d{3}")
_PLAIN = {mark: str.maketrans(mark, ".", other + _GAPS) for mark, other in (".,", ",.")}
# One reading is right if it leaves the values within this factor of those that need none.
SAME_SIZE = 30
_MULTIPLES = {"": 1, "k": 1e3, "K": 1e3, "M": 1e6, "B": 1e9, "bn": 1e9, "G": 1e9, "T": 1e12}
_PREFIXES = _MULTIPLES | {"c": 1e-2, "m": 1e-3, "u": 1e-6, "\u03bc": 1e-6, "n": 1e-9}
_PREFIXES |= {f"{letter}i": 1024**power for power, letter in enumerate("KMGT", start=1)}
_SECONDS = {"sec": 1.0, "min": 60, "h": 3600, "hr": 3600, "hour": 3600, "d": 86400, "day": 86400}
_SECONDS |= {f"{unit}s": size for unit, size in (_PREFIXES | _SECONDS).items()}
# Statistical offices join up to three flags, as in "bep".
LONGEST_FLAG = 3
# 1.2M stands beside 950, whereas a flagged number is much like the others.
SHORTENED = 10


def is_missing(cell: str) -> bool:
    """Tell whether a cell says that there is no value."""
    return not cell[-1:].isdigit() and bool(_MISSING.fullmatch(cell))


def unit_beside(cell: str) -> str | None:
    """Return the unit or flag beside a number, "" if it has none, and None if it is no number."""
    number, unit = _split(cell)
    return unit if any(pattern.fullmatch(number) for pattern in _NUMBER.values()) else None


def are_plain(texts: Collection[str], mark: str, context: Context) -> bool:
    """Tell whether texts are bare numbers, in which the mark cannot separate thousands."""
    bare = re.compile(rf"-?(?:0|[1-9][0-9]*)(?:[{mark}][0-9]+)?(?:[eE][-+]?[0-9]+)?")
    if not all(map(bare.fullmatch, texts)):
        return False
    marked = [text for text in texts if mark in text]
    may_group = marked and all(map(_ONE_GROUP.fullmatch, marked))
    return not may_group or (context.sep == "," and mark == "." and len(marked) == len(texts))


def read_numbers(cells: pd.Series, context: Context) -> np.ndarray:
    """Return the numbers in a column, NaN where one is missing."""
    if cells.dtype.kind in "biuf":
        return cells.to_numpy(dtype=float, na_value=np.nan)
    codes, texts = distinct_texts(cells)
    if context.decimal != "," and are_plain(texts[texts != ""], ".", context):
        return np.where(texts == "", "nan", texts).astype(float)[codes]
    named = context.codes
    given = {
        place: _split(text)
        for place, text in enumerate(texts)
        if text[-1:].isdigit() or not (text in named or is_missing(text))
    }
    if flags := [place for place, (text, _) in given.items() if _LONE_FLAG.fullmatch(text)]:
        context.note(f"{cells.name}: flags without a number, such as {texts[flags[0]]}, are gaps.")
    parts = pd.DataFrame(given.values(), list(given), ["number", "unit"], dtype=object).drop(flags)
    marks = context.decimal or ".,"
    valid = {mark: parts["number"].str.fullmatch(_NUMBER[mark]).astype(bool) for mark in marks}
    mark = max(valid, key=lambda mark: valid[mark].sum())
    if len(valid) > 1 and all(matches.all() for matches in valid.values()):
        mark = _likelier_mark(parts["number"], str(cells.name), context)
    numbers = _converted(parts["number"][valid[mark]], mark)
    numbers *= _unit_factors(parts["unit"][valid[mark]], numbers, str(cells.name), context)
    numbers = numbers.reindex(parts.index)
    wrong = [place for place in parts.index[numbers.isna()] if texts[place] not in named]
    if wrong and UNREADABLE in named:
        context.note(f"{cells.name}: unreadable cells, such as {texts[wrong[0]]}, are gaps.")
    elif wrong:
        are_few = np.isin(codes, wrong).mean() <= FEW_ROWS
        cure = f", or make gaps of such cells with {context.unreadable_option}" if are_few else ""
        where = place_of(cells, np.argmax(codes == wrong[0]))
        context.doubts.append(f"{where} is not a number. Mend it{cure}.")
    return numbers.reindex(range(len(texts))).to_numpy()[codes]


def _split(cell: str) -> tuple[str, str]:
    """Return a cell's number, with any "minus" as a leading hyphen, and its unit or flag."""
    if cell[-1:].isdigit() and not cell.strip("-.,0123456789"):
        return cell, ""
    cell = re.sub(_DECORATION, "", unicodedata.normalize("NFKC", cell)).strip()
    cell = re.sub("^[\u2212\u2013-]\\s*", "-", cell)
    cell = re.sub(r"^\(\s*(\d.*?)\s*\)$|^(\d.*)-$", lambda found: f"-{found[1] or found[2]}", cell)
    found = _BESIDE.fullmatch(cell)
    return (found[1], found[2].strip("()[]*#")) if found else (_TRUTH.get(cell.lower(), cell), "")


def _converted(numbers: pd.Series, mark: str) -> pd.Series:
    return pd.Series([float(one.translate(_PLAIN[mark])) for one in numbers], numbers.index, float)


def _likelier_mark(given: pd.Series, name: str, context: Context) -> str:
    """Decide between "1,234" as about a thousand and as about one."""
    unclear = given.str.contains("[.,]").astype(bool)
    if not unclear.any():
        return "."
    example = given[unclear].iloc[0]
    usual = "." if "." in example or context.sep != ";" else ","
    is_plain = "." in example and context.sep != ";"
    clear = _converted(given[~unclear], ".").abs()
    clear = clear[clear > 0]
    if clear.empty:  # all values scale alike, so the season is the same either way
        if not is_plain:
            context.note(f"Read {example} with {usual!r} as the decimal mark; --decimal sets it.")
        return usual
    sizes = {m: _converted(given[unclear], m).abs().median() / clear.median() for m in ".,"}
    fitting = [mark for mark, ratio in sizes.items() if 1 / SAME_SIZE < ratio < SAME_SIZE]
    if len(fitting) == 1:
        return fitting[0]
    if not is_plain:
        cure = "Give --decimal . or --decimal ,"
        context.doubts.append(f"In {name!r}, {example} may have decimals or thousands. {cure}")
    return usual


def _unit_factors(units: pd.Series, numbers: pd.Series, name: str, context: Context) -> pd.Series:
    """Return what to multiply each number by; NaN where its unit does not go with the others."""
    sizes = numbers[numbers != 0].abs().groupby(units, sort=False).median()
    marks = [unit for unit in sizes.index if unit]
    if len(sizes) < 2:
        return pd.Series(1.0, units.index)
    factors = _one_scale(marks) if len(marks) > 1 else {}
    if not factors and set(marks) <= set(_MULTIPLES):
        is_flag = "" in sizes and (sizes[marks] * SHORTENED > sizes[""]).all()
        factors = {} if is_flag and not {"k", "K"} & set(marks) else _MULTIPLES
    if factors:
        context.note(f"{name}: brought {listed(marks)} to one scale.")
        return units.map(factors).astype(float).fillna(1.0)
    context.note(f"{name}: ignored {listed(marks)} beside the numbers.")
    # Flags are short, and where every number has one, single letters.
    longest = LONGEST_FLAG if "" in sizes else 1
    is_known = units.str.fullmatch(rf"[^\W\d]{{0,{longest}}}") | (units == units.mode()[0])
    return pd.Series(1.0, units.index).where(is_known | (numbers == 0))


def _one_scale(units: list[str]) -> dict[str, float]:
    """Return the size of each unit, if all are times or differ only in a prefix."""
    if set(units) <= set(_SECONDS) and max(map(len, units)) > 1:
        return _SECONDS
    for start in reversed(range(len(units[0]))):
        factors = {prefix + units[0][start:]: size for prefix, size in _PREFIXES.items()}
        if set(units) <= set(factors):
            return factors
    return {}
