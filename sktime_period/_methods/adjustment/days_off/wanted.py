"""The option `holidays`, in each form that users have."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._core.arrays import IntArray
from sktime_period._core.time.axis import period_starts
from sktime_period._methods.adjustment.days_off.dates import LAST_YEAR, Calendar, Years, joined
from sktime_period._methods.adjustment.days_off.sources import (
    PackageCalendar,
    calendar_of,
    is_of_the_package,
    place_of,
    regions_of,
    table_of,
)

# Prophet's windows may reach this many days from their holiday.
MAX_WINDOW = 366


@dataclass(frozen=True, eq=False)
class Wanted:
    """Whether to search; the places' codes; the user's own dates; and objects of the package."""

    search: bool
    codes: tuple[str, ...]
    own: Calendar
    objects: tuple[PackageCalendar, ...] = ()

    @classmethod
    def read(cls, given: Any) -> "Wanted | None":
        """Check the option's form, without loading any country's calendar."""
        if given is None or isinstance(given, Wanted):
            return given
        codes, own, objects = [], [], []
        given = safe_to_clone(given)
        for one in given if isinstance(given, list | tuple) and given else [given]:
            if isinstance(one, str):
                codes.append(one)
            elif isinstance(one, PackageCalendar):
                objects.append(_checked_object(one))
            else:
                own.append(_own_dates(one))
        places = tuple(code for code in codes if code != "auto")
        return cls("auto" in codes, places, joined(own), tuple(objects))

    @property
    def has_place(self) -> bool:
        """Whether a country, a region or a market was named."""
        return bool(self.codes or self.objects)

    def check_codes(self) -> None:
        """Refuse a code that the package lacks, also where the series is too short to use it."""
        for code in self.codes:
            place_of(code)

    def given(self, years: Years) -> Calendar:
        """Return the holidays that were named."""
        public = [calendar_of(code, years) for code in self.codes]
        return joined([*public, *(one.calendar(years) for one in self.objects), self.own])

    def regions(self) -> list[str]:
        """Return the codes of the named places, and of the regions within them."""
        countries = (
            getattr(one.table, "country", None) for one in self.objects if not one.table.subdiv
        )
        codes = [*self.codes, *(code for code in countries if isinstance(code, str))]
        return [one for code in codes for one in (code, *regions_of(code))]

    def weekend(self) -> tuple[int, ...]:
        """Return the days of rest of the first place named; Monday is 0."""
        tables = self._tables()
        return tuple(sorted(tables[0].weekend)) if tables else (5, 6)

    def last_year(self) -> int:
        """Return the last year for which the package has the named places' holidays."""
        ends = (one.end_year if one.expand else max(one).year for one in self._tables())
        return min(ends, default=LAST_YEAR)

    def _tables(self) -> list[Any]:
        return [*map(table_of, self.codes), *(one.table for one in self.objects)]


def safe_to_clone(given: Any) -> Any:
    """Return the option with each object of the package in a holder; as it is, if it has none."""
    if isinstance(given, list | tuple) and any(map(is_of_the_package, given)):
        return [safe_to_clone(one) for one in given]
    return PackageCalendar(given) if is_of_the_package(given) else given


def _checked_object(held: PackageCalendar) -> PackageCalendar:
    """Refuse an object that has no days, and is no place's calendar that would fill itself in."""
    table = held.table
    has_rules = getattr(table, "country", None) or getattr(table, "market", None)
    if not (len(table) or (table.expand and (has_rules or held.calendar((2020, 2025))))):
        raise ValueError(f"{held!r} names no day. Give it years=, or leave expand=True.")
    return held


def _own_dates(given: Any) -> Calendar:
    calendar = joined({name: np.unique(days)} for name, days in _named_days(given) if len(days))
    if not calendar:
        raise ValueError(f"holidays names no day in {given!r:.80}. For none, give holidays=None.")
    return calendar


def _named_days(given: Any) -> Iterator[tuple[str, IntArray]]:
    if isinstance(given, Mapping) and all(isinstance(name, str) for name in given):
        yield from ((name, _read_dates(name, dates)) for name, dates in given.items())
    elif isinstance(given, Mapping) and all(isinstance(day, date) for day in given):
        yield from ((str(name), _read_dates(name, day)) for day, name in given.items())
    elif isinstance(given, pd.DataFrame):
        yield from _rows_of_prophet(given)
    elif not isinstance(given, list | tuple) or given:
        raise TypeError(
            "holidays must be 'auto', a code such as 'DE' or 'GB-WLS', a mapping from a name to "
            "its dates, an object of the holidays package, a table as Prophet takes it, a list of "
            f"these, or None; got {given!r:.80}."
        )


def _rows_of_prophet(table: pd.DataFrame) -> Iterator[tuple[str, IntArray]]:
    """Yield each row's name, and the days of its window."""
    if not {"holiday", "ds"} <= set(table) or table["holiday"].hasnans:
        raise ValueError(
            "A table of holidays needs the columns 'holiday' and 'ds', filled in each row; "
            f"it has {list(table)!r:.80}."
        )
    windows = table.reindex(columns=["lower_window", "upper_window"]).fillna(0)
    lower, upper = (pd.to_numeric(windows[x], errors="coerce").to_numpy(float) for x in windows)
    reaches = np.append(-lower, upper)
    if not ((reaches >= 0) & (reaches <= MAX_WINDOW) & (reaches % 1 == 0)).all():
        raise ValueError(
            "In a table of holidays, lower_window must be 0 or less and upper_window 0 or more, "
            "in whole days up to a year."
        )
    for name, day, first, last in zip(table["holiday"], table["ds"], lower, upper, strict=True):
        yield str(name), _read_dates(name, day) + np.arange(int(first), int(last) + 1)


def _read_dates(name: str, dates: Any) -> IntArray:
    given = pd.Index(list(dates) if pd.api.types.is_list_like(dates) else [dates])
    if given.empty:
        return np.empty(0, np.int64)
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
