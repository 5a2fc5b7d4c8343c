"""Choose among candidate periods by their forecasts."""

import inspect
import math
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sktime_period._core.grid import Grid
from sktime_period._core.results import Detection, Season
from sktime_period._estimators.wrappers import forecasting
from sktime_period._estimators.wrappers.planning import Lengths, Planner

Seasons = tuple[Season, ...]
Fold = tuple[pd.Series, pd.Series]


class Choice(NamedTuple):
    """Seasons to use, and the lengths that are assumed beside them."""

    seasons: Seasons = ()
    likely: Lengths = ()

    @classmethod
    def detected(cls, planner: Planner) -> "Choice":
        """Return the detector's answer. No other trial assumes its seasons, so they can lose."""
        return cls(planner.detection.seasons, planner.likely())


# A few folds cannot tell scores apart that differ by less than this share of the best one, or
# of the score without a season if that is larger.
NEAR_TIE = 0.02
# A multiple of a detected period repeats the same season, and wins by luck as often as not.
# It is charged this share.
MULTIPLE_COST = 0.1
# The places of the first two trials.
DETECTED, NO_SEASON = 0, 1


def backtest(
    planner_for: Callable[[pd.Series, Any], Planner],
    y: pd.Series,
    X: pd.DataFrame | None,
    cv: Any,
    scoring: Any,
    count: int,
    detected: Choice,
) -> tuple[Choice, pd.DataFrame]:
    """Return the best seasons and the table of all that were tried.

    No fold may see its future, so the detector runs again within each fold, and the fixed
    candidates come from the data before the first test.
    """
    folds = _folds(y, cv)
    planners = [planner_for(train, _beside(train, X)) for train, _ in folds]
    earliest = planners[min(range(len(folds)), key=lambda fold: folds[fold][0].index[-1])]
    trials: list[tuple[str, Choice, list[Choice]]] = [
        ("detected", detected, [Choice.detected(planner) for planner in planners]),
        ("no season", Choice(), [Choice()] * len(folds)),
    ]
    for season in _leading(earliest.detection)[:count]:
        trials.append(("candidate", Choice((season,)), [Choice((season,))] * len(folds)))

    known: dict[tuple[int, Choice], float] = {}
    failures: list[Exception] = []
    for fold, choice in dict.fromkeys(pair for *_, tried in trials for pair in enumerate(tried)):
        try:
            known[fold, choice] = _score(planners[fold], choice, folds[fold], X, scoring)
        except (ValueError, np.linalg.LinAlgError) as error:
            known[fold, choice] = math.nan
            failures.append(error)
    periods = [tuple(one.period for one in choice.seasons) for _, choice, _ in trials]
    table = pd.DataFrame(
        {
            "sp": [one[0] if one else 1 for one in periods],
            "periods": periods,
            "source": [source for source, *_ in trials],
            "score": [np.mean([known[pair] for pair in enumerate(tried)]) for *_, tried in trials],
        }
    )
    table = _ranked(table, scoring)
    _report(table, failures)
    return trials[table.index[0]][1], table.reset_index(drop=True)


def _folds(y: pd.Series, cv: Any) -> list[Fold]:
    """Split the steps and not the rows, so that a gap does not move a fold."""
    grid = Grid.of_times(y.index)
    steps = grid.steps(y.index)
    every = grid.labelled(grid.times(np.arange(steps.max() + 1)))
    folds = [
        (y[np.isin(steps, train)], y[np.isin(steps, test)].dropna())
        for train, test in cv.split(every if every.is_unique else pd.RangeIndex(len(every)))
    ]
    folds = [(train, test) for train, test in folds if train.notna().any() and len(test)]
    if not folds:
        raise ValueError("cv gives no fold for this series. Shorten its initial window.")
    return folds


def _leading(detection: Detection) -> list[Season]:
    """Return the seasons, then the runners-up, each period once."""
    leading = {season.period: season for season in detection.seasons}
    for one in detection.candidates:
        leading.setdefault(one.period, Season(float(one.period), None, 0.0, math.nan))
    return list(leading.values())


def _beside(train: pd.Series, X: pd.DataFrame | None) -> pd.DataFrame | None:
    return None if X is None else X.loc[train.index[0] : train.index[-1]]


def _score(planner: Planner, choice: Choice, fold: Fold, X: Any, scoring: Any) -> float:
    train, test = fold
    test = test.groupby(level=0).mean()
    horizon = forecasting.Horizon.at(test.index, train.index[-1:])
    ahead = None if X is None else X[X.index <= test.index[-1]]
    fed, handover = planner.hand_over(*choice)
    forecaster = forecasting.fit(fed.estimator, handover, train, _beside(train, X), horizon)
    predicted = forecasting.predict(
        forecaster, handover, "predict", horizon, train.index[-1:], ahead
    )
    if scoring is None:
        return float(np.abs(test.to_numpy(float) - predicted.to_numpy()).mean())
    takes = inspect.signature(scoring).parameters
    extra = {"y_train": train.dropna()} if "y_train" in takes or "kwargs" in takes else {}
    return float(scoring(test, predicted, **extra))


def _ranked(table: pd.DataFrame, scoring: Any) -> pd.DataFrame:
    """Order by score. In a near tie for first, fewer seasons win, and then the detector's."""
    lower_is_better = not hasattr(scoring, "get_tag") or scoring.get_tag(
        "lower_is_better", True, False
    )
    losses = (table["score"] * (1 if lower_is_better else -1)).sort_values(kind="stable")
    scale = np.fmax(abs(losses.iloc[0]), abs(losses[NO_SEASON]))
    periods, detected = table["sp"].to_numpy()[:, None], np.array(table["periods"][DETECTED])
    is_multiple = ((periods > detected) & (periods % detected == 0)).any(axis=1)
    is_multiple[DETECTED] = False
    charged = losses + MULTIPLE_COST * scale * is_multiple[losses.index]
    near = losses.index[charged <= charged.min() + NEAR_TIE * scale]
    winner = min(near, key=lambda i: (len(table["periods"][i]), i != DETECTED), default=DETECTED)
    return table.loc[[winner, *losses.index.drop(winner)]]


def _report(table: pd.DataFrame, failures: list[Exception]) -> None:
    """Warn of failed trials, and raise if "no season" would win only because of them."""
    failed, seasonal = table["score"].isna(), table["sp"] > 1
    if not failed.any():
        return
    cause = failures[0] if failures else ValueError("Its score is NaN.")
    if failed.all():
        raise ValueError(f"Every candidate failed in the backtest. {cause}") from cause
    lost = failed & seasonal
    unfair = lost.any() and (lost[DETECTED] or lost.equals(seasonal))
    if unfair and not seasonal.iloc[0]:
        raise ValueError(f"The seasonal trials failed in the backtest. {cause}") from cause
    warnings.warn(f"A candidate failed in the backtest: {cause}", stacklevel=2)
