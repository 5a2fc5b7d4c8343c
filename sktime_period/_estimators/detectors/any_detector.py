"""Run whatever was given as `detector`."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._api.detection import Detector
from sktime_period._api.holding import detect_holding
from sktime_period._core.input import Rows, to_sample
from sktime_period._core.results import Detection, Season
from sktime_period._estimators.detectors.base import BaseDetector


def detection_function(
    detector: Any, default: str = "auto", held: Sequence[Season] = ()
) -> Callable[[Rows], Detection]:
    """Accept None, a method's name, a detector, or any sktime estimator that fits an `sp_`.

    A detector with a window is slow to drop the seasons `held`, which were its last answer.
    """
    if own := own_detector(detector, default):
        return partial(_run_own, own, held)
    if isinstance(detector, type) or not (hasattr(detector, "clone") and hasattr(detector, "fit")):
        raise TypeError(
            f"detector must be an instance such as AutoSeasonality(), or a method's name; "
            f"got {detector!r}."
        )
    return partial(_run_other, detector)


def own_detector(detector: Any, default: str = "auto") -> Detector | None:
    """Return the method that a detector stands for, if it can be run without the estimator."""
    if detector is None or isinstance(detector, str):
        return Detector.configure(detector or default)
    # A subclass may fit in its own way, so only the plain classes skip `fit`.
    if isinstance(detector, BaseDetector) and _is_ours(type(detector)):
        return detector._detector()
    return None


def options_of(detector: Any) -> Detector:
    """Return the options by which a detector's seasons are estimated and removed.

    A subclass has those of its parent. Any other estimator has what it holds under our names.
    """
    if own := own_detector(detector):
        return own
    if isinstance(detector, BaseDetector):
        parent: Any = next(kind for kind in type(detector).__mro__ if _is_ours(kind))
        names = parent.get_param_names()
        given = {name: getattr(detector, name) for name in names if hasattr(detector, name)}
        return Detector.configure(detector._method, **given)
    return replace(
        Detector.configure("auto", assume=None),
        model=getattr(detector, "model", "auto"),
        pattern=getattr(detector, "pattern", "auto"),
        holidays=getattr(detector, "holidays", None),
    )


def _is_ours(kind: type) -> bool:
    return kind.__module__.startswith(str(__package__))


def _run_own(detector: Detector, held: Sequence[Season], rows: Rows) -> Detection:
    return detect_holding(detector, detector.sample_of(rows), held)


def _run_other(detector: Any, rows: Rows) -> Detection:
    series = pd.Series(rows.values.copy(), rows.times_or_rows)
    if not isinstance(detector, BaseDetector):
        # Others count rows, so a missing one would shift their season.
        sample = to_sample(rows)
        if sample.axis.regular and np.isnan(sample.values).any():
            series = pd.Series(sample.values).interpolate()
    fitted = detector.clone().fit(series)
    if isinstance(getattr(fitted, "detection_", None), Detection):
        return fitted.detection_
    found = fitted.get_fitted_params()
    if "sp" not in found:
        raise TypeError(f"{type(detector).__name__} is no detector: it fits no sp_.")
    seasons = [Season(float(found["sp"]), None, math.nan, math.nan)] if found["sp"] > 1 else []
    return Detection(type(detector).__name__, tuple(seasons))
