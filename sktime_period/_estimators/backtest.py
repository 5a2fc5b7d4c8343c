"""Choose among candidate periods by their forecasts."""

import inspect
import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from sktime.forecasting.base import ForecastingHorizon

from sktime_period._core.results import Detection, nearest_period, season_lengths

Lengths = tuple[float, ...]


def backtest(
    build: Callable[[Lengths, int], Any],
    detect: Callable[[pd.Series], Detection],
    y: pd.Series,
    X: pd.DataFrame | None,
    cv: Any,
    scoring: Any,
    count: int,
    detected: Lengths,
) -> tuple[Lengths, pd.DataFrame]:
    """Return the best seasons and the table of all that were tried.

    No fold may see its future, so the detector runs again within each fold, and the fixed
    candidates come from the data before the first test.
    """
    folds = [(y.iloc[train], y.iloc[test]) for train, test in cv.split(y)]
    if not folds:
        raise ValueError("cv gives no fold for this series. Shorten its initial window.")
    detections = [detect(train) for train, _ in folds]
    earliest = detections[min(range(len(folds)), key=lambda fold: folds[fold][0].index[-1])]
    own = [season_lengths(found) for found in detections]
    trials: list[tuple[str, Lengths, list[Lengths]]]
    trials = [("detected", detected, own), ("no season", (), [()] * len(folds))]
    leading = dict.fromkeys([*earliest.periods, *(one.period for one in earliest.candidates)])
    trials += [("candidate", (p,), [(p,)] * len(folds)) for p in list(leading)[:count]]

    known: dict[tuple[int, Lengths], float] = {}
    failures = []
    for fold, lengths in {pair for _, _, by_fold in trials for pair in enumerate(by_fold)}:
        try:
            known[fold, lengths] = _error(
                build(lengths, len(folds[fold][0])), *folds[fold], X, scoring
            )
        except (ValueError, np.linalg.LinAlgError) as error:
            known[fold, lengths] = math.nan
            failures.append(error)
    scores = np.array(
        [np.mean([known[pair] for pair in enumerate(by_fold)]) for _, _, by_fold in trials]
    )
    if np.isnan(scores).all():
        raise ValueError(
            f"Every candidate failed in the backtest. {''.join(map(str, failures[:1]))}"
        )
    if failures:
        warnings.warn(f"A candidate failed in the backtest: {failures[0]}", stacklevel=2)

    lower_is_better = not hasattr(scoring, "get_tag") or scoring.get_tag(
        "lower_is_better", True, False
    )
    order = np.argsort(scores if lower_is_better else -scores, kind="stable")
    periods = [tuple(map(nearest_period, lengths)) for _, lengths, _ in trials]
    table = pd.DataFrame(
        {
            "sp": [(one or (1,))[0] for one in periods],
            "periods": periods,
            "source": [source for source, *_ in trials],
            "score": scores,
        }
    )
    return trials[order[0]][1], table.iloc[order].reset_index(drop=True)


def _error(
    forecaster: Any, train: pd.Series, test: pd.Series, X: pd.DataFrame | None, scoring: Any
) -> float:
    horizon = ForecastingHorizon(
        test.index, is_relative=False, freq=getattr(train.index, "freq", None)
    )
    past = None if X is None else X.loc[train.index[0] : train.index[-1]]
    ahead = None if X is None else X[(X.index > train.index[-1]) & (X.index <= test.index[-1])]
    predicted = forecaster.fit(train, X=past, fh=horizon).predict(X=ahead)
    if scoring is None:
        return float((test - predicted.to_numpy()).abs().mean())
    takes = inspect.signature(scoring).parameters
    extra = {"y_train": train} if "y_train" in takes or "kwargs" in takes else {}
    return float(scoring(test, predicted, **extra))
