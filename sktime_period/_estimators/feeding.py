"""Hand season lengths to an estimator, or to the seasonal parts of a composite."""

from collections.abc import Sequence
from typing import Any

from sktime.forecasting.base import BaseForecaster
from sktime.forecasting.compose import ForecastingPipeline, TransformedTargetForecaster
from sktime.transformations.base import BaseTransformer
from sktime.transformations.compose import MultiplexTransformer, TransformerPipeline
from sktime.transformations.impute import Imputer

from sktime_period._core.results import nearest_period
from sktime_period._estimators.season_parameters import Rule, Settings, rule_for
from sktime_period._estimators.sklearn_bridge import SklearnBridge

_PIPELINES = (TransformedTargetForecaster, TransformerPipeline, ForecastingPipeline)


def feed(
    estimator: Any, lengths: Sequence[float], points: int, params: Any, has_exogenous: bool = False
) -> tuple[Any, Settings]:
    """Return a copy of the estimator set up for these seasons, and what was set, by path."""
    feeder = _Feeder(points, has_exogenous)
    if callable(params):
        feeder.fed = dict(params(tuple(nearest_period(length) for length in lengths)))
        return estimator.clone().set_params(**feeder.fed), feeder.fed
    if params is None:
        fed = feeder.search(estimator.clone(), list(lengths), "")
        if not feeder.fed:
            raise ValueError(
                f"{type(estimator).__name__} has no season parameter that is known here. Name it "
                "with params=, or remove the season first: AutoSeasonality() * estimator."
            )
        return fed, feeder.fed
    names = [params] if isinstance(params, str) else params
    if (
        not isinstance(names, list | tuple)
        or not names
        or not all(isinstance(n, str) for n in names)
    ):
        raise TypeError(
            f"params= takes a parameter's name, a list of names or a function; got {params!r}."
        )
    fed = estimator.clone()
    for name in names:
        fed = feeder.named(fed, list(lengths), name)
    return fed, feeder.fed


class _Feeder:
    def __init__(self, points: int, has_exogenous: bool) -> None:
        self._points, self._has_exogenous = points, has_exogenous
        self.fed: Settings = {}

    def search(self, estimator: Any, lengths: list[float], path: str) -> Any:
        """Feed the estimator if it is seasonal, and otherwise its parts."""
        rule = rule_for(estimator)
        if rule is not None:
            return self._apply(rule, estimator, lengths, path)
        if getattr(estimator, "passthrough", False) is True or isinstance(estimator, SklearnBridge):
            return estimator  # it does not run, or finds its own season
        changes = {}
        for name, value in estimator.get_params(deep=False).items():
            before = len(self.fed)
            if _is_estimator(value):
                value = self.search(value, lengths, f"{path}{name}__")
            elif isinstance(value, list):
                value = self._members(estimator, value, lengths, path)
            if len(self.fed) > before:
                changes[name] = value
        if "forecaster" in changes and hasattr(estimator, "param_grid"):
            changes["param_grid"] = _pruned(estimator.param_grid, changes["forecaster"])
        return _rebuilt(estimator, changes)

    def named(self, estimator: Any, lengths: list[float], name: str) -> Any:
        """Feed the parameter of this name: by its row of the table if it has one, else plainly."""
        known = estimator.get_params()
        if name not in known:
            raise ValueError(
                f"params= names {name!r}, which {type(estimator).__name__} does not have."
            )
        path, _, leaf = name.rpartition("__")
        owner = known[path] if path else estimator
        rule = rule_for(owner)
        if rule is None or rule.parameter != leaf:
            several = isinstance(known[name], list | tuple)
            rule = Rule(leaf, {leaf: [1] if several else 1}, several)
        fed = self._apply(rule, owner, lengths, f"{path}__" if path else "")
        return estimator.set_params(**{path: fed}) if path else fed

    def _members(
        self, owner: Any, members: list[Any], lengths: list[float], path: str
    ) -> list[Any]:
        """Feed every branch; in a pipeline, the first seasonal step, and switch the rest off."""
        fed: list[Any] = []
        for member in members:
            parts = list(member) if isinstance(member, tuple) else [member]
            place = next((i for i, part in enumerate(parts) if _is_estimator(part)), None)
            if place is not None:
                step = parts[place]
                name = parts[0] if place else _free_name(step, members, len(fed))
                parts[place] = self.search(step, lengths, f"{path}{name}__")
                if not place and type(parts[0]) is not type(step):
                    parts.insert(0, name)  # a stand-in answers to the name of what it replaces
                if self._uses_up_the_season(owner, step):
                    lengths = []
            fed.append(tuple(parts) if len(parts) > 1 else parts[0])
        if any(isinstance(member, tuple) for member in fed):
            return [
                m
                if isinstance(m, tuple) or not _is_estimator(m)
                else (_free_name(members[i], members, i), m)
                for i, m in enumerate(fed)
            ]
        return fed

    def _uses_up_the_season(self, owner: Any, step: Any) -> bool:
        if isinstance(owner, ForecastingPipeline):
            # Its transformers work on X: only waves added there account for the season of y.
            return "FourierFeatures" in repr(step) and (
                self._has_exogenous or "YtoX" in repr(owner)
            )
        return isinstance(owner, _PIPELINES) and _takes_season(step)

    def _apply(self, rule: Rule, estimator: Any, lengths: list[float], path: str) -> Any:
        usable = [x for x in lengths if rule.points(estimator, nearest_period(x)) <= self._points]
        if usable:
            settings = rule.settings(estimator, usable)
        elif callable(rule.off):
            stand_in = rule.off(estimator)
            self.fed[path + rule.parameter] = None
            return stand_in
        else:
            settings = dict(rule.off)
        self.fed |= {path + name: value for name, value in settings.items()}
        # STLForecaster hands its seasonal component to a forecaster that needs the period too.
        if _is_estimator(inner := getattr(estimator, "forecaster_seasonal", None)):
            settings["forecaster_seasonal"] = self.search(
                inner, usable, f"{path}forecaster_seasonal__"
            )
        return _rebuilt(estimator, settings)


def _rebuilt(estimator: Any, changes: Settings) -> Any:
    if not changes:
        return estimator
    rebuilt = type(estimator)(**{**estimator.get_params(deep=False), **changes})
    return rebuilt.set_config(**estimator.get_config())


def _pruned(grid: Any, forecaster: Any) -> Any:
    """Drop from a tuner's grid the parameters that a stand-in lacks."""
    if not isinstance(grid, dict):
        return [_pruned(one, forecaster) for one in grid]
    known = forecaster.get_params()
    return {
        name: tried
        for name, tried in grid.items()
        if name in known or name.partition("__")[0] in grid.keys() - {name}
    }


def _is_estimator(value: Any) -> bool:
    return isinstance(value, BaseForecaster | BaseTransformer)


def _free_name(step: Any, members: list[Any], place: int) -> str:
    """Name an unnamed step as sktime does: by its class, numbered if that recurs."""
    same = [i for i, member in enumerate(members) if type(member) is type(step)]
    return type(step).__name__ + (f"_{same.index(place) + 1}" if len(same) > 1 else "")


def _takes_season(step: Any) -> bool:
    """Tell whether a pipeline's step, or the part of it that runs, deals with the season."""
    if isinstance(step, SklearnBridge):
        return True
    if (rule := rule_for(step)) is not None:
        return rule.takes_season
    if getattr(step, "passthrough", False) is True or isinstance(step, Imputer):
        return False
    if isinstance(step, MultiplexTransformer):
        return _takes_season(step.transformer_)
    values = step.get_params(deep=False).values()
    members = [m for value in values for m in (value if isinstance(value, list) else [value])]
    parts = [part for m in members for part in (m if isinstance(m, tuple) else [m])]
    return any(_takes_season(part) for part in parts if _is_estimator(part))
