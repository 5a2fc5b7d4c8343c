"""Columns that describe the seasons of a target, for any scikit-learn regressor."""

import warnings
from collections.abc import Hashable
from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from sktime_period._core.checks import check_flag
from sktime_period._core.collection import find_time_column, from_polars
from sktime_period._core.input import Rows, read_rows, to_sample
from sktime_period._core.results import on_axis
from sktime_period._core.time.calendars import calendar_name
from sktime_period._core.time.cycles import Cycle
from sktime_period._core.time.parsing import read_times
from sktime_period._core.values import is_polars
from sktime_period._estimators.detectors.any_detector import detection_function, options_of
from sktime_period._estimators.features.panels import Members, Panel
from sktime_period._methods.adjustment.columns import terms_for

# With this many rows to a time, the table seems to hold several series.
MANY_ROWS = 1.5


class SeasonalFeatures(TransformerMixin, BaseEstimator):
    """Find the seasons of `y` at the times of `X`, and describe them in columns.

    The times give way to Fourier terms, as many as each season's shape needs, and to flags
    for the days of a month or quarter that matter. Each interaction of two seasons gets a column,
    and so do the holidays. The other columns of `X` pass through. Rows may be in any order; the
    values of `y` that share a time are averaged.

    Parameters
    ----------
    detector : detector, optional
        By default `AutoSeasonality()`.
    time_col : column name, optional
        By default the one column of dates, or else an index of dates. A numeric column is the
        time if it is named here or is the only one.
    id_col : column name or list of them, optional
        The columns or index levels that name the series of a long table. The seasons are then
        those that the series share, and the ids give way to each series' own level and patterns.
    try_year : bool, default True
        Whether a year that the detector assumes, and has not detected, gets columns too.

    Attributes
    ----------
    sp_, periods_, detection_, holidays_
        As on a detector.
    n_features_in_, feature_names_in_
        The number of columns in `X`, and their names if all are text.

    Examples
    --------
    >>> import pandas as pd
    >>> from sktime_period import SeasonalFeatures
    >>> X = pd.DataFrame({"date": pd.date_range("2024-01-01", periods=70), "price": 9.5})
    >>> list(SeasonalFeatures().fit_transform(X, [5, 5, 5, 5, 7, 9, 2] * 10))[:3]
    ['price', 'week_sin_1', 'week_cos_1']
    """

    # For estimators that were saved without `id_col` or assumed seasons.
    id_col: Any = None
    _ids: tuple[Hashable, ...] = ()
    _members: Members | None = None
    _assumed: tuple[int, ...] = ()

    def __init__(
        self,
        detector: Any = None,
        *,
        time_col: Hashable = None,
        id_col: Any = None,
        try_year: bool = True,
    ) -> None:
        self.detector = detector
        self.time_col = time_col
        self.id_col = id_col
        self.try_year = try_year

    @property
    def assumed_periods_(self) -> tuple[int, ...]:
        """The seasons that get columns though no test has shown them, shortest first."""
        check_is_fitted(self)
        return self._assumed

    def fit(self, X: Any, y: Any = None) -> Self:
        """Detect the seasons of `y`, and choose the columns for each."""
        if y is None:
            raise ValueError("SeasonalFeatures requires y to be passed, but the target y is None.")
        check_flag("try_year", self.try_year)
        frame = _as_frame(X)
        if len(frame) != len(y := y if hasattr(y, "__len__") else np.asarray(y)):
            raise ValueError(f"X has {len(frame)} rows, but y has {len(y)} values.")
        if np.shape(y)[1:] not in ((), (1,)):
            raise ValueError("y has several columns. Fit on one of them, or on their sum.")
        ids = [] if self.id_col is None else self.id_col
        self._ids = tuple(ids) if isinstance(ids, list) else (ids,)
        self._columns, self._time = tuple(frame.columns), self._find_time(frame)
        rows = read_rows(y, self._times(frame))
        panel = Panel(rows, self._id_table(frame), self.detector) if self._ids else None
        if panel:
            detection, sample = panel.detection, to_sample(panel.about_levels())
        else:
            _warn_of_many_series(rows)
            detection, sample = detection_function(self.detector)(rows), to_sample(rows)
        seasons = sorted(
            (on_axis(x, sample.axis) for x in detection.seasons), key=lambda x: x.length
        )
        options = replace(options_of(self.detector), model="additive", pattern="fixed")
        assumed = options.assumed(sample, seasons)
        if not self.try_year:
            assumed = tuple(x for x in assumed if calendar_name(sample.axis, x) != "year")
        fixed = options.regress(sample, seasons, assumed).adjustment
        self._terms = terms_for(sample, fixed, [_label(cycle) for cycle in fixed.cycles])
        lengths = sorted({*(one.length for one in seasons), *fixed.assumed})
        cycles = [Cycle.of(sample.axis, length) for length in lengths]
        self._members = panel.members({_label(x): x for x in cycles}) if panel else None
        self._assumed = fixed.assumed_periods
        self.detection_, self.sp_, self.periods_ = detection, detection.sp, detection.periods
        self.holidays_ = fixed.holiday_table()
        self.n_features_in_ = frame.shape[1]
        self.__dict__.pop("feature_names_in_", None)
        if all(isinstance(name, str) for name in self._columns):
            self.feature_names_in_ = np.array(self._columns, dtype=object)
        return self

    def transform(self, X: Any) -> Any:
        """Return the other columns of `X` and the seasons' own, in a frame if `X` is one."""
        check_is_fitted(self)
        frame = self._in_fitted_order(_as_frame(X))
        times = self._times(frame)
        names, others = self.get_feature_names_out(), self._others(self._columns)
        columns = [column for terms in self._terms for column in terms.at(times)]
        if self._members:
            columns = self._members.beside(columns, times, self._id_table(frame))
        columns += [np.zeros(len(frame))] * (len(names) - len(others) - len(columns))
        own = dict(zip(names[len(others) :], columns, strict=True))
        if is_polars(X):
            import polars  # noqa: PLC0415

            whole = X.lazy().collect() if hasattr(X, "lazy") else X.to_frame()
            return polars.DataFrame({**{name: whole[name] for name in others}, **own})
        passed = frame[others].set_axis(names[: len(others)], axis=1)
        output = pd.concat([passed, pd.DataFrame(own, frame.index)], axis=1)
        return output if isinstance(X, pd.DataFrame | pd.Series) else output.to_numpy()

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """Return the names of the output columns. Where there would be none, one is all 0."""
        check_is_fitted(self)
        given = [x if isinstance(x, str) else f"x{i}" for i, x in enumerate(self._columns)]
        if input_features is not None:
            if len(input_features) != len(given):
                raise ValueError(f"input_features should have length equal to {len(given)}.")
            if hasattr(self, "feature_names_in_") and list(input_features) != given:
                raise ValueError("input_features is not equal to feature_names_in_.")
            given = list(input_features)
        names = self._others(given)
        own = [name for terms in self._terms for name in terms.names()]
        for name in own + [one.name for one in (self._members.profiles if self._members else ())]:
            while name in names:
                name += "_"
            names.append(name)
        return np.array(names or ["no_season"], dtype=object)

    def _find_time(self, frame: pd.DataFrame) -> int | None:
        """Return the place of the time column, or None for the index."""
        name = self.time_col
        if name is None:
            columns = [one for one in frame.columns if one not in self._ids]
            name = find_time_column(frame, columns)
            if name is None and _dated_level(frame.index) is not None:
                return None
            name = columns[0] if name is None and len(columns) == 1 else name
        if name is None:
            raise ValueError(
                "X has no column or index of dates. Convert one with pandas.to_datetime, or name "
                "a numeric column of times as time_col."
            )
        if name in frame.columns:
            return int(frame.columns.get_loc(name))
        if name in frame.index.names:
            return None
        raise ValueError(f"time_col={name!r} is not among the columns {[*frame.columns]}.")

    def _times(self, frame: pd.DataFrame) -> pd.Index:
        if self._time is not None:
            return read_times(frame.iloc[:, self._time])
        index = frame.index
        level = self.time_col if self.time_col in {*index.names} - {None} else _dated_level(index)
        if level is None:
            raise TypeError("X was fitted with its times in the index, but this one has none.")
        return read_times(index.get_level_values(level))

    def _id_table(self, frame: pd.DataFrame) -> pd.DataFrame:
        for name in self._ids:
            if name not in (*frame.columns, *frame.index.names):
                raise ValueError(f"id_col={name!r} is not among the columns {[*frame.columns]}.")
        found = (frame[x] if x in frame else frame.index.get_level_values(x) for x in self._ids)
        return pd.DataFrame({place: ids.array for place, ids in enumerate(found)})

    def _others(self, names: Any) -> list[Any]:
        used = {self._time, *(place for place, x in enumerate(self._columns) if x in self._ids)}
        return [name for place, name in enumerate(names) if place not in used]

    def _in_fitted_order(self, frame: pd.DataFrame) -> pd.DataFrame:
        if frame.shape[1] != self.n_features_in_:
            raise ValueError(
                f"X has {frame.shape[1]} features, but SeasonalFeatures is expecting "
                f"{self.n_features_in_} features as input: {[*self._columns]}."
            )
        if set(frame.columns) == set(self._columns):
            return frame[list(self._columns)]
        if hasattr(self, "feature_names_in_") and not isinstance(frame.columns, pd.RangeIndex):
            raise ValueError(f"Fitted on the columns {[*self._columns]}, but given {[*frame]}.")
        return frame.set_axis(list(self._columns), axis=1)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        tags.input_tags.allow_nan = tags.input_tags.string = True
        return tags


def _label(cycle: Cycle) -> str:
    return calendar_name(cycle.axis, cycle.length) or f"season_{cycle.length:.6g}"


def _warn_of_many_series(rows: Rows) -> None:
    times = rows.times_or_rows.nunique()
    if len(rows.values) >= MANY_ROWS * times:
        warnings.warn(
            f"X has {len(rows.values):,} rows at {times:,} times, and those at one time are "
            "averaged. If they belong to several series, name their column as id_col.",
            stacklevel=3,
        )


def _as_frame(X: Any) -> pd.DataFrame:
    if sparse.issparse(X):
        raise TypeError("Sparse input is not supported. Pass a frame with a column of dates.")
    if not isinstance(X, pd.DataFrame | pd.Series | pd.Index | list) and not is_polars(X):
        X = np.asarray(X)
    frame = from_polars(X) if is_polars(X) else pd.DataFrame(X)
    if not frame.columns.is_unique:
        raise ValueError("Two columns have the same name; give each its own.")
    return frame.infer_objects() if isinstance(X, np.ndarray) else frame


def _dated_level(index: pd.Index) -> int | None:
    """Return the place of the index level that holds dates, if one does."""
    levels = pd.DataFrame({level: index.get_level_values(level) for level in range(index.nlevels)})
    level = find_time_column(levels, list(levels))
    return level if isinstance(level, int) else None
