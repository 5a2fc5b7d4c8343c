"""Turn what users have into values and a time axis. Everything else starts here."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._core.arrays import FloatArray
from sktime_period._core.axis_inference import infer_axis
from sktime_period._core.clock_choice import likelier_clock
from sktime_period._core.time_axis import TimeAxis

MAX_POINTS = 50_000_000
_NUMBER_KINDS = {"integer", "floating", "mixed-integer-float", "decimal", "boolean", "empty"}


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
    column = _one_column(y)
    values = _as_floats(column)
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
        return Rows(values, _index_times(column.index), column.index)
    return Rows(values, None, pd.RangeIndex(len(values)))


def axis_of(rows: Rows) -> TimeAxis:
    """Return the rows' time axis, which starts at their first value."""
    present = ~np.isnan(rows.values)
    if rows.times is None:
        return TimeAxis("rows", origin=int(present.argmax()))
    return infer_axis(rows.times, present)


def to_sample(rows: Rows) -> Sample:
    """Sort the rows, average those that share a time, and open the gaps."""
    axis, present = axis_of(rows), ~np.isnan(rows.values)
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


def read_times(t: Any) -> pd.Index:
    """Read times as a datetime, period, timedelta or numeric index."""
    if np.ndim(t) != 1 and not is_polars(t):
        raise TypeError("t must be a one-dimensional sequence, with one time a value.")
    times = _parse_times(polars_times(t) if is_polars(t) else pd.Index(t))
    if times is None:
        raise TypeError(
            "Times must be numbers, dates, periods or timedeltas; text is read in ISO form "
            "only (2024-01-31). Convert them first, for example with pandas.to_datetime."
        )
    return times


def is_polars(data: Any) -> bool:
    """Tell whether this is a polars object, without importing polars."""
    return type(data).__module__.startswith("polars")


def polars_times(t: Any) -> pd.Index:
    """Convert a polars column of times, keeping its time zone."""
    times = pd.Index(t.to_numpy())
    zone = getattr(t.dtype, "time_zone", None)
    return times.tz_localize("UTC").tz_convert(zone) if zone else times


def _one_column(y: Any) -> Any:
    if isinstance(y, str | bytes | dict | set) or not hasattr(y, "__len__"):
        raise TypeError(
            f"Expected a series of numbers (a list, array or Series); got {type(y).__name__}."
        )
    if len(y) > MAX_POINTS:
        raise ValueError(
            f"The series has {len(y):,} points; the limit is {MAX_POINTS:,}. "
            "Resample it to a longer step, or take a part."
        )
    if not hasattr(y, "shape"):
        try:
            y = np.asarray(y)
        except ValueError:
            raise ValueError(
                "Expected one series, but got lists of unequal length. Use detect_many."
            ) from None
    shape = tuple(y.shape)
    if 0 in shape:
        raise ValueError("The series is empty; give it at least one value.")
    if shape[1:] not in ((), (1,)):
        raise ValueError(
            f"Expected one series, but got several columns (shape {shape}). "
            "Select one column, or use detect_many."
        )
    if isinstance(y, pd.DataFrame):
        return y.iloc[:, 0]
    if isinstance(y, pd.Series | np.ma.MaskedArray):
        return y if y.ndim == 1 else y.ravel()
    return np.asarray(y.to_numpy() if is_polars(y) else y).ravel()


def _as_floats(column: Any) -> FloatArray:
    if isinstance(column, np.ma.MaskedArray):
        values = np.full(len(column), np.nan)
        kept = ~np.ma.getmaskarray(column)
        values[kept] = _convert(column.data[kept])
    else:
        values = _convert(column)
    infinite = np.isinf(values)
    if infinite.any():
        raise ValueError(
            f"The series has an infinite value at row {infinite.argmax()}. "
            "Replace it with NaN to treat it as a gap."
        )
    values = values.view()
    values.flags.writeable = False  # it may be the caller's own memory
    return values


def _convert(column: Any) -> FloatArray:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf":
        return np.asarray(column, dtype=np.float64)
    series = pd.Series(column)
    if isinstance(series.dtype, pd.CategoricalDtype):
        series = series.astype(object)
    present = series.notna().to_numpy()
    kind = pd.api.types.infer_dtype(series[present]) if present.any() else "empty"
    if kind == "complex":
        raise TypeError("The series has complex values. Take their real part or their modulus.")
    if kind not in _NUMBER_KINDS:
        found = (
            "text or categorical" if kind in ("string", "bytes", "mixed", "mixed-integer") else kind
        )
        raise TypeError(
            f"The series must be numeric, but it holds {found} values. Convert it with "
            "pandas.to_numeric; times belong in the index or in t."
        )
    values = np.full(len(series), np.nan)
    values[present] = series[present].to_numpy(dtype=np.float64)
    return values


def _index_times(index: pd.Index) -> pd.Index | None:
    """Return the times in an index, or None if it only numbers or names the rows."""
    if isinstance(index, pd.MultiIndex):
        if index.nlevels > 1 and index.droplevel(-1).nunique() > 1:
            raise ValueError(
                "The index has several levels, so it holds several series. Select one, or use "
                "detect_many; if the levels are parts of one date, join them into one index."
            )
        index = index.get_level_values(-1)
    if index.dtype.kind in "iu" and index[0] == 0 and index.equals(pd.RangeIndex(len(index))):
        return None
    times = _parse_times(index)
    if times is None:
        if index[:1].astype(str).str.contains(r"\d+[./-]\w+[./-]\d+").any():
            warnings.warn(
                "The index looks like dates, but not in ISO form, so the rows are taken as "
                "evenly spaced and in order. Convert it with pandas.to_datetime.",
                stacklevel=5,
            )
    elif times.dtype.kind in "iu" and not (times.is_monotonic_increasing and times.is_unique):
        warnings.warn(
            "The integer index is unsorted or repeats, and is read as time. If the rows are "
            "already in time order, call reset_index(drop=True) first.",
            stacklevel=5,
        )
    return times


def _parse_times(index: pd.Index) -> pd.Index | None:
    if isinstance(index, pd.MultiIndex):
        return None
    if index.hasnans:
        raise ValueError(
            f"The time of row {index.isna().argmax()} is missing. Drop that row or fill its time."
        )
    if isinstance(index, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex):
        return index
    if not isinstance(index.dtype, np.dtype) or index.dtype == object:
        return _parse_objects(index)
    if index.dtype.kind == "f" and np.isinf(index).any():
        raise ValueError("A time is infinite. Drop that row.")
    return index if index.dtype.kind in "iuf" else None


def _parse_objects(index: pd.Index) -> pd.Index | None:
    """Read times held as Python objects, text, categories or extension types."""
    index = pd.Index(index.tolist())
    kind = pd.api.types.infer_dtype(index)
    if kind == "time":
        return pd.to_timedelta(index.astype(str))
    if kind not in ("string", "date", "datetime"):
        return None if index.dtype == object else _parse_times(index)
    if kind == "string" and index.str.fullmatch(r"-?\d{1,5}").all():
        return index.astype(np.int64)
    # Offsets that change with daylight saving can only be read as UTC.
    for utc in (False, True):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error", FutureWarning)
                return pd.DatetimeIndex(pd.to_datetime(index, format="ISO8601", utc=utc))
        except (ValueError, TypeError, FutureWarning):
            continue
    return None
