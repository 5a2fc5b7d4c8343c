"""One round: the likeliest length in one variant, among the proposals and their relatives."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._core.lockstep import answer, answers
from sktime_period._methods.auto.bands import REACH, feeds_on
from sktime_period._methods.auto.bank import Bank
from sktime_period._methods.auto.design import Design
from sktime_period._methods.auto.fit import Fit, squared
from sktime_period._methods.auto.harmonics import Harmonics, harmonics_for
from sktime_period._methods.auto.quasi_periodic import hump_evidence, is_apart
from sktime_period._methods.auto.score import ScoredFit, better_lengths, scored
from sktime_period._methods.auto.shape_prior import log_bayes_factors
from sktime_period._methods.auto.trials import Wanted, fitted
from sktime_period._methods.auto.variant import Variant
from sktime_period._signal.stacks import stacked

MAX_MOVES = 4
# A season with this score clearly holds.
CLEAR = 5.0
# So many of a fit's strongest harmonics say which shorter seasons it may hold.
STRONGEST = 4
# Below these log odds a fit is not worth refining; nor is one this far behind the best score.
HOPELESS = -2.5
BEHIND = 3.0
# Shocks and moving holidays shift an estimate by up to this share of a cycle over the series.
# So near a favoured length that holds by itself, that is the answer: a year, and not 52 weeks.
CALENDAR_PHASE_ERROR = 0.05
# Holidays on fixed weekdays give 52 weeks some lead. It is decisive if it doubles the score, or
# if it is this much a value, which is what a sixth less noise would give.
DECISIVE_LEAD = 0.09
# The multiples tried. A faint season may show in its fourth harmonic alone.
MULTIPLES = (2, 3)
FAINT_MULTIPLES = (2, 3, 4)
# A multiple holds its divisor, so in a near tie it is the safer answer. The margin, in log
# odds, is this over the root of the steps it adds, since each is one more value to estimate.
SAFE_MARGIN = 3.7
# A divisor must have this share of the power.
LINE_SHARE = 0.3
# Unrelated lines fit the harmonics of some long length. It is taken for its strongest, if that
# has this order or more, and the slower ones a tenth of that share.
LINE_ORDER = 5
# Reading every k-th harmonic as a season of its own costs this over k, and again over that
# season's length: a strong third harmonic, or a strong zigzag, is mostly just shape.
NESTING_PENALTY = 15.0
NESTING_BONUS = 2.0
# Segments are alike if their pattern has this share of the power, and they depart from it less.
ALIKE = 0.1


class Round:
    """Fits lengths to one variant of a series, and remembers the fits."""

    def __init__(self, variant: Variant, least_share: float) -> None:
        self.variant, self._least_share = variant, least_share
        self._design, self._prior = variant.design, variant.prior
        self._fits: dict[float, Fit | None] = {}
        self._guesses: dict[float, float] = {}

    def scores(self) -> dict[float, float]:
        """Return the score of each length looked at, or an upper bound where that lost already."""
        return self._guesses | {
            fit.length: fit.score if isinstance(fit, ScoredFit) else fit.odds
            for fit in filter(None, self._fits.values())
        }

    async def leader(self, hints: Iterable[float]) -> ScoredFit | None:
        """Fit the proposals, the hints and the favoured lengths; return the best, refined."""
        proposals = self.variant.scan.proposals(self._prior, bool(self.variant.known))
        await self._fit_all((*proposals, *hints, *self._prior.favoured))
        best = None
        for fit in sorted(filter(None, self._fits.values()), key=lambda fit: -fit.odds):
            if best is not None and fit.odds < best.score:
                break
            fit = await self._scored(fit)
            if best is None or fit.score > best.score - max(BEHIND, best.score / BEHIND):
                refined = await self._refined(fit)
                if refined is not None and (best is None or refined.score > best.score):
                    best = refined
        return best

    async def settled(self, fit: ScoredFit) -> ScoredFit:
        """Move to a divisor or a multiple of the length, while the harmonics ask for one."""
        seen = {fit.length}
        while fit.odds > HOPELESS and len(seen) <= MAX_MOVES:
            other = await self._divisor(fit) or await self._multiple(fit)
            if other is None or other.length in seen:
                break
            seen.add(other.length)
            fit = await self._scored(other)
            fit = await self._refined(fit) or fit
        return fit

    async def innermost(self, fit: ScoredFit) -> tuple[ScoredFit, list[float]]:
        """Return the season to take out first, and the longer ones that hold it."""
        outer = []
        while inner := await self._nested(fit):
            outer.append(fit.length)
            fit = inner
        return await self._time_varying(fit) or fit, outer

    async def _nested(self, fit: ScoredFit) -> ScoredFit | None:
        """Return the season within this one whose harmonics stand apart, as a week's days do."""
        gains, pairs, powers = fit.gains, fit.pairs, fit.powers
        leads = {}
        factors = self._factors(fit) if fit.score > CLEAR else []
        for factor in reversed(factors):
            near, inner = slice(factor - 3, factor + 2), slice(factor - 1, None, factor)
            if _mostly_alike(fit, factor):
                leads[factor] = math.inf
                break
            if factor < 3 or any(x[factor - 1] < x[near].max() for x in (gains, powers)):
                continue
            is_fraction = fit.harmonics.whole and fit.length % factor
            if is_fraction and (fit.length < 50 or powers[inner].sum() < fit.power / 2):
                continue
            outer = fit.harmonics.orders % factor > 0
            seasons = [(gains, pairs), (gains[inner], pairs[inner]), (gains * outer, pairs * outer)]
            together, *apart = await answers(log_bayes_factors, None, seasons)
            penalty = NESTING_PENALTY * (1 / factor + factor / fit.length)
            leads[factor] = sum(apart) - together - penalty
        if not leads or max(leads.values()) < -NESTING_BONUS:
            return None
        shorter = await self._clear_fit(fit.length / max(leads, key=leads.__getitem__))
        return await self._refined(shorter) if shorter else None

    async def _time_varying(self, fit: ScoredFit) -> ScoredFit | None:
        """Return the season that shows in its sidebands, if this fit is weak or made of them."""
        prior, span, centres = self._prior, self._design.span, set(self._prior.favoured)
        if fit.score > CLEAR:
            lines = fit.length / ((-fit.powers).argsort()[:STRONGEST] + 1)
            centres |= {x for x in np.rint(lines).tolist() if prior.on_grid and x in prior.search}
            centres = {x for x in centres if feeds_on(x, fit.length, lines.item(0), span)}
        return await self._clearest({x: self.variant.scan.spectrum.spread(x) for x in centres})

    async def quasi_periodic(self, fit: ScoredFit) -> ScoredFit | None:
        """Return the dominant quasi-periodic cycle, if there is one and this fit is weak."""
        variant, cycle = self.variant, self.variant.scan.cycle
        if fit.score > CLEAR or cycle is None or not is_apart(cycle, variant.known):
            return None
        for length in (fit.length, self._prior.snapped(cycle, REACH * cycle / 2)):
            if abs(length / cycle - 1) < REACH:
                evidence = hump_evidence(self._design, variant.cosines, variant.floor, cycle)
                # As in the score, heavy tails discount it by its parameters: about one a cycle.
                inflation = 1 + variant.excess * self._design.span / cycle
                return await self._clearest({length: evidence / inflation})
        return None

    async def _clearest(self, evidence: Mapping[float, float]) -> ScoredFit | None:
        """Return the fit of the likeliest length, scored by this evidence, if that is clear."""
        scores = {
            length: own + self._prior.log_probability(length, REACH * length)
            for length, own in evidence.items()
            if own > CLEAR and self._is_allowed(length)
        }
        if max(scores.values(), default=0) <= CLEAR:
            return None
        found = await self._fit(length := max(scores, key=scores.__getitem__))
        return replace(await self._scored(found), score=scores[length]) if found else None

    async def is_multiple_of_shorter(self, fit: ScoredFit) -> bool:
        """Tell whether this is only a multiple of a season below the range searched."""
        top = int(fit.powers.argmax()) + 1
        if self._prior.only_favoured or top == 1 or fit.length / top >= self._prior.search.shortest:
            return False
        return await self._loses_to(fit, top)

    async def _fit_all(self, lengths: Iterable[float]) -> None:
        new = dict.fromkeys(x for x in map(self._prior.related, lengths) if x not in self._fits)
        wanted = [Wanted(self.variant, x, self._least_share) for x in new if self._is_allowed(x)]
        self._fits |= new
        for fit in filter(None, await answers(fitted, self._design, wanted)):
            self._fits[fit.length] = fit

    async def _fit(self, length: float) -> Fit | None:
        if (length := self._prior.related(length)) not in self._fits:
            await self._fit_all([length])
        return self._fits[length]

    async def _scored(self, fit: Fit) -> ScoredFit:
        latest = self._fits[fit.length]
        if not isinstance(latest, ScoredFit):
            latest = self._fits[fit.length] = await answer(scored, self._design, fit)
        return latest

    async def _clear_fit(self, length: float) -> ScoredFit | None:
        """Return the fit of a length, if it clearly holds by itself."""
        fit = await self._fit(length)
        tested = await self._scored(fit) if fit else None
        return tested if tested and tested.score > CLEAR else None

    async def _refined(self, fit: ScoredFit) -> ScoredFit | None:
        """Follow Gauss-Newton steps to the likeliest length nearby; None if it is a trend."""
        design, prior = self._design, self._prior
        for _ in range(MAX_MOVES):
            if fit.odds < HOPELESS or prior.only_favoured or fit.length in prior.phases:
                break
            estimate, error = await answer(better_lengths, (design, len(fit.noise.residual)), fit)
            under_two_cycles = estimate - error / 2 > 0.51 * design.span
            if under_two_cycles and fit.length not in prior.favoured:
                return None
            length = prior.snapped(estimate, error)
            if (
                length == estimate
                and not fit.harmonics.whole
                and abs(length - fit.length) < error / 3
            ):
                break
            moved = fit if length == fit.length else await self._fit(length)
            if moved is None or moved is fit or moved.odds < fit.odds:
                break
            fit = await self._scored(moved)
        for length in prior.favoured:
            near = abs(design.span / length - fit.cycles) < CALENDAR_PHASE_ERROR
            if near and (favoured := await self._clear_fit(length)):
                lead = min(fit.score / 2, DECISIVE_LEAD * design.count)
                return fit if fit.score - favoured.score > max(lead, CLEAR) else favoured
        return fit

    async def _divisor(self, fit: ScoredFit) -> Fit | None:
        """Return the fit of L / k, if the harmonics that it lacks add nothing."""
        shares = fit.powers / fit.power
        for factor in reversed(self._factors(fit)):
            if shares[factor - 1 :: factor].sum() < LINE_SHARE:
                continue
            loses = await self._loses_to(fit, factor)
            if loses and (shorter := await self._fit(fit.length / factor)):
                return shorter
        top = int(shares.argmax()) + 1
        own, slower = shares[top - 1 :: top].sum(), shares[: top // 2 + 1].sum()
        is_line = top >= LINE_ORDER and own > LINE_SHARE and 10 * slower < LINE_SHARE
        return await self._fit(fit.length / top) if is_line else None

    async def _multiple(self, fit: ScoredFit) -> Fit | None:
        """Return the fit of k L, if the harmonics that it adds are worth it."""
        combs = {}
        for factor in MULTIPLES if fit.score > CLEAR else FAINT_MULTIPLES:
            if self._is_allowed(length := self._prior.related(fit.length * factor)):
                comb = harmonics_for(self._design, length, self.variant.known)
                if comb.count >= factor:
                    combs[factor] = comb
        all_gains = await answers(_gains, self._design, [(x, fit.whitened) for x in combs.values()])
        cases = []
        for (factor, comb), gains in zip(combs.items(), all_gains, strict=True):
            inner = gains[factor - 1 :: factor][: len(fit.gains)]
            inner[:] = fit.gains[: len(inner)]
            cases.append((gains, comb.pairs, comb.length, factor))
        advantages = await self._advantages(cases)
        self._guesses |= {length: fit.score + min(x, 0) for length, x in advantages.items()}
        if not advantages or max(advantages.values()) < -1:
            return None
        longer = await self._fit(max(advantages, key=advantages.__getitem__))
        if longer is None or longer.odds < fit.odds - _margin(longer.length, fit.length):
            return None
        return None if await self._divisor(await self._scored(longer)) else longer

    async def _loses_to(self, fit: ScoredFit, factor: int) -> bool:
        advantages = await self._advantages([(fit.steady_gains, fit.pairs, fit.length, factor)])
        return advantages[fit.length] < 0

    async def _advantages(
        self, cases: Sequence[tuple[FloatArray, FloatArray, float, int]]
    ) -> dict[float, float]:
        """Return the log odds of each length against its k-th part; given gains, pairs, L and k."""
        seasons = [
            (gains[part], pairs[part])
            for gains, pairs, _, factor in cases
            for part in (slice(None), slice(factor - 1, None, factor))
        ]
        evidence = await answers(log_bayes_factors, None, seasons)
        wholes, parts, advantages = evidence[::2], evidence[1::2], {}
        for (*_, length, factor), whole, part in zip(cases, wholes, parts, strict=True):
            shorter = self._prior.related(length / factor)
            prior_odds = self._prior.log_probability(length) - self._prior.log_probability(shorter)
            advantages[length] = whole - part + prior_odds + _margin(length, shorter)
        return advantages

    def _factors(self, fit: ScoredFit) -> list[int]:
        """Return what the length might be divided by: the strongest harmonics' orders' divisors."""
        orders = {
            h + 1 for x in (fit.gains, fit.powers) for h in (-x).argsort()[:STRONGEST].tolist()
        }
        small = [(h, k) for h in orders for k in range(1, math.isqrt(h) + 1) if h % k == 0]
        factors = {factor for h, k in small for factor in (k, h // k)} - {1}
        return sorted(k for k in factors if self._is_allowed(self._prior.related(fit.length / k)))

    def _is_allowed(self, length: float) -> bool:
        """Tell whether a length is allowed, and no earlier season's line, band or double."""
        for claim in self.variant.known:
            if claim.excludes(length, self._design.span, length in self._prior.favoured):
                return False
        return self._prior.allows(length)


def _gains(design: Design, jobs: Sequence[tuple[Harmonics, FloatArray]]) -> list[FloatArray]:
    """Return what each harmonic would gain in white noise of variance 1."""
    combs, whitened = zip(*jobs, strict=True)
    bank = Bank(design, combs)
    return bank.rows.split(squared(bank.analyse(stacked(whitened))) * (bank.pairs / design.count))


def _mostly_alike(fit: ScoredFit, factor: int) -> bool:
    """Tell whether most of the `factor` segments of a cycle are one pattern, as jobs make them."""
    if not fit.harmonics.whole or fit.length % factor or min(factor, fit.length / factor - 1) < 4:
        return False
    segments = Bank(fit.variant.design, [fit.harmonics]).tables(fit.amplitudes).reshape(factor, -1)
    usual = np.median(segments, axis=0)
    departure = np.median(np.square(segments - usual).mean(axis=1))
    return bool(usual.var() > ALIKE * fit.power and departure < ALIKE * usual.var())


def _margin(longer: float, shorter: float) -> float:
    return SAFE_MARGIN / math.sqrt(max(longer - shorter, 2))
