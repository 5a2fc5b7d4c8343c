import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import gaussian_kde, norm
from statsmodels.tsa.filters.hp_filter import hpfilter

from sktime_period._signal import density
from sktime_period._signal.hodrick_prescott import hodrick_prescott, smoothing_for
from sktime_period._signal.robust import biweight_midvariance
from sktime_period._signal.wavelets import filter_width, modwt, unit_filters


def spread(taps, level):
    wide = np.zeros((len(taps) - 1) * 2**level + 1)
    wide[:: 2**level] = taps
    return wide


@pytest.mark.parametrize("wavelet", ["db1", "db4", "db10"])
@pytest.mark.parametrize("n", [37, 256])
def test_modwt_agrees_with_direct_convolution_and_keeps_energy(wavelet, n):
    values = np.random.default_rng(n).normal(size=n)
    high, low = unit_filters(wavelet)
    smoothing, energy = np.ones(1), 0.0
    for level, (coefficients, scaling) in enumerate(modwt(values, wavelet, 4)):
        taps = np.convolve(smoothing, spread(high, level))
        assert len(taps) == filter_width(wavelet, level + 1)
        direct = [taps @ values[(t - np.arange(len(taps))) % n] for t in range(n)]
        np.testing.assert_allclose(coefficients, direct, atol=1e-12)
        smoothing = np.convolve(smoothing, spread(low, level))
        energy += coefficients @ coefficients
        assert energy + scaling @ scaling == pytest.approx(values @ values)


def test_hodrick_prescott_agrees_with_statsmodels():
    values = np.random.default_rng(0).normal(size=200).cumsum()
    expected = tuple(hpfilter(values, 1600))[1]
    np.testing.assert_allclose(hodrick_prescott(values, 1600), expected, atol=1e-8)


def test_a_very_stiff_trend_takes_half_of_a_wave_at_its_cutoff():
    wave = np.sin(2 * np.pi * np.arange(200_000) / 20_000)
    middle = slice(60_000, 140_000)
    trend = hodrick_prescott(wave, smoothing_for(20_000))
    np.testing.assert_allclose(trend[middle], wave[middle] / 2, atol=0.005)


def test_biweight_ignores_outliers():
    values = np.random.default_rng(0).normal(0, 3, 20_000)
    values[::200] = 1e6
    assert biweight_midvariance(values) == pytest.approx(9, rel=0.05)


def test_sheather_jones_agrees_with_the_unbinned_equation():
    rng = np.random.default_rng(0)
    points = np.append(rng.normal(0, 1, 150), rng.normal(4, 0.5, 100))
    n, distances = len(points), points[:, None] - points
    scale = min(points.std(), np.ptp(np.percentile(points, (25, 75))) / 1.349)

    def roughness(order, pilot):
        hermite = np.polynomial.hermite_e.hermeval(distances / pilot, [0] * order + [1])
        return abs((hermite * norm.pdf(distances / pilot)).sum()) / (
            n * (n - 1) * pilot ** (order + 1)
        )

    ratio = roughness(4, 1.24 * scale * n ** (-1 / 7)) / roughness(6, 1.23 * scale * n ** (-1 / 9))
    expected = brentq(
        lambda h: (
            (2 * np.pi**0.5 * n * roughness(4, 1.357 * ratio ** (1 / 7) * h ** (5 / 7))) ** -0.2 - h
        ),
        0.05,
        3,
    )
    assert density.sheather_jones(*density._binned(points), scale) == pytest.approx(
        expected, rel=0.01
    )
    grid = np.linspace(-3, 6, 2000)
    mode = grid[gaussian_kde(points, expected / points.std(ddof=1))(grid).argmax()]
    assert density.density_mode(points) == pytest.approx(mode, abs=0.02)
