"""A series' usual week, toward whose day of rest a holiday moves."""

import numpy as np

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._core.time.axis import DAY
from sktime_period._methods.adjustment.days_off.dates import weekday_of

# The week is tabulated at up to this many times of day.
MAX_SLOTS = 96
# The shapes of a holiday's effect: the same all day; a move toward the week's day of rest; and,
# in finer data, one that fades in and out over this share of a day around midnight.
FLAT, TO_REST, SOFT = range(3)
FADING = 0.7


class Week:
    """Each point's `day` and `slot` in it, and how far the `usual` week lies from its day of rest.

    `to_rest` has a row for each weekday and a column for each slot, and is at most 1 in size.
    `rests` marks the weekend: the days without rows, or else those unlike the others. `blend` has
    each slot's share in a soft effect of the day before, of its own day, and of the next.
    """

    def __init__(self, seconds: FloatArray, usual: FloatArray) -> None:
        spacing = float(np.median(np.diff(seconds)))
        self.seconds = seconds
        self.slots = int(np.clip(round(DAY / max(spacing, 1)), 1, MAX_SLOTS))
        self.day, self.slot = np.divmod((seconds * self.slots // DAY).astype(np.int64), self.slots)
        self.shapes = (FLAT, TO_REST, SOFT) if self.slots > 1 else (FLAT, TO_REST)
        early = np.maximum(0.5 - (np.arange(self.slots) + 0.5) / self.slots / FADING, 0)
        self.blend = np.array([early, 1 - early - early[::-1], early[::-1]])
        cells = weekday_of(self.day) * self.slots + self.slot
        sums, counts = (np.bincount(cells, x, 7 * self.slots).reshape(7, -1) for x in (usual, None))
        self.is_open = counts.any(axis=1)
        everyday = sums.sum(axis=0) / np.maximum(counts.sum(axis=0), 1)
        table = np.where(counts > 0, sums / np.maximum(counts, 1), everyday)
        unlike = np.abs(table - np.median(table[self.is_open], axis=0)).sum(axis=1) * self.is_open
        self.rests = np.where(self.is_open.all(), unlike > unlike.max() / 3, ~self.is_open)
        to_rest = table[unlike.argmax()] - table
        self.moves_to_rest, size = to_rest.mean(axis=1), np.abs(to_rest).max()
        self.to_rest = to_rest / size if size > 1e-9 else np.zeros(to_rest.shape)

    def to_rest_on(self, days: IntArray) -> FloatArray:
        """Return how far each day's mean lies from that of the day of rest."""
        return np.asarray(self.to_rest.mean(axis=1)[weekday_of(days)])

    def daily_means(self, values: FloatArray, weights: FloatArray) -> tuple[IntArray, FloatArray]:
        """Return the days that have points, and the mean of each."""
        first = self.day.min()
        sums, totals = (np.bincount(self.day - first, x) for x in (values * weights, weights))
        days = np.flatnonzero(totals)
        return days + first, sums[days] / totals[days]
