"""Winsorise outliers: additive ones (spikes), and innovational ones (shocks that die away)."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.ndimage import median_filter
from scipy.signal import lfilter

from sktime_period._core.arrays import BoolArray, FloatArray
from sktime_period._core.lockstep import answer, answers
from sktime_period._signal.robust import median, medians, robust_scales, scales_from
from sktime_period._signal.stacks import means, picked, stacked

MEDIAN_WINDOW = 11
MAX_MEDIAN_WINDOW = 41
# In robust standard deviations: how far past normal noise's largest value an outlier lies, and
# where spikes are clipped.
OUTLIER_MARGIN = 1.5
SPIKE_CLIP = 2.5
MIN_SLOPE = 0.2
# Below this share of the largest deviation, one is rounding.
TIE = 1e-12
# With a smaller autoregressive coefficient than this, a shock is a spike.
MIN_AR_COEFFICIENT = 0.02


def has_outliers(deviations: FloatArray, scales: FloatArray) -> BoolArray:
    """Tell of each row whether any deviation is more than normal noise of its scale would give."""
    usual = math.sqrt(2 * math.log(deviations.shape[1]))
    return np.maximum.reduce(np.abs(deviations), axis=1) > (usual + OUTLIER_MARGIN) * scales[:, 0]


async def winsorised(values: FloatArray, shocks_alone: bool) -> list[FloatArray]:
    """Return the series without spikes and shocks, and if asked, without shocks only."""
    if len(values) <= MEDIAN_WINDOW:
        return []
    # Only series of one length can share a call, so the kernels are asked by length.
    despiked = await answer(_clipped, len(values), values)
    sources = [] if despiked is None else [despiked]
    if shocks_alone:
        sources.append(values)
    cleaned = await answers(_without_shocks, len(values), sources)
    if despiked is not None and cleaned[0] is None:
        cleaned[0] = despiked
    return [one for one in cleaned if one is not None]


def _clipped(_: int, series: Sequence[FloatArray]) -> list[FloatArray | None]:
    """Clip outliers, and no more than that: a spike may be the season."""
    centres, deviations, scales, outlying = _about_median(stacked(series))
    clipped = centres + scales * deviations.clip(-SPIKE_CLIP, SPIKE_CLIP)
    return [row if needed else None for row, needed in zip(clipped, outlying, strict=True)]


def _without_shocks(count: int, series: Sequence[FloatArray]) -> list[FloatArray | None]:
    """Winsorise the innovations of a first-order autoregression, and run it again."""
    values, third = stacked(series), count // 3
    slopes = (medians(values[:, -third:]) - medians(values[:, :third])) / (count - third)
    centred = values - slopes * np.arange(count)
    centred -= medians(centred)
    coefficients = _ar_coefficients(centred)
    cleaned: list[FloatArray | None] = [None] * len(series)
    rows = np.flatnonzero(coefficients >= MIN_AR_COEFFICIENT).tolist()
    if rows and count - 1 > MEDIAN_WINDOW:
        centred = picked(centred, rows)
        innovations = centred[:, 1:] - coefficients[rows, None] * centred[:, :-1]
        for row, *parts, needed in zip(rows, *_about_median(innovations), strict=True):
            cleaned[row] = (
                _run_again(_cauchy_scores(*parts), float(coefficients[row])) if needed else None
            )
    return cleaned


def _ar_coefficients(centred: FloatArray) -> FloatArray:
    """Return each row's autoregressive coefficient with the least absolute error."""
    before, rows = centred[:, :-1], np.arange(len(centred))
    ratios = centred[:, 1:] / np.where(np.abs(before) > 1e-100, before, np.inf)
    order = ratios.argsort()
    weights = np.abs(before[rows[:, None], order]).cumsum(axis=1)
    middles = (weights >= weights[:, -1:] / 2).argmax(axis=1)
    return np.minimum(ratios[rows, order[rows, middles]], 1.0)


def _cauchy_scores(centre: FloatArray, deviations: FloatArray, scale: FloatArray) -> FloatArray:
    """Replace deviations by their Cauchy scores, scaled so that a small signal passes whole."""
    weights = 1 / (1 + deviations**2)
    slope = np.maximum(means(weights * (2 * weights - 1)), MIN_SLOPE)
    return centre + deviations * weights * (scale / slope)


def _run_again(innovations: FloatArray, coefficient: float) -> FloatArray:
    shocks = np.concatenate(([0.0], innovations - median(innovations)))
    cleaned = lfilter([1.0], [1.0, -coefficient], shocks)
    # The series may have begun within a shock, so it starts where the next segment settles.
    settled = min(round(2 / max(1 - coefficient, 1e-9)), len(innovations))
    start = means(cleaned[settled : 2 * settled])
    return np.asarray(cleaned + start * coefficient ** np.arange(len(cleaned)))


def _about_median(values: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray, BoolArray]:
    """Return running medians, scaled deviations, their scales, and which rows have outliers."""
    count = values.shape[1]
    window = min(MEDIAN_WINDOW + 2 * (count // 100), MAX_MEDIAN_WINDOW)
    # Mirrored ends would make a steep trend's last points look like outliers.
    first, last = (medians(x).repeat(window // 2, axis=1) for x in (values[:, :3], values[:, -3:]))
    padded = np.concatenate((first, values, last), axis=1)
    centres = median_filter(padded.ravel(), window).reshape(padded.shape)
    centres = centres[:, window // 2 : window // 2 + count]
    deviations, changes = values - centres, values[:, 1:] - values[:, :-1]
    scales = np.maximum(
        _scales_of_others(deviations), robust_scales(changes - medians(changes)) / 2
    )
    return centres, deviations / (scales + 1e-300), scales, has_outliers(deviations, scales)


def _scales_of_others(deviations: FloatArray) -> FloatArray:
    """Leave out the points that are their own window's median: they say nothing of the spread."""
    sizes, (rows, count) = np.sort(np.abs(deviations)), deviations.shape
    others = np.maximum(np.add.reduce(sizes > TIE * sizes[:, -1:], axis=1, keepdims=True), 1)
    # They are the last of the sorted sizes, and their median is the mean of these two.
    middles = count - 1 - (others - (0, 1)) // 2
    typical = means(sizes[np.arange(rows)[:, None], middles])
    return scales_from(typical, means(sizes) * (count / others))
