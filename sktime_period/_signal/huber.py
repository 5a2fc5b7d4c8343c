"""The Huber periodogram: a robust harmonic regression at each frequency."""

import math

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._signal.autocorrelation import squared_spectrum

# Where the loss bends, in standard deviations: 95% efficient on normal noise.
ZETA = 1.345
# One Newton step from zero errs by about the squared amplitude, in units of zeta.
STRONG_AMPLITUDE = 0.05
MAX_EXACT_BINS = 8
MAX_STEPS = 100
TOLERANCE = 1e-7


def huber_periodogram(values: FloatArray, size: int, zeta: float) -> FloatArray:
    """Return size / 4 times the squared Huber amplitude at each frequency k / size.

    The values are padded with zeros to `size`. A fit at every bin would take quadratic
    time, so all bins get one Newton step from zero, which is the transform of the clipped
    series, and the strong ones are then solved exactly.
    """
    inside = 1 - np.count_nonzero(np.abs(values) > zeta) / size
    power = squared_spectrum(np.clip(values, -zeta, zeta), size) / (size * max(inside, 0.1) ** 2)
    strong = np.flatnonzero(power > size / 4 * (STRONG_AMPLITUDE * zeta) ** 2)
    strong = strong[(strong > 0) & (2 * strong < size)]
    strong = strong[np.argsort(-power[strong], kind="stable")[:MAX_EXACT_BINS]]
    if len(strong):
        padded = np.concatenate((values, np.zeros(size - len(values))))
        for k in strong:
            power[k] = size / 4 * huber_amplitude(padded, k / size, zeta) ** 2
    return power


def huber_amplitude(values: FloatArray, frequency: float, zeta: float) -> float:
    """Return the amplitude of the sinusoid with the least Huber loss."""
    basis = _sinusoids(len(values), frequency)
    beta, residuals = np.zeros(2), values
    clipped = np.clip(residuals, -zeta, zeta)
    loss = clipped @ (residuals - clipped / 2)
    for _ in range(MAX_STEPS):
        # Newton's step, with the curvature taken as equal in both directions.
        inside = max(int(np.count_nonzero(clipped == residuals)), len(values) / 10)
        gradient = basis @ clipped
        for curvature in (inside / 2, len(values) / 2):  # the second always descends
            step = gradient / curvature
            residuals = values - (beta + step) @ basis
            clipped = np.clip(residuals, -zeta, zeta)
            new_loss = clipped @ (residuals - clipped / 2)
            if new_loss <= loss - 0.25 * (gradient @ step):
                break
        beta, loss = beta + step, new_loss
        if step @ step <= TOLERANCE * (beta @ beta):
            break
    return math.hypot(*beta)


def _sinusoids(count: int, frequency: float) -> FloatArray:
    """Return a cosine and a sine as rows, from two short tables in place of `count` calls."""
    width = math.isqrt(count) + 1
    turns = 2j * np.pi * frequency * np.arange(width)
    wave = np.outer(np.exp(turns * width), np.exp(turns)).ravel()[:count]
    return np.array([wave.real, wave.imag])
