"""Validation inside and around the wrapper is right, or warns."""

import numpy as np
import pandas as pd
import pytest
from sktime.forecasting.conformal import ConformalIntervals
from sktime.forecasting.model_evaluation import evaluate
from sktime.forecasting.model_selection import ForecastingGridSearchCV
from sktime.forecasting.naive import NaiveForecaster
from sktime.forecasting.trend import TrendForecaster
from sktime.split import ExpandingCutoffSplitter, ExpandingWindowSplitter, SingleWindowSplitter
from sktime.transformations.boxcox import LogTransformer

from sktime_period import PeriodForecaster
from tests.estimators.wrappers.indexes import AHEAD, INDEXES, assert_close, dates, seasonal, split

WEEKLY = seasonal(dates("D"), 7)
LAST_WEEK = SingleWindowSplitter(range(1, 8))


def search(model, cv=LAST_WEEK, **grid):
    return ForecastingGridSearchCV(model, cv, grid, backend=None, error_score="raise")


@pytest.mark.parametrize(
    "model",
    [
        search(NaiveForecaster(), strategy=["drift"]),
        ConformalIntervals(TrendForecaster()),
        LogTransformer() * ConformalIntervals(TrendForecaster()),
    ],
)
def test_validation_on_adjusted_data_warns_with_the_cure(model):
    with pytest.warns(UserWarning, match=r"outside: \w+\(PeriodForecaster"):
        PeriodForecaster(model).fit(WEEKLY)
    assert PeriodForecaster(model).fit(seasonal(WEEKLY.index)).periods_ == ()


def test_a_search_that_is_fed_scores_as_it_does_alone():
    inside = PeriodForecaster(search(NaiveForecaster(), strategy=["mean"]))
    alone = search(NaiveForecaster(sp=7), strategy=["mean"]).fit(WEEKLY)
    assert inside.fit(WEEKLY).forecaster_.best_score_ == pytest.approx(alone.best_score_)
    assert inside.fit(WEEKLY.drop(WEEKLY.index[-3])).forecaster_.best_score_ < 0.02


@pytest.mark.parametrize("kind", ["days", "periods of months", "half hours", "years as integers"])
def test_a_search_from_a_date(kind):
    train, test = split(seasonal(*INDEXES[kind]))
    cv = ExpandingCutoffSplitter(train.index[130], [1, 2], 50)
    wrapper = PeriodForecaster(search(NaiveForecaster(), cv, strategy=["mean"])).fit(train)
    assert_close(wrapper.predict(AHEAD), test)
    rows = ExpandingCutoffSplitter(130, [1, 2], 50)
    alone = search(NaiveForecaster(sp=wrapper.sp_), rows, strategy=["mean"])
    expected = alone.fit(train.reset_index(drop=True)).best_score_
    assert wrapper.forecaster_.best_score_ == pytest.approx(expected)


def test_evaluate_warns_of_absent_rows_but_not_of_closed_hours():
    cv = ExpandingWindowSplitter([1, 2], initial_window=140, step_length=100)
    wrapper = PeriodForecaster(NaiveForecaster())
    with pytest.warns(UserWarning, match="asfreq"):
        evaluate(wrapper, cv, WEEKLY.drop(WEEKLY.index[50]), error_score="raise")
    y = seasonal(*INDEXES["early working hours"])
    assert evaluate(wrapper, cv, y, error_score="raise").iloc[0, 0] < 0.03


def test_backtest_candidates_come_from_before_the_first_test():
    steps = pd.RangeIndex(400)
    y = seasonal(steps, 7).where(np.arange(400) < 50, 5 * seasonal(steps, 11) - 200)
    cv = ExpandingWindowSplitter([1, 2], initial_window=50, step_length=340)
    table = PeriodForecaster(NaiveForecaster(), cv=cv, n_candidates=1).fit(y).cv_results_
    assert table.set_index("source")["sp"].to_dict() == {
        "detected": 11,
        "candidate": 7,
        "no season": 1,
    }
