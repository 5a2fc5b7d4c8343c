"""New data, and data that have lost their index."""

import pickle
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.compose import TransformedTargetRegressor
from sklearn.dummy import DummyRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sktime.forecasting.ardl import ARDL
from sktime.forecasting.naive import NaiveForecaster
from sktime.forecasting.sarimax import SARIMAX
from sktime.forecasting.trend import TrendForecaster
from sktime.split import ExpandingWindowSplitter
from sktime.transformations.detrend import Deseasonalizer

from sktime_period import AutoSeasonality, PeriodForecaster, PeriodTransformer
from tests.estimators.wrappers.indexes import (
    AHEAD,
    DROPPED,
    INDEXES,
    assert_close,
    panel,
    seasonal,
    split,
)

WEEKLY = seasonal(*INDEXES["days"])
REMOVERS = [AutoSeasonality(), PeriodTransformer(Deseasonalizer())]


@pytest.mark.parametrize("kind", ["month ends", "local days", "working days", "half hours"])
@pytest.mark.parametrize("redetect", [False, True])
@pytest.mark.parametrize("model", [NaiveForecaster(), NaiveForecaster("drift")])
def test_updates_after_a_gap_by_one_row_and_overlapping(kind, redetect, model):
    train, test = split(seasonal(*INDEXES[kind]), DROPPED)
    wrapper = PeriodForecaster(model, redetect=redetect).fit(train[:-8], fh=AHEAD)
    wrapper = pickle.loads(pickle.dumps(wrapper)).update(train[-6:-3]).update(train[-3:-2])
    assert_close(wrapper.update_predict_single(train[-4:]), test)
    cv = ExpandingWindowSplitter(1, initial_window=1)
    assert_close(wrapper.update_predict(test, cv, update_params=False), test[1:])
    assert wrapper.cutoff[0] == train.index[-1]


def test_update_predict_leaves_a_panels_forecasters_as_they_were():
    train, test = (panel({"b": part, "a": part + 9}) for part in split(WEEKLY))
    wrapper = PeriodForecaster(NaiveForecaster()).fit(train)
    forecasts = wrapper.update_predict(test)
    assert np.abs(forecasts.mean(axis=1) - test.iloc[:, 0]).mean() < 1.5
    assert_close(wrapper.predict(AHEAD), test)


def test_update_predict_with_exogenous_data():
    X = pd.DataFrame({"x": np.random.default_rng(1).normal(size=160)}, WEEKLY.index)
    train, test = split(WEEKLY + 3 * X["x"], DROPPED)
    wrapper = PeriodForecaster(SARIMAX()).fit(train, X.loc[train.index])
    assert_close(wrapper.update_predict(test[:-1], X=X, update_params=False), test[1:-1])


def test_an_update_is_adjusted_like_the_history():
    wrapper = PeriodForecaster(NaiveForecaster("drift")).fit(WEEKLY[:100]).update(WEEKLY[100:143])
    assert_close(wrapper.predict(AHEAD), WEEKLY[143:157])


def test_redetection_never_sees_past_the_cutoff():
    y = WEEKLY.where(np.arange(160) < 60, 9 * seasonal(WEEKLY.index, 5))
    wrapper = PeriodForecaster(TrendForecaster(), redetect=True).fit(y).update(y[50:60])
    expected = PeriodForecaster(TrendForecaster()).fit(y[:60])
    assert wrapper.periods_ == (7,)
    assert_close(wrapper.predict(AHEAD), expected.predict(AHEAD), within=1e-9)


def test_a_refused_update_changes_nothing():
    train, test = split(seasonal(*INDEXES["working days"]))
    wrapper = PeriodForecaster(NaiveForecaster()).fit(train)
    with pytest.raises(ValueError, match="between the steps"):
        wrapper.update(pd.Series(1.0, pd.DatetimeIndex(["2005-09-03"])))
    assert_close(wrapper.predict(AHEAD), test)


@pytest.mark.parametrize("orders", ["ab ab ab ab ab", "ab ba ba ab ba", "ba ab ab ba ab"])
def test_a_panels_series_are_matched_by_name(orders):
    rng = np.random.default_rng(2)
    X = {name: pd.Series(rng.normal(size=160), WEEKLY.index, name="x") for name in "ab"}
    y = {"a": WEEKLY + 3 * X["a"], "b": seasonal(WEEKLY.index, 5) - 4 * X["b"]}
    order = iter(orders.split())

    def part(data, rows):
        return panel({name: data[name][rows].rename("v") for name in next(order)})

    first, then, last = slice(100), slice(100, 146), slice(146, None)
    wrapper = PeriodForecaster(ARDL(lags=1, order=0), redetect=True)
    wrapper.fit(part(y, first), part(X, first)).update(part(y, then), part(X, then))
    forecast = wrapper.predict(AHEAD, part(X, last))["v"]
    for name in y:
        assert_close(forecast[name], y[name][last], within=0.8)


def test_a_transformer_matches_a_panels_series_by_name():
    series = {"b": WEEKLY, "a": seasonal(WEEKLY.index, 5) + 30}
    wrapper = PeriodTransformer(Deseasonalizer()).fit(panel(series))
    by_time = panel(series).sort_index(level=[1, 0])
    expected = panel({"b": 0 * WEEKLY + 50, "a": 0 * WEEKLY + 80}).sort_index(level=[1, 0])
    assert_close(wrapper.transform(by_time), expected)
    with pytest.raises(ValueError, match="same series"):
        wrapper.transform(panel({"a": WEEKLY}))


ARRAY = np.stack([seasonal(pd.RangeIndex(160), period) for period in (7, 5)])[:, None]


@pytest.mark.parametrize("y", [ARRAY, ARRAY[0, 0]], ids=["3-D", "1-D"])
@pytest.mark.parametrize("redetect", [False, True])
def test_an_array_continues_a_forecasters_series(y, redetect):
    wrapper = PeriodForecaster(NaiveForecaster(), redetect=redetect).fit(y[..., :101])
    forecast = wrapper.update(y[..., 101:120]).update(y[..., 120:146]).predict(AHEAD)
    assert isinstance(forecast, np.ndarray)
    assert np.abs(forecast.ravel() - y[..., 146:].ravel()).mean() < 1


@pytest.mark.parametrize("remover", REMOVERS)
def test_an_array_continues_a_transformers_series(remover):
    updated = remover.clone().fit(ARRAY[..., :101]).update(ARRAY[..., 101:120])
    output = updated.update(ARRAY[..., 120:]).transform(ARRAY)
    assert output.shape == ARRAY.shape
    assert np.abs(output - 50).mean() < 0.5


@pytest.mark.parametrize("remover", REMOVERS)
@pytest.mark.parametrize("bare", [np.asarray, list, pl.Series, lambda y: pl.DataFrame({"y": y})])
@pytest.mark.parametrize("fit_on_dates", [False, True])
def test_values_without_times_are_right_or_warn(remover, bare, fit_on_dates):
    train, test = (bare(part.to_numpy()) for part in (WEEKLY[:80], WEEKLY[80:]))
    remover = remover.clone().fit(WEEKLY[:80] if fit_on_dates else train)
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        output = remover.transform(train)
        restored = remover.inverse_transform(output)
    assert np.abs(np.ravel(output) - 50).mean() < 0.5
    np.testing.assert_allclose(np.ravel(restored), WEEKLY[:80])
    for method in (remover.transform, remover.inverse_transform):
        with pytest.warns(UserWarning, match=r"phase.*index"):
            method(test)


@pytest.mark.parametrize("remover", REMOVERS)
def test_where_scikit_learn_strips_the_index(remover):
    X = np.zeros((160, 1))
    model = TransformedTargetRegressor(DummyRegressor(), transformer=remover, check_inverse=False)
    model.fit(X[:130], WEEKLY[:130])
    with pytest.warns(UserWarning, match="phase"):
        model.predict(X[130:])
    frame = WEEKLY.to_frame("y")
    pipeline = make_pipeline(remover.clone(), StandardScaler()).fit(frame[:130])
    np.testing.assert_allclose(pipeline.inverse_transform(pipeline.transform(frame)), frame)
    with pytest.warns(UserWarning, match="phase"):
        pipeline.inverse_transform(pipeline.transform(frame[130:]))


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("remover", REMOVERS)
def test_without_a_season_there_is_no_phase_to_lose(remover):
    noise = seasonal(WEEKLY.index).to_numpy()
    np.testing.assert_allclose(
        remover.clone().fit(noise[:99]).transform(noise[99:]).ravel(), noise[99:]
    )


@pytest.mark.parametrize("remover", REMOVERS)
def test_the_columns_seen_in_fit(remover):
    remover, frame = remover.clone(), pd.DataFrame({"a": WEEKLY, "b": WEEKLY})
    assert not hasattr(remover, "n_features_in_")
    assert (remover.fit(frame).n_features_in_, list(remover.feature_names_in_)) == (2, ["a", "b"])
    assert remover.fit(frame.to_numpy()).n_features_in_ == 2
    assert not hasattr(remover, "feature_names_in_")
