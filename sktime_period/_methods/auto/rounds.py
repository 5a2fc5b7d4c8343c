"""Take the likeliest season out of a series, again and again, while it is significant."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._core.lockstep import answer, together
from sktime_period._core.results import Candidate, Evidence, nearest_period
from sktime_period._methods.auto.bands import MIN_REACH, UNRESOLVED
from sktime_period._methods.auto.bank import Bank
from sktime_period._methods.auto.design import Design, design_for
from sktime_period._methods.auto.fit import Fit
from sktime_period._methods.auto.harmonics import Harmonics
from sktime_period._methods.auto.period_prior import PeriodPrior
from sktime_period._methods.auto.preprocessing import preprocessed, variants, without_level_shifts
from sktime_period._methods.auto.score import ScoredFit
from sktime_period._methods.auto.selection import CLEAR, Round
from sktime_period._methods.auto.significance import DEFAULT_ALPHA, pvalue
from sktime_period._methods.auto.variant import Subject, surveyed
from sktime_period._methods.evidence import MAX_CANDIDATES
from sktime_period._signal.cycle_trend import cycle_means
from sktime_period._signal.lines import sinusoids

# The residuals of a real season are never pure noise. So a further one has this penalty in log
# odds: a third of it if favoured, or else twice as much with fewer cycles than this.
FURTHER_PENALTY = 3.0
FEW_CYCLES = 3
# A season with less than this share of the first one's power, and this near a whole number of
# its cycles, is that number: a week's phase shifts at each holiday cut from the data.
ROUNDING_SHARE = 0.05
MAX_ROUNDING = 0.25
WHOLE_COUNTS = range(4, 13)
# The log likelihood that a favoured length must add to a season so near that they overlap.
NEIGHBOUR_GAIN = 10.0
# Up to this many points, the variants of a series are searched together.
ALL_AT_ONCE = 2000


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
    evidence: Callable[[], Evidence] | None = None
    score: float | None = None


class Leader(NamedTuple):
    """A variant's best fit, with its round and the series to take it out of."""

    fit: ScoredFit
    tried: Round
    remove_from: FloatArray
    is_quasi_periodic: bool


async def significant_seasons(
    positions: FloatArray,
    raw: FloatArray,
    prior: PeriodPrior,
    alpha: float,
    rounds: int,
    least_share: float,
) -> Outcome:
    """Search a series whose positions start at 0. A large `alpha` forces one season only."""
    design = design_for(positions, prior.on_grid, prior.search)
    values = await answer(preprocessed, design, raw)
    outcome = Outcome()
    known: dict[float, float] = {}
    hints: list[float] = []
    while len(known) < rounds:
        leader = await _leader(design, values, raw, prior, known, hints, least_share)
        if leader is None:
            break
        fit, tried, remove_from, is_quasi_periodic = leader
        if is_quasi_periodic:
            hints = []
        else:
            fit, hints = await tried.innermost(await tried.settled(fit))
        score = fit.score - _further_penalty(fit) if known else fit.score
        probability = pvalue(score, prior)
        is_significant = probability <= (min(alpha, DEFAULT_ALPHA) if known else alpha)
        if not known:
            outcome.evidence, outcome.score = tried.variant.scan.evidence, score
        if is_significant or not known:
            outcome.candidates += _runners_up(tried, fit, f"season {len(known) + 1}")
        if not is_significant:
            break
        if not await tried.is_multiple_of_shorter(fit):
            gone_after = None if is_quasi_periodic else fit.gone_after()
            outcome.seasons.append(Found(_length(fit, known), probability, gone_after))
        raw = values = _without_season(fit, remove_from)
        known[fit.length] = fit.power
        del leader, fit, tried, remove_from  # each holds several arrays as long as the series
    return outcome


async def _leader(
    design: Design,
    values: FloatArray,
    raw: FloatArray,
    prior: PeriodPrior,
    known: Mapping[float, float],
    hints: list[float],
    least_share: float,
) -> Leader | None:
    """Return the best fit of any variant."""
    suited, best = design.suited_to(values), None

    async def lead(remove_from: FloatArray, searched: FloatArray) -> Leader | None:
        own = suited if searched is values else design.suited_to(searched)
        variant = await answer(surveyed, own, Subject(searched, prior, known))
        tried = Round(variant, least_share if known else 0)
        if (fit := await tried.leader(hints)) is None:
            return None
        quasi_periodic = await tried.quasi_periodic(fit)
        return Leader(quasi_periodic or fit, tried, remove_from, quasi_periodic is not None)

    found, jumps = await variants(suited, values, raw, first=not known)
    # The variants of a long series take turns, so that only the best stays in memory.
    turns = [found] if design.count <= ALL_AT_ONCE else [[one] for one in found]
    for turn in turns:
        tasks = [lead(*one) for one in turn]
        best = _best_of(best, *await together(tasks))
    # Jumps that a season explains are its own, so only now are they taken for level shifts.
    is_clear = best is not None and best.fit.score > CLEAR
    if jumps and not is_clear and (level := without_level_shifts(design, raw)) is not None:
        best = _best_of(best, await lead(level, level))
    return best


def _best_of(*leaders: Leader | None) -> Leader | None:
    return max(filter(None, leaders), key=lambda leader: leader.fit.score, default=None)


def _without_season(fit: ScoredFit, values: FloatArray) -> FloatArray:
    """Take a season out; of a month, the days however they are counted."""
    design = fit.variant.design
    residuals = values - Bank(design, [fit.harmonics]).synthesise(fit.amplitudes)[0]
    for phases in fit.variant.prior.phases.get(fit.length, ()):
        month = Bank(design, [Harmonics(design, fit.length, (), phases)])
        trend = cycle_means(design.positions, residuals, fit.length)
        residuals -= month.synthesise(month.least_squares((residuals - trend)[None]))[0]
    for other in fit.variant.prior.favoured:
        # A lunar year's first harmonic has taken most of a solar one, which gets it back.
        if UNRESOLVED < abs(design.span / other - fit.cycles) < MIN_REACH:
            both = fit.length, other
            gain = np.square(sinusoids(design.positions, fit.whitened, both).sum(axis=0)).sum() / 2
            if gain > NEIGHBOUR_GAIN:
                residuals -= sinusoids(design.positions, residuals, both)[0]
    return residuals


def _further_penalty(fit: Fit) -> float:
    if fit.length in fit.variant.prior.favoured:
        return FURTHER_PENALTY / 3
    return FURTHER_PENALTY * (2 if fit.cycles < FEW_CYCLES else 1)


def _length(fit: ScoredFit, known: Mapping[float, float]) -> float:
    """Return the length to report for a fit."""
    first, prior = next(iter(known), math.nan), fit.variant.prior
    if prior.on_grid and first.is_integer() and fit.length not in prior.favoured:
        count = fit.length / first
        is_near_whole = round(count) in WHOLE_COUNTS and abs(count - round(count)) < MAX_ROUNDING
        if (
            is_near_whole
            and fit.power < ROUNDING_SHARE * known[first]
            and round(count) * first in prior.search
        ):
            return round(count) * first
    return fit.length


def _runners_up(tried: Round, winner: ScoredFit, source: str) -> list[Candidate]:
    """List the winner, then the best other length tried for each whole period."""
    best: dict[float, Candidate] = {}
    ranked = sorted(tried.scores().items(), key=lambda pair: -pair[1])
    for length, score in [(winner.length, winner.score), *ranked]:
        cycles = round(tried.variant.design.span / length)
        # Lengths under two steps all round alike, so they are told apart by their cycles.
        key = nearest_period(length) if length >= 2 else -cycles
        best.setdefault(key, Candidate(length, score, source))
    return list(best.values())[:MAX_CANDIDATES]
