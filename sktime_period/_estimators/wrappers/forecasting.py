"""Fit, update and ask a wrapped forecaster through its handover."""

from typing import Any

import numpy as np
import pandas as pd
from sktime.forecasting.base import ForecastingHorizon

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._core.grid import Grid
from sktime_period._estimators.wrappers.doubt import widening
from sktime_period._estimators.wrappers.handover import Handover, joined

# Closures are looked for over this long, which holds each holiday, or a week of minutes if less.
CALENDAR_AHEAD = pd.Timedelta(days=400)
MAX_ROWS_AHEAD = 10_080
# A step that only a later cutoff needs must leave most of the series to train on.
MAX_SPARE_REACH = 1 / 3
# The quantiles at a normal distribution's centre, and a standard deviation to either side.
ONE_DEVIATION = [0.1587, 0.5, 0.8413]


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
    asked = None
    if fh is not None:
        wanted = _steps_ahead(fh, y.index[-1:], handover.grid)[1]
        if forecaster.get_tag("requires-fh-in-fit"):
            wanted = np.union1d(wanted, _after_closures(fh, handover))
        asked = _to_ask(wanted, handover.end(), forecaster, handover)
    return forecaster.fit(*_handed(forecaster, handover, y, X, 0), fh=asked)


def update(
    forecaster: Any, handover: Handover, y: pd.Series, X: Any, update_params: bool
) -> Handover:
    """Pass on new data, and the gap before them."""
    first = min(max(int(handover.grid.steps(y.index)[0]), 0), handover.end() + 1)
    extended = handover.extended(y)
    forecaster.update(*_handed(forecaster, handover, y, X, first), update_params=update_params)
    return extended


def predict(
    forecaster: Any,
    handover: Handover,
    method: str,
    fh: Any,
    cutoff: Any,
    X: Any,
    latest_X: Any = None,
    **options: Any,
) -> Any:
    """Call one of the forecaster's predict methods, and put the removed seasons back.

    A distribution cannot be restored or moved to other times; where it would have to be, the
    result is None.
    """
    times, wanted = _steps_ahead(fh, cutoff, handover.grid)
    now = int(handover.grid.steps(cutoff)[0])
    asked = _to_ask(wanted, now, forecaster, handover)
    X = None if X is None else _future(handover, X, latest_X, now, wanted, asked)

    def at_times(output: Any) -> Any:
        return output.set_axis(asked).reindex(wanted).set_axis(times)

    if method == "predict_proba":
        rows = pd.Index(asked).get_indexer(wanted)
        if handover.alters(times) or not cutoff.equals(forecaster.cutoff) or rows.min() < 0:
            return None
        whole = forecaster.predict_proba(fh=asked, X=X, **options)
        return whole if len(rows) == len(asked) else whole.iloc[rows]
    output = at_times(getattr(forecaster, method)(fh=asked, X=X, **options))
    is_matrix = options.get("cov") and output.shape[1] == len(asked)
    output = at_times(output.T).T if is_matrix else output
    if method == "predict" or not handover.alters(times):
        return handover.restored(output)
    median, wider = np.zeros(len(times)), np.ones(len(times))
    if handover.doubts:
        middle = forecaster.predict_quantiles(fh=asked, X=X, alpha=ONE_DEVIATION)
        low, median, high = at_times(middle).to_numpy(float).T
        # The history's errors are not widened: the patterns were fitted to them.
        wider = np.where(wanted > 0, widening(handover.doubts, median, (high - low) / 2), 1)
    if method != "predict_var":
        stretch = (output.to_numpy(float) - median[:, None]) * (wider[:, None] - 1)
        return handover.restored(output.astype(float) + np.nan_to_num(stretch))
    variances = np.diag(output) if is_matrix else output.iloc[:, 0]
    centre = at_times(forecaster.predict(fh=asked, X=X)).to_numpy(float)
    slopes = wider * _slopes(handover, times, centre, wider * np.sqrt(np.asarray(variances, float)))
    return output * (np.outer(slopes, slopes) if is_matrix else slopes[:, None] ** 2)


def latest_row(grid: Grid, X: pd.DataFrame, cutoff: pd.Index) -> pd.DataFrame:
    """Return the last row of X up to the cutoff, which stands in for absent ones after it."""
    return X[grid.holds(X.index)][_steps_of(X, grid) <= grid.steps(cutoff)[0]].iloc[-1:].copy()


def _slopes(
    handover: Handover, times: pd.Index, centre: FloatArray, spread: FloatArray
) -> FloatArray:
    """Return how much restoring, which need not be linear, widens a spread around the centre."""
    low, high = (handover.adjust(centre + side * spread, times, restore=True) for side in (-1, 1))
    is_spread = np.isfinite(spread) & (spread > 0)
    return np.asarray(np.divide(high - low, 2 * spread, out=np.ones(len(times)), where=is_spread))


def _steps_ahead(fh: Any, cutoff: pd.Index, grid: Grid) -> tuple[pd.Index, IntArray]:
    """Return a horizon's times, and their steps from the cutoff."""
    times = fh.to_pandas()
    if fh.is_relative and times.dtype.kind in "iu":
        times = grid.after(cutoff, times.to_numpy(np.int64))
    elif fh.is_relative:
        times = pd.Index([cutoff[0] + span for span in times])
    return grid.labelled(times), grid.steps(times) - grid.steps(cutoff)[0]


def _after_closures(fh: Any, handover: Handover) -> IntArray:
    """Return the steps that a horizon comes to from later cutoffs, over holidays and nights."""
    grid, counts = handover.grid, fh.to_pandas().to_numpy()
    if not (grid.axis.has_dates and counts.dtype.kind in "iu" and counts.min() > 0):
        return np.empty(0, np.int64)
    cutoffs = int(min(grid.axis.steps(CALENDAR_AHEAD), MAX_ROWS_AHEAD)) + 1
    rows = grid.steps(grid.after(grid.known[-1:], np.arange(cutoffs + counts.max())))
    reached = [np.unique(rows[count : count + cutoffs] - rows[:cutoffs]) for count in counts]
    steps = np.unique(np.concatenate(reached))
    return np.asarray(steps[steps <= max(MAX_SPARE_REACH * handover.end(), counts.max())])


def _to_ask(wanted: IntArray, now: int, forecaster: Any, handover: Handover) -> IntArray:
    """Return the steps to ask the forecaster for, so as to get the wanted ones."""
    asked = np.unique(wanted[wanted >= -now])
    if not len(asked):
        raise ValueError("The horizon lies before the first value of the series.")
    is_direct = forecaster.get_tag("requires-fh-in-fit")
    if is_direct and forecaster.is_fitted:
        fitted = forecaster.fh.to_numpy()
        if missing := np.setdiff1d(asked, fitted).tolist():
            raise ValueError(
                f"The horizon now needs the steps {missing} after the cutoff, for which "
                f"{type(forecaster).__name__} was not fitted. Fit again."
            )
        return np.asarray(fitted)
    # Deseasonalizer, in Theta too, restores by row, so it must get every step. That would
    # be waste where each step has a model of its own and no season is left to restore.
    if is_direct and len(handover.seasons.cycles) == len(handover.removed.removed_cycles):
        return asked
    return np.arange(min(asked[0], 1), asked[-1] + 1)


def _handed(
    forecaster: Any, handover: Handover, y: pd.Series, X: Any, first: int
) -> tuple[pd.Series, Any]:
    steps, is_gap = handover.grid.steps(y.index), y.isna().to_numpy()
    last = int(steps.max())
    if X is None:
        return handover.series(y, first, last), None
    given, seen = _steps_of(X, handover.grid), steps[~is_gap]
    is_covered = not len(seen) or ((given <= seen[0]).any() and (given >= seen[-1]).any())
    if not is_covered and forecaster.get_tag("X-y-must-have-same-index"):
        raise ValueError("X must reach from the first value of y to the last. Give those rows.")
    X = handover.frame(X, first, last, steps[is_gap])
    return handover.series(y, first, last, X), X


def _future(
    handover: Handover, X: pd.DataFrame, latest_X: Any, now: int, wanted: IntArray, asked: IntArray
) -> pd.DataFrame | None:
    """Return X at the steps that are asked for and no others, since some models read it by row."""
    ahead, (first, last), wanted = now + 1, now + asked[[0, -1]], now + wanted
    if X.index.equals(pd.RangeIndex(len(X))) and len(X) <= ahead <= first:
        # An array's rows are numbered from 0, but can only be meant for the future.
        X = X.set_axis(handover.grid.times(ahead + np.arange(len(X))))
    steps = _steps_of(X, handover.grid)
    if not ((steps >= first) & (steps <= last)).any():
        if last >= ahead:
            raise ValueError(
                "X has no rows at the times of the horizon. Give its values for those."
            )
        return None
    if len(lacking := wanted[(wanted >= ahead) & (wanted < steps.min())]):
        raise ValueError(
            f"X starts after {handover.grid.times(lacking[:1])[0]}, which is to be forecast. "
            "Give its values from the start of the horizon."
        )
    if steps.min() > ahead and latest_X is not None:
        X = joined(latest_X.filter(X.columns), X)[X.columns]
    end = last if steps.max() >= wanted.max() else steps.max()
    return handover.frame(X, min(max(first, steps.min()), ahead), end, now=now)


def _steps_of(X: pd.DataFrame, grid: Grid) -> IntArray:
    return grid.steps(X.index[grid.holds(X.index)])
