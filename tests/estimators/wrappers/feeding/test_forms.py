"""A season is fed only in the form that it has: as amounts, or as factors."""

import numpy as np
import pandas as pd
import pytest
from sktime.forecasting.compose import EnsembleForecaster
from sktime.forecasting.ets import AutoETS
from sktime.forecasting.exp_smoothing import ExponentialSmoothing
from sktime.forecasting.theta import ThetaForecaster
from sktime.transformations.boxcox import LogTransformer
from sktime.transformations.detrend import Detrender
from sktime.transformations.impute import Imputer

from sktime_period import PeriodForecaster
from tests.estimators.wrappers.indexes import AHEAD, assert_close, dates, seasonal, split

DAYS = dates("D")
WEEK = np.array([1, 1, 1, 1.1, 1.3, 1.6, 0.4])[DAYS.day_of_week]
NOISE = np.random.default_rng(0).lognormal(0, 0.02, len(DAYS))
GROWING = pd.Series(np.linspace(40, 120, len(DAYS)) * WEEK * NOISE, DAYS)
SMOOTHERS = [ExponentialSmoothing(), AutoETS()]


def fitted(model, y, within):
    train, test = split(y)
    wrapper = PeriodForecaster(model).fit(train)
    assert_close(wrapper.predict(AHEAD), test, within)
    return wrapper


def test_a_smoother_gets_a_season_that_multiplies_as_such():
    assert fitted(ExponentialSmoothing(), GROWING, 7).fed_params_ == {"sp": 7, "seasonal": "mul"}


def test_ets_keeps_its_intervals_where_the_season_multiplies():
    wrapper = fitted(AutoETS(), GROWING, 7)
    assert wrapper.removed_periods_ == (7,)
    assert (wrapper.predict_interval(AHEAD) > 0).all(axis=None)


@pytest.mark.parametrize("model", SMOOTHERS)
def test_a_smoother_gets_a_season_that_adds_as_such(model):
    assert fitted(model, seasonal(DAYS, 7), 1.5).fed_params_ == {"sp": 7, "seasonal": "add"}


@pytest.mark.parametrize("model", [*SMOOTHERS, AutoETS(auto=True), ThetaForecaster()])
def test_factors_beside_a_zero_are_removed(model):
    assert fitted(model, GROWING * (DAYS.day_of_week < 6), 7).removed_periods_ == (7,)


@pytest.mark.parametrize("model", SMOOTHERS)
def test_a_spike_does_not_set_the_factors(model):
    news = 1e5 * np.append([0.02, 1, 2, 2.2, 1.6, 1.9, 2.4], np.exp(-np.arange(len(DAYS) - 7) / 4))
    fitted(model, pd.Series((600 + news) * WEEK * NOISE, DAYS), within=30)


@pytest.mark.parametrize(
    "model",
    [
        ThetaForecaster(),
        Imputer() * ThetaForecaster(),
        EnsembleForecaster([("theta", ThetaForecaster()), ("ets", ExponentialSmoothing())]),
    ],
)
def test_theta_does_not_divide_negative_values(model):
    assert fitted(model, seasonal(DAYS, 7) - 50, 1.5).removed_periods_ == (7,)


def test_theta_does_not_scale_amounts_with_a_growing_level():
    assert fitted(ThetaForecaster(), seasonal(DAYS, 7), 1.5).fed_params_ == {"sp": 7}
    rising = seasonal(DAYS, 7) + np.minimum(np.arange(len(DAYS)), 100)
    assert fitted(ThetaForecaster(), rising, 4).removed_periods_ == (7,)


@pytest.mark.parametrize(
    ("model", "y"),
    [
        (ExponentialSmoothing(seasonal="add"), GROWING),
        (ExponentialSmoothing(seasonal="mul"), seasonal(DAYS, 7)),
        (ThetaForecaster(deseasonalize_model="additive"), seasonal(DAYS, 7) - 50),
    ],
)
def test_the_users_own_form_stays(model, y):
    assert PeriodForecaster(model).fit(y).fed_params_ == {"sp": 7}


@pytest.mark.parametrize(
    ("model", "form"),
    [
        (LogTransformer() * ExponentialSmoothing(), "add"),
        (ExponentialSmoothing(use_boxcox=True), "add"),
        (Imputer() * ExponentialSmoothing(), "mul"),
        (Detrender() * ExponentialSmoothing(), None),
    ],
)
def test_the_form_is_that_after_the_earlier_steps(model, form):
    settings = fitted(model, GROWING, 7).fed_params_
    assert [value for name, value in settings.items() if name.endswith("seasonal")] == [form]


@pytest.mark.parametrize("model", [ExponentialSmoothing(), ThetaForecaster()])
def test_a_later_zero_does_not_break_a_model_that_divides(model):
    wrapper = PeriodForecaster(model).fit(GROWING[:150])
    later = GROWING[150:].mask(DAYS[150:] == DAYS[152], 0)
    assert np.isfinite(wrapper.update(later).predict(AHEAD)).all()
