"""The fast regression against dense, obvious versions of its formulas."""

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from sktime_period._methods.adjustment.regression import solver
from sktime_period._methods.adjustment.regression.bases import Harmonics, RandomWalk
from sktime_period._methods.adjustment.regression.fit import Fit
from sktime_period._methods.adjustment.regression.noise import Covariance, NoiseModel, fit_noise
from sktime_period._methods.adjustment.regression.scales import Linear
from sktime_period._methods.adjustment.regression.shrinkage import NormalEquations
from sktime_period._methods.adjustment.regression.terms import Columns, Table


def dense_covariance(carry, noise, level):
    """Level plus noise, each built from its innovations. The first level is all but unknown."""
    count = len(noise)
    passing = np.linalg.inv(np.eye(count) - np.diag(carry, -1))
    summing = np.tril(np.ones((count, count)))
    return passing * noise @ passing.T + summing * np.append(1e7, level) @ summing.T


def design_of(term):
    return np.array([term.values(unit) for unit in np.eye(len(term.groups))])


def test_the_banded_covariance_is_the_dense_one():
    rng = np.random.default_rng(0)
    parts = rng.uniform(0, 0.9, 39), rng.uniform(0.5, 9, 40), rng.uniform(0.01, 1, 39)
    fast, dense, values = Covariance(*parts), dense_covariance(*parts), rng.normal(size=40)
    np.testing.assert_allclose(fast.solve(values), np.linalg.solve(dense, values), atol=1e-5)
    assert fast.log_determinant() == pytest.approx(np.linalg.slogdet(dense)[1] - np.log(1e7))


@pytest.mark.parametrize("kept", [1, 0.7])
def test_all_terms_together_are_the_dense_ridge_regression(kept, monkeypatch):
    monkeypatch.setattr(solver, "TOLERANCE", 0)
    monkeypatch.setattr(solver, "TOLERANCE_EACH", 0)
    rng = np.random.default_rng(1)
    times = np.flatnonzero(rng.random(700) < kept).astype(float)
    events = 1.0 * (rng.random((3, len(times))) < 0.05)
    week = Harmonics(7, np.arange(1, 4), 7)
    changing = {"slow": RandomWalk(20, 700), "slow_knots": (times // 35).astype(int)}
    terms = [
        Table(week, times / 7, 0),
        Table(Harmonics(256, np.arange(1, 46), 91.3), times / 91.3, 0),
        Table(week, times / 7, 0, **changing),
        Columns(events, thresholds=2),
    ]
    y = (times % 7 == 2) * (3 + times / 90) + 4 * (times % 91.3 < 9) + [5, -4, 3] @ events
    y += rng.normal(size=len(y)) + rng.normal(0, 0.2, len(y)).cumsum() + 30 * (times == times[99])
    fit = Fit(times, Linear(y, multiplicative=False))
    fit.terms += terms
    fit.run(5, fewest=5)
    fit._fit_terms(shrink=False)
    assert all(term.is_used for term in terms)

    shocks = fit.covariance
    inverse = np.linalg.inv(dense_covariance(shocks._carry, shocks._noise, shocks._level))
    prior = np.concatenate([term.prior for term in fit.terms])
    X = np.vstack([design_of(term) for term in fit.terms])[prior > 0]
    normal = X @ inverse @ X.T + np.diag(1 / prior[prior > 0])
    dense = np.linalg.solve(normal, X @ inverse @ fit.scale.response)
    np.testing.assert_allclose(fit.effects, dense @ X, atol=1e-3)


def test_a_group_gets_the_variance_of_the_highest_marginal_likelihood():
    rng = np.random.default_rng(2)
    X, prior = rng.normal(size=(8, 60)), np.array([2.0] * 3 + [0] * 5)
    y = rng.normal(0, 0.7, 8) @ X + rng.normal(size=60)

    def log_likelihood(variance):
        variances = np.where(prior > 0, prior, variance)
        return multivariate_normal(cov=np.eye(60) + X.T * variances @ X).logpdf(y)

    grid = np.geomspace(0.01, 10, 300)
    likelihoods = [log_likelihood(variance) for variance in grid]
    found = NormalEquations(X @ X.T, X @ y, prior).best_for_group(np.arange(3, 8), np.ones(5))
    assert found[0] == pytest.approx(grid[np.argmax(likelihoods)], rel=0.03)
    assert found[1] == pytest.approx(max(likelihoods) - log_likelihood(0), abs=0.01)


def test_the_noise_model_finds_the_spectrum_that_made_the_series():
    rng, truth = np.random.default_rng(3), NoiseModel(1, 0.6, 0.05)
    noise = np.convolve(rng.normal(size=5000), 0.6 ** np.arange(40))[:5000]
    found = fit_noise(noise + rng.normal(0, 0.05**0.5, 5000).cumsum(), np.zeros(5000), 1e-9)
    frequencies = np.geomspace(0.002, 0.5, 9)
    np.testing.assert_allclose(found.spectrum(frequencies), truth.spectrum(frequencies), rtol=0.35)


def test_fine_octaves_vouch_for_coarse_ones():
    times, rng = np.arange(260.0), np.random.default_rng(0)
    table = Table(Harmonics(52, np.arange(1, 27), 52), times / 52, 0.05)
    y = np.sin(2 * np.pi * times / 13) + rng.normal(0, 0.3, 260).cumsum()
    fit = Fit(times, Linear(y, multiplicative=False))
    fit.terms.append(table)
    fit.run(4)
    first, second, with_the_wave = table.variances[:3]
    assert min(first, second) > 0.4 * with_the_wave > 0
