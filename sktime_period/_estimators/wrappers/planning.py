"""Decide what an estimator is fed, what is left to its regressors, and what is removed."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from sktime.forecasting.base import BaseForecaster

from sktime_period._api.assuming import not_yet_held, on_calendar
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
from sktime_period._estimators.wrappers.feeding.rules import untested_periods
from sktime_period._estimators.wrappers.handover import Handover, by_steps, one_a_time
from sktime_period._estimators.wrappers.inner_index import InnerIndex, with_cutoffs_as_steps
from sktime_period._estimators.wrappers.slips import slip_errors
from sktime_period._methods.adjustment.fitted import Adjustment
from sktime_period._methods.adjustment.fitting import fit_sample
from sktime_period._methods.adjustment.regressors import Exogenous, Regression

# Given a series and the seasons found in it, the lengths that are estimated beside them.
Assume = Callable[[Sample, Sequence[Season]], tuple[float, ...]]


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
    exogenous = _exogenous(forecaster, sample, grid, X)
    if exogenous is None:
        return found
    regression = fit_sample(sample, found.seasons, model, "fixed", exogenous=exogenous).regression
    if regression is None:
        return found
    steps, rest = _without_effect(sample, regression, exogenous).observed()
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
    assume: Assume | None = None,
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
    exogenous = _exogenous(estimator, sample, grid, X)
    found = tuple(season.length for season in seasons)
    bare = Offer((), points, X is not None, found=found, searched=searched or points, axis=sample.axis)
    assumed = _assumed(estimator, sample, bare, assume(sample, seasons)) if assume and removes else ()

    def set_up(model: str) -> tuple[Fed, Handover]:
        fit = fit_sample(
            sample, seasons, model, pattern, holidays if removes else None, assumed, exogenous
        )
        fitted, regression = fit.adjustment, fit.regression
        left = [season for season in seasons if season.length not in fit.explained]
        rest = _without_effect(sample, regression, exogenous)
        offer = replace(
            bare,
            # sktime gets the phase wrong on many a DatetimeIndex.
            lengths=() if index.kind == "times" and removes else _countable(left, sample),
            # A season that will not be removed is better rounded than lost.
            slips=slip_errors(fitted, rest, grid) if removes else {},
        )
        fed = (feed if removes else feed_once)(estimator, offer, params)
        removed = fitted.without((*fed.taken, *fit.explained)) if removes else Adjustment(sample.axis)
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


def _assumed(
    estimator: Any, sample: Sample, offer: Offer, likely: Sequence[float]
) -> tuple[float, ...]:
    """Leave to the estimator the user's own periods that it can run with, and assume the others."""
    own = untested_periods(estimator, offer)
    kept = [period for period, runs in own.items() if runs]
    lost = [on_calendar(sample, x) for x, runs in own.items() if not runs and x < sample.span]
    lengths = [*likely, *(x for x in lost if not any(is_same_season(x, one) for one in likely))]
    lengths = [x for x in lengths if not any(is_same_season(x, period) for period in kept)]
    return not_yet_held(lengths, offer.found)


def _exogenous(forecaster: Any, sample: Sample, grid: Grid, X: Any) -> Exogenous | None:
    """Return X with a row for each step, if the forecaster will regress on it."""
    if X is None or not reads_exogenous(forecaster):
        return None
    X = by_steps(X, grid).reindex(np.arange(len(sample.values)))
    return Exogenous(X, is_plain(forecaster))


def _without_effect(
    sample: Sample, regression: Regression | None, exogenous: Exogenous | None
) -> Sample:
    if regression is None or exogenous is None:
        return sample
    effect = regression.effect(exogenous.X)
    values = sample.values * np.exp(-effect) if regression.multiplicative else sample.values - effect
    return replace(sample, values=values)


def _countable(seasons: Sequence[Season], sample: Sample) -> tuple[float, ...]:
    """Return the lengths of the seasons that repeat after a fixed number of steps."""
    by_month = "months" in sample.axis.scale
    return tuple(s.length for s in seasons if by_month or s.calendar not in ("month", "quarter"))


def _lift(handover: Handover, rows: Rows) -> float:
    """Return what gives the series its lowest value back, if it got a negative one or a first 0."""
    before = np.nanmin(rows.values)
    after = np.nanmin(handover.removed.apply(rows, restore=False))
    return float(before - after) if after <= 0 else 0.0
