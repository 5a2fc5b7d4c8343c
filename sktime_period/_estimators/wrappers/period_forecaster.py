"""Detect the season, then forecast with it."""

from copy import deepcopy
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd
from sktime.datatypes import convert_to, mtype
from sktime.forecasting.base import BaseForecaster
from sktime.forecasting.naive import NaiveForecaster
from sktime.split import ExpandingGreedySplitter, ExpandingWindowSplitter
from sktime.split.base import BaseSplitter
from sktime.utils.validation.forecasting import check_cv

from sktime_period._core.checks import check_flag, check_number
from sktime_period._core.frames import instances
from sktime_period._estimators.bare_values import as_frame
from sktime_period._estimators.wrappers import forecasting
from sktime_period._estimators.wrappers.backtest import Choice, backtest
from sktime_period._estimators.wrappers.base import SeasonWrapper, in_order_of, is_indexed
from sktime_period._estimators.wrappers.feeding.hierarchies import (
    fitted_within,
    spans_series,
    wrapped_within,
)
from sktime_period._estimators.wrappers.feeding.parts import rebuilt
from sktime_period._estimators.wrappers.handover import Handover, joined
from sktime_period._estimators.wrappers.state import all_or_nothing, whole_copy
from sktime_period._estimators.wrappers.validation import warn_of_counted_rows, warn_of_seen_folds

_INHERITED_TAGS = [
    "requires-fh-in-fit",
    "capability:exogenous",
    "capability:insample",
    "capability:pred_int",
    "capability:pred_int:insample",
    "capability:categorical_in_X",
]
_PANELS = ["pd-multiindex", "pd_multiindex_hier"]


class PeriodForecaster(SeasonWrapper, BaseForecaster):
    """Detect the seasons of the training data, and forecast with them.

    The forecaster is fed the seasons that it can take; the others are removed before it and
    restored after it. What `X` explains is left to `X`, if the forecaster uses it. Intervals
    allow for the error of the removed patterns.

    The forecaster sees a gapless series, and results come back at your own kind of times. Gaps
    that it cannot take are filled from trend and season. Each series of a panel, hierarchy or
    frame gets its own seasons; `summary()` lists them.

    Parameters
    ----------
    forecaster : sktime forecaster
        In a pipeline the first seasonal step gets the period, and later ones are switched
        off. Every branch of an ensemble gets it, if all can take it.
    detector : detector, optional
        By default `AutoSeasonality()`.
    params : str, list of str or function, optional
        The parameters to set, such as "estimator__sp", or a function from the tuple of
        periods to a dict of parameters. By default they are looked up.
    cv : sktime splitter, optional
        Backtest the detector's answer, its leading candidates and no season; keep the best.
        In a near tie the trial with fewer seasons wins, and then the detector's.
    scoring : sktime metric or function of (y_true, y_pred), optional
        The backtest's measure; by default the mean absolute error. Lower is better, unless
        it is a sktime metric whose tag `lower_is_better` is False.
    n_candidates : int, default 3
        How many of the leading candidates to backtest.
    redetect : bool, default False
        If True, `update` with `update_params=True` detects and fits anew on all data up to
        the new cutoff. A detector with a `window` takes the seasons from that.

    Attributes
    ----------
    sp_, periods_ : int, tuple of int
        The periods chosen, strongest first, whether fed, removed or explained by `X`.
    detection_ : Detection
        The detector's result on the training data, with any season that shows only in what `X`
        leaves.
    fed_params_ : dict
        What was set, by parameter path. None marks a step that had to be left out.
    removed_periods_ : tuple of int
        The periods that the forecaster does not see.
    assumed_periods_ : tuple of int
        Those of them that no test has shown: what the detector assumes, and a period that was set
        on the forecaster but for which it has too few data.
    holidays_ : pandas.DataFrame
        The holidays and trading days that it does not see either, as on the detector.
    forecaster_ : sktime forecaster
        The fitted copy. It works on the gapless index, without the removed seasons.
    cv_results_ : pandas.DataFrame
        With `cv`: each trial's `sp`, `periods`, `source` and `score`, the winner first.

    Examples
    --------
    >>> from sktime.datasets import load_airline
    >>> from sktime.forecasting.theta import ThetaForecaster
    >>> from sktime_period import PeriodForecaster
    >>> PeriodForecaster(ThetaForecaster()).fit(load_airline()).fed_params_
    {'sp': 12}
    """

    _tags = {
        "authors": "sktime-period developers",
        "maintainers": "sktime-period developers",
        "y_inner_mtype": "pd.Series",
        "capability:multivariate": False,
        "capability:missing_values": True,
        "capability:update": True,
        "capability:pred_int": True,
        "requires-fh-in-fit": False,
        "X-y-must-have-same-index": False,
    }
    _copies_name = "forecasters_"
    # The type of the array that `update` last gave sktime as a frame. Forecasts keep to it.
    _array_type: str | None = None

    def __init__(
        self,
        forecaster: Any,
        detector: Any = None,
        *,
        params: Any = None,
        cv: Any = None,
        scoring: Any = None,
        n_candidates: int = 3,
        redetect: bool = False,
    ) -> None:
        self.forecaster = forecaster
        self.detector = detector
        self.params = params
        self.cv = cv
        self.scoring = scoring
        self.n_candidates = n_candidates
        self.redetect = redetect
        self._array_type = None
        super().__init__()
        if isinstance(forecaster, BaseForecaster):
            self.clone_tags(forecaster, _INHERITED_TAGS)
        if spans_series(forecaster):
            self.set_tags(
                y_inner_mtype=["pd.Series", *_PANELS], X_inner_mtype=["pd.DataFrame", *_PANELS]
            )

    def summary(self) -> pd.DataFrame:
        """Return `sp`, `periods`, `strength`, `pvalue` and what was done with the seasons.

        That is `fed_params`, `removed_periods` and `assumed_periods`. There is one row a series.
        """
        self.check_is_fitted()
        if all(hasattr(one, "sp_") for one in self._singles()):
            return super().summary()
        tables = [
            fitted_within(one.forecaster_, PeriodForecaster).summary() for one in self._singles()
        ]
        if len(tables) == 1:
            return tables[0]
        return pd.concat(tables, keys=self.forecasters_.columns, names=["variable"])

    def fit(self, y: Any, X: Any = None, fh: Any = None) -> Self:
        """Find the seasons of each series in `y`, and fit a copy of the forecaster to it."""
        # Around a hierarchy, it is the wrappers within that detect.
        with self._batched(None if spans_series(self.forecaster) else y):
            super().fit(y, X, _horizon(fh))
        return self

    def fit_predict(self, y: Any, X: Any = None, fh: Any = None, X_pred: Any = None) -> Any:
        """Fit afresh, then forecast."""
        return self.fit(y, X, fh).predict(X=X if X_pred is None else X_pred)

    def predict(self, fh: Any = None, X: Any = None) -> Any:
        """Forecast at the times of the horizon."""
        forecast = super().predict(_horizon(fh), X)
        if self._array_type:
            return convert_to(forecast, self._array_type)
        return self._with_float_times(forecast)

    def predict_interval(self, fh: Any = None, X: Any = None, coverage: Any = 0.9) -> Any:
        """Return prediction intervals."""
        return self._with_float_times(super().predict_interval(_horizon(fh), X, coverage))

    def predict_quantiles(self, fh: Any = None, X: Any = None, alpha: Any = None) -> Any:
        """Return quantile forecasts."""
        return self._with_float_times(super().predict_quantiles(_horizon(fh), X, alpha))

    def predict_var(self, fh: Any = None, X: Any = None, cov: bool = False) -> Any:
        """Return variance forecasts."""
        return self._with_float_times(super().predict_var(_horizon(fh), X, cov))

    def predict_proba(self, fh: Any = None, X: Any = None, marginal: bool = True) -> Any:
        """Return the forecasts' distribution."""
        return super().predict_proba(_horizon(fh), X, marginal)

    def update(self, y: Any, X: Any = None, update_params: bool = True) -> Self:
        """Pass new data on to the fitted forecaster; see `redetect`. An array continues y."""
        self.check_is_fitted()
        array_type = None
        if isinstance(y, np.ndarray) and y.size and self.cutoff.dtype.kind == "i":
            array_type = mtype(y, "Panel" if y.ndim == 3 else "Series")
            y, X = self._continuing(y), self._continuing(X)
        with all_or_nothing(self):
            super().update(y, X, update_params)
        if y is not None and len(y):
            self._array_type = array_type
        return self

    def update_predict_single(
        self, y: Any = None, fh: Any = None, X: Any = None, update_params: bool = True
    ) -> Any:
        """Update, then predict."""
        return self.update(y, X, update_params).predict(fh, X)

    def update_predict(
        self,
        y: Any,
        cv: Any = None,
        X: Any = None,
        update_params: bool = True,
        reset_forecaster: bool = True,
    ) -> Any:
        """Update with each window of `cv` in turn, and predict from each."""
        self.check_is_fitted()
        cv = ExpandingWindowSplitter(initial_window=1) if cv is None else check_cv(cv)
        model = whole_copy(self) if reset_forecaster else self
        y = self._readable(self._continuing(y))
        forecasts, cutoffs = [], []
        for window, _ in cv.split(y):
            forecasts.append(model.update_predict_single(y.iloc[window], cv.fh, X, update_params))
            cutoffs.append(model.cutoff[0])
        if not forecasts:
            return pd.DataFrame()
        one_step = len(forecasts[0]) == 1
        return (
            pd.concat(forecasts)
            if one_step
            else pd.concat(forecasts, axis=1, keys=cutoffs, sort=False)
        ).sort_index()

    def predict_residuals(self, y: Any = None, X: Any = None) -> Any:
        """Return `y` less the forecasts at its times."""
        self.check_is_fitted()
        if not is_indexed(y):
            return super().predict_residuals(y, X)
        y = self._readable(y)
        times = y.index.get_level_values(-1).unique()
        # sktime remembers the last horizon, so a copy is asked. A direct model has only its own.
        is_direct = self.get_tag("requires-fh-in-fit")
        horizon = None if is_direct else forecasting.Horizon.at(times, self.cutoff)
        predicted = BaseForecaster.predict(whole_copy(self), horizon, X)
        if not times.isin(predicted.index.get_level_values(-1)).all():
            raise ValueError("y has times outside the horizon that was fitted. Fit with those.")
        return self._with_float_times(y - predicted.reindex(y.index).to_numpy().reshape(y.shape))

    def _continuing(self, data: Any) -> Any:
        return as_frame(data, int(self.cutoff[0]) + 1) if isinstance(data, np.ndarray) else data

    def _check_X_y(self, X: Any = None, y: Any = None, **options: Any) -> Any:
        y, names = self._readable(self._in_fitted_order(y)), self._instances()
        if is_indexed(y) and isinstance(y.index, pd.MultiIndex):
            names = [name for name, _ in instances(y.index)]
        if self.get_tag("capability:exogenous") and _PANELS[0] not in self.get_tag("y_inner_mtype"):
            X = in_order_of(X, names)
        return super()._check_X_y(X=self._readable(X), y=y, **options)

    def _fit(self, y: Any, X: pd.DataFrame | None, fh: Any) -> Self:
        if not isinstance(self.forecaster, BaseForecaster):
            raise TypeError(f"forecaster must be a sktime forecaster; got {self.forecaster!r}.")
        check_number("n_candidates", self.n_candidates, at_least=0, whole=True)
        check_flag("redetect", self.redetect)
        if self.cv is not None and not isinstance(self.cv, BaseSplitter):
            raise TypeError(f"cv must be a splitter from sktime.split; got {self.cv!r}.")
        if isinstance(y.index, pd.MultiIndex):
            whole = wrapped_within(self.forecaster, lambda f: rebuilt(self, {"forecaster": f}))
            self.forecaster_, self._seen = whole.clone().fit(y, X=X, fh=fh), None
        else:
            self._fit_series(y, X, fh)
            self._seen = (y.copy(), deepcopy(X)) if self.redetect else None
        return self

    def _fit_series(self, y: pd.Series, X: pd.DataFrame | None, fh: Any) -> None:
        planner = self._planner(self.forecaster, y, X)
        choice = Choice.detected(planner)
        if self.cv is not None:
            planner_for = partial(self._planner, self.forecaster, searched=planner.steps)
            choice, self.cv_results_ = backtest(
                planner_for, y, X, self.cv, self.scoring, self.n_candidates, choice
            )
        fed, handover = planner.hand_over(*choice)
        self._adopt(planner.detection, choice.seasons, fed, handover)
        self.forecaster_ = forecasting.fit(fed.estimator, handover, y, X, fh)
        self._move_on(handover, y, X)
        warn_of_seen_folds(fed.estimator, handover)

    def _move_on(self, handover: Handover, y: pd.Series, X: pd.DataFrame | None) -> None:
        self._handover = handover
        self._set_cutoff(handover.grid.labelled(y.index[-1:]))
        if X is not None:
            self._latest_X = forecasting.latest_row(handover.grid, X, self.cutoff)

    def _update(self, y: Any, X: pd.DataFrame | None = None, update_params: bool = True) -> Self:
        seen = self._seen and (joined(self._seen[0], y), joined(self._seen[1], X))
        if seen and update_params:
            past = [None if data is None else data.loc[: y.index[-1]] for data in seen]
            self._fit_series(past[0], past[1], self._last_horizon())
        elif self._handover is None:
            self.forecaster_.update(y, X=X, update_params=update_params)
        else:
            handover = forecasting.update(self.forecaster_, self._handover, y, X, update_params)
            self._move_on(handover, y, X)
        self._seen = seen
        return self

    def _last_horizon(self) -> Any:
        try:
            return self.fh
        except ValueError:  # none was given yet
            return None

    def _ask(self, method: str, fh: Any, X: Any, **options: Any) -> Any:
        if self._handover is None:
            return getattr(self.forecaster_, method)(fh=fh, X=X, **options)
        if fh.is_relative:
            warn_of_counted_rows(self._handover.grid)
        return forecasting.predict(
            self.forecaster_, self._handover, method, fh, self.cutoff, X, self._latest_X, **options
        )

    def _predict(self, fh: Any, X: Any) -> Any:
        return self._ask("predict", fh, X)

    def _predict_interval(self, fh: Any, X: Any, coverage: Any) -> Any:
        return self._ask("predict_interval", fh, X, coverage=coverage)

    def _predict_quantiles(self, fh: Any, X: Any, alpha: Any) -> Any:
        return self._ask("predict_quantiles", fh, X, alpha=alpha)

    def _predict_var(self, fh: Any, X: Any = None, cov: bool = False) -> Any:
        return self._ask("predict_var", fh, X, cov=cov)

    def _predict_proba(self, fh: Any, X: Any, marginal: bool = True) -> Any:
        own = self._ask("predict_proba", fh, X, marginal=marginal)
        # Where the forecaster's own distribution will not do, sktime makes a normal one.
        return super()._predict_proba(fh=fh, X=X, marginal=marginal) if own is None else own

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the parameters for sktime's checks."""
        cv = ExpandingGreedySplitter(test_size=1, folds=1)
        return [
            {"forecaster": NaiveForecaster()},
            {"forecaster": NaiveForecaster("mean"), "cv": cv, "n_candidates": 1, "redetect": True},
        ]


def _horizon(fh: Any) -> Any:
    return None if fh is None else forecasting.Horizon.of(fh)
