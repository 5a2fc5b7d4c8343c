"""Cheap scores of every period at once, to choose the few worth a fit."""

import math

import numpy as np
from scipy import fft

from sktime_period._core.arrays import FloatArray
from sktime_period._core.results import Evidence
from sktime_period._methods.auto.design import Design, from_cosines
from sktime_period._methods.auto.fitting import Problem
from sktime_period._methods.auto.period_prior import FRACTIONAL, PeriodPrior
from sktime_period._methods.evidence import spectrum_evidence
from sktime_period._signal.autocorrelation import squared_spectrum
from sktime_period._signal.lomb_scargle import uneven_squared_spectrum
from sktime_period._signal.peaks import highest_maxima

HARMONIC_COUNTS = (1, 2, 4, 8)
PEAKS_A_SCAN = 4
# Long series need less padding: their peaks are high, and the fit refines them.
OVERSAMPLING = 4
LONG_SERIES = 20_000
# Bursts of samples can span any number of steps; the scan stops at this many bins a point.
MAX_BINS_A_POINT = 64
# A peak is taken for a whole period if that slips by less than this share of a cycle.
SNAP = 0.5
# A plain peak is worth a fit at this many times the mean power.
LOUD = 15


def scan(problem: Problem, prior: PeriodPrior) -> tuple[list[tuple[float, float]], Evidence]:
    """Score periods by the power at their first harmonics, and whole periods by all.

    Returns lengths with their rough scores, best first, and the spectrum they came from.
    """
    design = problem.design
    ratios, size = _whitened_spectrum(problem)
    evidence = spectrum_evidence(ratios, size, prior.search, "power over noise")
    if prior.only_favoured:
        return [], evidence
    scores: dict[float, float] = {}
    found = [
        pair for count in HARMONIC_COUNTS for pair in _combs(ratios, size, count, design, prior)
    ]
    if prior.on_grid and 2 * (len(ratios) - 1) == size:
        found += _folds(ratios, size, design, prior)
    for length, score in sorted(found, key=lambda pair: -pair[1]):
        if not any(_same_peak(length, other, design.span) for other in scores):
            scores[length] = score
    return list(scores.items()), evidence


def _whitened_spectrum(problem: Problem) -> tuple[FloatArray, int]:
    """Return the least-squares periodogram over the noise spectrum, at frequencies k / size."""
    design, precision = problem.design, problem.start.precision
    if design.complete:
        size = _size(design)
        whitened = from_cosines(problem.residual * np.sqrt(precision))
        return squared_spectrum(whitened, size) / design.count, size
    power, size = _gapped_spectrum(design, design.transposed(problem.residual * precision))
    return power / design.information(problem.start.smooth, np.arange(len(power)) / size), size


def loudest_wave(problem: Problem, prior: PeriodPrior) -> float | None:
    """Return the plain periodogram's peak: whitening across gaps can favour its aliases."""
    design = problem.design
    power, size = _gapped_spectrum(design, problem.values - problem.values.mean())
    bins = prior.search.bins(size)
    weighted = (power * np.arange(len(power)))[bins]
    if len(weighted) == 0 or power[bins][weighted.argmax()] < LOUD * power.mean():
        return None
    length = size / (bins.start + int(weighted.argmax()))
    snaps = prior.on_grid and abs(1 / length - 1 / round(length)) * design.span < SNAP
    return float(round(length)) if snaps else length


def _size(design: Design) -> int:
    oversampling = OVERSAMPLING if design.count < LONG_SERIES else 2
    return 2 * int(fft.next_fast_len(math.ceil(oversampling * design.span / 2), real=True))


def _gapped_spectrum(design: Design, values: FloatArray) -> tuple[FloatArray, int]:
    size = _size(design)
    bins = min(size // 2 + 1, max(MAX_BINS_A_POINT * design.count, 2**18))
    if design.on_grid and bins > size // 2:
        return squared_spectrum(np.asarray(np.bincount(design.steps, values), float), size), size
    return uneven_squared_spectrum(design.positions, values, size, bins), size


def _excess(means: FloatArray, count: FloatArray | float) -> FloatArray:
    """Return the log likelihood ratio of `count` ordinates with these means, against 1."""
    means = np.maximum(means, 1)
    return np.asarray(count * (means - 1 - np.log(means)))


def _combs(
    ratios: FloatArray, size: int, count: int, design: Design, prior: PeriodPrior
) -> list[tuple[float, float]]:
    """Return the best periods by their first `count` harmonics, indexed by the last one's bin."""
    bins = prior.search.bins(size * count)
    last = np.arange(bins.start, min(bins.stop, len(ratios)))
    if len(last) == 0:
        return []
    sums = ratios[last[0] : last[-1] + 1].copy()
    for order in range(1, count):
        sums += ratios[(last * order + count // 2) // count]
    peaks = highest_maxima(sums, 4 * PEAKS_A_SCAN)
    found = []
    for k, excess in zip(last[peaks].tolist(), _excess(sums[peaks] / count, count), strict=True):
        length = size * count / k
        width = length**2 / (design.span * count) / 3
        whole = float(round(length))
        if prior.on_grid and abs(whole - length) < 3 * SNAP * width and whole in prior.search:
            length, width = whole, max(width, 1)
        elif prior.on_grid:
            width *= FRACTIONAL
        found.append((length, excess + math.log(prior.density(length) * width)))
    return sorted(found, key=lambda pair: -pair[1])[:PEAKS_A_SCAN]


def _folds(
    ratios: FloatArray, size: int, design: Design, prior: PeriodPrior
) -> list[tuple[float, float]]:
    """Return the best whole periods by all harmonics: the autocorrelation at all multiples."""
    span = int(design.positions[-1]) + 1
    first, last = math.ceil(prior.search.shortest), math.floor(prior.search.longest)
    if last < first:
        return []
    correlations = fft.irfft(ratios, size)[:span]
    sums = np.zeros(last + 1)
    border = min(math.isqrt(span), last)
    for period in range(first, border + 1):
        sums[period] = correlations[period::period].sum()
    for multiple in range(1, span // (border + 1) + 1):
        reached = correlations[(border + 1) * multiple : last * multiple + 1 : multiple]
        sums[border + 1 : border + 1 + len(reached)] += reached
    periods = np.arange(first, last + 1.0)
    means = (1 + 2 * sums[first:] / correlations[0]) * periods / (periods - 1)
    # What the lines take is missing from the rest, which matters when cycles are few.
    lines = np.minimum((periods - 1) / 2, design.count / 4)
    rest = design.count / 2 - lines
    left = np.maximum(1 - (np.maximum(means, 1) - 1) * lines / rest, 0.05)
    scores = -lines * np.log(np.maximum(means, 1)) - rest * np.log(left)
    scores = np.maximum(scores, _excess(means, lines)) + np.log(prior.density(periods))
    best = (
        np.argsort(-scores)[:PEAKS_A_SCAN]
        if len(scores) < 2000
        else highest_maxima(scores, PEAKS_A_SCAN)
    )
    return list(zip(periods[best].tolist(), scores[best].tolist(), strict=True))


def _same_peak(length: float, other: float, span: float) -> bool:
    return abs(1 / length - 1 / other) * span < 0.15
