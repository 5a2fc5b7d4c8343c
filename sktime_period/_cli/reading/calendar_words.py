"""Names of months and weekdays, in the main languages of western Europe."""

import re
import unicodedata
from functools import lru_cache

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


@lru_cache(maxsize=1024)
def month_number(word: str) -> int | None:
    """Return the month that a name, or three or more of its letters, stands for."""
    plain = (
        unicodedata.normalize("NFKD", word).encode("ascii", "ignore").decode().lower().rstrip(".")
    )
    if len(word) == 3 and word in _INITIALS:  # three months, by their middle one
        return _INITIALS.index(word) + 1
    months = [
        number
        for number, names in enumerate(_MONTHS, start=1)
        if len(plain) >= 3 and any(name.startswith(plain) for name in names.split())
    ]
    return months[0] if len(months) == 1 else None


def without_weekday(day: str) -> str:
    """Drop a leading weekday."""
    return _WEEKDAY.sub("", day)
