"""What regressors explain, against the effects that the series were built with."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from sktime_period._core.input import read_rows, read_sample
from sktime_period._core.results import Season
from sktime_period._methods.adjustment.fitting import fit_sample
from sktime_period._methods.adjustment.regressors import Exogenous

YEAR = 365.2425
DAYS = pd.date_range("2021-01-04", periods=1100)
RNG = np.random.default_rng(0)
ANGLES = 2 * np.pi * np.arange(len(DAYS)) / YEAR
WEEK = np.array([0.0, 1, 2, 3, 8, 15, -9])[DAYS.day_of_week]
HEAT = 12 - 10 * np.cos(ANGLES) + lfilter([1], [1, -0.7], RNG.normal(0, 2, len(DAYS)))
OFFER = RNG.random(len(DAYS)) < np.where(DAYS.day_of_week == 4, 0.7, 0.05)
NOISE = RNG.normal(size=len(DAYS))
WEEKDAYS = {day: DAYS.day_of_week == day for day in range(1, 7)}


def explained(values, columns, model="auto", plain=True):
    sample = read_sample(pd.Series(values, DAYS))
    seasons = [Season(length, None, 1, 0) for length in (7, YEAR)]
    return fit_sample(sample, seasons, model, exogenous=Exogenous(pd.DataFrame(columns), plain))


def assert_effect(found, columns, truth, within):
    assert np.std(found.regression.effect(pd.DataFrame(columns)) - truth) < within


@pytest.mark.parametrize(("own_year", "theirs"), [(0, (YEAR,)), (1, ()), (-30, ())])
def test_temperature_is_told_from_the_year_that_it_resembles(own_year, theirs):
    found = explained(200 + 3 * HEAT + WEEK + own_year * np.sin(ANGLES + 1) + NOISE, {"x": HEAT})
    assert found.regression.slopes == pytest.approx([3], abs=0.05)
    assert (found.explained, found.regression.multiplicative) == (theirs, False)


@pytest.mark.parametrize("size", [1e-150, 1e150])
def test_units_change_nothing(size):
    y = 200 + 3 * HEAT + WEEK + NOISE
    slopes = [explained(y * unit, {"x": HEAT * unit}).regression.slopes for unit in (1, size)]
    np.testing.assert_allclose(*slopes, rtol=1e-6)


@pytest.mark.parametrize(
    "columns",
    [
        {"heat": HEAT},
        {"t": np.arange(len(DAYS)), "squared": np.arange(len(DAYS)) ** 2},
        dict(enumerate(np.random.default_rng(1).normal(size=(30, len(DAYS))))),
        {"one": np.ones(len(DAYS)), "none": np.nan, "date": DAYS, "id": DAYS.astype(str)},
        {"weekend": DAYS.day_of_week > 4},
    ],
    ids=["like the year", "trend", "noise", "no numbers", "part of the week"],
)
def test_a_useless_regressor_takes_nothing(columns):
    y = 200 + WEEK - 20 * np.cos(ANGLES) + np.arange(len(DAYS)) / 50 + NOISE
    found, alone = explained(y, columns), explained(y, {"one": np.ones(len(DAYS))})
    assert found.explained == ()
    assert alone.regression is None
    # What X has of the week or of the trend is its own, and the two together stay the same.
    adjusted = [
        one.adjustment.apply(read_rows(pd.Series(y, DAYS)), False) for one in (found, alone)
    ]
    effect = found.regression.effect(pd.DataFrame(columns)) if found.regression else 0
    assert np.std(np.diff(adjusted[0] - effect - adjusted[1])) < 0.2


def test_dummies_and_waves_keep_their_seasons_even_without_noise():
    columns = WEEKDAYS | {"sin": np.sin(ANGLES), "cos": np.cos(ANGLES), "twice": 2 * np.cos(ANGLES)}
    for noise in (NOISE, 0):
        found = explained(200 + WEEK + 9 * np.sin(ANGLES + 1) + noise, columns)
        assert found.explained == (7, YEAR)
        assert_effect(found, columns, WEEK + 9 * np.sin(ANGLES + 1), within=0.2)


def test_categories_and_missing_values():
    kinds = np.where(OFFER, np.resize(["a", "b", "b"], len(DAYS)), None)
    effect = 20 * (kinds == "a") + 8 * (kinds == "b")
    for column in (kinds, pd.Categorical(kinds), pd.array(np.where(OFFER, effect, None), "Int64")):
        found = explained(100 + WEEK + effect + NOISE, {"x": column})
        assert_effect(found, {"x": column}, effect, within=0.3)
    gapped = np.where(np.arange(len(DAYS)) % 5, HEAT, np.nan)
    found = explained(200 + 3 * HEAT + WEEK + NOISE, {"x": gapped})
    assert found.regression.slopes[-1] == pytest.approx(3, abs=0.15)


@pytest.mark.parametrize("effect", [2 * np.abs(HEAT - 12), 3 * np.append(HEAT[[0, 0]], HEAT[:-2])])
def test_an_effect_may_bend_or_lag(effect):
    found = explained(200 + effect + WEEK + NOISE, {"x": HEAT}, plain=False)
    assert_effect(found, {"x": HEAT}, effect, within=0.4)


def test_outliers_and_a_wandering_level_do_not_move_the_slope():
    y = 200 + 3 * HEAT + WEEK + NOISE.cumsum() + 300 * (np.arange(len(DAYS)) % 97 == 50)
    assert explained(y, {"x": HEAT}).regression.slopes == pytest.approx([3], abs=0.1)


# Counts whose effects add are left out: their noise grows with the mean, which decides the scale.
@pytest.mark.parametrize(("multiplies", "counts"), [(False, False), (True, False), (True, True)])
def test_the_effect_adds_or_multiplies_as_it_does_in_the_data(multiplies, counts):
    usual = (WEEK + 10) / 3
    mean = usual * np.exp(OFFER) if multiplies else usual + 12 * OFFER
    noisy = mean * np.exp(NOISE / 20) if multiplies else mean + NOISE / 20
    y = np.random.default_rng(2).poisson(mean) if counts else noisy
    regression = explained(y, {"x": OFFER}).regression
    assert regression.multiplicative == multiplies
    assert regression.slopes == pytest.approx([1 if multiplies else 12], rel=0.08)
    assert not explained(y, {"x": OFFER}, "additive").regression.multiplicative
