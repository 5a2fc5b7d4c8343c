"""What the command computes for one series."""

import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._api.decomposition import component_table, decompose_rows
from sktime_period._api.detection import Detector
from sktime_period._core.input import read_rows, to_sample
from sktime_period._core.results import Detection
from sktime_period._methods.decomposition.adjustment import seen_twice


@dataclass(frozen=True)
class Analysis:
    """Each method's result or the reason it has none, and the components by the first method."""

    results: dict[str, Detection | str]
    components: pd.DataFrame | None = None
    warnings: tuple[str, ...] = ()

    @property
    def first(self) -> Detection | str:
        """The first method's result."""
        return next(iter(self.results.values()))


def analyse(detectors: list[Detector], decomposes: bool, plots: bool, y: Any, t: Any) -> Analysis:
    """Run the detectors. Only the first one's failure is an error."""
    with warnings.catch_warnings(record=True) as caught, np.errstate(all="ignore"):
        for category in (UserWarning, RuntimeWarning):
            warnings.simplefilter("always", category)
        analysis = _analyse(detectors, decomposes, plots, y, t)
    # What follows the first sentence is advice on the library's parameters.
    said = (f"{str(one.message).partition('. ')[0].rstrip('.')}." for one in caught)
    return replace(analysis, warnings=tuple(dict.fromkeys(said)))


def in_command_terms(error: object) -> str:
    """Word the library's error with the command's options."""
    return str(error).replace("Use AutoSeasonality (method='auto')", "Use --method auto")


def _analyse(detectors: list[Detector], decomposes: bool, plots: bool, y: Any, t: Any) -> Analysis:
    rows = read_rows(y, t)
    sample = to_sample(rows)
    first = detectors[0].run(sample)
    results: dict[str, Detection | str] = {first.method: first if plots else _light(first)}
    for detector in detectors[1:]:
        try:
            results[detector.name] = _light(detector.run(sample))
        except ValueError as error:
            results[detector.name] = in_command_terms(error)
    if not decomposes:
        return Analysis(results)
    seen = seen_twice(sample, first.seasons)
    found = decompose_rows(rows, None, "additive", {}, detection=replace(first, seasons=seen))
    return Analysis(results, component_table(rows, found.trend, found.adjustment, found.names))


def _light(detection: Detection) -> Detection:
    return Detection(detection.method, detection.seasons)
