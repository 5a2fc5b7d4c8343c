"""Bring a series nearer to the model: an even spread, and no wild values."""

import math

import numpy as np
from scipy.ndimage import median_filter
from scipy.signal import lfilter

from sktime_period._core.arrays import FloatArray
from sktime_period._signal.lines import remove_line, to_unit_range
from sktime_period._signal.robust import median, robust_scale

SPREAD_BLOCKS = 8
MIN_BLOCK = 4
# The spread is evened out if a smooth curve explains its changes this well (an F ratio).
SPREAD_SIGNIFICANCE = 10.0
MIN_SPREAD_CHANGE = 1.5
MEDIAN_WINDOW = 11
# In robust standard deviations: what is clipped, and how far past noise's largest is wild.
CLIP = 2.5
SHOCK_CLIP = 1.5
SHOCK_POWER = 2
MIN_MEMORY = 0.02
WILD_MARGIN = 1.5


def standardised(values: FloatArray, positions: FloatArray) -> FloatArray:
    """Remove the line and the units."""
    return to_unit_range(remove_line(to_unit_range(values), positions))


def with_even_spread(values: FloatArray) -> FloatArray:
    """Divide the changes by their smoothly varying size; unlike logs, this ignores offsets."""
    changes = np.diff(values)
    width = len(changes) // SPREAD_BLOCKS
    if width < MIN_BLOCK:
        return values
    blocks = changes[len(changes) - width * SPREAD_BLOCKS :].reshape(SPREAD_BLOCKS, width)
    spreads = np.abs(blocks - blocks.mean(axis=1, keepdims=True)).mean(axis=1)
    if spreads.min() <= 1e-3 * spreads.max():
        return values
    logs = np.log(spreads)
    logs -= logs.mean()
    middles = np.linspace(-1, 1, SPREAD_BLOCKS)
    slope = middles @ logs / (middles @ middles)
    misfit = float(np.square(logs - slope * middles).sum())
    explained = slope**2 * (middles @ middles)
    if 2 * abs(slope) < math.log(MIN_SPREAD_CHANGE) or (
        explained * (SPREAD_BLOCKS - 2) < SPREAD_SIGNIFICANCE * misfit
    ):
        return values
    reach = slope * SPREAD_BLOCKS / (SPREAD_BLOCKS - 1)
    weights = np.exp(np.linspace(reach, -reach, len(changes)))
    changes -= changes @ weights**2 / (weights @ weights)
    return np.concatenate(([0.0], np.cumsum(changes * weights)))


def tamed_versions(values: FloatArray) -> list[FloatArray]:
    """Return the series without its wild values, taken as spikes or as lasting shocks."""
    versions = []
    despiked = _clipped(values, CLIP, 1)
    if despiked is not None:
        calmed = _without_shocks(despiked)
        versions.append(despiked if calmed is None else calmed)
    calmed = _without_shocks(values)
    if calmed is not None:
        versions.append(calmed)
    return versions


def _without_shocks(values: FloatArray) -> FloatArray | None:
    """Clip the innovations of a first-order autoregression, and run it again."""
    third = len(values) // 3
    if third < MIN_BLOCK:
        return None
    slope = (median(values[-third:]) - median(values[:third])) / (len(values) - third)
    centred = values - slope * np.arange(len(values))
    centred -= median(centred)
    memory = _memory(centred)
    if memory < MIN_MEMORY:
        return None
    innovations = _clipped(centred[1:] - memory * centred[:-1], SHOCK_CLIP, SHOCK_POWER)
    if innovations is None:
        return None
    calmed = lfilter([1.0], [1.0, -memory], np.concatenate(([0.0], innovations)))
    # The series may have begun within a shock.
    reach = CLIP * calmed.std()
    return np.asarray(
        calmed + np.clip(centred[0], -reach, reach) * memory ** np.arange(len(values))
    )


def _memory(centred: FloatArray) -> float:
    """Return the autoregressive coefficient with the least absolute error."""
    rows = np.flatnonzero(np.abs(centred[:-1]) > 1e-100)
    if len(rows) == 0:
        return 0.0
    ratios = centred[rows + 1] / centred[rows]
    order = np.argsort(ratios)
    weights = np.cumsum(np.abs(centred[rows[order]]))
    return min(float(ratios[order[np.searchsorted(weights, weights[-1] / 2)]]), 1.0)


def _clipped(values: FloatArray, clip: float, power: float) -> FloatArray | None:
    """Clip the values about their running median; None if none of them is wild."""
    if len(values) <= MEDIAN_WINDOW:
        return None
    window = MEDIAN_WINDOW + 2 * min(len(values) // 100, 15)
    centre = median_filter(values, window, mode="mirror")
    deviations = values - centre
    # The point that is its own window's median says nothing about the spread.
    others = deviations[deviations != 0]
    if len(others) == 0:
        return None
    changes = np.diff(values)
    scale = max(robust_scale(others), robust_scale(changes - median(changes)) / 2)
    if np.abs(others).max() < (math.sqrt(2 * math.log(len(values))) + WILD_MARGIN) * scale:
        return None
    return np.asarray(
        centre + deviations / np.maximum(np.abs(deviations) / (clip * scale), 1) ** power
    )
