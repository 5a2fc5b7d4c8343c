"""Decide what an estimator is fed, what is left to its exogenous variables, and what is removed."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
from sktime.forecasting.base import BaseForecaster

from sktime_period._api.assuming import not_yet_held, on_calendar
from sktime_period._api.detection import Detector
from sktime_period._core.arrays import FloatArray
from sktime_period._core.grid import Grid
from sktime_period._core.input import Rows, Sample, read_rows
from sktime_period._core.results import Detection, Season
from sktime_period._estimators.wrappers.doubt import doubts_of
from sktime_period._estimators.wrappers.feeding.feed import feed, feed_once
from sktime_period._estimators.wrappers.feeding.needs import (
    index_types,
    is_plain,
    reads_exogenous,
    takes_gaps,
)
from sktime_period._estimators.wrappers.feeding.offers import Fed, Form, Offer, is_same_season
from sktime_period._estimators.wrappers.feeding.rules import divides, untested_periods
from sktime_period._estimators.wrappers.handover import Handover, by_steps, one_a_time
from sktime_period._estimators.wrappers.inner_index import InnerIndex, with_cutoffs_as_steps
from sktime_period._estimators.wrappers.phase_errors import phase_error
from sktime_period._methods.adjustment.fitted import Adjustment
from sktime_period._methods.adjustment.fitting import Fitted
from sktime_period._methods.adjustment.regressors import Exogenous, Regression
from sktime_period._signal.cycle_trend import cycle_means

# Where the level moves by less than this factor, factors can stand for amounts.
STEADY_LEVEL = 1.5
# A series is spiky if least squares would rest on less than this share of its values.
LEAST_EFFECTIVE_SHARE = 1 / 3

Lengths = tuple[float, ...]
# Reads a series, and detects its seasons.
Detect = Callable[[Rows], tuple[Sample, Detection]]


class Planner:
    """One series and one estimator. The series is read once, and each regression is made once.

    Parameters
    ----------
    options
        The detector's, by which seasons are estimated and removed.
    params
        The wrapper's parameter of that name.
    assumes
        Whether any season may be assumed, the detector's or the user's.
    removes
        Whether the seasons that the estimator does not take are removed.
    searched
        If `y` is a fold, the steps of the whole series.
    """

    def __init__(
        self,
        estimator: Any,
        y: pd.Series,
        X: pd.DataFrame | None = None,
        *,
        detect: Detect,
        options: Detector,
        params: Any,
        assumes: bool,
        removes: bool = True,
        searched: int | None = None,
    ) -> None:
        self._rows, self._values = read_rows(y), one_a_time(y).to_numpy(copy=True)
        self._sample, self.detection = detect(self._rows)
        self._grid = Grid.of(self._rows, self._sample)
        self._estimator = with_cutoffs_as_steps(estimator, self._grid)
        self._options = options if removes else replace(options, holidays=None)
        self._params, self._removes = params, removes
        self._assumes = assumes and removes
        self._fits: dict[tuple[str, tuple[Season, ...], Lengths], Fitted] = {}
        self.steps = len(self._sample.values)
        self._offer = Offer(
            (),
            self.steps,
            has_exogenous=X is not None,
            searched=searched or self.steps,
            axis=self._sample.axis,
            positive=bool(np.nanmin(self._rows.values) > 0),
            spiky=_is_spiky(self._sample),
        )
        self._exogenous = None
        if X is not None and reads_exogenous(estimator):
            X = by_steps(X, self._grid).reindex(np.arange(self.steps))
            self._exogenous = Exogenous(X, is_plain(estimator))
            self.detection = self._with_hidden_seasons(detect)

    def likely(self) -> Lengths:
        """Return the lengths that the detector assumes beside those that it found."""
        return self._options.assumed(self._sample, self.detection.seasons) if self._assumes else ()

    def hand_over(self, seasons: Sequence[Season], likely: Lengths) -> tuple[Fed, Handover]:
        """Feed the estimator what it can take of the seasons that X leaves, and remove the rest."""
        rows, model = self._rows, self._options.model
        fed, handover = self._set_up(seasons, self._fit(model, seasons, likely))
        lowest = np.nanmin(rows.values)
        if lowest < 0:
            return fed, handover
        # The estimator may rely on the sign, as a logarithm or a Poisson loss does.
        adjusted = handover.removed.apply(rows, restore=False)
        if model == "auto" and not handover.seasons.multiplicative and _lift(lowest, adjusted):
            fed, handover = self._set_up(seasons, self._fit("multiplicative", seasons, likely))
            adjusted = handover.removed.apply(rows, restore=False)
        # A transformer's output is the user's to see, and to undo.
        if not isinstance(self._estimator, BaseForecaster):
            return fed, handover
        lift = _lift(lowest, adjusted)
        handed = adjusted + lift
        floor = float(handed[handed > 0].min()) if (handed > 0).any() else 0.0
        positive = self._offer.positive and divides(fed.estimator)
        return fed, replace(handover, lift=lift, floor=floor, positive=positive)

    def _with_hidden_seasons(self, detect: Detect) -> Detection:
        """Add the seasons that the effect of X drowns or cancels."""
        found = self.detection
        regression = self._fit(self._options.model, found.seasons, self.likely()).regression
        if regression is None:
            return found
        steps, residuals = self._without_effect(regression).observed()
        times = self._grid.times(steps.astype(np.int64))
        hidden = [
            season
            for season in detect(read_rows(pd.Series(residuals, times)))[1].seasons
            # A method without a test would name a season in any residuals.
            if not math.isnan(season.pvalue)
            and not any(is_same_season(season.length, one.length) for one in found.seasons)
        ]
        return replace(found, seasons=(*found.seasons, *hidden))

    def _fit(self, model: str, seasons: Sequence[Season], likely: Lengths) -> Fitted:
        key = model, tuple(seasons), likely
        if key not in self._fits:
            self._fits[key] = replace(self._options, model=model).regress(
                self._sample, seasons, self._assumed(seasons, likely), self._exogenous
            )
        return self._fits[key]

    def _assumed(self, seasons: Sequence[Season], likely: Lengths) -> Lengths:
        """Leave to the estimator the user's periods that it can run with, and assume the others."""
        if not self._assumes:
            return ()
        offer = self._offer_of(seasons)
        lengths = list(likely)
        for period, runs in untested_periods(self._estimator, offer).items():
            others = [length for length in lengths if not is_same_season(length, period)]
            if runs:
                lengths = others
            elif others == lengths and period < self._sample.span:
                lengths.append(on_calendar(self._sample, period))
        return not_yet_held(lengths, offer.found)

    def _offer_of(self, seasons: Sequence[Season]) -> Offer:
        return replace(self._offer, found=tuple(season.length for season in seasons))

    def _set_up(self, seasons: Sequence[Season], fit: Fitted) -> tuple[Fed, Handover]:
        sample, grid, fitted = self._sample, self._grid, fit.adjustment
        index = InnerIndex.choose(grid, index_types(self._estimator))
        unexplained = [season for season in seasons if season.length not in fit.explained]
        residuals = self._without_effect(fit.regression)
        offer = self._offer_of(seasons).of(_countable(unexplained, sample))
        if self._removes:
            offer = replace(
                # sktime gets the phase wrong on many a DatetimeIndex.
                offer.of(()) if index.kind == "times" else offer,
                form=_form(fitted, residuals, offer.lengths),
                phase_error=cache(partial(phase_error, fitted, residuals, grid)),
            )
            fed = feed(self._estimator, offer, self._params)
            removed = fitted.without(fed.taken)
        else:
            # A season that will not be removed is better rounded than lost.
            fed, removed = feed_once(self._estimator, offer, self._params), Adjustment(sample.axis)
        values, fills = self._values, not takes_gaps(fed.estimator)
        doubts = doubts_of(removed, residuals, grid)
        return fed, Handover(grid, index, values, fitted, removed, fills, fit.regression, doubts)

    def _without_effect(self, regression: Regression | None) -> Sample:
        sample = self._sample
        if regression is None or self._exogenous is None:
            return sample
        effect = regression.effect(self._exogenous.X)
        if regression.multiplicative:
            return replace(sample, values=sample.values * np.exp(-effect))
        return replace(sample, values=sample.values - effect)


def _form(fitted: Adjustment, sample: Sample, lengths: Lengths) -> Form:
    if not lengths:
        return "either"
    if fitted.multiplicative:
        return "multiplicative"
    level = cycle_means(*sample.observed(), min(lengths))
    return "either" if level.max() <= STEADY_LEVEL * level.min() else "additive"


def _is_spiky(sample: Sample) -> bool:
    """Judge by Kish's effective sample size, with each value's square as its weight."""
    values = sample.observed()[1]
    weights = (values / (np.abs(values).max() or 1)) ** 2
    return bool(weights.sum() ** 2 < LEAST_EFFECTIVE_SHARE * len(weights) * (weights @ weights))


def _countable(seasons: Sequence[Season], sample: Sample) -> Lengths:
    """Return the lengths of the seasons that repeat after a fixed number of steps."""
    by_month = "months" in sample.axis.scale
    return tuple(s.length for s in seasons if by_month or s.calendar not in ("month", "quarter"))


def _lift(lowest: float, adjusted: FloatArray) -> float:
    """Return what gives the series its lowest value back, if it got a negative one or a first 0."""
    after = np.nanmin(adjusted)
    return float(lowest - after) if after <= 0 else 0.0
