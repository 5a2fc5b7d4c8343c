"""A fit's score: the season must beat the best noise, and hold from cycle to cycle."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sktime_period._core.arrays import ComplexArray, FloatArray
from sktime_period._methods.auto.bank import Bank
from sktime_period._methods.auto.design import Design
from sktime_period._methods.auto.fit import Fit, sharpness, squared
from sktime_period._methods.auto.noise import Noise
from sktime_period._methods.auto.shape_prior import log_bayes_factors
from sktime_period._signal.stacks import Ragged, dots, joined, stacked

# The series is cut into at most this many segments of whole cycles, m. A further season gets half
# as many, which tells it from the first one's variation in time.
SEGMENTS = 32
# Against the scatter between the segments, the fitted spectrum counts as this many of them, nu.
SPECTRUM_WEIGHT = 8.0
# Few cycles fit any detail, so the evidence may be only this many times that of the first
# harmonics: this many of them, or two a cycle.
DETAIL_FACTOR = 8
FIRST_HARMONICS = 8
# No length is known better than to this share of a cycle over the whole series...
MIN_PHASE_ERROR = 0.01
# ...and one Gauss-Newton step is trusted up to this share.
MAX_PHASE_STEP = 0.25
# A harmonic with this share of the season's power is gone if it falls to this share of its size,
# by this many standard errors, for this many cycles.
MAIN_SHARE = 0.2
GONE_SHARE = 0.3
GONE_ERRORS = 4.0
GONE_CYCLES = 4


@dataclass(eq=False)
class ScoredFit(Fit):
    """A fit that has been tested from cycle to cycle.

    Attributes
    ----------
    whitened
        The residuals of season and trend, as white noise of variance 1.
    segments
        Each harmonic's sums of that over the segments of the series, flat.
    powers, steady_gains
        For each harmonic: its variance; and G, the gain that is as rare in known noise as g is
        against the scatter between the segments.
    power, score
        The season's variance, and its log odds by the most cautious of the three tests.
    scatter
        The noise between the segments over S, in the harmonics that tell most of the length.
    """

    whitened: FloatArray
    segments: ComplexArray
    powers: FloatArray
    steady_gains: FloatArray
    power: float
    score: float
    scatter: float

    def gone_after(self) -> float | None:
        """Return the share of the series after which one of the main harmonics is gone."""
        main = np.flatnonzero(self.powers > MAIN_SHARE * self.power)
        segments = self.segments.reshape(len(self.powers), -1).T
        if len(main) == 0 or len(segments) < 2 or self.length in self.variant.prior.phases:
            return None
        gains, turns = self.gains[main] + 1e-300, np.exp(1j * np.angle(self.amplitudes[main]))
        later = np.arange(len(segments) - 1, 0, -1)[:, None] / len(segments)
        shifts = np.cumsum(segments[:0:-1, main], axis=0)[::-1]
        shifts /= turns * np.sqrt(gains * self.variant.design.count)
        after, before = np.abs(1 + shifts / later), np.abs(1 - shifts / (1 - later))
        errors = (before - after) * np.sqrt(2 * gains * later * (1 - later))
        errors *= (after < GONE_SHARE * before) & (later * self.cycles >= GONE_CYCLES)
        clearest = errors.max(axis=1).argmax()
        return float(1 - later[clearest, 0]) if errors[clearest].max() > GONE_ERRORS else None


def scored(design: Design, fits: Sequence[Fit]) -> list[ScoredFit]:
    """Score each fit."""
    if not fits:
        return []
    bank = Bank(design, [fit.harmonics for fit in fits])
    columns = ((fit.pairs, fit.gains, fit.kept, fit.amplitudes) for fit in fits)
    pairs, gains, kept, amplitudes = map(joined, zip(*columns, strict=True))
    whitened = design.series(stacked([_padded(fit.noise.standardised(), design) for fit in fits]))
    most = np.array([SEGMENTS // 2 if fit.variant.known else SEGMENTS for fit in fits])
    segments, layout = bank.analyse_in_segments(whitened, most)
    scatter, dof = _scatter(segments, layout, design.count)
    steady_gains = bank.rows.split(dof * np.log1p(gains / (scatter * dof)))
    powers = squared(amplitudes) / np.maximum(2 * pairs, 1) + 1e-300
    weights = sharpness(gains, kept, bank.orders)
    power = bank.rows.sums(powers)
    scatter = bank.rows.sums(weights * scatter) / bank.rows.sums(weights)
    scores = _scores(fits, steady_gains, parameters=(2 * bank.rows.sums(kept * pairs)).tolist())
    own_segments = Ragged(bank.rows.sums(layout.sizes).tolist()).split(segments)
    return [
        ScoredFit(
            **vars(fit),
            whitened=whitened[row],
            segments=own_segments[row],
            powers=powers[own],
            steady_gains=steady_gains[row],
            power=power.item(row),
            score=scores[row],
            scatter=scatter.item(row),
        )
        for row, (fit, own) in enumerate(zip(fits, bank.rows.slices(), strict=True))
    ]


def _padded(coefficients: FloatArray, design: Design) -> FloatArray:
    missing = design.count - 1 - len(coefficients)
    return np.concatenate((coefficients, np.zeros(missing))) if missing else coefficients


def _scatter(segments: ComplexArray, layout: Ragged, count: int) -> tuple[FloatArray, FloatArray]:
    """Return lambda, each harmonic's scatter between segments, and its degrees of freedom."""
    sizes = np.maximum(layout.sizes, 2)
    spread = layout.sums(squared(segments - layout.spread(layout.sums(segments) * (1 / sizes))))
    dof = SPECTRUM_WEIGHT + sizes - 1
    return (SPECTRUM_WEIGHT + spread * (sizes / count)) / dof, dof


def _scores(
    fits: Sequence[Fit], steady_gains: list[FloatArray], parameters: list[float]
) -> list[float]:
    seasons = [(gains, fit.pairs) for fit, gains in zip(fits, steady_gains, strict=True)]
    detailed = []
    for row, fit in enumerate(fits):
        first = max(FIRST_HARMONICS, int(2 * fit.cycles))
        if first < len(fit.pairs) and fit.length not in fit.variant.prior.favoured:
            detailed.append(row)
            seasons.append((steady_gains[row][:first], fit.pairs[:first]))
    factors = log_bayes_factors(None, seasons)
    slow = dict(zip(detailed, factors[len(fits) :], strict=True))
    scores = []
    for row, fit in enumerate(fits):
        first_alone = slow.get(row, math.inf)
        limit = DETAIL_FACTOR * first_alone if first_alone > 0 else first_alone
        evidence = min(fit.evidence, factors[row], limit)
        # A few large values can line up by chance, under a pattern with enough parameters.
        inflation = 1 + parameters[row] * fit.variant.excess
        discounted = evidence / inflation if evidence > 0 else evidence
        scores.append(discounted + fit.log_prior)
    return scores


def better_lengths(
    shared: tuple[Design, int], fits: Sequence[ScoredFit]
) -> list[tuple[float, float]]:
    """Return each length after a Gauss-Newton step, and its standard error."""
    design, count = shared
    bank = Bank(design, [fit.harmonics for fit in fits])
    noise = Noise(*map(stacked, zip(*(fit.noise for fit in fits), strict=True)))
    slope = bank.synthesise(joined([fit.amplitudes for fit in fits]) * (2j * np.pi * bank.orders))
    slope *= design.ramp
    direction = design.noise_model(count).without_curves(design.cosines(slope), noise)
    weighted = direction * noise.precision
    curvatures = dots(weighted, direction)[:, 0] + 1
    steps = dots(weighted, noise.residual)[:, 0] / curvatures
    found = []
    for fit, step, curvature in zip(fits, steps.tolist(), curvatures.tolist(), strict=True):
        length = design.span / (fit.cycles + min(max(step, -MAX_PHASE_STEP), MAX_PHASE_STEP))
        error = math.sqrt(max(fit.scatter, 1) / curvature + MIN_PHASE_ERROR**2)
        found.append((length, error * length**2 / design.span))
    return found
