"""Seasons that no test has shown, in the wrappers."""

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression
from sktime.forecasting.compose import YfromX
from sktime.forecasting.exp_smoothing import ExponentialSmoothing
from sktime.forecasting.naive import NaiveForecaster
from sktime.split import SingleWindowSplitter
from sktime.transformations.detrend import Deseasonalizer
from sktime.transformations.fourier import FourierFeatures

from sktime_period import AutoSeasonality, PeriodForecaster, PeriodogramTest, PeriodTransformer
from tests.estimators.wrappers.indexes import AHEAD, assert_close, dates, split

WEEKS = dates("W", "2021-03-07", rows=90 + len(AHEAD))
TURNS = 2 * np.pi * WEEKS.day_of_year.to_numpy() / 365.25
NOISE = np.random.default_rng(0).normal(0, 2, len(WEEKS))
Y = pd.Series(100 + 20 * np.cos(TURNS) + 10 * np.sin(2 * TURNS) + NOISE, WEEKS)
TRAIN, TEST = split(Y)
MEAN = NaiveForecaster("mean")


@pytest.mark.parametrize("model", [MEAN, ExponentialSmoothing()])
def test_an_assumed_year_is_removed_and_restored(model):
    wrapper = PeriodForecaster(model).fit(TRAIN)
    assert (wrapper.periods_, wrapper.assumed_periods_) == ((), (52,))
    assert wrapper.summary().loc[0, ["removed_periods", "assumed_periods"]].tolist() == [(52,)] * 2
    assert_close(wrapper.predict(AHEAD), TEST, within=4)


@pytest.mark.parametrize("detector", [AutoSeasonality(assume=None), "periodogram_test"])
def test_the_wrapper_follows_its_detector(detector):
    assert PeriodForecaster(MEAN, detector).fit(TRAIN).assumed_periods_ == ()


def test_a_subclass_with_a_parameter_of_its_own_assumes_too():
    class Labelled(AutoSeasonality):
        def __init__(self, label="mine"):
            self.label = label
            super().__init__()

        def _detector(self):
            return AutoSeasonality()._detector()

    assert PeriodForecaster(MEAN, Labelled()).fit(TRAIN).assumed_periods_ == (52,)


def test_intervals_are_wider_than_the_forecasters_own():
    wrapper = PeriodForecaster(MEAN).fit(TRAIN)
    own, ours = (one.predict_var(AHEAD).to_numpy() for one in (wrapper.forecaster_, wrapper))
    assert (ours > 1.05 * own).all()


def test_it_is_not_counted_beside_the_users_own_period():
    own = NaiveForecaster(sp=52)
    wrapper = PeriodForecaster(own).fit(TRAIN)
    assert (wrapper.fed_params_, wrapper.assumed_periods_) == ({"sp": 52}, ())
    np.testing.assert_allclose(wrapper.predict(AHEAD), TRAIN[-52:][: len(AHEAD)])


def test_it_is_not_counted_beside_X():
    X = pd.DataFrame({"a": np.cos(TURNS), "b": np.sin(2 * TURNS)}, WEEKS)
    wrapper = PeriodForecaster(YfromX(LinearRegression())).fit(TRAIN, X[:90])
    assert wrapper.removed_periods_ == ()
    assert_close(wrapper.predict(AHEAD, X[90:]), TEST, within=2.5)


@pytest.mark.parametrize("seasonal", ["add", None])
@pytest.mark.parametrize("detector", [AutoSeasonality(), PeriodogramTest(max_period=4)])
def test_a_period_that_the_model_cannot_run_with_is_assumed(seasonal, detector):
    truth = 100 + 20 * np.cos(2 * np.pi * np.arange(90 + 52) / 52)
    train = pd.Series(truth[:90] + NOISE[:90])
    wrapper = PeriodForecaster(ExponentialSmoothing(seasonal=seasonal, sp=52), detector).fit(train)
    assert (wrapper.forecaster_.seasonal, wrapper.assumed_periods_) == (None, (52,))
    # A flat forecast errs by 13.
    assert np.abs(wrapper.predict(np.arange(1, 53)) - truth[90:]).mean() < 3


def test_only_a_transformer_that_removes_seasons_has_it_removed():
    assert PeriodTransformer(Deseasonalizer()).fit_transform(TRAIN).std() < 3
    assert PeriodTransformer(FourierFeatures([4], [1])).fit(TRAIN).assumed_periods_ == ()


@pytest.mark.parametrize(("sign", "assumed"), [(1, (52,)), (-1, ())])
def test_a_backtest_can_keep_it_or_turn_it_down(sign, assumed):
    def scoring(true, predicted):
        return sign * np.abs(true - predicted).mean()

    cv = SingleWindowSplitter(AHEAD)
    wrapper = PeriodForecaster(MEAN, cv=cv, scoring=scoring, n_candidates=0).fit(TRAIN)
    assert wrapper.assumed_periods_ == assumed


def test_a_wrapper_saved_earlier_assumes_nothing_when_it_detects_again():
    wrapper = PeriodForecaster(MEAN, redetect=True).fit(TRAIN[:80])
    del wrapper._assumes
    assert wrapper.update(TRAIN[80:]).assumed_periods_ == ()
