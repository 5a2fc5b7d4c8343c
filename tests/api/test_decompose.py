import numpy as np
import pandas as pd
import pytest
from sktime.datasets import load_airline
from statsmodels.datasets import co2

from sktime_period import decompose
from tests.benchmarks.uneven import size_errors, stl_season

RNG = np.random.default_rng(0)
T = np.sort(RNG.uniform(0, 200, 1500))
SEASON = np.sin(2 * np.pi * T / 7)
Y = 10 + T / 20 + SEASON + RNG.normal(0, 0.2, 1500)

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize("trend", ["local_linear", "moving_average", "polynomial"])
@pytest.mark.parametrize("season", ["harmonic", "average"])
def test_components_are_recovered_and_add_up(trend, season):
    parts = decompose(Y, t=T, period=7, trend=trend, season=season)
    assert np.std(parts["seasonal"] - SEASON) < 0.06
    assert np.std(parts["trend"] - T / 20) < 0.06
    np.testing.assert_allclose(parts.drop(columns="observed").sum(axis=1), Y, rtol=1e-13)


def test_factors_multiply_up():
    parts = decompose(load_airline(), model="multiplicative")
    np.testing.assert_allclose(parts.drop(columns="observed").prod(axis=1), load_airline())
    assert parts["remainder"].between(0.85, 1.15).all()


def test_rows_are_kept_in_order_with_repeats_and_nan():
    rows = RNG.integers(1500, size=2000)
    y = pd.Series(Y[rows], T[rows]).mask(np.arange(2000) % 9 == 0)
    parts = decompose(y)
    assert parts.index.equals(y.index)
    assert parts["remainder"].isna().equals(y.isna())
    assert np.std(parts["seasonal"] - SEASON[rows]) < 0.06


def test_sparse_co2_keeps_its_season_where_interpolation_loses_it():
    y = co2.load_pandas().data["co2"].resample("MS").mean().dropna()
    errors = size_errors(y, draws=8, fractions=[0.8])[0.8]
    assert (
        errors["our default"]
        < 4
        < errors["the paper's method"]
        < 30
        < errors["interpolation and STL"]
    )
    ours = np.log(decompose(y, period="1Y", model="multiplicative")["seasonal"])
    assert ours.corr(stl_season(y)) > 0.99


def test_sharp_shapes_are_kept_and_noise_is_not_memorised():
    square = np.sign(SEASON)
    fitted = decompose(Y - SEASON + square, t=T, period=7)["seasonal"]
    assert np.median(np.abs(fitted - square)) < 0.08
    slow = np.sin(2 * np.pi * np.arange(900) / 300)
    assert np.std(decompose(slow + RNG.normal(size=900), period=300)["seasonal"] - slow) < 0.2


def test_an_origin_in_2026_nanoseconds_changes_nothing():
    ticks = (T * 1e3).astype(np.int64)
    near = decompose(Y, t=ticks, period=7000).to_numpy()
    start = pd.Timestamp("2026-06-01").as_unit("ns")
    np.testing.assert_allclose(decompose(Y, t=ticks + start.value, period=7000), near, atol=1e-9)
    dated = decompose(Y, t=start + pd.to_timedelta(ticks, "ns"), period="7us")
    np.testing.assert_allclose(dated, near, atol=1e-6)


def test_robust_fits_shrug_off_outliers():
    spiked = Y + 60 * (np.arange(1500) % 37 == 0)
    plain, robust = (decompose(spiked, t=T, period=7, robust=on) for on in (False, True))
    assert (
        np.abs(robust["trend"] - 10 - T / 20).max()
        < 0.1
        < np.abs(plain["trend"] - 10 - T / 20).max()
    )
    assert np.std(robust["seasonal"] - SEASON) < 0.05


@pytest.mark.parametrize("season", ["harmonic", "average"])
def test_a_season_may_change(season):
    grown = SEASON * (1 + T / 100)
    parts = decompose(Y - SEASON + grown, t=T, period=7, season=season, season_window=35)
    assert np.std(parts["seasonal"] - grown) < 0.12


@pytest.mark.parametrize(
    "options", [{}, {"robust": True}, {"season_window": 42}, {"season": "average"}]
)
def test_no_causal_output_depends_on_later_data(options):
    whole = decompose(Y, t=T, period=7, causal=True, **options)
    changed = decompose(Y + 100 * (T[899] < T), t=T, period=7, causal=True, **options)
    cut = decompose(Y[:900], t=T[:900], period=7, causal=True, **options)
    assert changed.iloc[:900].equals(whole.iloc[:900])
    np.testing.assert_allclose(cut, whole.iloc[:900], atol=1e-9)
    assert np.std((whole["seasonal"] - SEASON).iloc[500:]) < 0.12


def test_a_day_follows_the_local_clock_and_a_week_holds_no_days():
    times = pd.date_range("2024-02-26", periods=24 * 70, freq="h", tz="Europe/Berlin")
    daily, weekly = 5.0 * (times.hour == 8), 2.0 * (times.day_of_week > 4)
    parts = decompose(pd.Series(daily + weekly, times), period=["1D", pd.Timedelta(days=7)])
    assert np.std(parts["seasonal_1D"] - daily) < 0.01
    assert np.std(parts["seasonal_7 days"] - weekly) < 0.01


@pytest.mark.parametrize("freq", ["D", "ME"])
def test_a_year_follows_the_calendar(freq):
    times = pd.date_range("2001", "2013", freq=freq)
    december = 1.0 * (times.month == 12)
    assert np.abs(decompose(december, t=times, period="1Y")["remainder"]).mean() < 0.005


def test_it_warns_if_it_does_not_converge():
    with pytest.warns(RuntimeWarning, match="converge"):
        decompose(Y, t=T, period=7, max_iter=1)


DATES = pd.Timestamp("2024") + pd.to_timedelta(T, "D")


@pytest.mark.parametrize(
    ("y", "options", "cure"),
    [
        (Y, {"t": T, "period": 150}, "shorter period"),
        (Y - 10, {"t": T, "period": 7, "model": "multiplicative"}, "additive"),
        (Y, {"t": T, "period": "7D"}, "as a number"),
        (Y, {"t": DATES, "period": 7}, "Give a duration"),
        (Y, {"t": DATES, "period": "fortnight"}, "such as"),
        (Y, {"period": 1}, "longer than the spacing"),
        (Y, {"period": -7}, "above 0"),
        (Y, {"t": T, "causal": True}, "needs a period"),
        (Y, {"t": T, "period": 7, "season_window": 7}, "two cycles"),
        (Y, {"smooth": 1}, "no option"),
    ],
)
def test_errors_say_what_to_do(y, options, cure):
    with pytest.raises((ValueError, TypeError), match=cure):
        decompose(y, **options)


@pytest.mark.parametrize("size", [1e5, 1e12])
def test_one_huge_value_does_not_bury_a_robust_season(size):
    y = load_airline()
    clean, spoilt = (
        decompose(one, period=12, robust=True) for one in (y, y.mask(y.index == "1954-11", size))
    )
    np.testing.assert_allclose(spoilt["seasonal"], clean["seasonal"], atol=3)


def test_a_level_shift_is_followed_and_spares_a_robust_season():
    parts = decompose(Y + 100 * (T > 120), t=T, period=7, robust=True)
    assert np.std(parts["seasonal"] - SEASON) < 0.1
    assert np.quantile(np.abs(parts["remainder"]), 0.9) < 0.5


def test_the_trend_does_not_take_the_season_of_clustered_times():
    rng = np.random.default_rng(0)
    t = np.sort((rng.uniform(0, 480, (30, 1)) + rng.uniform(0, 0.3, (30, 8))).ravel())
    season = np.sin(2 * np.pi * t / 12)
    parts = decompose(season + t / 100 + rng.normal(0, 0.1, 240), t=t, period=12)
    assert np.std(parts["seasonal"] - season) < 0.15
