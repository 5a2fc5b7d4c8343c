"""A trend that takes nothing of a season: the moving mean over a whole cycle."""

import numpy as np

from sktime_period._core.arrays import FloatArray

# With gaps, a cycle may hold so few points that their mean is too noisy to stand for the trend.
MIN_POINTS = 8
NODES_A_WINDOW = 4


def cycle_means(positions: FloatArray, values: FloatArray, length: float) -> FloatArray:
    """Average over whole cycles around each point, and go on straight at both ends."""
    count, span = len(values), positions[-1] - positions[0]
    if span == count - 1 and positions[count // 2] - positions[0] == count // 2:
        width = min(round(length), count)
        first = np.arange(0, count - width + 1, 1 + (width - 1) // 16)
        first[-1] = count - width
        end, centres = first + width, positions[first] + (width - 1) / 2
    else:
        reach = length * np.ceil(MIN_POINTS * np.quantile(np.diff(positions[:1000]), 0.9) / length)
        step = max(int(reach * count / span / NODES_A_WINDOW), 1)
        last = max(int(np.searchsorted(positions, positions[-1] - reach, "right")), 0)
        first = np.append(np.arange(0, last, step), last)
        end = np.searchsorted(positions, positions[first] + reach * (1 - 1e-9))
        end = np.minimum(np.maximum(end, first + MIN_POINTS), count)
        first = np.maximum(np.minimum(first, end - MIN_POINTS), 0)
        centres = _window_means(positions, first, end)
    means = _window_means(values, first, end)
    # The slope at an end is taken over a further cycle.
    inner = centres[[0, -1]] + np.array([1, -1]) * min(centres[0] - positions[0] + 1, span) * 2
    slopes = (np.interp(inner, centres, means) - means[[0, -1]]) / (inner - centres[[0, -1]])
    edges = positions[[0, -1]]
    ends = means[[0, -1]] + slopes * (edges - centres[[0, -1]])
    return np.interp(
        positions,
        np.concatenate((edges[:1], centres, edges[1:])),
        np.concatenate((ends[:1], means, ends[1:])),
    )


def _window_means(values: FloatArray, first: np.ndarray, end: np.ndarray) -> FloatArray:
    sums = np.zeros(len(values) + 1)
    np.cumsum(values, out=sums[1:])
    return np.asarray((sums[end] - sums[first]) / (end - first))
