"""The harmonics of several lengths, a row each, analysed and summed in linear time."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from sktime_period._core.arrays import ComplexArray, FloatArray, IntArray
from sktime_period._methods.auto.design import Design
from sktime_period._methods.auto.harmonics import Harmonics
from sktime_period._signal.cycle_tables import CycleTables
from sktime_period._signal.stacks import Ragged, joined, stacked, times

# Keeps the first harmonic solvable where the points fall on few phases.
RIDGE = 1e-6 * np.diag([0, 1, 1])


class Bank:
    """Takes and gives series as rows, and what belongs to harmonics flat, laid out by `rows`."""

    def __init__(self, design: Design, combs: Sequence[Harmonics]) -> None:
        self.design, self.combs = design, combs
        self.counts = [comb.count for comb in combs]
        self.rows = Ragged(self.counts)
        columns = joined([comb.columns for comb in combs], axis=1)
        self.orders, self.frequencies, self.pairs, self._scales = columns
        self._sizes = [comb.size for comb in combs]
        self._tables = CycleTables(self._sizes, [1] * len(combs))
        self._bins = self.rows.counted(self._tables.bins + 1)
        self._places = stacked([comb.places for comb in combs])
        if len(combs) > 1:
            self._places += self._tables.starts[:, None]

    def analyse(self, values: FloatArray) -> ComplexArray:
        """Return the sum of the values times each wave's conjugate."""
        return self._tables.transform(self._tables.folded(self._places, values))[self._bins]

    def analyse_in_parts(self, values: FloatArray, most: IntArray) -> tuple[ComplexArray, Ragged]:
        """Return each harmonic's sums over stretches of whole cycles, and their layout."""
        rates = np.array([[1 / comb.length] for comb in self.combs])
        part = (self.design.positions * rates + 1e-9).astype(np.int64)
        cycles = part[:, -1:] + 1
        part *= np.minimum(most[:, None], cycles)
        part //= cycles
        if not self.design.complete:  # a stretch without a point does not count
            part = np.cumsum(np.diff(part, prepend=0) > 0, axis=1)
        counts, sizes = part[:, -1] + 1, np.array(self._sizes)
        tables = CycleTables(self._sizes, counts.tolist())
        part *= sizes[:, None]
        part += self._places
        part += (tables.starts - self._tables.starts)[:, None]
        spectra = tables.transform(tables.folded(part, values))
        parts = Ragged(self.rows.spread(counts).tolist())
        strides = parts.spread(self.rows.spread(sizes // 2 + 1))
        firsts = parts.spread(self.rows.counted(tables.bins + 1))
        return spectra[firsts + strides * parts.counted(0)], parts

    def tables(self, amplitudes: ComplexArray) -> FloatArray:
        """Return, at each place, the real part of the waves' sum, each times its amplitude."""
        spectra = np.zeros(self._tables.bin_count, complex)
        spectra[self._bins] = amplitudes * self._scales
        return self._tables.inverse(spectra)

    def synthesise(self, amplitudes: ComplexArray) -> FloatArray:
        """Return that sum at the series' times."""
        return self.tables(amplitudes).take(self._places)

    def least_squares(self, values: FloatArray) -> ComplexArray:
        """Return the amplitudes of the mean cycles."""
        counts, sums = (self._tables.folded(self._places, one) for one in (None, values))
        table = sums / np.maximum(counts, 1)
        uneven = [row for row, comb in enumerate(self.combs) if not comb.sees_every_place]
        for size in {self._sizes[row] for row in uneven}:
            rows = [row for row in uneven if self._sizes[row] == size]
            cells = self._tables.starts[rows, None] + np.arange(size)
            table[cells] = self._solved(rows, counts[cells], sums[cells])
        shares = self.pairs * self.rows.spread(2 / np.array(self._sizes))
        return self._tables.transform(table)[self._bins] * shares

    def _solved(self, rows: list[int], counts: FloatArray, sums: FloatArray) -> FloatArray:
        """Solve for the mean and the first wave together, as phases are seen unequally often."""
        size, combs = counts.shape[1], [self.combs[row] for row in rows]
        waves = _first_waves(size)
        normal = (waves * counts[:, None]) @ waves.T + RIDGE * self.design.count
        table = times(np.asarray(np.linalg.solve(normal, waves @ sums[..., None]))[..., 0], waves)
        whole, has_more = np.array([(comb.whole, comb.count > 1) for comb in combs]).T[..., None]
        seen = np.where(whole, np.maximum(counts, 1), self.design.count / size)
        return table + (sums - counts * table) * (has_more / seen)


@lru_cache(maxsize=32)
def _first_waves(size: int) -> FloatArray:
    angles = np.arange(size) * (2 * np.pi / size)
    return np.array([np.ones(size), np.cos(angles), np.sin(angles)])
