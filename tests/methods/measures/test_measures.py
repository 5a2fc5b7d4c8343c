import numpy as np
import pytest
from sktime.datasets import load_airline, load_lynx
from statsmodels.datasets import nile
from statsmodels.stats.diagnostic import acorr_ljungbox

from sktime_period import characteristics
from sktime_period._methods.measures import statistics
from sktime_period._methods.measures.smoothers import penalised_spline

# R 4.2.2, with forecast 8.20, tseries, fracdiff and mgcv.
AIRLINE = [
    0.1096,
    0.9947,
    0.9397,
    0.9852,
    0.1368,
    0.1637,
    0.0288,
    0.9992,
    0.5403,
    0.1675,
    0.0739,
    0.0234,
    0.7659,
]
LYNX = [
    0.0898,
    0.2953,
    0.45,
    0.7176,
    0.2365,
    0.4807,
    0.6481,
    0.9855,
    0.5904,
    0.8681,
    0.0063,
    0.6455,
    0.9924,
]


@pytest.mark.parametrize(("load", "expected"), [(load_airline, AIRLINE), (load_lynx, LYNX)])
def test_the_measures_are_rs(load, expected):
    np.testing.assert_allclose(characteristics(load()), expected, atol=0.001)


def test_unscaled_measures_are_the_statistics():
    y = nile.load_pandas().data["volume"]
    raw = characteristics(y, "auto", scaled=False)
    assert raw[["frequency", "seasonal"]].tolist() == [1, 0]
    assert raw["autocorrelation"] * 1000 == pytest.approx(
        acorr_ljungbox(y, [10], True)["bp_stat"].item()
    )
    assert raw["kurtosis"] == pytest.approx((((y - y.mean()) / y.std()) ** 4).mean())


def test_the_spline_follows_a_curve_and_straightens_for_a_line():
    x, noise = np.linspace(0, 1, 400), np.random.default_rng(0).normal(0, 0.2, 400)
    assert np.std(penalised_spline(np.sin(7 * x) + noise) - np.sin(7 * x)) < 0.05
    assert np.std(penalised_spline(3 * x + noise) - 3 * x) < 0.03


@pytest.mark.parametrize("decimals", [1, 9])
def test_lyapunov_finds_the_neighbours_of_the_quadratic_loop(decimals):
    x, rates = np.random.default_rng(0).normal(size=80).round(decimals), []
    with np.errstate(all="ignore"):
        for i in range(77):
            j = np.argsort(np.abs(x[i] - x[:76]), kind="stable")[1]
            rates.append(np.log(abs((x[i + 3] - x[j + 3]) / (x[i] - x[j]))) / 3)
        assert statistics.lyapunov(x, 3) == pytest.approx(np.ma.masked_invalid(rates).mean())


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "y",
    [[1.0], [1, 2, 3], [5] * 40, [0] * 40, [1, np.nan] * 30, [0, 0, 0, 9] * 3, list(range(-5, 45))],
)
def test_awkward_series_give_nan_and_no_crash(y):
    measures = characteristics(y)
    assert len(measures) == 13
    assert measures.isna().any()
    assert measures.dropna().between(0, 1).all()
