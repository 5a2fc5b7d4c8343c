"""What the `holidays` package knows: the calendars of countries and regions, and their weekends."""

import copy
import difflib
import re
import threading
import warnings
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Any

import numpy as np

from sktime_period._methods.adjustment.days_off.dates import Calendar, Years

# An observed or estimated day is its holiday's own.
_REMARK = re.compile(r" \([^()]*(observed|estimated|substituted)[^()]*\)")
_EPOCH = date(1970, 1, 1).toordinal()
# The warning filters belong to the whole process, so only one thread at a time may change them.
_FILTERS = threading.Lock()


@dataclass(frozen=True)
class PackageCalendar:
    """An object of the package, in a holder. Saved estimators hold this class.

    Such an object is a dict that fills itself on demand, and sktime would clone it as an empty one.
    """

    table: Any

    def __repr__(self) -> str:
        return f"holidays.{type(self.table).__name__}(...)"

    def calendar(self, years: Years) -> Calendar:
        """Return its holidays, and leave the user's object as it is."""
        return _read(copy.deepcopy(self.table), years)


def is_of_the_package(given: Any) -> bool:
    """Tell whether something is a calendar of the package. A plain dict does not load that."""
    if not isinstance(given, dict) or type(given) is dict:
        return False
    from holidays import HolidayBase  # noqa: PLC0415

    return isinstance(given, HolidayBase)


@lru_cache(maxsize=256)
def calendar_of(code: str, years: Years, category: str = "public") -> Calendar:
    """Return the holidays of a country, or of a region such as "GB-WLS".

    The category "optional" has days that no law frees, such as Brazil's Carnival.
    """
    if category != "public" and category not in table_of(code).supported_categories:
        return {}
    return _read(table_of(code, category), years)


@lru_cache(maxsize=16)
def all_calendars(decade: int) -> dict[str, Calendar]:
    """Return every country's holidays in the ten years from this one."""
    return {code: _read(table_of(code), (decade, decade + 9)) for code in _places(False)}


def regions_of(code: str) -> list[str]:
    """Return the codes of a country's regions; a region has none."""
    country, region = place_of(code)
    return [] if region else [f"{country}-{one}" for one in _places(True)[country]]


def table_of(code: str, category: str = "public") -> Any:
    """Return the package's object for a place, with no year filled in yet."""
    import holidays  # noqa: PLC0415  (only those who can gain pay for it)

    country, region = place_of(code)
    return holidays.country_holidays(country, region, language="en_US", categories=category)


def _read(table: Any, years: Years) -> Calendar:
    with _FILTERS, warnings.catch_warnings():
        # Only this warning is hidden: a filter can outlive its block if other threads set theirs.
        warnings.filterwarnings("ignore", "Requested Holidays are available only")
        for year in range(years[0], years[1] + 1):
            table.get(date(year, 1, 1))  # fills the year in
    found = defaultdict(set)
    for day, names in sorted(table.items()):
        for name in names.split("; "):
            found[_REMARK.sub("", name)].add(day.toordinal() - _EPOCH)
    return {name: np.array(sorted(days)) for name, days in found.items()}


@lru_cache(maxsize=2)
def _places(aliases: bool) -> dict[str, list[str]]:
    import holidays  # noqa: PLC0415

    return holidays.list_supported_countries(include_aliases=aliases)


def place_of(code: str) -> tuple[str, str | None]:
    """Return the country and the region that a code names, or refuse it."""
    places = _places(True)
    country, _, region = code.strip().replace("_", "-").partition("-")
    country = country.upper()
    regions = {name.upper(): name for name in places.get(country, ())}
    if country in places and (not region or region.upper() in regions):
        return country, regions.get(region.upper())
    from holidays.registry import COUNTRIES  # noqa: PLC0415

    spellings = {f"{country}-{name}": f"{country}-{name}" for name in regions}
    if country not in places or not regions:
        spellings = {name.upper(): row[1] for row in COUNTRIES.values() for name in row}
        spellings["AUTO"] = "auto"
    near = difflib.get_close_matches(code.upper(), spellings, 5, 0.5)
    hint = ", ".join(dict.fromkeys(repr(spellings[name]) for name in near))
    message = f"holidays={code!r} is not the code of a country or region, such as 'DE' or 'GB-WLS'."
    raise ValueError(f"{message} Near ones are {hint}." if near else message)
