import pickle
from itertools import groupby, product

import numpy as np
import pandas as pd
import pytest

from sktime_period import detect, detect_timeline
from sktime_period._api.timeline.cuts import _best_legs
from sktime_period._api.timeline.segments import Segment
from sktime_period._api.timeline.templates import Template
from tests.generators import spells


def rng(seed=0):
    return np.random.default_rng(seed)


def pulses(period, steps):
    return 5.0 * (np.arange(steps) % period == 0)


def assert_spells(timeline, expected):
    """Starts and ends may be two cycles off."""
    rows = timeline.to_frame()[["period", "start", "end"]].to_numpy(float)
    assert rows[:, 0].round().tolist() == [period for period, *_ in expected]
    assert (np.abs(rows - expected) <= 2 * rows[:, :1]).all()


JOB = spells(rng(), (10, 400), (0, 250), (16, 350))
JOB_SPELLS = [(10, 0, 399), (16, 650, 999)]
CASES = {
    "rescheduled": (JOB, JOB_SPELLS),
    "resumed": (spells(rng(), (9, 300), (0, 100), (9, 300)), [(9, 0, 299), (9, 400, 699)]),
    "joined": (
        spells(rng(), (7, 900)) + spells(rng(1), (0, 550), (20, 350), noise=0),
        [(7, 0, 899), (20, 550, 899)],
    ),
    "overlapping": (
        spells(both := rng(), (24, 1200), (0, 700), (36, 1100))
        + spells(both, (0, 800), (7, 1500), (0, 700), noise=0),
        [(24, 0, 1199), (7, 800, 2299), (36, 1900, 2999)],
    ),
    "twice as often": (
        np.append(pulses(16, 400), pulses(8, 500)) + rng().normal(0, 0.5, 900),
        [(16, 0, 399), (8, 400, 899)],
    ),
    "a burst": (spells(rng(), (0, 600), (6, 90), (0, 500)), [(6, 600, 689)]),
    "a new shape": (spells(rng(), (12, 400), (12, 400)), [(12, 0, 799)]),
    "a missed cycle": (
        pulses(10, 600) * (np.arange(600) // 10 != 30) + rng().normal(0, 0.1, 600),
        [(10, 0, 599)],
    ),
    "stopped dead": (np.append(pulses(10, 300), np.zeros(300)), [(10, 0, 299)]),
    "tiny": (JOB * 1e-150, JOB_SPELLS),
    "outliers on a slope": (
        JOB + np.arange(1000) / 50 + 40 * (rng().random(1000) < 0.01),
        JOB_SPELLS,
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_spells_start_and_end_where_they_were_made_to(case):
    assert_spells(detect_timeline(CASES[case][0]), CASES[case][1])


def test_a_steady_season_is_the_one_that_detect_finds():
    y = spells(rng(), (12, 1000), noise=1.5)
    (spell,) = detect_timeline(y).spells
    assert (spell.season, spell.start, spell.end) == (*detect(y).seasons, 0, 999)


def test_alpha_holds_for_the_whole_series():
    """A test of each of the 13 windows at this level would alarm in three series of four."""
    alarms = [detect_timeline(rng(seed).normal(size=400), alpha=0.1).spells for seed in range(30)]
    assert sum(map(bool, alarms)) <= 5


@pytest.mark.parametrize("method", ["sazed", "robust_period", "autoperiod"])
def test_other_methods_name_the_seasons_and_none_in_noise(method):
    steps = np.arange(1000)
    waves = np.sin(2 * np.pi * steps / np.where(steps < 400, 10, 16)) * (abs(steps - 525) > 125)
    assert_spells(detect_timeline(waves + rng().normal(0, 0.2, 1000), method), JOB_SPELLS)
    assert detect_timeline(rng().normal(size=300), method).spells == ()


@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2024-03-10", periods=1000, freq="h", tz="Europe/Berlin"),
        pd.period_range("1900-01", periods=1000, freq="M"),
        pd.timedelta_range(0, periods=1000, freq="10s"),
        pd.Index(5 + np.arange(1000) / 4),
    ],
    ids=lambda index: type(index).__name__,
)
def test_times_are_the_series_own_in_any_order(index):
    timeline = detect_timeline(pd.Series(JOB, index).sample(frac=1, random_state=0))
    table = timeline.to_frame()
    assert list(table) == ["period", "length", "calendar", "start", "end", "strength"]
    assert table["start"].dtype == index.dtype
    rows = index.get_indexer([*table["start"], *table["end"]])
    np.testing.assert_allclose(rows, [0, 650, 399, 999], atol=20)
    series, lanes = pickle.loads(pickle.dumps(timeline)).plot().axes
    assert len(lanes.collections) == 2
    assert tuple(lanes.dataLim.intervalx) == pytest.approx(tuple(series.dataLim.intervalx))


def test_uneven_times_and_a_given_window():
    t = np.sort(rng().uniform(0, 900, 700))
    y = np.sin(2 * np.pi * t / 15) * (t > 500) + rng(1).normal(0, 0.3, 700)
    (spell,) = detect_timeline(y, t=t, window=200).spells
    assert (spell.season.duration, spell.end) == (pytest.approx(15, 0.01), t[-1])
    assert abs(spell.start - 500) < 30
    with pytest.raises(ValueError, match="evenly spaced"):
        detect_timeline(y, "sazed", t=t)


def test_a_month_keeps_to_the_calendar_in_a_later_segment():
    days = pd.date_range("2015-01-10", periods=1500)
    y = 6.0 * (days.is_month_end & (days.year > 2016)) + rng().normal(0, 0.5, 1500)
    (spell,) = detect_timeline(y, t=days, window="1Y").spells
    assert spell.season.calendar == "month"
    assert abs(spell.start - pd.Timestamp("2017")) < pd.Timedelta(days=62)


@pytest.mark.parametrize("y", [[1.0], [2, 2, 2, 2, 2] * 50, np.arange(200)])
def test_a_series_without_a_season_has_an_empty_table(y):
    timeline = detect_timeline(y)
    assert timeline.to_frame().shape == (0, 6)
    assert repr(timeline) == "Timeline(no season, method='auto')"
    assert timeline.plot().axes[1].texts[0].get_text() == "no season"


@pytest.mark.parametrize("seed", range(5))
def test_the_path_is_the_best_of_all(seed):
    gains, penalties, whole = rng(seed).normal(size=(3, 6)), [0, 0.3, 0.6], Segment(0, 6)

    def worth(path):
        legs = [number for number, _ in groupby(path)]
        return gains[path, range(6)].sum() - sum(penalties[x] for x in legs[1:] + legs[:-1])

    templates = [
        Template(whole, whole, {}, np.append(0, row.cumsum()), penalty)
        for row, penalty in zip(gains, penalties, strict=True)
    ]
    numbers, starts = zip(*_best_legs(templates, 1, 6), strict=True)
    found = np.repeat(numbers, np.diff([*starts, 6]))
    assert worth(found) == pytest.approx(max(map(worth, product(range(3), repeat=6))))
