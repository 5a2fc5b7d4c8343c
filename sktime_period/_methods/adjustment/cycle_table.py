"""A season's points laid out with a row a cycle and a column a phase."""

import math

import numpy as np
from scipy import fft
from scipy.ndimage import median_filter

from sktime_period._core.arrays import FloatArray

# Where cycles hold fewer points than this, at any phases, several cycles share a row.
MIN_COLUMNS = 8
# The running median over rows follows a lasting change, and ignores one of up to three cycles.
MEDIAN_ROWS = 7


class CycleTable:
    """Maps points, given by their count of cycles, to cells. There are at most some 2n cells."""

    def __init__(self, cycles: FloatArray) -> None:
        spacings = np.diff(cycles[:10_000])
        per_cycle = 1 / float(np.median(spacings[spacings > 0])) if (spacings > 0).any() else 1.0
        is_whole = per_cycle >= 2 and math.isclose(per_cycle, round(per_cycle), rel_tol=1e-6)
        wanted = round(per_cycle) if is_whole else max(round(per_cycle), MIN_COLUMNS)
        self.columns = min(wanted, max(len(cycles), 2))
        row, self.column = np.divmod(np.rint(cycles * self.columns).astype(np.int64), self.columns)
        row -= row.min()
        row //= math.ceil((row.max() + 1) * self.columns / (2 * len(cycles)))
        self.rows, self.row = int(row.max()) + 1, row
        self.cell = row * self.columns + self.column
        self._counts = self.sums(np.ones(len(cycles)))

    def sums(self, values: FloatArray) -> FloatArray:
        """Return the sum of the values in each cell."""
        sums = np.bincount(self.cell, values, self.rows * self.columns)
        return np.asarray(sums, float).reshape(self.rows, self.columns)

    def quantile(self, values: FloatArray, share: float) -> FloatArray:
        """Return at each point a quantile of the cells of its phase."""
        seen = self._counts > 0
        means = np.where(seen, self.sums(values) / np.maximum(self._counts, 1), np.inf)
        means.sort(axis=0)
        place, columns = share * np.maximum(seen.sum(axis=0) - 1, 0), np.arange(self.columns)
        below, above = (means[f(place).astype(np.int64), columns] for f in (np.floor, np.ceil))
        return np.asarray((below + above)[self.column] / 2)

    def colour(self, values: FloatArray, weights: FloatArray) -> FloatArray:
        """Return how much each harmonic varies between the rows, over the mean of all; at least 1.

        Weather makes a year's slow harmonics vary far more than white noise would.
        """
        roots = np.sqrt(self.sums(weights)) + 1e-300
        power = np.square(np.abs(fft.rfft(self.sums(values * weights) / roots))).mean(axis=0)
        return np.asarray(np.maximum(power / (power.mean() + 1e-300), 1))

    def running_median(self, values: FloatArray) -> FloatArray:
        """Return at each point the median of its phase over the nearby rows; gaps count as 0."""
        means = self.sums(values) / np.maximum(self._counts, 1)
        # Each column is mirrored at its last value, where a change may have just begun.
        last = self.rows - 1 - (self._counts[::-1] > 0).argmax(axis=0)
        half = MEDIAN_ROWS // 2
        rows = np.abs(last - np.abs(np.abs(np.arange(-half, self.rows + half))[:, None] - last))
        padded = np.take_along_axis(means, np.minimum(rows, self.rows - 1), axis=0).T
        medians = median_filter(padded.ravel(), MEDIAN_ROWS).reshape(padded.shape)
        return np.asarray(medians[self.column, self.row + half])
