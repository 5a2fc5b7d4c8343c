"""The base of the detectors."""

from typing import ClassVar

from sktime_period._api.detection import Detector
from sktime_period._core.history import History
from sktime_period._core.input import Rows, to_sample
from sktime_period._core.results import drawing_on
from sktime_period._estimators.detectors.adjuster import SeasonalAdjuster, SeriesFit
from sktime_period._methods.adjustment.fitting import adjustment_for


class BaseDetector(SeasonalAdjuster):
    """A detection method as a transformer. Its parameters are the options of `detect`."""

    _method: ClassVar[str]
    # What estimators that were saved without this parameter did.
    pattern = "fixed"

    def _detector(self) -> Detector:
        return Detector.configure(self._method, **self.get_params(deep=False))

    def _fit_series(self, rows: Rows) -> SeriesFit:
        detector, sample = self._detector(), to_sample(rows)
        detection = detector.run(sample)
        adjustment = adjustment_for(
            sample,
            detection.seasons,
            detector.model,
            detector.pattern,
            detector.holidays,
            grows=detection._grows,
        )
        data = History.of(rows)
        detection = drawing_on(detection, data, adjustment.holiday_effects())
        return SeriesFit(data, detection.periods, adjustment, detection)
