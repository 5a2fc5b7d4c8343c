"""Cheap scores of every length at once, to choose the few worth a fit."""

import math
from functools import cache

import numpy as np
from scipy import fft

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._core.results import Evidence
from sktime_period._methods.auto.period_prior import FRACTIONAL
from sktime_period._methods.auto.version import Version
from sktime_period._methods.evidence import spectrum_evidence
from sktime_period._signal.peaks import highest_maxima

MAX_PROPOSALS = 4
# A length is proposed if its rough score is within this margin, or half, of the best one's,
# and above what noise gives anyway. The first round always has one, for `alpha=1`.
MARGIN = 5.0
WEAKEST = -3.0
WEAKEST_FURTHER = 0.0
# Within this many cycles over the series, two peaks are one, and a peak is a whole period.
SAME_PEAK = 0.15
SNAP = 0.5
# A plain peak is worth a fit with this share of the variance, or this many times the mean power.
LOUD_SHARE = 0.2
LOUD_RATIO = 15
# Below this length, one call sums the autocorrelation for all periods.
SHORT = 150

Scored = list[tuple[float, float]]


class Scan:
    """A version's periodogram over its noise spectrum, at the frequencies k / size."""

    def __init__(self, version: Version) -> None:
        self._version, self._design, self._prior = version, version.design, version.prior
        design, null = version.design, version.null
        if design.complete:
            power, self._size = design.periodogram(version.whitened)
            self._ratios = power / design.count
        else:
            weighted = design.transposed(null.residual * null.precision)
            power, self._size = design.periodogram(weighted)
            frequencies = np.arange(len(power)) / self._size
            self._ratios = power / (2 * design.information(null.precision, frequencies))

    def evidence(self) -> Evidence:
        """Return the curve, for plots."""
        return spectrum_evidence(self._ratios, self._size, self._prior.search, "power over noise")

    def proposals(self) -> list[float]:
        """Return the lengths that stand out from the noise, and those of the loudest waves."""
        if self._prior.only_favoured:
            return []
        found = self._peaks()
        if self._prior.on_grid and 2 * (len(self._ratios) - 1) == self._size:
            found += self._folds()
        found.sort(key=lambda pair: -pair[1])
        further, span = bool(self._version.known), self._design.span
        lengths = [length for length, _ in found[: not further]]
        for length, score in found:
            least = min(found[0][1] - MARGIN, found[0][1] / 2)
            if score < max(least, WEAKEST_FURTHER if further else WEAKEST):
                break
            # The multiples of a better length are looked at once that is fitted.
            slips = (max(round(length / other), 1) / length - 1 / other for other in lengths)
            if all(abs(slip) * span > SAME_PEAK for slip in slips):
                lengths.append(length)
        return lengths[:MAX_PROPOSALS] + self._loudest()

    def _peaks(self) -> Scored:
        """Score the highest peaks as pure waves, taking each for a whole period if it can be."""
        prior, bins, found = self._prior, self._prior.search.bins(self._size), []
        for k in (highest_maxima(self._ratios[bins], 2 * MAX_PROPOSALS) + bins.start).tolist():
            length, gain = self._size / k, max(float(self._ratios[k]), 1)
            width, whole = length**2 / self._design.span / 3, float(round(length))
            if prior.on_grid and abs(whole - length) < 3 * SNAP * width and whole in prior.search:
                length, width = whole, max(width, 1)
            elif prior.on_grid:
                width *= FRACTIONAL
            found.append((length, gain - 1 + math.log(prior.density(length) * width / gain)))
        return found

    def _folds(self) -> Scored:
        """Score whole periods by all their harmonics: the autocorrelation at all multiples."""
        span, count = int(self._design.positions[-1]) + 1, self._design.count
        first, last = math.ceil(self._prior.search.shortest), math.floor(self._prior.search.longest)
        correlations = fft.irfft(self._ratios, self._size)[:span]
        sums = _sums_at_multiples(correlations, last)
        periods = np.arange(first, last + 1.0)
        means = (1 + 2 * sums[first:] / (correlations[0] + 1e-300)) * periods / (periods - 1)
        means = np.maximum(means, 1)
        # What the lines take is missing from the rest, which matters when cycles are few.
        lines = np.minimum((periods - 1) / 2, count / 4)
        rest = count / 2 - lines
        gained = -rest * np.log(np.maximum(1 - (means - 1) * lines / rest, 0.05))
        scores = np.maximum(gained, lines * (means - 1)) - lines * np.log(means)
        scores += np.log(self._prior.density(periods))
        best = np.argpartition(-scores, min(MAX_PROPOSALS, len(scores)) - 1)[:MAX_PROPOSALS]
        return list(zip(periods[best].tolist(), scores[best].tolist(), strict=True))

    def _loudest(self) -> list[float]:
        """Return the plain periodogram's peaks, which the noise may have been fitted over."""
        design, search = self._design, self._prior.search
        values = design.without_parabola(self._version.values)
        power, size = design.periodogram(values, fine=False)
        bins, energy = search.bins(size), float(values @ values)
        peaks = highest_maxima(power[bins], 6) + bins.start
        peaks = peaks[power[peaks] > energy * min(LOUD_SHARE * design.count / 2, LOUD_RATIO)]
        # The highest peak, and the highest against a random walk's spectrum.
        loud = {
            int(peaks[(power[peaks] * (1.0 * peaks) ** slope).argmax()])
            for slope in (0, 2)
            if len(peaks)
        }
        lengths = [min(max(size / k, search.shortest), search.longest) for k in loud]
        return [self._prior.snapped(x, 0.1 * x**2 / design.span) for x in lengths]


def _sums_at_multiples(values: FloatArray, last: int) -> FloatArray:
    """Return values[p] + values[2 p] + ... for each p up to `last`, in n log n."""
    if len(values) < SHORT:
        periods, lags = _multiples(len(values))
        return np.asarray(np.bincount(periods, values[lags], last + 1)[: last + 1], float)
    sums, border = np.zeros(last + 1), min(math.isqrt(len(values)), last)
    for period in range(2, border + 1):
        sums[period] = values[period::period].sum()
    for multiple in range(1, len(values) // (border + 1) + 1):
        reached = values[(border + 1) * multiple : last * multiple + 1 : multiple]
        sums[border + 1 : border + 1 + len(reached)] += reached
    return sums


@cache
def _multiples(count: int) -> tuple[IntArray, IntArray]:
    periods, lags = np.nonzero(np.arange(1, count) % np.arange(1, count)[:, None] == 0)
    return periods + 1, lags + 1
