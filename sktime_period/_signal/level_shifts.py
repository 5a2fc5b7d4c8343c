"""Level shifts: lone, lasting jumps, such as a change of meter or a merger."""

import math

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._signal.robust import median, medians

# A jump lasts as far as the medians of so many values before and after it differ.
LASTING = 5
# Jumps that recur may be the season, as a shop's mornings are. So there are at most this many
# shifts, each this many times the size of the next jump and of the usual change.
MAX_SHIFTS = 4
SHIFT_RATIO = 4
# Normal noise's largest change is under this many mean ones, times the root of log n.
FIRST_LOOK = 2.1


def without_shifts(values: FloatArray) -> FloatArray | None:
    """Return the values with their level shifts removed, or None if they have none."""
    changes = values[1:] - values[:-1]
    sizes = np.abs(changes)
    if sizes.max() <= FIRST_LOOK * math.sqrt(math.log(len(values))) * sizes.mean():
        return None
    changes -= median(changes)
    usual = median(sizes := np.abs(changes))
    jumps, steps = np.flatnonzero(sizes > SHIFT_RATIO * usual), np.arange(LASTING)
    before = medians(values.take(jumps[:, None] - steps, mode="clip"))
    after = medians(values.take(jumps[:, None] + 1 + steps, mode="clip"))
    lasting = np.minimum((after - before)[:, 0] * np.sign(changes[jumps]), sizes[jumps])
    ranked = np.argsort(-lasting)
    jumps, lasting = jumps[ranked[:MAX_SHIFTS]], lasting[ranked[: MAX_SHIFTS + 1]]
    ordinary = max([usual, *lasting[MAX_SHIFTS:]])
    jumps = jumps[lasting[:MAX_SHIFTS] > SHIFT_RATIO * ordinary]
    if len(jumps) == 0:
        return None
    return values - np.bincount(jumps + 1, changes[jumps], len(values)).cumsum()
