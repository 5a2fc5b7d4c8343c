"""The base of the transformers that remove seasons: one fit a series, matched by name."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd
from sktime.datatypes import convert_to

from sktime_period._api.decomposition import cycle_name
from sktime_period._core.arrays import IntArray
from sktime_period._core.checks import naming
from sktime_period._core.collection import is_nested
from sktime_period._core.frames import instances, series_at
from sktime_period._core.history import History
from sktime_period._core.input import Rows, read_rows
from sktime_period._core.results import Detection, strongest
from sktime_period._estimators.bare_values import (
    as_array,
    as_frame,
    check_phase,
    first_times,
    is_bare,
)
from sktime_period._estimators.sklearn_bridge import SklearnBridge
from sktime_period._methods.adjustment.components import components_of
from sktime_period._methods.adjustment.days_off.wanted import safe_to_clone
from sktime_period._methods.adjustment.fitted import Adjustment

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Key = tuple[Hashable, ...]


@dataclass(frozen=True, eq=False)
class SeriesFit:
    """What was learnt from one series. Saved estimators hold it: a new field needs a default."""

    data: History
    periods: tuple[int, ...]
    adjustment: Adjustment
    detection: Detection | None
    trend: np.ndarray | None = None
    names: tuple[str, ...] = ()
    # With a window, the rows that have come since the seasons were detected.
    unseen: int = 0

    @property
    def season_columns(self) -> list[str]:
        """The seasons' names in a table of components."""
        names = self.names or [cycle_name(cycle) for cycle in self.adjustment.cycles]
        return [f"seasonal_{name}" for name in names[: len(self.adjustment.cycles)]]


class SeasonalAdjuster(SklearnBridge):
    """Fits each series on its own; `transform` removes its seasons."""

    _tags = {
        "authors": "sktime-period developers",
        "maintainers": "sktime-period developers",
        "X_inner_mtype": ["pd.DataFrame", "pd-multiindex", "pd_multiindex_hier"],
        "fit_is_empty": False,
        "transform-returns-same-time-index": True,
        "capability:inverse_transform": True,
        "capability:missing_values": True,
        "capability:multivariate": True,
        "capability:categorical_in_X": False,
    }

    _fits: dict[Key, SeriesFit]
    # Ahead of each fit's own data after an update that did not refit.
    _histories: dict[Key, History]

    def _fit_series(self, rows: Rows) -> SeriesFit:
        raise NotImplementedError

    def _fit_all(self, series: dict[Any, Rows]) -> list[SeriesFit]:
        fits = []
        for name, rows in series.items():
            with naming(name, len(series) > 1):
                fits.append(self._fit_series(rows))
        return fits

    def _updated(
        self, fit: SeriesFit, history: History, new: int, refit: bool
    ) -> tuple[SeriesFit, History]:
        """Return a series' fit and the data to keep, now that `history` has so many new rows."""
        return self._fit_series(history.rows()) if refit else fit, history

    @property
    def sp_(self) -> int:
        """The strongest season's length in whole steps; 1 if there is none."""
        return (self.periods_ or (1,))[0]

    @property
    def periods_(self) -> tuple[int, ...]:
        """All seasons' lengths in whole steps, strongest first."""
        return self._only_fit().periods

    @property
    def assumed_periods_(self) -> tuple[int, ...]:
        """The seasons that are removed though no test has shown them, shortest first."""
        return self._only_fit().adjustment.assumed_periods

    @property
    def detection_(self) -> Detection | None:
        """The result of detection, as `detect` gives it."""
        return self._only_fit().detection

    @property
    def holidays_(self) -> pd.DataFrame:
        """The `name` and `effect` of each holiday or trading-day effect that is removed.

        An effect is an amount, or if the model is multiplicative, a share: -0.3 is 30% less.
        """
        self.check_is_fitted()
        tables = {key: fit.adjustment.holiday_table() for key, fit in self._fits.items()}
        return self._stacked(tables)

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Return the parameters. An object of the holidays package comes in a holder."""
        params: dict[str, Any] = super().get_params(deep)
        if "holidays" in params:
            params["holidays"] = safe_to_clone(params["holidays"])
        return params

    def summary(self) -> pd.DataFrame:
        """Return `sp`, `periods`, `strength`, `pvalue`, `model` and `assumed_periods`.

        There is one row a fitted series.
        """
        self.check_is_fitted()
        table = []
        for fit in self._fits.values():
            model = "multiplicative" if fit.adjustment.multiplicative else "additive"
            found = [(fit.periods or (1,))[0], fit.periods, *strongest(fit.detection)]
            table.append([*found, model, fit.adjustment.assumed_periods])
        index = pd.MultiIndex.from_tuples(self._fits, names=[*self._levels, "variable"])
        return pd.DataFrame(
            table,
            index if self._levels else index.get_level_values(0),
            ["sp", "periods", "strength", "pvalue", "model", "assumed_periods"],
        )

    def fit(self, X: Any, y: Any = None) -> Self:
        """Find the seasons of each series in `X`; `y` is ignored."""
        frame = _own_frame(X)
        if frame is None:
            super().fit(X)
        else:
            self.reset()
            self._fit(frame)
            self._is_fitted = True
        return self

    def transform(self, X: Any, y: Any = None) -> Any:
        """Remove the seasons from `X`, at any times; `y` is ignored."""
        frame = _own_frame(X)
        self.check_is_fitted()
        if frame is None:
            return self._as_configured(super().transform(X))
        return self._as_configured(_like(X, self._adjust(frame, restore=False, bare=is_bare(X))))

    def inverse_transform(self, X: Any, y: Any = None) -> Any:
        """Put the seasons back into `X`, at any times; `y` is ignored."""
        frame = _own_frame(X)
        self.check_is_fitted()
        if frame is None:
            return super().inverse_transform(X)
        return _like(X, self._adjust(frame, restore=True, bare=is_bare(X)))

    def components(self, y: Any) -> pd.DataFrame:
        """Split `y` into trend, what `transform` removes, and the remainder.

        Parameters
        ----------
        y : Series, array, frame or panel
            Values of the fitted series at any times. For the future, give NaN.

        Returns
        -------
        pandas.DataFrame
            The rows of `y`, with `observed`, `trend`, `seasonal` and `remainder`. `seasonal`
            is made up of a column `seasonal_<period>` for each season, and `holidays` if any
            were fitted. In a multiplicative model, all but the first two are factors around 1.
            Several variables are stacked under their names, and a series has NaN in the
            columns that only others have.
        """
        self.check_is_fitted()
        X = _any_frame(y)
        if X.empty:
            raise ValueError("The series is empty; give it at least one row.")
        tables: dict[Hashable, list[pd.DataFrame]] = {name: [] for name in X.columns}
        for key, numbers, column, series in self._matched(X):
            with naming(_name(key), len(self._fits) > 1):
                table = self._components_of(key, series, is_bare(y))
            tables[X.columns[column]].append(table.set_axis(numbers))
        by_variable = {
            name: pd.concat(own).sort_index().set_axis(X.index) for name, own in tables.items()
        }
        if len(by_variable) == 1:
            return by_variable[X.columns[0]]
        return pd.concat(by_variable, names=["variable"])

    def plot_components(self, y: Any) -> "Figure":
        """Draw the `components` of `y`. Of a panel, the first few series stand side by side."""
        # Points up the layers, so that matplotlib loads only here.
        from sktime_period._plots.components import plot_components  # noqa: PLC0415

        return plot_components(self.components(y))

    def update(self, X: Any, y: Any = None, update_params: bool = True) -> Self:
        """Add `X` to the data seen and, if `update_params`, fit again on all of it.

        New values replace old ones at the same times. An array continues the series. A detector
        with a `window` keeps only that, and fits again once a twentieth of it is new.
        """
        self.check_is_fitted()
        histories, fits = dict(self._histories), dict(self._fits)
        for key, _, _, series in self._matched(_any_frame(X)):
            with naming(_name(key), len(fits) > 1):
                rows = read_rows(series, needs_values=False)
                history = histories[key].extended(rows, continues=is_bare(X))
                fits[key], histories[key] = self._updated(
                    fits[key], history, len(series), update_params
                )
        self._histories, self._fits = histories, fits
        return self

    def _fit(self, X: pd.DataFrame, y: Any = None) -> Self:
        if X.empty:
            raise ValueError("The series is empty; give it at least one value.")
        if not X.columns.is_unique:
            raise ValueError("Two columns have the same name; give each series its own.")
        self._columns, self._levels = tuple(X.columns), tuple(X.index.names[:-1])
        groups, times = list(instances(X.index)), X.index.get_level_values(-1)
        series: dict[Key, Rows] = {}
        for (labels, numbers), (name, column) in product(groups, X.items()):
            with naming(_name((*labels, name)), len(groups) * X.shape[1] > 1):
                own = pd.Series(column.array[numbers], times[numbers]) if labels else column
                series[*labels, name] = read_rows(own)
        fits = self._fit_all({_name(key): rows for key, rows in series.items()})
        self._fits = dict(zip(series, fits, strict=True))
        self._histories = {key: fit.data for key, fit in self._fits.items()}
        return self

    def _transform(self, X: pd.DataFrame, y: Any = None) -> pd.DataFrame:
        return self._adjust(X, restore=False)

    def _inverse_transform(self, X: pd.DataFrame, y: Any = None) -> pd.DataFrame:
        return self._adjust(X, restore=True)

    def _adjust(self, X: pd.DataFrame, restore: bool, bare: bool = False) -> pd.DataFrame:
        adjusted = np.empty(X.shape)
        for key, numbers, column, series in self._matched(X) if len(X) else ():
            with naming(_name(key), len(self._fits) > 1):
                rows, adjustment = read_rows(series, needs_values=False), self._fits[key].adjustment
                seen = self._histories[key]
                fitted = replace(seen, first=0).rows() if bare and not adjustment.is_idle else None
                if fitted:
                    rows = replace(rows, times=first_times(fitted, len(series)))
                adjusted[numbers, column] = adjustment.apply(rows, restore)
                if fitted:
                    given = adjusted[numbers, column] if restore else rows.values
                    check_phase(given[seen.first :], fitted)
        return pd.DataFrame(adjusted, X.index, X.columns)

    def _components_of(self, key: Key, series: pd.Series, bare: bool) -> pd.DataFrame:
        fit, seen = self._fits[key], self._histories[key]
        rows = read_rows(series, needs_values=False)
        if bare:
            rows = replace(rows, times=first_times(replace(seen, first=0).rows(), len(series)))
        columns = components_of(fit.adjustment, rows, seen.rows(), fit.season_columns)
        return pd.DataFrame(columns)

    def _matched(self, X: pd.DataFrame) -> Iterator[tuple[Key, IntArray, int, pd.Series]]:
        """Yield each series of X with the key of its fit, its rows and its column."""
        names = tuple(X.columns)
        if not set(names) <= set(self._columns):
            unnamed = tuple(range(len(names))) in (names, self._columns)
            if len(names) != len(self._columns) or not (unnamed or len(names) == 1):
                raise ValueError(f"Fitted on the columns {self._columns}, but given {names}.")
            names = self._columns
        for labels, numbers in instances(X.index):
            for column, name in enumerate(names):
                key = (*labels, name) if self._levels else (name,)
                if key not in self._fits:
                    raise ValueError(
                        f"The series {key} was not seen in fit. Each series has its own season: "
                        "fit on it too, or wrap this step in sktime's FitInTransform."
                    )
                yield key, numbers, column, series_at(X, numbers, column)

    def _stacked(self, tables: dict[Key, pd.DataFrame]) -> pd.DataFrame:
        """Return the one series' table, or those of several under their names."""
        if len(tables) == 1:
            return next(iter(tables.values()))
        return pd.concat(tables, names=[*self._levels, "variable", None])

    def _only_fit(self) -> SeriesFit:
        self.check_is_fitted()
        if len(self._fits) > 1:
            raise AttributeError(
                f"{len(self._fits)} series were fitted, each with its own periods. "
                "Read them with summary()."
            )
        return next(iter(self._fits.values()))

    def _get_fitted_params(self) -> dict[str, Any]:
        # sktime's plug-ins copy each of these onto any parameter of the same name.
        if len(self._fits) > 1:
            return {"summary": self.summary()}
        return {"sp": self.sp_, "periods": self.periods_, "detection": self.detection_}


def _name(key: Key) -> Hashable:
    return key if len(key) > 1 else key[0]


def _own_frame(X: Any) -> pd.DataFrame | None:
    """Return X as a frame, or None for the panel types that sktime converts.

    sktime refuses lists, polars, float times and unsorted times, so they do not go through it.
    """
    if isinstance(X, pd.DataFrame):
        return None if is_nested(X) else X
    if isinstance(X, pd.Series):
        return X.to_frame()
    return as_frame(X) if is_bare(X) else None


def _any_frame(X: Any) -> pd.DataFrame:
    frame = _own_frame(X)
    return convert_to(X, "pd-multiindex", "Panel") if frame is None else frame


def _like(X: Any, frame: pd.DataFrame) -> Any:
    if isinstance(X, pd.DataFrame):
        return frame
    if isinstance(X, pd.Series):
        return frame.iloc[:, 0].rename(X.name)
    return as_array(frame, X)
