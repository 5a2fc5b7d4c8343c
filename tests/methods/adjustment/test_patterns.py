"""What `transform` removes and `inverse_transform` restores, when the past was not one pattern."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sktime_period import SAZED, AutoSeasonality, IrregularDecomposer, decompose
from tests.kinds import bump, red

DAYS = pd.date_range("2021-05-03", periods=560)
BEFORE, AFTER = np.array([[4, 5, 3, 4, 6, -9, -13], [-6, -4, 0, 1, 3, 9, -3.0]])
NOISE = np.random.default_rng(0).normal(size=5000)
CHANGED = pd.Series(80 + np.r_[np.tile(BEFORE, 64), np.tile(AFTER, 16)] + 1.5 * NOISE[:560], DAYS)


def ahead(y, count):
    return pd.date_range(y.index[-1], periods=count + 1, freq=y.index.freq)[1:]


def error(detector, times, truth, level=0.0):
    """Return the error of the restored season, over the true one's size."""
    return np.std(detector.inverse_transform(pd.Series(level, times)) - truth) / np.std(truth)


@pytest.mark.parametrize("detector", [AutoSeasonality, SAZED])
def test_the_future_gets_the_latest_habits_unless_the_pattern_is_fixed(detector):
    following, fixed = (
        detector(pattern=one, model="additive").fit(CHANGED) for one in ("auto", "fixed")
    )
    assert error(following, ahead(CHANGED, 70), np.tile(AFTER, 10)) < 0.25
    assert error(following, DAYS[:70], np.tile(BEFORE, 10)) < 0.15
    restored = fixed.inverse_transform(pd.Series(0.0, DAYS[:7].append(ahead(CHANGED, 7))))
    np.testing.assert_allclose(restored[:7], restored[7:])


def test_a_steady_pattern_does_not_chase_noise():
    y = pd.Series(np.tile(BEFORE, 80) + 4 * NOISE[:560], DAYS)
    assert (
        AutoSeasonality().fit_transform(y).equals(AutoSeasonality(pattern="fixed").fit_transform(y))
    )


@pytest.mark.parametrize("kept", [1, 0.6])
def test_a_drift_is_followed_also_across_gaps(kept):
    t = np.arange(24 * 101)
    hours = pd.date_range("2023", periods=len(t), freq="h")
    truth = 5 * bump(t % 24, 7, 2) + 8 * bump(t % 24, 19, 2) * t / len(t)
    y = pd.Series(truth + 0.5 * NOISE[: len(t)], hours)[:-24].sample(frac=kept, random_state=0)
    assert error(AutoSeasonality().fit(y), hours[-24:], truth[-24:]) < 0.16


def test_a_drift_is_followed_at_uneven_times():
    t = np.sort(np.random.default_rng(0).uniform(0, 600, 3000))
    truth = np.sin(2 * np.pi * t / 7.7) + t / 400 * np.cos(4 * np.pi * t / 7.7)
    detector = AutoSeasonality().fit(pd.Series(truth + 0.3 * NOISE[:3000], t).iloc[:-60])
    assert error(detector, t[-60:], truth[-60:]) < 0.25


@pytest.mark.parametrize("pattern", ["auto", "fixed"])
def test_a_collapse_does_not_bend_the_pattern_and_stays_in_the_adjusted_series(pattern):
    months, t = pd.date_range("2012", periods=144, freq="MS"), np.arange(144)
    factors = np.exp(0.25 * np.sin(np.pi * t / 6) + 0.2 * (t % 12 == 11))
    level = 500 * np.interp(t, [97, 99, 110, 128], [1, 0.05, 0.3, 1])
    y = pd.Series(level * factors * np.exp(0.02 * NOISE[:144]), months)
    adjusted = AutoSeasonality(pattern=pattern).fit_transform(y)
    assert np.log(adjusted / level).std() < 0.03


def test_a_pause_and_outliers_do_not_bend_it():
    hours = pd.date_range("2023", periods=24 * 60, freq="h")
    rate = 12.0 * ((hours.hour > 6) & (hours.hour < 19))
    y = pd.Series(np.random.default_rng(0).poisson(rate), hours, float)
    y.iloc[24 * 14 : 24 * 52] = 0
    y.iloc[[30, -13]] = 900
    assert error(AutoSeasonality().fit(y), ahead(y, 24), rate[:24], level=6.0) < 0.2


def test_days_count_from_either_end_of_the_month():
    days = pd.date_range("2020-06-10", "2024-04-15")
    truth = 20.0 * (days.day == 1) + 15 * (days.day == 28) + 25 * days.is_month_end
    y = pd.Series(truth + NOISE[: len(days)], days)
    detector = AutoSeasonality(model="additive").fit(y[:"2023"])
    assert error(detector, days[-106:], truth[-106:]) < 0.05
    for parts in (decompose(y), decompose(y, period="1M"), decompose(y, season_window="auto")):
        assert np.std(parts["seasonal"] - truth) < 0.3


def test_working_days_count_too():
    days = pd.bdate_range("2020", "2024")
    truth = 10.0 * days.isin(pd.date_range("2020", "2024", freq="BME"))
    detector = AutoSeasonality().fit(pd.Series(truth + NOISE[: len(days)], days)[:-130])
    assert error(detector, days[-130:], truth[-130:]) < 0.1


def test_a_date_keeps_its_place_through_leap_years():
    days = pd.date_range("2013", "2020-12-31")
    truth = 30.0 * ((days.month == 12) & (days.day == 25)) + 3 * np.cos(days.day_of_year / 58.1)
    y = pd.Series(truth + 0.3 * NOISE[: len(days)], days)
    assert error(AutoSeasonality().fit(y[:"2019"]), days[-366:], truth[-366:]) < 0.1


def test_a_year_does_not_memorise_the_weather():
    days = pd.date_range("2020", periods=1461)
    truth = 10 * np.cos(2 * np.pi * np.arange(1461) / 365.25)
    y = pd.Series(truth + 4 * red(np.random.default_rng(0), 1461, 4), days)
    assert error(AutoSeasonality().fit(y[:1096]), days[1096:], truth[1096:]) < 0.18


@given(st.lists(st.integers(-300, 900), min_size=1, max_size=20))
def test_the_transform_is_exactly_invertible_at_any_times(days):
    y = pd.Series(NOISE[: len(days)] + 9, DAYS[0] + pd.to_timedelta(days, "D"))
    np.testing.assert_allclose(FITTED.inverse_transform(FITTED.transform(y)), y, rtol=1e-12)


FITTED = AutoSeasonality(model="additive").fit(CHANGED)


def test_the_decomposition_fits_the_same_seasons():
    parts = decompose(CHANGED, season_window="auto")
    np.testing.assert_allclose(CHANGED - parts["seasonal"], FITTED.transform(CHANGED))
    np.testing.assert_allclose(parts.drop(columns="observed").sum(axis=1), CHANGED)
    decomposer = IrregularDecomposer("7D", season_window="auto", robust=True).fit(CHANGED)
    np.testing.assert_allclose(decomposer.transform(CHANGED), FITTED.transform(CHANGED))
    assert np.ptp(decompose(CHANGED)["seasonal"].to_numpy()[::7]) < 1e-9


def test_a_causal_decomposition_may_follow_the_data():
    whole, cut = (
        decompose(y, period=7, season_window="auto", causal=True) for y in (CHANGED, CHANGED[:400])
    )
    np.testing.assert_allclose(whole[:400], cut, atol=1e-9)


@pytest.mark.parametrize("fitted_at", [0, 9])
def test_any_time_of_a_day_has_that_days_season(fitted_at):
    y = CHANGED[:400]
    detector = AutoSeasonality(pattern="fixed").fit(y.shift(fitted_at, freq="h"))
    early, late = (detector.transform(y.shift(hours, freq="h")) for hours in (1, 22))
    np.testing.assert_allclose(early, late)
