"""How much of a series each season explains, measured alike for every method."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._core.input import Sample
from sktime_period._core.time.cycles import Cycle, month_places
from sktime_period._signal.cycle_trend import cycle_means
from sktime_period._signal.level_shifts import without_shifts
from sktime_period._signal.lines import sinusoids, to_unit_range
from sktime_period._signal.pauses import without_pauses
from sktime_period._signal.robust import median, outlier_scale

# What trend and seasons leave counts up to this many robust standard deviations. The fit is
# repeated on the clipped values while that takes away this share of the variation.
CLIP = 3.5
WORTH_A_PASS = 0.02
MAX_PASSES = 12
# A fractional period visits phases between the steps, so it gets this many bins if it can.
FINE_BINS = 24
POINTS_A_BIN = 4
# A long, weak season is measured better in few bins.
COARSE_BINS = 8
# So many points give a share to two decimals. A longer series is measured on evenly spread blocks
# of many cycles, whose edges hardly count, and on enough of them to stand for all its times.
ENOUGH_POINTS = 65_536
BLOCK_CYCLES = 64
MIN_BLOCK = 1024
MIN_BLOCKS = 32
# Gaps cost more a point, so leaving out less than this many times as much gains nothing.
MIN_THINNING = 3


def seasonal_strengths(
    sample: Sample, lengths: Sequence[float], in_logs: bool, since: float = 0
) -> list[float]:
    """Return each season's share of the variation about the trend, from a position on.

    Shorter seasons are taken out first, so that a week gets no credit for its days. Each
    share is an adjusted R squared: a long pattern gains nothing by memorising noise. To that
    is added what the rest carries over from one cycle to the next, if the pattern changes.
    """
    if not lengths:
        return []
    positions, values = without_pauses(*sample.observed())
    first = np.searchsorted(positions, since)
    positions, values = _thinned(positions[first:], values[first:], max(lengths))
    values = to_unit_range(np.log(values) if in_logs else values)
    # A jump may be the season's own, as in two cycles of a saw, so it goes only if that helps.
    usual = median(values)
    if floor := _size_of_events(values - usual):
        values = np.clip(values, usual - CLIP * floor, usual + CLIP * floor)
    versions = (one for one in (values, without_shifts(values)) if one is not None)
    return max((_shares(sample, positions, one, lengths, floor) for one in versions), key=sum)


def _size_of_events(departures: FloatArray) -> float:
    """Return how far the values of a sparse series lie from its usual one; for any other, 0.

    Its residuals have a robust scale near 0, by which every event would be an outlier.
    """
    events = departures[departures != 0]
    return outlier_scale(events) if 0 < len(events) < len(departures) / 2 else 0.0


def _thinned(
    positions: FloatArray, values: FloatArray, length: float
) -> tuple[FloatArray, FloatArray]:
    block = max(math.ceil(BLOCK_CYCLES * length), MIN_BLOCK)
    every = len(values) // max(ENOUGH_POINTS, MIN_BLOCKS * block)
    if every < MIN_THINNING:
        return positions, values
    rows = (np.arange(0, len(values) - block, every * block)[:, None] + np.arange(block)).ravel()
    return positions[rows], values[rows]


def _shares(
    sample: Sample,
    positions: FloatArray,
    values: FloatArray,
    lengths: Sequence[float],
    floor: float,
) -> list[float]:
    ordered, span = sorted(lengths), positions[-1] - positions[0]
    phases = [_phases(sample, positions, length) for length in ordered]
    has_gaps = sample.positions is not None or len(values) < len(sample.values)
    trend = cycle_means(positions, values, ordered[-1])
    detrended, before = values - trend, math.inf
    for _ in range(MAX_PASSES):
        rest, total, explained = detrended, _mean_square(detrended), []
        for ways, pair in zip(phases, pairwise([*ordered, math.inf]), strict=True):
            # Less than a cycle apart, the shorter would take the longer's first harmonic.
            overlaps = span / pair[0] - span / pair[1] < 1 < span / pair[1]
            kept = sinusoids(positions, rest, pair)[1] if overlaps else 0
            variance = _mean_square(rest := rest - kept)
            rest, left = min((_without_means(rest, way) for way in ways), key=lambda one: one[1])
            rest += kept
            explained.append(max(variance - left, 0))
        limit, seasonal = CLIP * max(outlier_scale(rest), floor), detrended - rest
        calm = np.clip(rest, -limit, limit)
        is_wild = _mean_square(rest) - _mean_square(calm) > WORTH_A_PASS * total
        # Across gaps, the first trend takes some of the season.
        improves = total < (1 - WORTH_A_PASS) * before and (has_gaps or before < math.inf)
        if not limit or not (is_wild or improves):
            break
        trend = cycle_means(positions, trend + calm, ordered[-1])
        rest = values - trend - seasonal
        limit = CLIP * max(outlier_scale(rest), floor)
        detrended, before = seasonal + np.clip(rest, -limit, limit), total
    carried = [_carried_over(positions, rest, x) if sample.axis.regular else 0 for x in ordered]
    changes = np.diff(np.maximum.accumulate([0, *carried]))
    shares = np.minimum((explained + changes) / (total + 1e-300), 1)
    return [float(shares[ordered.index(length)]) for length in lengths]


def _phases(sample: Sample, positions: FloatArray, length: float) -> list[IntArray]:
    """Return each point's bin in the cycle, by each way of binning that is worth a try."""
    if (cycle := Cycle.of(sample.axis, length)).months:
        return list(month_places(cycle.count_at(positions), cycle.months))
    bins = round(length)
    if length != bins:
        bins = max(bins, min(FINE_BINS, len(positions) // POINTS_A_BIN), 2)
    counts = (bins, COARSE_BINS) if bins > 2 * FINE_BINS else (bins,)
    return [np.rint(positions * (count / length)).astype(np.int64) % count for count in counts]


def _without_means(values: FloatArray, phases: IntArray) -> tuple[FloatArray, float]:
    """Return the values less each phase's mean, and their variance for the freedom left."""
    counts = np.bincount(phases)
    rest = values - (np.bincount(phases, values) / np.maximum(counts, 1))[phases]
    return rest, float(rest @ rest) / max(len(rest) - int(np.count_nonzero(counts)), 1)


def _carried_over(positions: FloatArray, rest: FloatArray, length: float) -> float:
    """Return the covariance of points a cycle apart, about a trend, if it is beyond chance."""
    grid = np.full(int(positions[-1]) + 1, np.nan)
    grid[positions.astype(np.int64)] = rest - cycle_means(positions, rest, length)
    products = grid[round(length) :] * grid[: -round(length)]
    products = products[~np.isnan(products)]
    total = float(products.sum())
    return total / len(products) if total > 3 * np.linalg.norm(products) else 0.0


def _mean_square(values: FloatArray) -> float:
    return float(values @ values) / len(values)
