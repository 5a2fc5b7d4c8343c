"""Fit, update and ask a wrapped forecaster through its handover."""

from typing import Any

import numpy as np
import pandas as pd
from sktime.forecasting.base import ForecastingHorizon

from sktime_period._core.arrays import IntArray
from sktime_period._estimators.wrappers.handover import Handover


class Horizon(ForecastingHorizon):
    """A horizon that needs no frequency. Saved estimators name this class."""

    @classmethod
    def of(cls, fh: Any) -> "Horizon":
        """Copy a horizon without its frequency, which sktime would hold against the cutoff's."""
        fh = fh if isinstance(fh, ForecastingHorizon) else ForecastingHorizon(fh)
        values = fh.to_pandas()
        if isinstance(values, pd.DatetimeIndex | pd.TimedeltaIndex):
            values = type(values)(values, freq=None)
        return cls(values, fh.is_relative)

    @classmethod
    def at(cls, times: pd.Index, cutoff: pd.Index) -> "Horizon":
        """Return the horizon of these times. sktime knows timedeltas only as relative ones."""
        is_relative = isinstance(times, pd.TimedeltaIndex)
        return cls(times - cutoff[0] if is_relative else times, is_relative)

    def is_all_out_of_sample(self, cutoff: Any = None) -> bool:
        """Tell whether all times lie after the cutoff."""
        if isinstance(self.to_pandas(), pd.DatetimeIndex):
            return bool(self.to_pandas()[0] > cutoff[0])
        return bool(super().is_all_out_of_sample(cutoff))


def fit(forecaster: Any, handover: Handover, y: pd.Series, X: Any, fh: Any) -> Any:
    """Fit the forecaster on the series from its first value on."""
    asked = None if fh is None else _steps_ahead(fh, y.index[-1:], forecaster, handover)[2]
    return forecaster.fit(*_handed(handover, y, X, 0), fh=asked)


def update(
    forecaster: Any, handover: Handover, y: pd.Series, X: Any, update_params: bool
) -> Handover:
    """Pass on new data, and the gap before them."""
    first = min(max(int(handover.grid.steps(y.index)[0]), 0), handover.end() + 1)
    extended = handover.extended(y)
    forecaster.update(*_handed(handover, y, X, first), update_params=update_params)
    return extended


def predict(
    forecaster: Any, handover: Handover, method: str, fh: Any, cutoff: Any, X: Any, **options: Any
) -> Any:
    """Call one of the forecaster's predict methods, and put the removed seasons back."""
    times, wanted, asked = _steps_ahead(fh, cutoff, forecaster, handover)

    def at_times(output: Any) -> Any:
        return output.set_axis(asked).reindex(wanted).set_axis(times)

    X = None if X is None else _future(handover, X, cutoff, asked)
    output = at_times(getattr(forecaster, method)(fh=asked, X=X, **options))
    if method != "predict_var":
        return handover.restored(output)
    is_matrix = options["cov"] and output.shape[1] == len(asked)
    output = at_times(output.T).T if is_matrix else output
    if not handover.removed.multiplicative:
        return output
    factors = handover.adjust(np.ones(len(output)), times, restore=True)
    return output * (np.outer(factors, factors) if is_matrix else factors[:, None] ** 2)


def _steps_ahead(
    fh: Any, cutoff: pd.Index, forecaster: Any, handover: Handover
) -> tuple[pd.Index, IntArray, IntArray]:
    """Return a horizon's times, their steps from the cutoff, and the steps to ask for."""
    grid, times = handover.grid, fh.to_pandas()
    if fh.is_relative and times.dtype.kind in "iu":
        times = grid.after(cutoff, times.to_numpy(np.int64))
    elif fh.is_relative:
        times = pd.Index([cutoff[0] + span for span in times])
    now = int(grid.steps(cutoff)[0])
    wanted = grid.steps(times) - now
    asked = np.unique(wanted[wanted >= -now])
    if not len(asked):
        raise ValueError("The horizon lies before the first value of the series.")
    # Deseasonalizer, in Theta too, restores by row, so it must get every step. That would
    # be waste where each step has a model of its own and no season is left to restore.
    left = len(handover.seasons.cycles) > len(handover.removed.cycles)
    if left or not forecaster.get_tag("requires-fh-in-fit"):
        asked = np.arange(min(asked[0], 1), asked[-1] + 1)
    return grid.labelled(times), wanted, asked


def _handed(handover: Handover, y: pd.Series, X: Any, first: int) -> tuple[pd.Series, Any]:
    steps = handover.grid.steps(y.index)
    last, gaps = int(steps.max()), steps[y.isna().to_numpy()]
    exogenous = None if X is None else handover.frame(X, first, last, gaps)
    return handover.series(y, first, last), exogenous


def _future(
    handover: Handover, X: pd.DataFrame, cutoff: pd.Index, asked: IntArray
) -> pd.DataFrame | None:
    """Return X at the steps that are asked for and no others, since some models read it by row."""
    now = int(handover.grid.steps(cutoff)[0])
    ahead, (first, last) = now + 1, now + asked[[0, -1]]
    if X.index.equals(pd.RangeIndex(len(X))) and len(X) <= ahead <= first:
        # An array's rows are numbered from 0, but can only be meant for the future.
        X = X.set_axis(handover.grid.times(ahead + np.arange(len(X))))
    steps = handover.grid.steps(X.index[handover.grid.holds(X.index)])
    if ((steps >= first) & (steps <= last)).any():
        return handover.frame(X, min(max(first, steps.min()), ahead), min(last, steps.max()))
    if last >= ahead:
        raise ValueError("X has no rows at the times of the horizon. Give its values for those.")
    return None
