"""Detect the season, then transform with it."""

from typing import Any, Self

import numpy as np
import pandas as pd
from sktime.transformations.base import BaseTransformer
from sktime.transformations.detrend import Deseasonalizer

from sktime_period._core.collection import from_polars
from sktime_period._core.results import season_lengths
from sktime_period._core.values import is_polars
from sktime_period._estimators.sklearn_bridge import SklearnBridge
from sktime_period._estimators.wrapper import SeasonWrapper

_INHERITED_TAGS = [
    "scitype:transform-output",
    "capability:inverse_transform",
    "capability:inverse_transform:range",
    "capability:inverse_transform:exact",
    "capability:missing_values",
    "transform-returns-same-time-index",
    "skip-inverse-transform",
    "enforce_index_type",
    "requires_y",
    "y_inner_mtype",
]


class PeriodTransformer(SeasonWrapper, SklearnBridge):
    """Detect the season of the training data, and hand it to a transformer.

    With no season, or too few cycles, the transformer's seasonality is switched off. Each
    series of a panel, hierarchy or frame gets its own period; `summary()` lists them.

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
    sp_, periods_, detection_, fed_params_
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
        "capability:categorical_in_X": False,
        "fit_is_empty": False,
    }
    _copies_name = "transformers_"

    def __init__(self, transformer: Any, detector: Any = None, *, params: Any = None) -> None:
        self.transformer = transformer
        self.detector = detector
        self.params = params
        super().__init__()
        if isinstance(transformer, BaseTransformer):
            self.clone_tags(transformer, _INHERITED_TAGS)

    def fit(self, X: Any, y: Any = None) -> Self:
        """Find the seasons of each series in `X`, and fit a copy of the transformer to it."""
        X = from_polars(X) if is_polars(X) else X
        super().fit(X, y)
        self._columns_out: tuple[Any, ...] = ()
        if (
            getattr(X, "ndim", 3) < 3
            and self.get_tag("scitype:transform-output") == "Series"
            and not isinstance(getattr(X, "index", None), pd.MultiIndex)
        ):
            self._columns_out = tuple(pd.DataFrame(super().transform(X, y)).columns)
        self._columns = tuple(pd.DataFrame(X[:1]).columns) if getattr(X, "ndim", 3) < 3 else ()
        return self

    def transform(self, X: Any, y: Any = None) -> Any:
        """Transform each series with its own copy of the transformer."""
        X = from_polars(X) if is_polars(X) else X
        return self._as_configured(_ordered_like(X, super().transform(self._in_fitted_order(X), y)))

    def inverse_transform(self, X: Any, y: Any = None) -> Any:
        """Undo `transform`."""
        self.check_is_fitted()
        if self._copies() is None and isinstance(X, pd.DataFrame) and X.shape[1] > 1:
            return self.transformer_.inverse_transform(X, y)  # one series' components
        return _ordered_like(X, super().inverse_transform(self._in_fitted_order(X), y))

    def update(self, X: Any, y: Any = None, update_params: bool = True) -> Self:
        """Pass new data on to the fitted transformer; the period stays."""
        super().update(self._in_fitted_order(X), y, update_params)
        return self

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """Return the names of the output columns, which the wrapped transformer decides."""
        if self._columns_out in ((), self._columns):
            return super().get_feature_names_out(input_features)
        return np.array([str(name) for name in self._columns_out], dtype=object)

    def _fit(self, X: Any, y: Any = None) -> Self:
        if not isinstance(self.transformer, BaseTransformer):
            raise TypeError(f"transformer must be a sktime transformer; got {self.transformer!r}.")
        self.detection_ = self._detect(X)
        lengths = season_lengths(self.detection_)
        self.transformer_ = self._set_up(self.transformer, lengths, X).fit(X, y)
        return self

    def _transform(self, X: Any, y: Any = None) -> Any:
        return self.transformer_.transform(X, y)

    def _inverse_transform(self, X: Any, y: Any = None) -> Any:
        return self.transformer_.inverse_transform(X, y)

    def _update(self, X: Any, y: Any = None) -> Self:
        self.transformer_.update(X, y)
        return self

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the parameters for sktime's checks."""
        return [
            {"transformer": Deseasonalizer()},
            {"transformer": Deseasonalizer(), "detector": "sazed", "params": "sp"},
        ]


def _ordered_like(given: Any, output: Any) -> Any:
    """Return the output with the input's order of columns and rows, if it has the same ones."""
    if not (isinstance(given, pd.DataFrame) and isinstance(output, pd.DataFrame)):
        return output
    if set(given.columns) == set(output.columns):
        output = output[given.columns]
    same_rows = (
        len(given) == len(output) and given.index.is_unique and given.index.isin(output.index).all()
    )
    return output.reindex(given.index) if same_rows else output
