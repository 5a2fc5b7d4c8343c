"""Detect the season, then transform with it."""

from collections.abc import Callable
from typing import Any, Self

import numpy as np
import pandas as pd
from sktime.transformations.base import BaseTransformer
from sktime.transformations.detrend import Deseasonalizer

from sktime_period._core.frames import in_time_order, instances
from sktime_period._core.input import read_rows
from sktime_period._core.values import is_polars
from sktime_period._estimators.bare_values import as_frame, check_phase, first_times, is_bare
from sktime_period._estimators.sklearn_bridge import SklearnBridge
from sktime_period._estimators.wrappers import transforming
from sktime_period._estimators.wrappers.base import SeasonWrapper, in_order_of, is_indexed
from sktime_period._estimators.wrappers.feeding.feed import removes_seasons
from sktime_period._estimators.wrappers.state import all_or_nothing

_INHERITED_TAGS = [
    "scitype:transform-output",
    "capability:inverse_transform",
    "capability:inverse_transform:range",
    "capability:inverse_transform:exact",
    "transform-returns-same-time-index",
    "skip-inverse-transform",
    "requires_y",
    "y_inner_mtype",
]


class PeriodTransformer(SeasonWrapper, SklearnBridge):
    """Detect the season of the training data, and hand it to a transformer.

    The transformer is fed the seasons that it can take. If it is one that removes seasons, the
    others are removed too. It sees a gapless series, and the output has your times and your
    gaps. Each series of a panel, hierarchy or frame gets its own seasons; `summary()` lists them.

    Parameters
    ----------
    transformer : sktime transformer
        In a pipeline the first seasonal step gets the period, and later ones are switched off.
    detector : detector, optional
        By default `AutoSeasonality()`.
    params : str, list of str or function, optional
        As in `PeriodForecaster`.

    Attributes
    ----------
    sp_, periods_, detection_, fed_params_, removed_periods_, assumed_periods_, holidays_
        As in `PeriodForecaster`.
    transformer_ : sktime transformer
        The fitted copy.

    Examples
    --------
    >>> from sktime.datasets import load_airline
    >>> from sktime.transformations.detrend import Deseasonalizer
    >>> from sktime_period import PeriodTransformer
    >>> PeriodTransformer(Deseasonalizer()).fit(load_airline()).transformer_.sp
    12
    """

    _tags = {
        "authors": "sktime-period developers",
        "maintainers": "sktime-period developers",
        "X_inner_mtype": ["pd.Series", "pd.DataFrame"],
        "capability:multivariate": False,
        "capability:inverse_transform": True,
        "capability:missing_values": True,
        "capability:categorical_in_X": False,
        "fit_is_empty": False,
    }
    _copies_name = "transformers_"
    # The row at which an array given to `update` starts.
    _next_row = 0

    def __init__(self, transformer: Any, detector: Any = None, *, params: Any = None) -> None:
        self.transformer = transformer
        self.detector = detector
        self.params = params
        super().__init__()
        if isinstance(transformer, BaseTransformer):
            self.clone_tags(transformer, _INHERITED_TAGS)

    def fit(self, X: Any, y: Any = None) -> Self:
        """Find the seasons of each series in `X`, and fit a copy of the transformer to it."""
        X = _for_sktime(X)
        with self._batched(X):
            super().fit(X, y)
        self._columns_out: tuple[Any, ...] = ()
        if (
            getattr(X, "ndim", 3) < 3
            and self.get_tag("scitype:transform-output") == "Series"
            and not isinstance(getattr(X, "index", None), pd.MultiIndex)
        ):
            self._columns_out = tuple(pd.DataFrame(super().transform(X, y)).columns)
        self._columns = tuple(pd.DataFrame(X).columns) if getattr(X, "ndim", 3) < 3 else ()
        self._next_row = len(self._singles()[0]._handover.values)
        return self

    def transform(self, X: Any, y: Any = None) -> Any:
        """Transform each series with its own copy of the transformer."""
        self.check_is_fitted()
        output = self._run(super().transform, X, y)
        if is_bare(X):
            self._check_phase(X)
        return self._as_configured(output)

    def inverse_transform(self, X: Any, y: Any = None) -> Any:
        """Undo `transform`."""
        self.check_is_fitted()
        if self._copies() is None and isinstance(X, pd.DataFrame) and X.shape[1] > 1:
            # One series' components, which sktime would take for several series.
            return self._ordered_like(X, self._inverse_transform(self._readable(X), y))
        output = self._run(super().inverse_transform, X, y)
        if is_bare(X) and not self.get_tag("skip-inverse-transform"):
            self._check_phase(output)
        return output

    def update(self, X: Any, y: Any = None, update_params: bool = True) -> Self:
        """Pass new data on to the fitted transformer; the period stays. An array continues X."""
        self.check_is_fitted()
        frame = as_frame(X, self._next_row) if is_bare(X) else X
        with all_or_nothing(self):
            super().update(frame, y, update_params)
        if is_indexed(frame) and (times := frame.index.get_level_values(-1)).dtype.kind == "i":
            self._next_row = max(self._next_row, int(times.max()) + 1)
        return self

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """Return the names of the output columns, which the wrapped transformer decides."""
        if self._columns_out in ((), self._columns):
            return super().get_feature_names_out(input_features)
        return np.array([str(name) for name in self._columns_out], dtype=object)

    def _run(self, method: Callable[[Any, Any], Any], X: Any, y: Any) -> Any:
        """Call a method of sktime's. Values without times lie where the fitted series starts."""
        handover = self._singles()[0]._handover
        if is_bare(X) and handover and (frame := as_frame(X)).index.nlevels == 1:
            fitted = read_rows(handover.seen())
            if fitted.times is not None:
                return method(frame.set_axis(first_times(fitted, len(frame))), y).to_numpy()
        X = _for_sktime(X)
        return self._ordered_like(X, method(X, y))

    def _ordered_like(self, given: Any, output: Any) -> Any:
        """Give the output the input's order of columns, and its index if the rows agree."""
        if not (is_indexed(given) and is_indexed(output)):
            return output
        if given.ndim == output.ndim == 2 and set(given.columns) == set(output.columns):
            output = output[given.columns]
        if output.index.dtype == given.index.dtype and output.index.identical(given.index):
            return output
        index = self._readable(given).index
        if len(index) == len(output) and index.is_unique and index.isin(output.index).all():
            output = output.reindex(index)
        if not output.index.equals(index):
            return output
        return output.iloc[np.argsort(in_time_order(given)[1])].set_axis(given.index)

    def _check_phase(self, values: Any) -> None:
        frame = values if is_indexed(values) else as_frame(values)
        series = (
            column for _, rows in instances(frame.index) for column in frame.to_numpy(float)[rows].T
        )
        for one, given in zip(self._singles(), series, strict=False):
            if one.periods_ and one._handover:
                check_phase(given, read_rows(one._handover.seen()))

    def _check_X_y(self, X: Any = None, y: Any = None, **options: Any) -> Any:
        if is_indexed(X) and not len(X):
            raise ValueError("The series is empty; give it at least one value.")
        is_used = self.get_tag("y_inner_mtype") != "None"
        y = self._readable(in_order_of(y, self._instances())) if is_used else y
        return super()._check_X_y(X=self._readable(self._in_fitted_order(X)), y=y, **options)

    def _fit(self, X: Any, y: Any = None) -> Self:
        if not isinstance(self.transformer, BaseTransformer):
            raise TypeError(f"transformer must be a sktime transformer; got {self.transformer!r}.")
        series = X if isinstance(X, pd.Series) else X.iloc[:, 0]
        removes = removes_seasons(self.transformer, self.params)
        planner = self._planner(self.transformer, series, removes=removes)
        seasons = planner.detection.seasons
        fed, handover = planner.hand_over(seasons, planner.likely())
        self._adopt(planner.detection, seasons, fed, handover)
        if not (self.fed_params_ or removes or callable(self.params)):
            raise ValueError(
                f"{type(self.transformer).__name__} has no season parameter that is known here. "
                "Name it with params=, or remove the season first: AutoSeasonality() * transformer."
            )
        self.transformer_ = transforming.fit(fed.estimator, handover, X, y)
        return self

    def _transform(self, X: Any, y: Any = None) -> Any:
        if self._handover is None:
            return self.transformer_.transform(X, y)
        return transforming.transform(self.transformer_, self._handover, X, y)

    def _inverse_transform(self, X: Any, y: Any = None) -> Any:
        if self._handover is None:
            return self.transformer_.inverse_transform(X, y)
        return transforming.inverse_transform(self.transformer_, self._handover, X, y)

    def _update(self, X: Any, y: Any = None) -> Self:
        if self._handover is None:
            self.transformer_.update(X, y)
        else:
            self._handover = transforming.update(self.transformer_, self._handover, X, y)
        return self

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the parameters for sktime's checks."""
        return [
            {"transformer": Deseasonalizer()},
            {"transformer": Deseasonalizer(), "detector": "sazed", "params": "sp"},
        ]


def _for_sktime(X: Any) -> Any:
    """Convert lists and polars, which sktime refuses."""
    if is_polars(X):
        return as_frame(X)
    return np.asarray(X, dtype=float) if is_bare(X) and isinstance(X, list | tuple) else X
