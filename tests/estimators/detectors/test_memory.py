import ast
import pickle
from functools import wraps
from pathlib import Path

import holidays
import joblib
import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression
from sktime.forecasting.compose import YfromX
from sktime.forecasting.model_selection import ForecastingGridSearchCV
from sktime.forecasting.naive import NaiveForecaster
from sktime.split import ExpandingWindowSplitter
from sktime.transformations.detrend import Deseasonalizer

import sktime_period
from sktime_period import (
    AutoSeasonality,
    PeriodForecaster,
    PeriodTransformer,
    SeasonalFeatures,
    detect,
)
from sktime_period._api import detection
from tests.estimators.wrappers.indexes import dates, seasonal

Y = seasonal(dates("D"), 7)
X = pd.DataFrame({"price": np.random.default_rng(1).normal(size=len(Y))}, Y.index)
FRAME = pd.DataFrame({"a": Y, "b": seasonal(Y.index, 5)})
LONG = FRAME.melt(ignore_index=False).reset_index()
DETECTORS = [
    kind
    for kind in (getattr(sktime_period, name) for name in sktime_period.__all__)
    if hasattr(kind, "_method")
]
USES = {
    "frame": lambda season: season.fit_transform(FRAME),
    "pipeline": lambda season: (season * NaiveForecaster()).fit(Y).predict(3),
    "forecaster": lambda season: PeriodForecaster(NaiveForecaster(), season).fit(FRAME).predict(3),
    "transformer": lambda season: PeriodTransformer(Deseasonalizer(), season).fit_transform(Y),
    "beside X": lambda season: regression(season).fit(Y + 3 * X["price"], X).predict(-2, X),
    "features": lambda season: SeasonalFeatures(season).fit_transform(Y.index.to_frame(), Y),
    "long table": lambda season: SeasonalFeatures(season, id_col="variable").fit_transform(
        LONG[["variable", "index"]], LONG["value"]
    ),
}


def regression(season):
    return PeriodForecaster(YfromX(LinearRegression()), season)


def entries(folder):
    return sorted(Path(folder).rglob("output.pkl"))


@pytest.fixture
def computed(monkeypatch):
    """Note each series that is searched, and each regression."""
    calls, search, fit = [], detection.Detector._run_by_length, detection.fit_sample

    def noted_search(self, series):
        calls.extend(["search"] * len(series))
        return search(self, series)

    @wraps(fit)
    def noted_fit(*arguments):
        calls.append("fit")
        return fit(*arguments)

    monkeypatch.setattr(detection.Detector, "_run_by_length", noted_search)
    monkeypatch.setattr(detection, "fit_sample", noted_fit)
    return calls


@pytest.mark.parametrize("use", USES.values(), ids=USES)
def test_a_second_fit_computes_nothing_and_gives_the_same(use, tmp_path, computed):
    expected = use(AutoSeasonality())
    assert use(AutoSeasonality(memory=tmp_path)).equals(expected)
    computed.clear()
    assert use(AutoSeasonality(memory=str(tmp_path))).equals(expected)
    assert not computed


@pytest.mark.parametrize("kind", DETECTORS)
def test_every_detector_has_it(kind, tmp_path, computed):
    first, second = (kind(memory=tmp_path).fit(Y) for _ in range(2))
    assert computed == ["search", "fit"]
    assert first.detection_ == second.detection_
    assert pickle.loads(pickle.dumps(second)).transform(Y).equals(first.transform(Y))


def test_a_panel_computes_only_its_new_series(tmp_path, computed):
    AutoSeasonality(memory=tmp_path).fit(Y)
    assert AutoSeasonality(memory=tmp_path).fit(FRAME).summary()["sp"].tolist() == [7, 5]
    assert computed == ["search", "fit"] * 2


@pytest.mark.parametrize("backend", [None, "loky"])
def test_a_search_fits_once_a_fold(backend, tmp_path, computed):
    model = PeriodForecaster(NaiveForecaster("mean"), AutoSeasonality(memory=tmp_path))
    cv, grid = ExpandingWindowSplitter(1, 100, 30), {"forecaster__window_length": [14, 21, 28]}
    search = ForecastingGridSearchCV(model, cv, grid, backend=backend, backend_params={"n_jobs": 2})
    search.fit(Y)
    assert len(entries(tmp_path)) == 2 * (cv.get_n_splits(Y) + 1)
    computed.clear()
    search.set_params(backend=None).fit(Y)
    assert not computed


CHANGES = {
    "a value": lambda season: season.fit(Y + (np.arange(len(Y)) == 9)),
    "the times": lambda season: season.fit(Y.shift(1, "D")),
    "the zone": lambda season: season.fit(Y.tz_localize("Europe/Paris")),
    "a test": lambda season: season.set_params(alpha=0.02).fit(Y),
    "the model": lambda season: season.set_params(model="multiplicative").fit(Y),
    "the pattern": lambda season: season.set_params(pattern="fixed").fit(Y),
    "assume": lambda season: season.set_params(assume=[30]).fit(Y),
    "holidays": lambda season: season.set_params(holidays={"fair": ["2005-03-03"]}).fit(Y),
    "X": lambda season: regression(season).fit(Y, X[::-1].set_axis(Y.index)),
}


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_any_change_is_fitted_anew(change, tmp_path, computed):
    regression(AutoSeasonality(memory=tmp_path).fit(Y)).fit(Y, X)
    computed.clear()
    change(AutoSeasonality(memory=tmp_path))
    assert computed


@pytest.mark.parametrize(
    "given",
    [
        holidays.country_holidays,
        lambda code: holidays.country_holidays(code) + holidays.financial_holidays("NYSE"),
        lambda code: pd.DataFrame({"holiday": code, "ds": ["2005-03-03"], "upper_window": 1}),
    ],
)
def test_holidays_count_by_their_content(given, tmp_path, computed):
    for code, steps in (("US", {"search", "fit"}), ("US", set()), ("DE", {"search", "fit"})):
        computed.clear()
        AutoSeasonality(holidays=given(code), memory=tmp_path).clone().fit(Y)
        assert set(computed) == steps


def test_another_release_fits_anew(tmp_path, computed, monkeypatch):
    AutoSeasonality(memory=tmp_path).fit(Y)
    monkeypatch.setattr(sktime_period, "__version__", "99")
    AutoSeasonality(memory=tmp_path).fit(Y)
    assert computed == ["search", "fit"] * 2


def test_a_cached_fit_warns_too(tmp_path):
    for _ in range(2):
        with pytest.warns(UserWarning, match="no dates"):
            AutoSeasonality(holidays="DE", memory=tmp_path).fit(Y.to_numpy())


def test_no_new_warning_hides_in_what_is_cached():
    """A cached fit would lose it. Raise it where `Detector.regress` raises that of `wanted_on`."""
    warners = {
        function.name
        for path in Path(sktime_period.__file__).parent.glob("_methods/**/*.py")
        for function in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(function, ast.FunctionDef) and "warnings.warn(" in ast.unparse(function)
    }
    assert warners == {"wanted_on", "warn_beyond"}


DAMAGE = {
    "empty": lambda content: b"",
    "cut short": lambda content: content[:-20],
    "one byte": lambda content: content[:300] + bytes([content[300] ^ 1]) + content[301:],
    "another pickle": lambda content: pickle.dumps(5),
}


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
def test_a_damaged_cache_is_mended(damage, tmp_path, computed):
    expected = AutoSeasonality(memory=tmp_path).fit_transform(Y)
    for path in entries(tmp_path):
        path.write_bytes(damage(path.read_bytes()))
    for _ in range(2):
        assert AutoSeasonality(memory=tmp_path).fit_transform(Y).equals(expected)
    assert computed == ["search", "fit"] * 2


def test_a_folder_that_cannot_be_made_costs_only_time(tmp_path):
    (tmp_path / "file").touch()
    assert AutoSeasonality(memory=tmp_path / "file" / "cache").fit(Y).sp_ == 7


@pytest.mark.parametrize("empty", [lambda m: m.clear(False), lambda m: m.reduce_size(0)])
def test_a_joblib_memory_manages_it(empty, tmp_path, computed):
    memory = joblib.Memory(str(tmp_path))
    assert detect(Y, memory=memory) == AutoSeasonality(memory=tmp_path).fit(Y).detection_
    assert computed == ["search", "fit"]
    empty(memory)
    assert not entries(tmp_path)
    assert AutoSeasonality(memory=joblib.Memory(None)).fit(Y).sp_ == 7


def test_anything_else_is_refused():
    with pytest.raises(TypeError, match="memory must be a folder"):
        AutoSeasonality(memory=True).fit(Y)
