"""Pauses: long runs of one value, such as the zeros before a launch."""

import numpy as np

from sktime_period._core.arrays import BoolArray, FloatArray

# A run that recurs may be the season, as a shop's nights are. A pause is this many times
# as long as the run of this rank, and no shorter than this.
PAUSE_RATIO = 3
USUAL_RANK = 3
MIN_PAUSE = 12
# With fewer changes of value than this, the runs are all there is to see.
MIN_CHANGES = 16


def unpaused(values: FloatArray) -> slice | BoolArray:
    """Select the points outside any constant run far longer than the series' others."""
    same = values[1:] == values[:-1]
    if not MIN_PAUSE <= np.count_nonzero(same) < len(values) - MIN_CHANGES:
        return slice(None)
    runs = np.diff(np.flatnonzero(~same), prepend=-1, append=len(same))
    usual = np.partition(runs, -USUAL_RANK)[-USUAL_RANK]
    return np.repeat(runs < max(PAUSE_RATIO * usual, MIN_PAUSE), runs)


def without_pauses(positions: FloatArray, values: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the positions and values of those points."""
    kept = unpaused(values)
    return positions[kept], values[kept]
