"""Noise in continuous time, for series whose spacing varies.

Close observations of a wandering series agree more than distant ones. A model that knew
only their order would take this for the work of a season. Each process here turns, by a few
differences, into one with a banded covariance, so it is whitened exactly in linear time.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy.linalg import lapack

from sktime_period._core.arrays import FloatArray

# Processes, each with white noise added. The variance that one gains in a step, over the white:
RATIOS = (0.003, 0.03, 0.2, 1.0, 5.0, 30.0, 1000.0)
# Ornstein-Uhlenbeck processes forget in these many steps; the last is a random walk.
MEMORIES = (1.0, 3.0, 10.0, 40.0, math.inf)
# An integrated random walk, alone or on top of a plain one with one of these ratios.
SMOOTH_RATIOS = 10.0 ** np.arange(-6, 4)
WALK_RATIOS = (0.0, 0.3, 10.0)
# The log likelihood that a process must gain over white noise.
CHARGE = 3.0
# The process is chosen on at most this many points.
SAMPLE = 1000
# Closer times than this, in steps, would make the differences singular.
MIN_SPACING = 1e-3
DIFFUSE = 1e6

# Lower bands, as LAPACK stores them: of the differences, and of their covariance.
Process = tuple[FloatArray, FloatArray]


class Whitener:
    """Maps a series to its standardised one-step prediction errors under a process."""

    def __init__(self, process: Process) -> None:
        self._differences = process[0]
        self._factor, failed = lapack.dpbtrf(process[1], lower=1)
        self.usable = not failed
        level = self._errors(np.ones(self._factor.shape[1]))
        self._level = level / math.sqrt(level @ level)

    def apply(self, values: FloatArray) -> FloatArray:
        """Return the errors, whatever the series' mean."""
        errors = self._errors(values)
        return errors - self._level * (self._level @ errors)

    def transposed(self, errors: FloatArray) -> FloatArray:
        """Apply the transpose of `apply`."""
        errors = errors - self._level * (self._level @ errors)
        solved = lapack.dtbtrs(self._factor, errors, uplo="L", trans="T")[0]
        values: FloatArray = self._differences[0] * solved
        for lag in range(1, len(self._differences)):
            values[:-lag] += self._differences[lag, :-lag] * solved[lag:]
        return values

    def cost(self, values: FloatArray) -> float:
        """Return minus twice the log likelihood of the series, given its first two points."""
        errors = self.apply(values)[2:]
        scales = self._factor[0, 2:] / self._differences[0, 2:]
        return len(errors) * math.log(errors @ errors + 1e-300) + 2 * float(np.log(scales).sum())

    def _errors(self, values: FloatArray) -> FloatArray:
        differences = self._differences[0] * values
        for lag in range(1, len(self._differences)):
            differences[lag:] += self._differences[lag, :-lag] * values[:-lag]
        return np.asarray(lapack.dtbtrs(self._factor, differences, uplo="L")[0])


def likeliest_whitener(positions: FloatArray, values: FloatArray) -> Whitener | None:
    """Return the whitener of the likeliest process; None if white noise does as well."""
    spacings = np.maximum(np.diff(positions), MIN_SPACING)
    stride = 1 + len(values) // SAMPLE
    sample, apart = values[::stride], np.maximum(np.diff(positions[::stride]), MIN_SPACING) / stride
    centred = sample[2:] - sample.mean()
    best, lowest = None, len(centred) * math.log(centred @ centred + 1e-300) - 2 * CHARGE
    for parameters in _parameters():
        whitener = Whitener(_process(apart, *parameters))
        if whitener.usable and (cost := whitener.cost(sample)) < lowest:
            best, lowest = parameters, cost
    if best is None:
        return None
    whitener = Whitener(_process(spacings / stride, *best))
    return whitener if whitener.usable else None


def _parameters() -> Iterator[tuple[float, float, float]]:
    yield from ((ratio, memory, 0.0) for ratio in RATIOS for memory in MEMORIES)
    yield from ((ratio, math.inf, smooth) for ratio in WALK_RATIOS for smooth in SMOOTH_RATIOS)


def _process(spacings: FloatArray, ratio: float, memory: float, smooth: float) -> Process:
    return _integrated(spacings, ratio, smooth) if smooth else _markov(spacings, ratio, memory)


def _markov(spacings: FloatArray, ratio: float, memory: float) -> Process:
    """Subtract from each value what is remembered of the one before."""
    differences, covariance = np.zeros((2, 2, len(spacings) + 1))
    decay = np.exp(-spacings / memory)
    differences[0] = 1
    differences[1, :-1] = covariance[1, :-1] = -decay
    gained = spacings if math.isinf(memory) else (1 - decay**2) * memory / 2
    covariance[0, 0] = 1 + ratio * min(memory / 2, DIFFUSE)
    covariance[0, 1:] = 1 + decay**2 + ratio * gained
    return differences, covariance


def _integrated(spacings: FloatArray, ratio: float, smooth: float) -> Process:
    """Take changes of slope, as a smoothing spline does."""
    differences, covariance = np.zeros((2, 3, len(spacings) + 1))
    # A slope before the first point, flat but unknown, makes the differences square.
    inverse = np.concatenate(([1.0], 1 / spacings))
    differences[0] = inverse
    differences[1, :-1] = -inverse[1:] - np.concatenate(([0.0], inverse[1:-1]))
    differences[2, :-2] = inverse[1:-1]
    for lag in range(3):
        for band in range(3 - lag):
            end = len(inverse) - band - lag
            covariance[lag, band : band + end] += (
                differences[band, :end] * differences[band + lag, :end]
            )
    own, shared = smooth * spacings / 3 + ratio / spacings, smooth * spacings / 6 - ratio / spacings
    covariance[0, 1:] += own
    covariance[0, 2:] += own[:-1]
    covariance[1, 1:-1] += shared[:-1]
    covariance[0, :2] += DIFFUSE * (1 + smooth + ratio)
    return differences, covariance
