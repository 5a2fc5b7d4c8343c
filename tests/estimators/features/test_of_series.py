import numpy as np
import pandas as pd
import pytest
from sklearn.pipeline import make_pipeline
from sklearn.tree import DecisionTreeClassifier
from sktime.datasets import load_airline
from sktime.param_est.seasonality import SeasonalityACF

from sktime_period import (
    SAZED,
    AutoSeasonality,
    PeriodFeatures,
    SeriesCharacteristics,
    characteristics,
)
from tests.generators import noisy_sine

SERIES = [noisy_sine(7, 90, 0.2), noisy_sine(12, 120, 0.2), np.ones(30)]
PADDED = np.array([np.pad(y, (0, 120 - len(y)), constant_values=np.nan) for y in SERIES])
PANEL = pd.concat({name: pd.DataFrame({"y": y}) for name, y in zip("bca", SERIES, strict=True)})
NESTED = pd.DataFrame({"y": [pd.Series(y) for y in SERIES]})


@pytest.mark.parametrize(
    "X", [SERIES, PADDED, pd.DataFrame(PADDED), PADDED[:, None], PANEL, NESTED]
)
def test_a_row_a_series_from_every_container(X):
    features = PeriodFeatures().set_output(transform="pandas").fit_transform(X)
    assert features["sp"].tolist() == [7, 12, 1]
    assert features.iloc[2].to_dict() == {"sp": 1, "strength": 0, "pvalue": 1, "n_seasons": 0}


def test_any_detector_and_workers():
    features = PeriodFeatures(SAZED(), n_jobs=2).fit_transform([*SERIES, [np.nan]])
    np.testing.assert_array_equal(features[:, 0], [7, 12, 1, np.nan])


@pytest.mark.parametrize("detector", [None, SeasonalityACF(candidate_sp=[7, 12])])
def test_series_without_values_keep_their_rows(detector):
    features = PeriodFeatures(detector).fit_transform([[], SERIES[0], [np.nan] * 90, SERIES[0]])
    np.testing.assert_array_equal(features[:, 0], [np.nan, 7, np.nan, 7])
    assert np.isnan(PeriodFeatures(detector).fit_transform([[np.nan]])).all()


def test_characteristics_in_a_pipeline_on_series_of_other_lengths():
    row = SeriesCharacteristics().set_output(transform="pandas").fit_transform([load_airline()])
    assert row.iloc[0].to_dict() == characteristics(load_airline()).to_dict()
    X = [noisy_sine(9, 100 + seed, 0.3 + 9 * (seed % 2), seed) for seed in range(16)]
    model = make_pipeline(
        SeriesCharacteristics(AutoSeasonality()), DecisionTreeClassifier(random_state=0)
    )
    assert model.fit(X[:10], [0, 1] * 5).predict(X[10:]).tolist() == [0, 1] * 3
