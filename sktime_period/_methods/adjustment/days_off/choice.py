"""Which days a daily series keeps: a calendar, its regions' days, rules, and foreign holidays.

This only screens. What is chosen here gets columns in the regression, which has the last word.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.special import ndtri
from scipy.stats import rankdata

from sktime_period._core.arrays import BoolArray, FloatArray, IntArray
from sktime_period._methods.adjustment.days_off.dates import (
    YEAR_DAYS,
    Calendar,
    Years,
    among,
    distinct,
    end_to_end,
    weekday_of,
    year_of,
)
from sktime_period._methods.adjustment.days_off.pool import (
    Pool,
    pool_of,
    pool_of_countries,
    pool_of_regions,
)
from sktime_period._methods.adjustment.days_off.rules import Rule, name_of, standing_rules
from sktime_period._methods.adjustment.days_off.sources import calendar_of
from sktime_period._methods.adjustment.days_off.wanted import Wanted
from sktime_period._signal.robust import outlier_scale

# The search looks at the last years, and needs this many days.
SEARCHED_YEARS = 10
MIN_DAYS = 180
# A day counts up to this many standard deviations.
CLIP = 4.0
# The log Bayes factor that a single holiday needs to join the calendar: a foreign one, and one of
# the named country's regions. At most so many may.
FOREIGN_THRESHOLD = 8.0
REGIONAL_THRESHOLD = 4.0
MAX_JOINING = 12
# The one from which a calendar cannot owe its fit to a few recurring days.
BEYOND_LUCK = 60.0
# The one from which missing rows count as a calendar's holidays.
CLOSURE_THRESHOLD = 15.0
# Twice the log likelihood ratio from which a holiday counts as an ordinary day.
AGAINST = 2.0
# An event of more days than this is left to the regression to judge.
LONG_EVENT = 4
# A day is odd beside so many days around it, since some months are rougher than others.
UNREST_DAYS = 41
# If the year's dates differ by this many times what chance gives, they are a season and no rules.
ROUGH_YEAR = 1.4


def choose_holidays(
    wanted: Wanted, days: IntArray, odd: FloatArray, to_rest: FloatArray, years: Years
) -> tuple[Calendar, set[str]]:
    """Return the holidays to fit, and the names of those that are unlike the others.

    `odd` is how far each day lies from its neighbours, and `to_rest` how far from a day of rest.
    """
    search = _Search(days, odd, to_rest, years)
    search.take_given(wanted)
    if wanted.has_place:
        search.add_regions(wanted.regions())
    is_long = len(days) >= MIN_DAYS
    keeps_some = wanted.search and is_long and search.any_country_stands_out()
    if keeps_some and not search.calendar:
        search.take_best_country()
    if (wanted.search or wanted.has_place) and is_long:
        search.add_rules()
    if keeps_some:
        search.add_singles(search.countries(), FOREIGN_THRESHOLD, apart=True)
    return search.calendar, search.unlike_the_others()


class _Search:
    """A series' days, and the `calendar` that has been chosen for them so far."""

    def __init__(self, days: IntArray, odd: FloatArray, to_rest: FloatArray, years: Years) -> None:
        self.calendar: dict[str, IntArray] = {}
        self._days, self._odd, self._to_rest, self._years = days, odd, to_rest, years
        size = outlier_scale(odd) or odd.std() or 1.0
        self._clipped, self._ranked = np.clip(odd / size, -CLIP, CLIP), _normal_ranks(odd)
        self._shapes = [np.ones(len(days)), to_rest / (np.abs(to_rest).max() or 1)]
        first, last = year_of(days[[0, -1]]).tolist()
        self._decades = max(first, last - SEARCHED_YEARS) // 10 * 10, last // 10 * 10
        every_day = np.arange(days[0], days[-1] + 1)
        counts = np.bincount(weekday_of(days), minlength=7)
        self._due = every_day[(counts > counts.max() / 2)[weekday_of(every_day)]]
        self._is_absent = ~among(self._due, days)

    def take_given(self, wanted: Wanted) -> None:
        """Take the holidays that were named, if the series keeps any."""
        given = wanted.given(self._years)
        pool = pool_of({("", ""): given}, self._days[0], self._days[-1])
        # Ranks make the tests hold in any noise, but cannot show an event that came once.
        odd = self._clipped if wanted.own else self._ranked
        if pool.stands_out(self._days, odd, self._shapes) or self._closures(pool).any():
            self.calendar = dict(given)
        else:
            self.calendar = {name: days for name, days in wanted.own.items() if _is_long(days)}

    def add_regions(self, codes: list[str]) -> None:
        """Add the days of the region that fits best, and then single ones from any other."""
        pool = pool_of_regions(tuple(codes), *self._decades)
        if self.calendar or pool.stands_out(self._days, self._ranked, self._shapes):
            self._add_best_calendar(
                pool, pool.calendars @ self._evidence(pool, False), REGIONAL_THRESHOLD
            )
            self.add_singles(pool, REGIONAL_THRESHOLD, apart=False)

    def countries(self) -> Pool:
        """Return every country's holidays in the series' last years."""
        return pool_of_countries(*self._decades)

    def any_country_stands_out(self) -> bool:
        """Test whether the series keeps any holiday of any country."""
        pool, days = self.countries(), self._days
        unrest = _normal_ranks(np.abs(_beside_its_month(self._odd)))
        return (
            pool.stands_out(days, self._ranked / _roughness(days, self._ranked), self._shapes)
            # The days of one feast can be odd both up and down.
            or pool.stands_out(days, unrest / _roughness(days, unrest), self._shapes[:1])
            or bool(self._closures(pool).any())
        )

    def take_best_country(self) -> None:
        """Take the best calendar. A holiday that meets a rule's days only now and then is luck."""
        pool = self.countries()
        closures = self._closures(pool)
        evidence = closures if closures.any() else self._evidence(pool, False)
        scores = _calendar_scores(pool, evidence)
        rules = [] if closures.any() or scores.max() > BEYOND_LUCK else self._rules()
        if not rules:
            self._add_best_calendar(pool, scores, 0)
            return
        by_rule = np.isin(self._days, end_to_end(rule.days(self._years) for rule in rules))
        is_luck = pool.sums(self._days, by_rule) < pool.sums(self._days, self._shapes[0])
        elsewhere = pool.evidence(self._days, self._clipped, [x * ~by_rule for x in self._shapes])
        scores = _calendar_scores(pool, np.where(is_luck, elsewhere, evidence))
        # The rules may be all that stood out, and some country always fits a little.
        self._add_best_calendar(pool, scores, FOREIGN_THRESHOLD)

    def add_rules(self) -> None:
        """Add the recurring days that the calendar lacks."""
        for rule in self._rules():
            self._add(name_of(rule, self.calendar), rule.days(self._years))

    def add_singles(self, pool: Pool, threshold: float, apart: bool) -> None:
        """Add the holidays that explain most, one by one; if `apart`, none beside another."""
        for _ in range(MAX_JOINING):
            evidence = self._evidence(pool, apart)
            if evidence.max(initial=0) < threshold:
                break
            name, (code, category) = pool.homes[int(evidence.argmax())]
            self._add(name, calendar_of(code, self._years, category)[name])

    def unlike_the_others(self) -> set[str]:
        """Return the holidays whose days are nearer to ordinary ones than to the usual holiday."""
        # On the day of rest, no holiday need show.
        telling = (self._to_rest != 0) | ~self._to_rest.any()
        odd = {
            name: self._clipped[among(self._days, dates) & telling]
            for name, dates in self.calendar.items()
        }
        usual = np.concatenate([[0], *odd.values()]).mean()
        return {name for name, own in odd.items() if usual * (2 * own - usual).sum() < -AGAINST}

    def _add_best_calendar(self, pool: Pool, scores: FloatArray, threshold: float) -> None:
        if scores.max(initial=0) > threshold:
            code, category = pool.sources[int(scores.argmax())]
            taken = self._taken()
            for name, dates in calendar_of(code, self._years, category).items():
                if not among(dates, taken).all():
                    self._add(name, dates)

    def _add(self, name: str, dates: IntArray) -> None:
        while name in self.calendar:
            name += " (another)"
        self.calendar[name] = dates

    def _taken(self) -> IntArray:
        return distinct(end_to_end(self.calendar.values()))

    def _eves_and_morrows(self) -> tuple[BoolArray, BoolArray]:
        """Mark the last rows before the calendar's holidays, and the first after them."""
        taken = self._taken()
        is_eve = np.diff(taken.searchsorted(self._days, "right")) > 0
        is_morrow = np.diff(taken.searchsorted(self._days, "left")) > 0
        return np.append(is_eve, False), np.append(False, is_morrow)

    def _evidence(self, pool: Pool, apart: bool) -> FloatArray:
        """Return each holiday's log Bayes factor on the days that the calendar leaves free."""
        is_free = ~among(self._days, self._taken())
        if apart:
            is_free &= ~np.logical_or(*self._eves_and_morrows())
        evidence = pool.evidence(self._days, self._clipped, [x * is_free for x in self._shapes])
        return evidence + self._closures(pool)

    def _closures(self, pool: Pool) -> FloatArray:
        """Return the evidence of missing rows, if they follow some calendar at all."""
        if not self._is_absent.any():
            return np.zeros(len(pool.homes))
        evidence = pool.closure_evidence(self._due, self._is_absent)
        if (pool.calendars @ evidence).max(initial=0) < CLOSURE_THRESHOLD:
            return np.zeros(len(evidence))
        is_free = ~among(self._due, self._taken())
        return np.where(
            pool.sums(self._due, is_free) > 0,
            pool.closure_evidence(self._due[is_free], self._is_absent[is_free]),
            0,
        )

    def _rules(self) -> list[Rule]:
        """Return the rules that stand out on the free days, beyond what any eve or morrow has."""
        if _roughness(self._days, self._ranked) > ROUGH_YEAR:
            return []
        is_free = ~among(self._days, self._taken())
        is_free &= self._days > self._days[-1] - SEARCHED_YEARS * YEAR_DAYS
        if is_free.sum() < MIN_DAYS:
            return []
        odd = self._odd.copy()
        for is_beside in self._eves_and_morrows():
            if (is_beside & is_free).any():
                odd[is_beside] -= np.median(odd[is_beside & is_free])
        return standing_rules(self._days[is_free], _beside_its_month(odd[is_free]))


def _calendar_scores(pool: Pool, evidence: FloatArray) -> FloatArray:
    """Sum each calendar's evidence, but for its best holiday: one says nothing of the others."""
    best = (pool.calendars * evidence.clip(0)).max(axis=1).toarray().ravel()
    return np.asarray(pool.calendars @ evidence - best)


def _is_long(days: IntArray) -> bool:
    """Tell whether an event lasts so long that its days do not stand out from their neighbours."""
    return bool(among(days + 1, days).mean() > 1 - 1 / LONG_EVENT)


def _beside_its_month(odd: FloatArray) -> FloatArray:
    """Return how odd each day is beside those around it, of which no single one counts for much."""
    sizes = np.minimum(np.abs(odd), CLIP * (outlier_scale(odd) or np.inf))
    usual = uniform_filter1d(sizes, UNREST_DAYS, mode="mirror")
    return np.asarray(np.divide(odd, usual, out=np.zeros(len(odd)), where=usual > 0))


def _normal_ranks(values: FloatArray) -> FloatArray:
    return np.asarray(ndtri(rankdata(values) / (len(values) + 1)))


def _roughness(days: IntArray, odd: FloatArray) -> float:
    """Return how much more than chance the year's dates differ: a rough year is no holiday."""
    dates = np.rint(days % YEAR_DAYS).astype(np.int64)
    counts = np.bincount(dates)
    scores = np.bincount(dates, odd)[counts > 0] / np.sqrt(counts[counts > 0])
    return max(outlier_scale(scores), 1)
