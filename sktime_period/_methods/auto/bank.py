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
        self._phases = stacked([comb.phases for comb in combs])
        if len(combs) > 1:
            self._phases += self._tables.starts[:, None]

    def analyse(self, values: FloatArray) -> ComplexArray:
        """Return the sum of the values times each harmonic's conjugate."""
        return self._tables.transform(self._tables.folded(self._phases, values))[self._bins]

    def analyse_in_segments(
        self, values: FloatArray, most: IntArray
    ) -> tuple[ComplexArray, Ragged]:
        """Return each harmonic's sums over segments of whole cycles, and their layout."""
        rates = np.array([[1 / comb.length] for comb in self.combs])
        segment = (self.design.positions * rates + 1e-9).astype(np.int64)
        cycles = segment[:, -1:] + 1
        segment *= np.minimum(most[:, None], cycles)
        segment //= cycles
        if not self.design.complete:  # a segment without a point does not count
            segment = np.cumsum(np.diff(segment, prepend=0) > 0, axis=1)
        counts, sizes = segment[:, -1] + 1, np.array(self._sizes)
        tables = CycleTables(self._sizes, counts.tolist())
        segment *= sizes[:, None]
        segment += self._phases
        segment += (tables.starts - self._tables.starts)[:, None]
        spectra = tables.transform(tables.folded(segment, values))
        segments = Ragged(self.rows.spread(counts).tolist())
        strides = segments.spread(self.rows.spread(sizes // 2 + 1))
        firsts = segments.spread(self.rows.counted(tables.bins + 1))
        return spectra[firsts + strides * segments.counted(0)], segments

    def tables(self, amplitudes: ComplexArray) -> FloatArray:
        """Return, at each phase, the real part of the harmonics' sum, each times its amplitude."""
        spectra = np.zeros(self._tables.bin_count, complex)
        spectra[self._bins] = amplitudes * self._scales
        return self._tables.inverse(spectra)

    def synthesise(self, amplitudes: ComplexArray) -> FloatArray:
        """Return that sum at the series' times."""
        return self.tables(amplitudes).take(self._phases)

    def least_squares(self, values: FloatArray) -> ComplexArray:
        """Return the amplitudes of the mean cycles."""
        counts, sums = (self._tables.folded(self._phases, one) for one in (None, values))
        table = sums / np.maximum(counts, 1)
        uneven = [row for row, comb in enumerate(self.combs) if not comb.sees_every_phase]
        for size in {self._sizes[row] for row in uneven}:
            rows = [row for row in uneven if self._sizes[row] == size]
            cells = self._tables.starts[rows, None] + np.arange(size)
            table[cells] = self._solved(rows, counts[cells], sums[cells])
        shares = self.pairs * self.rows.spread(2 / np.array(self._sizes))
        return self._tables.transform(table)[self._bins] * shares

    def _solved(self, rows: list[int], counts: FloatArray, sums: FloatArray) -> FloatArray:
        """Solve for the mean and first harmonic together, as phases are seen unequally often."""
        size, combs = counts.shape[1], [self.combs[row] for row in rows]
        terms = _first_fourier_terms(size)
        normal = (terms * counts[:, None]) @ terms.T + RIDGE * self.design.count
        table = times(np.asarray(np.linalg.solve(normal, terms @ sums[..., None]))[..., 0], terms)
        whole, has_more = np.array([(comb.whole, comb.count > 1) for comb in combs]).T[..., None]
        seen = np.where(whole, np.maximum(counts, 1), self.design.count / size)
        return table + (sums - counts * table) * (has_more / seen)


@lru_cache(maxsize=32)
def _first_fourier_terms(size: int) -> FloatArray:
    angles = np.arange(size) * (2 * np.pi / size)
    return np.array([np.ones(size), np.cos(angles), np.sin(angles)])
