"""A fitted season, and its score: it must beat the best noise, and hold from cycle to cycle."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from sktime_period._core.arrays import ComplexArray, FloatArray
from sktime_period._methods.auto.harmonics import Harmonics
from sktime_period._methods.auto.noise import Noise
from sktime_period._methods.auto.shape_prior import log_bayes_factor

if TYPE_CHECKING:
    from sktime_period._methods.auto.version import Version

# The series is cut into at most this many parts of whole cycles, m. A further season gets half
# as many, which tells it from the wandering of the first.
PARTS = 32
# Against the scatter between the parts, the fitted spectrum counts as this many of them, nu.
SPECTRUM_WEIGHT = 8.0
# Few cycles fit any detail, so the evidence may be only this many times that of the first
# harmonics: this many of them, or two a cycle.
DETAIL_FACTOR = 8
FIRST_HARMONICS = 8
# No length is known better than to this share of a cycle over the whole series...
MIN_SLIP = 0.01
# ...and one Gauss-Newton step is trusted up to this share.
MAX_SLIP = 0.25
# A harmonic with this share of the season's power is gone if it falls to this share of its size,
# by this many standard errors, for this many cycles.
MAIN_SHARE = 0.2
GONE_SHARE = 0.3
GONE_ERRORS = 4.0
GONE_CYCLES = 4


@dataclass(frozen=True, eq=False)
class Fit:
    """A season fitted to a version of the series.

    Attributes
    ----------
    pairs, gains, kept, amplitudes
        For each harmonic: half its degrees of freedom; g, the log likelihood that it adds if
        fitted freely; the share of it that the prior lets stand; and that much of it.
    evidence
        B, the log Bayes factor against trend and noise alone.
    """

    version: "Version"
    harmonics: Harmonics
    noise: Noise
    pairs: FloatArray
    gains: FloatArray
    kept: FloatArray
    amplitudes: ComplexArray
    evidence: float

    @property
    def length(self) -> float:
        """L, in steps."""
        return self.harmonics.length

    @property
    def cycles(self) -> float:
        """c, the cycles in the series."""
        return self.version.design.span / self.length

    @cached_property
    def powers(self) -> FloatArray:
        """Each harmonic's variance."""
        return np.square(np.abs(self.amplitudes)) / np.maximum(2 * self.pairs, 1) + 1e-300

    @property
    def power(self) -> float:
        """The season's variance."""
        return float(self.powers.sum())

    @cached_property
    def log_prior(self) -> float:
        """The log of P(L), to within the standard error that the harmonics' gains give L."""
        slip = math.sqrt(1.5 / (float(self._sharpness.sum()) + 1)) / math.pi
        return self.version.prior.log_chance(self.length, slip * self.length / self.cycles)

    @property
    def odds(self) -> float:
        """The log odds against trend and noise alone; no score is higher."""
        return self.evidence + self.log_prior

    @cached_property
    def whitened(self) -> FloatArray:
        """What the season and the trend leave, as white noise of variance 1."""
        return self.version.design.series(self.noise.standardised())

    @cached_property
    def steady_gains(self) -> FloatArray:
        """G: the gains that are as rare in known noise as g is against the scatter."""
        scatter, freedom = self._scatter
        return np.asarray(freedom * np.log1p(self.gains / (scatter * freedom)))

    @cached_property
    def score(self) -> float:
        """The log odds by the most doubtful of the three tests."""
        evidence = min(self.evidence, log_bayes_factor(self.steady_gains, self.pairs))
        first = slice(max(FIRST_HARMONICS, int(2 * self.cycles)))
        if first.stop < len(self.pairs) and self.length not in self.version.prior.favoured:
            slow = log_bayes_factor(self.steady_gains[first], self.pairs[first])
            evidence = min(evidence, max(slow, DETAIL_FACTOR * slow))
        # A few large values can line up by chance, under a pattern with enough parameters.
        inflation = 1 + 2 * float(self.kept @ self.pairs) * self.version.excess
        return min(evidence, evidence / inflation) + self.log_prior

    def better_length(self) -> tuple[float, float]:
        """Return the length after a Gauss-Newton step, and its standard error."""
        design, noise = self.version.design, self.noise
        slope = self.harmonics.synthesise(self.amplitudes * (2j * np.pi * self.harmonics.orders))
        direction = noise.without_curves(design.cosines(slope * design.ramp))
        curvature = float(np.square(direction) @ noise.precision) + 1
        slip = float(direction @ (noise.residual * noise.precision)) / curvature
        scatter = float(self._sharpness @ self._scatter[0] / self._sharpness.sum())
        length = design.span / (self.cycles + min(max(slip, -MAX_SLIP), MAX_SLIP))
        error = math.sqrt(max(scatter, 1) / curvature + MIN_SLIP**2)
        return length, error * length**2 / design.span

    def gone_after(self) -> float | None:
        """Return the share of the series after which one of the main harmonics is gone."""
        main = np.flatnonzero(self.powers > MAIN_SHARE * self.power)
        if len(main) == 0 or len(self._parts) < 2 or self.length in self.version.prior.places:
            return None
        gains, turns = self.gains[main] + 1e-300, np.exp(1j * np.angle(self.amplitudes[main]))
        later = np.linspace(1, 0, len(self._parts) + 1)[1:-1, None]
        shifts = np.cumsum(self._parts[:0:-1, main], axis=0)[::-1]
        shifts /= turns * np.sqrt(gains * self.version.design.count)
        after, before = np.abs(1 + shifts / later), np.abs(1 - shifts / (1 - later))
        errors = (before - after) * np.sqrt(2 * gains * later * (1 - later))
        errors *= (after < GONE_SHARE * before) & (later * self.cycles >= GONE_CYCLES)
        clearest = errors.max(axis=1).argmax()
        return float(1 - later[clearest, 0]) if errors[clearest].max() > GONE_ERRORS else None

    @cached_property
    def _sharpness(self) -> FloatArray:
        return self.gains * np.square(self.kept * self.harmonics.orders) + 1e-300

    @cached_property
    def _parts(self) -> ComplexArray:
        parts = PARTS // 2 if self.version.known else PARTS
        return self.harmonics.analyse_in_parts(self.whitened, parts)

    @cached_property
    def _scatter(self) -> tuple[FloatArray, float]:
        """Return lambda, each harmonic's noise between the parts over S, and its freedom."""
        parts = max(len(self._parts), 2)
        spread = np.square(np.abs(self._parts - self._parts.sum(axis=0) / parts)).sum(axis=0)
        freedom = SPECTRUM_WEIGHT + parts - 1
        return (SPECTRUM_WEIGHT + spread * (parts / len(self.whitened))) / freedom, freedom
