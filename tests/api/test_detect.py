import dataclasses
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sktime.datasets import load_airline

from sktime_period import detect
from sktime_period._core.input import read_sample
from sktime_period._methods import strength
from sktime_period._methods.registry import METHODS
from tests.generators import noisy_sine

every_method = pytest.mark.parametrize("method", METHODS)


@every_method
def test_results_are_plain_frozen_and_picklable(method):
    y = load_airline()
    found = detect(y, method)
    assert type(found.sp) is int
    if method == "season_length":  # the trend shifts its zeros by a month
        assert found.sp == 11
    else:
        assert found.sp == 12
        assert found.seasons[0].duration.days == 365
        assert 0.8 < found.seasons[0].strength <= 1
    assert found.to_frame()["period"].tolist() == list(found.periods)
    assert f"sp={found.sp}" in repr(found)
    assert pickle.loads(pickle.dumps(found)) == found == detect(y, method)
    assert y.equals(load_airline())
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.seasons = ()


@every_method
@pytest.mark.parametrize("y", [[3.0], [1, 5, 2], [7] * 50, 0.1 * np.arange(50) + 1e6])
def test_short_constant_and_straight_series_have_no_season(method, y):
    found = detect(y, method)
    assert (found.sp, found.periods, len(found.to_frame())) == (1, (), 0)


@every_method
@pytest.mark.parametrize(("scale", "offset"), [(1e-150, 0), (1e150, 0), (-3, 1e9)])
def test_units_change_nothing(method, scale, offset):
    options = {"standardize": True} if method == "find_frequency" else {}
    y = load_airline()
    found, expected = (detect(one, method, **options) for one in (y * scale + offset, y))
    assert found.periods == expected.periods


@every_method
def test_missing_rows_are_not_closed_up(method):
    y = pd.Series(10 * noisy_sine(12, 480, 0.1), pd.date_range("2024", periods=480, freq="h"))
    y = y.drop(y.index[240::6])
    found = detect(y, method)
    assert (found.sp, found.seasons[0].duration) == (12, pd.Timedelta("12h"))


@every_method
def test_the_range_is_respected(method):
    assert detect(10 * noisy_sine(12, 100, 0), method, min_period=12, max_period=12).sp == 12
    y = 10 * (noisy_sine(8, 800, 0.1) + noisy_sine(25, 800, 0.1))
    assert all(period <= 15 for period in detect(y, method, max_period=15).periods)
    assert all(period >= 15 for period in detect(y, method, min_period=15).periods)


@every_method
@pytest.mark.filterwarnings("error")
@given(st.lists(st.sampled_from([0.0, 1.0, -2.5, 1e6, np.nan]), min_size=1, max_size=40))
def test_no_small_series_crashes(method, values):
    found = detect([1.0, *values], method)
    assert all(season.period >= 2 and 0 <= season.strength <= 1 for season in found.seasons)


def test_strength_is_the_share_of_variance_about_the_trend():
    y = noisy_sine(20, 4000, noise=0.5**0.5) + np.arange(4000) / 50
    assert detect(y).seasons[0].strength == pytest.approx(0.5, abs=0.04)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "fft"}, "'sazed'"),
        ({"variant": "maj"}, "no option 'variant'"),
        ({"method": "sazed", "variant": "best"}, "'opt'"),
        ({"alpha": 0}, "alpha"),
        ({"min_period": 1}, "min_period"),
        ({"min_period": 9, "max_period": 5}, "max_period"),
        ({"min_strength": 2}, "min_strength"),
        ({"pattern": "free"}, "'fixed'"),
        ({"min_duration": "soon"}, "such as"),
        ({"min_duration": "2h"}, "no dates"),
        ({"min_duration": "2h", "max_duration": "1h"}, "below"),
        ({"candidates": 12}, "list"),
        ({"model": "multiplicative"}, "additive"),
    ],
)
def test_bad_options_name_the_cause(options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        detect([0, -1, 0], **options)


def test_durations_bound_the_search_on_a_grid():
    hours = pd.date_range("2024", periods=1680, freq="h")
    y = pd.Series(noisy_sine(24, 1680, 0.2) + noisy_sine(168, 1680, 0), hours)
    assert detect(y, max_duration="1D").periods == (24,)
    assert detect(y, min_duration="1W").periods == (168,)
    assert detect(y.to_numpy(), t=np.arange(1680) / 2, min_duration=13).periods == (168,)
    with pytest.raises(TypeError, match="no unit"):
        detect(y, min_duration=3)


def test_the_functions_load_no_heavy_library():
    script = (
        "import sys, sktime_period as s; y = [1, 5, 2] * 9; "
        "s.detect(y); s.decompose(y); s.detect_many([y]); s.detect_common([y]); "
        "print({'sktime', 'sklearn', 'statsmodels', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


@pytest.mark.parametrize("kind", ["steady", "stopping", "walking"])
def test_a_long_series_strength_is_that_of_all_its_points(kind, monkeypatch):
    n, rng = 200_000, np.random.default_rng(0)
    y = np.sin(np.arange(n) * np.pi / 6) * (np.arange(n) < (n / 3 if kind == "stopping" else n))
    y += rng.normal(0, 0.5, n).cumsum() if kind == "walking" else rng.normal(0, 0.7, n)
    thinned = strength.seasonal_strengths(read_sample(y), [12], False)
    monkeypatch.setattr(strength, "ENOUGH_POINTS", n)
    assert thinned == pytest.approx(
        strength.seasonal_strengths(read_sample(y), [12], False), abs=0.015
    )
