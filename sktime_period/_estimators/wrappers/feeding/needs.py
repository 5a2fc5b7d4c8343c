"""What an estimator needs of the series it is given. A composite's tags often promise too much."""

import datetime
from typing import Any

import numpy as np
import pandas as pd
from sktime.split.base import BaseSplitter

from sktime_period._estimators.wrappers.feeding.parts import (
    held,
    is_a,
    is_sktime,
    named_parts,
    sktime_parts,
    with_all_parts,
)

# These test their parts on held-out rows without a splitter.
_SELF_TESTING = (
    "ConformalIntervals",
    "NaiveVariance",
    "SquaringResiduals",
    "AutoEnsembleForecaster",
    "StackingForecaster",
)
# These regress on the same row of X, and these steps leave a straight line straight.
_PLAIN = (
    "ARIMA",
    "AutoARIMA",
    "AutoREG",
    "SARIMAX",
    "StatsForecastAutoARIMA",
    "StatsModelsARIMA",
    "UnobservedComponents",
)
_STRAIGHT_STEPS = ("StandardScaler", "MinMaxScaler", "RobustScaler", "SimpleImputer")
_DATES = datetime.date | pd.Period | np.datetime64
_SPANS = datetime.timedelta | pd.DateOffset | np.timedelta64


def validates(estimator: Any) -> bool:
    """Tell whether the estimator itself tests forecasts on a part of its training data."""
    return is_a(estimator, *_SELF_TESTING) or any(
        isinstance(value, BaseSplitter) for value in held(estimator)
    )


def takes_gaps(estimator: Any) -> bool:
    """Tell whether the estimator works on a series with NaN."""
    if is_a(estimator, "FourierFeatures"):
        return True  # it reads only the index
    if is_a(estimator, "TransformedTargetForecaster", "TransformerPipeline"):
        for step in named_parts(estimator, "steps").values():
            if not takes_gaps(step):
                return False
            if step.get_tag("capability:missing_values:removes", False, raise_error=False):
                break
        return True
    if not hasattr(estimator, "get_tag") or not estimator.get_tag(
        "capability:missing_values", False, raise_error=False
    ):
        return False
    if is_sktime(estimator) and validates(estimator):
        return False  # sktime's metrics refuse NaN
    if is_a(estimator, "NaiveForecaster"):
        # A drift, or a short window, may find no value where it looks.
        return estimator.strategy != "drift" and estimator.window_length is None
    if is_a(estimator, "AutoARIMA", "AutoETS", "BaggingForecaster"):
        return False  # whatever their tags say, they return NaN or fail
    return all(takes_gaps(value) for value in held(estimator) if hasattr(value, "fit"))


def uses_exogenous(forecaster: Any) -> bool:
    """Tell whether X reaches every model in the forecaster."""
    return all(
        part.get_tag("capability:exogenous", True, raise_error=False)
        for part in _forecasters_in(forecaster)
    )


def reads_exogenous(forecaster: Any) -> bool:
    """Tell whether X reaches any model in the forecaster."""
    return bool(_readers(forecaster))


def is_plain(forecaster: Any) -> bool:
    """Tell whether each column of X is known to act in a straight line, and at once."""
    return not any(
        is_a(part, "ForecastingPipeline") for part in with_all_parts(forecaster)
    ) and all(
        is_a(one, *_PLAIN) or (is_a(one, "YfromX") and _is_linear(one.estimator))
        for one in _readers(forecaster)
    )


def index_types(estimator: Any) -> set[type]:
    """Return which of periods, dates and plain rows the estimator can work on."""
    types: set[type] = {pd.PeriodIndex, pd.DatetimeIndex, pd.RangeIndex}
    for part in with_all_parts(estimator):
        enforced = part.get_tag("enforce_index_type", None, raise_error=False)
        # FourierFeatures declares dates, but with a season in steps it counts rows best.
        if enforced and not is_a(part, "FourierFeatures"):
            types &= set(enforced if isinstance(enforced, list | tuple) else [enforced])
    # A parameter that is a time needs the user's own index.
    if any(isinstance(_first(one), _DATES | _SPANS) for one in estimator.get_params().values()):
        return {pd.DatetimeIndex}
    return types


def _readers(estimator: Any) -> list[Any]:
    """Return the models that X reaches. A composite claims it whether its parts do or not."""
    is_forecaster = hasattr(estimator, "predict")
    if is_forecaster and not estimator.get_tag("capability:exogenous", True, raise_error=False):
        return []
    parts = sktime_parts(estimator)
    if is_a(estimator, "MultiplexForecaster"):
        choices = named_parts(estimator, "forecasters")
        parts = [choices.get(estimator.selected_forecaster, next(iter(choices.values())))]
    is_model = is_forecaster and not any(hasattr(part, "predict") for part in parts)
    return [estimator] if is_model else [one for part in parts for one in _readers(part)]


def _is_linear(regressor: Any) -> bool:
    """Judge a scikit-learn regressor, or a pipeline that only prepares the columns for one."""
    *steps, last = [step for _, step in getattr(regressor, "steps", [("", regressor)])]
    return type(last).__module__.startswith("sklearn.linear_model") and all(
        is_a(step, *_STRAIGHT_STEPS) for step in steps
    )


def _first(value: Any) -> Any:
    is_sequence = isinstance(value, list | tuple | pd.Index) or getattr(value, "ndim", 0) == 1
    return next(iter(value), None) if is_sequence else value


def _forecasters_in(forecaster: Any) -> list[Any]:
    parts = [part for part in sktime_parts(forecaster) if hasattr(part, "predict")]
    return [forecaster, *(inner for part in parts for inner in _forecasters_in(part))]
