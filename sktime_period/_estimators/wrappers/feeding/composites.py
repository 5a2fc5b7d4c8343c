"""The composites that are looked into, and how each shares out the seasons among its parts."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from sktime.forecasting.base import BaseForecaster
from sktime.forecasting.ets import AutoETS
from sktime.transformations.bootstrap import STLBootstrapTransformer

from sktime_period._estimators.wrappers.feeding.needs import uses_exogenous
from sktime_period._estimators.wrappers.feeding.offers import Fed, Offer, taken_by_all
from sktime_period._estimators.wrappers.feeding.parts import (
    is_a,
    is_sktime,
    named_parts,
    rebuilt,
    with_parts,
)
from sktime_period._estimators.wrappers.feeding.rules import rule_for
from sktime_period._estimators.wrappers.feeding.tuners import feed_tuner

Feeder = Callable[[Any, Offer], Fed]

# These steps keep the level, and with it the series' sign and the form of its seasons.
_KEEPING_VALUES = ("Id", "Imputer", "HampelFilter", "Deseasonalizer", "SeasonalAdjuster")
# These turn factors into amounts.
_LOGARITHMIC = ("LogTransformer", "BoxCoxTransformer", "ScaledLogitTransformer")


def feed_any(estimator: Any, offer: Offer) -> Fed:
    """Feed a listed composite or a seasonal estimator. Any other stays as it is and takes none."""
    if not is_sktime(estimator):
        return Fed(estimator)
    for kind in type(estimator).__mro__:
        if kind.__name__ in COMPOSITES:
            return COMPOSITES[kind.__name__](estimator, offer)
    return _plain(estimator, offer)


def _plain(estimator: Any, offer: Offer) -> Fed:
    rule = rule_for(estimator)
    return Fed(estimator) if rule is None else rule.feed(estimator, offer)


def _assembled(owner: Any, parameter: str, parts: dict[str, Fed], taken: tuple[float, ...]) -> Fed:
    settings = {path: v for name, fed in parts.items() for path, v in fed.under(name).items()}
    if settings:
        owner = with_parts(owner, parameter, {name: fed.estimator for name, fed in parts.items()})
    return Fed(owner, settings, taken)


def _branches(parameter: str, selector: str | None = None) -> Feeder:
    """Every branch gets the offer. A season is taken if all that run take it."""

    def feed_branches(owner: Any, offer: Offer) -> Fed:
        parts = {name: feed_any(p, offer) for name, p in named_parts(owner, parameter).items()}
        running = list(parts.values())
        if selector:
            running = [parts.get(getattr(owner, selector), running[0])]
        return _assembled(owner, parameter, parts, taken_by_all(running))

    return feed_branches


def _chain(owner: Any, offer: Offer) -> Fed:
    """Feed the first step that takes a season, and switch off those after it."""
    parts: dict[str, Fed] = {}
    taken: tuple[float, ...] = ()
    for name, step in named_parts(owner, "steps").items():
        # The inverse of these does not put the season back, so a forecast would lack it.
        loses = is_a(step, "STLTransformer", "MSTL") and not step.return_components
        idle = loses and isinstance(owner, BaseForecaster)
        parts[name] = feed_any(step, offer.of(()) if idle else offer)
        taken = taken or parts[name].taken
        if taken or isinstance(step, BaseForecaster):
            offer = offer.of(())
        offer = _after(parts[name].estimator, offer)
    return _assembled(owner, "steps", parts, taken)


def _after(step: Any, offer: Offer) -> Offer:
    """Return the offer for the series that a step hands on."""
    if is_a(step, "OptionalPassthrough"):
        return offer if step.passthrough else _after(step.transformer, offer)
    if is_a(step, "TransformerPipeline"):
        for inner in named_parts(step, "steps").values():
            offer = _after(inner, offer)
        return offer
    if is_a(step, *_KEEPING_VALUES):
        return offer
    if is_a(step, *_LOGARITHMIC):
        return replace(offer, form="additive", positive=False)
    return replace(offer, positive=False)


def _exogenous_chain(owner: Any, offer: Offer) -> Fed:
    """Feed a pipeline whose steps work on X, where only Fourier terms for the model count."""
    *steps, (last, forecaster) = named_parts(owner, "steps").items()
    has_X = offer.has_exogenous or (bool(steps) and not steps[0][1].get_tag("requires_X"))
    as_terms = replace(offer, wanted="fourier")
    parts: dict[str, Fed] = {}
    taken: tuple[float, ...] = ()
    for name, step in steps:
        idle = taken or not (has_X and uses_exogenous(forecaster))
        parts[name] = feed_any(step, as_terms.of(()) if idle else as_terms)
        taken = taken or parts[name].taken
    left = replace(offer, has_exogenous=has_X)
    parts[last] = feed_any(forecaster, left.of(()) if taken else left)
    return _assembled(owner, "steps", parts, taken or parts[last].taken)


def _optional(owner: Any, offer: Offer) -> Fed:
    return Fed(owner) if owner.passthrough else _TRANSFORMER(owner, offer)


def _imputer(owner: Any, offer: Offer) -> Fed:
    """Its forecaster may use the season, which stays in the series."""
    return replace(_FORECASTER(owner, offer), taken=())


def _stl_forecaster(owner: Any, offer: Offer) -> Fed:
    """Feed it, and any forecaster that it was given for its seasonal component."""
    fed = _plain(owner, offer)
    if not fed.taken or owner.forecaster_seasonal is None:
        return fed
    component = replace(offer.of(fed.taken), form="additive", positive=False)
    inner = _branches("forecaster_seasonal")(fed.estimator, component)
    return replace(inner, settings=fed.settings | inner.settings)


def _bagging(owner: Any, offer: Offer) -> Fed:
    """Feed its two parts, default ones too: its own `sp` reaches neither reliably."""
    seed = owner.random_state
    bootstrap = owner.bootstrap_transformer or STLBootstrapTransformer(random_state=seed)
    resampled = replace(offer, positive=False)
    parts = {
        "bootstrap_transformer": feed_any(bootstrap, replace(offer, wanted="keeps")),
        "forecaster": feed_any(owner.forecaster or AutoETS(random_state=seed), resampled),
    }
    if is_a(bootstrap, "STLBootstrapTransformer") and not parts["bootstrap_transformer"].taken:
        # The usual stand-in would shuffle the trend away.
        parts["bootstrap_transformer"] = Fed(rebuilt(bootstrap, {"sp": 2}), {"sp": 2})
    settings = {path: v for name, fed in parts.items() for path, v in fed.under(name).items()}
    bagging = rebuilt(owner, {name: fed.estimator for name, fed in parts.items()})
    return Fed(bagging, settings, taken_by_all(parts.values()))


def _finds_its_own(owner: Any, offer: Offer) -> Fed:
    return Fed(owner, taken=offer.lengths if offer.wanted == "handles" else ())


def _own_transformer(owner: Any, offer: Offer) -> Fed:
    return Fed(owner, taken=feed_any(owner.transformer, offer).taken)


_FORECASTER, _TRANSFORMER = _branches("forecaster"), _branches("transformer")

COMPOSITES: dict[str, Feeder] = {
    "TransformedTargetForecaster": _chain,
    "TransformerPipeline": _chain,
    "ForecastingPipeline": _exogenous_chain,
    "BaseGridSearch": lambda owner, offer: feed_tuner(owner, offer, feed_any),
    "BaggingForecaster": _bagging,
    "STLForecaster": _stl_forecaster,
    "OptionalPassthrough": _optional,
    "Imputer": _imputer,
    "MultiplexForecaster": _branches("forecasters", "selected_forecaster"),
    "MultiplexTransformer": _branches("transformers", "selected_transformer"),
    "FeatureUnion": _branches("transformer_list"),
    "ForecastX": _branches("forecaster_y"),
    **dict.fromkeys(
        [
            "EnsembleForecaster",
            "AutoEnsembleForecaster",
            "StackingForecaster",
            "FallbackForecaster",
        ],
        _branches("forecasters"),
    ),
    **dict.fromkeys(["ConformalIntervals", "NaiveVariance", "Detrender"], _FORECASTER),
    **dict.fromkeys(["UpdateEvery", "UpdateRefitsEvery", "DontUpdate"], _FORECASTER),
    **dict.fromkeys(["ColumnwiseTransformer", "FitInTransform", "TransformByLevel"], _TRANSFORMER),
    "SeasonalAdjuster": _finds_its_own,
    "PeriodForecaster": _finds_its_own,
    "PeriodTransformer": _own_transformer,
}
