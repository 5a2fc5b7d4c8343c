"""Where a series breaks: shifts of its level, and pauses in which it stands still."""

import math

import numpy as np
from scipy.ndimage import median_filter

from sktime_period._core.arrays import BoolArray, FloatArray, IntArray
from sktime_period._signal.cycle_trend import cycle_means
from sktime_period._signal.pauses import unpaused
from sktime_period._signal.robust import median, outlier_scale

# A cycle is cut into this many blocks, or into its points. The level on either side of a shift is
# the median of so many, and the two differ by so many times what is usual.
BLOCKS_A_CYCLE = 24
BLOCKS_A_SIDE = 3
SHIFT = 6.0
# Only the largest matter, and each costs a pass.
MAX_SHIFTS = 12


def level_shifts(adjusted: FloatArray, points_a_cycle: float) -> IntArray:
    """Return the rows at which a series without its seasons starts on a new level."""
    width = max(round(points_a_cycle / BLOCKS_A_CYCLE), 1)
    count, side = len(adjusted) // width, BLOCKS_A_SIDE
    if count < 4 * side:
        return np.empty(0, np.int64)
    blocks = adjusted[: count * width].reshape(count, width).mean(axis=1)
    levels = median_filter(blocks, side)[side // 2 : -(side // 2)]
    jumps = levels[side:] - levels[:-side]
    jumps = np.abs(jumps - median(jumps))
    limit, rows = SHIFT * outlier_scale(jumps) + 1e-6 * np.ptp(adjusted), []
    for _ in range(MAX_SHIFTS):
        if jumps[place := int(jumps.argmax())] <= limit:
            break
        around = adjusted[place * width : (place + 2 * side) * width]
        around = np.clip(around, *sorted(levels[[place, place + side]]))
        row = place * width + 1 + int(np.abs(np.cumsum(around - around.mean())).argmax())
        if _lasts(adjusted, row, round(points_a_cycle), levels[place + side] - levels[place]):
            rows.append(row)
        middle = row // width - side
        jumps[max(min(middle, place) - side + 1, 0) : max(middle, place) + side] = 0
    return np.unique(np.array([row for row in rows if row < len(adjusted)], np.int64))


def _lasts(adjusted: FloatArray, row: int, reach: int, jump: float) -> bool:
    """Tell whether half of a jump remains between the whole cycles on either side of it."""
    before, after = adjusted[max(row - reach, 0) : row], adjusted[row : row + reach]
    return len(after) > 0 and bool((median(after) - median(before)) * np.sign(jump) > abs(jump) / 2)


def level(times: FloatArray, values: FloatArray, length: float, shifts: IntArray) -> FloatArray:
    """Return the moving mean over a cycle, which starts afresh at each shift."""
    if not len(shifts):
        return cycle_means(times, values, length)
    stretches = np.split(np.arange(len(times)), shifts)
    # A stretch under a cycle long cannot tell its own slope, and takes the longest one's.
    longest = max(stretches, key=len)
    rise = cycle_means(times[longest], values[longest], length)[[0, -1]]
    line = times * (rise[1] - rise[0]) / np.ptp(times[longest])
    rest = values - line
    means = [cycle_means(times[x], rest[x], length) if len(x) > 1 else rest[x] for x in stretches]
    return np.asarray(line + np.concatenate(means))


def paused(times: FloatArray, values: FloatArray, longest: float) -> BoolArray:
    """Mark the long constant stretches, but for the seasonal ones, which recur a cycle away."""
    still = np.ones(len(values), bool)
    still[unpaused(values)] = False
    runs = np.cumsum(np.diff(values, prepend=values[0]) != 0)
    rows, recurs = np.flatnonzero(still), np.zeros(len(values), bool)
    for away in (times[rows] - longest, times[rows] + longest):
        twins = np.minimum(np.searchsorted(times, away), len(times) - 1)
        inside = (away >= times[0]) & (away <= times[-1])
        recurs[rows] |= inside & (values[twins] == values[rows]) & (runs[twins] != runs[rows])
    return np.asarray(still & (np.bincount(runs, recurs) <= np.bincount(runs) / 2)[runs])


def pause_times(times: FloatArray, still: BoolArray, shortest: float) -> FloatArray:
    """Return the first and last time of each pause that outlasts a cycle; the last may not end."""
    edges = np.flatnonzero(np.diff(still, prepend=False, append=False)).reshape(-1, 2)
    bounds = np.column_stack((times[edges[:, 0]], times[edges[:, 1] - 1]))
    lasting = np.diff(bounds)[:, 0] + 1 >= shortest
    if still[-1]:
        bounds[-1, 1] = math.inf
    return np.asarray(bounds[lasting])
