"""Wrapping does no harm: to a model with regressors, to counts, or to intervals."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.tseries.holiday import USFederalHolidayCalendar
from scipy.signal import lfilter
from sklearn.ensemble import GradientBoostingRegressor
from sklearn.linear_model import LinearRegression, PoissonRegressor
from sktime.forecasting.ardl import ARDL
from sktime.forecasting.base import BaseForecaster
from sktime.forecasting.compose import (
    EnsembleForecaster,
    ForecastByLevel,
    MultiplexForecaster,
    YfromX,
)
from sktime.forecasting.exp_smoothing import ExponentialSmoothing
from sktime.forecasting.naive import NaiveForecaster
from sktime.forecasting.theta import ThetaForecaster
from sktime.forecasting.trend import PolynomialTrendForecaster, TrendForecaster
from sktime.split import SingleWindowSplitter
from sktime.transformations.boxcox import LogTransformer

from sktime_period import AutoSeasonality, PeriodForecaster
from tests.estimators.wrappers.indexes import DROPPED, INDEXES, assert_close, seasonal, split

AHEAD = np.arange(1, 29)
DAYS = pd.period_range("2023-01-02", periods=308, freq="D")
WEEKDAY = np.asarray(DAYS.day_of_week)
DUMMIES = {f"day {day}": 1.0 * (day == WEEKDAY) for day in range(1, 7)}
LINEAR = YfromX(LinearRegression())


class Witness(BaseForecaster):
    """Keeps what it is handed. It takes one season, of up to 200 steps."""

    _tags = {"requires-fh-in-fit": False, "capability:exogenous": True, "capability:update": True}

    def __init__(self, season_length=1):
        self.season_length = season_length
        super().__init__()

    def _fit(self, y, X, fh):
        self.handed_, self.X_ = y, X

    def _update(self, y, X=None, update_params=True):
        self.handed_ = pd.concat([self.handed_, y])


def forecast(model, y, X=None):
    past, future = (None, None) if X is None else (X[: -len(AHEAD)], X[-len(AHEAD) :])
    return model.fit(y[: -len(AHEAD)], past).predict(AHEAD, future).to_numpy()


def error(model, y, truth, X=None):
    return np.sqrt(np.mean((forecast(model, y, X) - np.asarray(truth)[-len(AHEAD) :]) ** 2))


def drivers(rng):
    """An offer that favours Fridays, and a price with a week of its own."""
    offer = rng.random(len(DAYS)) < np.where(WEEKDAY == 4, 0.7, 0.08)
    price = rng.normal(0, 2, 7)[WEEKDAY] + lfilter([1], [1, -0.5], rng.normal(size=len(DAYS)))
    return pd.DataFrame({"offer": 1.0 * offer, "price": price}, DAYS)


# Each model is right for its series: its noise, and whether it has regressors or weekdays in X.
RIGHTLY_SET_UP = {
    "naive": (NaiveForecaster("mean", sp=7), "normal", None),
    "smoothing": (ExponentialSmoothing(seasonal="add", sp=7), "normal", None),
    "theta": (ThetaForecaster(sp=7), "relative", None),
    "weekdays alone": (LINEAR, "normal", "weekdays"),
    "dynamic": (ARDL(1, order=0, seasonal=True, period=7), "normal", "drivers"),
    "linear": (LINEAR, "normal", "both"),
    "linear on counts": (LINEAR, "counts that add", "both"),
    "logarithms": (LogTransformer() * LINEAR, "relative", "both"),
    "Poisson": (YfromX(PoissonRegressor(alpha=1e-6)), "counts", "both"),
    "trees": (
        YfromX(GradientBoostingRegressor(n_estimators=40, learning_rate=0.3, random_state=0)),
        "normal",
        "both",
    ),
}


@pytest.mark.parametrize("kind", RIGHTLY_SET_UP)
@settings(max_examples=2)
@given(seed=st.integers(0, 10_000), is_told_the_week=st.booleans())
def test_a_model_that_was_right_errs_little_more_wrapped(kind, seed, is_told_the_week):
    model, noise, regressors = RIGHTLY_SET_UP[kind]
    rng = np.random.default_rng(seed)
    X, effect = drivers(rng), rng.uniform(0, 10, 7)[WEEKDAY]
    if regressors in ("drivers", "both"):
        effect = effect + 8 * X["offer"] + np.abs(X["price"].min()) + X["price"]
    truth = {"normal": 50 + effect, "counts that add": effect}.get(noise, np.exp(effect / 8))
    values = {
        "normal": rng.normal(truth),
        "relative": truth * rng.lognormal(0, 0.05, len(DAYS)),
    }.get(noise, 1.0 * rng.poisson(truth))
    y, both = pd.Series(values, DAYS), X.assign(**DUMMIES)
    bare = {"weekdays": both[[*DUMMIES]], "drivers": X, "both": both}.get(regressors)
    wrapped = X if regressors == "both" and not is_told_the_week else bare
    errors = [
        error(model.clone(), y, truth, bare),
        error(PeriodForecaster(model), y, truth, wrapped),
    ]
    # What a user would see: each error with the noise that no forecast escapes.
    bare_error, wrapped_error = np.hypot(errors, np.std(values - truth))
    assert wrapped_error < 1.1 * bare_error


def shop(own_week=0):
    rng = np.random.default_rng(0)
    X = drivers(rng)
    truth = 50 + 20 * X["offer"] + 3 * X["price"] + own_week * (WEEKDAY > 4)
    return (truth + rng.normal(size=len(DAYS))).rename("y"), X, truth


@pytest.mark.parametrize(("own_week", "fed"), [(0, 1), (5, 7)])
def test_a_season_that_X_explains_is_neither_fed_nor_removed(own_week, fed):
    y, X, _ = shop(own_week)
    wrapper = PeriodForecaster(Witness()).fit(y, X)
    assert (wrapper.periods_, wrapper.removed_periods_) == ((7,), ())
    assert wrapper.fed_params_ == {"season_length": fed}
    pd.testing.assert_series_equal(wrapper.forecaster_.handed_, y)
    pd.testing.assert_frame_equal(wrapper.forecaster_.X_, X)


@pytest.mark.parametrize(
    "model",
    [
        TrendForecaster(),
        EnsembleForecaster([("a", TrendForecaster()), ("b", NaiveForecaster("mean"))]),
        MultiplexForecaster([("a", LINEAR), ("b", TrendForecaster())], "b"),
    ],
    ids=["alone", "ensemble", "not selected"],
)
def test_X_is_ignored_where_the_forecaster_ignores_it(model):
    y, X, _ = shop()
    wrapper = PeriodForecaster(model)
    np.testing.assert_array_equal(forecast(wrapper, y, X), forecast(wrapper, y))


@pytest.mark.parametrize(("week", "extra"), [(0, 0), (8, 0), (8, 25)])
def test_a_users_own_holiday_flag_is_not_counted_twice(week, extra):
    days = pd.date_range("2020", "2024-01-15")
    holidays = USFederalHolidayCalendar().holidays(days[0], days[-1])
    X = pd.DataFrame({"holiday": 1.0 * days.isin(holidays)}, days)
    is_christmas = X["holiday"] * (days.month == 12) * (days.day < 30)
    truth = 100 - 30 * X["holiday"] - extra * is_christmas + week * (days.day_of_week == 5)
    y = truth + np.random.default_rng(0).normal(size=len(days))
    wrapper = PeriodForecaster(LINEAR, AutoSeasonality(holidays="US"))
    assert np.abs(forecast(wrapper, y, X) - truth[-len(AHEAD) :]).max() < 3
    assert wrapper.holidays_.empty == (not extra)


def test_a_season_that_X_drowns_is_found_in_what_it_leaves():
    rng = np.random.default_rng(0)
    X = pd.DataFrame({"x": rng.normal(0, 30, len(DAYS))}, DAYS)
    truth = X["x"] + 4 * (WEEKDAY > 4)
    y, wrapper = truth + rng.normal(size=len(DAYS)), PeriodForecaster(LINEAR)
    assert error(wrapper, y, truth, X) < 0.4
    assert (AutoSeasonality().fit(y).periods_, wrapper.periods_) == ((), (7,))


def test_gaps_are_filled_with_the_effect_of_X():
    y, X, truth = shop(own_week=5)
    gaps = np.arange(len(y)) % 4 == 2
    wrapper = PeriodForecaster(Witness()).fit(y.mask(gaps)[:200], X[:200])
    handed = wrapper.update(y.mask(gaps)[200:], X[200:]).forecaster_.handed_
    assert np.abs(handed - truth)[gaps].max() < 3


def test_a_backtest_fits_its_seasons_beside_X():
    y, X, _ = shop(own_week=5)
    wrapper = PeriodForecaster(LINEAR, cv=SingleWindowSplitter(AHEAD), n_candidates=0).fit(y, X)
    assert wrapper.sp_ == 7
    assert wrapper.cv_results_["score"][0] < 1.1


def test_closed_days_do_not_dilute_an_effect():
    rng = np.random.default_rng(0)
    X = drivers(rng)
    truth = np.array([40, 50, 60, 70, 90, 0, 0])[WEEKDAY] * np.exp(0.1 * X["price"])
    y = pd.Series(1.0 * rng.poisson(truth), DAYS)
    bare = YfromX(PoissonRegressor(alpha=0, solver="newton-cholesky"))
    wrapped = forecast(PeriodForecaster(bare), y, X)
    np.testing.assert_allclose(wrapped, forecast(bare, y, X.assign(**DUMMIES)), atol=3)


@pytest.mark.parametrize("name", ["month starts", "working hours", "hours into summer time"])
def test_X_meets_its_own_rows_on_an_index_with_gaps(name):
    index, period = INDEXES[name]
    X = seasonal(index, period, seed=1).to_frame("x") + np.random.default_rng(2).normal(
        0, 3, (len(index), 1)
    )
    y = seasonal(index, period) - 2 * X["x"]
    y.iloc[:3] = np.nan
    train, test = split(y, DROPPED)
    wrapper = PeriodForecaster(LINEAR).fit(train, X.loc[train.index])
    assert_close(wrapper.predict(AHEAD[: len(test)], X.loc[test.index]), test, within=0.7)


@pytest.mark.parametrize("model", ["auto", "additive", "multiplicative"])
@pytest.mark.parametrize(("level", "least"), [(2, 0), (12, 0), (12, 0.5), (200, 0)])
def test_a_series_without_negative_values_is_handed_over_without_any(model, level, least):
    days = pd.period_range("2021-01-04", periods=1100, freq="D")
    week = np.array([1, 1, 1, 2, 3, 4, 0.3])[days.day_of_week]
    mean = level * (week + 1 + np.cos(2 * np.pi * np.arange(len(days)) / 365.25))
    y = pd.Series(np.random.default_rng(0).poisson(mean) + least, days, float)
    y.iloc[-10:], y.iloc[[700, 702]], y.iloc[[701, -8, -3]] = least, least, np.nan
    wrapper = PeriodForecaster(Witness(), AutoSeasonality(model=model)).fit(y[:-20])
    assert (wrapper.fed_params_, wrapper.removed_periods_) == ({"season_length": 7}, (365,))
    handed = wrapper.update(y[-20:]).forecaster_.handed_
    assert len(handed) == len(y)
    assert (handed > 0 if least else handed >= 0).all()


def test_what_keeps_a_sum_from_going_negative_is_taken_off_again():
    truth = np.array([1, 1, 1, 2, 6, 12, 0.3])[WEEKDAY]
    y = pd.Series(1.0 * np.random.default_rng(0).poisson(truth), DAYS)
    wrapper = PeriodForecaster(TrendForecaster(), AutoSeasonality(model="additive"))
    assert error(wrapper, y, truth) < 0.5


def months(rng, count, multiplies=False):
    values = np.resize(rng.normal(0, 5, 12), count) + rng.normal(size=count)
    values = 100 * np.exp(values / 20) if multiplies else 50 + values
    return pd.Series(values, pd.period_range("2000", periods=count, freq="M"))


@pytest.mark.parametrize(("years", "model"), [(3, "additive"), (3, "multiplicative"), (20, "auto")])
def test_intervals_are_as_wide_as_those_of_a_regression_on_months(years, model):
    rng, ratios = np.random.default_rng(0), []
    mean = PolynomialTrendForecaster(degree=0, prediction_intervals=True)
    for _ in range(10):
        y = months(rng, 12 * years, model == "multiplicative")
        wrapper = PeriodForecaster(mean, AutoSeasonality(model=model)).fit(y)
        scale = np.log if model == "multiplicative" else np.asarray
        ends = scale(wrapper.predict_interval(range(1, 13), coverage=0.6827).to_numpy())
        within = scale(y.to_numpy()).reshape(years, 12).var(axis=0, ddof=1).mean()
        ratios.append(np.diff(ends).mean() / 2 / np.sqrt(within * (1 + 1 / years)))
    assert np.mean(ratios) == pytest.approx(1, abs=0.08 if years == 3 else 0.02)


def test_intervals_quantiles_and_variances_widen_alike():
    y = months(np.random.default_rng(0), 36)
    wrapper = PeriodForecaster(ForecastByLevel(NaiveForecaster("mean"))).fit(y)
    ends = wrapper.predict_interval([1, 5], coverage=0.9).to_numpy()
    np.testing.assert_allclose(ends, wrapper.predict_quantiles([1, 5], alpha=[0.05, 0.95]))
    np.testing.assert_allclose(ends.mean(axis=1), wrapper.predict([1, 5]))
    variances = wrapper.predict_var([1, 5]).to_numpy()
    np.testing.assert_allclose(np.diff(ends) / 2 / 1.645, np.sqrt(variances), rtol=1e-3)
    assert (variances > 1.3 * wrapper.forecaster_.predict_var([1, 5]).to_numpy()).all()


def test_a_slow_patterns_error_hardly_widens_the_next_step_of_a_random_walk():
    days = pd.period_range("2021", periods=1100, freq="D")
    walk = np.random.default_rng(0).normal(0, 0.3, len(days)).cumsum()
    y = pd.Series(100 + 20 * np.sin(2 * np.pi * np.arange(len(days)) / 365.25) + walk, days)
    wrapper = PeriodForecaster(NaiveForecaster("drift"), AutoSeasonality(model="additive")).fit(y)
    assert wrapper.removed_periods_ == (365,)
    near, far = (
        wrapper.predict_var([1, 60]).to_numpy()
        / wrapper.forecaster_.predict_var([1, 60]).to_numpy()
    ).ravel()
    assert near < 1.05 < far
