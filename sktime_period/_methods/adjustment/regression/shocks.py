"""Robust weights: an outlier or a level shift is an innovation with a variance of its own.

Each innovation is estimated as if it alone were free (de Jong and Penzer, 1998). One that is too
large for the noise model gets the variance that makes it ordinary, and so bends no pattern.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import lfilter

from sktime_period._core.arrays import BoolArray, FloatArray
from sktime_period._methods.adjustment.regression.noise import Covariance, NoiseModel
from sktime_period._signal.robust import median, outlier_scale

# In standard deviations: an outlier, and a level shift.
OUTLIER = 3.0
SHIFT = 3.5
# Among n points some jump far by chance, so a shift also needs this many times log n.
SHIFT_GROWTH = 0.55
# An episode, such as a week of storms, is so many points whose innovations have this root mean
# square. A single one counts up to this size, so that it alone makes little of an episode.
EPISODE_POINTS = 7
EPISODE = 2.0
EPISODE_CLIP = 6.0
# The variance of each step of the level in a disruption, for values with a spread near 1.
FREE_VARIANCE = 1.0
# Twice the log likelihood that an outlier costs.
OUTLIER_COST = 12.0
# Where most residuals are 0, the others are still judged on this share of the model's scale.
LEAST_SCALE = 0.3
# A gap counts for at most this many usual ones when the mean spacing is measured.
LONG_GAP = 30


class Shocks:
    """The variances that outliers and level shifts add, at a series' times."""

    def __init__(self, times: FloatArray) -> None:
        gaps = np.diff(times)
        self.spacing = float(np.minimum(gaps, LONG_GAP * median(gaps)).mean())
        self._gaps = np.maximum(gaps / self.spacing, 0.01)
        self._after_gap = np.flatnonzero(self._gaps > 1.5)
        self.outliers = np.zeros(len(times))
        self.shifts, self._excess = np.zeros((2, len(gaps)))
        self._is_shift, self._is_free = np.zeros((2, len(gaps)), bool)
        self._shift_square = max(SHIFT, SHIFT_GROWTH * float(np.log(len(times)))) ** 2
        # Each point's innovation and added variance, in its standard errors.
        self._outlier_sizes = np.zeros(0), np.zeros(0)

    def free_level(self, is_disrupted: BoolArray) -> None:
        """Let the level follow these points wherever they go, so that they bend no term."""
        self._is_free = is_disrupted[1:] | is_disrupted[:-1]
        self.shifts = np.where(self._is_free, FREE_VARIANCE, 0.0)

    @property
    def spent(self) -> float:
        """The share of the degrees of freedom that the level's shocks have taken."""
        return float((self._excess / (1 + self._excess)).sum() / len(self._excess))

    def covariance(self, model: NoiseModel, weights: FloatArray) -> Covariance:
        """Return the covariance of level and noise, for points of these prior weights."""
        carry = np.full(len(self._gaps), model.autocorrelation)
        noise = model.variance / weights
        # The first point has all of the noise's variance, and one after a gap has much of it.
        noise[0] /= 1 - model.autocorrelation**2
        if len(after := self._after_gap):
            carry[after] **= self._gaps[after]
            noise[after + 1] *= (1 - carry[after] ** 2) / (1 - model.autocorrelation**2)
        level = model.level_variance * self._gaps + self.shifts
        return Covariance(carry, noise + self.outliers, level)

    def update(
        self,
        model: NoiseModel,
        weights: FloatArray,
        residuals: FloatArray,
        telling: BoolArray,
        leverage: float,
    ) -> None:
        """Find the shocks anew. The `telling` points show what is usual.

        `leverage` is the share of the noise that the terms have taken.
        """
        noise_scores, level_scores = self.covariance(model, weights).shock_scores(residuals)
        noise_error, level_error = model.shock_variances
        noise_errors = noise_error + model.variance * (1 / weights - 1)
        # Each innovation, in its own standard errors.
        outliers = noise_scores * (noise_errors + self.outliers) / np.sqrt(noise_errors)
        shifts = level_scores * (level_error + self.shifts) / np.sqrt(level_error)
        # The model's own scale is inflated by the shocks that are still to be found.
        for_few_points = (1 + 4 / np.count_nonzero(telling)) / (1 - leverage)
        scale = max(outlier_scale(outliers[telling]) * for_few_points, LEAST_SCALE)

        outlier_squares = (outliers / scale) ** 2
        self.outliers = noise_errors * _noise_excess(outlier_squares)
        self._excess = self._level_excess((shifts / scale) ** 2, outlier_squares)
        self._excess[self._is_free] = FREE_VARIANCE / level_error
        self._is_shift &= ~self._is_free
        self.shifts = level_error * self._excess
        self._outlier_sizes = outliers, self.outliers / noise_errors

    def _level_excess(self, squares: FloatArray, outlier_squares: FloatArray) -> FloatArray:
        """Return the variance that each step of the level gains, in its squared standard errors."""
        # A shift shows in its neighbours too, and an outlier looks like two of them.
        beside = np.maximum(outlier_squares[1:], outlier_squares[:-1])
        beside[1:] = np.maximum(beside[1:], squares[:-1])
        beside[:-1] = np.maximum(beside[:-1], squares[1:])
        stands_out = squares >= beside
        # One point at either end cannot show that a level has lasted.
        stands_out[0] = stands_out[-1] = False
        self._is_shift = (stands_out | self._is_shift) & (squares > self._shift_square)
        return np.asarray(self._is_shift * (squares - self._shift_square))

    def opposed_outliers(self) -> BoolArray:
        """Mark the outliers that have one of the other sign, and of a like size, beside them."""
        sizes, excess = self._outlier_sizes
        are_outliers = (excess[1:] > 0) & (excess[:-1] > 0)
        larger = np.maximum(np.abs(sizes[1:]), np.abs(sizes[:-1]))
        is_pair = are_outliers & (larger > OUTLIER) & (np.abs(sizes[1:] + sizes[:-1]) < larger / 2)
        return np.asarray(np.append(is_pair, False) | np.append(False, is_pair))

    def penalty(self) -> float:
        """Return what the shocks cost in log likelihood, beyond what their variances account for.

        Every outlier costs the same, however large: its size says nothing of the model.
        """
        sizes, excess = self._outlier_sizes
        squares, excess = sizes[excess > 0] ** 2, excess[excess > 0]
        charged = squares / (1 + excess) + np.log1p(excess)
        due = np.minimum(squares, OUTLIER_COST)
        return (
            float((due - charged).sum() + self._shift_square * np.count_nonzero(self._is_shift)) / 2
        )

    def without_shocks(
        self, model: NoiseModel, weights: FloatArray, residuals: FloatArray
    ) -> FloatArray:
        """Return the residuals as they would be with equal weights and no shocks."""
        noise_scores, level_scores = self.covariance(model, weights).shock_scores(residuals)
        innovations = noise_scores * model.variance / np.sqrt(weights)
        calm = lfilter([1], [1, -model.autocorrelation], innovations)
        calm[1:] += np.cumsum(level_scores * model.level_variance * np.sqrt(self._gaps))
        return np.asarray(calm)


def _noise_excess(squares: FloatArray) -> FloatArray:
    """Return the variance that each point's noise gains, in its squared standard errors."""
    around = uniform_filter1d(np.minimum(squares, EPISODE_CLIP**2), EPISODE_POINTS)
    ratios = np.maximum(squares / OUTLIER**2, around / EPISODE**2)
    return np.asarray(np.maximum(ratios - 1, 0))
