"""The search for the one season that best explains a series."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sktime_period._methods.auto import relatives
from sktime_period._methods.auto.fitting import Fit, Problem
from sktime_period._methods.auto.period_prior import PeriodPrior
from sktime_period._methods.auto.proposals import loudest_wave, scan
from sktime_period._methods.auto.slow_wave import slow_wave

MAX_FITS = 5
# A proposal is fitted if its rough score is within this margin or share of the best one's,
# and above the score that noise gives anyway.
PROPOSAL_MARGIN = 5.0
PROPOSAL_SHARE = 0.5
WEAKEST = -3.0
WEAKEST_FURTHER = 0.0
# Below this evidence, or these log odds, a fit is not worth refining.
PROMISING = 1.0
HOPELESS = -4.0
MULTIPLES = (2, 3, 4)
# A multiple holds its divisor, so in a near tie it is the safer answer. The margin, in log
# odds, is this over the steps it adds, since each is one more value to estimate.
SAFE_MARGIN = 4.0
MAX_REFINEMENTS = 6
# A season may grow or fade by exp(MAX_GROWTH) over the series, at this price in log odds.
MAX_GROWTH = 4.0
GROWTH_CHARGE = 2.0
# Frequencies within this many cycles over the whole series belong to one spectral line.
SAME_LINE = 1.5


@dataclass(frozen=True)
class Hypothesis:
    """A fit, and the log prior of its length."""

    fit: Fit
    log_prior: float

    @property
    def score(self) -> float:
        """The log odds against trend and noise alone."""
        return self.fit.evidence + self.log_prior


class Search:
    """Fits lengths to one version of a series, and keeps the best fit and all scores."""

    def __init__(self, problem: Problem, prior: PeriodPrior) -> None:
        self.problem, self.prior = problem, prior
        self.proposals, self.evidence = scan(problem, prior)
        self.scores: dict[float, float] = {}
        self.best: Hypothesis | None = None

    def try_proposals(self, hints: Sequence[float], needs_answer: bool) -> None:
        """Fit the scan's leading lengths, the strongest plain waves, and the favoured lengths."""
        weakest = WEAKEST if needs_answer else WEAKEST_FURTHER
        for length, score in self.proposals[:MAX_FITS]:
            top = self.proposals[0][1]
            is_first = self.best is None and needs_answer
            if is_first or score >= max(min(top - PROPOSAL_MARGIN, top * PROPOSAL_SHARE), weakest):
                self._consider(length)
        design = self.problem.design
        waves = [slow_wave(design, self.problem.values, self.prior.search)]
        waves += [] if design.complete else [loudest_wave(self.problem, self.prior)]
        for wave in dict.fromkeys(waves):
            if wave is not None and self._is_open(wave):
                fit = self._record(self.problem.fit_wave(wave, self._rival)).fit
                if fit.evidence > max(PROMISING, self._rival / 3):
                    self._refine(fit)
        for length in (*hints, *self.prior.favoured):
            self._consider(length)

    def climb(self) -> Hypothesis:
        """Move from the best hypothesis to its neighbours and relatives while they are better."""
        assert self.best is not None
        visited: set[float] = set()
        while (best := self.best).fit.length not in visited and best.fit.evidence > PROMISING:
            if best.score < HOPELESS:
                break
            visited.add(best.fit.length)
            self._try_divisors(best.fit)
            if self.best is best:
                self._refine(best.fit)
                visited.add(self.best.fit.length)
                for factor in MULTIPLES:
                    self._try_multiple(self.best, factor)
        return best

    def nested(self, fit: Fit) -> Hypothesis | None:
        """Return the shorter season within a fit, if there is one."""
        factor = relatives.nested_factor(
            fit,
            [
                k
                for k in self._factors(fit)
                if fit.length % k == 0 or not fit.harmonics.whole or fit.length / k > 50
            ],
        )
        return None if factor is None else self._move(fit, self._divided(fit, factor))

    @property
    def _rival(self) -> float:
        return -math.inf if self.best is None else self.best.score

    def _consider(self, length: float) -> None:
        if length in self.scores or not self._is_open(length):
            return
        factor = length / self.best.fit.length if self.best and self._rival > 10 else 0.5
        if self.best and factor == round(factor):
            self._try_multiple(self.best, round(factor))
        else:
            self._record(self.problem.fit(length, self._rival))

    def _move(self, fit: Fit, length: float) -> Hypothesis:
        return self._record(self.problem.moved(fit, length, fit.harmonics.growth, fit.amplitudes))

    def _refine(self, fit: Fit) -> None:
        """Try the length and growth that fit best nearby, and the whole length beside it."""
        span = self.problem.design.span
        for _ in range(MAX_REFINEMENTS):
            (step, grow, turn, size), (error, growth_error, *_) = self.problem.newton_step(fit)
            length = 1 / (1 / fit.length + _within(step, 0.25 / span))
            growth = fit.harmonics.growth
            # A whole length is only worth holding on to if its neighbours can be told from it.
            is_round = fit.harmonics.whole and error * length**2 < 0.3
            is_round |= fit.length in self.prior.favoured
            moves = abs(step) > (1.5 if is_round else 0.3) * error and self._is_open(length)
            grows = abs(grow) > max((1 if growth else 2) * growth_error, 0.02)
            if not (moves or grows):
                break
            if grows:
                growth = _within(growth + _within(grow, 1.5), MAX_GROWTH)
            amplitudes = fit.amplitudes * (1 + size) * np.exp(1j * turn * fit.harmonics.orders)
            moved = self.problem.moved(fit, length if moves else fit.length, growth, amplitudes)
            if self._record(moved).fit.evidence < fit.evidence:
                break
            fit = moved
        for near in (*([float(round(length))] if self.prior.on_grid else []), *self.prior.favoured):
            slip = abs(1 / length - 1 / near)
            if near != fit.length and slip < max(4 * error, 0.5 / span) and self._is_open(near):
                self._move(fit, near)

    def _try_divisors(self, fit: Fit) -> None:
        allowed = self._factors(fit)
        for factor in reversed(allowed):
            if relatives.adds_little(fit.amplitudes, factor):
                self.scores.pop(fit.length)
                self.best = None
                self._move(fit, self._divided(fit, factor))
                return
        divisor = relatives.likeliest_divisor(fit, allowed)
        if divisor is not None and self._divided(fit, divisor) not in self.scores:
            self._move(fit, self._divided(fit, divisor))

    def _try_multiple(self, base: Hypothesis, factor: int) -> None:
        length = base.fit.length * factor
        if not self._is_open(length) or (
            length in self.scores and self.scores[length] < base.score - 10
        ):
            return
        margin = SAFE_MARGIN / (length - base.fit.length)
        guess = self.problem.multiple(base.fit, factor)
        hoped = guess.evidence + guess.promise
        if hoped < base.fit.evidence - margin or relatives.adds_little(guess.wanted, factor):
            self.scores.setdefault(length, min(hoped, base.fit.evidence) + self._log_prior(guess))
            return
        longer = self._record(self.problem.improve(guess))
        if self.best is base and longer.score > base.score - margin:
            self.best = longer

    def _factors(self, fit: Fit) -> list[int]:
        return [k for k in relatives.factors(fit) if self._is_open(self._divided(fit, k))]

    def _divided(self, fit: Fit, factor: int) -> float:
        length = fit.length / factor
        return next((x for x in self.prior.favoured if math.isclose(x, length)), length)

    def _is_open(self, length: float) -> bool:
        """Tell whether a length is allowed, and no earlier season, its double or its harmonic."""
        reach = SAME_LINE / self.problem.design.span
        return self.prior.allows(length) and not any(
            abs(1 / length - max(round(other / length), 1) / other) < reach
            or abs(2 / length - 1 / other) < reach
            or round(other) % round(length) == 0
            for other in self.problem.known.lengths
        )

    def _log_prior(self, fit: Fit) -> float:
        # The length's standard error, from the harmonics' signal-to-noise ratios.
        sharpness = float((fit.gains * fit.kept**2) @ np.square(fit.harmonics.orders, dtype=float))
        error = (
            fit.length**2 / self.problem.design.span * math.sqrt(1.5 / (sharpness + 1)) / math.pi
        )
        return self.prior.log_chance(fit.length, error) - GROWTH_CHARGE * bool(fit.harmonics.growth)

    def _record(self, fit: Fit) -> Hypothesis:
        hypothesis = Hypothesis(fit, self._log_prior(fit))
        self.scores[fit.length] = max(hypothesis.score, self.scores.get(fit.length, -math.inf))
        if hypothesis.score > self._rival:
            self.best = hypothesis
        return hypothesis


def _within(value: float, limit: float) -> float:
    return max(min(value, limit), -limit)
