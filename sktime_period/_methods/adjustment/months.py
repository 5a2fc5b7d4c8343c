"""The term of a month or a quarter: a smooth wave, and single days counted in several ways."""

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._core.time.calendars import MONTH_PLACES
from sktime_period._core.time.cycles import month_places
from sktime_period._methods.adjustment.effects import Effects
from sktime_period._methods.adjustment.pattern import Layers, Pattern

# Faster waves than these would only compete with the single days.
HARMONICS = 4
WAVE_KNOTS = 256
# Of so many days, some stand out by chance: one counts from this many standard errors.
LEAST = 2.5


class MonthDays:
    """The 28th goes to the days counted from the start, the last day to those from the end.

    `counts` are those of a `Cycle` of so many `months`. If `plain`, there is no wave and no test.
    """

    def __init__(self, counts: FloatArray, months: int, plain: bool = False) -> None:
        harmonics = 0 if plain else HARMONICS
        self._size, self._harmonics, self._counts = MONTH_PLACES * months, harmonics, counts
        places = month_places(counts, months)
        self._ways = len(places)
        kinds = np.ravel_multi_index(tuple(places), (self._size,) * self._ways)
        _, first, cells = np.unique(kinds, return_index=True, return_inverse=True)
        flags = [way[first, None] == np.arange(self._size) for way in places]
        phases = np.bincount(cells, counts[-1] % 1) / np.bincount(cells)
        design = np.hstack([*flags, self._waves(phases)])
        groups = np.append(np.arange(self._ways).repeat(self._size), [self._ways] * 2 * harmonics)
        days = np.unique(counts[0], return_inverse=True)[1] if not plain else None
        self.regression = Effects(cells, design, groups.astype(np.int64), LEAST * (not plain), days)

    @property
    def error(self) -> float:
        """The standard error of the term."""
        return self.regression.error

    @property
    def pattern(self) -> Layers:
        """A table for each way to count the days, and the wave."""
        days, waves = np.split(self.regression.effects, [self._ways * self._size])
        tables = [*(days.reshape(self._ways, -1) - self.regression.mean / self._ways)]
        ways = list(range(self._ways))
        if self._harmonics:
            tables.append(self._waves(np.arange(WAVE_KNOTS) / WAVE_KNOTS) @ waves)
            ways.append(-1)
        return Layers(tuple(Pattern(table[None], np.zeros(1)) for table in tables), tuple(ways))

    def fit(self, values: FloatArray, weights: FloatArray, adapt: bool = True) -> FloatArray:
        """Fit the term, and return it at the points."""
        self.regression.fit(values, weights, adapt)
        return self.pattern.at(self._counts, self._counts[0])

    def _waves(self, phases: FloatArray) -> FloatArray:
        angles = 2 * np.pi * np.outer(phases, np.arange(1, self._harmonics + 1))
        return np.hstack((np.sin(angles), np.cos(angles)))
