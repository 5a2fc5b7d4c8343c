"""Fit seasons of given lengths to versions, and weigh the evidence B for each."""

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
from sktime_period._methods.auto.version import Version
from sktime_period._signal.stacks import dots, picked

# The amplitudes move on while a step promises this much log likelihood. With gaps the promise
# is rough, so they move on for less.
MAX_STEPS = 3
WORTH_A_STEP = 3.0
WORTH_A_STEP_WITH_GAPS = 0.2


@dataclass(eq=False)
class Fit:
    """A season of length L, in steps, fitted to a version that holds c `cycles` of it.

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

    version: Version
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

    versions: list[Version]
    bank: Bank
    amplitudes: ComplexArray

    def only(self, rows: Sequence[int]) -> "Trials":
        """Return some of the rows, given in order."""
        if len(rows) == len(self.versions):
            return self
        bank = Bank(self.bank.design, [self.bank.combs[row] for row in rows])
        amplitudes = self.amplitudes[bank.rows.counted(self.bank.rows.starts[rows])]
        return Trials([self.versions[row] for row in rows], bank, amplitudes)


def judged(trials: Trials, rest: FloatArray) -> list[Fit]:
    """Move to the amplitudes that fit the first K coefficients best, and integrate them out.

    `rest` has those coefficients of what the trials' amplitudes leave.
    """
    design, count = trials.bank.design, rest.shape[1]
    model = design.noise_model(count)
    enough = WORTH_A_STEP if design.even else WORTH_A_STEP_WITH_GAPS
    fits: dict[int, Fit] = {}
    places = list(range(len(rest)))
    for step in range(MAX_STEPS + 1):
        versions, bank, amplitudes = trials
        pairs = bank.pairs
        if count < design.count - 1:
            pairs = pairs * (2 * design.span * bank.frequencies < count - 1)
        floors = np.array([one.floor for one in versions])
        noise = model.fit(rest, floors, used=2 * bank.rows.sums(pairs))
        information = design.information(noise.precision, bank.frequencies, bank.rows)
        information /= np.maximum(pairs, 0.5)
        pull = bank.analyse(design.transposed(noise.residual * noise.precision))
        pull *= (pairs > 0) / information
        promise = bank.rows.sums(squared(pull) * information) / 2
        moving = np.flatnonzero(promise >= enough).tolist() if step < MAX_STEPS else []
        if len(moving) < len(places):
            free = trials._replace(amplitudes=(amplitudes + pull) * (pairs > 0))
            found = _integrated(free, noise, pairs, information, promise)
            fits.update(zip(places, found, strict=True))  # those that move on are replaced
        if not moving:
            break
        places = [places[row] for row in moving]
        trials, rest = _stepped(trials, pull, noise, moving)
    return [fits[place] for place in sorted(fits)]


def _stepped(
    trials: Trials, pull: ComplexArray, noise: Noise, rows: list[int]
) -> tuple[Trials, FloatArray]:
    """Move some rows' amplitudes as far along the pull as is best; return them and their rest."""
    versions, bank, amplitudes = trials.only(rows)
    pull = pull[bank.rows.counted(trials.bank.rows.starts[rows])]
    design, noise = bank.design, Noise(*(picked(part, rows) for part in noise))
    model = design.noise_model(noise.residual.shape[1])
    direction = model.without_curves(design.cosines(bank.synthesise(pull)), noise)
    weighted = direction * noise.precision
    sizes = dots(weighted, noise.residual) / dots(weighted, direction)
    moved = Trials(versions, bank, amplitudes + bank.rows.spread(sizes[:, 0]) * pull)
    return moved, noise.residual - sizes * direction


def _integrated(
    free: Trials, noise: Noise, pairs: FloatArray, information: FloatArray, promise: FloatArray
) -> list[Fit]:
    """Let the prior on shapes shrink the freely fitted amplitudes, and charge for them."""
    versions, bank, amplitudes = free
    gains = squared(amplitudes) * (information / 2)
    shapes = Shapes(gains, pairs, bank.counts)
    kept = shapes.kept()
    likelihoods = noise.log_likelihood + np.minimum(promise, WORTH_A_STEP) - shapes.charges
    slips = np.sqrt(1.5 / (bank.rows.sums(sharpness(gains, kept, bank.orders)) + 1)) / math.pi
    amplitudes, fits = kept * amplitudes, []
    rows = zip(versions, bank.combs, map(Noise, *noise), bank.rows.slices(), strict=True)
    for row, (version, comb, own, part) in enumerate(rows):
        cycles = bank.design.span / comb.length
        evidence = likelihoods.item(row) - version.null(len(own.residual))
        log_prior = version.prior.log_chance(comb.length, slips.item(row) * comb.length / cycles)
        arrays = pairs[part], gains[part], kept[part], amplitudes[part]
        odds = evidence, log_prior, evidence + log_prior
        fits.append(Fit(version, comb, comb.length, cycles, own, *arrays, *odds))
    return fits


def sharpness(gains: FloatArray, kept: FloatArray, orders: FloatArray) -> FloatArray:
    """Return how much each harmonic tells of the length."""
    return gains * np.square(kept * orders) + 1e-300


def squared(amplitudes: ComplexArray) -> FloatArray:
    """Return the squared moduli."""
    return np.square(amplitudes.real) + np.square(amplitudes.imag)
