"""However the level moves, the pattern stays what it is."""

import numpy as np
import pandas as pd
import pytest

from sktime_period import AutoSeasonality
from sktime_period._methods.adjustment.regression.fit import Fit
from sktime_period._methods.adjustment.regression.scales import Linear

PATTERN = 0.15 * np.sin(np.arange(12) / 1.91 + 1) + 0.25 * (np.arange(12) == 11)


def pattern_error(level, seed=0):
    """Return the error of the fitted factors' logarithms, in noise of 2%."""
    t = pd.period_range("2016", periods=len(level), freq="M")
    noise = np.random.default_rng(seed).normal(0, 0.02, len(t))
    y = pd.Series(100 * np.exp(level + PATTERN[t.month - 1] + noise), t)
    season = AutoSeasonality(candidates=[12], alpha=1, model="multiplicative")
    return np.std(np.log(y / season.fit_transform(y)) - PATTERN[t.month - 1])


@pytest.mark.parametrize("months", [36, 48, 60])
def test_a_level_shift_in_any_month(months):
    steps = np.arange(months)
    assert max(pattern_error(1.0 * (steps >= at), at) for at in range(6, months - 5)) < 0.025


def test_two_shifts_in_three_years():
    steps = np.arange(36)
    levels = (0.8 * (steps >= at) - 0.6 * (steps >= at + 17) for at in range(4, 15))
    assert max(map(pattern_error, levels)) < 0.025


@pytest.mark.parametrize("months", [48, 96])
def test_a_steep_trend_that_turns(months):
    turns = np.linspace(0.3, 0.7, 5) * months
    assert max(pattern_error(0.05 * np.abs(np.arange(months) - at)) for at in turns) < 0.025


def test_a_lockdown_in_a_year_that_was_given_as_52_weeks():
    t = pd.date_range("2018", periods=160, freq="W")
    season = 0.3 * np.sin(2 * np.pi * np.arange(160) / 52)
    level = np.interp(np.arange(160), [65, 70, 80, 88], [0, -1.2, -1, 0])
    y = pd.Series(np.exp(season + level + np.random.default_rng(0).normal(0, 0.03, 160)), t)
    adjusted = AutoSeasonality(candidates=[52], alpha=1).fit_transform(y)
    assert np.std(np.log(y / adjusted) - season) < 0.02


@pytest.mark.parametrize("end", [0, -1])
def test_one_odd_point_at_an_end_is_no_new_level(end):
    walk = np.random.default_rng(0).normal(size=300).cumsum()
    odd = walk.copy()
    odd[end] -= 60
    fit = Fit(np.arange(300.0), Linear(odd, multiplicative=False))
    fit.run(4, fewest=4)
    level = fit.scale.values_of(fit.effects + fit.local_level())
    assert level[end] == pytest.approx(walk[end], abs=10)


def test_a_short_pause_does_not_turn_negative():
    t = pd.date_range("2018", periods=260, freq="W")
    season = 30 * np.sin(2 * np.pi * np.arange(260) / 52.18)
    y = pd.Series(np.linspace(60, 400, 260) + season + np.random.default_rng(0).normal(size=260), t)
    y.iloc[110:126] = 0
    assert AutoSeasonality().fit_transform(y).min() >= 0
