import warnings

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import huber
from statsmodels.regression.linear_model import yule_walker as reference_yule_walker
from statsmodels.tsa.stattools import acf

from sktime_period._signal.autocorrelation import autocorrelation, squared_spectrum
from sktime_period._signal.autoregression import yule_walker
from sktime_period._signal.huber import huber_amplitude, huber_periodogram
from sktime_period._signal.lomb_scargle import uneven_squared_spectrum
from sktime_period._signal.significance import fisher_pvalue, fisher_threshold, siegel_pvalue
from tests.generators import noisy_sine


def brute_force_amplitude(values, frequency, zeta):
    angles = 2 * np.pi * frequency * np.arange(len(values))
    basis = np.array([np.cos(angles), np.sin(angles)])
    best = minimize(
        lambda beta: huber(zeta, values - beta @ basis).sum(),
        [0.0, 0.0],
        method="Nelder-Mead",
        options={"xatol": 1e-8, "fatol": 1e-12},
    )
    return np.hypot(*best.x)


@pytest.fixture(scope="module")
def spiked():
    values = 1.5 * noisy_sine(17, 128, noise=0.4)
    values[::19] += 12
    padded = np.append(values, np.zeros(128))
    return padded, np.array([brute_force_amplitude(padded, k / 256, 1.0) for k in range(1, 128)])


def test_the_exact_huber_solve_agrees_with_brute_force_at_every_bin(spiked):
    padded, expected = spiked
    solved = [huber_amplitude(padded, k / 256, 1.0) for k in range(1, 128)]
    np.testing.assert_allclose(solved, expected, rtol=2e-3, atol=1e-6)


def test_the_huber_periodogram_is_exact_at_its_peak_and_near_elsewhere(spiked):
    padded, amplitudes = spiked
    expected, power = 64 * amplitudes**2, huber_periodogram(padded[:128], 256, 1.0)[1:128]
    assert power.argmax() == expected.argmax()
    assert power.max() == pytest.approx(expected.max(), rel=2e-3)
    assert np.abs(power - expected).max() < 0.005 * expected.max()


def test_without_large_values_the_huber_periodogram_is_the_plain_one():
    values = noisy_sine(10, 100)
    plain = squared_spectrum(values, 200) / 200
    np.testing.assert_allclose(huber_periodogram(values, 200, 10.0), plain, rtol=1e-6)


@pytest.mark.parametrize("count", [10, 100, 1000])
def test_pvalues_agree_with_simulation(count):
    shares = np.random.default_rng(count).dirichlet(np.ones(count), 4000)
    largest = shares.max(axis=1)
    for level in (0.01, 0.1, 0.5, 0.95):
        error = 4 * np.sqrt(level * (1 - level) / 4000)
        assert fisher_pvalue(np.quantile(largest, 1 - level), count) == pytest.approx(
            level, abs=error
        )
    threshold = 0.6 * fisher_threshold(0.05, count)
    alarms = np.mean([siegel_pvalue(row, threshold) <= 0.05 for row in shares])
    assert alarms == pytest.approx(0.05, abs=0.015)


def test_fishers_pvalue_falls_steadily_where_the_sum_would_cancel():
    pvalues = [fisher_pvalue(g, 500_000) for g in np.geomspace(2e-6, 1e-3, 400)]
    assert pvalues[0] == 1
    assert (np.diff(pvalues) <= 1e-5).all()


def test_autocorrelation_and_yule_walker_agree_with_statsmodels():
    values = noisy_sine(7, 301)
    np.testing.assert_allclose(autocorrelation(values), acf(values, nlags=300), atol=1e-12)
    coefficients, variance = yule_walker(values, 20)
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        expected = tuple(reference_yule_walker(values, len(coefficients), "mle"))
    np.testing.assert_allclose(coefficients, expected[0], atol=1e-10)
    assert variance == pytest.approx(expected[1] ** 2)


@pytest.mark.parametrize("bins", [50, 51])
def test_the_uneven_transform_agrees_with_the_direct_sum(bins):
    times, values = np.random.default_rng(0).uniform(0, 30, (2, 80))
    direct = np.abs(np.exp(2j * np.pi * np.outer(np.arange(bins), times) / 99) @ values) ** 2
    np.testing.assert_allclose(uneven_squared_spectrum(times, values, 99, bins), direct, rtol=1e-4)


def test_the_blocked_autocorrelation_of_a_long_series_agrees_with_direct_sums():
    values = noisy_sine(7, 200_003)
    centred, lags = values - values.mean(), [0, 1, 7, 1000, 123_456, 200_002]
    direct = [centred[lag:] @ centred[: len(values) - lag] / (centred @ centred) for lag in lags]
    np.testing.assert_allclose(autocorrelation(values)[lags], direct, atol=1e-12)
