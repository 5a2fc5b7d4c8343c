"""What a release saved must open in every later one. No file here is ever regenerated."""

import pickle
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sktime.datasets import load_airline

import sktime_period
from sktime_period import AutoSeasonality, PeriodForecaster, detect
from sktime_period._moved import MOVED
from tests.generators import noisy_sine
from tests.saved.store import made_with

FUTURE = pd.Series(100.0, pd.period_range("1961-01", periods=12, freq="M"))


SAVED = Path(__file__).parent
# The public classes that came after each pickle of every class.
NEWER = {"42d72fe": {"Timeline"}}


def load_entries(path):
    with path.open("rb") as file:
        if (versions := pickle.load(file)) != {name: made_with()[name] for name in versions}:
            pytest.skip(f"It holds objects of {versions}, whose stability is theirs.")
        return pickle.load(file)


@pytest.mark.parametrize("path", sorted(SAVED.glob("*.pickle")), ids=lambda p: p.stem)
def test_saved_objects_work_as_they_did(path):
    saved = pickle.loads(path.read_bytes())
    assert saved["detection"].periods == (12,)
    assert saved["detection"].to_frame()["duration"][0].days == 365
    assert len(saved["detection"].plot().axes) == 3
    for transformer, restored in saved["transformers"]:
        assert transformer.sp_ == 12
        np.testing.assert_allclose(transformer.inverse_transform(FUTURE), restored)
        assert transformer.update(load_airline()[72:]).sp_ == 12


@pytest.mark.parametrize("path", sorted(SAVED.glob("wrappers/*.pickle")), ids=lambda p: p.stem)
def test_saved_wrappers_work_as_they_did(path):
    """Each entry has a fitted wrapper, later data, and its answers before and after an update."""
    for wrapper, later, periods, before, after in load_entries(path):

        def answer(wrapper, later=later):
            if isinstance(wrapper, PeriodForecaster):
                return wrapper.predict([1, 2, 3])
            return wrapper.transform(later)

        assert wrapper.summary()["periods"].tolist() == periods
        assert not any(wrapper.summary()["removed_periods"])
        for expected in (before, after):
            assert answer(wrapper).index.equals(expected.index)
            np.testing.assert_allclose(answer(wrapper), expected)
            wrapper.update(later)
        assert len(wrapper.clone().fit(later).summary()) == len(periods)


def test_saved_calendar_patterns_and_features_work_as_they_did():
    saved = pickle.loads((SAVED / "0.2.0.pickle").read_bytes())
    days = pd.date_range("2024-01-20", periods=70)
    detector, restored = saved["calendar"]
    np.testing.assert_allclose(detector.inverse_transform(pd.Series(0.0, days)), restored)
    features, names, columns = saved["features"]
    output = features.transform(pd.DataFrame({"date": days}))
    assert list(output) == names
    np.testing.assert_allclose(output, columns, atol=1e-9)
    assert saved["common"].details["shares"] == {12: 1}


def test_a_detector_of_the_first_release_keeps_its_fixed_pattern():
    transformers = pickle.loads((SAVED / "0.1.0.pickle").read_bytes())["transformers"]
    patterns = {one.clone().get_params().get("pattern", "fixed") for one, _ in transformers}
    assert patterns == {"fixed"}


@pytest.mark.parametrize("rows", [slice(None), np.arange(5000) % 7 > 0])
def test_a_fitted_detector_keeps_its_values_once(rows):
    y = pd.Series(noisy_sine(24, 5000))[rows]
    saved = pickle.dumps(AutoSeasonality().fit(y))
    assert saved.count(y.iloc[-2:].to_numpy().tobytes()) == 1
    assert len(pickle.loads(saved).detection_.plot().axes[0].lines) > 0


@pytest.mark.parametrize("path", sorted(SAVED.glob("every_class/*.pickle")), ids=lambda p: p.stem)
def test_every_saved_class_gives_its_answers(path):
    entries = load_entries(path)
    assert {type(one).__name__ for one, *_ in entries} >= {
        name for name in sktime_period.__all__ if name[0].isupper()
    } - NEWER.get(path.stem, set())
    for one, method, given, expected in entries:
        for copy in (one, pickle.loads(pickle.dumps(one))):
            answer = pd.DataFrame(getattr(copy, method)(*given))
            pd.testing.assert_frame_equal(answer, pd.DataFrame(expected), rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("module", MOVED)
def test_an_earlier_module_leads_to_the_classes_of_its_successors(module):
    """This holds whatever the versions of the libraries in the pickles."""
    for home in (import_module(f"sktime_period.{name}") for name in MOVED[module]):
        own = [one for one in vars(home).values() if isinstance(one, type)]
        own = [one for one in own if one.__module__ == home.__name__ and one.__name__[0] != "_"]
        assert own
        for one in own:
            assert pickle.loads(f"csktime_period.{module}\n{one.__name__}\n.".encode()) is one


def test_sktimes_save_and_load(tmp_path):
    AutoSeasonality().fit(load_airline()).save(tmp_path / "model").close()
    assert AutoSeasonality.load_from_path(tmp_path / "model.zip").detection_ == detect(
        load_airline()
    )


def test_what_was_saved_without_a_window_or_ids_has_none():
    saved = pickle.loads((SAVED / "0.2.0.pickle").read_bytes())
    assert saved["calendar"][0].clone().get_params()["window"] is None
    assert saved["features"][0].get_params()["id_col"] is None


def test_what_was_saved_earlier_assumes_and_caches_nothing():
    saved = pickle.loads((SAVED / "0.2.0.pickle").read_bytes())
    detector, features = saved["calendar"][0], saved["features"][0]
    assert detector.clone().get_params()["assume"] is detector.clone().memory is None
    assert detector.assumed_periods_ == features.assumed_periods_ == ()
