import numpy as np
import pytest

from sktime_period._methods.decomposition.seasons import SubintervalAverage
from sktime_period._methods.decomposition.trends import (
    LocalLinear,
    MovingAverage,
    Polynomial,
    density_weights,
)

RNG = np.random.default_rng(0)
TIMES = np.cumsum(RNG.uniform(0.2, 2, 150))
VALUES = np.sin(TIMES / 9) + RNG.normal(size=150)
WEIGHTS = density_weights(TIMES)


def test_density_weights_follow_the_paper_but_for_long_gaps():
    np.testing.assert_allclose(density_weights(np.array([0.0, 1, 3, 6])), [1.5, 1.5, 2.5, 2.5])
    assert density_weights(np.append(np.arange(50.0), 5000 + np.arange(50))).max() <= 2


def test_polynomial():
    expected = np.polyval(np.polyfit(TIMES, VALUES, 3, w=WEIGHTS**0.5), TIMES)
    np.testing.assert_allclose(Polynomial(TIMES, WEIGHTS, 3, TIMES)(VALUES), expected, atol=1e-9)


def test_moving_average_is_the_integral_of_the_interpolant():
    offsets = np.linspace(-5.5, 5.5, 20_001)
    expected = [
        np.interp(t + (offsets[1:] + offsets[:-1]) / 2, TIMES, VALUES).mean() for t in TIMES
    ]
    np.testing.assert_allclose(MovingAverage(TIMES, 11, TIMES)(VALUES), expected, atol=1e-6)


@pytest.mark.parametrize("origin", [0, 1e7])
@pytest.mark.parametrize("trailing", [False, True])
def test_local_linear(origin, trailing):
    expected = []
    for t in TIMES[3:]:
        near = (t - TIMES <= 15) & (t >= TIMES) if trailing else np.abs(TIMES - t) <= 7.5
        expected.append(np.polyfit(TIMES[near] - t, VALUES[near], 1, w=WEIGHTS[near] ** 0.5)[1])
    smoother = LocalLinear(TIMES + origin, WEIGHTS, 15, TIMES[3:] + origin, trailing)
    np.testing.assert_allclose(smoother(VALUES), expected, atol=1e-7)


@pytest.mark.parametrize("window", [1.5, 15])
def test_leverage_is_each_points_weight_in_its_own_trend(window):
    for smoother in (
        LocalLinear(TIMES, WEIGHTS, window, TIMES),
        MovingAverage(TIMES, window, TIMES),
    ):
        own = [smoother(unit)[row] for row, unit in enumerate(np.eye(150))]
        np.testing.assert_allclose(smoother.leverage(np.arange(150)), own, atol=1e-9)


def test_averaging_of_subintervals_keeps_only_samples_near_observations():
    cycles, expected = TIMES / 7, []
    for phase in np.arange(12) / 12:
        places = np.arange(40) + phase
        places = places[(places >= cycles[0]) & (places <= cycles[-1])]
        near = np.abs(places[:, None] - cycles).min(axis=1) <= 0.06
        expected.append(np.interp(places[near], cycles, VALUES).mean())
    table = SubintervalAverage(cycles, np.arange(7) > 0, 12, 0.06)(VALUES, True)
    np.testing.assert_allclose(table, expected - np.mean(expected), atol=1e-12)
