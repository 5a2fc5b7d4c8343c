"""Turn what users have into values and a time axis. Everything else starts here."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._core.arrays import FloatArray
from sktime_period._core.time.axis import TimeAxis
from sktime_period._core.time.clock_choice import likelier_clock
from sktime_period._core.time.inference import infer_axis
from sktime_period._core.time.parsing import index_times, read_times
from sktime_period._core.values import MAX_POINTS, as_floats, one_column

# The series of a collection mostly share their times, whose axis is then inferred once.
KnownAxes = dict[tuple[Any, bytes, bytes], TimeAxis]


@dataclass(frozen=True)
class Rows:
    """A series as given: every row, in the order given, NaN where a value is missing.

    `times` is a datetime, period, timedelta or numeric index, or None where the rows
    carry no time. `index` labels the rows of any output. `values` is read-only.
    """

    values: FloatArray
    times: pd.Index | None
    index: pd.Index

    @property
    def times_or_rows(self) -> pd.Index:
        """The times, or the row numbers if there are none."""
        return pd.RangeIndex(len(self.values)) if self.times is None else self.times


@dataclass(frozen=True)
class Sample:
    """A series in time order, one value a time, from its first value to its last.

    On a regular axis `values` is the whole grid, NaN in the gaps, and `positions` is
    None. On an uneven one there is no NaN, and `positions` holds the times in steps.
    """

    values: FloatArray
    positions: FloatArray | None
    axis: TimeAxis

    def observed(self) -> tuple[FloatArray, FloatArray]:
        """Return the positions and the values of the points that are there."""
        if self.positions is not None:
            return self.positions, self.values
        present = ~np.isnan(self.values)
        if present.all():
            return np.arange(len(present), dtype=np.float64), self.values
        return np.flatnonzero(present).astype(np.float64), self.values[present]

    @property
    def span(self) -> float:
        """The number of steps covered, gaps included."""
        return len(self.values) if self.positions is None else float(self.positions[-1]) + 1


def read_sample(y: Any, t: Any = None) -> Sample:
    """Read one series for detection."""
    return to_sample(read_rows(y, t))


def read_rows(y: Any, t: Any = None, *, needs_values: bool = True) -> Rows:
    """Read one series and its times, keeping every row."""
    column = one_column(y)
    values = as_floats(column)
    if needs_values and np.isnan(np.fmin.reduce(values)):
        raise ValueError("All values of the series are missing; give it at least one number.")
    if t is not None:
        times = read_times(t)
        if len(times) != len(values):
            raise ValueError(
                f"t has {len(times)} times for {len(values)} values; give one time a value."
            )
        return Rows(values, times, column.index if isinstance(column, pd.Series) else times)
    if isinstance(column, pd.Series):
        return Rows(values, index_times(column.index), column.index)
    return Rows(values, None, pd.RangeIndex(len(values)))


def axis_of(rows: Rows, known: KnownAxes | None = None) -> TimeAxis:
    """Return the rows' time axis, which starts at their first value."""
    present = ~np.isnan(rows.values)
    if rows.times is None:
        return TimeAxis("rows", origin=int(present.argmax()))
    if known is None:
        return infer_axis(rows.times, present)
    numbers = rows.times.to_numpy() if rows.times.dtype.kind in "iuf" else rows.times.asi8
    key = rows.times.dtype, numbers.tobytes(), present.tobytes()
    if key not in known:
        known[key] = infer_axis(rows.times, present)
    return known[key]


def to_sample(rows: Rows, known: KnownAxes | None = None) -> Sample:
    """Sort the rows, average those that share a time, and open the gaps."""
    axis, present = axis_of(rows, known), ~np.isnan(rows.values)
    if rows.times is None:
        end = len(present) - int(present[::-1].argmax())
        return Sample(rows.values[int(axis.origin) : end], None, axis)
    times, values = rows.times[present], rows.values[present]
    axis = likelier_clock(axis, times, values)
    positions = axis.positions(times)
    positions, values = average_repeats(np.rint(positions) if axis.regular else positions, values)
    if not axis.regular:
        return Sample(values, positions, axis)

    size = int(positions[-1]) + 1
    if size > MAX_POINTS:
        raise ValueError(
            f"With its gaps, the series covers {size:,} steps; the limit is {MAX_POINTS:,}. "
            "Check for a stray timestamp, or resample to a longer step."
        )
    grid = np.full(size, np.nan)
    grid[positions.astype(np.int64)] = values
    return Sample(grid, None, axis)


def average_repeats(positions: FloatArray, values: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Sort by position, and average the values that share one."""
    if (positions[1:] > positions[:-1]).all():
        return positions, values
    positions, group, counts = np.unique(positions, return_inverse=True, return_counts=True)
    return positions, np.bincount(group, values / counts[group]).astype(np.float64)
