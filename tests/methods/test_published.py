import numpy as np
import pytest
from sktime.datasets import load_airline, load_lynx, load_shampoo_sales
from statsmodels.datasets import co2

from sktime_period import detect
from sktime_period._methods.sazed.members import MEMBERS, zeros
from sktime_period._methods.sazed.segments import least_correlation
from sktime_period._methods.season_length import typical_distance
from tests.generators import noisy_sine


@pytest.mark.parametrize("variant", ["opt", "maj", *MEMBERS])
def test_every_sazed_variant_finds_an_odd_period(variant):
    assert detect(noisy_sine(7, 210, noise=0.05), "sazed", variant=variant).periods == (7,)


@pytest.mark.parametrize("variant", ["opt", "exhaustive"])
@pytest.mark.parametrize("cycle", [[0] * 8 + [1] * 8, list(range(10))])
def test_sazed_takes_no_flat_or_straight_piece_for_the_cycle(variant, cycle):
    assert detect(cycle * 9, "sazed", variant=variant).sp == len(cycle)


def test_sazed_shows_votes_and_scores():
    found = detect(load_airline(), "sazed")
    assert set(found.details["votes"]) == set(found.details["scores"]) == set(MEMBERS)
    assert found.candidates[0].period == 12
    assert found.candidates[0].score == max(found.details["scores"].values())


def test_sazeds_parts_follow_their_definitions():
    values = noisy_sine(9, 100)
    expected = np.corrcoef(values[:99].reshape(11, 9)).min()
    assert least_correlation(values, 9) == pytest.approx(expected)
    np.testing.assert_allclose(zeros(np.array([3.0, -1, -1, 0, 1, 0, 1])), [0.75, 3])


def test_the_exhaustive_search_refuses_a_long_series():
    with pytest.raises(ValueError, match="quadratic"):
        detect(noisy_sine(n=20_001), "sazed", variant="exhaustive")


def three_sines(outliers=0.0):
    rng, t = np.random.default_rng(1), np.arange(1000)
    y = sum(size * np.sin(2 * np.pi * t / p) for size, p in ((0.8, 20), (1.4, 50), (1.1, 100)))
    y += 10 * (1 - np.abs(t / 500 - 1)) + rng.normal(0, 0.3, 1000)
    return y + (rng.uniform(size=1000) < outliers) * rng.choice([-40, 40], 1000)


def test_robust_period_ranks_several_periods_and_shows_its_levels():
    found = detect(three_sines(), "robust_period")
    assert found.periods == (50, 100, 20)
    assert [level["level"] for level in found.details["levels"] if level["accepted"]] == [4, 5, 6]


def test_robust_period_owes_its_robustness_to_its_robust_parts():
    y = three_sines(outliers=0.1)
    assert sorted(detect(y, "robust_period").periods) == pytest.approx([20, 50, 100], rel=0.02)
    assert len(detect(y, "robust_period", robust=False).periods) < 3


def test_robust_period_without_its_acf_check_reads_the_periodogram():
    assert detect(noisy_sine(25), "robust_period", acf_check=False).sp == 25


def test_robust_period_thins_the_slow_levels_of_a_long_series():
    assert detect(noisy_sine(1500, 40_000), "robust_period").sp == pytest.approx(1500, rel=0.002)


@pytest.mark.parametrize(
    ("load", "answer_of_r"),
    [
        (load_airline, 12),
        (load_lynx, 10),
        (load_shampoo_sales, 2),
        (lambda: co2.load_pandas().data, 53),
    ],
)
def test_find_frequency_gives_rs_answer(load, answer_of_r):
    assert detect(load(), "find_frequency").sp == answer_of_r


def test_find_frequencys_options_cure_its_units_and_its_grid():
    small = noisy_sine(12) / 1000
    assert detect(small, "find_frequency").sp == 1
    assert detect(small, "find_frequency", standardize=True).sp == 12
    slow = noisy_sine(150, 30_000, noise=1e-3)
    assert abs(detect(slow, "find_frequency").sp - 150) > 5
    assert detect(slow, "find_frequency", n_frequencies=20_000).sp == pytest.approx(150, abs=2)


def test_autoperiod_moves_a_coarse_hint_to_the_top_of_its_hill():
    y = noisy_sine(47, 400, noise=0.05)
    assert detect(y, "periodogram_test").sp != 47
    assert detect(y, "autoperiod").sp == detect(y, "periodogram_test", acf_check=True).sp == 47


def test_fisher_gives_one_period_and_siegel_several():
    assert detect(three_sines(), "periodogram_test").periods == (50,)
    assert {20, 50, 100} <= set(detect(three_sines(), "periodogram_test", test="siegel").periods)


def test_the_huber_periodogram_sees_through_outliers():
    y = noisy_sine(20, 400)
    y[np.random.default_rng(0).choice(400, 20)] += 60
    assert detect(y, "periodogram_test").sp == 1
    assert detect(y, "periodogram_test", robust=True).sp == 20


@pytest.mark.parametrize("test", ["fisher", "siegel"])
def test_the_periodogram_tests_keep_their_level_on_white_noise(test):
    noise = np.random.default_rng(0).normal(size=(300, 200))
    assert (
        15 <= sum(detect(y, "periodogram_test", test=test, alpha=0.1).sp > 1 for y in noise) <= 48
    )


@pytest.mark.parametrize(("period", "n"), [(2, 240), (12, 100), (19, 106), (37, 207)])
def test_robust_period_is_exact_where_the_last_cycle_is_cut_short(period, n):
    assert detect(np.cos(2 * np.pi * np.arange(n) / period), "robust_period").sp == period


@pytest.mark.parametrize(("period", "n"), [(25, 400), (60, 600), (7, 140), (3000, 20_000)])
def test_season_length_reads_a_wave_on_a_trend(period, n):
    y = noisy_sine(period, n, 0.1) + np.arange(n) * 3 / n
    assert detect(y, "season_length").sp == pytest.approx(period, rel=0.03)


def test_season_length_keeps_the_longest_steady_run_of_distances():
    distances = np.array([3, 9, 49, 50, 50, 51, 51, 52, 150.0])
    assert typical_distance(distances) == pytest.approx(50.5, abs=0.6)
