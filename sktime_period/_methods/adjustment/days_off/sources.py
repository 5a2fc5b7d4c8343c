"""The dates of holidays, as days since 1970: the user's own, and those of the holidays package."""

import difflib
import re
import warnings
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._core.arrays import BoolArray, IntArray
from sktime_period._core.time.axis import DAY, THURSDAY, YEAR, period_starts

Calendar = Mapping[str, IntArray]
Years = tuple[int, int]

YEAR_DAYS = YEAR / DAY
# A fit knows the dates of these years at least, and of so many after its data. The package has
# none beyond the last.
KNOWN_YEARS = (1990, 2070)
YEARS_AHEAD = 30
LAST_YEAR = 2100
# An observed or estimated day is its holiday's own.
_REMARK = re.compile(r" \([^()]*(observed|estimated|substituted)[^()]*\)")


@dataclass(frozen=True, eq=False)
class Wanted:
    """The option `holidays`: whether to search, the places' codes, and the user's own dates."""

    search: bool
    codes: tuple[str, ...]
    own: Calendar

    @classmethod
    def read(cls, given: Any) -> "Wanted | None":
        """Check the option's form, without loading any calendar."""
        if isinstance(given, Wanted):
            return given
        codes: list[str] = []
        own: dict[str, IntArray] = {}
        for one in given if isinstance(given, list | tuple) else [given] * (given is not None):
            if isinstance(one, str):
                codes.append(one)
            elif isinstance(one, Mapping) and all(isinstance(name, str) for name in one):
                for name, dates in one.items():
                    own[name] = np.union1d(_read_dates(name, dates), own.get(name, [])).astype(int)
            else:
                raise TypeError(
                    "holidays must be 'auto', a code such as 'DE' or 'GB-WLS', a mapping from a "
                    f"name to its dates, a list of these, or None; got {one!r:.80}."
                )
        places = tuple(code for code in codes if code != "auto")
        return cls("auto" in codes, places, own) if codes or own else None

    def check_codes(self) -> None:
        """Refuse a code that the package lacks, also where the series is too short to use it."""
        for code in self.codes:
            _place(code)

    def told(self, years: Years) -> Calendar:
        """Return the holidays that were named."""
        return joined([*(calendar_of(code, years) for code in self.codes), self.own])


def known_years(days: IntArray) -> Years:
    """Return the years whose dates a fit on these days keeps. Whole decades are cached better."""
    first, last = year_of(days[[0, -1]]).tolist()
    start, end = (first - 1) // 10 * 10, (last + YEARS_AHEAD + 9) // 10 * 10
    return max(min(start, KNOWN_YEARS[0]), 1), min(max(end, KNOWN_YEARS[1]), LAST_YEAR)


def year_of(days: IntArray) -> IntArray:
    """Return each day's year."""
    return days.astype("datetime64[D]").astype("datetime64[Y]").astype(np.int64) + 1970


def new_year(year: int) -> int:
    """Return a year's first day."""
    return int(np.datetime64(year - 1970, "Y").astype("datetime64[D]").astype(np.int64))


def weekday_of(days: IntArray) -> IntArray:
    """Return each day's weekday; Monday is 0."""
    return (days + THURSDAY) % 7


def end_to_end(dates: Iterable[IntArray]) -> IntArray:
    """Return the days of several holidays, or of none, as one array."""
    return np.concatenate([np.empty(0, np.int64), *dates])


def among(days: IntArray, known: IntArray) -> BoolArray:
    """Tell which days are among the known ones, which are sorted."""
    return np.asarray(known.searchsorted(days, "right") > known.searchsorted(days))


def is_moving(days: IntArray) -> bool:
    """Tell whether a holiday wanders by weeks, as Easter does, and is not near one date."""
    turn = np.exp(2j * np.pi * days / YEAR_DAYS)
    return bool(len(days) > 2 and abs(turn.mean()) < 0.995)


def joined(calendars: Iterable[Calendar]) -> Calendar:
    """Return the holidays of all. Those of one name are one."""
    whole: dict[str, IntArray] = {}
    for calendar in calendars:
        for name, days in calendar.items():
            whole[name] = np.union1d(whole[name], days) if name in whole else days
    return whole


@lru_cache(maxsize=128)
def calendar_of(code: str, years: Years, optional: bool = False) -> Calendar:
    """Return the holidays of a country, or of a region such as "GB-WLS".

    `optional` adds days that no law frees, such as Brazil's Carnival.
    """
    return _ask_the_package(*_place(code), years, optional)


@lru_cache(maxsize=16)
def all_calendars(decade: int) -> dict[str, Calendar]:
    """Return every country's holidays in the ten years from this one."""
    return {code: _ask_the_package(code, None, (decade, decade + 9)) for code in _places(False)}


def _ask_the_package(
    country: str, region: str | None, years: Years, optional: bool = False
) -> Calendar:
    import holidays  # noqa: PLC0415  (only those who can gain pay for it)

    found = defaultdict(list)
    with warnings.catch_warnings(action="ignore"):  # of years that a table lacks
        ask = partial(holidays.country_holidays, country, subdiv=region, language="en_US")
        kinds = ["public"] + ["optional"] * (optional and "optional" in ask().supported_categories)
        table = ask(years=range(years[0], years[1] + 1), categories=kinds)
    for date in sorted(table):
        for name in table.get_list(date):
            found[_REMARK.sub("", name)].append(date.toordinal())
    epoch = pd.Timestamp(0).toordinal()
    return {name: np.array(list(dict.fromkeys(days))) - epoch for name, days in found.items()}


@lru_cache(maxsize=2)
def _places(aliases: bool) -> dict[str, list[str]]:
    import holidays  # noqa: PLC0415

    return holidays.list_supported_countries(include_aliases=aliases)


def _place(code: str) -> tuple[str, str | None]:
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
    raise ValueError(
        f"holidays={code!r} is not the code of a country or region, such as 'DE' or 'GB-WLS'."
        + f" Near ones are {hint}." * bool(near)
    )


def _read_dates(name: str, dates: Any) -> IntArray:
    given = pd.Index(list(dates) if pd.api.types.is_list_like(dates) else [dates])
    try:
        if given.dtype.kind in "biuf":
            raise ValueError
        is_periods = isinstance(given, pd.PeriodIndex)
        times = period_starts(given) if is_periods else pd.to_datetime(given, format="ISO8601")
        if times.hasnans:
            raise ValueError
    except (ValueError, TypeError):
        raise ValueError(
            f"The holiday {name!r} needs dates, or text such as '2024-12-31'; got {dates!r:.80}."
        ) from None
    return np.asarray(times.tz_localize(None).to_numpy().astype("datetime64[D]").astype(np.int64))
