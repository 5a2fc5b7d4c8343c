"""The prior on a season's shape: how its power falls from one harmonic to the next."""

import math
from functools import lru_cache

import numpy as np

from sktime_period._core.arrays import FloatArray

# A harmonic's signal-to-noise ratio is e**level. The lowest level stands for "absent".
LEVELS = np.arange(-5.0, 29.0)
# Levels fall by this much per unit of log(order): 0 is a spike, 2 a saw, 60 a pure sine.
DECAYS = np.array([-1.5, 0.0, 1.0, 2.0, 3.5, 6.0, 60.0])
DECAY_CHANCES = np.array([0.15, 0.3, 0.15, 0.12, 0.08, 0.04, 0.16])
# Each harmonic's level scatters about that line by this much.
SCATTER = 1.0
# Later harmonics are pooled, in groups that widen by this factor.
SINGLE_HARMONICS = 12
GROUP_GROWTH = 1.3

_RATIOS = np.exp(LEVELS) * (LEVELS[0] < LEVELS)
_KEPT = _RATIOS / (1 + _RATIOS)
# What each level costs a unit of gain, and a pair of amplitudes.
_COSTS = np.array([1 / (1 + _RATIOS), np.log1p(_RATIOS)])
# Expected levels reach so far below the lowest that a harmonic there is absent.
_EXPECTED = np.arange(-10.0, 29.0)
_FIRST_LEVELS = np.arange(-2.0, 28.0)


def _scatter_kernel() -> FloatArray:
    reach = np.arange(-20.0, 29.0)
    kernel = np.exp(-0.5 * ((reach[:, None] - _EXPECTED) / SCATTER) ** 2)
    kernel /= kernel.sum(axis=0)
    absent = reach <= LEVELS[0]
    return np.vstack((kernel[absent].sum(axis=0), kernel[~absent])) + 1e-100


def _hyperprior() -> FloatArray:
    level_chances = np.exp(-np.abs(_FIRST_LEVELS - 3) / 4)
    return np.log(np.outer(DECAY_CHANCES, level_chances / level_chances.sum())).ravel()


_KERNEL = _scatter_kernel()
_HYPERPRIOR = _hyperprior()


@lru_cache(maxsize=256)
def _groups(count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the groups' starts and sizes, and each hypothesis' cell in a group-by-level table."""
    bounds = list(range(min(count, SINGLE_HARMONICS) + 1))
    while bounds[-1] < count:
        bounds.append(min(int(bounds[-1] * GROUP_GROWTH), count))
    starts, sizes = np.array(bounds[:-1]), np.diff(bounds)
    falls = DECAYS[:, None, None] * np.log(starts + (sizes + 1) / 2)
    expected = np.rint(_FIRST_LEVELS[:, None] - falls).clip(_EXPECTED[0], _EXPECTED[-1])
    cells = (expected - _EXPECTED[0]).astype(int) + len(_EXPECTED) * np.arange(len(starts))
    return starts, sizes, cells.reshape(-1, len(starts))


def weigh_harmonics(gains: FloatArray, pairs: FloatArray) -> tuple[float, FloatArray]:
    """Return what the prior charges for a season's harmonics, and the share of each to keep.

    `gains` is the log likelihood that each would add if fitted freely, so that the log Bayes
    factor is their sum less the charge. `pairs` is half of each one's degrees of freedom.
    """
    _, sizes, cells = _groups(len(gains))
    charge, posterior, likelihoods, mixed = _integrated(gains, pairs)
    kept = posterior @ ((likelihoods * _KEPT) @ _KERNEL / mixed).take(cells)
    return charge, kept.repeat(sizes)


def log_bayes_factor(gains: FloatArray, pairs: FloatArray) -> float:
    """Return the evidence of harmonics with these gains, in noise that is known."""
    return float(gains.sum()) - _integrated(gains, pairs)[0]


def _integrated(
    gains: FloatArray, pairs: FloatArray
) -> tuple[float, FloatArray, FloatArray, FloatArray]:
    """Return the charge, each line's posterior, and the likelihoods by true and expected level."""
    starts, _, cells = _groups(len(gains))
    both = np.array((gains, pairs))
    if len(starts) < len(gains):
        both = np.add.reduceat(both, starts, axis=1)
    costs = both.T @ _COSTS
    least = np.minimum.reduce(costs, axis=1)
    likelihoods = np.exp(least[:, None] - costs)
    mixed = likelihoods @ _KERNEL
    totals = np.log(mixed).take(cells) @ np.ones(len(starts)) + _HYPERPRIOR
    best = totals[totals.argmax()]
    posterior = np.exp(totals - best)
    mass = np.add.reduce(posterior)
    return float(np.add.reduce(least) - best - math.log(mass)), posterior / mass, likelihoods, mixed
