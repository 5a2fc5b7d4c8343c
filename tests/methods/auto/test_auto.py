import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sktime.datasets import load_airline
from statsmodels.datasets import co2, elec_equip, elnino, nile

from sktime_period import detect
from tests import generators
from tests.benchmarks.scores import hits, precision_recall_f1
from tests.generators import SHAPES, noisy_sine, season


def answers(records):
    return [detect(record["y"]).periods for record in records]


def test_real_series():
    assert detect(load_airline().to_numpy()).periods == (12,)
    assert detect(load_airline().to_numpy()[:36]).periods == (12,)
    assert detect(nile.load_pandas().data["volume"]).periods == ()
    weekly = detect(co2.load_pandas().data["co2"].to_numpy())
    assert weekly.periods == (52,)
    assert weekly.seasons[0].length == pytest.approx(52.18, abs=0.05)


@pytest.mark.parametrize("period", [9, 11])
def test_real_monthly_series_with_months_dropped(period):
    monthly = (load_airline(), elec_equip.load_pandas().data, elnino.load_pandas().data.iloc[:, 1:])
    records = [{"periods": [12], "y": y.to_numpy().ravel()} for y in monthly]
    assert answers(generators.with_months_dropped(records, period)) == [(period,)] * 3


def test_generated_sets():
    exact, spoilt = generators.exact_repeats(60, 7), generators.spoilt_seasons(60, 7)
    assert hits(answers(exact), exact) == 60
    assert hits(answers(spoilt), spoilt) >= 57
    pairs, cauchy = generators.two_seasons(30, 7), generators.cauchy_sines(30, 7)
    assert precision_recall_f1(answers(pairs), pairs)[2] >= 0.9
    assert hits(answers(cauchy), cauchy, 0.02) >= 24


def test_alpha_is_the_false_alarm_rate():
    found = [detect(record["y"], alpha=1) for record in generators.without_season(400, 7)]
    pvalues = np.array([one.seasons[0].pvalue if one.seasons else 1 for one in found])
    assert sum(one.sp > 1 for one in found) >= 395
    assert (pvalues <= 0.01).sum() <= 10
    assert 55 <= (pvalues <= 0.2).sum() <= 105


@pytest.mark.parametrize(
    "y",
    [
        np.arange(50.0) ** 2,
        np.arange(80.0) ** 3,
        np.exp(np.arange(100) / 10),
        np.arange(60) > 29,
        np.arange(61) == 30,
    ],
)
def test_curves_steps_and_lone_spikes_have_no_season(y):
    assert detect(y).sp == 1


def test_an_exact_zigzag_has_one_season():
    assert detect(np.arange(240) % 2).periods == (2,)


def test_a_rolling_mean_of_noise_has_no_season():
    noise = np.random.default_rng(0).normal(size=(20, 1000))
    assert sum(detect(np.convolve(y, np.ones(10), "valid")).sp > 1 for y in noise) <= 1


STEPS = np.arange(840)


@pytest.mark.parametrize(
    ("make", "periods"),
    [
        (lambda rng: STEPS % 2 + rng.normal(0, 0.5, 840), (2,)),
        (lambda rng: rng.poisson(np.where(STEPS % 7 == 2, 1.2, 0.08)), (7,)),
        (lambda rng: 8 * (STEPS % 50 == 7) + rng.normal(size=840), (50,)),
        (lambda rng: np.sin(STEPS * np.pi / 10 + rng.normal(0, 0.04, 840).cumsum()), (20,)),
        (lambda rng: np.exp(STEPS / 200) * (4 + noisy_sine(17, 840, 0.2)), (17,)),
        (lambda rng: 2 * noisy_sine(24, 840, 0.15) + (STEPS % 168 >= 120), (24, 168)),
    ],
    ids=["zigzag", "counts", "spikes", "drifting", "growing", "day and week"],
)
def test_kinds_of_season(make, periods):
    assert detect(make(np.random.default_rng(0))).periods == periods


def test_a_week_is_found_though_holidays_were_cut_out():
    rng = np.random.default_rng(0)
    weekdays = np.delete(np.arange(200) % 5, [31, 68, 102, 139, 171])
    levels = 1 + 0.2 * (weekdays == 0) - 0.08 * (weekdays == 3) + rng.normal(0, 0.02, 195)
    y = np.outer(levels, 2 + season("sine", 30, 30, rng)).ravel() + rng.normal(0, 0.1, 5850)
    assert detect(y).periods[0] == 30
    assert detect(y).periods[1] == pytest.approx(150, rel=0.03)


@given(
    st.sampled_from(SHAPES),
    st.integers(3, 60),
    st.integers(-150, 150),
    st.floats(-1e3, 1e3),
    st.floats(-5, 5),
)
def test_scale_offset_and_a_line_change_no_clear_answer(shape, period, power, offset, slope):
    rng = np.random.default_rng(period)
    y = season(shape, period, 15 * period, rng) + rng.normal(0, 0.2, 15 * period)
    assert detect((y + offset + slope * np.arange(len(y))) * 10.0**power).sp == period


def test_the_calendar_helps_a_weak_season_and_the_data_overrule_it():
    months = pd.period_range("2000", periods=96, freq="M")
    weak = [pd.Series(noisy_sine(12, 96, 1.4, seed), months) for seed in range(30)]
    with_it, without = (sum(detect(y, calendar=on).sp == 12 for y in weak) for on in (True, False))
    assert with_it > without + 3
    assert detect(weak[0], calendar=False).periods == detect(weak[0].to_numpy()).periods
    assert detect(pd.Series(noisy_sine(11, 96, 0.3), months)).periods == (11,)


def test_candidates_limit_the_search_and_runners_up_are_listed():
    found = detect(load_airline(), candidates=[4, 7, 500])
    assert found.periods == (4,)
    assert {one.period for one in found.candidates} == {4, 7}
    best, second, *_ = detect(load_airline()).candidates
    assert best.period == 12
    assert best.score > second.score


def test_a_long_series_of_prime_length():
    assert detect(noisy_sine(8760, 100_003, noise=2)).sp == pytest.approx(8760, abs=10)


def test_alpha_holds_with_a_time_index_too():
    records = generators.without_season(300, 8)
    dated = [
        pd.Series(r["y"], pd.period_range("2000", periods=len(r["y"]), freq="D")) for r in records
    ]
    assert 30 <= sum(detect(y, alpha=0.2, max_seasons=1).sp > 1 for y in dated) <= 90
