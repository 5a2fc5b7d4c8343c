"""Effects that only a joint fit tells apart, and shocks that must bend no pattern."""

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression
from sktime.forecasting.compose import YfromX
from sktime.forecasting.naive import NaiveForecaster

from sktime_period import AutoSeasonality, PeriodForecaster
from tests.methods.adjustment.days_off.test_days_off import error, is_off, noisy

FACTORS = np.array([0.9, 0.7, 0.8, 1, 1.1, 1.2, 1.3, 1.1, 0.9, 0.8, 1, 1.2])


def factors_after(y):
    ahead = pd.Series(1.0, pd.period_range(y.index[-1] + 1, periods=12))
    restored = AutoSeasonality().fit(y).inverse_transform(ahead * y.median())
    return (restored / restored.mean() / FACTORS[ahead.index.month - 1]).to_numpy()


def test_a_promotion_that_runs_on_holidays_keeps_its_sign():
    t = pd.date_range("2019", "2023-09-20")
    off = is_off(t, "IT")
    runs = np.random.default_rng(5).random(len(t)) < np.where(off, 0.7, 0.01)
    X = pd.DataFrame({"offer": 1.0 * runs}, t)
    y = noisy(100 - 50 * (off | (t.day_of_week == 6)) + 15 * runs, t)
    model = PeriodForecaster(YfromX(LinearRegression())).fit(y[:-1], X[:-1])
    with_it, without = (model.predict(1, X[-1:] * 0 + flag).item() for flag in (1, 0))
    assert with_it - without == pytest.approx(15, abs=2)


def test_the_year_does_not_swallow_an_event_that_changes_week():
    days = pd.date_range("2019-01-07", "2024-12-29")
    fairs = pd.to_datetime([f"{2019 + k}-10-{day}" for k, day in enumerate([10, 9, 11, 10, 9, 17])])
    daily = pd.Series(30 + 6 * np.cos(days.day_of_year / 58.1) + 150 * days.isin(fairs), days)
    mean = daily.resample("W").sum()
    y = noisy(mean.to_numpy(), mean.index, 5)
    assert error(y, mean.to_numpy(), 20, holidays={"fair": fairs}) < 6


def test_a_given_event_that_wanders_feigns_no_season():
    t = pd.date_range("2020", "2023-12-31")
    fast = t[(np.arange(len(t)) + 200) % 354.4 < 29]
    y = noisy(100 + 15 * np.sin(t.day_of_year / 58.13) - 14 * t.isin(fast), t)
    assert AutoSeasonality(holidays={"fast": fast}).fit(y).periods_ == (365,)


def test_effects_that_multiply_on_a_steady_level_are_divided_out():
    t = pd.date_range("2021", "2023-12-31")
    mean = (3 + np.cos(t.day_of_year / 58.1)) * np.where(t.day_of_week > 4, 20, 45)
    y = pd.Series(mean * np.random.default_rng(0).lognormal(0, 0.04, len(t)), t)
    assert AutoSeasonality().fit(y).summary()["model"].item() == "multiplicative"


def test_a_lockdown_bends_no_pattern():
    t, rng = pd.period_range("2016", "2022-12", freq="M"), np.random.default_rng(0)
    shock = np.interp(np.arange(84), [49, 51, 53, 56, 58, 60, 66], [1, 0.2, 0.4, 0.9, 0.5, 0.6, 1])
    mean = 100 * FACTORS[t.month - 1] * shock
    misses = [factors_after(pd.Series(mean * rng.lognormal(0, 0.04, 84), t)) - 1 for _ in range(4)]
    assert np.abs(misses).mean() < 0.025


@pytest.mark.parametrize("freq", ["MS", "W", "D"])
def test_nor_does_one_in_three_years(freq):
    t = pd.date_range("2019", "2022-12-31", freq=freq)
    years = np.asarray(t.year + t.day_of_year / 365.25)
    mean = 100 + 25 * np.sin(2 * np.pi * years)
    shock = np.interp(years, [2020.2, 2020.3, 2020.5, 2020.6], [1, 0.3, 0.4, 1])
    y, later = noisy(mean * shock, t, 3), t.year == 2022
    restored = AutoSeasonality().fit(y[~later]).inverse_transform(y[later] * 0 + 100)
    assert np.std(restored - mean[later]) < 3


def test_one_bulk_order_in_three_years_bends_no_pattern():
    t = pd.period_range("2020", periods=36, freq="M")
    y = pd.Series(80 * FACTORS[t.month - 1] * np.random.default_rng(1).lognormal(0, 0.04, 36), t)
    y.iloc[16] *= 6
    np.testing.assert_allclose(factors_after(y), 1, atol=0.12)


@pytest.mark.parametrize("least", [0, 1])
def test_sales_on_quiet_days_lift_no_level(least):
    t = pd.date_range("2024-01-01", periods=7 * 36 + 3)
    y = (
        pd.Series(np.random.default_rng(2).poisson(np.where(t.day_of_week == 4, 20, 0.3)), t)
        + least
    )
    y.iloc[-3:] = [8, 9, 7]
    model = AutoSeasonality() * NaiveForecaster("mean", window_length=14)
    assert model.fit(y.astype(float)).predict(range(1, 8)).max() < 50


@pytest.mark.parametrize(
    ("values", "options"),
    [
        (np.resize([0, 1, 0, 4], 31), {"assume": [4]}),
        (np.resize([1, 1, 1, 0], 40), {}),
        ([7, 221, 15, 6], {"holidays": {"always": pd.date_range("2020", periods=4, freq="QS")}}),
    ],
    ids=["half closed", "on or off", "an event in every period"],
)
def test_columns_that_are_constant_do_no_harm(values, options):
    y = pd.Series(values, pd.date_range("2020", periods=len(values), freq="QS"), float)
    season = AutoSeasonality(**options).fit(y)
    np.testing.assert_allclose(season.inverse_transform(season.transform(y)), y, atol=1e-9)
