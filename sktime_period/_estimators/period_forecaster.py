"""Detect the season, then forecast with it."""

from typing import Any, Self

import pandas as pd
from sktime.forecasting.base import BaseForecaster
from sktime.forecasting.naive import NaiveForecaster
from sktime.split import ExpandingGreedySplitter
from sktime.split.base import BaseSplitter

from sktime_period._core.checks import check_flag, check_number
from sktime_period._core.results import season_lengths
from sktime_period._estimators.backtest import backtest
from sktime_period._estimators.feeding import feed
from sktime_period._estimators.wrapper import SeasonWrapper

_INHERITED_TAGS = [
    "requires-fh-in-fit",
    "capability:exogenous",
    "capability:insample",
    "capability:missing_values",
    "capability:pred_int",
    "capability:pred_int:insample",
    "capability:categorical_in_X",
    "X-y-must-have-same-index",
    "enforce_index_type",
]


class PeriodForecaster(SeasonWrapper, BaseForecaster):
    """Detect the season of the training data, and hand it to a forecaster.

    With no season, or too few cycles for the model, its seasonality is switched off. Each
    series of a panel, hierarchy or frame gets its own period; `summary()` lists them.

    Parameters
    ----------
    forecaster : sktime forecaster
        In a pipeline the first seasonal step gets the period, and later ones are switched
        off. Every branch of an ensemble or multiplexer gets it.
    detector : detector, optional
        By default `AutoSeasonality()`.
    params : str, list of str or function, optional
        The parameters to set, such as "estimator__sp", or a function from the tuple of
        periods to a dict of parameters. By default they are looked up.
    cv : sktime splitter, optional
        Backtest the detector's answer, its leading candidates and no season; keep the best.
    scoring : sktime metric or function of (y_true, y_pred), optional
        The backtest's measure; by default the mean absolute error.
    n_candidates : int, default 3
        How many of the leading candidates to backtest.
    redetect : bool, default False
        If True, `update` with `update_params=True` detects and fits anew on all data seen.

    Attributes
    ----------
    sp_, periods_ : int, tuple of int
        The periods chosen.
    detection_ : Detection
        The detector's result on the training data.
    fed_params_ : dict
        What was set, by parameter path. None marks a step that had to be left out.
    forecaster_ : sktime forecaster
        The fitted copy.
    cv_results_ : pandas.DataFrame
        With `cv`: each trial's `sp`, `periods`, `source` and `score`, best first.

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
        "capability:update": True,
        "capability:pred_int": True,
        "requires-fh-in-fit": False,
    }
    _copies_name = "forecasters_"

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
        super().__init__()
        if isinstance(forecaster, BaseForecaster):
            self.clone_tags(forecaster, _INHERITED_TAGS)

    def update(self, y: Any, X: Any = None, update_params: bool = True) -> Self:
        """Pass new data on to the fitted forecaster; see `redetect`."""
        super().update(self._in_fitted_order(y), X, update_params)
        return self

    def update_predict_single(
        self, y: Any = None, fh: Any = None, X: Any = None, update_params: bool = True
    ) -> Any:
        """Update, then predict."""
        return super().update_predict_single(self._in_fitted_order(y), fh, X, update_params)

    def _fit(self, y: pd.Series, X: pd.DataFrame | None, fh: Any) -> Self:
        if not isinstance(self.forecaster, BaseForecaster):
            raise TypeError(f"forecaster must be a sktime forecaster; got {self.forecaster!r}.")
        check_number("n_candidates", self.n_candidates, at_least=0, whole=True)
        check_flag("redetect", self.redetect)
        if self.cv is not None and not isinstance(self.cv, BaseSplitter):
            raise TypeError(f"cv must be a splitter from sktime.split; got {self.cv!r}.")
        self.detection_ = self._detect(y)
        lengths = season_lengths(self.detection_)
        if self.cv is not None:
            lengths, self.cv_results_ = backtest(
                lambda tried, points: feed(
                    self.forecaster, tried, points, self.params, X is not None
                )[0],
                self._detect,
                y,
                X,
                self.cv,
                self.scoring,
                self.n_candidates,
                lengths,
            )
        self.forecaster_ = self._set_up(self.forecaster, lengths, y, X is not None).fit(
            y, X=X, fh=fh
        )
        self._seen = (y, X) if self.redetect else None
        return self

    def _update(
        self, y: pd.Series, X: pd.DataFrame | None = None, update_params: bool = True
    ) -> Self:
        if self._seen is not None:
            self._seen = (_joined(self._seen[0], y), _joined(self._seen[1], X))
        if self._seen is not None and update_params:
            return self._fit(*self._seen, self._fh)
        self.forecaster_.update(y, X=X, update_params=update_params)
        return self

    def _predict(self, fh: Any, X: Any) -> Any:
        return self.forecaster_.predict(fh=fh, X=X)

    def _predict_interval(self, fh: Any, X: Any, coverage: Any) -> Any:
        return self.forecaster_.predict_interval(fh=fh, X=X, coverage=coverage)

    def _predict_quantiles(self, fh: Any, X: Any, alpha: Any) -> Any:
        return self.forecaster_.predict_quantiles(fh=fh, X=X, alpha=alpha)

    def _predict_var(self, fh: Any, X: Any = None, cov: bool = False) -> Any:
        return self.forecaster_.predict_var(fh=fh, X=X, cov=cov)

    def _predict_proba(self, fh: Any, X: Any, marginal: bool = True) -> Any:
        return self.forecaster_.predict_proba(fh=fh, X=X, marginal=marginal)

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the parameters for sktime's checks."""
        cv = ExpandingGreedySplitter(test_size=1, folds=1)
        return [
            {"forecaster": NaiveForecaster()},
            {"forecaster": NaiveForecaster("mean"), "cv": cv, "n_candidates": 1, "redetect": True},
        ]


def _joined(old: Any, new: Any) -> Any:
    if old is None or new is None:
        return old if new is None else new
    return pd.concat([old[~old.index.isin(new.index)], new]).sort_index()
