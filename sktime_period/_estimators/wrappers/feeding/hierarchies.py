"""Forecasters that must see a whole hierarchy. The wrapper goes inside them."""

from collections.abc import Callable
from typing import Any

from sktime.forecasting.base import BaseForecaster

from sktime_period._estimators.wrappers.feeding.parts import (
    is_a,
    named_parts,
    with_all_parts,
    with_parts,
)

_ACROSS_SERIES = ("ReconcilerForecaster", "Aggregator", "Reconciler", "_ReconcilerTransformer")
_PIPELINES = ("TransformedTargetForecaster", "ForecastingPipeline")


def spans_series(forecaster: Any) -> bool:
    """Tell whether this is a reconciler, or a pipeline that aggregates or reconciles."""
    return is_a(forecaster, "ReconcilerForecaster", *_PIPELINES) and any(
        is_a(part, *_ACROSS_SERIES) for part in with_all_parts(forecaster)
    )


def wrapped_within(forecaster: Any, wrap: Callable[[Any], Any]) -> Any:
    """Return the forecaster with `wrap` applied to the part that works series by series."""
    if not spans_series(forecaster):
        return wrap(forecaster)
    parameter = "steps" if is_a(forecaster, *_PIPELINES) else "forecaster"
    parts = {
        name: wrapped_within(part, wrap) if isinstance(part, BaseForecaster) else part
        for name, part in named_parts(forecaster, parameter).items()
    }
    return with_parts(forecaster, parameter, parts)
