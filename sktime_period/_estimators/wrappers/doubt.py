"""Estimation uncertainty: how much the removed patterns' errors widen a forecast's spread."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._core.grid import Grid
from sktime_period._core.input import Rows, Sample
from sktime_period._methods.adjustment.fitted import Adjustment
from sktime_period._signal.cycle_trend import cycle_means
from sktime_period._signal.robust import outlier_scale

# A pattern's error counts twice. It is in the forecast, and it is noise that the pattern took out
# of the history, so that the forecaster never saw it.
TIMES_COUNTED = 2


@dataclass(frozen=True)
class Doubt:
    """A pattern's standard error, and the noise around a cycle's level that it was fitted in.

    If `relative`, both are shares of the level. Saved estimators hold this class.
    """

    error: float
    noise: float
    relative: bool


def doubts_of(removed: Adjustment, sample: Sample, grid: Grid) -> tuple[Doubt, ...]:
    """Return the uncertainty of each removed season, from the series that it was fitted to."""
    if not removed.removed_cycles:
        return ()
    steps, values = sample.observed()
    times = grid.times(steps.astype(np.int64))
    values = removed.without(()).apply(Rows(values, times, times), restore=False)
    doubts = []
    for cycle, error in zip(removed.cycles, removed.errors, strict=False):
        if cycle in removed.removed_cycles and error > 0:
            level = cycle_means(steps, values, cycle.length)
            residuals = values - level
            if removed.multiplicative:
                residuals = np.divide(
                    residuals, level, out=np.zeros(len(residuals)), where=level > 0
                )
            doubts.append(
                Doubt(error, max(outlier_scale(residuals), error), removed.multiplicative)
            )
    return tuple(doubts)


def widening(doubts: Sequence[Doubt], centre: FloatArray, spread: FloatArray) -> FloatArray:
    """Return the factor for a forecaster's standard deviations, `spread`, around `centre`."""
    variance = np.ones(len(centre))
    for doubt in doubts:
        noise = doubt.noise * (np.abs(centre) if doubt.relative else 1)
        ratio = np.divide(
            spread, noise, out=np.zeros(len(centre)), where=(spread > 0) & (noise > 0)
        )
        # A forecaster that beats the noise follows its slow part, and with that the pattern's
        # error. That is smoother still, so its share falls faster than the spread does.
        share = np.minimum(ratio, 1) / np.maximum(ratio, 1)
        variance += TIMES_COUNTED * (share * doubt.error / doubt.noise) ** 2
    return np.sqrt(variance)
