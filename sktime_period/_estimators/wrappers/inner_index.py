"""The index that a wrapped estimator sees."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from sktime.split import ExpandingCutoffSplitter

from sktime_period._core.arrays import IntArray
from sktime_period._core.grid import ROWS_THAT_SHOW_A_CALENDAR, Grid, frequency_of
from sktime_period._core.time.axis import DAY, WEEK
from sktime_period._core.time.step_times import times_at

# The steps that are one pandas period each, in months and in seconds.
_MONTHS = {1: "M", 3: "Q", 12: "Y"}
_SECONDS = {1: "s", 60: "min", 3600: "h", DAY: "D", WEEK: "W"}


@dataclass(frozen=True)
class InnerIndex:
    """Labels for steps. Saved estimators hold this class.

    sktime is reliable on "rows", and on "periods" that are a step each, of which the first has
    the ordinal `origin`. "times" are the series' own, for an estimator that insists on dates.
    """

    kind: str
    freq: Any = None
    origin: int = 0

    @classmethod
    def choose(cls, grid: Grid, types: set[type]) -> "InnerIndex":
        """Keep the calendar where that is safe or needed."""
        first = _first_period(grid) if pd.PeriodIndex in types else None
        if first is not None:
            return cls("periods", first.freqstr, first.ordinal)
        if pd.RangeIndex in types or not grid.axis.is_dated:
            return cls("rows")
        steps = np.arange(max(ROWS_THAT_SHOW_A_CALENDAR, len(grid.known)))
        return cls("times", frequency_of(times_at(grid.axis, steps, grid.known)))

    def labels(self, steps: IntArray, grid: Grid) -> pd.Index:
        """Label consecutive steps."""
        if self.kind == "rows":
            labels = pd.RangeIndex(steps[0], steps[-1] + 1)
        elif self.kind == "periods":
            labels = pd.PeriodIndex.from_ordinals(self.origin + steps, freq=self.freq)
        else:
            times = times_at(grid.axis, steps, grid.known)
            labels = type(times)(times, freq=self.freq)
        return labels.rename(grid.known.name)

    def steps(self, labels: pd.Index, grid: Grid) -> IntArray:
        """Return the steps of labels."""
        if self.kind == "times":
            return grid.steps(labels)
        return np.asarray(labels.asi8 - self.origin if self.kind == "periods" else labels)


def with_cutoffs_as_steps(estimator: Any, grid: Grid) -> Any:
    """Return the estimator with its splitters' cutoffs as steps, which hold on any inner index."""
    steps = {}
    for path, splitter in estimator.get_params().items():
        if isinstance(splitter, ExpandingCutoffSplitter):
            cutoff = pd.Index([splitter.cutoff])
            # An integer counts rows, unless the times are integers and it can be one of them.
            if cutoff.dtype.kind not in "iu" or (not grid.axis.is_dated and cutoff[0] >= 0):
                steps[f"{path}__cutoff"] = int(grid.steps(cutoff)[0])
    return estimator.clone().set_params(**steps) if steps else estimator


def _first_period(grid: Grid) -> pd.Period | None:
    """Return the period of step 0, if steps are periods."""
    axis = grid.axis
    if axis.scale == "months":
        freq = _MONTHS.get(round(axis.step))
    elif axis.scale == "local" or (axis.scale == "elapsed" and axis.zone is None):
        freq = _SECONDS.get(axis.step)
    else:
        freq = None
    if freq is None:
        return None
    # Times without a frequency may lie a little before their step, and so in the wrong period.
    steps = np.arange(2)
    two = times_at(axis, steps, grid.known) if grid.freq is None else grid.times(steps)
    if not isinstance(two, pd.PeriodIndex):
        return two.tz_localize(None).to_period(freq)[0]
    return two[0] if two.asi8[1] - two.asi8[0] == 1 else two[0].asfreq(freq, how="start")
