"""Cheap scores of every length at once, to choose the few worth a fit."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._core.results import Evidence
from sktime_period._methods.auto.bands import Spectrum
from sktime_period._methods.auto.design import Design
from sktime_period._methods.auto.noise import Noise
from sktime_period._methods.auto.period_prior import FRACTIONAL, PeriodPrior, density
from sktime_period._methods.auto.quasi_periodic import dominant_cycle
from sktime_period._methods.evidence import spectrum_evidence
from sktime_period._signal.peaks import highest_maxima
from sktime_period._signal.stacks import Ragged, dots

MAX_PROPOSALS = 4
# A length is proposed if its rough score is within this margin, or half, of the best one's,
# and above what noise gives anyway. The first round always has one, for `alpha=1`.
MARGIN = 5.0
WEAKEST = -3.0
WEAKEST_FURTHER = 0.0
# Within this many cycles over the series, two peaks are one, and a peak is a whole period.
SAME_PEAK = 0.15
SNAP = 0.5
# A raw peak is worth a fit with this share of the variance, or this many times the mean power.
RAW_PEAK_SHARE = 0.2
RAW_PEAK_RATIO = 15
# So many of the raw periodogram's peaks are looked at.
RAW_PEAKS = 6
# Below this length, one call sums the autocorrelation for all periods.
SHORT = 1500

Scored = tuple[FloatArray, FloatArray]


class Scan(NamedTuple):
    """A variant's periodogram over its noise spectrum.

    `lengths` are what stands out in it, by falling `scores`; `raw_peaks` are those of the
    periodogram itself, and `cycle` is the length about which much of the variance lies, if any.
    """

    design: Design
    spectrum: Spectrum
    cycle: float | None
    lengths: list[float]
    scores: list[float]
    raw_peaks: list[float]

    def evidence(self) -> Evidence:
        """Return the curve, for plots."""
        ratios, size, _ = self.spectrum
        return spectrum_evidence(ratios, size, self.design.search, "power over noise")

    def proposals(self, prior: PeriodPrior, further: bool) -> list[float]:
        """Return the lengths that stand out from the noise, and those of the raw peaks."""
        if prior.only_favoured:
            return []
        span, shift = self.design.span, math.log(prior.smooth_probability)
        best = self.scores[0] + shift
        least = max(min(best - MARGIN, best / 2), WEAKEST_FURTHER if further else WEAKEST)
        lengths = [self.lengths[0]] if not further and best > -math.inf else []
        for length, score in zip(self.lengths, self.scores, strict=True):
            if score + shift < least or len(lengths) == MAX_PROPOSALS:
                break
            # The multiples of a better length are looked at once that is fitted.
            offsets = (max(round(length / other), 1) / length - 1 / other for other in lengths)
            if all(abs(offset) * span > SAME_PEAK for offset in offsets):
                lengths.append(length)
        return lengths + [prior.snapped(x, 0.1 * x**2 / span) for x in self.raw_peaks]


def scans(design: Design, noise: Noise, whitened: FloatArray, detrended: FloatArray) -> list[Scan]:
    """Scan each row, given as its noise whitens it, and as it is less a parabola."""
    raw_peaks, cycles = _raw_peaks(design, detrended)
    ratios, size = _ratios(design, noise, whitened)
    found = [_peaks(design, ratios, size)]
    if design.on_grid and 2 * (ratios.shape[1] - 1) == size:
        found.append(_folds(design, ratios, size))
    lengths, scores = np.concatenate(found, axis=2)
    ranked = _row_numbers(scores), (-scores).argsort(kind="stable")
    rows = zip(ratios, lengths[ranked].tolist(), scores[ranked].tolist(), raw_peaks, strict=True)
    return [
        Scan(design, Spectrum(own, size, design.span), cycle, *lists)
        for (own, *lists), cycle in zip(rows, cycles, strict=True)
    ]


def _ratios(design: Design, noise: Noise, whitened: FloatArray) -> tuple[FloatArray, int]:
    if design.complete:
        power, size = design.periodogram(whitened)
        return power / design.count, size
    power, size = design.periodogram(design.transposed(noise.residual * noise.precision))
    rows = Ragged([power.shape[1]] * len(power))
    information = design.information(noise.precision, rows.counted(0) / size, rows)
    return power / (2 * information.reshape(power.shape)), size


def _peaks(design: Design, ratios: FloatArray, size: int) -> Scored:
    """Score the highest peaks as pure sinusoids, taking each for a whole period if it can be."""
    search, bins = design.search, design.search.bins(size)
    peaks = highest_maxima(ratios[:, bins], 2 * MAX_PROPOSALS)
    k = np.maximum(peaks, 0) + bins.start
    gains = np.maximum(
        ratios.take(k + ratios.shape[1] * _row_numbers(k), mode="clip"), 1, dtype=float
    )
    lengths = size / k
    widths = lengths**2 / design.span / 3
    if design.on_grid:
        whole = np.rint(lengths)
        snaps = np.abs(whole - lengths) < 3 * SNAP * widths
        snaps &= (search.shortest <= whole) & (whole <= search.longest)
        lengths = np.where(snaps, whole, lengths)
        widths = np.where(snaps, np.maximum(widths, 1), widths * FRACTIONAL)
    scores = gains - 1 + np.log(density(search, design.on_grid, lengths) * widths / gains)
    return lengths, np.where(peaks < 0, -np.inf, scores)


def _folds(design: Design, ratios: FloatArray, size: int) -> Scored:
    """Score whole periods by all their harmonics: the autocorrelation at all multiples."""
    span, count = int(design.positions[-1]) + 1, design.count
    first, last = math.ceil(design.search.shortest), math.floor(design.search.longest)
    correlations = fft.irfft(ratios, size)[:, :span]
    sums = _sums_at_multiples(correlations, last)[:, first:]
    periods = np.arange(first, last + 1.0)
    means = (1 + 2 * sums / (correlations[:, :1] + 1e-300)) * periods / (periods - 1)
    means = np.maximum(means, 1)
    # What the harmonics take is missing from the residuals, which matters when cycles are few.
    lines = np.minimum((periods - 1) / 2, count / 4)
    rest = count / 2 - lines
    gained = -rest * np.log(np.maximum(1 - (means - 1) * lines / rest, 0.05))
    scores = np.maximum(gained, lines * (means - 1)) - lines * np.log(means)
    scores += np.log(density(design.search, True, periods))
    best = (-scores).argpartition(min(MAX_PROPOSALS, len(periods)) - 1)[:, :MAX_PROPOSALS]
    return periods[best], scores[_row_numbers(best), best]


def _raw_peaks(
    design: Design, detrended: FloatArray
) -> tuple[list[list[float]], list[float | None]]:
    """Return the raw periodogram's peaks and cycle, which the noise may have been fitted over."""
    power, size = design.periodogram(detrended, fine=False)
    search, bins = design.search, design.search.bins(size)
    peaks, rows = highest_maxima(power[:, bins], RAW_PEAKS), _row_numbers(power)
    k = peaks + bins.start
    heights = power.take(k + power.shape[1] * rows, mode="clip")
    least = dots(detrended, detrended) * min(RAW_PEAK_SHARE * design.count / 2, RAW_PEAK_RATIO)
    heights = heights * ((peaks >= 0) & (heights > least))
    # The highest peak, and the highest against a random walk's spectrum.
    strongest = k[:, 0], k[rows[:, 0], (heights * (1.0 * k) ** 2).argmax(axis=1)]
    lengths = [
        [min(max(size / one, search.shortest), search.longest) for one in set(both)] if top else []
        for top, *both in zip(heights[:, 0].tolist(), *np.array(strongest).tolist(), strict=True)
    ]
    tops = zip(power, strongest[0].tolist(), strict=True)
    return lengths, [dominant_cycle(design, own, size, peak) for own, peak in tops]


def _row_numbers(stack: np.ndarray) -> np.ndarray:
    return np.arange(len(stack))[:, None]


def _sums_at_multiples(values: FloatArray, last: int) -> FloatArray:
    """Return values[p] + values[2 p] + ... of each row, for each p up to `last`, in n log n."""
    count, sums = values.shape[1], np.zeros((len(values), last + 1))
    if count < SHORT:
        reach = min(last, count - 1)  # after a pause is cut, periods may outlast the series
        lags, starts = _multiples(count, reach)
        sums[:, 1 : reach + 1] = np.add.reduceat(values.take(lags, axis=1), starts, axis=1)
        return sums
    border = min(math.isqrt(count), last)
    for period in range(2, border + 1):
        sums[:, period] = np.add.reduce(values[:, period::period], axis=1)
    for multiple in range(1, count // (border + 1) + 1):
        reached = values[:, (border + 1) * multiple : last * multiple + 1 : multiple]
        sums[:, border + 1 : border + 1 + reached.shape[1]] += reached
    return sums


@lru_cache(maxsize=64)
def _multiples(count: int, last: int) -> tuple[IntArray, IntArray]:
    """Return the multiples below `count` of 1, 2, ... `last`, and where each one's begin."""
    periods = np.arange(1, last + 1)
    rows = Ragged(((count - 1) // periods).tolist())
    return rows.counted(1) * rows.spread(periods), rows.starts
