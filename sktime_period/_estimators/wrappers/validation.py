"""Warn where a validation inside or around the wrapper would mislead."""

import inspect
import warnings
from typing import Any

import numpy as np
from sktime.forecasting.model_evaluation import evaluate

from sktime_period._core.grid import Grid
from sktime_period._estimators.wrappers.feeding.needs import validates
from sktime_period._estimators.wrappers.feeding.parts import with_all_parts
from sktime_period._estimators.wrappers.handover import Handover


def warn_of_seen_folds(forecaster: Any, handover: Handover) -> None:
    """Warn if a part tests itself on values whose removed pattern was fitted to them too."""
    part = next(filter(validates, with_all_parts(forecaster)), None)
    if part is not None and handover.alters(handover.grid.known):
        name = type(part).__name__
        warnings.warn(
            f"{name} tests its forecasts on data that the removed seasons were fitted to, so its "
            "errors look too small, and any intervals are too narrow. Put it outside: "
            f"{name}(PeriodForecaster(forecaster), ...).",
            stacklevel=2,
        )


def warn_of_counted_rows(grid: Grid) -> None:
    """Warn if sktime's `evaluate` will hold forecasts, which count steps, against rows."""
    known = grid.known
    if (np.diff(grid.steps(known)) == 1).all() or not _is_under_evaluate():
        return
    following = grid.after(known[:1], np.arange(1, len(known)))
    if not np.array_equal(grid.steps(following), grid.steps(known[1:])):
        warnings.warn(
            "This series has absent rows. sktime's splitters count rows and the forecast counts "
            "steps, so a test window with a gap is scored against the wrong times. Give each step "
            "a row with y.asfreq(...), and fill the gaps or use a metric that skips NaN.",
            stacklevel=2,
        )


def _is_under_evaluate() -> bool:
    """Look at the callers: elsewhere gaps do no harm, and the arguments are the same."""
    frame = inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__") != evaluate.__module__:
        frame = frame.f_back
    return frame is not None
