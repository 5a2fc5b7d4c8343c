"""The scales on which a series' effects add up: its own, or that of logarithms."""

from typing import Protocol

import numpy as np

from sktime_period._core.arrays import BoolArray, FloatArray

# With zeros, the mean stays between these shares of the series' own mean and of its largest value.
LEAST_MEAN = 1e-3
LARGEST_MEAN = 2.0


class Scale(Protocol):
    """Turns values into a `response` with a spread near 1; an effect of 1 on that is a `unit`."""

    multiplicative: bool
    unit: float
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

    def __init__(self, values: FloatArray, multiplicative: bool) -> None:
        self.multiplicative = multiplicative
        values = np.log(values) if multiplicative else values
        self._log_slopes = -float(values.sum()) if multiplicative else 0.0
        centred = values - np.median(values)
        largest = float(np.abs(centred).max()) or 1.0
        self.unit = largest * float(np.std(centred / largest)) or 1.0
        self.response = centred / self.unit
        self.weights, self.telling = np.ones(len(values)), np.ones(len(values), bool)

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

    multiplicative, unit = True, 1.0

    def __init__(self, values: FloatArray) -> None:
        largest = values.max()
        self._mean = float(largest * (values / largest).mean())
        self._shares, self.telling = values / self._mean, values > 0
        self.follow(np.log((self._shares + 0.5) / 1.5))

    def follow(self, fitted: FloatArray) -> None:
        """Linearise the link around the fitted values."""
        means = self._means(fitted)
        self.response = np.log(means) + np.minimum(self._shares / means - 1, 1 + 3 / np.sqrt(means))
        self.weights = 2 * means / (means + 1)
        self._log_slopes = -float(np.log(means * self._mean).sum())

    def steadied(self, fitted: FloatArray) -> FloatArray:
        """Return the response by square roots, on which a lone count is no outlier."""
        means = self._means(fitted)
        return np.asarray(np.log(means) + 2 * (np.sqrt(self._shares / means) - 1))

    def log_jacobian(self) -> float:
        """Return what turns the response's log likelihood into that of the values."""
        return self._log_slopes

    def _means(self, fitted: FloatArray) -> FloatArray:
        bounds = np.log([LEAST_MEAN, LARGEST_MEAN * self._shares.max()])
        return np.asarray(np.exp(np.clip(fitted, *bounds)))
