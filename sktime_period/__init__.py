"""Find the season length of a time series, and hand it to whatever needs it."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from sktime_period import _moved  # noqa: F401  (lets earlier releases' pickles load)

if _TYPE_CHECKING:
    from sktime_period._api.decomposition import decompose
    from sktime_period._api.detection import detect
    from sktime_period._api.many.common import detect_common
    from sktime_period._api.many.table import detect_many
    from sktime_period._api.measures import characteristics
    from sktime_period._api.timeline.spells import detect_timeline
    from sktime_period._core.results import Detection
    from sktime_period._core.timeline import Timeline
    from sktime_period._estimators.detectors.auto_seasonality import AutoSeasonality
    from sktime_period._estimators.detectors.irregular_decomposer import IrregularDecomposer
    from sktime_period._estimators.detectors.published import (
        SAZED,
        Autoperiod,
        FindFrequency,
        PeriodogramTest,
        RobustPeriod,
        SeasonLength,
    )
    from sktime_period._estimators.features.of_dates import SeasonalFeatures
    from sktime_period._estimators.features.of_series import PeriodFeatures, SeriesCharacteristics
    from sktime_period._estimators.wrappers.period_forecaster import PeriodForecaster
    from sktime_period._estimators.wrappers.period_transformer import PeriodTransformer

__version__ = "0.4.1"

__all__ = [
    "SAZED",
    "AutoSeasonality",
    "Autoperiod",
    "Detection",
    "FindFrequency",
    "IrregularDecomposer",
    "PeriodFeatures",
    "PeriodForecaster",
    "PeriodTransformer",
    "PeriodogramTest",
    "RobustPeriod",
    "SeasonLength",
    "SeasonalFeatures",
    "SeriesCharacteristics",
    "Timeline",
    "characteristics",
    "decompose",
    "detect",
    "detect_common",
    "detect_many",
    "detect_timeline",
]

# Names load on first use: importing sktime takes seconds that `detect` need not pay.
_HOMES = {
    "detect": "_api.detection",
    "detect_many": "_api.many.table",
    "detect_common": "_api.many.common",
    "detect_timeline": "_api.timeline.spells",
    "decompose": "_api.decomposition",
    "characteristics": "_api.measures",
    "Detection": "_core.results",
    "Timeline": "_core.timeline",
    "AutoSeasonality": "_estimators.detectors.auto_seasonality",
    "SAZED": "_estimators.detectors.published",
    "RobustPeriod": "_estimators.detectors.published",
    "SeasonLength": "_estimators.detectors.published",
    "FindFrequency": "_estimators.detectors.published",
    "Autoperiod": "_estimators.detectors.published",
    "PeriodogramTest": "_estimators.detectors.published",
    "IrregularDecomposer": "_estimators.detectors.irregular_decomposer",
    "PeriodForecaster": "_estimators.wrappers.period_forecaster",
    "PeriodTransformer": "_estimators.wrappers.period_transformer",
    "SeasonalFeatures": "_estimators.features.of_dates",
    "PeriodFeatures": "_estimators.features.of_series",
    "SeriesCharacteristics": "_estimators.features.of_series",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = getattr(_import_module(f"{__name__}.{_HOMES[name]}"), name)
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
