"""When a series was observed, and the cosine basis in which its noise is nearly independent."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np
from scipy import fft

from sktime_period._core.arrays import FloatArray
from sktime_period._methods.auto.continuous_noise import Whitener, likeliest_whitener
from sktime_period._methods.auto.noise import NoiseModel
from sktime_period._methods.interface import PeriodRange
from sktime_period._signal.autocorrelation import squared_spectrum
from sktime_period._signal.lomb_scargle import uneven_squared_spectrum
from sktime_period._signal.stacks import Ragged, dots, joined, means, stacked, times

# Up to this length even a prime one is transformed quickly enough.
ANY_LENGTH = 5000
# Up to this length a matrix product is quicker than a call of the transform.
SHORT = 160
# With gaps, a sinusoid's information is computed at this many frequencies and interpolated.
PROBES = 24
# With this share of a grid there, and no gap longer than this, spacing hardly varies.
NEARLY = 0.9
SHORT_GAP = 4
# Long series need less padding: their peaks are high, and the fit refines them.
OVERSAMPLING = 4
LONG_SERIES = 20_000
# Bursts of samples can span any number of steps; a periodogram stops at the larger of these.
MAX_BINS = 2**21
MAX_BINS_A_POINT = 64
# A sinusoid that leaves less than this share of the variance would pass for a stochastic trend.
DOMINANT = 0.4
# With fewer cycles than this, it may well be that.
DOMINANT_CYCLES = 3


@dataclass(frozen=True, eq=False)
class Design:
    """The times t of the observations, in steps from the first, and the lengths to search.

    Noise is modelled in the order of the observations and seasons at their true times, so
    gaps need no filling in. A `whitener` first undoes what the spacing does to the noise, in
    the series and in every sinusoid fitted to it alike. The methods take a row a series.
    """

    positions: FloatArray
    on_grid: bool
    search: PeriodRange
    whitener: Whitener | None = None
    _models: dict[int, NoiseModel] = field(default_factory=dict, init=False)

    @cached_property
    def count(self) -> int:
        """n, the number of observations."""
        return len(self.positions)

    @cached_property
    def span(self) -> float:
        """T, the steps covered, each observation standing for one mean spacing."""
        return float(self.positions[-1]) * self.count / (self.count - 1)

    @cached_property
    def complete(self) -> bool:
        """Whether the times are a grid without gaps."""
        return bool(self.on_grid and self.positions[-1] == self.count - 1)

    @cached_property
    def even(self) -> bool:
        """Whether the spacing varies too little to matter."""
        nearly = self.on_grid and self.count >= NEARLY * self.span
        return self.complete or bool(nearly and np.diff(self.positions).max() <= SHORT_GAP)

    @cached_property
    def ramp(self) -> FloatArray:
        """The times, about their mean and over their span."""
        return (self.positions - self.positions.mean()) / self.span

    @cached_property
    def curves(self) -> FloatArray:
        """The coefficients of a line and a parabola, which free the slope at both ends."""
        return np.array([self.cosines(self.ramp), self.cosines(self.ramp * self.ramp)])

    def noise_model(self, count: int) -> NoiseModel:
        """Return the model of the first `count` coefficients."""
        if count not in self._models:
            self._models[count] = NoiseModel(self.curves[:, :count])
        return self._models[count]

    @cached_property
    def white(self) -> float:
        """The power that white noise of variance 1 has in the fast coefficients."""
        if self.whitener is None:
            return 1.0
        signs = np.random.default_rng(0).choice([-1.0, 1.0], self.count)
        return float(np.square(self.cosines(signs)[self.count // 2 :]).mean())

    def detrended(self, values: FloatArray, degree: int) -> FloatArray:
        """Return the values less their least-squares line or parabola."""
        residuals = values - means(values)
        for curve in self._parabola[:degree]:
            residuals -= curve * (dots(residuals, curve) / (curve @ curve + 1e-300))
        return residuals

    @cached_property
    def _parabola(self) -> tuple[FloatArray, FloatArray]:
        bend = np.square(self.ramp)
        bend -= bend.mean() + self.ramp * (self.ramp @ bend / (self.ramp @ self.ramp))
        return self.ramp, bend

    def suited_to(self, values: FloatArray) -> "Design":
        """Return the design with the whitener that these values' noise needs."""
        if self.even:
            return self
        (power,), size = self.periodogram(values[None] - values.mean())
        bins = self.search.bins(size)
        frequency = (bins.start + power[bins].argmax()) / size if len(power[bins]) else 0
        if frequency * self.span >= DOMINANT_CYCLES:
            angles = self.positions * (2 * np.pi * frequency)
            basis = np.array([np.cos(angles), np.sin(angles), np.ones(self.count), self.ramp])
            residuals = values - np.linalg.lstsq(basis.T, values, rcond=None)[0] @ basis
            values = residuals if residuals.var() < DOMINANT * values.var() else values
        whitener = likeliest_whitener(self.positions, values)
        return self if whitener is self.whitener else replace(self, whitener=whitener)

    def periodogram(self, values: FloatArray, fine: bool = True) -> tuple[FloatArray, int]:
        """Return the squared transform at the frequencies k / size, and that size."""
        is_long = self.count >= LONG_SERIES
        oversampling = OVERSAMPLING
        if is_long:
            oversampling = 2 if fine else 1
        size = 2 * int(fft.next_fast_len(math.ceil(oversampling * self.span / 2), real=True))
        wanted = math.floor(size / min(self.search.shortest, 2)) + 1
        bins = min(wanted, max(MAX_BINS_A_POINT * self.count, MAX_BINS))
        if not self.on_grid or bins < wanted:
            powers = [uneven_squared_spectrum(self.positions, y, size, bins) for y in values]
            return stacked(powers), size
        if not self.complete:
            values = stacked([np.bincount(self.positions.astype(np.int64), y) for y in values])
        # Proposals need no more digits than this, and long series go twice as fast.
        return squared_spectrum(values.astype(np.float32) if is_long else values, size), size

    def cosines(self, values: FloatArray) -> FloatArray:
        """Return the orthonormal cosine coefficients of a series, without the mean."""
        if self.whitener is not None:
            # Summed, the errors are a random walk: the family can bend that either way.
            values = np.cumsum(self.whitener.apply(values), axis=-1)
        if self.count <= SHORT:
            return times(values, _basis(self.count).T)
        return np.asarray(fft.dct(values, norm="ortho")[..., 1:])

    def series(self, coefficients: FloatArray) -> FloatArray:
        """Return the series of mean zero that have these first cosine coefficients."""
        rows, count = coefficients.shape
        if self.count <= SHORT:
            return times(coefficients, _basis(self.count)[:count])
        padded = np.zeros((rows, self.count))
        padded[:, 1 : count + 1] = coefficients
        return np.asarray(fft.idct(padded, norm="ortho", overwrite_x=True))

    def transposed(self, coefficients: FloatArray) -> FloatArray:
        """Apply the transpose of `cosines`."""
        values = self.series(coefficients)
        if self.whitener is None:
            return values
        return self.whitener.transposed(np.cumsum(values[:, ::-1], axis=1)[:, ::-1])

    def innovations(self, values: FloatArray) -> FloatArray:
        """Return the series' changes, or where spacing matters, their one-step innovations."""
        return np.diff(values) if self.whitener is None else self.whitener.apply(values)[:, 1:]

    def information(
        self, precision: FloatArray, frequencies: FloatArray, rows: Ragged
    ) -> FloatArray:
        """Return I: the energy of each frequency's unit sinusoid, weighted by its row's 1 / S."""
        count = precision.shape[1]
        if self.complete:
            index = (2 * self.count * np.abs(frequencies - np.rint(frequencies))).astype(np.int64)
            shifts = rows.spread(np.arange(0, precision.size, count))
            below, above = np.minimum((np.maximum(index - 1, 0), index), count - 1) + shifts
            return (precision.take(below) + precision.take(above)) * (self.count / 4)
        starts, probes, energies = self._probes
        starts = starts[starts < count]
        bands = np.add.reduceat(precision, starts, axis=1) / np.diff(starts, append=count)
        logs = np.log(times(bands, energies[:, : len(starts)].T) / 2)
        pairs = zip(rows.split(np.log(frequencies + 1e-300)), logs, strict=True)
        return np.exp(joined([np.interp(wanted, probes, known) for wanted, known in pairs]))

    @cached_property
    def _probes(self) -> tuple[np.ndarray, FloatArray, FloatArray]:
        """Return bands of coefficients, log frequencies, and each sinusoid's energy by band."""
        starts = np.unique(np.geomspace(1, self.count - 1, 4 * PROBES).astype(np.int64)) - 1
        slow = np.geomspace(min(1.9 / self.span, 0.05), 0.1, PROBES * 2 // 3, endpoint=False)
        frequencies = np.concatenate((slow, np.linspace(0.1, 0.49, PROBES // 3)))
        energies = []
        for frequency in frequencies:
            angles = self.positions * (2 * np.pi * frequency)
            energy = self.cosines(np.cos(angles)) ** 2 + self.cosines(np.sin(angles)) ** 2
            energies.append(np.add.reduceat(energy, starts))
        return starts, np.log(frequencies), np.array(energies)


def design_for(positions: FloatArray, on_grid: bool, search: PeriodRange) -> Design:
    """Return the design; short series of one length share theirs, with all that it has cached."""
    if on_grid and positions[-1] + 1 == len(positions) <= ANY_LENGTH:
        return _complete(len(positions), search)
    return Design(positions, on_grid, search)


@lru_cache(maxsize=64)
def _complete(count: int, search: PeriodRange) -> Design:
    return Design(np.arange(count, dtype=np.float64), True, search)


@lru_cache(maxsize=64)
def _basis(count: int) -> FloatArray:
    return np.asarray(fft.dct(np.eye(count), norm="ortho", axis=0)[1:])


def quick_length(count: int) -> int:
    """Return the most points, up to `count`, whose transform is quick; under 2% are lost."""
    if count <= ANY_LENGTH:
        return count
    # Quick lengths this large lie less than 2% apart.
    quick = fft.next_fast_len(int(count * 0.98))
    while (following := fft.next_fast_len(quick + 1)) <= count:
        quick = following
    return min(quick, count)
