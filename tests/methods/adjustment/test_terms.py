"""The fast terms against dense, slow versions of their formulas."""

import numpy as np
import pytest
from sktime_period._methods.adjustment.effects import Effects
from sktime_period._methods.adjustment.harmonics import Harmonics

from sktime_period._methods.adjustment.pattern import own_harmonics


def term_for(counts, knots):
    return Harmonics(counts, knots, [own_harmonics(count, ()) for count in knots])


def dense_fit(term, values, weights):
    """Kriging: the posterior mean under the prior covariance that the penalties stand for."""
    shape = term.table.shape
    lags = np.fft.irfftn(1 / term.penalty, shape, range(len(shape))) * term.table.size
    places = np.unravel_index(term.cells, shape)
    prior = lags[tuple((a[:, None] - a) % size for a, size in zip(places, shape, strict=True))]
    inverse = np.linalg.inv(prior + np.diag(weights.sum() / weights))
    mean = inverse.sum(axis=0) @ values / inverse.sum()
    return prior @ inverse @ (values - mean)


@pytest.mark.parametrize(
    ("lengths", "knots", "kept"),
    [([12], [12], 1), ([30], [30], 0.5), ([17.3], [256], 1), ([7, 91.5], [7, 16], 0.8)],
)
def test_the_solver_gives_the_posterior_mean(lengths, knots, kept):
    rng = np.random.default_rng(0)
    times = np.flatnonzero(rng.random(600) < kept)
    counts = [times / length for length in lengths]
    values = np.prod([np.sign(np.sin(2 * np.pi * one + 1)) for one in counts], axis=0)
    values, weights = 3 + values + rng.normal(0, 0.4, len(times)), rng.uniform(0.2, 1, len(times))
    term = term_for(counts, knots)
    fitted = term.fit(values, weights)
    assert fitted.std() > 0.7
    np.testing.assert_allclose(fitted, dense_fit(term, values, weights), atol=1e-4)


def test_the_shrinkage_is_the_ratio_of_what_the_cycles_dispute_to_what_they_share(monkeypatch):
    monkeypatch.setattr("sktime_period._methods.adjustment.harmonics.BORROWED", 0)
    cycles = np.sin(np.arange(8) * np.pi / 4) + np.random.default_rng(1).normal(size=(6, 8))
    term = term_for([np.arange(48) / 8], [8])
    term.fit(cycles.ravel(), np.ones(48))
    first = np.fft.rfft(cycles)[:, 1]
    noise = first.var(ddof=1) / 6
    assert term.penalty[1] == pytest.approx(noise / (abs(first.mean()) ** 2 - noise))


def test_the_standard_error_is_the_error_of_the_pattern():
    rng, truth = np.random.default_rng(2), np.tile(np.random.default_rng(3).normal(0, 4, 12), 4)
    claimed, made = [], []
    for _ in range(60):
        term = term_for([np.arange(48) / 12], [12])
        made.append(np.var(term.fit(truth + rng.normal(size=48), np.ones(48)) - truth))
        claimed.append(term.error**2)
    assert np.mean(claimed) == pytest.approx(np.mean(made), rel=0.15)


def test_effects_are_a_ridge_regression_that_keeps_the_few_that_matter():
    rng = np.random.default_rng(4)
    cells, weights = rng.integers(20, size=500), rng.uniform(0.5, 1, 500)
    values = 5.0 * (cells == 3) + rng.normal(size=500)
    term = Effects(cells, np.eye(20), np.zeros(20, int), least=2.5)
    fitted = term.fit(values, weights)
    columns = np.column_stack((np.eye(20)[cells], np.ones(500)))
    normal = columns.T * weights @ columns + np.diag([*term.ridge, 0])
    effects = np.linalg.solve(normal, columns.T @ (weights * values))[:20]
    np.testing.assert_allclose(term.effects, effects, atol=1e-9)
    plain = (np.bincount(cells, values) / np.bincount(cells))[cells]
    assert np.std(fitted - 5.0 * (cells == 3)) < 0.8 * np.std(plain - 5.0 * (cells == 3))
