"""The model of trend and noise: a smooth spectrum, wider about the lines of a drifting season."""

import math
from dataclasses import dataclass, replace

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._methods.auto.design import Design
from sktime_period._methods.auto.noise_family import CURVES

# A band's level may leave the family, which counts for this many coefficients in it,
# or, at a charge, for few: a rolling mean, say, has a spectrum like none of the family.
FAMILY_WEIGHT = 32.0
LOOSE_WEIGHT = 2.0
LOOSE_CHARGE = 4.0
# How far a season may drift: its power one Fourier bin from a line, as a share of the line's.
DRIFTS = np.array([0.00004, 0.0003, 0.002, 0.012, 0.07, 0.4])
DRIFT_CHARGE = 1.0
NEGLIGIBLE = 0.05


class Projection:
    """Removes the line and parabola that fit best under given weights."""

    def __init__(self, curves: FloatArray, weights: FloatArray) -> None:
        self._curves, self._weights = curves, weights
        (a, b), (_, d) = ((curves * weights) @ curves.T).tolist()
        self.determinant = a * d - b * b
        self._inverse = np.array([[d, -b], [-b, a]]) / self.determinant

    def __call__(self, cosines: FloatArray) -> FloatArray:
        """Return what is left."""
        return cosines - self._inverse @ (self._curves @ (cosines * self._weights)) @ self._curves


@dataclass(frozen=True)
class Noise:
    """The precision of each cosine coefficient: `smooth`, over `widening` about lines."""

    smooth: FloatArray
    widening: FloatArray | None
    precision: FloatArray
    without_curves: Projection
    levels: FloatArray
    log_likelihood: float


class NoiseModel:
    """Fits spectra to residuals, by restricted likelihood.

    `floor` is added to every coefficient's power. `widening` comes from earlier seasons.
    """

    def __init__(self, design: Design, floor: float, widening: FloatArray | None) -> None:
        self.floor, self._widening = floor, widening
        self._curves, self._family = design.curves, design.family
        self._weighted = self._curves if widening is None else self._curves / widening
        self._gram = self._family.band_sums(self._weighted[[0, 0, 1]] * self._curves[[0, 1, 1]])

    def fit(
        self,
        residual: FloatArray,
        used: float = 0.0,
        skirts: FloatArray | None = None,
        drift: FloatArray | None = None,
    ) -> tuple[FloatArray, Noise]:
        """Return the residual without its parabola, and its spectrum.

        A season took `used` degrees of freedom from it. `skirts` is the power that a drift of
        1 would add, and `drift` the whole widening at the last fit.
        """
        plain = self._fit(residual, used, skirts, self._widening)
        if drift is None or drift is self._widening:
            return plain
        return max(
            plain, self._fit(residual, used, skirts, drift), key=lambda fit: fit[1].log_likelihood
        )

    def _fit(
        self,
        residual: FloatArray,
        used: float,
        skirts: FloatArray | None,
        assumed: FloatArray | None,
    ) -> tuple[FloatArray, Noise]:
        """Fit the smooth spectrum under an `assumed` widening, then the widening under that."""
        family, widening = self._family, self._widening
        energy = np.square(residual) + self.floor
        if assumed is not None:
            energy /= assumed
        cross = family.band_sums(self._weighted * residual)
        shape, cost = family.closest(family.band_sums(energy), cross, self._gram)
        precision = shape if widening is None else shape / widening
        projection = Projection(self._curves, precision)
        residual = projection(residual)
        ratios = (np.square(residual) + self.floor) * precision

        own = (
            None
            if skirts is None
            else _best_drift(ratios, skirts * precision, float(energy @ shape))
        )
        if own is not None:
            ratios /= own
            widening = own if widening is None else own * widening
            cost += DRIFT_CHARGE + float(np.log(own).sum()) / 2
        free = max(1 - (used + CURVES) / len(ratios), 0.1)
        levels, scale, level_cost = _band_levels(
            np.add.reduceat(ratios, family.wide_starts), family.wide_counts, free
        )
        cost += (
            level_cost
            + math.log(projection.determinant) / 2
            + (len(ratios) - CURVES) * math.log(scale) / 2
        )
        smooth = shape * np.repeat(1 / (levels * scale), family.wide_counts)
        precision = smooth if widening is None else smooth / widening
        return residual, Noise(smooth, widening, precision, projection, levels, -float(cost))

    def without_levels(self, noise: Noise) -> Noise:
        """Return the spectrum with its bands' levels evened out."""
        smooth = noise.smooth * np.repeat(
            noise.levels / np.median(noise.levels), self._family.wide_counts
        )
        precision = smooth if noise.widening is None else smooth / noise.widening
        return replace(noise, smooth=smooth, precision=precision)


def _band_levels(
    totals: FloatArray, counts: np.ndarray, free: float
) -> tuple[FloatArray, float, float]:
    """Return each wide band's level, the common scale, and their cost in log likelihood."""
    close = _levels_under(FAMILY_WEIGHT, totals, counts, free)
    if np.ptp(close[0]) < 1:
        return close
    levels, scale, cost = _levels_under(LOOSE_WEIGHT, totals, counts, free)
    # The price of the looser prior: a fixed charge, and Laplace's approximation for each band.
    cost += (
        LOOSE_CHARGE + np.log((1 + counts / LOOSE_WEIGHT) / (1 + counts / FAMILY_WEIGHT)).sum() / 2
    )
    return (levels, scale, cost) if cost < close[2] else close


def _levels_under(
    weight: float, totals: FloatArray, counts: np.ndarray, free: float
) -> tuple[FloatArray, float, float]:
    freedom = free * counts
    all_freedom = float(freedom.sum())
    scale = float(totals.sum()) / all_freedom
    for _ in range(2):
        levels = (weight + totals / scale) / (weight + freedom)
        scale = float((totals / levels).sum()) / all_freedom
    cost = (counts + weight) @ np.log(levels) + weight * (1 / levels - 1).sum() + all_freedom
    return levels, scale, float(cost) / 2


def _best_drift(ratios: FloatArray, skirts: FloatArray, energy: float) -> FloatArray | None:
    """Return the likeliest widening of the spectrum, or None if it is not worth its charge."""
    count, total = len(ratios), float(ratios.sum())
    skirts *= count / min(energy, total)
    # Far from the lines no drift makes a difference, and long series are mostly that.
    near = np.flatnonzero(skirts > NEGLIGIBLE) if count > 2000 else slice(None)
    ratios, far = ratios[near], total - ratios[near].sum()
    widenings = 1 + DRIFTS[:, None] * skirts[near]
    costs = np.log(max(far, 0) + (ratios / widenings).sum(axis=1)) * count
    costs += np.log(widenings, out=widenings).sum(axis=1)
    best = int(costs.argmin())
    if costs[best] >= count * math.log(total) - 2 * DRIFT_CHARGE:
        return None
    return np.asarray(1 + DRIFTS[best] * skirts)
