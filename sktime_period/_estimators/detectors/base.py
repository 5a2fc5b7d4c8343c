"""The base of the detectors."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from sktime_period._api.detection import Detector
from sktime_period._api.holding import detect_holding
from sktime_period._api.many.batches import each_detection
from sktime_period._api.window import latest, with_values
from sktime_period._core.checks import naming
from sktime_period._core.collection import Collection
from sktime_period._core.history import History
from sktime_period._core.input import Rows, Sample, to_sample
from sktime_period._core.results import Detection, Season, drawing_on
from sktime_period._estimators.detectors.adjuster import SeasonalAdjuster, SeriesFit
from sktime_period._estimators.detectors.backends import map_on_backend

# With a window, `update` detects again when this share of the rows is new.
ENOUGH_NEW = 0.05


class BaseDetector(SeasonalAdjuster):
    """A detection method as a transformer. Its parameters are the options of `detect`."""

    _method: ClassVar[str]
    # What estimators that were saved without these parameters did.
    pattern = "fixed"
    window: Any = None
    memory: Any = None

    def _detector(self) -> Detector:
        return Detector.configure(self._method, **self.get_params(deep=False))

    def _fit_series(self, rows: Rows) -> SeriesFit:
        detector = self._detector()
        return _fit_one(detector, with_values(latest(History.of(rows), detector.window)))

    def _fit_all(self, series: dict[Any, Rows]) -> list[SeriesFit]:
        if len(series) == 1:
            return super()._fit_all(series)
        names = pd.Index(list(series), dtype=object, tupleize_cols=False)
        panel = Collection(names, [(rows.values, rows.times) for rows in series.values()])
        return map_on_backend(partial(_fit_chunk, self._detector()), panel, self.get_config())

    def _updated(
        self, fit: SeriesFit, history: History, new: int, refit: bool
    ) -> tuple[SeriesFit, History]:
        if self.window is None:
            return super()._updated(fit, history, new, refit)
        assert fit.detection is not None
        unseen = fit.unseen + new
        if unseen >= ENOUGH_NEW * len(history.values):
            history = latest(history, self.window)
            if refit and not np.isnan(history.values).all():
                return _fit_one(self._detector(), history, fit.detection.seasons), history
        # The plot moves on with the window, so that the values are kept once.
        detection = replace(fit.detection, _history=history)
        return replace(fit, data=history, detection=detection, unseen=unseen), history


def _fit_one(detector: Detector, data: History, held: Sequence[Season] = ()) -> SeriesFit:
    sample = to_sample(data.rows())
    return _adjusted(detector, data, sample, detect_holding(detector, sample, held))


def _fit_chunk(detector: Detector, chunk: Collection) -> list[SeriesFit]:
    fits = []
    found = list(each_detection(detector, False, chunk))
    for name, (values, times), one in zip(chunk.names, chunk.members, found, strict=True):
        assert not isinstance(one, Exception)
        with naming(name):
            data = latest(History.of(Rows(values, times, times)), detector.window)
            fits.append(_adjusted(detector, data, *one))
    return fits


def _adjusted(detector: Detector, data: History, sample: Sample, found: Detection) -> SeriesFit:
    assumed = detector.assumed(sample, found.seasons)
    adjustment = detector.regress(sample, found.seasons, assumed).adjustment
    return SeriesFit(data, found.periods, adjustment, drawing_on(found, data, adjustment))
