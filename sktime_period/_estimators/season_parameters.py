"""How each seasonal estimator takes its period, and how it goes without one.

Estimators are known by class name, so that none needs to be installed or imported.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sktime_period._core.results import nearest_period
from sktime_period._estimators import stand_ins

Settings = dict[str, Any]


@dataclass(frozen=True)
class Rule:
    """One row of the table.

    Attributes
    ----------
    parameter
        The season parameter. It gets the strongest period, or if `several`, a list of all.
    off
        The settings for no season, or a function that returns an estimator to stand in.
    on
        Given the estimator and the season lengths, any settings beside or instead of that.
    points
        The number of observations that the estimator needs for a period.
    takes_season
        Whether the estimator deals with the season, so that later steps must not.
    """

    parameter: str
    off: Settings | Callable[[Any], Any]
    several: bool = False
    on: Callable[[Any, list[float]], Settings] = lambda estimator, lengths: {}
    points: Callable[[Any, int], float] = lambda estimator, period: 2 * period
    takes_season: bool = True

    def fits(self, parameters: Settings) -> bool:
        """Tell whether an estimator with these parameters has all that this row sets."""
        return {self.parameter, *(() if callable(self.off) else self.off)} <= parameters.keys()

    def settings(self, estimator: Any, lengths: list[float]) -> Settings:
        """Return the settings that switch the seasons on."""
        periods = [nearest_period(length) for length in lengths]
        value = sorted(periods) if self.several else periods[0]
        return {self.parameter: value, **self.on(estimator, lengths)}


def _smoothing_on(estimator: Any, lengths: list[float]) -> Settings:
    # `sp` does nothing unless `seasonal` is set.
    return {} if estimator.seasonal or getattr(estimator, "auto", False) else {"seasonal": "add"}


def _smoothing_points(estimator: Any, period: int) -> float:
    return max(2 * period, 10 + 2 * (period // 2))


def _seasonal_terms(estimator: Any) -> tuple[Any, ...]:
    terms = tuple((estimator.seasonal_order or (0, 0, 0))[:3])
    return terms if any(terms) else (1, 0, 0)


def _arima_on(estimator: Any, lengths: list[float]) -> Settings:
    return {"seasonal_order": (*_seasonal_terms(estimator), nearest_period(lengths[0]))}


def _arima_points(estimator: Any, period: int) -> float:
    ar, differences, ma = (_highest(term) for term in _seasonal_terms(estimator))
    # A lag cannot be both seasonal and not.
    if (ar and _highest(estimator.order[0]) >= period) or (
        ma and _highest(estimator.order[2]) >= period
    ):
        return float("inf")
    return period * (differences + max(ar, ma) + 1)


def _highest(lags: Any) -> int:
    return int(lags if not hasattr(lags, "__len__") else max(lags, default=0))


def _mstl_on(estimator: Any, lengths: list[float]) -> Settings:
    windows = estimator.windows
    fits = windows is None or (len(windows) if hasattr(windows, "__len__") else 1) == len(lengths)
    return {} if fits else {"windows": None}


def _fourier_on(estimator: Any, lengths: list[float]) -> Settings:
    given = list(estimator.fourier_terms_list) or [1]
    wanted = (given + given[-1:] * len(lengths))[: len(lengths)]
    terms = [min(count, int(length // 2)) for count, length in zip(wanted, lengths, strict=True)]
    return {"sp_list": [_plain(length) for length in lengths], "fourier_terms_list": terms}


def _plain(length: float) -> float:
    return int(length) if length == int(length) else length


def _over_two_cycles(estimator: Any, period: int) -> float:
    return 2 * period + 1


_SP = Rule("sp", {"sp": 1})
_SEASON_LENGTH = Rule("season_length", {"season_length": 1})
_ARIMA = Rule(
    "seasonal_order", {"seasonal_order": (0, 0, 0, 0)}, on=_arima_on, points=_arima_points
)
_DUMMIES = Rule(
    "period",
    {"seasonal": False, "period": None},
    on=lambda *_: {"seasonal": True},
    points=lambda _, period: 3 * period,
)

RULES = {
    "BoxCoxTransformer": Rule("sp", {"sp": 2}, takes_season=False),
    "AutoARIMA": Rule("sp", {"sp": 1}, points=lambda _, period: 3 * period),
    "ExponentialSmoothing": Rule(
        "sp", {"seasonal": None, "sp": None}, on=_smoothing_on, points=_smoothing_points
    ),
    "AutoETS": Rule("sp", {"seasonal": None, "sp": 1}, on=_smoothing_on, points=_smoothing_points),
    "STLForecaster": Rule("sp", stand_ins.for_stl_forecaster, points=_over_two_cycles),
    "STLTransformer": Rule("sp", stand_ins.for_stl_transformer, points=_over_two_cycles),
    "STLBootstrapTransformer": Rule("sp", stand_ins.for_stl_bootstrap, points=_over_two_cycles),
    "MSTL": Rule("periods", stand_ins.for_mstl, several=True, on=_mstl_on, points=_over_two_cycles),
    "AutoREG": _DUMMIES,
    "ARDL": _DUMMIES,
    "ARIMA": _ARIMA,
    "SARIMAX": _ARIMA,
    "StatsModelsARIMA": _ARIMA,
    "UnobservedComponents": Rule("seasonal", {"seasonal": None}),
    "StatsForecastMSTL": Rule(
        "season_length", stand_ins.for_statsforecast_mstl, several=True, points=_over_two_cycles
    ),
    "StatsForecastAutoTBATS": Rule("seasonal_periods", {"seasonal_periods": 1}, several=True),
    "BATS": Rule("sp", {"sp": None}, several=True),
    "TBATS": Rule("sp", {"sp": None}, several=True, on=lambda _, lengths: {"sp": sorted(lengths)}),
    "FourierFeatures": Rule(
        "sp_list", stand_ins.for_fourier_features, several=True, on=_fourier_on
    ),
}


def rule_for(estimator: Any) -> Rule | None:
    """Return the estimator's row; any other with `sp` or `season_length` takes 1 for none."""
    parameters = estimator.get_params(deep=False)
    if parameters.get("strategy") == "drift":
        return None  # NaiveForecaster ignores `sp` then
    named = [RULES[kind.__name__] for kind in type(estimator).__mro__ if kind.__name__ in RULES]
    # A subclass may hide parameters of its parent's row, as Theta does of exponential smoothing.
    return next((rule for rule in (*named, _SP, _SEASON_LENGTH) if rule.fits(parameters)), None)
