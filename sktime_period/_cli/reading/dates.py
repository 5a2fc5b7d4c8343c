"""Read a column of dates, deciding their form once for all of it."""

import datetime
import re
import warnings

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from sktime_period._cli.reading.calendar_words import month_number, without_weekday
from sktime_period._cli.reading.context import Context

_CLOCK = r"\d{1,2}[:.h]\d\d(?:[:.]\d\d(?:[.,]\d+)?)?\s*(?:[AaPp]\.?[Mm]\.?)?|\d{1,2}\s*[AaPp][Mm]"
_ZONE = r"Z|UTC|[A-Z]{1,3}T|(?:UTC|GMT)?\s*[-+]\d\d(?::?\d\d)?"
_WITH_CLOCK = re.compile(rf"(.*?\S)(?:(?<=\d)T|,?\s+(?:at\s+)?)({_CLOCK})\s*({_ZONE})?")
_CLOCK_ONLY = re.compile(r"\d{1,3}:\d\d(?::\d\d(?:\.\d+)?)?\s*(?:[AaPp][Mm])?")
_TOKEN = re.compile(r"\d+|[^\W\d_]+")
_FILLERS = {"st", "nd", "rd", "th", "de", "of", "er", "\u5e74", "\u6708", "\u65e5"}
_NUMERIC = re.compile(
    r"\d{1,4}([-/.]) ?\d{1,2}\1 ?\d{1,4}\.?|\d{4}[-/]\d{1,2}|\d{1,2}[-/]\d{4}|0\d\.\d{4}"
)
_PERIOD = re.compile(r"(\d{4})\W?([QWM])(\d{1,2})|([Q])(\d)\W?(\d{4}|\d\d)", re.IGNORECASE)
# One order of day and month is right if the other makes the spacing this much less even.
LESS_EVEN = 5
# What it counts in that, if all rows were out of order.
DISORDER = 200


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
        if dates is None:
            dates = _by_parts(texts, context) if looks_like_date(texts[0]) else _guessed(texts)
    if dates.hasnans:
        wrong = int(dates.isna().argmax())
        raise ValueError(
            f"Line {cells.index[np.argmax(codes == wrong)]}: {texts[wrong]!r} in the column "
            f"{cells.name!r} is not a date like the others. Mend it, or give --date-format."
        )
    return pd.Index(dates)[codes]


def read_clocks(cells: pd.Series) -> pd.Index:
    """Return a column of times of day, which may be bare hours or written as 0130."""
    texts = cells.str.replace(r"(Z|[-+]\d\d:?\d\d)$", "", regex=True).astype(object)
    if texts.str.fullmatch(r"\d+").all() and texts.astype(int).max() > 24:
        texts = (
            texts.str.zfill(4).str.replace(r"^(\d\d)(\d\d)", r"\1:\2:", regex=True).str.rstrip(":")
        )
    clocks = _clocks(texts)
    if clocks.hasnans:
        line = clocks.isna().idxmax()
        raise ValueError(f"Line {line}: {cells[line]!r} in {cells.name!r} is not a time of day.")
    return pd.Index(clocks)


def unevenness(times: pd.Series | pd.Index) -> float:
    """Return about 1 for times that are evenly spaced and in order, and more the less they are."""
    distinct = pd.unique(times.to_numpy())
    if len(distinct) < 2:
        return 1.0
    spacings, rising = (
        np.diff(np.sort(distinct)).astype(float),
        np.mean(distinct[1:] > distinct[:-1]),
    )
    return float(
        spacings.mean() / np.quantile(spacings, 0.25) * (1 + DISORDER * min(rising, 1 - rising))
    )


def _guessed(texts: pd.Series) -> pd.Series:
    """Leave a rare form to pandas, provided that it has no order of day and month to guess."""
    form = guess_datetime_format(texts[0])
    if form is None or "%Y" not in form or ("%m" in form and not form.startswith("%Y")):
        return pd.Series(pd.NaT, texts.index)
    return pd.to_datetime(texts, format=form, errors="coerce", utc="%z" in form)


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
    """Return an offset; a zone's abbreviation leaves the time on the local clock."""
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
    if (
        all(re.fullmatch(r"\d{4}-\d\d", day) for day in days)
        and max(day[5:] for day in days) > "12"
    ):
        days = [day.replace("-", "W") for day in days]
    if _PERIOD.fullmatch(days[0]):
        return pd.Series(pd.to_datetime([_period_start(day) for day in days]))
    tokens = _with_years([_tokens(day) for day in days])
    orders = [context.date_order] if context.date_order else ["ymd", "dmy", "mdy"]
    readings = {order: _assembled([_fields(parts, order) for parts in tokens]) for order in orders}
    valid = {order: dates for order, dates in readings.items() if not dates.hasnans}
    if not valid:
        return max(readings.values(), key=lambda dates: dates.count())
    distinct = {tuple(dates): order for order, dates in reversed(valid.items())}
    ranked = sorted(distinct.values(), key=lambda order: unevenness(valid[order]))
    if len(ranked) > 1 and unevenness(valid[ranked[1]]) < LESS_EVEN * unevenness(valid[ranked[0]]):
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


def _with_years(tokens: list[list[str]]) -> list[list[str]]:
    """Add years to dates such as "5 Jan", told from "Jan 05" as 2005 by the months' repeating."""
    words = [next((token for token in parts if not token.isdigit()), "") for parts in tokens]
    months = np.array([month_number(word) or 0 for word in words])
    if (
        {len(parts) for parts in tokens} != {2}
        or not months.all()
        or np.mean(np.diff(months) == 0) < 0.5
    ):
        return tokens
    has_leap_day = any(
        month == 2 and "29" in parts for month, parts in zip(months, tokens, strict=True)
    )
    turns = np.diff(months, prepend=months[0])
    years: np.ndarray = np.cumsum(turns < -6) - np.cumsum(turns > 6)
    years += 2000 - years[months == 2][0] if has_leap_day else 2002
    return [[*parts, str(year)] for parts, year in zip(tokens, years, strict=True)]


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


def _period_start(text: str) -> datetime.date | None:
    found = _PERIOD.fullmatch(text)
    if found is None:
        return None
    year, unit, count = found.group(1, 2, 3) if found[1] else found.group(6, 4, 5)
    year = year if len(year) == 4 else f"{19 if year > '68' else 20}{year}"
    try:
        if unit.upper() == "W":
            return datetime.date.fromisocalendar(int(year), int(count), 1)
        return datetime.date(int(year), (int(count) - 1) * (3 if unit.upper() == "Q" else 1) + 1, 1)
    except ValueError:
        return None
