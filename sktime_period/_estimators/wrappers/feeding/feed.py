"""Hand an estimator the seasons that it can take, and learn which those are."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from sktime.forecasting.base import BaseForecaster

from sktime_period._core.results import nearest_period
from sktime_period._estimators.wrappers.feeding.composites import feed_any
from sktime_period._estimators.wrappers.feeding.offers import Fed, Offer
from sktime_period._estimators.wrappers.feeding.rules import Rule, presumed_effect, rule_for


def feed(estimator: Any, offer: Offer, params: Any) -> Fed:
    """Return a copy of the estimator, set up for the seasons in the result's `taken`."""
    fed = feed_once(estimator, offer, params)
    # What is left will be removed, so no part may be told of it.
    while set(fed.taken) != set(offer.lengths):
        offer = offer.of([length for length in offer.lengths if length in fed.taken])
        fed = feed_once(estimator, offer, params)
    return fed


def feed_once(estimator: Any, offer: Offer, params: Any) -> Fed:
    """Return a copy of the estimator in which each part has what it can use."""
    estimator = estimator.clone()
    if params is None:
        return feed_any(estimator, offer)
    if callable(params):
        settings = dict(params(tuple(map(nearest_period, offer.lengths))))
        handles = presumed_effect(estimator) == "handles"
        return Fed(estimator.set_params(**settings), settings, offer.lengths if handles else ())
    names = [params] if isinstance(params, str) else params
    if not (names and isinstance(names, list | tuple) and all(isinstance(n, str) for n in names)):
        raise TypeError(
            f"params= takes a parameter's name, a list of names or a function; got {params!r}."
        )
    return _feed_named(estimator, offer, names)


def removes_seasons(transformer: Any, params: Any) -> bool:
    """Tell whether the transformer takes a season out, by offering it one that any can take."""
    return not callable(params) and bool(
        feed_once(transformer, Offer((2.0,), sys.maxsize, found=(2.0,)), params).taken
    )


def _feed_named(estimator: Any, offer: Offer, names: Sequence[str]) -> Fed:
    """Feed each parameter by its row of the table if it has one, else plainly."""
    # Whoever names a forecaster's parameter vouches that it deals with the season.
    result, presumed = Fed(estimator), presumed_effect(estimator)
    for name in names:
        known = result.estimator.get_params()
        if name not in known:
            raise ValueError(
                f"params= names {name!r}, which {type(estimator).__name__} does not have."
            )
        path, _, leaf = name.rpartition("__")
        owner = known[path] if path else result.estimator
        rule = rule_for(owner)
        if rule is None or rule.parameter != leaf:
            several = isinstance(known[name], list | tuple)
            rule = Rule(
                leaf, {leaf: [1] if several else 1}, several, given=lambda *_: (), effect=presumed
            )
        elif rule.effect == "fourier" and isinstance(estimator, BaseForecaster):
            rule = replace(rule, effect=presumed)
        fed = rule.feed(owner, offer)
        whole = result.estimator.set_params(**{path: fed.estimator}) if path else fed.estimator
        result = Fed(whole, result.settings | fed.under(path), (*result.taken, *fed.taken))
    return result
