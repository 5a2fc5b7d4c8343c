"""Noise in continuous time, for series whose spacing varies.

Close observations of an autocorrelated series agree more than distant ones. A model that knew
only their order would take this for the work of a season.
"""

import math
from itertools import product

import numpy as np
from scipy.linalg import lapack

from sktime_period._core.arrays import FloatArray
from sktime_period._signal.stacks import dots

# Ornstein-Uhlenbeck processes with white noise added: the variance that one gains in a step,
# over the white, and the steps in which it forgets. The last is a random walk.
RATIOS = (0.003, 0.03, 0.2, 1.0, 5.0, 30.0, 1000.0)
MEMORIES = (1.0, 3.0, 10.0, 40.0, math.inf)
# The log likelihood that a process must gain over white noise.
PENALTY = 3.0
# The process is chosen on at most this many points, spread over the series.
SAMPLE = 1000
# The variance of a random walk's unknown start.
DIFFUSE = 1e6


class Whitener:
    """Maps a series to its innovations under a process: the standardised one-step errors.

    Less what is remembered of the one before, the values have a banded covariance, so this is
    exact in linear time.
    """

    def __init__(self, spacings: FloatArray, ratio: float, memory: float) -> None:
        self._decay = decay = np.exp(-spacings / memory)
        gained = spacings if math.isinf(memory) else (1 - decay**2) * memory / 2
        bands = np.zeros((2, len(spacings) + 1))
        bands[0] = np.append(1 + ratio * min(memory / 2, DIFFUSE), 1 + decay**2 + ratio * gained)
        bands[1, :-1] = -decay
        self._factor = lapack.dpbtrf(bands, lower=1)[0]
        level = self.errors(np.ones(len(spacings) + 1))
        self._level = level / math.sqrt(level @ level)

    def errors(self, values: FloatArray) -> FloatArray:
        """Return the errors of series of mean zero, a row each."""
        differences = values.copy()
        differences[..., 1:] -= self._decay * values[..., :-1]
        return np.asarray(lapack.dtbtrs(self._factor, differences.T, uplo="L")[0].T)

    def apply(self, values: FloatArray) -> FloatArray:
        """Return the errors, whatever the series' mean."""
        errors = self.errors(values)
        return errors - self._level * dots(errors, self._level)

    def transposed(self, errors: FloatArray) -> FloatArray:
        """Apply the transpose of `apply`."""
        errors = errors - self._level * dots(errors, self._level)
        solved: FloatArray = lapack.dtbtrs(self._factor, errors.T, uplo="L", trans="T")[0].T
        solved[..., :-1] -= self._decay * solved[..., 1:]
        return solved

    def cost(self, values: FloatArray) -> float:
        """Return minus twice the log likelihood of the series, given its first point."""
        errors, scales = self.apply(values)[1:], self._factor[0, 1:]
        return len(errors) * math.log(errors @ errors + 1e-300) + 2 * float(np.log(scales).sum())


def likeliest_whitener(positions: FloatArray, values: FloatArray) -> Whitener | None:
    """Return the whitener of the likeliest process; None if white noise does as well."""
    stride = 1 + len(values) // SAMPLE
    sample, spacings = values[::stride], np.diff(positions[::stride]) / stride
    costs = {one: Whitener(spacings, *one).cost(sample) for one in product(RATIOS, MEMORIES)}
    best, centred = min(costs, key=costs.__getitem__), sample[1:] - sample.mean()
    if costs[best] > len(centred) * math.log(centred @ centred + 1e-300) - 2 * PENALTY:
        return None
    return Whitener(np.diff(positions) / stride, *best)
