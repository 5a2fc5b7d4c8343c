"""Recurring days that are no public holidays, such as Black Friday, found by their rules.

A rule is a day at some distance from an anchor: a fixed date, the nth or last weekday of a month,
or Easter. It is kept if its days rank among the series' oddest year after year.
"""

from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd
from dateutil.easter import EASTER_ORTHODOX, EASTER_WESTERN, easter
from scipy.special import bdtrc

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._methods.adjustment.days_off.dates import Calendar, Years, among, year_of
from sktime_period._methods.adjustment.days_off.sources import calendar_of

# Chance may make some rule stand out at most this often.
ALPHA = 0.004
# A rule must be seen this often, and may miss once in so many years.
MIN_YEARS = 3
YEARS_A_MISS = 4
MAX_RULES = 16
# A day with this share of all days beyond it is ordinary.
ORDINARY = 0.1
# The distances in days that are tried from a weekday of a month, and from Easter.
NEAR_WEEKDAY = range(-4, 5)
NEAR_EASTER = range(-52, 65)
# The calendar in the package that names most days of shopping and gifts.
SHOPPING_DAYS = (("US", "public"), ("US", "unofficial"))
# Two descriptions name one day if they agree in all of these years.
NAMING_YEARS = (2022, 2032)
_MONTHS = pd.date_range("2001", periods=12, freq="MS")
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_PLACES = {"first": 0, "second": 1, "third": 2, "fourth": 3, "last": -1}


class Rule(NamedTuple):
    """The day that lies `offset` days after the anchor of this name."""

    anchor: str
    offset: int

    def days(self, years: Years) -> IntArray:
        """Return its day in each year."""
        return _anchors(years)[self.anchor] + self.offset


def standing_rules(days: IntArray, odd: FloatArray) -> list[Rule]:
    """Return the rules whose days are far above their neighbours each year, or far below.

    Each one found is set aside, so that the next is ranked among the other days alone.
    """
    first, last = year_of(days[[0, -1]]).tolist()
    if last - first + 1 < MIN_YEARS:
        return []
    rules, dates = _candidates((first, last))
    found: list[Rule] = []
    while len(found) < MAX_RULES and len(days):
        every_day = np.arange(dates.min(), dates.max() + 1)
        places = np.minimum(days.searchsorted(every_day), len(days) - 1)[dates - every_day[0]]
        is_seen = days[places] == dates
        # Of days that tie, as zeros do, each is only as rare as all of them together.
        ordered = np.sort(odd)
        below = ordered.searchsorted(odd, "right") / len(days)
        above = 1 - ordered.searchsorted(odd, "left") / len(days)
        tails = (below, above)
        pvalues = np.minimum(*(_pvalues(np.where(is_seen, x[places], np.inf)) for x in tails))
        if pvalues.min() * 2 * len(rules) > ALPHA:
            break
        # The candidates come simplest first, and the first of equals wins.
        best = int(pvalues.argmin())
        found.append(rules[best])
        is_other = ~among(days, dates[best])
        days, odd = days[is_other], odd[is_other]
    return found


def name_of(rule: Rule, known: Calendar) -> str:
    """Name a rule after a `known` holiday or a shopping day, or else describe it."""
    for offset, anchor in ((0, rule), (rule.offset, Rule(rule.anchor, 0))):
        if name := _holiday_on(anchor, known):
            return _at_distance(name, offset)
    return _at_distance(rule.anchor, rule.offset)


def _at_distance(name: str, offset: int) -> str:
    if offset == 0:
        return name
    distance = "day" if abs(offset) == 1 else f"{abs(offset)} days"
    return f"{distance} {'after' if offset > 0 else 'before'} {name}"


def _holiday_on(rule: Rule, known: Calendar) -> str | None:
    days = rule.days(NAMING_YEARS)
    shopping = [calendar_of(code, NAMING_YEARS, category) for code, category in SHOPPING_DAYS]
    # Another country's national day would mislead, so of the public ones only the movable count.
    is_fixed = rule.anchor[0].isdigit()
    for calendar in (known, *shopping[is_fixed:]):
        for name, dates in calendar.items():
            if among(days, dates).all():
                return name
    return None


def _pvalues(shares: FloatArray) -> FloatArray:
    """Return how often chance would put all of a row's days so far out, or all but a few.

    `shares` has the share of all days that lie as far out as each, and infinity if it is not seen.
    """
    shares = np.sort(shares, axis=1)
    seen = np.isfinite(shares).sum(axis=1)
    pvalues = np.ones(len(shares))
    seen[shares[:, MIN_YEARS - 1] > ORDINARY] = 0  # most rows, which saves their p-values
    for misses in range(shares.shape[1] // YEARS_A_MISS + 1):
        rows = np.flatnonzero(seen >= max(MIN_YEARS + misses, YEARS_A_MISS * misses))
        hits = seen[rows] - misses
        chance = bdtrc(hits - 1, seen[rows], np.minimum(shares[rows, hits - 1], 1))
        pvalues[rows] = np.minimum(pvalues[rows], chance * (1 + seen[rows] // YEARS_A_MISS))
    return pvalues


@lru_cache(maxsize=16)
def _candidates(years: Years) -> tuple[list[Rule], IntArray]:
    """Return the rules that differ in these years, the simplest first, with their days."""
    anchors, named = _anchors(years), _named_anchors()
    rules = []
    for anchor in anchors:
        offsets = (
            [0] if anchor[0].isdigit() else NEAR_EASTER if "Easter" in anchor else NEAR_WEEKDAY
        )
        rules += [Rule(anchor, offset) for offset in offsets]

    def complexity(rule: Rule) -> tuple[bool, int]:
        is_well_known = rule.anchor in named and abs(rule.offset) <= NEAR_WEEKDAY[-1]
        return not is_well_known, abs(rule.offset)

    rules.sort(key=complexity)
    dates = np.array([anchors[rule.anchor] + rule.offset for rule in rules])
    firsts = np.sort(np.unique(dates, axis=0, return_index=True)[1])
    return [rules[place] for place in firsts], dates[firsts]


@lru_cache(maxsize=1)
def _named_anchors() -> set[str]:
    shopping = [calendar_of(code, NAMING_YEARS, category) for code, category in SHOPPING_DAYS]
    holidays = {dates.tobytes() for calendar in shopping for dates in calendar.values()}
    return {name for name, days in _anchors(NAMING_YEARS).items() if days.tobytes() in holidays}


@lru_cache(maxsize=16)
def _anchors(years: Years) -> dict[str, IntArray]:
    """Return each anchor's day in each year."""
    each_year, anchors = range(years[0], years[1] + 1), {}
    for month, name in enumerate(_MONTHS.month_name()):
        months = (12 * (np.array(each_year) - 1970) + month).astype("datetime64[M]")
        begins, ends = months.astype("datetime64[D]"), (months + 1).astype("datetime64[D]")
        for day in range(_MONTHS.days_in_month[month]):
            anchors[f"{day + 1} {name}"] = begins + day
        for (place, weeks), weekday in product(_PLACES.items(), range(7)):
            start = ends if weeks < 0 else begins
            days = np.busday_offset(start, weeks, "forward", np.arange(7) == weekday)
            anchors[f"{place} {_WEEKDAYS[weekday]} of {name}"] = days
    for name, church in (("Easter", EASTER_WESTERN), ("Orthodox Easter", EASTER_ORTHODOX)):
        anchors[name] = np.array([easter(year, church) for year in each_year], "datetime64[D]")
    return {name: days.astype(np.int64) for name, days in anchors.items()}
