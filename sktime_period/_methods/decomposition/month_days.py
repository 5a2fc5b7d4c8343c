"""A pattern of single days in a month or quarter, counted in several ways at once."""

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._core.time.calendars import MONTH_PLACES
from sktime_period._core.time.cycles import month_places
from sktime_period._methods.adjustment.pattern import Layers, Pattern

# The rounds in which each day's prior variance is learnt, and the share of it that comes from
# the other days counted the same way.
ROUNDS = 12
POOLED = 0.05


class MonthDays:
    """A ridge regression on one effect for each day and each way of counting.

    Each effect learns its own prior variance, so the 28th goes to the days counted from the
    start, the last day to those counted from the end, and most days to neither.
    """

    def __init__(self, cycles: FloatArray, months: int, weights: FloatArray) -> None:
        self._size, self._weights = MONTH_PLACES * months, weights
        places = month_places(cycles, months)
        self._effects = places + self._size * np.arange(len(cycles))[:, None]
        count = self._size * len(cycles)
        self._shares = self._sums(weights) / weights.sum()
        pairs = (first * count + second for first in self._effects for second in self._effects)
        normal = sum(np.bincount(pair, weights, count**2) for pair in pairs)
        centring = np.outer(self._shares, self._shares) * weights.sum()
        self._normal = np.reshape(normal, (count, count)) - centring
        self._ridge = np.ones(count)

    def __call__(self, values: FloatArray, adapt: bool) -> Layers:
        """Return the pattern; with `adapt`, choose the shrinkage anew."""
        values = values - np.average(values, weights=self._weights)
        sums, energy = self._sums(values * self._weights), float(self._weights @ values**2)
        for _ in range(ROUNDS * adapt):
            inverse = np.linalg.inv(self._normal + np.diag(self._ridge))
            effects, known = inverse @ sums, np.maximum(1 - self._ridge * inverse.diagonal(), 1e-9)
            left = max(
                energy - float(effects @ (sums + self._ridge * effects)), 1e-9 * energy + 1e-300
            )
            noise = left / max(len(values) - 1 - known.sum(), 1)
            own = (effects**2 / known).reshape(-1, self._size)
            prior = (1 - POOLED) * own + POOLED * own.mean(axis=1, keepdims=True)
            self._ridge = np.maximum(noise / (prior.ravel() + 1e-9 * noise), 1e-8)
        effects = np.linalg.solve(self._normal + np.diag(self._ridge), sums)
        tables = effects.reshape(-1, 1, self._size) - effects @ self._shares / len(self._effects)
        layers = tuple(Pattern(table, np.zeros(1)) for table in tables)
        return Layers(layers, tuple(range(len(layers))))

    def _sums(self, terms: FloatArray) -> FloatArray:
        count = self._size * len(self._effects)
        return np.asarray(sum(np.bincount(way, terms, count) for way in self._effects))
