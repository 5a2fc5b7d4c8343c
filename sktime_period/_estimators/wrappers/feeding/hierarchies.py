"""Forecasters that must see a whole hierarchy. The wrapper goes inside them."""

from collections import deque
from collections.abc import Callable
from typing import Any

from sktime.forecasting.base import BaseForecaster

from sktime_period._estimators.wrappers.feeding.parts import (
    is_a,
    named_parts,
    rebuilt,
    with_all_parts,
    with_parts,
)
from sktime_period._estimators.wrappers.feeding.tuners import grid_name

_ACROSS_SERIES = ("ReconcilerForecaster", "Aggregator", "Reconciler", "_ReconcilerTransformer")
_PIPELINES = ("TransformedTargetForecaster", "ForecastingPipeline")


def spans_series(forecaster: Any) -> bool:
    """Tell whether this is or holds a reconciler, or a pipeline that aggregates or reconciles."""
    return isinstance(forecaster, BaseForecaster) and any(
        is_a(part, *_ACROSS_SERIES)
        for owner in with_all_parts(forecaster)
        if is_a(owner, "ReconcilerForecaster", *_PIPELINES)
        for part in with_all_parts(owner)
    )


def wrapped_within(forecaster: Any, wrap: Callable[[Any], Any]) -> Any:
    """Return the forecaster with `wrap` applied to the parts that work series by series."""
    if not spans_series(forecaster):
        return wrap(forecaster)
    if name := grid_name(forecaster):
        # A trial may change any part, so the wrapper goes around it and looks inside when fitted.
        grid = _within_wrapper(getattr(forecaster, name))
        return rebuilt(forecaster, {"forecaster": wrap(forecaster.forecaster), name: grid})
    for parameter in forecaster.get_params(deep=False):
        parts = named_parts(forecaster, parameter)
        changed = {
            name: wrapped_within(part, wrap)
            for name, part in parts.items()
            if isinstance(part, BaseForecaster)
        }
        if changed:
            forecaster = with_parts(forecaster, parameter, parts | changed)
    return forecaster


def fitted_within(forecaster: Any, kind: type) -> Any:
    """Return the outermost fitted part of this class."""
    waiting = deque([forecaster])
    while waiting:
        part = waiting.popleft()
        if isinstance(part, list | tuple):
            waiting += part
        elif isinstance(part, BaseForecaster) and part.is_fitted:
            if isinstance(part, kind):
                return part
            waiting += [value for name, value in vars(part).items() if name.endswith("_")]
    raise ValueError(f"{type(forecaster).__name__} keeps no one fitted {kind.__name__}.")


def _within_wrapper(grid: Any) -> Any:
    if isinstance(grid, dict):
        return {f"forecaster__{path}": values for path, values in grid.items()}
    return [_within_wrapper(one) for one in grid]
