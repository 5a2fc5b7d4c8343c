"""A season's points laid out with a row a cycle and a column a phase."""

import math
from copy import copy

import numpy as np
from scipy.ndimage import median_filter

from sktime_period._core.arrays import FloatArray, IntArray

# Where cycles hold fewer points than this, at any phases, several cycles share a row.
MIN_COLUMNS = 8
# The running median over rows follows a lasting change, and ignores one of up to three cycles.
MEDIAN_ROWS = 7
# A slower season is cut into bins of so many cycles, but no more than these.
CYCLES_A_BIN = 3
MAX_BINS = 24


class CycleTable:
    """Maps points, given by their count of cycles, to cells. There are at most some 2n cells."""

    def __init__(self, cycles: FloatArray) -> None:
        spacings = np.diff(cycles[:10_000])
        per_cycle = 1 / float(np.median(spacings[spacings > 0])) if (spacings > 0).any() else 1.0
        is_whole = per_cycle >= 2 and math.isclose(per_cycle, round(per_cycle), rel_tol=1e-6)
        wanted = round(per_cycle) if is_whole else max(round(per_cycle), MIN_COLUMNS)
        columns = min(wanted, max(len(cycles), 2))
        self._lay_out(*np.divmod(np.rint(cycles * columns).astype(np.int64), columns), columns)

    def crossed(self, slow: FloatArray) -> "CycleTable":
        """Return the table with a row a cycle of a slower season, and a column for both phases."""
        table, bins = (
            copy(self),
            int(np.clip(self.rows / max(np.ptp(slow), 1) / CYCLES_A_BIN, 2, MAX_BINS)),
        )
        row, place = np.divmod(np.floor(slow * bins).astype(np.int64), bins)
        table._lay_out(row, place * self.columns + self.column, bins * self.columns)
        return table

    def _lay_out(self, row: IntArray, column: IntArray, columns: int) -> None:
        row = row - row.min()
        row //= math.ceil((row.max() + 1) * columns / (2 * len(row)))
        self.row, self.column, self.rows, self.columns = row, column, int(row.max()) + 1, columns
        self.cell = row * columns + column
        self._counts = self.sums(np.ones(len(row)))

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
