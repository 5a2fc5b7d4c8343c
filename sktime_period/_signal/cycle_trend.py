"""A trend that takes nothing of a season: the moving mean over a whole cycle."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._signal.stacks import Ragged, joined, stacked

# With gaps, a cycle may hold so few points that their mean is too noisy to stand for the trend.
MIN_POINTS = 8
NODES_A_WINDOW = 4
# Series without gaps and up to this long share their windows.
SHARED = 1000


class Windows(NamedTuple):
    """The rows (first, end) to average for each of the trend's knots.

    The two outer knots take their neighbours' means, and then go on along the slope from a probe
    further in. `ends` has those probes, and each knot's distance over its probe's.
    """

    rows: IntArray
    knots: FloatArray
    ends: FloatArray


def cycle_means(positions: FloatArray, values: FloatArray, length: float) -> FloatArray:
    """Average over whole cycles around each point, and go on straight at both ends."""
    return stacked_cycle_means(positions, values[None], [length])[0]


def stacked_cycle_means(
    positions: FloatArray, values: FloatArray, lengths: Sequence[float]
) -> FloatArray:
    """Return the `cycle_means` of each row, with its own length."""
    count, span = len(positions), positions[-1] - positions[0]
    if span == count - 1 and positions[count // 2] - positions[0] == count // 2:
        windows = _shared_windows if count <= SHARED else _even_windows
        return _trends(None, values, [windows(count, min(round(x), count)) for x in lengths])
    rows = zip(values, lengths, strict=True)
    return stacked([_trends(positions, y[None], [_windows(positions, x)])[0] for y, x in rows])


def _trends(positions: FloatArray | None, values: FloatArray, each: list[Windows]) -> FloatArray:
    """Interpolate the windows' means. Rows without positions lie end to end on one axis."""
    rows, knots, (probes, levers) = (joined(part, -1) for part in zip(*each, strict=True))
    outer, stride = np.array([0, -1]), values.shape[1] + 1
    if len(each) > 1:
        layout, shifts = Ragged([len(one.knots) for one in each]), stride * np.arange(len(each))
        rows, knots = rows + layout.spread(shifts), knots + layout.spread(shifts)
        probes = probes + shifts.repeat(2)
        outer = np.array((layout.starts, layout.starts + layout.sizes - 1)).T.ravel()
    means = _window_means(values, rows)
    means[outer] += (means[outer] - np.interp(probes, knots, means)) * levers
    if positions is None:
        positions = np.arange(len(each) * stride, dtype=np.float64).reshape(-1, stride)[:, :-1]
    return np.interp(positions, knots, means).reshape(values.shape)


def _even_windows(count: int, width: int) -> Windows:
    first = np.arange(0, count - width + 1, 1 + (width - 1) // 16)
    first[-1] = count - width
    centres = first.astype(np.float64) + (width - 1) / 2
    return _with_ends(np.array((first, first + width)), centres, 0, count - 1)


_shared_windows = lru_cache(maxsize=512)(_even_windows)


def _windows(positions: FloatArray, length: float) -> Windows:
    count, span = len(positions), positions[-1] - positions[0]
    reach = length * np.ceil(MIN_POINTS * np.quantile(np.diff(positions[:1000]), 0.9) / length)
    step = max(int(reach * count / span / NODES_A_WINDOW), 1)
    last = max(int(np.searchsorted(positions, positions[-1] - reach, "right")), 0)
    first = np.append(np.arange(0, last, step), last)
    end = np.searchsorted(positions, positions[first] + reach * (1 - 1e-9))
    end = np.minimum(np.maximum(end, first + MIN_POINTS), count)
    rows = np.array((np.maximum(np.minimum(first, end - MIN_POINTS), 0), end))
    centres = _window_means(positions, rows)
    return _with_ends(rows, centres, positions[0], positions[-1])


def _with_ends(rows: IntArray, centres: FloatArray, start: float, stop: float) -> Windows:
    # The slope at an end is taken over a further cycle.
    low, high = centres[0], centres[-1]
    reach = 2 * min(low - start + 1, stop - start)
    probes = min(low + reach, high), max(high - reach, low)
    return Windows(
        np.concatenate((rows[:, :1], rows, rows[:, -1:]), axis=1),
        np.concatenate(([start], centres, [stop])),
        np.array((probes, ((low - start) / reach, (stop - high) / reach))),
    )


def _window_means(values: FloatArray, rows: IntArray) -> FloatArray:
    sums = np.zeros((*values.shape[:-1], values.shape[-1] + 1))
    np.add.accumulate(values, axis=-1, out=sums[..., 1:])
    before, through = sums.take(rows)
    return np.asarray((through - before) / (rows[1] - rows[0]))
