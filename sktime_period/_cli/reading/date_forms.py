"""The ways in which one date or time of day is written."""

import re
import unicodedata
from functools import lru_cache

import numpy as np
import pandas as pd

# English, German, French, Spanish, Italian, Portuguese and Dutch.
_MONTHS = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_INITIALS = "DJFMAMJJASONDJ"
_WEEKDAY = re.compile(
    r"^(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|mo|di|mi|do|fr|sa|so"
    r"|(?:mon|diens|donners|frei|sams|sonn)tag|mittwoch)\b\.?,?\s+",
    re.IGNORECASE,
)
_HALF_DAY = r"[AaPp]\.?[Mm]\.?"
_CLOCK = rf"\d{{1,2}}[:.h]\d\d(?:[:.]\d\d(?:[.,]\d+)?)?\s*(?:{_HALF_DAY})?|\d{{1,2}}\s*{_HALF_DAY}"
# After a whole date, digits alone are a time: 20240131:0130, 2024-01-31 01.
_CLOCK += r"|(?<=\d{8}[ :_])\d{4}|(?<=\d{4}-\d\d-\d\d[ T])\d\d"
_ZONE = r"\(?(?:Z|UTC|[A-Z]{1,3}[TZ])\)?|(?:UTC|GMT)?\s*[-+]\d\d?(?::?\d\d)?"
_FOOTNOTE = r"(?:\s*(?:\*+|[(\[][a-zA-Z][)\]]))?"
_MOMENT = re.compile(
    rf"(.*?\S)(?:(?:(?<=\d)[T:_]|,?\s+(?:at\s+|-\s+)?)({_CLOCK})\s*({_ZONE})?)?{_FOOTNOTE}",
    re.DOTALL,
)
_UNTIL = re.compile(
    r"\s+(?:-|to|bis)\s+|\s*[\u2013\u2014~]\s*|(?<=[\dZ])/(?=\d{4}-)|(?<=[./]\d{4})-"
)
_CLOCK_ONLY = re.compile(
    rf"(?:\d{{1,3}}:\d\d(?::\d\d(?:\.\d+)?)?\s*(?:{_HALF_DAY})?|\d\d?\s*{_HALF_DAY})"
    rf"\s*(?:{_ZONE}|(?:[-\u2013]|to)\s*(?:{_CLOCK}))?"
)
_CLOCK_FIELDS = (
    r"^(\d\d(?=\d\d$)|\d+)(?:[:.h]?(\d\d))?(?:[:.](\d\d(?:[.,]\d+)?))?"
    r"\s*(?:([AaPp])\.?[Mm]|$|[^\d.,:])"
)
_TOKEN = re.compile(r"\d+|[^\W\d_]+")
# The words for year, month and day in Chinese and Japanese, and in Korean.
YEAR_WORDS = ("\u5e74", "\ub144")
_FILLERS = {*YEAR_WORDS, "\u6708", "\u6708\u4efd", "\u65e5", "\uc6d4", "\uc77c"}
_FILLERS |= {"st", "nd", "rd", "th", "de", "of", "er"}
_NUMERIC = re.compile(
    r"\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{1,4}\.?|\d{4}[-/ _]\d{1,2}|\d{1,2}[-/.]\d{4}|\d{8}"
)
PERIOD = re.compile(r"(\d{4})\W?([HSQWM])(\d{1,2})|([HQ])(\d)\W?(\d{4}|\d\d)", re.IGNORECASE)
# A year and its quarter in Chinese, Japanese or Korean. The count may be a Chinese numeral.
_ONE_TO_FOUR = "\u4e00\u4e8c\u4e09\u56db"
_ASIAN_QUARTER = re.compile(
    rf"(\d{{4}})[\u5e74\ub144] ?\u7b2c?([1-4{_ONE_TO_FOUR}]) ?"
    r"(?:\u5b63\u5ea6?|\u56db\u534a\u671f|\ubd84\uae30)"
)


@lru_cache(maxsize=1024)
def month_number(word: str) -> int | None:
    """Return the month that a name, or three or more of its letters, stands for."""
    if len(word) == 3 and word in _INITIALS:  # three months, by their middle one
        return _INITIALS.index(word) + 1
    decomposed = unicodedata.normalize("NFKD", word.rstrip("."))
    plain = "".join(sign for sign in decomposed if sign.isascii() or sign.isalpha())  # no accents
    months = [n for n, names in enumerate(_MONTHS, start=1) if f" {plain.lower()}" in f" {names}"]
    return months[0] if len(months) == 1 and len(plain) >= 3 and " " not in plain else None


def looks_like_clock(cell: str) -> bool:
    """Tell whether a cell is a time of day, or an interval between two."""
    return bool(_CLOCK_ONLY.fullmatch(cell))


def looks_like_date(cell: str) -> bool:
    """Tell whether a cell is a date, with or without a time of day, or an interval."""
    return bool(re.fullmatch(r"\d{8}T\d{4,6}Z?", cell)) or _is_day(cell[pieces(cell)[0]])


def pieces(cell: str) -> list[slice]:
    """Return where the day, the time of day and the zone are; of an interval, its start's."""
    found = _MOMENT.fullmatch(cell)
    for until in _UNTIL.finditer(cell):
        start, end = _MOMENT.fullmatch(cell, 0, until.start()), _MOMENT.fullmatch(cell, until.end())
        if start and end and _is_day(end[1]):  # "1 - 7 May 2024" is whole only at its end
            found = start if len(tokens(start[1])) >= len(tokens(end[1])) else end
        elif start and start[2] and looks_like_clock(cell[until.end() :]):
            found = start
    return [slice(*found.span(group)) if found else slice(0) for group in (1, 2, 3)]


def tokens(day: str) -> list[str]:
    """Return a day's numbers and words."""
    words = _TOKEN.findall(re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", _WEEKDAY.sub("", day)))
    return [word for word in words if word.lower() not in _FILLERS]


def plain_quarter(day: str) -> str:
    """Spell an East Asian quarter as in 2024Q1; leave any other text as it is."""
    if found := _ASIAN_QUARTER.fullmatch(day):
        return f"{found[1]}Q{_ONE_TO_FOUR.find(found[2]) + 1 or found[2]}"
    return day


def frequency(cell: str) -> str:
    """Return a letter for the span that a cell names, such as Q; "" if it is no date."""
    day = cell[pieces(cell)[0]]
    if found := PERIOD.fullmatch(plain_quarter(day)):
        return (found[2] or found[4]).upper()
    if re.fullmatch(r"\d{4}", cell):
        return "Y"
    return "" if not _is_day(day) else "M" if len(tokens(day)) == 2 else "D"


def clock_seconds(texts: np.ndarray) -> np.ndarray:
    """Return the seconds since midnight; NaN where a text is no time of day."""
    parts = pd.Series(texts, dtype=object).str.extract(_CLOCK_FIELDS)
    numbers = (parts[field].fillna("nan").str.replace(",", ".") for field in range(3))
    hours, minutes, seconds = (number.astype(float) for number in numbers)
    hours = hours.where(parts[3].isna(), hours % 12 + 12 * parts[3].isin(["p", "P"]))
    return (3600 * hours + 60 * minutes.fillna(0) + seconds.fillna(0)).to_numpy()


def _is_day(day: str) -> bool:
    if _NUMERIC.fullmatch(_WEEKDAY.sub("", day)) or PERIOD.fullmatch(plain_quarter(day)):
        return True
    parts = tokens(day)
    words = [token for token in parts if not token.isdigit()]
    if len(parts) > 1 and not words and any(word in day for word in YEAR_WORDS):
        return True
    return len(parts) in (2, 3) and len(words) == 1 and month_number(words[0]) is not None
