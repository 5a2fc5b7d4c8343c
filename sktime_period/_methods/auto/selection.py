"""One round: the likeliest length in one version, among the proposals and their relatives."""

import math
from collections.abc import Iterable

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._methods.auto.fit import Fit
from sktime_period._methods.auto.harmonics import harmonics_for
from sktime_period._methods.auto.proposals import Scan
from sktime_period._methods.auto.shape_prior import log_bayes_factor
from sktime_period._methods.auto.version import Version

MAX_MOVES = 4
# Below these log odds a fit is not worth refining; nor is one this far behind the best score.
HOPELESS = -2.5
BEHIND = 3.0
# Shocks and moving holidays shift an estimate by up to this share of a cycle over the series.
# So near a favoured length that holds by itself, that is the answer: a year, and not 52 weeks.
CALENDAR_SLIP = 0.05
MULTIPLES = (2, 3)
# A multiple holds its divisor, so in a near tie it is the safer answer. The margin, in log
# odds, is this over the steps it adds, since each is one more value to estimate.
SAFE_MARGIN = 4.0
# A divisor must have this share of the power.
LINE_SHARE = 0.3
# Unrelated lines fit the harmonics of some long length. It is taken for its strongest, if that
# has this order or more, and the slower ones a tenth of that share.
LINE_ORDER = 5
# Reading every k-th harmonic as a season of its own costs this over k, and again over that
# season's length: a strong third harmonic, or a strong zigzag, is mostly just shape.
NESTING_CHARGE = 15.0
NESTING_BONUS = 2.0
NESTED_SCORE = 5.0
# Stretches are alike if their pattern has this share of the power, and they depart from it less.
ALIKE = 0.1
# Frequencies within this many cycles over the whole series belong to one line.
SAME_LINE = 1.5


class Round:
    """Fits lengths to one version of a series, and remembers the fits."""

    def __init__(self, version: Version, least_share: float) -> None:
        self.version, self.scan = version, Scan(version)
        self._prior, self._least_share = version.prior, least_share
        self._fits: dict[float, Fit | None] = {}
        self._guesses: dict[float, float] = {}

    def scores(self) -> dict[float, float]:
        """Return the score of each length looked at, or an upper bound where that lost already."""
        fits = filter(None, self._fits.values())
        return self._guesses | {fit.length: vars(fit).get("score", fit.odds) for fit in fits}

    def leader(self, hints: Iterable[float]) -> Fit | None:
        """Fit the proposals, the hints and the favoured lengths; return the best, refined."""
        for length in (*self.scan.proposals(), *hints, *self._prior.favoured):
            self._fit(length)
        best = None
        for fit in sorted(filter(None, self._fits.values()), key=lambda fit: -fit.odds):
            if best is not None and fit.odds < best.score:
                break
            if best is None or fit.score > best.score - max(BEHIND, best.score / BEHIND):
                refined = self._refined(fit)
                if refined is not None and (best is None or refined.score > best.score):
                    best = refined
        return best

    def settled(self, fit: Fit) -> Fit:
        """Move to a divisor or a multiple of the length, while the harmonics ask for one."""
        seen = {fit.length}
        while fit.odds > HOPELESS and len(seen) <= MAX_MOVES:
            other = self._divisor(fit) or self._multiple(fit)
            if other is None or other.length in seen:
                break
            seen.add(other.length)
            fit = self._refined(other) or other
        return fit

    def nested(self, fit: Fit) -> Fit | None:
        """Return the season within this one whose harmonics stand apart, as a week's days do."""
        gains, pairs, powers = fit.gains, fit.pairs, fit.powers
        odds = {}
        for factor in reversed(self._factors(fit)) if fit.score > NESTED_SCORE else ():
            near, inner = slice(factor - 3, factor + 2), slice(factor - 1, None, factor)
            if _mostly_alike(fit, factor):
                odds[factor] = math.inf
                break
            if factor < 3 or any(x[factor - 1] < x[near].max() for x in (gains, powers)):
                continue
            is_fraction = fit.harmonics.whole and fit.length % factor
            if is_fraction and (fit.length < 50 or powers[inner].sum() < fit.power / 2):
                continue
            outer = fit.harmonics.orders % factor > 0
            odds[factor] = (
                log_bayes_factor(gains[inner], pairs[inner])
                + log_bayes_factor(gains * outer, pairs * outer)
                - NESTING_CHARGE * (1 / factor + factor / fit.length)
            )
        if not odds or max(odds.values()) < log_bayes_factor(gains, pairs) - NESTING_BONUS:
            return None
        shorter = self._fit(fit.length / max(odds, key=odds.__getitem__))
        return self._refined(shorter) if shorter and shorter.score > NESTED_SCORE else None

    def is_echo(self, fit: Fit) -> bool:
        """Tell whether this is only a multiple of a season below the range searched."""
        top = int(fit.powers.argmax()) + 1
        if self._prior.only_favoured or top == 1 or fit.length / top >= self._prior.search.shortest:
            return False
        return self._advantage(fit.steady_gains, fit.pairs, fit.length, top) < 0

    def _fit(self, length: float) -> Fit | None:
        length = self._prior.related(float(length))
        if length not in self._fits:
            is_open = self._is_open(length)
            self._fits[length] = self.version.fit(length, self._least_share) if is_open else None
        return self._fits[length]

    def _refined(self, fit: Fit) -> Fit | None:
        """Follow Gauss-Newton steps to the likeliest length nearby; None if it is a trend."""
        prior = self._prior
        for _ in range(MAX_MOVES):
            if fit.odds < HOPELESS or prior.only_favoured or fit.length in prior.places:
                break
            estimate, error = fit.better_length()
            under_two_cycles = estimate - error / 2 > 0.51 * self.version.design.span
            if under_two_cycles and fit.length not in prior.favoured:
                return None
            length = prior.snapped(estimate, error)
            if (
                length == estimate
                and not fit.harmonics.whole
                and abs(length - fit.length) < error / 3
            ):
                break
            moved = self._fit(length)
            if moved is None or moved is fit or moved.odds < fit.odds:
                break
            fit = moved
        for length in prior.favoured:
            near = abs(self.version.design.span / length - fit.cycles) < CALENDAR_SLIP
            if near and (favoured := self._fit(length)) and favoured.score > NESTED_SCORE:
                return favoured
        return fit

    def _divisor(self, fit: Fit) -> Fit | None:
        """Return the fit of L / k, if the harmonics that it lacks add nothing."""
        shares = fit.powers / fit.power
        for factor in reversed(self._factors(fit)):
            if shares[factor - 1 :: factor].sum() < LINE_SHARE:
                continue
            loses = self._advantage(fit.steady_gains, fit.pairs, fit.length, factor) < 0
            if loses and (shorter := self._fit(fit.length / factor)):
                return shorter
        top = int(shares.argmax()) + 1
        line, slower = shares[top - 1 :: top].sum(), shares[: top // 2 + 1].sum()
        is_line = top >= LINE_ORDER and line > LINE_SHARE > 10 * slower
        return self._fit(fit.length / top) if is_line else None

    def _multiple(self, fit: Fit) -> Fit | None:
        """Return the fit of k L, if the harmonics that it adds are worth it."""
        design, advantages = self.version.design, {}
        for factor in MULTIPLES:
            if self._is_open(length := self._prior.related(fit.length * factor)):
                harmonics = harmonics_for(design, length, self.version.known)
                if len(harmonics.orders) < factor:
                    continue
                gains = np.square(np.abs(harmonics.analyse(fit.whitened)))
                gains *= harmonics.pairs / design.count
                inner = gains[factor - 1 :: factor][: len(fit.gains)]
                inner[:] = fit.gains[: len(inner)]
                advantages[length] = self._advantage(gains, harmonics.pairs, length, factor)
        self._guesses |= {length: fit.score + min(x, 0) for length, x in advantages.items()}
        if not advantages or max(advantages.values()) < -1:
            return None
        longer = self._fit(max(advantages, key=advantages.__getitem__))
        if longer is None or longer.odds < fit.odds - _margin(longer.length, fit.length):
            return None
        return None if self._divisor(longer) else longer

    def _advantage(self, gains: FloatArray, pairs: FloatArray, length: float, factor: int) -> float:
        """Return the log odds of a length against its k-th part."""
        inner, shorter = slice(factor - 1, None, factor), self._prior.related(length / factor)
        odds = log_bayes_factor(gains, pairs) - log_bayes_factor(gains[inner], pairs[inner])
        odds += self._prior.log_chance(length) - self._prior.log_chance(shorter)
        return odds + _margin(length, shorter)

    def _factors(self, fit: Fit) -> list[int]:
        """Return what the length might be divided by: the strongest harmonics' orders' divisors."""
        orders = {int(h) + 1 for x in (fit.gains, fit.powers) for h in np.argsort(-x)[:4]}
        small = [(h, k) for h in orders for k in range(1, math.isqrt(h) + 1) if h % k == 0]
        factors = {factor for h, k in small for factor in (k, h // k)} - {1}
        return sorted(k for k in factors if self._is_open(self._prior.related(fit.length / k)))

    def _is_open(self, length: float) -> bool:
        """Tell whether a length is allowed, and no earlier season, its double or its harmonic."""
        reach = SAME_LINE / self.version.design.span
        return self._prior.allows(length) and not any(
            abs(1 / length - max(round(other / length), 1) / other) < reach
            or abs(2 / length - 1 / other) < reach
            for other in self.version.known
        )


def _mostly_alike(fit: Fit, factor: int) -> bool:
    """Tell whether most of the `factor` stretches of a cycle are one pattern, as jobs make them."""
    if not fit.harmonics.whole or fit.length % factor or min(factor, fit.length / factor - 1) < 4:
        return False
    stretches = fit.harmonics.table(fit.amplitudes).reshape(factor, -1)
    usual = np.median(stretches, axis=0)
    departure = np.median(np.square(stretches - usual).mean(axis=1))
    return bool(usual.var() > ALIKE * fit.power and departure < ALIKE * usual.var())


def _margin(longer: float, shorter: float) -> float:
    return SAFE_MARGIN / max(longer - shorter, 2)
