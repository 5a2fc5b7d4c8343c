"""A version of the series, and the evidence B for a season of a given length in it."""

import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from sktime_period._core.arrays import ComplexArray, FloatArray
from sktime_period._methods.auto.design import Design
from sktime_period._methods.auto.fit import Fit
from sktime_period._methods.auto.harmonics import Harmonics, harmonics_for
from sktime_period._methods.auto.noise import Noise, NoiseModel
from sktime_period._methods.auto.period_prior import PeriodPrior
from sktime_period._methods.auto.shape_prior import weigh_harmonics
from sktime_period._signal.cycle_trend import cycle_means

# No series counts as more exact than this share of its variance about the trend. Otherwise a
# faint line at a quiet frequency would outweigh all that the eye sees.
FLOOR = 0.01
# That danger grows with the series, so a shorter one than this gets its share of the floor.
FULL_FLOOR = 500
# Where the trend is all there is, its rounding errors must not pass for a season.
ROUNDING_FLOOR = 1e-11
# The amplitudes move on while a step promises this much log likelihood. With gaps the promise
# is rough, so they move on for less.
MAX_STEPS = 3
WORTH_A_STEP = 3.0
WORTH_A_STEP_WITH_GAPS = 0.2
# A slow season is also judged on the coefficients up to this harmonic, and no fewer than this.
COARSE_HARMONICS = 12
MIN_COARSE = 128


class Version:
    """One version y of a series, less the seasons already `known`: their variances by length."""

    def __init__(
        self, design: Design, values: FloatArray, prior: PeriodPrior, known: Mapping[float, float]
    ) -> None:
        self.design, self.values, self.prior = design, values, prior
        self.known, self._known_power = tuple(known), sum(known.values())
        self._cosines = design.cosines(values)
        rest = design.without_parabola(values)
        variance = float(rest @ rest) / design.count + self._known_power
        total = float(self._cosines @ self._cosines) / design.count
        self._floor = (
            FLOOR * min(design.count / FULL_FLOOR, 1) * variance * design.white
            + ROUNDING_FLOOR * total
            + 1e-30
        )
        self._nulls: dict[int, Noise] = {}
        self.null = self._null(design.count - 1)

    @cached_property
    def whitened(self) -> FloatArray:
        """The series as white noise of variance 1, if it has no season."""
        return self.design.series(self.null.standardised())

    @cached_property
    def excess(self) -> float:
        """kappa: about the whitened series' excess kurtosis, over three times its count."""
        excess = max(_concentration(self.whitened) / 3 - 1 / self.design.count, 0)
        # Where a single step is all that happens, nothing repeats.
        return excess / max(1 - _concentration(np.diff(self.values)) ** 2, 1e-3)

    def fit(self, length: float, least_share: float = 0.0) -> Fit | None:
        """Fit a season, unless its mean cycle is too small a share of the series to matter."""
        design = self.design
        detrended = self.values - cycle_means(design.positions, self.values, length)
        combs = [
            harmonics_for(design, length, self.known, places)
            for places in self.prior.places.get(length, (None,))
        ]
        starts = [(comb, comb.least_squares(detrended)) for comb in combs]
        harmonics, amplitudes = max(starts, key=lambda start: _power(start[1]))
        variance = float(detrended @ detrended) / design.count + self._known_power
        if least_share and _power(amplitudes) < least_share * variance:
            return None
        if not design.complete:  # across gaps, the first trend took some of the season
            rest = self.values - harmonics.synthesise(amplitudes)
            trend = cycle_means(design.positions, rest, length)
            amplitudes = harmonics.least_squares(self.values - trend)
        rest = self._cosines - design.cosines(harmonics.synthesise(amplitudes))
        cycles = design.span / length
        count = max(2 ** math.ceil(math.log2(2 * COARSE_HARMONICS * cycles)), MIN_COARSE)
        if 2 * count >= len(rest):
            return self._judged(harmonics, amplitudes, rest)
        coarse = self._judged(harmonics, amplitudes, rest[:count])
        # So few cycles could not pass on finer detail alone.
        if (
            coarse.evidence < 0
            and 2 * cycles < COARSE_HARMONICS
            and length not in self.prior.favoured
        ):
            return coarse
        return max(self._judged(harmonics, amplitudes, rest), coarse, key=lambda fit: fit.score)

    def _null(self, count: int) -> Noise:
        if count not in self._nulls:
            design = self.design
            is_all = count == design.count - 1
            model = design.noise_model if is_all else NoiseModel(design.curves[:, :count])
            self._nulls[count] = model.fit(self._cosines[:count], self._floor)
        return self._nulls[count]

    def _judged(self, harmonics: Harmonics, amplitudes: ComplexArray, rest: FloatArray) -> Fit:
        """Move to the amplitudes that fit the first K coefficients best, and integrate them out."""
        design, null, pairs = self.design, self._null(len(rest)), harmonics.pairs
        if len(rest) < design.count - 1:
            pairs = pairs * (2 * design.span * harmonics.frequencies < len(rest) - 1)
        used, own = 2 * float(pairs.sum()), pairs > 0
        enough = WORTH_A_STEP if design.even else WORTH_A_STEP_WITH_GAPS
        for step in range(MAX_STEPS + 1):
            noise = null.model.fit(rest, self._floor, used)
            weighted = noise.residual * noise.precision
            information = design.information(noise.precision, harmonics.frequencies)
            information /= np.maximum(pairs, 0.5)
            pull = harmonics.analyse(design.transposed(weighted)) * (own / information)
            promise = float(np.square(np.abs(pull)) @ information) / 2
            if promise < enough or step == MAX_STEPS:
                break
            direction = noise.without_curves(design.cosines(harmonics.synthesise(pull)))
            size = float(weighted @ direction / (np.square(direction) @ noise.precision))
            amplitudes, rest = amplitudes + size * pull, noise.residual - size * direction
        free = (amplitudes + pull) * own
        gains = np.square(np.abs(free)) * (information / 2)
        charge, kept = weigh_harmonics(gains, pairs)
        evidence = noise.log_likelihood + min(promise, WORTH_A_STEP) - charge - null.log_likelihood
        return Fit(self, harmonics, noise, pairs, gains, kept, kept * free, evidence)


def _power(amplitudes: ComplexArray) -> float:
    return float(np.vdot(amplitudes, amplitudes).real) / 2


def _concentration(values: FloatArray) -> float:
    """Return 1 over the number of values that effectively hold the energy."""
    squares = np.square(values)
    return float(squares @ squares) / (float(squares.sum()) ** 2 + 1e-300)
