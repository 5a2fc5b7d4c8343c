"""Read a column of dates, deciding their form once for all of it."""

import datetime
import re
import warnings

import numpy as np
import pandas as pd

from sktime_period._cli.reading.calendar_words import month_number, without_weekday
from sktime_period._cli.reading.context import Context

_CLOCK = r"\d{1,2}[:.h]\d\d(?:[:.]\d\d(?:[.,]\d+)?)?\s*(?:[AaPp]\.?[Mm]\.?)?|\d{1,2}\s*[AaPp][Mm]"
_ZONE = r"Z|UTC|GMT|(?:UTC|GMT)?\s*[-+]\d\d(?::?\d\d)?"
_WITH_CLOCK = re.compile(rf"(.*?\S)(?:(?<=\d)T|,?\s+(?:at\s+)?)({_CLOCK})\s*({_ZONE})?")
_CLOCK_ONLY = re.compile(r"\d{1,3}:\d\d(?::\d\d(?:\.\d+)?)?\s*(?:[AaPp][Mm])?")
_TOKEN = re.compile(r"\d+|[^\W\d_]+")
_FILLERS = {"st", "nd", "rd", "th", "de", "of", "er", "\u5e74", "\u6708", "\u65e5"}
_NUMERIC = re.compile(
    r"\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{1,4}\.?|\d{4}[-/]\d{1,2}|\d{1,2}[-/]\d{4}|0\d\.\d{4}"
)
_PERIOD = re.compile(r"(\d{4})\W?([QWM])(\d{1,2})|([Q])(\d)\W?(\d{4})", re.IGNORECASE)
# One order of day and month is right if the other makes the spacing this much less even.
LESS_EVEN = 5


def looks_like_date(cell: str) -> bool:
    """Tell whether a cell is a date, a time of day, or both."""
    cell = cell.strip()
    if _CLOCK_ONLY.fullmatch(cell) or re.fullmatch(r"\d{8}T\d{4,6}Z?", cell):
        return True
    day = without_weekday(_parts(cell)[0])
    if _NUMERIC.fullmatch(day) or _PERIOD.fullmatch(day):
        return True
    tokens = _tokens(day)
    words = [token for token in tokens if not token.isdigit()]
    if "\u5e74" in day and not words:
        return True
    return len(tokens) in (2, 3) and len(words) == 1 and month_number(words[0]) is not None


def read_dates(cells: pd.Series, context: Context) -> pd.Index:
    """Return the dates in a column without empty cells; times of day alone become timedeltas."""
    codes, distinct = pd.factorize(cells)
    texts = pd.Series(distinct, dtype=object)
    if context.date_format:
        dates = pd.to_datetime(
            texts, format=context.date_format, errors="coerce", utc="%z" in context.date_format
        )
    elif _CLOCK_ONLY.fullmatch(texts[0]):
        dates = _clocks(texts)
    else:
        dates = _iso(texts) if context.date_order in (None, "ymd") else None
        dates = _by_parts(texts, context) if dates is None else dates
    if dates.hasnans:
        wrong = int(dates.isna().argmax())
        raise ValueError(
            f"Line {cells.index[np.argmax(codes == wrong)]}: {texts[wrong]!r} in the column "
            f"{cells.name!r} is not a date like the others. Mend it, or give --date-format."
        )
    return pd.Index(dates)[codes]


def _iso(texts: pd.Series) -> pd.Series | None:
    if not re.match(r"\d{4}-\d\d|\d{8}T", texts[0]):
        return None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            return pd.to_datetime(texts, format="ISO8601")
    except (ValueError, FutureWarning):
        return None


def _parts(cell: str) -> tuple[str, str, str]:
    """Return a cell's day, time of day and offset."""
    found = _WITH_CLOCK.fullmatch(cell)
    return (found[1], found[2], found[3] or "") if found else (cell, "0:00", "")


def _tokens(day: str) -> list[str]:
    return [token for token in _TOKEN.findall(day) if token.lower() not in _FILLERS]


def _by_parts(texts: pd.Series, context: Context) -> pd.Series:
    days, clocks, zones = (
        pd.Series(part, dtype=object) for part in zip(*map(_parts, texts), strict=True)
    )
    codes, distinct = pd.factorize(days)
    dates = pd.Series(_days([without_weekday(day) for day in distinct], context).to_numpy()[codes])
    codes, distinct = pd.factorize(clocks)
    dates += _clocks(pd.Series(distinct, dtype=object)).to_numpy()[codes]
    # Readings at one local time a day are even on the local clock, and others in UTC.
    if zones.nunique() > 1 and len(distinct) > 1:
        dates -= pd.to_timedelta(zones.map(_offset_minutes), unit="min")
    return dates


def _offset_minutes(zone: str) -> int:
    found = re.search(r"([-+])(\d\d):?(\d\d)?", zone)
    return int(f"{found[1]}1") * (60 * int(found[2]) + int(found[3] or 0)) if found else 0


def _clocks(texts: pd.Series) -> pd.Series:
    parts = texts.str.extract(
        r"^(\d+)(?:\D(\d\d))?(?:[:.](\d\d(?:[.,]\d+)?))?\s*(?:([AaPp])\.?[Mm]\.?)?\s*$"
    )
    hours = parts[0].astype(float)
    hours = hours.where(parts[3].isna(), hours % 12 + 12 * parts[3].isin(["p", "P"]))
    seconds = parts[2].fillna("0").str.replace(",", ".").astype(float)
    return pd.to_timedelta(
        3600 * hours + 60 * parts[1].fillna("0").astype(float) + seconds, unit="s"
    )


def _days(days: list[str], context: Context) -> pd.Series:
    """Read days under each possible order, and keep the one that alone makes sense."""
    if _PERIOD.fullmatch(days[0]):
        return pd.Series(pd.to_datetime([_period_start(day) for day in days]))
    tokens = [_tokens(day) for day in days]
    orders = [context.date_order] if context.date_order else ["ymd", "dmy", "mdy"]
    readings = {order: _assembled([_fields(parts, order) for parts in tokens]) for order in orders}
    valid = {order: dates for order, dates in readings.items() if not dates.hasnans}
    if not valid:
        return max(readings.values(), key=lambda dates: dates.count())
    distinct = {tuple(dates): order for order, dates in valid.items()}
    ranked = sorted(distinct.values(), key=lambda order: _unevenness(valid[order]))
    if len(ranked) > 1 and _unevenness(valid[ranked[1]]) < LESS_EVEN * _unevenness(
        valid[ranked[0]]
    ):
        example = next(
            day for day, a, b in zip(days, *(valid[o] for o in ranked[:2]), strict=True) if a != b
        )
        raise ValueError(
            f"The date {example!r} can be read in two ways, and the column does not tell which. "
            f"Give --date-order {ranked[0]} or --date-order {ranked[1]}."
        )
    if len(ranked) > 1:
        context.note(f"Dates: read as {ranked[0]}, which spaces them evenly; see --date-order.")
    return valid[ranked[0]]


def _fields(tokens: list[str], order: str) -> tuple[int, int, int] | None:
    """Return year, month and day in an order, which a full year or a month's name overrules."""
    roles = list(order if len(tokens) == 3 else order.replace("d", ""))
    if len(tokens) != len(roles):
        return None
    fields, free = {"d": 1}, []
    for place, token in enumerate(tokens):
        role = "m" if not token.isdigit() else "y" if len(token) == 4 else None
        if role is None:
            free.append(int(token))
        elif role in roles and (number := int(token) if role == "y" else month_number(token)):
            roles.remove(role)
            fields[role] = number
            if (
                role == "y"
                and len(tokens) == 3
                and all(map(str.isdigit, tokens))
                and (place == 0) != (order == "ymd")
            ):
                # The year comes first only before month and day.
                if place:
                    return None
                roles = ["m", "d"]
        else:
            return None
    fields |= dict(zip(roles, free, strict=True))
    return fields["y"], fields["m"], fields["d"]


def _assembled(fields: list[tuple[int, int, int] | None]) -> pd.Series:
    table = pd.DataFrame([one or (0, 0, 0) for one in fields], columns=["year", "month", "day"])
    short = (table["year"] < 100) & (table["month"] > 0)
    if short.any():
        # Two-digit years start after their widest gap, and end no later than soon.
        years = np.unique(table.loc[short, "year"])
        first = years[np.diff(years, prepend=years[-1] - 100).argmax()]
        unwrapped = (table["year"] - first) % 100 + first
        century = (datetime.date.today().year + 20 - unwrapped[short].max()) // 100 * 100
        table["year"] = table["year"].where(~short, unwrapped + century)
    return pd.to_datetime(table, errors="coerce")


def _unevenness(dates: pd.Series) -> float:
    """Return how many typical spacings the dates cover for each date."""
    spacings = np.diff(np.unique(dates.to_numpy())).astype(float)
    return float(spacings.mean() / np.median(spacings)) if len(spacings) else 1.0


def _period_start(text: str) -> datetime.date | None:
    found = _PERIOD.fullmatch(text)
    if found is None:
        return None
    year, unit, count = found.group(1, 2, 3) if found[1] else found.group(6, 4, 5)
    try:
        if unit.upper() == "W":
            return datetime.date.fromisocalendar(int(year), int(count), 1)
        return datetime.date(int(year), (int(count) - 1) * (3 if unit.upper() == "Q" else 1) + 1, 1)
    except ValueError:
        return None
