"""How each seasonal estimator takes its period, and how it goes without one.

Estimators are known by class name, so that none needs to be installed or imported.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from sktime.forecasting.base import BaseForecaster

from sktime_period._core.results import nearest_period
from sktime_period._estimators.wrappers.feeding import stand_ins
from sktime_period._estimators.wrappers.feeding.parts import sktime_parts

Settings = dict[str, Any]
# What an estimator does with a season that it is told of. One that "handles" it forecasts it,
# or takes it out. "waves" describe it to a later model, and a bootstrap "keeps" it.
Effect = Literal["handles", "waves", "keeps", "none"]

# A model with a state or a coefficient for each step of the cycle is slow and noisy beyond
# these: a year of weeks for the costly ones, a week of hours for exponential smoothing.
LONGEST_FOR_STATES = 60
LONGEST_FOR_SMOOTHING = 200
# A whole period may stand for a fractional one if it slips less, in cycles, over the series.
MAX_SLIP = 0.1


@dataclass(frozen=True)
class Rule:
    """One row of the table.

    Attributes
    ----------
    parameter
        The season parameter. It gets the shortest period, or if `several`, a list of all.
    off
        The settings for no season, or a function that returns an estimator to stand in.
    on
        Given the estimator and the season lengths, any settings beside or instead of that.
    points
        The number of observations that the estimator needs for a period.
    longest, fractional
        The longest period that it takes, and whether that need not be whole.
    beside_exogenous
        Whether it takes a season when it is also given X.
    effect
        What it does with the season.
    """

    parameter: str
    off: Settings | Callable[[Any], Any]
    several: bool = False
    on: Callable[[Any, list[float]], Settings] = lambda estimator, lengths: {}
    points: Callable[[Any, int], float] = lambda estimator, period: 2 * period
    longest: float = math.inf
    fractional: bool = False
    beside_exogenous: bool = True
    effect: Effect = "handles"

    def fits(self, parameters: Settings) -> bool:
        """Tell whether an estimator with these parameters has all that this row sets."""
        return {self.parameter, *(() if callable(self.off) else self.off)} <= parameters.keys()

    def usable(self, estimator: Any, lengths: Sequence[float], points: int) -> list[float]:
        """Return those of the lengths that the estimator can take, in a series so long."""
        usable = [
            length
            for length in lengths
            if length <= self.longest
            and self.points(estimator, nearest_period(length)) <= points
            and (
                self.fractional
                or abs(length - nearest_period(length)) * points / length**2 <= MAX_SLIP
            )
        ]
        return usable if self.several else sorted(usable)[:1]

    def settings(self, estimator: Any, lengths: list[float]) -> Settings:
        """Return the settings that switch the seasons on."""
        periods = sorted(map(nearest_period, lengths))
        return {
            self.parameter: periods if self.several else periods[0],
            **self.on(estimator, lengths),
        }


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
        return math.inf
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


def _stl_points(estimator: Any, period: int) -> float:
    windows = [window for window in (estimator.trend, estimator.low_pass) if window is not None]
    return math.inf if min(windows, default=math.inf) <= period else 2 * period + 1


def _naive_points(estimator: Any, period: int) -> float:
    window = estimator.window_length
    return math.inf if isinstance(window, int) and window < period else 2 * period


_SP = Rule("sp", {"sp": 1})
_SEASON_LENGTH = Rule("season_length", {"season_length": 1}, longest=LONGEST_FOR_SMOOTHING)
_ARIMA = Rule(
    "seasonal_order",
    {"seasonal_order": (0, 0, 0, 0)},
    on=_arima_on,
    points=_arima_points,
    longest=LONGEST_FOR_STATES,
)
_AUTO_ARIMA = replace(_SP, points=lambda _, period: 3 * period, longest=LONGEST_FOR_STATES)
_DUMMIES = Rule(
    "period",
    {"seasonal": False, "period": None},
    on=lambda *_: {"seasonal": True},
    points=lambda _, period: 3 * period,
    longest=LONGEST_FOR_SMOOTHING,
)
_SMOOTHING = Rule(
    "sp",
    {"seasonal": None, "sp": None},
    on=_smoothing_on,
    points=_smoothing_points,
    longest=LONGEST_FOR_SMOOTHING,
)


def _statsforecast_smoothing(estimator: Any) -> Rule | None:
    """Read the model string, whose last letter is the season: N for none, Z for a choice."""
    model = estimator.model
    if model[-1] == "N":
        return None
    off = {} if model[-1] == "Z" else {"model": model[:-1] + "N"}
    return replace(_SEASON_LENGTH, off={"season_length": 1, **off})


def _decomposer(rule: Rule) -> Callable[[Any], Rule]:
    """Among components the season is still there."""
    return lambda estimator: replace(rule, effect="none") if estimator.return_components else rule


# A function chooses by the estimator's other settings. None: they make it ignore a period.
RULES: dict[str, Rule | Callable[[Any], Rule | None]] = {
    "NaiveForecaster": lambda e: (
        None if e.strategy == "drift" else replace(_SP, points=_naive_points)
    ),
    "ThetaForecaster": lambda e: _SP if e.deseasonalize is True else None,
    "BoxCoxTransformer": Rule("sp", {"sp": 2}, effect="none"),
    "AutoARIMA": lambda e: _AUTO_ARIMA if e.seasonal else None,
    "StatsForecastAutoARIMA": lambda e: _AUTO_ARIMA if e.seasonal else None,
    "ExponentialSmoothing": _SMOOTHING,
    "AutoETS": replace(_SMOOTHING, off={"seasonal": None, "sp": 1}, longest=LONGEST_FOR_STATES),
    "StatsForecastAutoETS": _statsforecast_smoothing,
    "StatsForecastAutoCES": _statsforecast_smoothing,
    "STLForecaster": Rule("sp", stand_ins.for_stl_forecaster, points=_stl_points),
    "STLTransformer": _decomposer(Rule("sp", stand_ins.for_stl_transformer, points=_stl_points)),
    "STLBootstrapTransformer": Rule(
        "sp", stand_ins.for_stl_bootstrap, points=_stl_points, effect="keeps"
    ),
    "MSTL": _decomposer(
        Rule("periods", stand_ins.for_mstl, several=True, on=_mstl_on, points=_over_two_cycles)
    ),
    "AutoREG": _DUMMIES,
    "ARDL": _DUMMIES,
    "ARIMA": _ARIMA,
    # Beside X, its optimiser often fails on a seasonal term that was not asked for.
    "SARIMAX": lambda e: replace(_ARIMA, beside_exogenous=any((e.seasonal_order or ())[:3])),
    "StatsModelsARIMA": _ARIMA,
    "UnobservedComponents": Rule("seasonal", {"seasonal": None}, longest=LONGEST_FOR_STATES),
    "StatsForecastMSTL": Rule(
        "season_length", stand_ins.for_statsforecast_mstl, several=True, points=_over_two_cycles
    ),
    "StatsForecastAutoTBATS": Rule("seasonal_periods", {"seasonal_periods": 1}, several=True),
    "BATS": Rule("sp", {"sp": None}, several=True, longest=LONGEST_FOR_STATES),
    "TBATS": Rule(
        "sp",
        {"sp": None},
        several=True,
        on=lambda _, lengths: {"sp": sorted(lengths)},
        fractional=True,
    ),
    "FourierFeatures": Rule(
        "sp_list",
        stand_ins.for_fourier_features,
        several=True,
        on=_fourier_on,
        fractional=True,
        effect="waves",
    ),
}


def rule_for(estimator: Any) -> Rule | None:
    """Return the estimator's row; any plain one with `sp` or `season_length` takes 1 for none."""
    parameters = estimator.get_params(deep=False)
    for kind in type(estimator).__mro__:
        if kind.__name__ in RULES:
            row = RULES[kind.__name__]
            rule = row(estimator) if callable(row) else row
            # A subclass may hide parameters of its parent's row.
            if rule is None or rule.fits(parameters):
                return rule
    rule = next((rule for rule in (_SP, _SEASON_LENGTH) if rule.fits(parameters)), None)
    if rule is None or sktime_parts(estimator):
        return None
    return replace(rule, effect=presumed_effect(estimator))


def presumed_effect(estimator: Any) -> Effect:
    """Judge one without a row: a transformer that cannot put a season back did not take it out."""
    handles = isinstance(estimator, BaseForecaster) or estimator.get_tag(
        "capability:inverse_transform", False, raise_error=False
    )
    return "handles" if handles else "none"
