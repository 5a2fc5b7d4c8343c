"""Robust weights: an outlier or a level shift is an innovation with a variance of its own.

Each innovation is estimated as if it alone were free (de Jong and Penzer, 1998). One that is too
large for the noise model gets the variance that makes it ordinary, and so bends no pattern.
"""

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d
from scipy.signal import lfilter

from sktime_period._core.arrays import BoolArray, FloatArray
from sktime_period._methods.adjustment.regression.noise import Covariance, NoiseModel
from sktime_period._signal.robust import outlier_scale

# In standard deviations: an outlier, a level shift, and the root mean square of a wild episode.
OUTLIER = 3.0
SHIFT = 3.5
EPISODE = 2.0
EPISODE_POINTS = 7
# A gap counts for at most this many usual ones when the mean spacing is measured.
LONG_GAP = 30
_FREQUENCIES = np.geomspace(1e-5, 0.5, 120)
_BANDWIDTHS = 2 * np.gradient(_FREQUENCIES)


class Shocks:
    """The variances that outliers and level shifts add, at a series' times."""

    def __init__(self, times: FloatArray) -> None:
        gaps = np.diff(times)
        self.spacing = float(np.minimum(gaps, LONG_GAP * np.median(gaps)).mean())
        self._gaps = np.maximum(gaps / self.spacing, 0.01)
        self._after_gap = np.flatnonzero(self._gaps > 1.5)
        self.outliers = np.zeros(len(times))
        self.shifts = np.zeros(len(gaps))
        # What the shocks cost in log likelihood, beyond what their variances account for.
        self.penalty = 0.0

    def covariance(self, model: NoiseModel, weights: FloatArray) -> Covariance:
        """Return the covariance of level and noise, for points of these prior weights."""
        carry = np.full(len(self._gaps), model.autocorrelation)
        carry[self._after_gap] **= self._gaps[self._after_gap]
        renewed = np.append(1, 1 - carry**2) / (1 - model.autocorrelation**2)
        noise = model.variance * renewed / weights + self.outliers
        return Covariance(carry, noise, model.level_variance * self._gaps + self.shifts)

    def update(
        self, model: NoiseModel, weights: FloatArray, residuals: FloatArray, telling: BoolArray, leverage: float
    ) -> None:
        """Find the shocks anew. The `telling` points show what is usual.

        `leverage` is the share of the noise that the terms have taken.
        """
        noise_scores, level_scores = self.covariance(model, weights).shock_scores(residuals)
        precision = _BANDWIDTHS / model.spectrum(_FREQUENCIES)
        noise_error, level_error = (1 / (precision @ one) for one in model.gains(_FREQUENCIES))
        noise_errors = noise_error + model.variance * (1 / weights - 1)
        outliers = noise_scores * (noise_errors + self.outliers) / np.sqrt(noise_errors)
        shifts = level_scores * (level_error + self.shifts) / np.sqrt(level_error)
        # The model's own scale is inflated by the shocks that are still to be found.
        few = (1 + 4 / np.count_nonzero(telling)) / (1 - leverage)
        scale = max(outlier_scale(outliers[telling]) * few, 0.3)
        outliers, shifts = outliers**2, shifts**2

        around = uniform_filter1d(np.minimum(outliers, (2 * OUTLIER * scale) ** 2), EPISODE_POINTS)
        excess = np.maximum(outliers / OUTLIER**2, around / EPISODE**2) / scale**2
        self.outliers = noise_errors * np.maximum(excess - 1, 0)

        # A shift shows in its neighbours too, and an outlier looks like two of them.
        rivals = np.maximum(maximum_filter1d(shifts, 3), np.maximum(outliers[1:], outliers[:-1]))
        is_shift = (shifts >= rivals) | (self.shifts > 0)
        excess = shifts / (SHIFT * scale) ** 2
        self.shifts = np.where(is_shift & (excess > 1), level_error * (excess - 1) * SHIFT**2, 0)

        # Every outlier costs the same, however large: its size says nothing about the model.
        is_outlier = self.outliers > 0
        misfits = outliers[is_outlier] * noise_errors[is_outlier] / (noise_errors + self.outliers)[is_outlier]
        charged = misfits + np.log1p(self.outliers / noise_errors)[is_outlier]
        due = np.minimum(outliers[is_outlier], OUTLIER**2 + 3)
        self.penalty = float((due - charged).sum() + SHIFT**2 * np.count_nonzero(self.shifts)) / 2

    def without_shocks(
        self, model: NoiseModel, weights: FloatArray, residuals: FloatArray
    ) -> FloatArray:
        """Return the residuals as they would be with equal weights and no shocks."""
        noise_scores, level_scores = self.covariance(model, weights).shock_scores(residuals)
        innovations = noise_scores * model.variance / np.sqrt(weights)
        calm = lfilter([1], [1, -model.autocorrelation], innovations)
        calm[1:] += np.cumsum(level_scores * model.level_variance * np.sqrt(self._gaps))
        return np.asarray(calm)
