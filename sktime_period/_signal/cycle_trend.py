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
    start, stop, low, high = positions[0], positions[-1], centres[0], centres[-1]
    reach = 2 * min(low - start + 1, span)
    after, before = np.interp((low + reach, high - reach), centres, means)
    head = means[0] + (means[0] - after) * (low - start) / reach
    tail = means[-1] + (means[-1] - before) * (stop - high) / reach
    return np.interp(
        positions,
        np.concatenate(([start], centres, [stop])),
        np.concatenate(([head], means, [tail])),
    )


def _window_means(values: FloatArray, first: np.ndarray, end: np.ndarray) -> FloatArray:
    sums = np.zeros(len(values) + 1)
    np.add.accumulate(values, out=sums[1:])
    return np.asarray((sums[end] - sums[first]) / (end - first))
