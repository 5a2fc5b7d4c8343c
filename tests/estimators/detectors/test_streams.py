import pickle
import sys

import numpy as np
import pandas as pd
import pytest
from sktime.forecasting.naive import NaiveForecaster

from sktime_period import SAZED, AutoSeasonality, PeriodForecaster, detect, detect_many
from sktime_period._api.detection import Detector
from sktime_period._api.many import parallel
from tests.generators import noisy_sine, spells

CHANGING = spells(np.random.default_rng(0), (12, 400), (20, 400))
HOURS = pd.date_range("2024-03-15", periods=800, freq="h", tz="Europe/Berlin")


@pytest.mark.parametrize(
    ("index", "window"),
    [
        (None, 240),
        (HOURS, 240),
        (HOURS, "10D"),
        (pd.period_range("1950", periods=800, freq="M"), "20Y"),
    ],
)
def test_a_window_is_the_latest_rows(index, window):
    y = pd.Series(CHANGING, index)
    windowed, cut = AutoSeasonality(window=window).fit(y), AutoSeasonality().fit(y.iloc[-240:])
    assert windowed.detection_ == cut.detection_ == detect(y, window=window)
    pd.testing.assert_series_equal(windowed.transform(y[-300:]), cut.transform(y[-300:]))
    assert detect_many([y, y], window=window)["sp"].tolist() == [20, 20]


def test_a_window_counts_steps_and_not_rows():
    y = pd.Series(CHANGING).drop(range(600, 700))
    assert detect(y, window=300) == detect(y.loc[500:])


@pytest.mark.parametrize("form", [pd.Series, np.array])
def test_a_stream_follows_a_change_and_keeps_its_size_and_phase(form):
    y = form(CHANGING)
    season = AutoSeasonality(window=200).fit(y[:400])
    size = len(pickle.dumps(season))
    for step in range(400, 800, 8):
        assert len(pickle.dumps(season.update(y[step : step + 8]))) < 1.3 * size
    assert season.periods_ == (20,)
    assert np.std(season.transform(y)[-200:]) < 0.7
    assert len(season.detection_.plot().axes) == 3
    assert season.fit(y[:400]).detection_ == detect(
        y[200:400] if form is pd.Series else y[:400], window=200
    )


def test_a_stream_detects_only_when_enough_is_new(monkeypatch):
    y, runs, run = pd.Series(noisy_sine(24, 1200)), [], Detector.run
    season = AutoSeasonality(window=1000).fit(y[:1000])
    monkeypatch.setattr(Detector, "run", lambda *given: runs.append(1) or run(*given))
    for step in range(1000, 1120):
        season.update(y[step : step + 1])
    assert len(runs) == 2
    season.update(y[1120:], update_params=False)
    assert len(runs) == 2


def test_a_stream_may_start_with_one_point_and_fall_silent():
    y = pd.Series(CHANGING[:60], HOURS[:60])
    season = AutoSeasonality(window="2D").fit(y[:1])
    for step in (1, 2, 3, 4):
        season.update(y[step : step + 1])
    assert season.update(y[5:]).sp_ == 12
    assert season.update(pd.Series(np.nan, HOURS[60:200])).sp_ == 12


def test_a_weak_season_does_not_flicker():
    y = pd.Series(noisy_sine(12, 900, noise=2.3, seed=1))
    season, ends = AutoSeasonality(window=240).fit(y[:240]), range(255, 900, 15)
    held = [season.update(y[end - 15 : end]).sp_ == 12 for end in ends]
    afresh = detect_many([y[end - 240 : end] for end in ends])["sp"] == 12
    assert 3 * np.count_nonzero(np.diff(held)) <= np.count_nonzero(np.diff(afresh)) > 2


@pytest.mark.parametrize("detector", [AutoSeasonality, SAZED])
def test_a_season_that_has_stopped_is_not_held(detector):
    y = pd.Series(spells(np.random.default_rng(1), (0, 500)))
    y[:200] += 3 * noisy_sine(12, 200, noise=0)
    season = detector(window=200).fit(y[:200])
    assert season.sp_ == 12
    for step in range(200, 500, 50):
        season.update(y[step : step + 50])
    assert season.sp_ != 12


def test_a_forecaster_follows_its_detectors_window():
    y = pd.Series(np.concatenate((CHANGING[:400], CHANGING[:600])))
    model = PeriodForecaster(NaiveForecaster(), AutoSeasonality(window=150), redetect=True)
    assert model.fit(y[:800]).sp_ == 12
    assert model.update(y[800:]).periods_ == (20,)
    np.testing.assert_allclose(model.predict([1, 2]), y[980:982])


@pytest.mark.parametrize(
    ("window", "index", "message"),
    [
        (2, None, "at least 4"),
        (True, None, "must be a number"),
        ("3D", None, "has no dates"),
        ("2h", HOURS, "holds 2 steps"),
        ("soon", HOURS, "Cannot read window"),
        (5, None, "latest window are missing"),
    ],
)
def test_a_bad_window_names_its_cause(window, index, message):
    y = pd.Series(np.append(CHANGING[:790], [np.nan] * 10), index)
    with pytest.raises((ValueError, TypeError), match=message):
        AutoSeasonality(window=window).fit(y)


def panel():
    series = {f"s{p}": pd.Series(9 + noisy_sine(p, 60 + p % 2, 0.2)) for p in (4, 5, 6, 7)}
    return series, pd.concat(series).to_frame("y")


@pytest.mark.parametrize(
    "config",
    [
        {},
        {"backend:parallel": "threading", "backend:parallel:params": {"n_jobs": 2}},
        {"backend:parallel": "dask_lazy"},
    ],
)
def test_a_panel_gets_what_each_series_would_alone(config):
    series, X = panel()
    adjusted = AutoSeasonality(window=50).set_config(**config).fit_transform(X)
    for name, y in series.items():
        np.testing.assert_array_equal(
            adjusted.loc[name, "y"], AutoSeasonality(window=50).fit_transform(y)
        )


def test_a_panel_uses_batches_on_the_configured_workers(monkeypatch, capsys):
    sizes, workers, run_all, pool = [], [], Detector.run_all, parallel.Parallel
    monkeypatch.setattr(
        Detector, "run_all", lambda self, x: sizes.append(len(x)) or run_all(self, x)
    )
    monkeypatch.setattr(
        parallel, "Parallel", lambda n, **given: workers.append(n) or pool(n, **given)
    )
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)  # a notebook would get a bar
    AutoSeasonality().fit(panel()[1])
    assert (sizes, capsys.readouterr().err) == ([4], "")
    monkeypatch.setattr(parallel, "PATIENCE", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    config = {"backend:parallel": "threading", "backend:parallel:params": {"n_jobs": 3}}
    AutoSeasonality().set_config(**config).fit(panel()[1])
    assert workers == [1, 3]
    assert "4/4" in capsys.readouterr().err
