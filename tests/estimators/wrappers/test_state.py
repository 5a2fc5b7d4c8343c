"""Refits, failed updates, models with one horizon, and rows that X lacks."""

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression
from sktime.forecasting.ardl import ARDL
from sktime.forecasting.compose import (
    EnsembleForecaster,
    MultiplexForecaster,
    YfromX,
    make_reduction,
)
from sktime.forecasting.model_selection import ForecastingGridSearchCV
from sktime.forecasting.naive import NaiveForecaster
from sktime.forecasting.reconcile import ReconcilerForecaster
from sktime.forecasting.theta import ThetaForecaster
from sktime.split import SingleWindowSplitter
from sktime.transformations.detrend import Deseasonalizer
from sktime.transformations.hierarchical.aggregate import Aggregator

from sktime_period import AutoSeasonality, PeriodForecaster, PeriodTransformer
from tests.estimators.wrappers.indexes import AHEAD, assert_close, dates, panel, seasonal, split

WEEKLY = seasonal(dates("D"), 7)
PRICE = pd.DataFrame({"price": np.random.default_rng(1).normal(size=160)}, WEEKLY.index)
RECONCILER = ReconcilerForecaster(NaiveForecaster(), method="ols")


def direct():
    return make_reduction(LinearRegression(), strategy="direct", window_length=3)


@pytest.mark.parametrize("method", ["fit", "fit_predict"])
def test_a_fit_forgets_the_one_before(method):
    wrapper = PeriodForecaster(NaiveForecaster())
    floats, rows = WEEKLY.set_axis(np.arange(160) / 2), WEEKLY.reset_index(drop=True)
    for y in (panel({"a": WEEKLY, "b": WEEKLY}), panel({"c": WEEKLY}), floats, rows):
        getattr(wrapper, method)(y, fh=[1])
        assert wrapper.predict().equals(wrapper.clone().fit(y).predict([1]))
    assert len(wrapper.summary()) == 1


class Fussy(NaiveForecaster):
    """Refuses large values, once it has taken them in."""

    def _update(self, y, X=None, update_params=True):
        super()._update(y, X, update_params)
        if y.max(axis=None) > 1000:
            raise RuntimeError("Too large.")


@pytest.mark.parametrize("bad", [np.inf, 1e6])
@pytest.mark.parametrize("model", [Fussy(), ReconcilerForecaster(Fussy(), method="ols")])
def test_a_failed_update_changes_no_series(model, bad):
    train, new = (panel({"a": part, "b": part + 9}) for part in split(WEEKLY))
    wrapper = PeriodForecaster(model).fit(train)
    before = wrapper.predict([1, 2])
    new.iloc[-1] = bad
    with pytest.raises((ValueError, RuntimeError)):
        wrapper.update(new)
    assert wrapper.predict([1, 2]).equals(before)
    assert wrapper.forecaster is model


def test_a_transformers_failed_update_changes_no_series():
    train, new = (panel({"a": part, "b": part + 9}) for part in split(WEEKLY))
    wrapper = PeriodTransformer(Deseasonalizer()).fit(train)
    new.iloc[-1] = np.inf
    with pytest.raises(ValueError, match="infinite"):
        wrapper.update(new)
    assert [len(one._handover.values) for one in wrapper._singles()] == [146, 146]


HOLIDAYS = ["2005-03-03", "2005-07-27"]
CLOSURES = {
    "a holiday": (dates("B", rows=170), lambda t: t.isin(pd.to_datetime(HOLIDAYS))),
    "nights": (dates("h", rows=700), lambda t: ~t.hour.isin([8, 9, 10, 14, 15, 16])),
}


@pytest.mark.parametrize("kind", CLOSURES)
@pytest.mark.parametrize("has_X", [False, True])
def test_a_direct_reduction_is_updated_across_closures(kind, has_X):
    steps, is_closed = CLOSURES[kind]
    y = pd.Series(np.arange(len(steps), dtype=float), steps)[~is_closed(steps)][:160]
    y = y.asfreq(pd.offsets.CDay(holidays=HOLIDAYS)) if kind == "a holiday" else y
    X = PRICE.set_axis(y.index)

    def rows(start, end):
        return X[start:end] if has_X else None

    wrapper = PeriodForecaster(direct()).fit(y[:142], rows(0, 142), fh=[1, 2])
    for end in range(143, 150):
        wrapper.update(y[end - 1 : end], rows(end - 1, end), update_params=False)
        assert_close(wrapper.predict(X=rows(end, end + 2)), y[end : end + 2], within=0.01)


def test_residuals_of_several_series_keep_the_horizon():
    train, test = split(pd.DataFrame({"a": WEEKLY, "b": WEEKLY + 9}))
    wrapper = PeriodForecaster(direct()).fit(train, fh=[1, 2])
    forecast = wrapper.predict()
    assert_close(wrapper.predict_residuals(test[:2]), test[:2] - forecast, within=1e-9)
    assert wrapper.predict().equals(forecast)


def test_X_may_lack_a_row_but_not_its_ends():
    train, test = split(WEEKLY + 3 * PRICE["price"])
    wrapper = PeriodForecaster(ARDL(lags=1, order=0))
    wrapper.fit(train, PRICE[:-14].drop(PRICE.index[50]))
    assert_close(wrapper.predict(AHEAD, PRICE[-14:]), test)
    with pytest.raises(ValueError, match="X must reach"):
        wrapper.fit(train, PRICE[30:])


@pytest.mark.parametrize("model", [YfromX(LinearRegression()), ARDL(lags=1, order=1)])
def test_future_X_is_never_made_up_from_later_rows(model):
    wrapper = PeriodForecaster(model).fit((WEEKLY + 3 * PRICE["price"])[:150], PRICE[:150])
    with pytest.raises(ValueError, match="X starts after 2005-05-31"):
        wrapper.predict([1, 2, 3], PRICE[151:])
    for fh, absent, before in (([1, 2, 3], 151, 150), ([2, 3], 150, 149)):
        carried = PRICE.copy()
        carried.iloc[absent] = PRICE.iloc[before]
        forecast = wrapper.predict(fh, PRICE[150:].drop(PRICE.index[absent]))
        assert_close(forecast, wrapper.predict(fh, carried[150:]), within=1e-9)


@pytest.mark.parametrize(
    "model",
    [
        MultiplexForecaster([NaiveForecaster(), RECONCILER], "ReconcilerForecaster"),
        EnsembleForecaster([("one", RECONCILER), ("other", RECONCILER)]),
        ForecastingGridSearchCV(
            RECONCILER, SingleWindowSplitter(1), {"forecaster__strategy": ["mean"]}, backend=None
        ),
    ],
)
def test_a_reconciler_is_found_at_any_depth(model):
    train, test = split(WEEKLY)
    y = Aggregator().fit_transform(panel({"a": train, "b": seasonal(train.index, 5)}))
    y.loc[["__total"]] += 5
    wrapper = PeriodForecaster(model).fit(y)
    forecast = wrapper.predict(AHEAD).iloc[:, 0]
    assert_close(forecast["__total"], forecast["a"] + forecast["b"], within=1e-9)
    assert np.abs(forecast["a"] - test).mean() < 3
    assert wrapper.summary()["sp"][["a", "b"]].tolist() == [7, 5]


@pytest.mark.filterwarnings("ignore:.*skpro")
@pytest.mark.parametrize("fed", [True, False])
@pytest.mark.parametrize("index", [pd.period_range("2000", periods=160, freq="M"), dates("D")])
def test_a_distribution_agrees_with_the_forecast(fed, index):
    model, detector = ThetaForecaster(deseasonalize=fed), AutoSeasonality(model="multiplicative")
    wrapper = PeriodForecaster(model, detector).fit(seasonal(index, 7))
    distribution = wrapper.predict_proba([2, 5, 11])
    assert_close(distribution.mean().iloc[:, 0], wrapper.predict([2, 5, 11]), within=1e-9)
    assert_close(distribution.var(), wrapper.predict_var([2, 5, 11]), within=1e-9)


def test_a_filled_gap_in_a_positive_series_is_positive():
    y = pd.Series(np.resize([20.0, 20, 20, 20, 1], 100)) + np.arange(100) % 3 / 10
    y[[63, 64, 65]] = 10, np.nan, 10
    detector = AutoSeasonality(model="additive")
    wrapper = PeriodForecaster(ThetaForecaster(), detector).fit(y)
    assert wrapper.fed_params_ == {"sp": 5}
    assert wrapper._handover.series(y, 0, 99)[64] == y.min()
