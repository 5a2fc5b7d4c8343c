"""The spectra S that trend and noise may have, and the likeliest of them."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sktime_period._core.arrays import FloatArray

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
MEMORY_CHARGE = 1.0
TREND_CHARGE = 2.0


@dataclass(frozen=True)
class Noise:
    """A fitted spectrum: 1 / S for each cosine coefficient, and what the parabola left of them.

    `solver` is the inverse of the two curves' products under these weights.
    """

    model: "NoiseModel"
    precision: FloatArray
    residual: FloatArray
    log_likelihood: float
    solver: FloatArray

    def standardised(self) -> FloatArray:
        """Return the residual in units of its standard deviation."""
        return self.residual * np.sqrt(self.precision)

    def without_curves(self, cosines: FloatArray) -> FloatArray:
        """Return the coefficients that are modelled, less the line and parabola that fit best."""
        curves, cosines = self.model.curves, cosines[: len(self.precision)]
        return cosines - self.solver @ (curves @ (cosines * self.precision)) @ curves


class NoiseModel:
    """Fits a parabola and a spectrum to the first cosine coefficients, by restricted likelihood.

    `curves` are the coefficients of a line and a parabola.
    """

    def __init__(self, curves: FloatArray) -> None:
        self.curves = curves
        self.family = _family(curves.shape[1])
        a, b, d = self._weighted_sums(curves[[0, 0, 1]] * curves[[0, 1, 1]])
        determinant = a * d - b * b
        self._inverse = np.array([[d, -b], [-b, a]]) / determinant
        self._costs = self.family.costs + np.log(determinant)

    def fit(self, cosines: FloatArray, floor: float, used: float = 0.0) -> Noise:
        """Return the likeliest noise; `floor` is added to every power, and `used` freedom lost."""
        terms = np.empty((3, len(cosines)))
        np.multiply(self.curves, cosines, out=terms[:2])
        np.square(cosines, out=terms[2])
        terms[2] += floor
        sums = self._weighted_sums(terms)
        sizes = self._inverse[0] * sums[0] + self._inverse[1] * sums[1]
        left = np.maximum(sums[2] - sizes[0] * sums[0] - sizes[1] * sums[1], 1e-12 * sums[2])
        count = len(cosines) - len(self.curves)
        costs = count * np.log(left) + self._costs
        best = int(costs.argmin())
        free = max(count - used, 0.1 * count)
        return Noise(
            self,
            (self.family.inverses[:, best] * (free / left[best])).repeat(self.family.counts),
            cosines - sizes[:, best] @ self.curves,
            -float(costs[best] - count * math.log(free) + free) / 2,
            self._inverse[..., best] * (left[best] / free),
        )

    def _weighted_sums(self, terms: FloatArray) -> FloatArray:
        return np.asarray(np.add.reduceat(terms, self.family.starts, axis=1) @ self.family.inverses)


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
        trends = 1 + np.vstack((0 * gains, *rises))
        shapes = (memories[:, None] * trends).reshape(-1, len(gains))
        charges = np.add.outer(
            MEMORY_CHARGE * (np.arange(len(memories)) > 0),
            TREND_CHARGE * (np.arange(len(trends)) > 0),
        )
        self.inverses = np.ascontiguousarray(1 / shapes.T)
        self.costs = np.log(shapes) @ self.counts + 2 * charges.ravel()


_family = lru_cache(maxsize=128)(Family)
