"""The score of the method's page, by dense matrices and loops, against the fast one."""

from itertools import product

import numpy as np
import pytest
from scipy.special import logsumexp
from scipy.stats import norm

from sktime_period._methods.auto import noise, score, shape_prior, trials, variant
from sktime_period._methods.auto.design import Design
from sktime_period._methods.auto.period_prior import PeriodPrior
from sktime_period._methods.interface import PeriodRange
from tests.generators import season
from tests.kinds import red

N = 90
T = np.arange(N)
ORDERS = np.arange(1, N)
COSINES = np.sqrt(2 / N) * np.cos(np.pi * np.outer(ORDERS, T + 0.5) / N)
POWERS = np.vander((T - T.mean()) / N, 3)
CURVES = COSINES @ POWERS[:, :2]


def spectra():
    """Yield each spectrum S, and the log prior odds against it."""
    gain = 4 * np.sin(np.pi * ORDERS / (2 * N)) ** 2
    corners = [
        c
        for c in noise.CORNER_STEP ** -np.arange(30.0)
        if c * noise.CORNER_STEP > 2 * gain[0] ** 0.5
    ]
    for (phi, theta), (corner, slope) in product(
        noise.SHORT_MEMORY, [(0, 2), *product(corners, noise.TREND_SLOPES)]
    ):
        memory = ((1 + theta) ** 2 - theta * gain) / ((1 - phi) ** 2 + phi * gain)
        penalty = noise.MEMORY_PENALTY * bool(phi or theta) + noise.TREND_PENALTY * bool(corner)
        yield memory * (1 + (corner**2 / gain) ** (slope / 2)), penalty


def best_fit(y, fourier):
    """Return the log likelihood, 1 / S, the terms' sizes and the residual, at the best S."""
    detrended = y - POWERS @ np.linalg.lstsq(POWERS, y, rcond=None)[0]
    floor = variant.FLOOR * min(N / variant.FULL_FLOOR, 1) * detrended.var()
    columns, fits = np.column_stack((CURVES, COSINES @ fourier)), []
    for shape, penalty in spectra():
        sizes = np.linalg.solve(columns.T / shape @ columns, columns.T / shape @ COSINES @ y)
        residual = COSINES @ y - columns @ sizes
        energy = (residual**2 + floor) @ (1 / shape)
        precision = (N - 1 - columns.shape[1]) / energy / shape
        restricted = np.linalg.slogdet(CURVES.T * precision @ CURVES)[1]
        twice = np.log(precision).sum() - precision @ (residual**2 + floor) - restricted
        fits.append((twice / 2 - penalty, precision, sizes[2:], residual))
    return max(fits, key=lambda one: one[0])


def log_bayes_factor(gains):
    """F: the likelihood ratio of the harmonics, averaged over the prior on their levels."""
    levels, firsts, terms = np.arange(-40.0, 29), np.arange(-2.0, 28), []
    ratios = np.exp(levels) * (levels > -5)
    first_probabilities = np.exp(-np.abs(firsts - 3) / 4) / np.exp(-np.abs(firsts - 3) / 4).sum()
    for (decay, p), (first, q) in product(
        zip(shape_prior.DECAYS, shape_prior.DECAY_PROBABILITIES, strict=True),
        zip(firsts, first_probabilities, strict=True),
    ):
        total = np.log(p * q)
        for order, gain in enumerate(gains, start=1):
            densities = norm.pdf(levels, np.clip(round(first - decay * np.log(order)), -30, 28))
            total += logsumexp(
                gain * ratios / (1 + ratios) - np.log1p(ratios), b=densities / densities.sum()
            )
        terms.append(total)
    return logsumexp(terms)


def slow_tests(y, length):
    """Return B, and F of the gains against the scatter between cycles."""
    turns = np.exp(2j * np.pi * np.outer(T, np.arange(1, length // 2 + 1)) / length)
    fourier = np.column_stack((turns.real, turns.imag))
    likelihood, precision, sizes, residual = best_fit(y, fourier)
    information = (precision @ (COSINES @ fourier) ** 2).reshape(2, -1).mean(axis=0)
    gains = (sizes**2).reshape(2, -1).sum(axis=0) * information / 2
    evidence = likelihood - gains.sum() + log_bayes_factor(gains) - best_fit(y, fourier[:, :0])[0]
    white = COSINES.T @ (residual * np.sqrt(precision))
    segments = np.array(
        [white[T // length == c] @ turns[T // length == c] for c in range(N // length)]
    )
    dof = score.SPECTRUM_WEIGHT + len(segments) - 1
    spread = len(segments) / N * (np.abs(segments - segments.mean(axis=0)) ** 2).sum(axis=0)
    steady = dof * np.log1p(gains / (score.SPECTRUM_WEIGHT + spread))
    return evidence, log_bayes_factor(steady)


@pytest.mark.parametrize(
    ("shape", "length", "size", "memory"),
    [("sine", 9, 1, 0.1), ("saw", 15, 1.5, 2), ("profile", 5, 0.5, 8), ("spike", 9, 0, 1)],
)
def test_the_fast_score_agrees_with_the_slow_one(shape, length, size, memory):
    rng = np.random.default_rng(0)
    y = size * season(shape, length, N, rng) + red(rng, N, memory) + T / 30
    search = PeriodRange(2, N / 2)
    design = Design(1.0 * T, True, search)
    (plain,) = variant.surveyed(design, [variant.Subject(y, PeriodPrior(search, True), {})])
    (fast,) = score.scored(design, trials.fitted(design, [trials.Wanted(plain, length, 0)]))
    evidence, steady = slow_tests(y, length)
    assert fast.evidence == pytest.approx(evidence, abs=1, rel=0.05)
    assert fast.score - fast.log_prior == pytest.approx(min(evidence, steady), abs=1, rel=0.1)
    assert shape_prior.log_bayes_factors(None, [(fast.gains, fast.pairs)]) == pytest.approx(
        [log_bayes_factor(fast.gains)], abs=1e-3
    )
