"""What it costs to repeat a season after a whole number of steps, when its length is not one."""

from collections.abc import Sequence

import numpy as np

from sktime_period._core.grid import Grid
from sktime_period._core.input import Rows, Sample
from sktime_period._core.results import nearest_period
from sktime_period._methods.adjustment.fitted import Adjustment
from sktime_period._signal.robust import outlier_scale


def phase_errors(
    fitted: Adjustment, sample: Sample, grid: Grid, offered: Sequence[float]
) -> dict[float, float]:
    """Return, by length, how far the next cycle lies from its rounded repeat, over the noise.

    A sharp peak suffers from a phase error that a smooth pattern hardly feels.
    """
    lengths = [cycle.length for cycle in fitted.cycles]
    fractional = [x for x in lengths if x in offered and x != nearest_period(x)]
    if not fractional:
        return {}
    steps, values = sample.observed()
    times = grid.times(steps.astype(np.int64))
    adjusted = fitted.apply(Rows(values, times, times), restore=False)
    noise = float(outlier_scale(np.diff(adjusted)) / np.sqrt(2))
    # Beyond the data a pattern no longer changes, so all the difference is the phase error.
    start, errors = int(grid.steps(grid.known[-1:])[0]) + 1, {}
    for length in fractional:
        times = grid.times(start + np.arange(2 * nearest_period(length)))
        level = Rows(np.full(len(times), np.median(adjusted)), times, times)
        alone = fitted.without([other for other in lengths if other != length])
        season = alone.apply(level, restore=True) - alone.without([length]).apply(level, True)
        error = float(np.std(np.subtract(*season.reshape(2, -1))))
        errors[length] = error / noise if noise else np.inf
    return errors
