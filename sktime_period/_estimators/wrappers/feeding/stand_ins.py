"""What takes the place of an estimator that cannot run without a season."""

from typing import Any

import pandas as pd
from sktime.forecasting.naive import NaiveForecaster
from sktime.transformations.base import BaseTransformer
from sktime.transformations.bootstrap import MovingBlockBootstrapTransformer
from sktime.transformations.compose import Id


class SeasonlessColumns(BaseTransformer):
    """Returns `columns`: the series itself in those of `whole`, and zeros in the rest.

    Saved estimators name this class.
    """

    _tags = {
        "X_inner_mtype": "pd.DataFrame",
        "transform-returns-same-time-index": True,
        "capability:inverse_transform": True,
        "capability:missing_values": True,
    }

    def __init__(self, columns: tuple[str, ...], whole: tuple[str, ...] = ()) -> None:
        self.columns = columns
        self.whole = whole
        super().__init__()

    def _transform(self, X: pd.DataFrame, y: Any = None) -> pd.DataFrame:
        parts = {name: X.iloc[:, 0] if name in self.whole else 0.0 for name in self.columns}
        return pd.DataFrame(parts, index=X.index)

    def _inverse_transform(self, X: pd.DataFrame, y: Any = None) -> pd.DataFrame:
        return X[list(self.whole[:1])]


def for_stl_forecaster(estimator: Any) -> Any:
    """Forecast the whole series as STL would its trend."""
    own = estimator.forecaster_trend
    return NaiveForecaster("drift") if own is None else own.clone()


def for_stl_transformer(estimator: Any) -> Any:
    """Remove nothing; among components, the series is all trend."""
    if not estimator.return_components:
        return Id()
    return SeasonlessColumns(
        ("transformed", "seasonal", "trend", "resid"), ("transformed", "trend")
    )


def for_mstl(estimator: Any) -> Any:
    """Remove nothing; among components, the series is all trend."""
    return (
        SeasonlessColumns(("trend", "resid"), ("trend",)) if estimator.return_components else Id()
    )


def for_stl_bootstrap(estimator: Any) -> Any:
    """Resample blocks of the series itself."""
    own = MovingBlockBootstrapTransformer.get_param_names()
    shared = {
        name: value for name, value in estimator.get_params(deep=False).items() if name in own
    }
    return MovingBlockBootstrapTransformer(**{k: v for k, v in shared.items() if v is not None})


def for_statsforecast_mstl(estimator: Any) -> Any:
    """Forecast the whole series as MSTL would its trend."""
    from sktime.forecasting.statsforecast import StatsForecastAutoETS  # noqa: PLC0415

    own = estimator.trend_forecaster
    return StatsForecastAutoETS(model="ZZN") if own is None else own.clone()


def for_fourier_features(estimator: Any) -> Any:
    """Add no terms. sktime refuses a frame without columns, so one of zeros remains."""
    return Id() if estimator.keep_original_columns else SeasonlessColumns(("no_season",))
