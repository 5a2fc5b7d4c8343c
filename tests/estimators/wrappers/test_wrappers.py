import re
from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from sktime.datasets import load_airline
from sktime.forecasting.ardl import ARDL
from sktime.forecasting.compose import (
    EnsembleForecaster,
    MultiplexForecaster,
    TransformedTargetForecaster,
)
from sktime.forecasting.exp_smoothing import ExponentialSmoothing
from sktime.forecasting.model_selection import ForecastingGridSearchCV
from sktime.forecasting.naive import NaiveForecaster
from sktime.forecasting.theta import ThetaForecaster
from sktime.forecasting.trend import STLForecaster
from sktime.param_est.seasonality import SeasonalityACF
from sktime.split import ExpandingWindowSplitter
from sktime.transformations.boxcox import BoxCoxTransformer
from sktime.transformations.compose import Id, MultiplexTransformer
from sktime.transformations.detrend import Deseasonalizer, Detrender
from sktime.transformations.difference import Differencer
from sktime.transformations.impute import Imputer

from sktime_period import AutoSeasonality, PeriodForecaster, PeriodTransformer
from tests.generators import noisy_sine

# A monthly index, so that an estimator left to itself would take 12.
MONTHS = pd.period_range("2000-01", periods=112, freq="M")
SEASONAL = pd.Series(50 + 10 * noisy_sine(7, 112, 0.05), MONTHS)
PLAIN = pd.Series(50 + np.random.default_rng(3).normal(0, 0.5, 112), MONTHS)
AHEAD = np.arange(1, 15)

QUICK_BATS = {"use_box_cox": False, "use_trend": False, "use_arma_errors": False, "n_jobs": 1}
FORECASTERS = [
    ("naive.NaiveForecaster", {}, {"sp": 7}),
    ("theta.ThetaForecaster", {}, {"sp": 7}),
    ("exp_smoothing.ExponentialSmoothing", {}, {"sp": 7, "seasonal": "add"}),
    ("exp_smoothing.ExponentialSmoothing", {"seasonal": "mul"}, {"sp": 7}),
    ("ets.AutoETS", {"seasonal": "add"}, {"sp": 7}),
    ("ets.AutoETS", {"auto": True, "n_jobs": 1, "additive_only": True}, {"sp": 7}),
    ("trend.STLForecaster", {}, {"sp": 7}),
    ("auto_reg.AutoREG", {"lags": 1}, {"period": 7, "seasonal": True}),
    ("ardl.ARDL", {"lags": 1}, {"period": 7, "seasonal": True}),
    ("sarimax.SARIMAX", {"seasonal_order": (0, 1, 0, 12)}, {"seasonal_order": (0, 1, 0, 7)}),
    ("arima.StatsModelsARIMA", {}, {"seasonal_order": (1, 0, 0, 7)}),
    ("structural.UnobservedComponents", {"level": "llevel"}, {"seasonal": 7}),
    ("arima.ARIMA", {}, {"seasonal_order": (1, 0, 0, 7)}),
    ("arima.AutoARIMA", {"max_p": 1, "max_q": 1, "start_p": 0, "start_q": 0, "D": 1}, {"sp": 7}),
    ("statsforecast.StatsForecastAutoETS", {}, {"season_length": 7}),
    ("statsforecast.StatsForecastAutoCES", {}, {"season_length": 7}),
    ("statsforecast.StatsForecastAutoTheta", {}, {"season_length": 7}),
    ("statsforecast.StatsForecastMSTL", {"season_length": 2}, {"season_length": [7]}),
    ("statsforecast.StatsForecastAutoTBATS", {"seasonal_periods": 2}, {"seasonal_periods": [7]}),
    ("statsforecast.StatsForecastAutoETS", {"model": "AAA"}, {"season_length": 7}),
    ("statsforecast.StatsForecastAutoARIMA", {}, {"sp": 7}),
    ("bats.BATS", QUICK_BATS, {"sp": [7]}),
    ("tbats.TBATS", QUICK_BATS, {"sp": [7]}),
]
TRANSFORMERS = [
    ("detrend.Deseasonalizer", {}, {"sp": 7}),
    ("detrend.STLTransformer", {}, {"sp": 7}),
    ("detrend.STLTransformer", {"return_components": True}, {"sp": 7}),
    ("detrend.mstl.MSTL", {}, {"periods": [7]}),
    ("detrend.mstl.MSTL", {"return_components": True}, {"periods": [7]}),
    ("bootstrap.STLBootstrapTransformer", {"n_series": 2}, {"sp": 7}),
    (
        "fourier.FourierFeatures",
        {"sp_list": [20, 3], "fourier_terms_list": [9, 1]},
        {"sp_list": [7], "fourier_terms_list": [3]},
    ),
]


def build(package, path, options):
    module, _, name = path.rpartition(".")
    kind = getattr(import_module(f"sktime.{package}.{module}"), name)
    for peer in re.findall(
        r"statsforecast|pmdarima|tbats", str(kind.get_class_tag("python_dependencies"))
    ):
        pytest.importorskip(peer)
    return kind(**options)


@pytest.mark.parametrize(("path", "options", "fed"), FORECASTERS)
def test_each_forecaster_with_and_without_a_season(path, options, fed):
    wrapper = PeriodForecaster(build("forecasting", path, options))
    forecast = wrapper.fit(SEASONAL[:-14], fh=AHEAD).predict()
    assert wrapper.fed_params_ == fed
    assert np.abs(forecast - SEASONAL[-14:]).mean() < 1.5
    gapped = SEASONAL[:-14].drop(MONTHS[[20, 55, 96]])
    assert np.abs(wrapper.fit(gapped, fh=AHEAD).predict() - SEASONAL[-14:]).max(skipna=False) < 3
    forecast = wrapper.fit(PLAIN[:-14], fh=AHEAD).predict()
    assert wrapper.sp_ == 1
    assert np.abs(forecast - 50).max() < 2
    assert np.abs(np.diff(forecast[5:], 2)).max() < 0.02


@pytest.mark.parametrize(("path", "options", "fed"), TRANSFORMERS)
def test_each_transformer_with_and_without_a_season(path, options, fed):
    wrapper = PeriodTransformer(build("transformations", path, options))
    rows = len(wrapper.fit_transform(SEASONAL))
    assert wrapper.fed_params_ == fed
    output = wrapper.fit_transform(PLAIN)
    assert (wrapper.sp_, len(output)) == (1, rows)
    if path.startswith("detrend"):
        np.testing.assert_allclose(np.ravel(wrapper.inverse_transform(output)), PLAIN)


def test_too_few_cycles_for_the_model_switch_the_season_off():
    wrapper = PeriodForecaster(
        ExponentialSmoothing(seasonal="add"), AutoSeasonality(alpha=1, candidates=[4])
    )
    wrapper.fit(pd.Series([1.0, 5, 2, 8] * 3))
    assert (wrapper.detection_.sp, wrapper.forecaster_.seasonal) == (4, None)


def test_a_pipelines_first_step_and_every_branch_get_the_period():
    pipeline = Deseasonalizer() * ThetaForecaster(sp=4)
    wrapper = PeriodForecaster(EnsembleForecaster([("p", pipeline), ("n", NaiveForecaster())]))
    fed = wrapper.fit(SEASONAL).fed_params_
    assert fed == {"p__Deseasonalizer__sp": 7, "p__ThetaForecaster__sp": 1, "n__sp": 7}
    assert fed.items() <= wrapper.forecaster_.get_params().items()
    assert pipeline.get_params()["ThetaForecaster__sp"] == 4
    choice = MultiplexForecaster([("a", NaiveForecaster()), ("b", ThetaForecaster())], "b")
    assert PeriodForecaster(choice).fit(SEASONAL).fed_params_ == {"a__sp": 7, "b__sp": 7}


def test_params_overrides_the_table():
    with pytest.raises(ValueError, match="params="):
        PeriodTransformer(Differencer()).fit(SEASONAL)
    with pytest.raises(ValueError, match="does not have"):
        PeriodForecaster(NaiveForecaster(), params="period").fit(SEASONAL)
    named = PeriodForecaster(Differencer() * NaiveForecaster(), params="Differencer__lags")
    assert named.fit(SEASONAL).fed_params_ == {"Differencer__lags": 7}
    computed = PeriodForecaster(
        NaiveForecaster("mean"), params=lambda periods: {"window_length": 2 * periods[0]}
    )
    assert computed.fit(SEASONAL).forecaster_.window_length == 14


def test_any_estimator_with_an_sp_can_detect():
    wrapper = PeriodForecaster(NaiveForecaster(), SeasonalityACF(candidate_sp=[7]))
    assert wrapper.fit(SEASONAL).sp_ == 7
    assert wrapper.set_params(detector=SeasonalityACF()).fit(SEASONAL.drop(MONTHS[::6])).sp_ == 7


def test_intervals_exogenous_data_and_update():
    X = pd.DataFrame({"x": np.random.default_rng(0).normal(size=112)}, MONTHS)
    y = SEASONAL + 2 * X["x"]
    wrapper = PeriodForecaster(ARDL(lags=1, order=0)).fit(y[:98], X[:98])
    assert np.abs(wrapper.predict(AHEAD, X[98:]) - y[98:]).mean() < 0.8
    wrapper = PeriodForecaster(NaiveForecaster(), redetect=True).fit(SEASONAL[:9])
    assert wrapper.update(SEASONAL[9:60], update_params=False).sp_ == 1
    assert wrapper.update(SEASONAL[60:]).sp_ == 7
    expected = NaiveForecaster(sp=7).fit(SEASONAL).predict_interval(AHEAD)
    pd.testing.assert_frame_equal(wrapper.predict_interval(AHEAD), expected)


def test_a_period_for_each_column_and_instance():
    frame = pd.DataFrame({"a": SEASONAL, "b": PLAIN})
    wrapper = PeriodForecaster(NaiveForecaster()).fit(frame[:-7]).update(frame[["b", "a"]][-7:])
    assert wrapper.summary()["sp"].to_dict() == {"a": 7, "b": 1}
    assert wrapper.predict(1)["b"].item() == PLAIN.iloc[-1]
    hierarchy = pd.concat({("x", name): frame[name] for name in frame}).to_frame("y")
    assert PeriodForecaster(NaiveForecaster()).fit(hierarchy).summary()["sp"].tolist() == [7, 1]
    transformer = PeriodTransformer(Deseasonalizer()).fit(frame)
    assert transformer.transform(frame[["b", "a"]]).equals(transformer.transform(frame)[["b", "a"]])


def test_the_backtest_keeps_the_best_and_can_overrule_the_detector():
    cv = ExpandingWindowSplitter(AHEAD, initial_window=70, step_length=14)
    table = PeriodForecaster(NaiveForecaster(), cv=cv).fit(load_airline()).cv_results_
    assert table["sp"][0] == 12
    assert table["score"].is_monotonic_increasing
    walk = pd.Series(np.random.default_rng(0).normal(1, 1, 112).cumsum(), MONTHS)
    wrapper = PeriodForecaster(
        NaiveForecaster(), AutoSeasonality(alpha=1, candidates=[9]), cv=cv
    ).fit(walk)
    assert (wrapper.detection_.sp, wrapper.sp_) == (9, 1)


def test_no_fold_sees_what_comes_after_it():
    cv = ExpandingWindowSplitter(AHEAD, initial_window=42, step_length=1000)
    changed = SEASONAL.where(np.arange(112) < 56, 500 * noisy_sine(5, 112))
    tables = [
        PeriodForecaster(NaiveForecaster(), cv=cv).fit(y).cv_results_ for y in (SEASONAL, changed)
    ]
    assert tables[0]["score"].equals(tables[1]["score"])


@pytest.mark.parametrize(
    ("step", "sp"),
    [
        (BoxCoxTransformer(), 7),
        (Detrender(NaiveForecaster("drift")), 7),
        (Imputer("forecaster", forecaster=NaiveForecaster()), 7),
        (MultiplexTransformer([Deseasonalizer(), Id()], "Id"), 7),
        (MultiplexTransformer([Deseasonalizer(), Id()], "Deseasonalizer"), 1),
        (AutoSeasonality(), 1),
    ],
)
def test_only_a_step_that_removes_the_season_uses_it_up(step, sp):
    pipeline = TransformedTargetForecaster([("step", step), ("model", NaiveForecaster())])
    assert PeriodForecaster(pipeline).fit(SEASONAL).fed_params_["model__sp"] == sp


def test_a_stand_in_fits_into_its_parent():
    cv = ExpandingWindowSplitter(AHEAD, initial_window=90, step_length=14)
    for parent in (
        MultiplexForecaster([STLForecaster(), ThetaForecaster()], "STLForecaster"),
        ForecastingGridSearchCV(STLForecaster(), cv, {"robust": [True, False]}),
    ):
        assert PeriodForecaster(parent).fit(PLAIN).predict(1).item() == pytest.approx(50, abs=2)
