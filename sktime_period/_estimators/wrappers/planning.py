"""Decide what an estimator is fed, what is left to its regressors, and what is removed."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from sktime.forecasting.base import BaseForecaster

from sktime_period._core.grid import Grid
from sktime_period._core.input import Rows, Sample, read_rows, to_sample
from sktime_period._core.results import Detection, Season
from sktime_period._estimators.wrappers.doubt import doubts_of
from sktime_period._estimators.wrappers.feeding.feed import feed, feed_once
from sktime_period._estimators.wrappers.feeding.needs import (
    index_types,
    is_plain,
    reads_exogenous,
    takes_gaps,
)
from sktime_period._estimators.wrappers.feeding.offers import Fed, Offer, is_same_season
from sktime_period._estimators.wrappers.handover import Handover, by_steps, one_a_time
from sktime_period._estimators.wrappers.inner_index import InnerIndex, with_cutoffs_as_steps
from sktime_period._estimators.wrappers.slips import slip_errors
from sktime_period._methods.adjustment.fitted import Adjustment
from sktime_period._methods.adjustment.fitting import adjustment_for, seen_twice
from sktime_period._methods.adjustment.regressors import Explained, explain


def with_hidden_seasons(
    detect: Callable[[pd.Series], Detection],
    forecaster: Any,
    X: pd.DataFrame | None,
    model: str,
    y: pd.Series,
) -> Detection:
    """Detect the seasons of y, and add those that X's effect drowns or cancels."""
    found = detect(y)
    if X is None:
        return found
    rows = read_rows(y)
    sample = to_sample(rows)
    grid = Grid.of(rows, sample)
    explained = _explained(forecaster, sample, grid, found.seasons, X, model)
    if explained is None:
        return found
    steps, rest = explained.rest.observed()
    hidden = [
        season
        for season in detect(pd.Series(rest, grid.times(steps.astype(np.int64)))).seasons
        # A method without a test would name a season in any rest.
        if not math.isnan(season.pvalue)
        and not any(is_same_season(season.length, one.length) for one in found.seasons)
    ]
    return replace(found, seasons=(*found.seasons, *hidden))


def hand_over(
    estimator: Any,
    y: pd.Series,
    seasons: Sequence[Season],
    X: pd.DataFrame | None = None,
    *,
    params: Any,
    model: str,
    pattern: str,
    holidays: Any = None,
    removes: bool = True,
    searched: int | None = None,
) -> tuple[Fed, Handover]:
    """Feed the estimator what it can take of the seasons that X leaves.

    If `removes`, remove the rest. If y is a fold, `searched` is the whole series' steps.
    """
    rows = read_rows(y)
    sample = to_sample(rows)
    grid, points = Grid.of(rows, sample), len(sample.values)
    estimator = with_cutoffs_as_steps(estimator, grid)
    index = InnerIndex.choose(grid, index_types(estimator))
    rest, left, regression = sample, seasons, None
    if explained := _explained(estimator, sample, grid, seasons, X, model):
        rest, regression = explained.rest, explained.regression
        left = [season for season in seasons if season.length not in explained.lengths]
        model = "multiplicative" if regression.multiplicative else "additive"

    def set_up(model: str) -> tuple[Fed, Handover]:
        fitted = adjustment_for(rest, left, model, pattern, holidays if removes else None)
        offer = Offer(
            # sktime gets the phase wrong on many a DatetimeIndex.
            () if index.kind == "times" and removes else _countable(left, sample),
            points,
            X is not None,
            found=tuple(season.length for season in seasons),
            searched=searched or points,
            # A season that will not be removed is better rounded than lost.
            slips=slip_errors(fitted, rest, grid) if removes else {},
            axis=sample.axis,
        )
        fed = (feed if removes else feed_once)(estimator, offer, params)
        removed = fitted.without(fed.taken) if removes else Adjustment(sample.axis)
        values, fills = one_a_time(y).to_numpy(copy=True), not takes_gaps(fed.estimator)
        doubts = doubts_of(removed, rest, grid)
        return fed, Handover(grid, index, values, fitted, removed, fills, regression, doubts)

    fed, handover = set_up(model)
    if np.nanmin(rows.values) < 0:
        return fed, handover
    # The estimator may rely on the sign, as a logarithm or a Poisson loss does.
    if model == "auto" and _lift(handover, rows):
        fed, handover = set_up("multiplicative")
    # A transformer's output is the user's to see, and to undo.
    if isinstance(estimator, BaseForecaster):
        handover = replace(handover, lift=_lift(handover, rows))
        handed = handover.adjust(rows.values, y.index)
        floor = handed[handed > 0].min() if (handed > 0).any() else 0
        handover = replace(handover, floor=float(floor))
    return fed, handover


def _explained(
    forecaster: Any, sample: Sample, grid: Grid, seasons: Sequence[Season], X: Any, model: str
) -> Explained | None:
    """Regress the series on X, if the forecaster will."""
    if X is None or not reads_exogenous(forecaster):
        return None
    lengths = [season.length for season in seen_twice(sample, seasons)]
    X = by_steps(X, grid).reindex(np.arange(len(sample.values)))
    return explain(sample, lengths, X, model, is_plain(forecaster))


def _countable(seasons: Sequence[Season], sample: Sample) -> tuple[float, ...]:
    """Return the lengths of the seasons that repeat after a fixed number of steps."""
    by_month = "months" in sample.axis.scale
    return tuple(s.length for s in seasons if by_month or s.calendar not in ("month", "quarter"))


def _lift(handover: Handover, rows: Rows) -> float:
    """Return what gives the series its lowest value back, if it got a negative one or a first 0."""
    before = np.nanmin(rows.values)
    after = np.nanmin(handover.removed.apply(rows, restore=False))
    return float(before - after) if after <= 0 else 0.0
