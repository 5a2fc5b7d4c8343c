"""What a release saved must open in every later one. No file in saved/ is ever regenerated."""

import pickle
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sktime.datasets import load_airline

from sktime_period import AutoSeasonality, detect

FUTURE = pd.Series(100.0, pd.period_range("1961-01", periods=12, freq="M"))


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).with_name("saved").glob("*.pickle")), ids=lambda p: p.stem
)
def test_saved_objects_work_as_they_did(path):
    saved = pickle.loads(path.read_bytes())
    assert saved["detection"].periods == (12,)
    assert saved["detection"].to_frame()["duration"][0].days == 365
    assert len(saved["detection"].plot().axes) == 3
    for transformer, restored in saved["transformers"]:
        assert transformer.sp_ == 12
        np.testing.assert_allclose(transformer.inverse_transform(FUTURE), restored)
        assert transformer.update(load_airline()[72:]).sp_ == 12


def test_the_classes_that_saved_wrappers_name_stay_where_they_are():
    homes = {
        "period_forecaster": "PeriodForecaster",
        "period_transformer": "PeriodTransformer",
        "stand_ins": "SeasonlessColumns",
        "features": "PeriodFeatures SeriesCharacteristics",
    }
    for module, names in homes.items():
        assert all(
            hasattr(import_module(f"sktime_period._estimators.{module}"), n) for n in names.split()
        )


def test_sktimes_save_and_load(tmp_path):
    AutoSeasonality().fit(load_airline()).save(tmp_path / "model").close()
    assert AutoSeasonality.load_from_path(tmp_path / "model.zip").detection_ == detect(
        load_airline()
    )
