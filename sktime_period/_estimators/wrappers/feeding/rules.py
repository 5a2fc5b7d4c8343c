"""How each seasonal estimator takes its period, and how it goes without one.

Estimators are known by class name, so that none needs to be installed or imported.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from sktime.forecasting.base import BaseForecaster

from sktime_period._core.results import nearest_period
from sktime_period._estimators.wrappers.feeding import fourier_terms, stand_ins
from sktime_period._estimators.wrappers.feeding.offers import Effect, Fed, Offer, Settings
from sktime_period._estimators.wrappers.feeding.parts import rebuilt, sktime_parts, with_all_parts

# A model with a state or a coefficient for each step of the cycle is slow and noisy beyond
# these: a year of weeks for the costly ones, a week of hours for exponential smoothing.
LONGEST_FOR_STATES = 60
LONGEST_FOR_SMOOTHING = 200
# A fractional period may be rounded if its phase error over the series is less, in cycles.
MAX_PHASE_ERROR = 0.1
# Nor may rounding cost more than this share of the error that noise leaves in the estimator's
# pattern. The two add in squares, so that error grows by a fifth at most.
MAX_ROUNDING_COST = 0.7
# Smoothing fits a free value for each step. Where a cycle is longer than this and not whole, it has
# been seen few times or it would lose its phase, so those are far noisier than a removed pattern.
LONGEST_ROUNDED_FOR_SMOOTHING = 30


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
        Given the estimator and the lengths that it gets, any settings beside or instead of that.
    points
        The number of observations that the estimator needs for a period.
    given, runs_on
        The user's own periods, if `parameter` does not simply hold them, and the observations
        that it takes to run with one, if fewer than `points`.
    memory
        The number of cycles that its pattern is the mean of.
    longest, fractional
        The longest period that it takes, and whether that need not be whole.
    longest_rounded
        The longest length that it takes rounded.
    beside_exogenous
        Whether it takes a season when it is also given X.
    not_dividing
        Further settings for no season, where values may be 0 or less.
    suits, divides
        Whether it can model the seasons' form, and whether as it is set it needs positive values.
    effect
        What it does with the season.
    """

    parameter: str
    off: Settings | Callable[[Any], Any]
    several: bool = False
    on: Callable[[Any, Offer], Settings] = lambda estimator, offer: {}
    points: Callable[[Any, int], float] = lambda estimator, period: 2 * period
    given: Callable[[Any, Offer], Any] | None = None
    runs_on: Callable[[Any, Any], float] | None = None
    memory: float = math.inf
    longest: float = math.inf
    fractional: bool = False
    longest_rounded: float = math.inf
    beside_exogenous: bool = True
    not_dividing: Settings = field(default_factory=dict)
    suits: Callable[[Any, Offer], bool] = lambda estimator, offer: True
    divides: Callable[[Any], bool] = lambda estimator: False
    effect: Effect = "handles"

    def fits(self, parameters: Settings) -> bool:
        """Tell whether an estimator with these parameters has all that this row sets."""
        return {self.parameter, *(() if callable(self.off) else self.off)} <= parameters.keys()

    def feed(self, estimator: Any, offer: Offer) -> Fed:
        """Set the estimator's season parameter, or switch its season off."""
        own = [period for period, runs in self.untested_periods(estimator, offer).items() if runs]
        usable = [] if own and not self.several else self._usable(estimator, offer)
        if usable or (own and self.several):
            periods = sorted(nearest_period(one) for one in usable + own if math.isfinite(one))
            settings = {self.parameter: periods if self.several else periods[0]}
            settings |= self.on(estimator, offer.of(usable + own))
        elif own:
            settings = {self.parameter: getattr(estimator, self.parameter)}
        elif callable(self.off):
            return Fed(self.off(estimator), {self.parameter: None})
        else:
            settings = self.off | ({} if offer.positive else self.not_dividing)
        taken = tuple(usable) if self.effect == offer.wanted else ()
        return Fed(rebuilt(estimator, settings), settings, taken)

    def untested_periods(self, estimator: Any, offer: Offer) -> dict[float, bool]:
        """Return the user's periods that the data are too short to test, and whether each runs."""
        given = self.given(estimator, offer) if self.given else getattr(estimator, self.parameter)
        needed: Callable[[Any, Any], float] = self.runs_on or self.points
        return {
            period: needed(estimator, period) <= offer.points
            for period in np.ravel(given).tolist()
            if isinstance(period, int | float) and period > 1 and offer.leaves_open(period)
        }

    def _usable(self, estimator: Any, offer: Offer) -> list[float]:
        """Return the lengths that the estimator can take: all, or else the shortest."""
        if not self.suits(estimator, offer):
            return []
        usable = [
            length
            for length in offer.lengths
            if (self.beside_exogenous or not offer.has_exogenous)
            and length <= self.longest
            and self.points(estimator, nearest_period(length)) <= offer.points
            and (self.fractional or self._may_round(length, offer))
        ]
        return usable if self.several else sorted(usable)[:1]

    def _may_round(self, length: float, offer: Offer) -> bool:
        if length == nearest_period(length):
            return True
        cycles = offer.searched / length
        lost_cycles = abs(length - nearest_period(length)) * cycles / length
        if length > self.longest_rounded or lost_cycles > MAX_PHASE_ERROR:
            return False
        averaged = min(cycles, self.memory)
        # The mean of those cycles lies half of them behind the next one.
        error = offer.phase_error(length) * (averaged + 1) / 2
        return error * math.sqrt(averaged) <= MAX_ROUNDING_COST


def _has_season(estimator: Any) -> bool:
    """Tell whether a smoother uses `sp`: only if `seasonal` is set, or it chooses that itself."""
    return bool(estimator.seasonal or getattr(estimator, "auto", False))


def _must_multiply(estimator: Any, offer: Offer) -> bool:
    """Tell whether the season multiplies on the scale on which a smoother works."""
    takes_logarithms = getattr(estimator, "use_boxcox", None) not in (None, False)
    return offer.form == "multiplicative" and not takes_logarithms


def _smoothing_on(estimator: Any, offer: Offer) -> Settings:
    if _has_season(estimator):
        return {}
    return {"seasonal": "mul" if _must_multiply(estimator, offer) else "add"}


def _smoothing_suits(estimator: Any, offer: Offer) -> bool:
    chooses = getattr(estimator, "auto", False)
    if estimator.additive_only if chooses else estimator.seasonal:
        return True  # the user has set the form
    # It fits by least squares, so a spike's cycle would give it the factors for all time.
    return (offer.positive and not offer.spiky) or not _must_multiply(estimator, offer)


def _ets_suits(estimator: Any, offer: Offer) -> bool:
    """With "mul" its intervals are simulated, which sktime cannot ask of every statsmodels."""
    would_get_mul = _smoothing_on(estimator, offer).get("seasonal") == "mul"
    return not would_get_mul and _smoothing_suits(estimator, offer)


def _smoothing_runs_on(estimator: Any, period: int) -> float:
    return _smoothing_points(estimator, period) if _has_season(estimator) else math.inf


def _smoothing_points(estimator: Any, period: int) -> float:
    return max(2 * period, 10 + 2 * (period // 2))


def _seasonal_terms(estimator: Any) -> tuple[Any, ...]:
    terms = tuple((estimator.seasonal_order or (0, 0, 0))[:3])
    return terms if any(terms) else (1, 0, 0)


def _arima_on(estimator: Any, offer: Offer) -> Settings:
    return {"seasonal_order": (*_seasonal_terms(estimator), nearest_period(offer.lengths[0]))}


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


def _mstl_on(estimator: Any, offer: Offer) -> Settings:
    fits = estimator.windows is None or np.size(estimator.windows) == len(offer.lengths)
    return {} if fits else {"windows": None}


def _over_two_cycles(estimator: Any, period: int) -> float:
    return 2 * period + 1


def _stl_points(estimator: Any, period: int) -> float:
    windows = [window for window in (estimator.trend, estimator.low_pass) if window is not None]
    return math.inf if min(windows, default=math.inf) <= period else 2 * period + 1


def _naive_points(estimator: Any, period: int) -> float:
    window = estimator.window_length
    return math.inf if isinstance(window, int) and window < period else 2 * period


def _theta_divides(estimator: Any) -> bool:
    return getattr(estimator, "deseasonalize_model", "multiplicative") == "multiplicative"


def _theta_suits(estimator: Any, offer: Offer) -> bool:
    # It divides by default, so only the other form is known to be the user's.
    return not _theta_divides(estimator) or (offer.positive and offer.form != "additive")


_SP = Rule("sp", {"sp": 1})
_NAIVE = replace(_SP, points=_naive_points, runs_on=lambda e, period: _naive_points(e, period) / 2)
_THETA = replace(
    _SP,
    not_dividing={"deseasonalize": False},
    suits=_theta_suits,
    divides=_theta_divides,
)
_SEASON_LENGTH = Rule("season_length", {"season_length": 1}, longest=LONGEST_FOR_SMOOTHING)
_ARIMA = Rule(
    "seasonal_order",
    {"seasonal_order": (0, 0, 0, 0)},
    on=_arima_on,
    points=_arima_points,
    given=lambda estimator, _: (estimator.seasonal_order or ())[3:],
    runs_on=lambda estimator, period: period * (_seasonal_terms(estimator)[1] + 0.5),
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
    runs_on=_smoothing_runs_on,
    suits=_smoothing_suits,
    divides=lambda estimator: estimator.seasonal in ("mul", "multiplicative"),
    longest_rounded=LONGEST_ROUNDED_FOR_SMOOTHING,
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
    "NaiveForecaster": lambda e: {"last": replace(_NAIVE, memory=1), "mean": _NAIVE}.get(
        e.strategy
    ),
    "ThetaForecaster": lambda e: _THETA if e.deseasonalize is True else None,
    "Deseasonalizer": replace(_SP, divides=lambda e: e.model == "multiplicative"),
    "BoxCoxTransformer": Rule("sp", {"sp": 2}, effect="none"),
    "AutoARIMA": lambda e: _AUTO_ARIMA if e.seasonal else None,
    "StatsForecastAutoARIMA": lambda e: _AUTO_ARIMA if e.seasonal else None,
    "ExponentialSmoothing": _SMOOTHING,
    "AutoETS": replace(
        _SMOOTHING, off={"seasonal": None, "sp": 1}, longest=LONGEST_FOR_STATES, suits=_ets_suits
    ),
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
        on=lambda _, offer: {"sp": sorted(offer.lengths)},
        runs_on=lambda _, period: period,
        fractional=True,
    ),
    "FourierFeatures": Rule(
        "sp_list",
        stand_ins.for_fourier_features,
        several=True,
        on=fourier_terms.settings,
        given=fourier_terms.given_periods,
        runs_on=lambda *_: 0,
        fractional=True,
        effect="fourier",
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


def untested_periods(estimator: Any, offer: Offer) -> dict[float, bool]:
    """Return the periods that the user set in any part of an estimator, as `Rule`'s method does."""
    periods: dict[float, bool] = {}
    for part in with_all_parts(estimator):
        rule = rule_for(part)
        if rule and rule.effect in ("handles", "fourier"):
            for period, runs in rule.untested_periods(part, offer).items():
                periods[period] = runs or periods.get(period, False)
    return periods


def divides(estimator: Any) -> bool:
    """Tell whether any part divides by a season, and so needs positive values."""
    rules = ((part, rule_for(part)) for part in with_all_parts(estimator))
    return any(
        rule and rule.divides(part) and getattr(part, rule.parameter) not in (None, 1)
        for part, rule in rules
    )


def presumed_effect(estimator: Any) -> Effect:
    """Judge one without a row: a transformer that cannot put a season back did not take it out."""
    handles = isinstance(estimator, BaseForecaster) or estimator.get_tag(
        "capability:inverse_transform", False, raise_error=False
    )
    return "handles" if handles else "none"
