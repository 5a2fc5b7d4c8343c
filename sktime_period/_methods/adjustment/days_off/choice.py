"""Which holidays a daily series keeps: a calendar first, and then single ones from any other."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import sparse
from scipy.ndimage import uniform_filter1d
from scipy.special import ndtri
from scipy.stats import rankdata

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._methods.adjustment.days_off.sources import (
    YEAR_DAYS,
    Calendar,
    Wanted,
    Years,
    all_calendars,
    among,
    calendar_of,
    end_to_end,
    joined,
    new_year,
    year_of,
)
from sktime_period._signal.robust import outlier_scale

# The search looks at the last years, and needs this many days.
SEARCHED_YEARS = 10
MIN_DAYS = 180
# Chance may make a holiday, or a whole calendar, stand out at most this often, for all together.
ALPHA = 0.01
# In standard deviations: a day counts up to the first, and a holiday's effect is about the second.
CLIP = 4.0
USUAL_EFFECT = 2.5
# The log Bayes factor that a single holiday needs to join the calendar, and how many may.
JOINS = 8.0
MAX_JOINING = 12
# Twice the log likelihood ratio from which a holiday counts as an ordinary day.
AGAINST = 2.0
# A holiday's own effects reach this many days, so no other is sought there.
REACH = 1
# A day is odd beside so many days around it, since some months are rougher than others.
UNREST_DAYS = 41


@dataclass(frozen=True, eq=False)
class Pool:
    """Holidays as rows of flags over the days from `first`, and calendars as rows over those."""

    first: int
    dates: sparse.csr_array
    calendars: sparse.csr_array
    codes: list[str]
    # For each holiday, its commonest name and a calendar that has it.
    homes: list[tuple[str, str]]


def keeps_holidays(
    wanted: Wanted, days: IntArray, odd: FloatArray, pull: FloatArray, years: Years
) -> tuple[Calendar, set[str]]:
    """Return the holidays to fit, and the names of those that the data speak against.

    `odd` is how far each day lies from its neighbours, and `pull` how far from a day of rest.
    """
    size = outlier_scale(odd) or odd.std() or 1.0
    clipped, ranked = np.clip(odd / size, -CLIP, CLIP), _normal_ranks(odd)
    shapes = [np.ones(len(days)), pull / (np.abs(pull).max() or 1)]
    calendar = wanted.told(years)
    # Ranks make the tests hold in any noise, but cannot show an event that came once.
    told = _pool_of({"": calendar}, days[0], days[-1]) if calendar else None
    if told and not _stands_out(told, days, clipped if wanted.own else ranked, shapes):
        calendar = {}
    if calendar and wanted.codes:
        optional = {code: calendar_of(code, years, optional=True) for code in wanted.codes}
        pool = _pool_of(optional, days[0], days[-1])
        calendar = _searched(pool, calendar, days, clipped, shapes, years)
    if wanted.search and len(days) >= MIN_DAYS:
        last = int(year_of(days[-1:])[0])
        pool = _whole_pool(max(int(year_of(days[:1])[0]), last - SEARCHED_YEARS) // 10, last // 10)
        views = [(ranked, shapes), (_unrest(odd), shapes[:1])]
        if any(_stands_out(pool, days, one / _unevenness(days, one), own) for one, own in views):
            calendar = _searched(pool, calendar, days, clipped, shapes, years)
    return calendar, _ignored(calendar, days, clipped, pull)


def _searched(
    pool: Pool,
    told: Calendar,
    days: IntArray,
    odd: FloatArray,
    shapes: Sequence[FloatArray],
    years: Years,
) -> Calendar:
    """Return the told holidays, or else the best calendar's, and the single ones that they lack."""
    calendar = dict(told)
    if not told:
        scores = pool.calendars @ _evidence(pool, days, odd, shapes)
        if scores.max() > 0:
            calendar = dict(calendar_of(pool.codes[int(scores.argmax())], years))
    for _ in range(MAX_JOINING):
        taken = end_to_end(calendar.values())
        taken = taken[(taken >= days[0] - REACH) & (taken <= days[-1] + REACH)]
        free = ~np.isin(days, taken[:, None] + np.arange(-REACH, REACH + 1))
        evidence = _evidence(pool, days, odd, [shape * free for shape in shapes])
        if evidence.max(initial=0) < JOINS:
            break
        name, code = pool.homes[int(evidence.argmax())]
        public = calendar_of(code, years)
        dates = (public if name in public else calendar_of(code, years, optional=True))[name]
        while name in calendar:
            name += " (another)"
        calendar[name] = dates
    return calendar


def _evidence(
    pool: Pool, days: IntArray, odd: FloatArray, shapes: Sequence[FloatArray]
) -> FloatArray:
    """Return each holiday's log Bayes factor, by the shape that suits it."""
    factors = []
    for shape in shapes:
        sums, counts = (pool.dates @ _laid_out(pool, days, x) for x in (odd * shape, shape**2))
        spread = 1 + USUAL_EFFECT**2 * counts
        factors.append((USUAL_EFFECT**2 * sums**2 / spread - np.log(spread)) / 2)
    return np.asarray(np.max(factors, axis=0))


def _stands_out(pool: Pool, days: IntArray, odd: FloatArray, shapes: Sequence[FloatArray]) -> bool:
    """Test each holiday and each calendar. Days in a row are alike, so they count for less."""
    alike = max(float(odd[1:] @ odd[:-1]) / (float(odd @ odd) + 1e-300), 0)
    largest, tests = 0.0, 0
    for shape in shapes:
        weights = _laid_out(pool, days, shape)
        sums, counts = pool.dates @ _laid_out(pool, days, odd * shape), pool.dates @ weights**2
        spread = counts * (1 + 2 * alike / (1 - 0.9 * alike) * _in_runs(pool))
        for total, variance in ((sums, spread), (pool.calendars @ sums, pool.calendars @ spread)):
            largest = max(largest, float(np.abs(total / np.sqrt(variance + 1e-9)).max(initial=0)))
            tests += int(np.count_nonzero(variance))
    return largest > -float(ndtri(ALPHA / 2 / max(tests, 1)))


def _in_runs(pool: Pool) -> FloatArray:
    """Return the share of each holiday's dates that follow another of them."""
    follows = np.append(0, np.cumsum(np.diff(pool.dates.indices, prepend=-2) == 1))
    return np.asarray(np.diff(follows[pool.dates.indptr]) / np.diff(pool.dates.indptr))


def _unrest(odd: FloatArray) -> FloatArray:
    """Rank the days by how odd they are, up or down, as the days of one feast can be both."""
    sizes = np.abs(odd)
    usual = uniform_filter1d(sizes, UNREST_DAYS, mode="mirror")
    return _normal_ranks(np.divide(sizes, usual, out=np.zeros(len(odd)), where=usual > 0))


def _normal_ranks(values: FloatArray) -> FloatArray:
    return np.asarray(ndtri(rankdata(values) / (len(values) + 1)))


def _unevenness(days: IntArray, odd: FloatArray) -> float:
    """Return how much more than chance the year's dates differ: a rough year is no holiday."""
    dates = np.rint(days % YEAR_DAYS).astype(np.int64)
    counts = np.bincount(dates)
    return max(
        outlier_scale((np.bincount(dates, odd) / np.sqrt(np.maximum(counts, 1)))[counts > 0]), 1
    )


def _ignored(calendar: Calendar, days: IntArray, odd: FloatArray, pull: FloatArray) -> set[str]:
    """Return the holidays whose days are nearer to ordinary ones than to the usual holiday."""
    # On the day of rest, no holiday need show.
    telling = (pull != 0) | ~pull.any()
    on = {name: odd[among(days, dates) & telling] for name, dates in calendar.items()}
    usual = np.concatenate([[0], *on.values()]).mean()
    return {name for name, one in on.items() if usual * (2 * one - usual).sum() < -AGAINST}


def _laid_out(pool: Pool, days: IntArray, values: FloatArray) -> FloatArray:
    places, row = days - pool.first, np.zeros(pool.dates.shape[1])
    inside = (places >= 0) & (places < len(row))
    row[places[inside]] = values[inside]
    return row


@lru_cache(maxsize=16)
def _whole_pool(first_decade: int, last_decade: int) -> Pool:
    decades = [all_calendars(10 * decade) for decade in range(first_decade, last_decade + 1)]
    calendars = {code: joined(one[code] for one in decades) for code in decades[0]}
    return _pool_of(calendars, new_year(10 * first_decade), new_year(10 * last_decade + 10))


def _pool_of(calendars: dict[str, Calendar], first: int, last: int) -> Pool:
    """Lay out the holidays between two days. Those on the same dates are one."""
    users = defaultdict(list)
    for rank, (code, calendar) in enumerate(calendars.items()):
        for name, dates in calendar.items():
            if inside := tuple((dates[(dates >= first) & (dates <= last)] - first).tolist()):
                users[inside].append((rank, name, code))
    homes = []
    for sharing in users.values():
        name = Counter(name for _, name, _ in sharing).most_common(1)[0][0]
        homes.append(next(one[1:] for one in sharing if one[1] == name))
    members = _flags([sorted({rank for rank, *_ in one}) for one in users.values()], len(calendars))
    return Pool(
        first, _flags(list(users), last - first + 1), members.T.tocsr(), [*calendars], homes
    )


def _flags(rows: Sequence[Sequence[int]], width: int) -> sparse.csr_array:
    columns = np.array([column for row in rows for column in row], np.int64)
    bounds = np.cumsum([0, *map(len, rows)])
    return sparse.csr_array((np.ones(len(columns)), columns, bounds), (len(rows), width))
