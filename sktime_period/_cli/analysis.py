"""What the command computes for one series."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from sktime_period._api.decomposition import component_table, decompose_rows
from sktime_period._api.detection import Detector
from sktime_period._core.input import read_rows, to_sample
from sktime_period._core.results import Detection


@dataclass(frozen=True)
class Analysis:
    """Each method's result or the reason it has none, and the components by the first method."""

    results: dict[str, Detection | str]
    components: pd.DataFrame | None = None

    @property
    def first(self) -> Detection | str:
        """The first method's result."""
        return next(iter(self.results.values()))


def analyse(detectors: list[Detector], decomposes: bool, plots: bool, y: Any, t: Any) -> Analysis:
    """Run the detectors. Only the first one's failure is an error."""
    rows = read_rows(y, t)
    sample = to_sample(rows)
    first = detectors[0].run(sample)
    results: dict[str, Detection | str] = {first.method: first if plots else _light(first)}
    for detector in detectors[1:]:
        try:
            results[detector.name] = _light(detector.run(sample))
        except ValueError as error:
            results[detector.name] = str(error)
    if not decomposes:
        return Analysis(results)
    # R's findfrequency can name a period too long to decompose by.
    seen = tuple(season for season in first.seasons if 2 * season.length <= sample.span)
    found = decompose_rows(rows, None, "additive", {}, replace(first, seasons=seen))
    return Analysis(results, component_table(rows, found.trend, found.adjustment, found.names))


def _light(detection: Detection) -> Detection:
    return Detection(detection.method, detection.seasons)
