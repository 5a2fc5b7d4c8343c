"""Many calendars' holidays side by side, and the evidence that a daily series gives for each."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import sparse
from scipy.special import ndtri

from sktime_period._core.arrays import BoolArray, FloatArray, IntArray
from sktime_period._methods.adjustment.days_off.dates import Calendar, joined, new_year
from sktime_period._methods.adjustment.days_off.sources import all_calendars, calendar_of

# Chance may make a holiday, or a whole calendar, stand out at most this often, for all together.
ALPHA = 0.007
# A holiday's effect is about this many standard deviations.
USUAL_EFFECT = 2.5
# The share of its holidays on which a business that closes for them has no row.
CLOSED_SHARE = 0.9

# A place's code, and a category of its holidays.
Source = tuple[str, str]


@dataclass(frozen=True, eq=False)
class Pool:
    """Holidays as rows of flags over the days from `first`, and calendars as rows over those."""

    first: int
    dates: sparse.csr_array
    calendars: sparse.csr_array
    sources: list[Source]
    # For each holiday, its commonest name and a calendar that has it.
    homes: list[tuple[str, Source]]

    def sums(self, days: IntArray, values: FloatArray | BoolArray) -> FloatArray:
        """Return the sum of the values on each holiday's days."""
        places, row = days - self.first, np.zeros(self.dates.shape[1])
        inside = (places >= 0) & (places < len(row))
        row[places[inside]] = values[inside]
        return np.asarray(self.dates @ row)

    def evidence(self, days: IntArray, odd: FloatArray, shapes: Sequence[FloatArray]) -> FloatArray:
        """Return each holiday's log Bayes factor, by the shape that suits it."""
        factors = []
        for shape in shapes:
            spread = 1 + USUAL_EFFECT**2 * self.sums(days, shape**2)
            fit = USUAL_EFFECT**2 * self.sums(days, odd * shape) ** 2 / spread
            factors.append((fit - np.log(spread)) / 2)
        return np.asarray(np.max(factors, axis=0))

    def closure_evidence(self, due: IntArray, is_absent: BoolArray) -> FloatArray:
        """Return the log Bayes factor that the series has no rows on each holiday.

        `due` has the days on which it is usually open.
        """
        by_chance = (is_absent.sum() + 1) / (len(due) + 2)
        closed = self.sums(due, is_absent) * np.log(CLOSED_SHARE / by_chance)
        still_open = self.sums(due, ~is_absent) * np.log((1 - CLOSED_SHARE) / (1 - by_chance))
        return np.asarray(np.logaddexp(closed + still_open, 0) - np.log(2))

    def stands_out(self, days: IntArray, odd: FloatArray, shapes: Sequence[FloatArray]) -> bool:
        """Test each holiday and each calendar. Days in a row are alike, so they count for less."""
        alike = max(float(odd[1:] @ odd[:-1]) / (float(odd @ odd) + 1e-300), 0)
        inflation = 1 + 2 * alike / (1 - 0.9 * alike) * self._share_in_runs()
        largest, tests = 0.0, 0
        for shape in shapes:
            each = self.sums(days, odd * shape), self.sums(days, shape**2) * inflation
            for total, variance in (each, [self.calendars @ one for one in each]):
                scores = np.abs(total / np.sqrt(variance + 1e-9))
                largest = max(largest, float(scores.max(initial=0)))
                tests += int(np.count_nonzero(variance))
        return largest > -float(ndtri(ALPHA / 2 / max(tests, 1)))

    def _share_in_runs(self) -> FloatArray:
        """Return the share of each holiday's dates that follow another of them."""
        follows = np.append(0, np.cumsum(np.diff(self.dates.indices, prepend=-2) == 1))
        return np.asarray(np.diff(follows[self.dates.indptr]) / np.diff(self.dates.indptr))


@lru_cache(maxsize=16)
def pool_of_countries(first_decade: int, last_decade: int) -> Pool:
    """Return the public holidays of all countries."""
    decades = [all_calendars(decade) for decade in range(first_decade, last_decade + 1, 10)]
    calendars = {(code, "public"): joined(one[code] for one in decades) for code in decades[0]}
    return pool_of(calendars, new_year(first_decade), new_year(last_decade + 10))


@lru_cache(maxsize=16)
def pool_of_regions(codes: tuple[str, ...], first_decade: int, last_decade: int) -> Pool:
    """Return the public and the optional holidays of some places."""
    years = first_decade, last_decade + 9
    sources = [(code, category) for category in ("public", "optional") for code in codes]
    calendars = {(code, category): calendar_of(code, years, category) for code, category in sources}
    return pool_of(calendars, new_year(first_decade), new_year(last_decade + 10))


def pool_of(calendars: dict[Source, Calendar], first: int, last: int) -> Pool:
    """Lay out the holidays between two days. Those on the same dates are one."""
    users = defaultdict(list)
    for rank, (source, calendar) in enumerate(calendars.items()):
        for name, dates in calendar.items():
            if inside := tuple((dates[(dates >= first) & (dates <= last)] - first).tolist()):
                users[inside].append((rank, name, source))
    homes = []
    for sharing in users.values():
        name = Counter(name for _, name, _ in sharing).most_common(1)[0][0]
        homes.append(next(one[1:] for one in sharing if one[1] == name))
    members = _flags([sorted({rank for rank, *_ in one}) for one in users.values()], len(calendars))
    dates = _flags(list(users), last - first + 1)
    return Pool(first, dates, members.T.tocsr(), [*calendars], homes)


def _flags(rows: Sequence[Sequence[int]], width: int) -> sparse.csr_array:
    columns = np.array([column for row in rows for column in row], np.int64)
    bounds = np.cumsum([0, *map(len, rows)])
    return sparse.csr_array((np.ones(len(columns)), columns, bounds), (len(rows), width))
