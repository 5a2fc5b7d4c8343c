import pickle

import joblib
import numpy as np
import pandas as pd
import pytest

from sktime_period import detect_common, detect_many
from sktime_period._api.detection import Detector
from sktime_period._api.many.tally import summarise
from sktime_period._core.collection import read_collection
from tests.generators import SHAPES, copies_of_a_walk, noisy_sine, season


def fleet(period, count=50, seed=0, noise=1.3):
    """Return about three cycles a series, each with its own shape, phase, scale and trend."""
    rng = np.random.default_rng(seed)
    return [
        10 ** rng.uniform(-3, 3)
        * (
            season(rng.choice(SHAPES), period, n, rng)
            + rng.normal(0, noise, n)
            + rng.normal(0, 0.2, n).cumsum()
        )
        for n in rng.integers(3 * period, 4 * period + 4, count)
    ]


@pytest.mark.parametrize("period", [4, 9, 12, 17])
def test_short_series_together_show_what_few_show_alone(period):
    series = fleet(period)
    found = detect_common(series)
    assert found.periods == (period,)
    assert found.seasons[0].pvalue < 0.01
    assert found.details["shares"][period] > 0.5 > (detect_many(series)["sp"] == period).mean()


def test_some_may_have_no_season_or_another():
    noise = list(np.random.default_rng(1).normal(size=(30, 40)))
    found = detect_common(
        [*fleet(11, 60, noise=0.8), *fleet(7, 10), *noise, [1.0, 2.0], [5.0] * 30]
    )
    assert found.sp == 11
    assert found.details["shares"][11] == pytest.approx(0.6, abs=0.17)
    assert found.details["series"] == 101


def test_shared_shocks_are_one_piece_of_evidence():
    rng, days = np.random.default_rng(0), pd.date_range("2024", periods=60)
    alarms = 0
    for _ in range(10):
        copies = copies_of_a_walk(rng, 40)
        cuts = rng.integers(1, 15, (40, 2))
        alarms += detect_common([y[:-end] for y, (_, end) in zip(copies, cuts, strict=True)]).sp > 1
        dated = [
            pd.Series(y, days)[start:-end] for y, (start, end) in zip(copies, cuts, strict=True)
        ]
        alarms += detect_common(dated).sp > 1
    assert alarms <= 1


def test_long_series_give_all_their_seasons_with_the_calendars_names():
    days, rng = pd.date_range("2020", periods=1200), np.random.default_rng(0)
    shape = 9 * (days.day_of_week > 4) + 12 * days.is_month_end
    found = detect_common(pd.DataFrame(shape[:, None] + rng.normal(size=(1200, 5)), days))
    assert [one.calendar for one in found.seasons] == ["week", "month"]
    assert found.details["shares"] == {7: 1, 30: 1}


def test_uneven_series_agree_on_a_duration():
    rng = np.random.default_rng(0)
    times = [np.sort(rng.uniform(0, 500, n)) for n in (150, 300, 400)]
    found = detect_common([pd.Series(np.sin(t / 4) + rng.normal(0, 0.3, len(t)), t) for t in times])
    assert found.seasons[0].duration == pytest.approx(8 * np.pi, rel=0.005)


def test_options_apply():
    series = [noisy_sine(5, 200, seed=i) + noisy_sine(13, 200, 0) / 1.5 for i in range(6)]
    assert detect_common(series).periods == (5, 13)
    assert detect_common(series, min_period=6).sp == detect_common(series, candidates=[13]).sp == 13
    assert detect_common(series, "sazed", variant="s").periods == (5,)


def test_workers_and_order_change_nothing():
    series = fleet(9)
    found, other = detect_common(series), detect_common(series[::-1], n_jobs=2)
    assert (found, found.details) == (other, other.details)
    assert pickle.loads(pickle.dumps(found)) == found


def test_different_steps_and_bad_series():
    daily, hourly = (
        pd.Series(noisy_sine(7, 70), pd.date_range("2024", periods=70, freq=f)) for f in "Dh"
    )
    with pytest.raises(ValueError, match=r"'a' has a step of 1 day.*'b' has a step of 1 hour"):
        detect_common({"a": daily, "b": hourly})
    with pytest.raises(TypeError, match="Series 'b'"):
        detect_common({"a": daily, "b": ["x"] * 9})
    found = detect_common({"a": daily, "b": ["x"] * 9}, errors="record")
    assert (found.sp, found.details["failed"]) == (7, 1)
    with pytest.raises(ValueError, match="no series"):
        detect_common([])
    with pytest.raises(ValueError, match="numeric"):
        detect_common({"b": ["x"] * 9}, errors="record")


@pytest.mark.parametrize("place", [0, 5])
def test_with_record_a_series_of_another_step_is_left_out(place):
    days = pd.date_range("2024", periods=140)
    shops = [pd.Series(noisy_sine(7, 140, seed=seed), days) for seed in range(5)]
    odd = [shops[0][days.day_of_week < 6], shops[0][::2], shops[0].reset_index(drop=True)]
    expected = detect_common(shops)
    with joblib.parallel_config(backend="threading"):
        found = detect_common([*shops[:place], *odd, *shops[place:]], errors="record", n_jobs=2)
    assert (found, found.details) == (expected, expected.details | {"failed": 3})
    with pytest.raises(ValueError, match="different steps"):
        detect_common(odd, errors="record")


def test_a_vote_needs_a_stricter_pvalue_than_a_season_alone():
    # Copies are one piece of evidence. Uneven times leave the decision to the votes.
    rng = np.random.default_rng(0)
    t = np.sort(rng.uniform(0, 100, 100))
    y = pd.Series(np.sin(t) + rng.normal(size=100), t)
    pvalue = detect_many([y])["pvalue"].item()
    assert detect_many([y], alpha=5 * pvalue)["sp"].item() > 1
    assert detect_common([y] * 3, alpha=5 * pvalue).periods == ()
    assert detect_common([y] * 3, alpha=20 * pvalue).periods != ()


@pytest.mark.parametrize("noise", [0.1, 1.5])
def test_a_mix_of_seasons_is_not_their_common_multiple(noise):
    rng = np.random.default_rng(0)
    series = [season("profile", p, 48, rng) + rng.normal(0, noise, 48) for p in [4, 5, 7] * 30]
    periods = set(detect_common(series).periods)
    assert periods == {4, 5, 7} if noise < 1 else set() < periods <= {4, 5, 7}


@pytest.mark.parametrize("shocks", [[12, 34], [10, 30], [8, 24]])
def test_two_shared_shocks_are_no_season(shocks):
    series = np.random.default_rng(0).normal(size=(50, 48))
    series[:, shocks] += 8
    assert detect_common(series).periods == ()


def test_a_summary_does_not_grow_with_the_series():
    few, many = (
        len(
            pickle.dumps(
                summarise(Detector.configure("auto"), 0.001, False, read_collection(fleet(6, n)))
            )
        )
        for n in (5, 200)
    )
    assert many < 1.01 * few


def test_a_spike_that_all_share_three_times_is_one():
    series = np.resize([0] * 11 + [3], 36) + np.random.default_rng(0).normal(0, 1.5, (50, 36))
    assert detect_common(series).periods == (12,)
