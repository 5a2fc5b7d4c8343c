"""How many of a holiday's days fall in each week, month or quarter."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._methods.adjustment.days_off.dates import end_to_end


class Count(NamedTuple):
    """Days that are counted in each period, so many for each time that the holiday comes."""

    name: str
    days: IntArray
    each: int


class Counts:
    """Several of those. Their days are sorted once, so that a series reads only its own years."""

    def __init__(self, members: Iterable[Count]) -> None:
        self.members = list(members)
        days = end_to_end(one.days for one in self.members)
        ranks = np.repeat(np.arange(len(self.members)), [len(one.days) for one in self.members])
        order = np.argsort(days, kind="stable")
        self._days, self._ranks = days[order], ranks[order]

    def within(self, begins: IntArray, ends: IntArray) -> FloatArray:
        """Return a row for each member, and a column for each period before its day in `ends`."""
        first, stops = self._days.searchsorted(begins[0]), self._days.searchsorted(ends)
        days, ranks = self._days[first : stops[-1]], self._ranks[first : stops[-1]]
        periods = np.repeat(np.arange(len(ends)), np.diff(stops, prepend=first))
        is_inside = days >= begins[periods]  # some periods may be missing
        shape = len(self.members), len(ends)
        counts = np.bincount(ranks * len(ends) + periods, is_inside, shape[0] * shape[1])
        return counts.reshape(shape).astype(float, copy=False)
