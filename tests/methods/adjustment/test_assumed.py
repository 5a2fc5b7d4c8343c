"""Seasons that are estimated though no test has shown them."""

import numpy as np
import pandas as pd
import pytest

from sktime_period import AutoSeasonality, detect
from tests.methods.adjustment.days_off.test_days_off import error, noisy

WEEKS = pd.date_range("2022-02-06", periods=110, freq="W")
MEAN = np.asarray(80 + 25 * np.sin(WEEKS.day_of_year / 58.1) + 60 * (WEEKS.day_of_year > 343))
SALES = noisy(MEAN, WEEKS, 3)
YOUNG = SALES[:85]


def test_a_peak_that_was_seen_once_comes_back():
    assert error(SALES, MEAN, 25) < 0.4 * error(SALES, MEAN, 25, assume=None)


def test_so_does_the_only_peak_of_a_flat_year():
    mean = np.asarray(
        500 + 20 * (WEEKS.day_of_year - 330).to_numpy().clip(0) * (WEEKS.day_of_year < 360)
    )
    assert error(noisy(mean, WEEKS, 15), mean, 25) < 0.3 * np.std(mean[-25:])


def test_the_test_stays_a_test():
    season = AutoSeasonality().fit(YOUNG)
    assert (detect(YOUNG).periods, season.periods_, season.sp_) == ((), (), 1)
    assert season.assumed_periods_ == season.summary()["assumed_periods"].item() == (52,)


@pytest.mark.parametrize(
    "options",
    [{"assume": None}, {"calendar": False}, {"candidates": [4, 13]}, {"max_period": 30}],
    ids=str,
)
def test_nothing_is_assumed_that_the_options_rule_out(options):
    season = AutoSeasonality(**options).fit(YOUNG)
    assert season.assumed_periods_ == ()
    pd.testing.assert_series_equal(season.transform(YOUNG), YOUNG)


def test_a_list_needs_no_dates():
    rng = np.random.default_rng(0)
    mean = np.resize(rng.normal(0, 10, 23), 60)
    y = pd.Series(mean + rng.normal(size=60))
    assert AutoSeasonality().fit(y[:37]).assumed_periods_ == ()
    assert error(y, mean, 23, assume=[23]) < 3


@pytest.mark.parametrize(
    ("assume", "kind", "words"),
    [
        ([90], ValueError, "covers only 85"),
        ([1], ValueError, "assume"),
        ("year", TypeError, "list"),
    ],
)
def test_a_period_that_cannot_be_assumed_is_an_error(assume, kind, words):
    with pytest.raises(kind, match=words):
        AutoSeasonality(assume=assume).fit(YOUNG)


@pytest.mark.parametrize(("shape", "most"), [(np.asarray, 4), (np.cumsum, 12)])
def test_most_noise_comes_back_untouched(shape, most):
    rng = np.random.default_rng(0)
    draws = [pd.Series(100 + shape(rng.normal(size=80)), WEEKS[:80]) for _ in range(30)]
    assert sum(not AutoSeasonality().fit_transform(y).equals(y) for y in draws) <= most


def test_a_burst_that_the_overlap_does_not_bear_out_is_not_forecast_again():
    t = pd.date_range("2022-01-01", periods=700)
    since = np.arange(700) - 240
    level = 100 + 9000 * np.exp(-np.abs(since) / 5) * (since >= 0)
    y = pd.Series(level * np.random.default_rng(0).lognormal(0, 0.1, 700), t)
    restored = AutoSeasonality().fit(y[:540]).inverse_transform(pd.Series(100.0, t[540:]))
    assert restored.max() < 900
