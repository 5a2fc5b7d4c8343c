"""What the terms leave: a local level (a random walk) plus first-order autoregressive noise."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product

import numpy as np
from scipy import fft
from scipy.linalg.lapack import dpttrf, dpttrs

from sktime_period._core.arrays import FloatArray, IntArray

# The models that are compared: the noise's autocorrelation, and the level's variance over its own.
AUTOCORRELATIONS = (0.0, 0.15, 0.3, 0.45, 0.6, 0.7, 0.8, 0.87, 0.92, 0.95, 0.97, 0.98, 0.99)
LEVEL_RATIOS = tuple(np.geomspace(1e-7, 30, 35))
# The prior probability of uncorrelated noise. It matters only in short series.
WHITE_PRIOR = 0.8
# The spectrum is summed in bands, each this much wider than the one before, from this frequency.
BAND_GROWTH = 1.15
LOWEST_FREQUENCY = 1e-6
# A band counts for at most so many values, or the quick ones of a long series would drown the slow.
BAND_FREEDOM = 20
# Where the spectrum is read: evenly, and down to the slowest changes of a level.
_EVEN_FREQUENCIES = np.linspace(0.01, 0.49, 25)
_ALL_FREQUENCIES = np.geomspace(1e-5, 0.5, 120)
_BANDWIDTHS = 2 * np.gradient(_ALL_FREQUENCIES)


@dataclass(frozen=True)
class NoiseModel:
    """The variance of the noise's innovations, its autocorrelation, and the level's variance."""

    variance: float
    autocorrelation: float
    level_variance: float

    @cached_property
    def point_variance(self) -> float:
        """The error variance of predicting a point from those around it."""
        return float(len(_EVEN_FREQUENCIES) / (1 / self.spectrum(_EVEN_FREQUENCIES)).sum())

    @cached_property
    def shock_variances(self) -> tuple[float, float]:
        """The error variance of estimating one innovation of the noise, and one of the level."""
        noise, level = self.gains(_ALL_FREQUENCIES)
        precision = _BANDWIDTHS / (self.variance * noise + self.level_variance * level)
        return float(1 / (precision @ noise)), float(1 / (precision @ level))

    def spectrum(self, frequencies: FloatArray) -> FloatArray:
        """Return the power of level and noise together, at frequencies in cycles per point."""
        noise, level = self.gains(frequencies)
        return self.variance * noise + self.level_variance * level

    def gains(self, frequencies: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the power that a unit innovation of the noise has, and one of the level."""
        change = 4 * np.sin(np.pi * frequencies) ** 2 + 1e-14
        return 1 / ((1 - self.autocorrelation) ** 2 + self.autocorrelation * change), 1 / change


class Covariance:
    """The covariance V of level plus noise. Both have tridiagonal precisions, so V⁻¹ is quick.

    `carry` is the share of the noise that passes from each point to the next. `noise` has the
    variance of each point's innovation, and `level` that of each step of the level.
    """

    def __init__(self, carry: FloatArray, noise: FloatArray, level: FloatArray) -> None:
        self._carry, self._noise, self._level = carry, noise, level
        self._beside = -carry / noise[1:]
        self._diagonal = 1 / noise
        self._diagonal[:-1] -= carry * self._beside
        diagonal, stiffness = self._diagonal.copy(), 1 / level
        diagonal[1:] += stiffness
        diagonal[:-1] += stiffness
        *self._factors, _ = dpttrf(diagonal, self._beside - stiffness, True, True)

    def level(self, residuals: FloatArray) -> FloatArray:
        """Return the smoothed level of a series, or of each row."""
        return np.asarray(dpttrs(*self._factors, self._weighed(residuals).T, True)[0].T)

    def solve(self, residuals: FloatArray) -> FloatArray:
        """Return V⁻¹ times a series, or times each row."""
        return self._weighed(residuals - self.level(residuals))

    def shock_scores(self, residuals: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the smoothed innovations over their variances: the noise's, and the level's."""
        level = self.level(residuals)
        innovations = residuals - level
        innovations[1:] -= self._carry * innovations[:-1]
        return innovations / self._noise, (level[1:] - level[:-1]) / self._level

    def log_determinant(self) -> float:
        """Return that of V, with nothing known about the first level."""
        parts = (self._factors[0], self._noise, self._level)
        return float(sum(np.log(part).sum() for part in parts))

    def _weighed(self, values: FloatArray) -> FloatArray:
        weighed = self._diagonal * values
        weighed[..., 1:] += self._beside * values[..., :-1]
        weighed[..., :-1] += self._beside * values[..., 1:]
        return weighed


def fit_noise(residuals: FloatArray, spent: FloatArray, least_variance: float) -> NoiseModel:
    """Estimate the model by Whittle's likelihood, averaged over a grid.

    The cosine transform makes a random walk's steps independent. `spent` is the share of each of
    its frequencies that the terms have taken, so that a close fit is not mistaken for low noise.
    """
    autocorrelations, ratios, log_prior, precisions, log_spectra = _grid()
    bands = _bands_of(len(residuals))
    energy = np.bincount(bands, fft.dct(residuals, norm="ortho")[1:] ** 2, precisions.shape[1])
    freedom = np.bincount(bands, 1 - spent[1:], precisions.shape[1])
    counted = np.minimum(BAND_FREEDOM / np.maximum(freedom, 1), 1)
    energy, freedom = energy * counted, freedom * counted
    misfits = precisions @ energy
    variances = np.maximum(misfits / freedom.sum(), least_variance)
    volumes = freedom.sum() * np.log(variances) + log_spectra @ freedom
    scores = log_prior - (misfits / variances + volumes) / 2
    weights = np.exp(scores - scores.max())
    weights /= weights.sum()
    return NoiseModel(
        float(weights @ variances),
        float(weights @ autocorrelations),
        float(weights @ (variances * ratios)),
    )


def _band_of(frequencies: FloatArray) -> IntArray:
    above_lowest = np.maximum(frequencies / LOWEST_FREQUENCY, 1)
    return np.rint(np.log(above_lowest) / np.log(BAND_GROWTH)).astype(np.int64)


@lru_cache(maxsize=2)
def _bands_of(count: int) -> IntArray:
    return _band_of(np.arange(1, count) / (2 * count))


@lru_cache(maxsize=1)
def _grid() -> tuple[FloatArray, ...]:
    """Return each model's autocorrelation, level ratio, log prior, inverse and log spectrum."""
    frequencies = LOWEST_FREQUENCY * BAND_GROWTH ** np.arange(_band_of(np.array([0.5]))[0] + 1)
    pairs = list(product(AUTOCORRELATIONS, LEVEL_RATIOS))
    spectra = np.array([NoiseModel(1, *pair).spectrum(frequencies) for pair in pairs])
    autocorrelations, ratios = np.transpose(pairs)
    correlated = (1 - WHITE_PRIOR) / (len(AUTOCORRELATIONS) - 1)
    prior = np.where(autocorrelations == 0, WHITE_PRIOR, correlated)
    return autocorrelations, ratios, np.log(prior), 1 / spectra, np.log(spectra)
