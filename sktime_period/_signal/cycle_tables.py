"""Tabulated cycles of any sizes in one flat array, with one Fourier transform for each size."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from sktime_period._core.arrays import ComplexArray, FloatArray, IntArray
from sktime_period._signal.stacks import joined


class CycleTables:
    """The layout for `copies` tables of each of the `sizes`, and for their spectra.

    `starts` has where each one's first table begins, and `bins` where that table's spectrum does.
    """

    def __init__(self, sizes: Sequence[int], copies: Sequence[int]) -> None:
        starts, bins = [0] * len(sizes), [0] * len(sizes)
        self._runs: list[tuple[int, slice, slice]] = []
        cell = bin = 0
        by_size = sorted(range(len(sizes)), key=sizes.__getitem__)
        for size, rows in groupby(by_size, sizes.__getitem__):
            first_cell, first_bin = cell, bin
            for row in rows:
                starts[row], bins[row] = cell, bin
                cell, bin = cell + size * copies[row], bin + (size // 2 + 1) * copies[row]
            self._runs.append((size, slice(first_cell, cell), slice(first_bin, bin)))
        self.starts, self.bins = np.array((starts, bins))
        self.cell_count, self.bin_count = cell, bin

    def folded(self, cells: IntArray, values: FloatArray | None) -> np.ndarray:
        """Return the tables that sum the values in their cells, or without values, count them."""
        weights = None if values is None else values.ravel()
        return np.bincount(cells.ravel(), weights, self.cell_count)

    def transform(self, tables: FloatArray) -> ComplexArray:
        """Return the tables' spectra."""
        runs = (tables[cells].reshape(-1, size) for size, cells, _ in self._runs)
        return joined([np.fft.rfft(run).ravel() for run in runs])

    def inverse(self, spectra: ComplexArray) -> FloatArray:
        """Return the tables that have these spectra."""
        runs = ((spectra[bins].reshape(-1, size // 2 + 1), size) for size, _, bins in self._runs)
        return joined([np.fft.irfft(run, size).ravel() for run, size in runs])
