"""What it costs to repeat a season after a whole number of steps, when its length is not one."""

from dataclasses import replace

import numpy as np

from sktime_period._core.grid import Grid
from sktime_period._core.input import Rows, Sample
from sktime_period._core.results import nearest_period
from sktime_period._methods.adjustment.fitted import Adjustment
from sktime_period._signal.robust import outlier_scale


def phase_error(fitted: Adjustment, sample: Sample, grid: Grid, length: float) -> float:
    """Return how far a season's next cycle lies from its rounded repeat, over the noise.

    A sharp peak suffers from a shift that a smooth pattern hardly feels.
    """
    others = [cycle.length for cycle in fitted.cycles if cycle.length != length]
    if len(others) == len(fitted.cycles):  # it has no pattern
        return 0.0
    steps, values = sample.observed()
    times = grid.times(steps.astype(np.int64))
    adjusted = fitted.apply(Rows(values, times, times), restore=False)
    noise = float(outlier_scale(np.diff(adjusted)) / np.sqrt(2))
    # Beyond the data a pattern no longer changes, so all the difference comes from rounding.
    start = int(grid.steps(grid.known[-1:])[0]) + 1
    times = grid.times(start + np.arange(2 * nearest_period(length)))
    level = Rows(np.full(len(times), np.median(adjusted)), times, times)
    alone = replace(fitted.without(others), days_off=None)
    season = alone.apply(level, restore=True) - alone.without([length]).apply(level, restore=True)
    first, second = season.reshape(2, -1)
    return float(np.std(first - second)) / noise if noise else np.inf
