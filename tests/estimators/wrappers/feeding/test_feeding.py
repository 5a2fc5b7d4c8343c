"""What is fed, what is removed, and which composites are looked into."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sktime.forecasting.compose import (
    BaggingForecaster,
    EnsembleForecaster,
    ForecastByLevel,
    ForecastingPipeline,
    MultiplexForecaster,
    TransformedTargetForecaster,
)
from sktime.forecasting.exp_smoothing import ExponentialSmoothing
from sktime.forecasting.model_selection import (
    ForecastingGridSearchCV,
    ForecastingRandomizedSearchCV,
)
from sktime.forecasting.naive import NaiveForecaster
from sktime.forecasting.reconcile import ReconcilerForecaster
from sktime.forecasting.sarimax import SARIMAX
from sktime.forecasting.theta import ThetaForecaster
from sktime.forecasting.trend import STLForecaster, TrendForecaster
from sktime.performance_metrics.forecasting import MeanAbsoluteError, MeanAbsoluteScaledError
from sktime.split import ExpandingWindowSplitter
from sktime.transformations.bootstrap import (
    MovingBlockBootstrapTransformer,
    STLBootstrapTransformer,
)
from sktime.transformations.boxcox import BoxCoxTransformer, LogTransformer
from sktime.transformations.compose import Id, OptionalPassthrough, YtoX
from sktime.transformations.detrend import Deseasonalizer, Detrender, STLTransformer
from sktime.transformations.detrend.mstl import MSTL
from sktime.transformations.fourier import FourierFeatures
from sktime.transformations.hierarchical.aggregate import Aggregator
from sktime.transformations.hierarchical.reconcile import Reconciler

from sktime_period import AutoSeasonality, PeriodForecaster, PeriodTransformer, detect
from tests.estimators.wrappers.indexes import AHEAD, assert_close, dates, panel, seasonal, split

WEEKLY = seasonal(dates("D"), 7)
NOISE = seasonal(dates("MS"))
TWO = seasonal(dates("D", rows=1200), 7, 365.2425)
CV = ExpandingWindowSplitter(range(1, 8), initial_window=110, step_length=20)
WAVES = FourierFeatures([12], [2])
REGRESSION = SARIMAX(order=(0, 0, 0))


def fitted(model, y, **options):
    """Fit the wrapper, and check its forecast."""
    train, test = split(y)
    wrapper = PeriodForecaster(model, **options).fit(train, fh=AHEAD)
    assert_close(wrapper.predict(), test)
    return wrapper


def steps(**named):
    return TransformedTargetForecaster(list(named.items()))


@pytest.mark.parametrize(
    ("model", "fed", "removed"),
    [
        (ExponentialSmoothing(), {"sp": 7, "seasonal": "add"}, {365}),
        (NaiveForecaster(), {"sp": 7}, {365}),
        (TrendForecaster(), {}, {7, 365}),
        (NaiveForecaster("drift"), {}, {7, 365}),
        (NaiveForecaster("mean", window_length=5), {"sp": 1}, {7, 365}),
        (ThetaForecaster(deseasonalize=False), {}, {7, 365}),
        (STLForecaster(trend=5), {"sp": None}, {7, 365}),
    ],
)
def test_what_a_model_cannot_take_is_removed(model, fed, removed):
    wrapper = fitted(model, TWO)
    assert (wrapper.fed_params_, set(wrapper.removed_periods_)) == (fed, removed)
    assert set(wrapper.periods_) == {7, 365}
    assert wrapper.summary()["removed_periods"].item() == wrapper.removed_periods_


def test_a_season_too_long_or_not_whole_is_removed():
    year = fitted(ExponentialSmoothing(), seasonal(TWO.index, 365.2425))
    assert (year.forecaster_.seasonal, year.removed_periods_) == (None, (365,))
    fraction = fitted(NaiveForecaster(), seasonal(pd.RangeIndex(300), 7.4))
    assert (fraction.fed_params_, fraction.removed_periods_) == ({"sp": 1}, (7,))
    assert fitted(NaiveForecaster(), seasonal(dates("W", rows=300), 52.18)).forecaster_.sp == 52


class Named(AutoSeasonality):
    """Calls whatever it finds a quarter."""

    @property
    def detection_(self):
        found = super().detection_
        return replace(found, seasons=tuple(replace(s, calendar="quarter") for s in found.seasons))


def test_a_calendar_season_is_fed_only_where_steps_are_months():
    daily = seasonal(dates("D", rows=700), 365.2425 / 4)
    wrapper = PeriodForecaster(NaiveForecaster(), Named(assume=None)).fit(daily)
    assert (wrapper.fed_params_, wrapper.removed_periods_) == ({"sp": 1}, (91,))
    assert fitted(NaiveForecaster(), seasonal(dates("MS"), 3), detector=Named()).forecaster_.sp == 3


def test_several_periods_go_to_what_takes_several():
    y = seasonal(pd.RangeIndex(400), 5, 24)
    wrapper = fitted(ForecastingPipeline([YtoX(), WAVES, REGRESSION]), y)
    assert sorted(wrapper.fed_params_["FourierFeatures__sp_list"]) == [5, 24]
    assert wrapper.fed_params_["SARIMAX__seasonal_order"] == (0, 0, 0, 0)
    assert wrapper.removed_periods_ == ()
    transformer = PeriodTransformer(MSTL()).fit(y)
    assert (transformer.transformer_.periods, transformer.removed_periods_) == ([5, 24], ())


def test_a_transformer_removes_the_rest_only_if_it_removes_seasons():
    wrapper = PeriodTransformer(Deseasonalizer())
    output = wrapper.fit_transform(TWO)
    assert (wrapper.fed_params_, wrapper.removed_periods_) == ({"sp": 7}, (365,))
    assert_close(output, 0 * TWO + 50)
    assert_close(wrapper.inverse_transform(output), TWO, within=1e-9)
    for other in (BoxCoxTransformer(), WAVES):
        assert PeriodTransformer(other).fit(TWO).removed_periods_ == ()
    parts = PeriodTransformer(STLTransformer(return_components=True)).fit_transform(TWO)
    assert_close(parts[["trend", "seasonal", "resid"]].sum(axis=1), TWO, within=1e-9)


def test_intervals_and_variances_follow_a_removed_factor():
    y = np.exp(seasonal(dates("D"), 7) / 20)
    detector = AutoSeasonality(model="multiplicative")
    wrapper = PeriodForecaster(ThetaForecaster(deseasonalize=False), detector).fit(y)
    lower, upper = wrapper.predict_interval(AHEAD, coverage=0.9).to_numpy().T
    assert np.ptp((upper - lower) / wrapper.predict(AHEAD)) < 0.01
    deviations = np.sqrt(wrapper.predict_var(AHEAD).iloc[:, 0])
    np.testing.assert_allclose(upper - lower, 2 * stats.norm.ppf(0.95) * deviations)


def test_a_positive_series_stays_positive():
    y = np.exp(seasonal(dates("D"), 7) / 3 - 17)
    y.iloc[[30, 71, 99]] /= 50
    wrapper = PeriodForecaster(LogTransformer() * TrendForecaster()).fit(y)
    assert 7 in wrapper.removed_periods_
    assert (wrapper.predict(AHEAD) > 0).all()


BOOTSTRAP = STLBootstrapTransformer(n_series=3, random_state=0)
COMPOSITES = {
    "waves that the model ignores": (
        ForecastingPipeline([YtoX(), WAVES, ExponentialSmoothing()]),
        "ExponentialSmoothing__sp",
    ),
    "waves with no X to work on": (
        ForecastingPipeline([WAVES, NaiveForecaster()]),
        "NaiveForecaster__sp",
    ),
    "a step that cannot restore": (STLTransformer() * NaiveForecaster(), "NaiveForecaster__sp"),
    "MSTL": (MSTL() * NaiveForecaster(), "NaiveForecaster__sp"),
    "a step after the model": (TrendForecaster() * Deseasonalizer(), None),
    "bagging": (BaggingForecaster(BOOTSTRAP, NaiveForecaster()), "forecaster__sp"),
    "bagging by default": (BaggingForecaster(random_state=0), "forecaster__sp"),
    "bagging of blocks": (
        BaggingForecaster(MovingBlockBootstrapTransformer(3, random_state=0), NaiveForecaster()),
        None,
    ),
    "a branch without seasons": (
        EnsembleForecaster([("n", NaiveForecaster()), ("t", TrendForecaster())]),
        None,
    ),
    "a chosen branch": (
        MultiplexForecaster([TrendForecaster(), NaiveForecaster()], "NaiveForecaster"),
        "NaiveForecaster__sp",
    ),
    "STL with a plain seasonal model": (STLForecaster(forecaster_seasonal=TrendForecaster()), None),
    "one that is not listed": (ForecastByLevel(NaiveForecaster()), None),
    "a grid of models": (
        ForecastingGridSearchCV(
            steps(trend=Detrender(), model=NaiveForecaster()),
            CV,
            {"model": [NaiveForecaster(), ExponentialSmoothing()]},
        ),
        "forecaster__model__sp",
    ),
    "a grid with a model without seasons": (
        ForecastingGridSearchCV(NaiveForecaster(), CV, {"strategy": ["drift", "mean"]}),
        None,
    ),
    "a grid of steps": (
        ForecastingGridSearchCV(
            steps(season=Id(), model=NaiveForecaster()), CV, {"season": [Id(), Deseasonalizer()]}
        ),
        None,
    ),
    "a grid of season settings": (
        ForecastingGridSearchCV(
            ExponentialSmoothing(), CV, [{"seasonal": ["add", "mul"], "sp": [4, 12]}]
        ),
        "forecaster__sp",
    ),
    "a random search": (
        ForecastingRandomizedSearchCV(
            STLForecaster(), CV, {"robust": [True, False], "sp": stats.randint(2, 5)}, n_iter=2
        ),
        "forecaster__sp",
    ),
}


@pytest.mark.filterwarnings("ignore:.*Put it outside")
@pytest.mark.parametrize("name", COMPOSITES)
def test_a_composite_gets_the_season_once_or_has_it_removed(name):
    model, path = COMPOSITES[name]
    wrapper = fitted(model, WEEKLY)
    assert wrapper.removed_periods_ == (() if path else (7,))
    if path:
        assert wrapper.fed_params_[path] == wrapper.forecaster_.get_params()[path] == 7
    else:
        assert 7 not in wrapper.fed_params_.values()
    assert fitted(model, NOISE).periods_ == ()


def test_waves_that_are_named_or_find_their_own_season():
    named = ForecastingPipeline([YtoX(), WAVES, REGRESSION])
    assert fitted(named, WEEKLY, params="FourierFeatures__sp_list").removed_periods_ == ()
    own = ForecastingPipeline([YtoX(), PeriodTransformer(WAVES), REGRESSION])
    assert fitted(own, WEEKLY).removed_periods_ == ()


def test_waves_that_are_switched_off():
    waves = FourierFeatures([12], [3], keep_original_columns=True)
    X = pd.DataFrame({"x": np.random.default_rng(1).normal(size=160)}, WEEKLY.index)
    train, test = split(WEEKLY)
    for off in (True, False):
        model = ForecastingPipeline([OptionalPassthrough(waves, passthrough=off), SARIMAX()])
        wrapper = PeriodForecaster(model).fit(train, X[:-14])
        assert_close(wrapper.predict(AHEAD, X[-14:]), test)
        assert wrapper.removed_periods_ == ((7,) if off else ())


@pytest.mark.parametrize(
    "model",
    [
        ReconcilerForecaster(ExponentialSmoothing(), method="ols"),
        ReconcilerForecaster(ThetaForecaster(), method="mint_shrink"),
        Aggregator() * ThetaForecaster() * Reconciler("ols"),
    ],
)
def test_a_reconciler_sees_the_whole_hierarchy(model):
    index = pd.DatetimeIndex(dates("MS"), freq=None, name="month")
    (a, later_a), (b, later_b) = (split(seasonal(index, p, seed=p)) for p in (7, 5))
    wrapper = PeriodForecaster(model).fit(Aggregator().fit_transform(panel({"a": a, "b": b})))
    forecast = wrapper.predict(AHEAD).iloc[:, 0]
    assert_close(forecast["__total"], forecast["a"] + forecast["b"], within=1e-9)
    assert_close(forecast["a"], later_a)
    assert_close(forecast["b"], later_b)
    assert wrapper.summary()["sp"][["a", "b"]].tolist() == [7, 5]


class Closeness(MeanAbsoluteError):
    _tags = {"lower_is_better": False}

    def evaluate(self, y_true, y_pred, **kwargs):
        return -super().evaluate(y_true, y_pred, **kwargs)


@pytest.mark.parametrize(
    ("scoring", "sp"),
    [
        (MeanAbsoluteScaledError(), 7),
        (Closeness(), 7),
        (lambda true, predicted: np.abs(true - predicted).mean(), 7),
        (lambda true, predicted: -np.abs(true - predicted).mean(), 1),
    ],
)
def test_lower_scores_win_unless_the_metric_says_otherwise(scoring, sp):
    wrapper = PeriodForecaster(NaiveForecaster(), cv=CV, scoring=scoring, n_candidates=1)
    assert wrapper.fit(WEEKLY).sp_ == wrapper.cv_results_["sp"][0] == sp


@pytest.mark.parametrize(("gain", "sp"), [(0.01, 1), (0.1, 7)])
def test_a_near_tie_goes_to_the_simpler_trial(gain, sp):
    def scoring(true, predicted):
        return 1 - gain * (np.ptp(predicted) > 0)

    assert PeriodForecaster(NaiveForecaster(), cv=CV, scoring=scoring).fit(WEEKLY).sp_ == sp


def test_a_backtest_whose_seasonal_trials_crash_raises():
    assert detect(WEEKLY - 50).sp == 7
    with pytest.raises(ValueError, match="seasonal trials failed"):
        PeriodForecaster(ExponentialSmoothing(seasonal="mul"), cv=CV).fit(WEEKLY - 50)
