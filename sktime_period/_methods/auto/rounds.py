"""Take the likeliest season out of a series, again and again, while it is significant."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from sktime_period._core.arrays import FloatArray
from sktime_period._core.results import Candidate, Evidence, nearest_period
from sktime_period._methods.auto.conditioning import standardised, versions, with_even_spread
from sktime_period._methods.auto.design import Design, design_for
from sktime_period._methods.auto.fit import Fit
from sktime_period._methods.auto.harmonics import Harmonics
from sktime_period._methods.auto.period_prior import PeriodPrior
from sktime_period._methods.auto.selection import Round
from sktime_period._methods.auto.significance import DEFAULT_ALPHA, pvalue
from sktime_period._methods.auto.version import Version
from sktime_period._methods.evidence import MAX_CANDIDATES
from sktime_period._signal.cycle_trend import cycle_means

# What a real season leaves behind is never pure noise. So a further one pays this much in log
# odds: a third if it is favoured, or else twice as much with fewer cycles than this.
FURTHER_CHARGE = 3.0
FEW_CYCLES = 3
# A season with less than this share of the first one's power, and this near a whole number of
# its cycles, is that number: a week of working days slips at each holiday cut from the data.
SLIPPING_SHARE = 0.05
MAX_SLIP = 0.25
WHOLE_COUNTS = range(4, 13)


@dataclass(frozen=True)
class Found:
    """A significant season, and the share of the series after which it is gone, if it is."""

    length: float
    pvalue: float
    gone_after: float | None


@dataclass
class Outcome:
    """The seasons in the order found, the runners-up, and the first round's curve and score."""

    seasons: list[Found] = field(default_factory=list)
    candidates: list[Candidate] = field(default_factory=list)
    evidence: Evidence | None = None
    score: float | None = None


def significant_seasons(
    positions: FloatArray,
    raw: FloatArray,
    prior: PeriodPrior,
    alpha: float,
    rounds: int,
    least_share: float,
) -> Outcome:
    """Search a series whose positions start at 0. A large `alpha` forces one season only."""
    design = design_for(positions, prior.on_grid, prior.search)
    values = with_even_spread(standardised(raw, positions), positions)
    outcome = Outcome()
    known: dict[float, float] = {}
    hints: list[float] = []
    while len(known) < rounds:
        leader = max(
            _leaders(design, values, raw, prior, known, hints, least_share),
            key=lambda one: one[0].score,
            default=None,
        )
        if leader is None:
            break
        fit, tried, whole = leader
        fit, hints = tried.settled(fit), []
        while inner := tried.nested(fit):
            hints.append(fit.length)
            fit = inner
        score = fit.score - _charge(fit) * bool(known)
        chance = pvalue(score, prior)
        holds = chance <= (min(alpha, DEFAULT_ALPHA) if known else alpha)
        if not known:
            outcome.evidence, outcome.score = tried.scan.evidence(), score
        if holds or not known:
            outcome.candidates += _runners_up(tried, fit, f"season {len(known) + 1}")
        if not holds:
            break
        if not tried.is_echo(fit):
            found = Found(_length(fit, known), chance, fit.gone_after())
            outcome.seasons.append(found)
        raw = values = _without(fit, whole)
        known[fit.length] = fit.power
        del leader, fit, tried, whole  # each holds several arrays as long as the series
    return outcome


def _leaders(
    design: Design,
    values: FloatArray,
    raw: FloatArray,
    prior: PeriodPrior,
    known: Mapping[float, float],
    hints: list[float],
    least_share: float,
) -> Iterator[tuple[Fit, Round, FloatArray]]:
    """Yield each version's best fit, with its round and the series to take it out of."""
    plain = design.suited_to(values)
    for whole, version in versions(plain, values, raw, first=not known):
        own = plain if version is values else design.suited_to(version)
        tried = Round(Version(own, version, prior, known), least_share if known else 0)
        if leader := tried.leader(hints):
            yield leader, tried, whole


def _without(fit: Fit, values: FloatArray) -> FloatArray:
    """Take a season out; of a month, the days however they are counted."""
    design, rest = fit.version.design, values - fit.harmonics.synthesise(fit.amplitudes)
    for places in fit.version.prior.places.get(fit.length, ()):
        month = Harmonics(design, fit.length, (), places)
        trend = cycle_means(design.positions, rest, fit.length)
        rest -= month.synthesise(month.least_squares(rest - trend))
    return rest


def _charge(fit: Fit) -> float:
    if fit.length in fit.version.prior.favoured:
        return FURTHER_CHARGE / 3
    return FURTHER_CHARGE * (2 if fit.cycles < FEW_CYCLES else 1)


def _length(fit: Fit, known: Mapping[float, float]) -> float:
    """Return the length to report for a fit."""
    first, prior = next(iter(known), math.nan), fit.version.prior
    if prior.on_grid and first.is_integer() and fit.length not in prior.favoured:
        count = fit.length / first
        slips = round(count) in WHOLE_COUNTS and abs(count - round(count)) < MAX_SLIP
        if (
            slips
            and fit.power < SLIPPING_SHARE * known[first]
            and round(count) * first in prior.search
        ):
            return round(count) * first
    return fit.length


def _runners_up(tried: Round, winner: Fit, source: str) -> list[Candidate]:
    """List the winner, then the best other length tried for each whole period."""
    best: dict[float, Candidate] = {}
    ranked = sorted(tried.scores().items(), key=lambda pair: -pair[1])
    for length, score in [(winner.length, winner.score), *ranked]:
        cycles = round(tried.version.design.span / length)
        key = nearest_period(length) if length >= 2 else -cycles
        best.setdefault(key, Candidate(length, score, source))
    return list(best.values())[:MAX_CANDIDATES]
