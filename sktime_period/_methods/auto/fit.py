"""Fit seasons of given lengths to variants, and weigh the evidence B for each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sktime_period._core.arrays import ComplexArray, FloatArray
from sktime_period._methods.auto.bank import Bank
from sktime_period._methods.auto.harmonics import Harmonics
from sktime_period._methods.auto.noise import Noise
from sktime_period._methods.auto.shape_prior import Shapes
from sktime_period._methods.auto.variant import Variant
from sktime_period._signal.stacks import dots, picked

# The amplitudes move on while a step is expected to gain this much log likelihood. With gaps
# that expectation is rough, so they move on for less.
MAX_STEPS = 3
WORTH_A_STEP = 3.0
WORTH_A_STEP_WITH_GAPS = 0.2


@dataclass(eq=False)
class Fit:
    """A season of length L, in steps, fitted to a variant that holds c `cycles` of it.

    Attributes
    ----------
    pairs, gains, kept, amplitudes
        For each harmonic: half its degrees of freedom; g, the log likelihood that it adds if
        fitted freely; the share of it that the prior lets stand; and that much of it.
    evidence
        B, the log Bayes factor against trend and noise alone.
    log_prior
        The log of P(L), to within the standard error that the harmonics' gains give L.
    odds
        Their sum, the log odds; no score is higher.
    """

    variant: Variant
    harmonics: Harmonics
    length: float
    cycles: float
    noise: Noise
    pairs: FloatArray
    gains: FloatArray
    kept: FloatArray
    amplitudes: ComplexArray
    evidence: float
    log_prior: float
    odds: float


class Trials(NamedTuple):
    """Seasons on their way to a fit: a row each, with the amplitudes so far."""

    variants: list[Variant]
    bank: Bank
    amplitudes: ComplexArray

    def only(self, rows: Sequence[int]) -> "Trials":
        """Return some of the rows, given in order."""
        if len(rows) == len(self.variants):
            return self
        bank = Bank(self.bank.design, [self.bank.combs[row] for row in rows])
        amplitudes = self.amplitudes[bank.rows.counted(self.bank.rows.starts[rows])]
        return Trials([self.variants[row] for row in rows], bank, amplitudes)


def judged(trials: Trials, residuals: FloatArray) -> list[Fit]:
    """Move to the amplitudes that fit the first K coefficients best, and integrate them out.

    `residuals` are those at the trials' amplitudes, as these K coefficients.
    """
    design, count = trials.bank.design, residuals.shape[1]
    model = design.noise_model(count)
    enough = WORTH_A_STEP if design.even else WORTH_A_STEP_WITH_GAPS
    fits: dict[int, Fit] = {}
    active = list(range(len(residuals)))
    for step in range(MAX_STEPS + 1):
        variants, bank, amplitudes = trials
        pairs = bank.pairs
        if count < design.count - 1:
            pairs = pairs * (2 * design.span * bank.frequencies < count - 1)
        floors = np.array([one.floor for one in variants])
        noise = model.fit(residuals, floors, used_dof=2 * bank.rows.sums(pairs))
        information = design.information(noise.precision, bank.frequencies, bank.rows)
        information /= np.maximum(pairs, 0.5)
        gradient = bank.analyse(design.transposed(noise.residual * noise.precision))
        gradient *= (pairs > 0) / information
        expected_gain = bank.rows.sums(squared(gradient) * information) / 2
        moving = np.flatnonzero(expected_gain >= enough).tolist() if step < MAX_STEPS else []
        if len(moving) < len(active):
            free = trials._replace(amplitudes=(amplitudes + gradient) * (pairs > 0))
            found = _integrated(free, noise, pairs, information, expected_gain)
            fits.update(zip(active, found, strict=True))  # those that move on are replaced
        if not moving:
            break
        active = [active[row] for row in moving]
        trials, residuals = _stepped(trials, gradient, noise, moving)
    return [fits[row] for row in sorted(fits)]


def _stepped(
    trials: Trials, gradient: ComplexArray, noise: Noise, rows: list[int]
) -> tuple[Trials, FloatArray]:
    """Move some rows' amplitudes by a line search along the gradient; also return residuals."""
    variants, bank, amplitudes = trials.only(rows)
    gradient = gradient[bank.rows.counted(trials.bank.rows.starts[rows])]
    design, noise = bank.design, Noise(*(picked(part, rows) for part in noise))
    model = design.noise_model(noise.residual.shape[1])
    direction = model.without_curves(design.cosines(bank.synthesise(gradient)), noise)
    weighted = direction * noise.precision
    sizes = dots(weighted, noise.residual) / dots(weighted, direction)
    moved = Trials(variants, bank, amplitudes + bank.rows.spread(sizes[:, 0]) * gradient)
    return moved, noise.residual - sizes * direction


def _integrated(
    free: Trials,
    noise: Noise,
    pairs: FloatArray,
    information: FloatArray,
    expected_gain: FloatArray,
) -> list[Fit]:
    """Let the prior on shapes shrink the freely fitted amplitudes, and penalise them."""
    variants, bank, amplitudes = free
    gains = squared(amplitudes) * (information / 2)
    shapes = Shapes(gains, pairs, bank.counts)
    kept = shapes.kept()
    likelihoods = noise.log_likelihood + np.minimum(expected_gain, WORTH_A_STEP) - shapes.penalties
    sharpnesses = bank.rows.sums(sharpness(gains, kept, bank.orders))
    phase_errors = np.sqrt(1.5 / (sharpnesses + 1)) / math.pi
    amplitudes, fits = kept * amplitudes, []
    rows = zip(variants, bank.combs, map(Noise, *noise), bank.rows.slices(), strict=True)
    for row, (variant, comb, own, part) in enumerate(rows):
        cycles = bank.design.span / comb.length
        evidence = likelihoods.item(row) - variant.null(len(own.residual))
        length_error = phase_errors.item(row) * comb.length / cycles
        log_prior = variant.prior.log_probability(comb.length, length_error)
        arrays = pairs[part], gains[part], kept[part], amplitudes[part]
        odds = evidence, log_prior, evidence + log_prior
        fits.append(Fit(variant, comb, comb.length, cycles, own, *arrays, *odds))
    return fits


def sharpness(gains: FloatArray, kept: FloatArray, orders: FloatArray) -> FloatArray:
    """Return how much each harmonic tells of the length."""
    return gains * np.square(kept * orders) + 1e-300


def squared(amplitudes: ComplexArray) -> FloatArray:
    """Return the squared moduli."""
    return np.square(amplitudes.real) + np.square(amplitudes.imag)
