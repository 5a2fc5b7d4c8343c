"""The marginal likelihood of "trend, noise and a season of this length"."""

import math
from dataclasses import dataclass

import numpy as np

from sktime_period._core.arrays import ComplexArray, FloatArray
from sktime_period._methods.auto.design import Design
from sktime_period._methods.auto.harmonics import Harmonics
from sktime_period._methods.auto.noise import Noise, NoiseModel
from sktime_period._methods.auto.shape_prior import weigh_harmonics

# No series counts as more exact than this share of its variance about the trend.
# Otherwise the faintest misfit would decide between the periods of a noiseless one.
FLOOR = 1e-4
# Where the trend is all there is, its rounding errors must not pass for a season.
ROUNDING_FLOOR = 1e-11
MAX_ROUNDS = 8
# A fit goes on while a round gains or promises this much log likelihood.
WORTH_A_ROUND = 3.0
MIN_NOISE_SHARE = 0.02
FIRST_RIDGE = 0.01


@dataclass(frozen=True)
class Fit:
    """A season fitted to a series.

    Attributes
    ----------
    evidence
        The log Bayes factor against trend and noise alone, as far as it has been reached.
    gains, charge, kept
        The log likelihood that each harmonic would add if fitted freely, the prior's price
        for all of them, and the share of each that the prior lets stand.
    wanted, promise
        The amplitudes to move to next, and the evidence that this should add.
    """

    harmonics: Harmonics
    amplitudes: ComplexArray
    residual: FloatArray
    noise: Noise
    evidence: float
    gains: FloatArray
    charge: float
    kept: FloatArray
    wanted: ComplexArray
    promise: float

    @property
    def length(self) -> float:
        """The period, in steps."""
        return self.harmonics.length

    @property
    def freedom(self) -> float:
        """The effective number of parameters."""
        return 2 * float(self.kept @ self.harmonics.pairs)

    def seasonal(self) -> FloatArray:
        """Return the season at the series' times."""
        return self.harmonics.synthesise(self.amplitudes)


@dataclass(frozen=True)
class Known:
    """What the seasons already taken out of a series leave behind."""

    lengths: tuple[float, ...] = ()
    widening: FloatArray | None = None
    original: FloatArray | None = None


class Problem:
    """A series, its fit as trend and noise alone, and the ways to fit a season to it."""

    def __init__(self, design: Design, values: FloatArray, known: Known) -> None:
        self.design, self.values, self.known = design, values, known
        self.cosines = self.design.cosines(values)
        whole = self.cosines if known.original is None else design.cosines(known.original)
        floor = FLOOR * design.variance_beyond_trend(whole)
        floor += ROUNDING_FLOOR * float(whole @ whole) / design.count + 1e-30
        self.model = NoiseModel(design, floor, known.widening)
        self.residual, self.null = self.model.fit(design.without_parabola(self.cosines))
        # A season digs a notch into its band's level. Interpolated information would miss the
        # notch and the season with it, so at uneven times the search starts without levels.
        self.start = self.null if design.complete else self.model.without_levels(self.null)

    def fit(self, length: float, rival: float) -> Fit:
        """Fit a season from nothing, and give up if it stays far short of `rival` evidence."""
        harmonics = Harmonics(self.design, length, self.known.lengths)
        amplitudes = np.zeros(len(harmonics.orders), complex)
        start = self._assess(harmonics, amplitudes, self.residual, self.start, hopeful=True)
        return self.improve(start, rival)

    def fit_wave(self, length: float, rival: float) -> Fit:
        """Fit a season from a plain least-squares sine, which no noise model has absorbed."""
        harmonics = Harmonics(self.design, length, self.known.lengths)
        amplitudes = np.zeros(len(harmonics.orders), complex)
        first = harmonics.orders == 1
        waves = [self.design.cosines(harmonics.synthesise(unit * first)) for unit in (1 + 0j, 1j)]
        basis = np.array([*waves, *self.design.curves])
        sizes = np.linalg.lstsq(basis @ basis.T, basis @ self.cosines, rcond=1e-10)[0]
        amplitudes[0] = complex(*sizes[:2])
        rest = self.cosines - sizes @ basis
        residual, noise = self.model.fit(rest, 2, self._skirts(harmonics, amplitudes))
        return self.improve(self._assess(harmonics, amplitudes, residual, noise), rival)

    def moved(self, start: Fit, length: float, growth: float, amplitudes: ComplexArray) -> Fit:
        """Fit a length near `start`'s or near a divisor of it, from amplitudes for `start`."""
        harmonics = Harmonics(self.design, length, self.known.lengths, growth)
        ratio = max(round(start.length / length), 1)
        shared = amplitudes[ratio - 1 :: ratio][: len(harmonics.orders)]
        amplitudes = np.zeros(len(harmonics.orders), complex)
        amplitudes[: len(shared)] = shared
        # Keep the phase in the middle of the series.
        turn = self.design.centred[0] * (1 / length - ratio / start.length)
        amplitudes *= np.exp(2j * np.pi * turn * harmonics.orders) * (harmonics.pairs > 0)
        residual = self.cosines - self.design.cosines(harmonics.synthesise(amplitudes))
        residual = start.noise.without_curves(residual)
        return self.improve(self._assess(harmonics, amplitudes, residual, start.noise))

    def multiple(self, fit: Fit, factor: int) -> Fit:
        """Read a fit as one of `factor` times its length, with new harmonics yet to fit."""
        length, growth = fit.length * factor, fit.harmonics.growth
        harmonics = Harmonics(self.design, length, self.known.lengths, growth)
        amplitudes = np.zeros(len(harmonics.orders), complex)
        places = amplitudes[factor - 1 :: factor][: len(fit.amplitudes)]
        places[:] = fit.amplitudes[: len(places)]
        if len(places) < len(fit.amplitudes):  # the longer period has no room for them all
            return self.fit(length, fit.evidence)
        return self._assess(harmonics, amplitudes, fit.residual, fit.noise)

    def improve(self, fit: Fit, rival: float = -math.inf) -> Fit:
        """Move the amplitudes and the noise spectrum in turn, while that pays."""
        for done in range(MAX_ROUNDS):
            harmonics, step = fit.harmonics, self._step(fit)
            direction = fit.noise.without_curves(self.design.cosines(harmonics.synthesise(step)))
            size = self._step_size(fit, step, direction)
            amplitudes = fit.amplitudes + size * step
            residual, noise = self.model.fit(
                fit.residual - size * direction,
                fit.freedom,
                self._skirts(harmonics, amplitudes),
                fit.noise.widening,
            )
            before, fit = fit, self._assess(harmonics, amplitudes, residual, noise)
            gained = fit.evidence - before.evidence
            if done and gained < 0:
                return before
            pace = fit.promise + abs(gained)
            if pace < WORTH_A_ROUND + 1e-3 * fit.evidence or fit.evidence + 3 * pace < rival:
                break
        return fit

    def newton_step(self, fit: Fit) -> tuple[list[float], list[float]]:
        """Return the Gauss-Newton changes of frequency, growth, phase and size, with errors."""
        seasonal = fit.seasonal()
        slope = fit.harmonics.synthesise(fit.amplitudes * (1j * fit.harmonics.orders))
        ramp = self.design.centred / self.design.span
        directions = np.empty((4, len(fit.residual)))
        for row, (wave, weight) in enumerate(
            ((slope, ramp), (seasonal, ramp), (slope, 1), (seasonal, 1))
        ):
            directions[row] = fit.noise.without_curves(self.design.cosines(wave * weight))
        roots = np.sqrt(fit.noise.precision)
        directions *= roots
        curvature = directions @ directions.T
        inverse = np.linalg.inv(curvature + (1 + 1e-9 * curvature.trace()) * np.eye(4))
        units = np.array([1 / (2 * np.pi * self.design.span), 1, 1, 1])
        changes = inverse @ (directions @ (fit.residual * roots))
        return (changes * units).tolist(), (np.sqrt(inverse.diagonal()) * units).tolist()

    def _skirts(self, harmonics: Harmonics, amplitudes: ComplexArray) -> FloatArray | None:
        # At uneven times, lines smear too widely for a drift to be told.
        return harmonics.skirts(amplitudes) if self.design.dense else None

    def _step(self, fit: Fit) -> ComplexArray:
        """Return the change of amplitudes to try.

        Gaps make the harmonics resemble each other, so there the first are solved together.
        """
        step = fit.wanted - fit.amplitudes
        if not self.design.couples_harmonics:
            return step
        waves = np.array([fit.noise.without_curves(wave) for wave in fit.harmonics.leading_waves])
        first = slice(len(waves) // 2)
        stiffness = self._stiffness(fit)[first]
        if not fit.amplitudes.any():  # of waves that look alike, start with the slowest
            information = self._information(fit.harmonics, fit.noise)[first]
            stiffness += FIRST_RIDGE * information * (fit.harmonics.orders[first] - 1)
        weighted = waves * fit.noise.precision
        curvature = weighted @ waves.T + np.diag(stiffness.repeat(2))
        slope = weighted @ fit.residual - (stiffness * fit.amplitudes[first]).view(float)
        step[first] = np.linalg.lstsq(curvature, slope, rcond=1e-14)[0].view(complex)
        if fit.amplitudes.any():
            return step * (fit.harmonics.pairs > 0)
        return step * (fit.harmonics.pairs > 0) * (fit.harmonics.orders <= first.stop)

    def _stiffness(self, fit: Fit) -> FloatArray:
        """Return the prior's precision for each amplitude."""
        information = self._information(fit.harmonics, fit.noise)
        return information * (1 - fit.kept) / np.maximum(fit.kept, 1e-6)

    def _step_size(self, fit: Fit, step: ComplexArray, direction: FloatArray) -> float:
        """Return the best multiple of a step that took the harmonics for independent."""
        pulled = step.conj() * self._stiffness(fit)
        weighted = direction * fit.noise.precision
        slope = weighted @ fit.residual - (pulled @ fit.amplitudes).real
        curvature = weighted @ direction + (pulled @ step).real
        return float(slope / curvature) if curvature > 0 else 0.0

    def _information(self, harmonics: Harmonics, noise: Noise) -> FloatArray:
        """Return the weighted energy of each harmonic's unit wave."""
        energy = self.design.information(noise.smooth, harmonics.frequencies)
        return energy / np.maximum(2 * harmonics.pairs, 1)

    def _assess(
        self,
        harmonics: Harmonics,
        amplitudes: ComplexArray,
        residual: FloatArray,
        noise: Noise,
        hopeful: bool = False,
    ) -> Fit:
        """Integrate the amplitudes out, by a quadratic approximation about the given ones."""
        information = self._information(harmonics, noise)
        pull = harmonics.analyse(self.design.transposed(residual * noise.precision))
        pull *= (harmonics.pairs > 0) / information
        free = amplitudes + pull
        gains = np.square(np.abs(free)) * (information / 2)
        if hopeful:
            # The noise still holds the season; guess how much of it would be left.
            half = len(residual) / 2
            left = (half - gains.sum()) / max(half - harmonics.pairs.sum(), 0.5)
            gains /= min(max(left, MIN_NOISE_SHARE), 1)
        charge, kept = weigh_harmonics(gains, harmonics.pairs)
        wanted = kept * free
        unfitted = float(np.square(np.abs(pull)) @ information) / 2
        promise = float(np.square(np.abs(wanted - amplitudes)) @ information) / 2
        evidence = noise.log_likelihood - self.null.log_likelihood + unfitted - promise - charge
        return Fit(
            harmonics, amplitudes, residual, noise, evidence, gains, charge, kept, wanted, promise
        )
