"""Products, zeros, months, shifts and clocks: what is restored, against the true mean."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.linear_model import Ridge
from sklearn.pipeline import make_pipeline
from sktime.forecasting.naive import NaiveForecaster

from sktime_period import AutoSeasonality, PeriodForecaster, SeasonalFeatures, decompose
from sktime_period._core.input import read_rows, read_sample
from sktime_period._core.results import Season
from sktime_period._methods.adjustment.fitting import fit_sample


def rms(values, truth):
    return np.sqrt(np.mean((np.asarray(values) - truth) ** 2))


def forecast(detector, y, steps):
    """The last adjusted values' mean, with the seasons put back."""
    level = detector.fit_transform(y.iloc[:-steps]).iloc[-3 * steps :].mean()
    return detector.inverse_transform(pd.Series(level, y.index[-steps:])).to_numpy()


def products(detector):
    return detector._only_fit().adjustment.products


def shaped(count, fast, slow, noise=1.0, seed=0):
    """A fast pattern that shows only in one third of the slow cycle."""
    rng, t = np.random.default_rng(seed), np.arange(count)
    mean = 8 * np.sin(2 * np.pi * t / slow) + 6 * (t % fast == 1) * (1 + 2 * (t / slow % 1 < 1 / 3))
    return mean + rng.normal(0, noise, count), mean


@pytest.mark.parametrize(("fast", "slow"), [(5, 140), (7, 365.25), (9, 200.5)])
def test_seasons_shape_each_other_without_dates(fast, slow):
    values, mean = shaped(round(5.5 * slow), fast, slow)
    steps, detector = round(slow), AutoSeasonality(candidates=[fast, slow])
    assert rms(forecast(detector, pd.Series(values), steps), mean[-steps:]) < 0.75


def test_seasons_that_only_add_get_no_product():
    t, kept = np.arange(1100), 0
    for seed in range(20):
        rng = np.random.default_rng(seed)
        noise = pd.Series(rng.normal(size=1100)).ewm(alpha=0.4).mean()
        y = noise + (t % 7 > 4) + 2 * np.sin(2 * np.pi * t / 365)
        kept += len(products(AutoSeasonality(candidates=[7, 365]).fit(y)))
    assert kept <= 1


def test_features_the_decomposition_and_a_fed_wrapper_have_the_product():
    values, mean = shaped(1800, 7, 365.25)
    y, table = pd.Series(values, pd.date_range("2019", periods=1800)), pd.DataFrame()
    table["date"] = y.index
    model = make_pipeline(SeasonalFeatures(), Ridge()).fit(table[:-365], y[:-365])
    assert "week_by_year" in model[0].get_feature_names_out()
    assert rms(model.predict(table[-365:]), mean[-365:]) < 0.8
    assert np.std(decompose(y, season_window="auto")["seasonal"] - mean) < 0.7
    wrapper = PeriodForecaster(NaiveForecaster("mean")).fit(y[:-365])
    assert wrapper.fed_params_ == {"sp": 7}
    assert rms(wrapper.predict(range(1, 366)), mean[-365:]) < 0.8


DAYS = pd.date_range("2022-01-03", periods=420)
OPEN = np.array([1, 0, 1, 1.2, 1.4, 1.8, 0])[DAYS.day_of_week]
LEVEL = np.linspace(60, 240, 420)
SHOP = pd.Series(1.0 * np.random.default_rng(0).poisson(OPEN * LEVEL), DAYS)
FITTED = AutoSeasonality().fit(SHOP[:280])


@pytest.mark.parametrize("model", ["auto", "multiplicative"])
def test_closed_days_take_the_level_and_come_back_as_zero(model):
    detector = AutoSeasonality(model=model).fit(SHOP[:280])
    adjusted = detector.transform(SHOP)
    assert np.abs(adjusted / (LEVEL * OPEN.mean()) - 1)[OPEN == 0].max() < 0.25
    for level in (0.0, 90.0, 330.0):
        restored = detector.inverse_transform(pd.Series(level, DAYS[280:]))
        assert not restored[OPEN[280:] == 0].any()
        np.testing.assert_allclose(restored, level * OPEN[280:] / OPEN.mean(), rtol=0.05)


def test_a_model_that_is_fed_the_week_forecasts_zero_on_closed_days():
    wrapper = PeriodForecaster(NaiveForecaster("mean")).fit(SHOP[:406])
    assert wrapper.fed_params_ == {"sp": 7}
    assert ((wrapper.predict(range(1, 15)) == 0) == (OPEN[406:] == 0)).all()


@given(st.lists(st.tuples(st.integers(-50, 600), st.floats(-1e4, 1e6) | st.just(0.0)), min_size=1))
def test_any_values_come_back_and_keep_their_sign(rows):
    days, values = zip(*rows, strict=True)
    y = pd.Series(values, DAYS[0] + pd.to_timedelta(days, "D"))
    adjusted = FITTED.transform(y)
    assert np.isfinite(adjusted).all()
    assert (adjusted[y >= 0] >= 0).all()
    np.testing.assert_allclose(FITTED.inverse_transform(adjusted), y, rtol=1e-12, atol=1e-9)


@pytest.mark.parametrize("rate", [0.1, 0.5, 3])
def test_small_counts_adjust_to_counts_of_the_same_mean(rate):
    mean = rate * np.resize([0.1, 0.5, 1, 1, 0.4, 4], 900) / (7 / 6)
    y = pd.Series(1.0 * np.random.default_rng(1).poisson(mean))
    detector = AutoSeasonality(candidates=[6]).fit(y)
    assert detector.transform(y).min() >= 0
    restored = detector.inverse_transform(pd.Series(detector.transform(y).mean(), y.index))
    assert rms(restored, y.groupby(y.index % 6).transform("mean")) < 0.1 * np.sqrt(rate)


@pytest.mark.parametrize("years", [2.5, 4])
def test_a_closed_winter_is_a_season_and_no_pause(years):
    days = pd.date_range("2020-03-01", periods=round(365 * (years + 1)))
    mean = np.asarray(80.0 * days.month.isin([5, 6, 7, 8, 9]) * (1 + (days.day_of_week > 4)))
    y = pd.Series(1.0 * np.random.default_rng(2).poisson(mean), days)
    seasons = [Season(length, None, 1, 0) for length in (7, 365.2425)]
    fitted = fit_sample(read_sample(y[:-365]), seasons, "auto").adjustment
    level = fitted.apply(read_rows(y[:-365]), restore=False).mean()
    predicted = fitted.apply(read_rows(pd.Series(level, days[-365:])), restore=True)
    assert rms(predicted, mean[-365:]) < 8
    assert not predicted[days[-365:].month.isin([11, 12, 1, 2, 3])].any()


@pytest.mark.parametrize("rest", [0.0, -3.0, 55.0])
def test_a_series_that_has_stopped_stays_flat(rest):
    t = np.arange(24 * 40)
    y = pd.Series(50 + 30 * np.sin(np.pi * t / 12) + np.random.default_rng(3).normal(size=len(t)))
    y[24 * 30 :] = rest
    detector = AutoSeasonality().fit(y[:-48])
    assert detector.sp_ == 24
    np.testing.assert_allclose(detector.transform(y[24 * 30 :]), rest)
    np.testing.assert_allclose(detector.inverse_transform(y[-48:]), rest)


@pytest.mark.parametrize(("period", "cycles", "size"), [(12, 4, 60), (4, 8, -40), (52, 3, 30)])
def test_a_level_shift_bends_no_pattern(period, cycles, size):
    t, errors = np.arange(period * cycles), []
    season = 5 * np.sin(2 * np.pi * t / period + 1)
    for rng in map(np.random.default_rng, range(12)):
        steady = 100 + season + 0.1 * t + rng.normal(size=len(t))
        shifted = steady + size * (t >= rng.integers(len(t) // 5, len(t) * 4 // 5))
        detector = AutoSeasonality(candidates=[period], alpha=1, model="additive")
        errors.append([np.std(y - detector.fit_transform(y) - season) for y in (shifted, steady)])
    with_shift, without = np.mean(errors, axis=0)
    assert with_shift < 1.5 * without


@pytest.mark.parametrize(
    ("freq", "count", "months"), [("W", 220, 3), ("D", 500, 3), ("3h", 2500, 1)]
)
def test_months_are_smooth_where_the_data_are_and_sharp_where_they_are(freq, count, months):
    t = pd.date_range("2016", periods=count, freq=freq)
    passed = np.asarray(t.month + (t.day - 1 + t.hour / 24) / t.days_in_month)
    mean = 20 + 2 * np.cos(2 * np.pi * passed / months) + 3 * (t.day == 15) * (months == 1)
    y = pd.Series(mean + np.random.default_rng(4).normal(0, 0.2, count), t)
    assert rms(forecast(AutoSeasonality(), y, count // 6), mean[-(count // 6) :]) < 0.08


@pytest.mark.parametrize("zone", ["America/New_York", "Australia/Sydney"])
@pytest.mark.parametrize(("end", "keeps"), [("03-05", "wall"), ("05-01", "wall"), ("05-01", "sun")])
def test_the_wall_clock_is_followed_unless_the_data_speak_against_it(zone, end, keeps):
    utc = pd.date_range("2023-02-01", "2023-11-20", freq="h", tz="UTC")
    t = utc.tz_convert(zone)
    mean = np.asarray(10.0 * ((t if keeps == "wall" else utc).hour // 6 == 1))
    y = pd.Series(mean + np.random.default_rng(5).normal(size=len(t)), t)
    assert AutoSeasonality().fit(y[: f"2023-{end}"]).transform(y["2023-06":]).std() < 1.1


def test_a_rhythm_that_is_not_the_days_keeps_elapsed_time():
    t = pd.date_range("2023-02-01", "2023-04-20", freq="h", tz="Europe/Paris")
    y = pd.Series(np.arange(len(t)) % 5 + np.random.default_rng(6).normal(0, 0.1, len(t)), t)
    assert AutoSeasonality().fit(y[:"2023-03-10"]).transform(y["2023-04":]).std() < 0.15
