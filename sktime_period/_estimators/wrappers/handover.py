"""Between a user's series and the wrapped estimator: a gapless index, and seasons to remove."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._core.grid import Grid
from sktime_period._core.input import Rows, average_repeats, read_rows
from sktime_period._core.values import MAX_POINTS
from sktime_period._estimators.wrappers.doubt import Doubt
from sktime_period._estimators.wrappers.inner_index import InnerIndex
from sktime_period._methods.adjustment.fitted import Adjustment
from sktime_period._methods.adjustment.regressors import Regression


@dataclass(frozen=True, eq=False)
class Handover:
    """Translates one series for one estimator. Saved estimators hold this class.

    Attributes
    ----------
    values
        The data seen, at the grid's known times.
    seasons, removed
        All seasons, which fill the gaps, and those that the estimator does not see.
    fills
        Whether gaps are filled, or handed over as NaN.
    regression
        What X explains, if anything. The seasons were fitted to the rest.
    doubts
        The errors of the removed patterns.
    lift, floor
        Where no negative value is to be handed over: what is added to that end, and the least
        positive value in the fit.
    positive
        Whether the estimator divides by its season, and so cannot be handed a 0 either.
    """

    grid: Grid
    index: InnerIndex
    values: FloatArray
    seasons: Adjustment
    removed: Adjustment
    fills: bool
    regression: Regression | None = None
    doubts: tuple[Doubt, ...] = ()
    lift: float = 0.0
    floor: float | None = None
    positive: bool = False

    def seen(self) -> pd.Series:
        """Return the data seen."""
        return pd.Series(self.values, self.grid.known)

    def end(self) -> int:
        """Return the last step seen."""
        return int(self.grid.steps(self.grid.known[-1:])[0])

    def extended(self, new: pd.Series) -> "Handover":
        """Add data, whose values replace those at the same times."""
        seen = joined(self.seen(), one_a_time(new))
        return replace(self, grid=self.grid.knowing(seen.index), values=seen.to_numpy())

    def series(self, y: pd.Series, first: int, last: int, X: Any = None) -> pd.Series:
        """Return y from one step to another, as the estimator is to see it beside the handed X."""
        steps, values = _run(first, last), read_rows(y, needs_values=False).values
        present = ~np.isnan(values)
        at, adjusted = self._by_step(y.index[present], self._adjusted(values, y.index)[present])
        inside = (at >= first) & (at <= last)
        handed = np.full(len(steps), np.nan)
        handed[at[inside].astype(np.int64) - first] = adjusted[inside]
        gaps = np.isnan(handed)
        if self.regression and self.removed.zeros and X is not None:
            # The level that stands in for a closed day must answer to X as other days do.
            closed = np.isin(steps, self.grid.steps(y.index[values == 0])) & (handed > 0)
            if len(known := np.flatnonzero(~closed & ~gaps)):
                handed[closed] = self.regression.interpolated(
                    closed.nonzero()[0], known, handed[known], X
                )
        if self.fills and gaps.any():
            handed[gaps] = self.extended(y)._estimates(steps[gaps], X, first)
        return pd.Series(handed, self.index.labels(steps, self.grid), name=y.name)

    def frame(
        self, X: pd.DataFrame, first: int, last: int, gaps: Any = (), now: float = np.inf
    ) -> pd.DataFrame:
        """Return other data from one step to another, completed at absent rows and `gaps`."""
        X, steps = by_steps(X, self.grid), _run(first, last)
        completed = pd.DataFrame({name: _completed(X[name], steps, gaps, now) for name in X}, steps)
        return completed.set_axis(self.index.labels(steps, self.grid))

    def restored(self, output: Any) -> Any:
        """Put the removed seasons back into each column of output at the user's times."""
        if self.removed.is_idle:
            return output
        given = output.to_numpy(float).reshape(len(output), -1)
        restored = np.column_stack([self.adjust(x, output.index, restore=True) for x in given.T])
        if output.ndim == 1:
            return pd.Series(restored[:, 0], output.index, name=output.name)
        return pd.DataFrame(restored, output.index, output.columns)

    def adjust(self, values: FloatArray, times: pd.Index, restore: bool = False) -> FloatArray:
        """Take out the seasons that the estimator does not see, or put them back."""
        if restore:
            return self.removed.apply(Rows(values - self.lift, times, times), restore)
        return self.removed.apply(Rows(values, times, times), restore) + self.lift

    def alters(self, times: pd.Index) -> bool:
        """Tell whether anything is taken out at any of these times."""
        size = np.full(len(times), np.nanmax(np.abs(self.values)))
        return not np.array_equal(self.adjust(size, times), size)

    def _adjusted(self, values: FloatArray, times: pd.Index) -> FloatArray:
        """Take out the seasons. A new low at their peak does not become the first negative one."""
        adjusted = self.adjust(values, times)
        if self.floor is None:
            return adjusted
        if self.positive:
            return np.where(adjusted <= 0, self.floor, adjusted)
        return np.where((adjusted <= 0) & (values >= 0), np.minimum(values, self.floor), adjusted)

    def _by_step(self, times: pd.Index, values: FloatArray) -> tuple[FloatArray, FloatArray]:
        return average_repeats(self.grid.steps(times).astype(np.float64), values)

    def _estimates(self, steps: IntArray, X: Any, first: int) -> FloatArray:
        """Estimate handed values: a line between the neighbours, plus seasons and X's effect."""
        seen = self.seen().dropna()
        level = self.seasons.apply(Rows(seen.to_numpy(), seen.index, seen.index), restore=False)
        known, level = self._by_step(seen.index, level)
        if self.regression is None or X is None:
            line = np.interp(steps, known, level)
        else:
            line = self.regression.interpolated(steps - first, known - first, level, X)
        times = self.grid.times(steps)
        estimates = self.adjust(self.seasons.apply(Rows(line, times, times), restore=True), times)
        # A model that takes logarithms must not fail on a value made up here.
        lowest = self._adjusted(seen.to_numpy(), seen.index).min()
        return np.where((estimates <= 0) & (lowest >= 0), lowest, estimates)


def joined(old: Any, new: Any) -> Any:
    """Join two series or frames, or None. New rows replace old ones, unless they are empty."""
    if old is None or new is None:
        return old if new is None else new
    if getattr(old.index, "tz", None) and getattr(new.index, "tz", None):
        new = new.tz_convert(old.index.tz)
    new = new[pd.DataFrame(new).notna().any(axis=1).to_numpy() | ~new.index.isin(old.index)]
    both = pd.concat([old[~old.index.isin(new.index)], new])
    if both.index.dtype == object:
        raise TypeError(
            f"The series was fitted with times of type {old.index.dtype}, but these are "
            f"{new.index.dtype}. Give the same kind of index as in fit."
        )
    return both.sort_index(kind="stable")


def by_steps(X: pd.DataFrame, grid: Grid) -> pd.DataFrame:
    """Return the rows that lie on a step, one for each, with the step as their index."""
    X = X[grid.holds(X.index)]
    X = X.set_axis(grid.steps(X.index))
    if X.index.is_unique:
        return X
    how = {name: "mean" if X[name].dtype.kind == "f" else "last" for name in X}
    return X.groupby(level=0).agg(how)


def one_a_time(y: pd.Series) -> pd.Series:
    """Return the series as floats, with the values that share a time averaged."""
    y = pd.Series(read_rows(y, needs_values=False).values, y.index)
    return y if y.index.is_unique else y.groupby(level=0).mean()


def _run(first: int, last: int) -> IntArray:
    if last - first >= MAX_POINTS:
        raise ValueError(
            f"These times cover {last - first + 1:,} steps; the limit is {MAX_POINTS:,}. "
            "Check for a stray timestamp."
        )
    return np.arange(first, last + 1)


def _completed(column: pd.Series, steps: IntArray, gaps: Any, now: float) -> pd.Series:
    """Return a column at the steps: floats interpolated up to `now`, all else carried forward."""
    present = column.dropna()
    made_up = ~np.isin(steps, column.index) | np.isin(steps, gaps)
    if present.empty or not made_up.any():
        return column.reindex(steps)
    before = np.maximum(present.index.searchsorted(steps, side="right") - 1, 0)
    filled = present.iloc[before].set_axis(steps)
    if column.dtype.kind == "f":
        line = np.interp(steps, present.index, present.to_numpy(float))
        filled = pd.Series(np.where(steps > now, filled.to_numpy(float), line), steps)
    return filled.where(made_up | np.isin(steps, present.index))
