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
_DATE = "(?:.* )?(?:date|datum|fecha|datetime|ds|dt|timestamp|epoch|unix|created)(?: .*)?"
_TIME = "t|ts|time|zeit|step|index|year|yr|jahr|month|week|day|quarter|hour|period|seconds?"
_ID = "series|name|key|item|sku|store|shop|sensor|station|site|region|zone|product|customer"
_ROLES = {
    **{part: rf"(?:{w})(?: (?:of \w+|ending|number|no|utc|local))?" for part, w in _PARTS.items()},
    "date": _DATE,
    "time": rf"{_DATE}|(?:{_TIME}|[bhm]?jd)(?: \w{{1,7}})?",
    "series": f"(?:.* )?id|{_ID}",
    "code": "(?:.* )?(?:id|key|zip|zipcode|postcode)",
    "serial": "(?:.* )?(?:no|nr|number|transaction|order|invoice|ticket|record)",
    "nothing": r"column \d+",
}


def hints(name: str, *roles: str) -> bool:
    """Tell whether a name is one for any of the roles, as "Hour ending" is for "hour"."""
    words = re.sub(r"[\W_]+|(?<=[a-z])(?=[A-Z])", " ", name).strip()
    return any(re.fullmatch(_ROLES[role], words, re.IGNORECASE) for role in roles)
