import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression
from sktime.forecasting.compose import YfromX
from sktime.forecasting.naive import NaiveForecaster
from sktime.transformations.detrend import Deseasonalizer

from sktime_period import AutoSeasonality, PeriodForecaster, PeriodTransformer
from sktime_period._api import detection
from tests.estimators.wrappers.indexes import AHEAD, dates, panel, seasonal

SERIES = {f"shop {period}": seasonal(dates("D"), period) for period in (7, 5, 9)}
FORMS = {
    "panel": panel(SERIES),
    "shuffled": panel(SERIES).sample(frac=1, random_state=0),
    "hierarchy": pd.concat({"north": panel(SERIES)}, names=["region"]),
    "columns": pd.DataFrame(SERIES),
    "array": pd.DataFrame(SERIES).to_numpy(),
    "3-D array": pd.DataFrame(SERIES).to_numpy().T[:, None],
}


@pytest.fixture
def batches(monkeypatch):
    sizes, run_all = [], detection.Detector.run_all

    def noted(self, series):
        sizes.append(len(series))
        return run_all(self, series)

    monkeypatch.setattr(detection.Detector, "run_all", noted)
    return sizes


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "wrapper", [PeriodForecaster(NaiveForecaster()), PeriodTransformer(Deseasonalizer())]
)
def test_a_panel_is_one_batch(wrapper, form, batches):
    assert sorted(wrapper.clone().fit(FORMS[form]).summary()["sp"]) == [5, 7, 9]
    assert batches == [3]


@pytest.mark.parametrize("detector", [None, "sazed", AutoSeasonality(window=90)])
def test_each_series_gets_what_it_would_alone(detector):
    series = SERIES | {"gapped": SERIES["shop 7"].drop(dates("D")[[9, 50]])}
    wrapper = PeriodForecaster(NaiveForecaster("mean"), detector)
    together = wrapper.clone().fit(panel(series)).predict(AHEAD)
    for name, y in series.items():
        np.testing.assert_array_equal(together.loc[name, 0], wrapper.fit(y).predict(AHEAD))


def test_a_wrapper_within_keeps_to_its_own_detector():
    inner = PeriodForecaster(NaiveForecaster(), AutoSeasonality(max_period=6))
    rows = pd.DataFrame(SERIES).reset_index(drop=True)
    copies = PeriodForecaster(inner).fit(rows).forecasters_.iloc[0]
    assert [one.forecaster_.sp_ for one in copies] == [1, 5, 1]


def test_a_series_is_regressed_once_beside_X(monkeypatch):
    fits, fit = [], detection.fit_sample
    monkeypatch.setattr(detection, "fit_sample", lambda *given: fits.append(1) or fit(*given))
    y = panel(SERIES)
    X = pd.DataFrame(np.random.default_rng(1).normal(size=y.shape), y.index)
    PeriodForecaster(YfromX(LinearRegression())).fit(y + 2 * X, X)
    assert len(fits) == len(SERIES)
