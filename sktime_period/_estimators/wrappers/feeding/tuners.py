"""Feed a tuner, whose grid may replace a fed step or undo a setting."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._estimators.wrappers.feeding.offers import Fed, Offer, Settings, taken_by_all
from sktime_period._estimators.wrappers.feeding.parts import is_sktime, rebuilt

GRID_NAMES = ("param_grid", "param_distributions")


def grid_name(tuner: Any) -> str | None:
    """Return the parameter that holds a tuner's grid, or None for any other estimator."""
    return next((name for name in GRID_NAMES if hasattr(tuner, name)), None)


def feed_tuner(tuner: Any, offer: Offer, feed: Callable[[Any, Offer], Fed]) -> Fed:
    """Feed the forecaster and the grid's values. A season is taken if every trial takes it."""
    name = grid_name(tuner)
    if name is None:
        return Fed(tuner)
    if offer.lengths:
        windows = [len(train) for train, _ in tuner.cv.split(pd.RangeIndex(offer.points))]
        offer = replace(offer, points=min(windows, default=offer.points))
    base = feed(tuner.forecaster, offer)
    given = getattr(tuner, name)
    results = [
        _feed_grid(grid, tuner.forecaster, base, lambda trial: feed(trial, offer))
        for grid in ([given] if isinstance(given, dict) else given)
    ]
    settings, changes = base.under("forecaster"), {"forecaster": base.estimator}
    if any(result.settings for result in results):
        grids = [result.estimator for result in results]
        settings[name] = changes[name] = grids[0] if isinstance(given, dict) else grids
    return Fed(rebuilt(tuner, changes), settings, taken_by_all(results))


def _feed_grid(grid: Settings, forecaster: Any, base: Fed, feed: Callable[[Any], Fed]) -> Fed:
    """Return the grid with each value as feeding leaves it; `settings` names what changed.

    Values are tried one at a time, beside the first value of each other parameter.
    """
    listed = {
        name: values
        for name, values in grid.items()
        if isinstance(values, list | tuple | range | np.ndarray) and len(values)
    }
    firsts = {name: values[0] for name, values in listed.items()}

    def trial(point: Settings) -> Fed:
        fed = feed(_at(forecaster, point))
        return fed if _is_reachable(fed, base, point) else replace(fed, taken=())

    trials = [first := trial(firsts)]
    known = first.estimator.get_params()
    # What a stand-in lacks cannot be tuned, nor can a distribution be made to give the period.
    changed: Settings = {
        name: None
        for name in grid
        if name not in known or (name in first.settings and name not in listed)
    }
    for name in [name for name in listed if name not in changed]:
        row = [first, *(trial(firsts | {name: value}) for value in listed[name][1:])]
        trials += row
        if any(path == name or path.startswith(f"{name}__") for t in row for path in t.settings):
            changed[name] = _distinct([t.estimator.get_params().get(name) for t in row])
    new = {name: values for name, values in (grid | changed).items() if values is not None}
    return Fed(new, changed, taken_by_all(trials))


def _at(forecaster: Any, point: Settings) -> Any:
    own = {name: value.clone() if is_sktime(value) else value for name, value in point.items()}
    return forecaster.clone().set_params(**own)


def _is_reachable(fed: Fed, base: Fed, point: Settings) -> bool:
    """Tell whether the tuner, which sets only the grid's parameters, arrives at the fed trial."""
    wanted = fed.estimator.get_params()
    try:
        reached = _at(base.estimator, {name: wanted[name] for name in point if name in wanted})
    except ValueError:
        return False
    values = reached.get_params()
    return all(values.get(path) == value for path, value in fed.settings.items())


def _distinct(values: list[Any]) -> list[Any]:
    distinct: list[Any] = []
    for value in values:
        if is_sktime(value) or value not in distinct:
            distinct.append(value)
    return distinct
