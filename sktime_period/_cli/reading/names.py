"""What a column's name hints at. Contents decide, and these break ties."""

import re

_PARTS = {
    "year": "year|yr|yy|yyyy|jahr|ann[eé]e|a[nñ]o|anno|jaar",
    "quarter": "quarter|qtr|q|quartal|trimestre",
    "month": "month|mnth|mon|mo|mm|m|monat|mois|mes|period",
    "week": "week|wk|w|woche|kw|semaine|semana",
    "day": "(?:julian |[jy])?day|dayofyear|dy|dd|d|doy|tag|jour|d[ií]a",
    "hour": "hour|hr|hh|h|he|stunde|heure|hora|time|zeit|uhrzeit|hhmm",
    "slot": "period|interval|slot",
    "minute": "minute|min|mn|mm|mi",
    "second": "second|sec|ss",
}
_DATE = "date|datum|fecha|datetime|ds|dt|timestamp|epoch|unix|created"
_TIME = (
    "t|ts|time|zeit|step|index|year|yr|jahr|month|week|day|quarter|hour|period|seconds?|[bhm]?jd"
)
_ID = "series|name|key|item|sku|store|shop|sensor|station|site|region|zone|product|customer"


def is_unnamed(name: str) -> bool:
    """Tell whether the file gave a column no name."""
    return _matches(r"column \d+", name)


def names_part(name: str, part: str) -> bool:
    """Tell whether a name is that of a part of the time, as "Hour ending" is."""
    return _matches(rf"(?:{_PARTS[part]})(?: (?:of \w+|ending|number|no|utc|local))?", name)


def names_date(name: str) -> bool:
    """Tell whether a name has a word for dates in it."""
    return _matches(rf"(?:.* )?(?:{_DATE})(?: .*)?", name)


def names_time(name: str) -> bool:
    """Tell whether a name is one for dates, or for times in some unit."""
    return names_date(name) or _matches(rf"(?:{_TIME})(?: \w{{1,7}})?", name)


def names_code(name: str) -> bool:
    """Tell whether a name is one for numbers that only identify."""
    return _matches("(?:.* )?(?:id|key|zip|zipcode|postcode)", name)


def names_series(name: str) -> bool:
    """Tell whether a name is one for what tells series apart."""
    return _matches(f"(?:.* )?id|{_ID}", name)


def names_serial(name: str) -> bool:
    """Tell whether a name is one for a running number."""
    return _matches("(?:.* )?(?:no|nr|number|transaction|order|invoice|ticket|record)", name)


def _matches(pattern: str, name: str) -> bool:
    words = re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z])", " ", name).strip()
    return bool(re.fullmatch(pattern, words, re.IGNORECASE))
