import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.base import clone
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.pipeline import make_pipeline
from sktime.datasets import load_airline
from sktime.forecasting.base import ForecastingHorizon
from sktime.forecasting.compose import TransformedTargetForecaster
from sktime.forecasting.model_selection import ForecastingGridSearchCV
from sktime.forecasting.naive import NaiveForecaster
from sktime.forecasting.trend import TrendForecaster
from sktime.param_est.plugin import PluginParamsForecaster, PluginParamsTransformer
from sktime.split import ExpandingWindowSplitter
from sktime.transformations.compose import Id
from sktime.transformations.detrend import Deseasonalizer

from sktime_period import SAZED, AutoSeasonality, IrregularDecomposer, RobustPeriod, decompose
from tests.generators import noisy_sine

HOURS = pd.date_range("2024", periods=600, freq="h")
LINE = pd.Series(50 + np.arange(600) / 10, HOURS)
PATTERN = np.resize([3.0, -1, 0, 2, -4], 600) + 2 * np.sin(2 * np.pi * np.arange(600) / 24)
FRAME = pd.DataFrame({"a": noisy_sine(7, 140, 0.1), "b": noisy_sine(10, 140, 0.1)})


def test_all_seasons_go_and_come_back_at_future_gapped_times():
    detector = AutoSeasonality().fit((LINE + PATTERN)[:480])
    assert detector.periods_ == (5, 24)
    later = [481, 490, 555, 599]
    np.testing.assert_allclose(detector.transform(LINE + PATTERN), LINE, atol=1e-3)
    np.testing.assert_allclose(
        detector.inverse_transform(LINE.iloc[later]), (LINE + PATTERN).iloc[later], atol=1e-3
    )


def test_a_season_that_grows_with_the_level_is_divided_out():
    trend = np.exp(np.arange(240) / 80)
    detector = SAZED().fit(trend * np.exp(0.2 * noisy_sine(12, 240, 0)))
    assert detector.summary()["model"].item() == "multiplicative"
    np.testing.assert_allclose(
        detector.inverse_transform(trend) / trend, np.exp(0.2 * noisy_sine(12, 240, 0)), rtol=1e-3
    )


def test_gaps_stay_gaps_and_no_season_changes_nothing():
    y = load_airline().mask(np.arange(144) % 11 == 0)
    assert RobustPeriod().fit_transform(y).isna().equals(y.isna())
    walk = pd.Series(np.random.default_rng(0).normal(size=100).cumsum())
    detector = AutoSeasonality().fit(walk)
    assert detector.transform(walk).equals(walk)
    assert detector.inverse_transform(walk).equals(walk)


@pytest.mark.parametrize(
    "wrap", [list, pl.Series, np.ma.masked_invalid, lambda y: y.to_numpy()[:, None]]
)
def test_other_containers(wrap):
    adjusted = SAZED().fit_transform(wrap(FRAME["a"]))
    np.testing.assert_array_equal(np.ravel(adjusted), SAZED().fit_transform(FRAME["a"]))


def test_update_keeps_all_data_and_can_detect_again():
    y = pd.Series(noisy_sine(20, 200, 0.2), HOURS[:200])
    detector = AutoSeasonality().fit(y[:15]).update(y[15:190], update_params=False)
    assert detector.sp_ == 1
    assert detector.update(y[185:]).detection_ == AutoSeasonality().fit(y).detection_
    assert AutoSeasonality().fit(y.to_numpy()[:30]).update(y.to_numpy()[30:]).sp_ == 20


def test_columns_and_instances_are_matched_by_name():
    detector = AutoSeasonality().fit(FRAME)
    assert detector.summary()["sp"].to_dict() == {"a": 7, "b": 10}
    assert detector.transform(FRAME[["b", "a"]]).equals(detector.transform(FRAME)[["b", "a"]])
    with pytest.raises(AttributeError, match="summary"):
        _ = detector.sp_
    with pytest.raises(ValueError, match="columns"):
        detector.transform(FRAME.rename(columns={"b": "c"}))
    panel = pd.concat({("x", name): FRAME[name] for name in FRAME}).to_frame("y")
    detector.fit(panel)
    assert detector.summary()["sp"].tolist() == [7, 10]
    assert detector.transform(panel[140:]).equals(detector.transform(panel)[140:])


def test_a_pipeline_forecasts_with_intervals_updates_and_pickles():
    y = load_airline()
    pipeline = (RobustPeriod() * NaiveForecaster("drift")).fit(y[:108], fh=np.arange(1, 13))
    pipeline = pickle.loads(pickle.dumps(pipeline)).update(y[108:132])
    forecast, interval = pipeline.predict(), pipeline.predict_interval()
    assert np.abs(forecast / y[132:] - 1).mean() < 0.08
    assert ((interval.iloc[:, 0] < forecast) & (forecast < interval.iloc[:, 1])).all()


def test_plug_ins_get_the_period_and_keep_their_own_model():
    y = load_airline()
    plugged = PluginParamsTransformer(SAZED(), Deseasonalizer(model="additive")).fit(y).transformer_
    assert (plugged.sp, plugged.model) == (12, "additive")
    assert PluginParamsForecaster(AutoSeasonality(), NaiveForecaster()).fit(y).forecaster_.sp == 12


def test_grid_search_over_detectors_and_their_parameters():
    search = ForecastingGridSearchCV(
        TransformedTargetForecaster([("season", Id()), ("model", NaiveForecaster("drift"))]),
        ExpandingWindowSplitter(np.arange(1, 13), initial_window=108, step_length=12),
        [
            {"season": [Id()]},
            {"season": [SAZED(), AutoSeasonality()], "season__max_period": [5, 20]},
        ],
        error_score="raise",
    )
    assert search.fit(load_airline()).best_params_["season__max_period"] == 20


def test_in_scikit_learn_pipelines():
    X, target = (LINE + PATTERN).to_frame("load"), LINE
    first = make_pipeline(AutoSeasonality(), LinearRegression())
    search = GridSearchCV(
        first, {"autoseasonality__max_seasons": [1, 2]}, cv=TimeSeriesSplit(2), error_score="raise"
    )
    assert search.fit(X, target).best_params_ == {"autoseasonality__max_seasons": 2}
    last = clone(make_pipeline(SimpleImputer(), SAZED()).set_output(transform="pandas"))
    assert (
        list(last.fit(FRAME).transform(FRAME)) == list(last.get_feature_names_out()) == ["a", "b"]
    )
    assert "SAZED" in last._repr_html_()
    assert isinstance(
        SAZED().set_output(transform="polars").fit_transform(FRAME.to_numpy()), pl.DataFrame
    )


@pytest.mark.parametrize("kind", ["datetime", "float", "timedelta", "integer"])
def test_the_decomposer_works_at_unseen_times(kind):
    hours = np.sort(np.random.default_rng(0).uniform(0, 500, 400))
    times, period = {
        "datetime": (pd.Timestamp("2024", tz="UTC") + pd.to_timedelta(hours, "h"), "1D"),
        "timedelta": (pd.to_timedelta(hours, "h"), "1D"),
        "float": (hours, 24),
        "integer": ((hours * 1e6).astype(int), 24e6),
    }[kind]
    y = pd.Series(hours / 50 + np.sin(2 * np.pi * hours / 24), times)
    decomposer = IrregularDecomposer(period).fit(y.iloc[:300])
    np.testing.assert_allclose(decomposer.transform(y), hours / 50, atol=0.01)
    np.testing.assert_allclose(decomposer.inverse_transform(decomposer.transform(y)), y, atol=1e-12)
    pd.testing.assert_frame_equal(decomposer.components_, decompose(y.iloc[:300], period=period))


def test_the_decomposer_forecasts_an_uneven_series():
    days = np.sort(np.random.default_rng(0).uniform(0, 300, 500))
    y = pd.Series(
        days / 30 + np.sin(2 * np.pi * days / 7), pd.Timestamp("2024") + pd.to_timedelta(days, "D")
    )
    horizon = ForecastingHorizon(y.index[450:], is_relative=False)
    forecast = (IrregularDecomposer() * TrendForecaster()).fit(y[:450]).predict(horizon)
    np.testing.assert_allclose(forecast, y[450:], atol=0.05)
