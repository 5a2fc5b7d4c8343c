"""The user's own periods and terms, and periods that are not whole."""

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import Ridge
from sktime.forecasting.compose import YfromX
from sktime.forecasting.exp_smoothing import ExponentialSmoothing
from sktime.forecasting.model_selection import ForecastingGridSearchCV
from sktime.forecasting.naive import NaiveForecaster
from sktime.forecasting.sarimax import SARIMAX
from sktime.split import SlidingWindowSplitter
from sktime.transformations.fourier import FourierFeatures

from sktime_period import AutoSeasonality, PeriodForecaster, PeriodTransformer
from tests.estimators.wrappers.indexes import AHEAD, assert_close, dates, seasonal, split

YEAR = 365.2425


def waves_for(y, periods, terms):
    fed = PeriodTransformer(FourierFeatures(periods, terms)).fit(y).transformer_
    return dict(zip(fed.sp_list, fed.fourier_terms_list, strict=True))


@pytest.mark.parametrize("periods", [(7, 365.25), (7, 365), ("W", "Y")])
@pytest.mark.parametrize("order", [1, -1])
def test_terms_stay_with_their_season(periods, order):
    y = seasonal(dates("D", rows=1200), 7, YEAR, YEAR)
    assert waves_for(y, list(periods[::order]), [3, 1][::order]) == {7: 3, YEAR: 1}


def test_a_placeholder_passes_its_terms_on_and_a_right_figure_stands():
    y = seasonal(pd.RangeIndex(400), 9, 37.3)
    assert waves_for(y, [37.3, 20], [1, 4]) == {37.3: 1, 9: 4}


@pytest.mark.parametrize("year", [365.25, "Y"])
@pytest.mark.parametrize("others", [(), (7,)])
def test_a_wave_too_long_to_test_stays(year, others):
    train, test = split(seasonal(dates("D", rows=480), YEAR, *others))
    X = pd.DataFrame({"x": 0.0}, dates("D", rows=480))
    model = FourierFeatures([year, 12], [1, 2], keep_original_columns=True) ** YfromX(Ridge())
    wrapper = PeriodForecaster(model).fit(train, X[:-14])
    assert wrapper.fed_params_["FourierFeatures__sp_list"] == pytest.approx([*others, 365.25])
    assert_close(wrapper.predict(AHEAD, X[-14:]), test)


@pytest.mark.parametrize(
    "model", [NaiveForecaster(sp=12), SARIMAX((0, 0, 0), (0, 1, 0, 12), trend="n")]
)
def test_any_models_period_stays_until_the_data_can_test_it(model):
    y = seasonal(pd.period_range("2020", periods=20, freq="M"), 12)
    expected = model.clone().fit(y).predict(AHEAD)
    assert_close(PeriodForecaster(model).fit(y).predict(AHEAD), expected, within=1e-6)
    noise = PeriodForecaster(model).fit(seasonal(dates("MS", rows=60)))
    assert noise.fed_params_ in ({"sp": 1}, {"seasonal_order": (0, 0, 0, 0)})


def test_a_period_that_the_model_cannot_run_with_is_switched_off():
    wrapper = PeriodForecaster(ExponentialSmoothing(seasonal="add", sp=12))
    assert wrapper.fit(seasonal(dates("MS", rows=20))).forecaster_.seasonal is None


@pytest.mark.parametrize(("peak", "removed"), [(0, ()), (40, (52,))])
def test_a_rounded_period_is_fed_only_where_the_slip_does_no_harm(peak, removed):
    days = pd.date_range("2010", "2016-12-31")
    daily = 3 * np.cos(2 * np.pi * days.day_of_year / YEAR) + peak * (days.day_of_year // 10 == 9)
    y = pd.Series(daily, days).resample("W").mean()[1:-1]
    y += np.random.default_rng(0).normal(50, 2, len(y))
    wrapper = PeriodForecaster(NaiveForecaster("mean"), AutoSeasonality(candidates=[YEAR / 7]))
    assert (wrapper.fit(y).periods_, wrapper.removed_periods_) == ((52,), removed)


@pytest.mark.filterwarnings("ignore:.*Put it outside")
@pytest.mark.parametrize(("window", "removed"), [(13, (7,)), (14, ())])
def test_a_tuners_shortest_window_limits_the_period(window, removed):
    cv = SlidingWindowSplitter(1, window, step_length=100)
    search = ForecastingGridSearchCV(NaiveForecaster(), cv, {"strategy": ["mean"]}, backend=None)
    assert PeriodForecaster(search).fit(seasonal(dates("D"), 7)).removed_periods_ == removed


@pytest.mark.parametrize(("length", "removed"), [(YEAR / 7, (52,)), (52, ())])
def test_smoothing_takes_a_long_period_only_if_it_is_whole(length, removed):
    y = seasonal(pd.RangeIndex(160), length) + np.random.default_rng(1).normal(0, 3, 160)
    wrapper = PeriodForecaster(ExponentialSmoothing(), AutoSeasonality(candidates=[length]))
    assert (wrapper.fit(y).periods_, wrapper.removed_periods_) == ((52,), removed)
