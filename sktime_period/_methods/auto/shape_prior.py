"""The prior on a season's shape: how its power falls from one harmonic to the next."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._signal.stacks import Ragged, dots, joined, times

# A harmonic's signal-to-noise ratio is e**level. The lowest level stands for "absent".
LEVELS = np.arange(-5.0, 29.0)
# Levels fall by this much per unit of log(order): 0 is a spike, 2 a saw, 60 a pure sine.
DECAYS = np.array([-1.5, 0.0, 1.0, 2.0, 3.5, 6.0, 60.0])
DECAY_PROBABILITIES = np.array([0.15, 0.3, 0.15, 0.12, 0.08, 0.04, 0.16])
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
    level_weights = np.exp(-np.abs(_FIRST_LEVELS - 3) / 4)
    return np.log(np.outer(DECAY_PROBABILITIES, level_weights / level_weights.sum())).ravel()


_KERNEL = _scatter_kernel()
_HYPERPRIOR = _hyperprior()
# The expected levels, with their ends repeated as far as any line can pass them.
_PADDED = np.pad(np.arange(len(_EXPECTED)), len(_FIRST_LEVELS), "edge")


@lru_cache(maxsize=256)
def _groups(count: int) -> IntArray:
    """Return a row a group: its size, and where each decay's window of `_by_line` begins."""
    bounds = list(range(min(count, SINGLE_HARMONICS) + 1))
    while bounds[-1] < count:
        bounds.append(min(int(bounds[-1] * GROUP_GROWTH), count))
    starts, sizes = np.array(bounds[:-1]), np.diff(bounds)
    falls = np.log(starts + (sizes + 1) / 2)[:, None] * DECAYS
    lowest = np.rint(_FIRST_LEVELS[0] - falls) - _EXPECTED[0] + len(_FIRST_LEVELS)
    windows = lowest.clip(0, len(_PADDED) - len(_FIRST_LEVELS))
    return np.column_stack((sizes, windows)).astype(np.int64)


class Shapes:
    """The prior, weighed against the harmonics of several seasons, which lie end to end.

    `gains` is the log likelihood that each harmonic would add if fitted freely, and `pairs`
    half its degrees of freedom. A season's log Bayes factor is its gains' sum less its penalty.
    """

    def __init__(self, gains: FloatArray, pairs: FloatArray, counts: Sequence[int]) -> None:
        groups = list(map(_groups, counts))
        table, self._seasons = joined(groups), Ragged(list(map(len, groups)))
        self._sizes = table[:, 0]
        self._windows = (
            table[:, 1:] + np.arange(0, len(table) * len(_PADDED), len(_PADDED))[:, None]
        )
        both = np.array((gains, pairs))
        if len(table) < len(gains):
            both = np.add.reduceat(both, self._sizes.cumsum() - self._sizes, axis=1)
        costs = both[0, :, None] * _COSTS[0] + both[1, :, None] * _COSTS[1]
        least = np.minimum.reduce(costs, axis=1)
        self._by_level = np.exp(least[:, None] - costs)
        self._by_expected = times(self._by_level, _KERNEL)
        totals = self._seasons.sums(self._by_line(np.log(self._by_expected))) + _HYPERPRIOR
        best = np.maximum.reduce(totals, axis=1)
        self._posterior = np.exp(totals - best[:, None])
        self._normaliser = np.add.reduce(self._posterior, axis=1)
        self.penalties: FloatArray = self._seasons.sums(least) - best - np.log(self._normaliser)

    def kept(self) -> FloatArray:
        """Return the share of each harmonic to keep."""
        shares = self._by_line(times(self._by_level * _KEPT, _KERNEL) / self._by_expected)
        posterior = self._seasons.spread(self._posterior / self._normaliser[:, None])
        return dots(posterior, shares).repeat(self._sizes)

    def _by_line(self, by_expected: FloatArray) -> FloatArray:
        """Return each group's entry for the level that each decay and first level expect of it."""
        padded, width = by_expected.take(_PADDED, axis=1), len(_FIRST_LEVELS)
        # This is sliding_window_view without its checks, which take longer than all the rest.
        shape, strides = (padded.size - width + 1, width), (padded.itemsize,) * 2
        windows: FloatArray = np.ndarray(shape, float, padded, strides=strides)
        return windows[self._windows].reshape(len(padded), -1)


def log_bayes_factors(_: None, seasons: Sequence[tuple[FloatArray, FloatArray]]) -> list[float]:
    """Return F, the evidence in known noise, for each season's gains and pairs."""
    gains, pairs = zip(*seasons, strict=True)
    counts, flat = list(map(len, gains)), joined(gains)
    return (Ragged(counts).sums(flat) - Shapes(flat, joined(pairs), counts).penalties).tolist()
