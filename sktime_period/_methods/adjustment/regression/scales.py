"""The scales on which a series' effects add up: its own, or that of logarithms."""

from typing import Protocol

import numpy as np

from sktime_period._core.arrays import BoolArray, FloatArray
from sktime_period._signal.robust import median

# This share of the mean is added to values that may be 0, so that no effect need be infinite.
OFFSET = 0.1
# Even an exact fit gets noise: the variance of the values' mean is at least this, for their spread
# of 1. With less, the normal equations would lose their last digits.
LEAST_VARIANCE = 1e-10


class Scale(Protocol):
    """Turns values into a `response` with a spread near 1; an effect of 1 on that is a `unit`."""

    multiplicative: bool
    unit: float
    offset: float
    least_variance: float
    response: FloatArray
    weights: FloatArray
    telling: BoolArray

    def follow(self, fitted: FloatArray) -> None:
        """Revise the response and the weights, where they depend on the fitted values."""

    def steadied(self, fitted: FloatArray) -> FloatArray:
        """Return the response with its skew taken out, in which to seek outliers."""

    def log_jacobian(self) -> float:
        """Return what turns the response's log likelihood into that of the values."""


class Linear:
    """The values as they are, or their logarithms."""

    offset = 0.0

    def __init__(self, values: FloatArray, multiplicative: bool) -> None:
        self.multiplicative, self.least_variance = multiplicative, LEAST_VARIANCE * len(values)
        values = np.log(values) if multiplicative else values
        self._log_slopes = -float(values.sum()) if multiplicative else 0.0
        self._centre = median(values)
        centred = values - self._centre
        largest = float(np.abs(centred).max()) or 1.0
        self.unit = largest * float(np.std(centred / largest)) or 1.0
        self.response = centred / self.unit
        self.weights, self.telling = np.ones(len(values)), np.ones(len(values), bool)

    def values_of(self, fitted: FloatArray) -> FloatArray:
        """Return the values that a response stands for."""
        values = self._centre + self.unit * fitted
        return np.exp(values) if self.multiplicative else values

    def follow(self, fitted: FloatArray) -> None:
        """Change nothing."""

    def steadied(self, fitted: FloatArray) -> FloatArray:
        """Return the response."""
        return self.response

    def log_jacobian(self) -> float:
        """Return what turns the response's log likelihood into that of the values."""
        return float(self._log_slopes - len(self.response) * np.log(self.unit))


class LogLink:
    """The logarithm of the mean, for values that may be 0, as in a generalised linear model.

    The variance is that of counts where the mean is small, and a share of the mean where it is
    large. Each round of the fit is one step of iteratively reweighted least squares.
    """

    multiplicative, unit, offset = True, 1.0, OFFSET

    def __init__(self, values: FloatArray) -> None:
        largest = values.max()
        self.mean = float(largest * (values / largest).mean())
        self._shares, self.telling = values / self.mean + OFFSET, values > 0
        # Counts that agree by chance must not pass for an exact pattern: they have Poisson noise.
        self.least_variance = max(
            float(np.diff(np.union1d(self._shares, [OFFSET])).min()), LEAST_VARIANCE * len(values)
        )
        self.follow(np.log((self._shares + 0.5) / 1.5))

    def follow(self, fitted: FloatArray) -> None:
        """Linearise the link around the fitted values."""
        means = self._means(fitted)
        # One round moves no further than a few standard deviations, and one count.
        furthest = 1 + 3 / np.sqrt(means) + self.least_variance / means
        self.response = np.log(means) + np.minimum(self._shares / means - 1, furthest)
        self.weights = means**2 / _variance_at(means)

    def steadied(self, fitted: FloatArray) -> FloatArray:
        """Return the fitted values plus the deviance residuals, so a lone count is no outlier."""
        shares, means = self._shares, self._means(fitted)
        deviances = shares * np.log(shares / means)
        deviances -= (shares + 1) * np.log((shares + 1) / (means + 1))
        sizes = np.sqrt(4 * np.maximum(deviances, 0) * _variance_at(means)) / means
        return np.asarray(np.log(means) + np.sign(shares - means) * sizes)

    def log_jacobian(self) -> float:
        """Return what makes it Nelder and Pregibon's (1987) extended quasi-likelihood."""
        spreads = np.sqrt(self.weights * _variance_at(self._shares))
        return -float(np.log(self.mean * spreads).sum())

    def _means(self, fitted: FloatArray) -> FloatArray:
        bounds = np.log([OFFSET / 2, 2 * self._shares.max()])
        return np.asarray(np.exp(np.clip(fitted, *bounds)))


def _variance_at(means: FloatArray) -> FloatArray:
    return means * (means + 1) / 2
