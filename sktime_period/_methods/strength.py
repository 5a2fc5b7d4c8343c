"""How much of a series each season explains, measured alike for every method."""

import math
from collections.abc import Sequence

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._core.input import Sample
from sktime_period._signal.lines import remove_line, to_unit_range

# With fewer points in a cycle, their mean is too noisy to stand for the trend.
MIN_TREND_POINTS = 8


def seasonal_strengths(sample: Sample, lengths: Sequence[float], in_logs: bool) -> list[float]:
    """Return each season's share of the variation about the trend, from 0 to 1.

    Shorter seasons are taken out first, so that a week gets no credit for its days. Each
    share is an adjusted R squared: a long pattern gains nothing by memorising noise.
    """
    if not lengths:
        return []
    positions, values = sample.observed()
    values = remove_line(to_unit_range(np.log(values) if in_logs else values), positions)
    complete = sample.positions is None and len(values) == len(sample.values)
    rest = values - cycle_means(positions, values, max(lengths), complete)
    total = float(rest @ rest) / len(rest)
    strengths = {}
    unexplained = total
    for length in sorted(lengths):
        phase = _phase_bins(positions, length, complete)
        counts = np.bincount(phase)
        rest -= (np.bincount(phase, rest) / np.maximum(counts, 1))[phase]
        left = float(rest @ rest) / max(len(rest) - int(np.count_nonzero(counts)), 1)
        strengths[length] = min(max((unexplained - left) / total, 0.0), 1.0) if total else 0.0
        unexplained = float(rest @ rest) / len(rest)
    return [strengths[length] for length in lengths]


def cycle_means(
    positions: FloatArray, values: FloatArray, length: float, complete: bool
) -> FloatArray:
    """Average over a whole number of cycles around each point, which cancels the season."""
    sums = np.concatenate(([0.0], np.cumsum(values)))
    if complete:
        width = min(round(length), len(values))
        means = (sums[width:] - sums[:-width]) / width
        if width % 2 == 0 and len(means) > 1:
            means = (means[1:] + means[:-1]) / 2
        lead = (len(values) - len(means)) // 2
        held = np.full(lead, means[0]), np.full(len(values) - len(means) - lead, means[-1])
        return np.concatenate((held[0], means, held[1]))
    span = positions[-1] + 1
    width_in_steps = length * math.ceil(MIN_TREND_POINTS * span / (length * len(values)))
    starts = np.clip(positions - width_in_steps / 2, -0.5, max(span - width_in_steps, 0) - 0.5)
    first, end = np.searchsorted(positions, (starts, starts + width_in_steps))
    return np.asarray((sums[end] - sums[first]) / np.maximum(end - first, 1))


def _phase_bins(positions: FloatArray, length: float, complete: bool) -> np.ndarray:
    whole = length == round(length)
    if complete and whole:
        return np.tile(np.arange(int(length)), len(positions) // int(length) + 1)[: len(positions)]
    # A fractional period visits phases between the steps, so it gets finer bins.
    bins = round(length) if whole else max(round(length), min(24, len(positions) // 8))
    return np.rint(positions * (bins / length)).astype(np.int64) % bins
