import numpy as np
import pandas as pd
import pytest
from statsmodels.datasets import co2

from sktime_period import AutoSeasonality, detect
from sktime_period._methods.auto import continuous_noise
from tests.generators import noisy_sine


def random_times(rng, n=400):
    return np.sort(rng.uniform(0, 1000, n))


def daytime(rng, n=1200):
    hours = random_times(rng, n)
    return hours[hours % 24 < 8]


@pytest.mark.parametrize("sampling", [random_times, daytime])
def test_a_period_is_found_and_not_its_alias(sampling):
    rng = np.random.default_rng(0)
    t = sampling(rng)
    (found,) = detect(
        np.sin(2 * np.pi * t / 31.4) + t / 300 + rng.normal(0, 0.4, len(t)), t=t
    ).seasons
    assert found.duration == pytest.approx(31.4, rel=0.005)
    assert found.length == pytest.approx(found.duration / np.median(np.diff(t)))


@pytest.mark.parametrize("sampling", [random_times, daytime])
def test_walks_have_no_season_whatever_the_rhythm_of_sampling(sampling):
    rng, alarms = np.random.default_rng(1), 0
    for _ in range(60):
        t = sampling(rng)
        alarms += detect(np.cumsum(rng.normal(0, np.diff(t, prepend=0) ** 0.5)), t=t).sp > 1
    assert alarms <= 3


def test_a_year_is_found_in_a_twentieth_of_the_weeks():
    y = co2.load_pandas().data["co2"].dropna().sample(120, random_state=0)
    days = detect(y, calendar=False).seasons[0].duration / pd.Timedelta("1D")
    assert days == pytest.approx(365.24, rel=0.01)


def test_even_methods_point_to_auto_seasonality():
    t = random_times(np.random.default_rng(0))
    with pytest.raises(ValueError, match="AutoSeasonality"):
        detect(np.sin(t), "sazed", t=t)


@pytest.mark.parametrize(("ratio", "memory"), [(2, 3), (0.5, np.inf)])
def test_whitening_agrees_with_the_dense_covariance(ratio, memory):
    spacings = np.random.default_rng(0).uniform(0.2, 3, 24)
    t = np.append(0, spacings.cumsum())
    early, late = np.minimum.outer(t, t), np.maximum.outer(t, t)
    wander = early if np.isinf(memory) else memory / 2 * np.exp((early - late) / memory)
    covariance = np.eye(25) + ratio * wander
    whitener = continuous_noise.Whitener(spacings, ratio, memory)
    matrix = np.array([whitener.errors(unit) for unit in np.eye(25)]).T
    np.testing.assert_allclose((matrix @ covariance @ matrix.T)[1:, 1:], np.eye(24), atol=1e-4)
    assert whitener.apply(t) @ np.sin(t) == pytest.approx(t @ whitener.transposed(np.sin(t)))


GAPS = {
    "one": lambda t, rng: t == 300,
    "scattered": lambda t, rng: rng.uniform(size=len(t)) < 0.3,
    "block": lambda t, rng: abs(t - 300) < 70,
    "an hour a day": lambda t, rng: t % 24 == 23,
    "nights": lambda t, rng: t % 24 > 13,
}


@pytest.mark.parametrize("gaps", GAPS)
@pytest.mark.parametrize("noise", [0, 0.1])
def test_gaps_change_no_clear_answer(gaps, noise):
    for seed in range(3):
        y = noisy_sine(24, 672, noise, seed)
        y[GAPS[gaps](np.arange(672), np.random.default_rng(seed))] = np.nan
        assert detect(y).periods == (24,)


def test_a_zoned_series_may_keep_the_local_clock_or_elapsed_time():
    times = pd.date_range("2024-03", periods=2000, freq="h", tz="Europe/Berlin")
    noise = np.random.default_rng(0).normal(0, 0.1, 2000)
    for hour in (times.hour, np.arange(2000) % 24):
        (found,) = detect(1.0 * (hour > 15) + noise, t=times).seasons
        assert found.length == 24
        assert found.strength > 0.94


@pytest.mark.parametrize("shortest", ["2h", pd.Timedelta(hours=2), np.timedelta64(2, "h")])
def test_min_duration_reaches_below_the_spacing(shortest):
    rng = np.random.default_rng(0)
    hours = np.sort(rng.uniform(0, 24 * 400, 120))
    y = pd.Series(
        np.sin(2 * np.pi * hours / 7.3), pd.Timestamp("2024") + pd.to_timedelta(hours, "h")
    )
    found = detect(y + rng.normal(0, 0.1, 120), min_duration=shortest, max_duration="2D")
    assert found.periods == (2,)
    assert found.seasons[0].duration / pd.Timedelta("1h") == pytest.approx(7.3, rel=1e-4)
    assert found.seasons[0].strength > 0.9
    adjusted = AutoSeasonality(min_duration=shortest).fit_transform(y)
    assert adjusted.std() < 0.1
