"""Run whatever was given as `detector`."""

import math
from collections.abc import Callable, Sequence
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
    if isinstance(detector, BaseDetector) and type(detector).__module__.startswith(
        str(__package__)
    ):
        return detector._detector()
    return None


def holidays_of(detector: Any) -> Any:
    """Return the holidays that go with a detector; only the default one has any."""
    is_default = detector is None or (isinstance(detector, str) and detector == "auto")
    return "auto" if is_default else getattr(detector, "holidays", None)


def assuming_detector(detector: Any) -> Detector | None:
    """Return a detector's options, if they let it assume seasons."""
    own = detector._detector() if isinstance(detector, BaseDetector) else own_detector(detector)
    return own if own and own.assume is not None else None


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
