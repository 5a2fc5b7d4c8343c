"""The spectra S that trend and noise may have, and the likeliest of them."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._signal.stacks import times

# Short memory, as (autoregressive, moving-average) coefficients. The first is white noise.
SHORT_MEMORY = (
    *((phi, 0.0) for phi in (0.0, -0.7, -0.35, 0.3, 0.55, 0.75, 0.88, 0.96, 1.0)),
    *((0.0, theta) for theta in (-0.85, -0.5, 0.5, 0.85)),
    (0.75, 0.5),
    (1.0, 0.4),
    (1.0, 0.85),
)
# A trend adds power below a corner: a random walk's 1 / f**2 or a smooth curve's 1 / f**4.
TREND_SLOPES = (2, 4)
CORNER_STEP = 1.7
# The log prior odds against any one memory, and any one trend, beside none.
MEMORY_PENALTY = 1.0
TREND_PENALTY = 2.0


class Noise(NamedTuple):
    """Fitted spectra, a row each: 1 / S for each cosine coefficient, and the parabola's residual.

    `solver` is the inverse of the two curves' products under these weights.
    """

    precision: FloatArray
    residual: FloatArray
    log_likelihood: FloatArray
    solver: FloatArray

    def standardised(self) -> FloatArray:
        """Return the residual in units of its standard deviation."""
        return self.residual * np.sqrt(self.precision)


class NoiseModel:
    """Fits a parabola and a spectrum to the first cosine coefficients, by restricted likelihood.

    `curves` are the coefficients of a line and a parabola.
    """

    def __init__(self, curves: FloatArray) -> None:
        self.curves, self.count = curves, curves.shape[1]
        self.family = _family(self.count)
        a, b, d = self._weighted_sums(curves[[0, 0, 1]] * curves[[0, 1, 1]])
        determinant = a * d - b * b
        self._inverse = np.array([[d, -b], [-b, a]]) / determinant
        self._solvers = np.ascontiguousarray(self._inverse.T)
        self._costs = self.family.costs + np.log(determinant)

    def fit(
        self, cosines: FloatArray, floors: FloatArray, used_dof: FloatArray | float = 0
    ) -> Noise:
        """Return each row's likeliest noise, with a floor on every power, less `used_dof`."""
        terms = np.empty((len(cosines), 3, self.count))
        np.multiply(self.curves, cosines[:, None], out=terms[:, :2])
        np.square(cosines, out=terms[:, 2])
        terms[:, 2] += floors[:, None]
        sums = self._weighted_sums(terms)
        sizes = self._inverse[0] * sums[:, :1] + self._inverse[1] * sums[:, 1:2]
        taken, energy = sizes * sums[:, :2], sums[:, 2]
        residual_energy = np.maximum(energy - taken[:, 0] - taken[:, 1], 1e-12 * energy)
        count = self.count - len(self.curves)
        costs = count * np.log(residual_energy) + self._costs
        rows, best = np.arange(len(costs)), costs.argmin(axis=1)
        dof = np.maximum(count - used_dof, 0.1 * count)
        scale = (dof / residual_energy[rows, best])[:, None]
        return Noise(
            (self.family.inverses.T[best] * scale).repeat(self.family.counts, axis=1),
            cosines - times(sizes[rows, :, best], self.curves),
            (count * np.log(dof) - dof - costs[rows, best]) / 2,
            self._solvers[best] / scale[..., None],
        )

    def without_curves(self, cosines: FloatArray, noise: Noise) -> FloatArray:
        """Return the coefficients that are modelled, less the line and parabola that fit best."""
        cosines = cosines[:, : self.count]
        sizes = times(times(cosines * noise.precision, self.curves.T), noise.solver)
        return cosines - times(sizes, self.curves)

    def _weighted_sums(self, terms: FloatArray) -> FloatArray:
        return np.add.reduceat(terms, self.family.starts, axis=-1) @ self.family.inverses


class Family:
    """The spectra for `count` coefficients, each constant on narrow bands: a column a spectrum."""

    def __init__(self, count: int) -> None:
        starts = [0]
        while (end := starts[-1] + max(int(min(starts[-1] / 6, count / 48)), 1)) < count:
            starts.append(end)
        self.starts = np.array(starts)
        self.counts = np.diff(self.starts, append=count)
        # What differencing multiplies the power by, in the middle of each band.
        gains = (2 * np.sin(np.pi / 2 * (self.starts + (self.counts + 1) / 2) / (count + 1))) ** 2
        phi, theta = np.array(SHORT_MEMORY).T[..., None]
        memories = ((1 + theta) ** 2 - theta * gains) / ((1 - phi) ** 2 + phi * gains)
        corners = CORNER_STEP ** -np.arange(math.log(0.25 / gains[0], CORNER_STEP) / 2 + 1)
        rises = [(corners[:, None] ** 2 / gains) ** (slope / 2) for slope in TREND_SLOPES]
        trends = 1 + np.vstack((np.zeros(len(gains)), *rises))
        shapes = (memories[:, None] * trends).reshape(-1, len(gains))
        penalties = np.add.outer(
            MEMORY_PENALTY * (np.arange(len(memories)) > 0),
            TREND_PENALTY * (np.arange(len(trends)) > 0),
        )
        self.inverses = np.ascontiguousarray(1 / shapes.T)
        self.costs = np.log(shapes) @ self.counts + 2 * penalties.ravel()


_family = lru_cache(maxsize=128)(Family)
