"""Tame wild values, taken as isolated spikes or as shocks that die away."""

import math

import numpy as np
from scipy.ndimage import median_filter
from scipy.signal import lfilter

from sktime_period._core.arrays import FloatArray
from sktime_period._signal.robust import median, robust_scale

MEDIAN_WINDOW = 11
MAX_MEDIAN_WINDOW = 41
# In robust standard deviations: how far past normal noise's largest value is wild, and
# where spikes are clipped.
WILD_MARGIN = 1.5
SPIKE_CLIP = 2.5
MIN_SLOPE = 0.2
# With less memory than this, a shock is a spike.
MIN_MEMORY = 0.02


def is_wild(deviations: FloatArray, scale: float) -> bool:
    """Tell whether any deviation is more than normal noise of this scale would give."""
    usual = math.sqrt(2 * math.log(len(deviations)))
    return bool(np.abs(deviations).max() > (usual + WILD_MARGIN) * scale)


def tamed(values: FloatArray, shocks_alone: bool) -> list[FloatArray]:
    """Return the series without spikes and shocks, and if asked, without shocks only."""
    versions = []
    despiked = _clipped(values)
    if despiked is not None:
        calmed = _without_shocks(despiked)
        versions.append(despiked if calmed is None else calmed)
    calmed = _without_shocks(values) if shocks_alone else None
    if calmed is not None:
        versions.append(calmed)
    return versions


def _without_shocks(values: FloatArray) -> FloatArray | None:
    """Tame the innovations of a first-order autoregression, and run it again."""
    third = len(values) // 3
    if len(values) <= MEDIAN_WINDOW:
        return None
    slope = (median(values[-third:]) - median(values[:third])) / (len(values) - third)
    centred = values - slope * np.arange(len(values))
    centred -= median(centred)
    memory = _memory(centred)
    if memory < MIN_MEMORY:
        return None
    innovations = _faded(centred[1:] - memory * centred[:-1])
    if innovations is None:
        return None
    typical = median(innovations)
    calmed = lfilter([1.0], [1.0, -memory], np.concatenate(([0.0], innovations - typical)))
    # The series may have begun within a shock, so it starts where the next stretch settles.
    settled = min(round(2 / max(1 - memory, 1e-9)), len(values) - 1)
    start = calmed[settled : 2 * settled].mean()
    return np.asarray(calmed + start * memory ** np.arange(len(values)))


def _memory(centred: FloatArray) -> float:
    """Return the autoregressive coefficient with the least absolute error."""
    rows = np.flatnonzero(np.abs(centred[:-1]) > 1e-100)
    if len(rows) == 0:
        return 0.0
    ratios = centred[rows + 1] / centred[rows]
    order = np.argsort(ratios)
    weights = np.cumsum(np.abs(centred[rows[order]]))
    return min(float(ratios[order[np.searchsorted(weights, weights[-1] / 2)]]), 1.0)


def _clipped(values: FloatArray) -> FloatArray | None:
    """Clip wild values, and no more than that: a spike may be the season."""
    parts = _about_median(values)
    if parts is None:
        return None
    centre, deviations, scale = parts
    return centre + scale * np.clip(deviations, -SPIKE_CLIP, SPIKE_CLIP)


def _faded(values: FloatArray) -> FloatArray | None:
    """Replace deviations by their Cauchy scores, scaled so that a small signal passes whole."""
    parts = _about_median(values)
    if parts is None:
        return None
    centre, deviations, scale = parts
    weights = 1 / (1 + deviations**2)
    slope = float(np.mean(weights * (2 * weights - 1)))
    return centre + deviations * weights * (scale / max(slope, MIN_SLOPE))


def _about_median(values: FloatArray) -> tuple[FloatArray, FloatArray, float] | None:
    """Return the running median, the deviations in robust units, and that unit, if any is wild."""
    if len(values) <= MEDIAN_WINDOW:
        return None
    window = min(MEDIAN_WINDOW + 2 * (len(values) // 100), MAX_MEDIAN_WINDOW)
    # Mirrored ends would make a steep trend's last points look wild.
    ends = [np.full(window // 2, median(end)) for end in (values[:3], values[-3:])]
    centre = median_filter(np.concatenate((ends[0], values, ends[1])), window)
    centre = centre[window // 2 : window // 2 + len(values)]
    deviations = values - centre
    # The point that is its own window's median says nothing about the spread.
    others = deviations[deviations != 0]
    if len(others) == 0:
        return None
    changes = np.diff(values)
    scale = max(robust_scale(others), robust_scale(changes - median(changes)) / 2)
    return (centre, deviations / scale, scale) if is_wild(deviations, scale) else None
