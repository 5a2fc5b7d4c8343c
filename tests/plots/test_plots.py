import io

import numpy as np
import pandas as pd
import pytest
from sktime.datasets import load_airline

from sktime_period import AutoSeasonality, IrregularDecomposer, detect, detect_common
from sktime_period._methods.registry import METHODS
from tests.generators import noisy_sine
from tests.kinds import starlight

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error:.*layout")


def drawn(figure):
    figure.savefig(io.BytesIO(), format="png", dpi=40)
    return figure.axes


@pytest.mark.parametrize("method", METHODS)
def test_the_answer_is_marked(method):
    months = pd.period_range("2000", periods=144, freq="M")
    found = detect(pd.Series(10 * noisy_sine(12, 144, 0.1), months), method)
    series, evidence, _, *levels = drawn(found.plot())
    assert series.get_title("left").startswith("12 steps, 1 year")
    assert [12, 12] in [list(line.get_xdata()) for line in evidence.lines]
    assert len(levels) == 3 * len(found.details.get("levels", ()))


@pytest.mark.parametrize("y", [[1.0], np.random.default_rng(0).normal(size=99)])
def test_no_season(y):
    assert drawn(detect(y).plot())[0].get_title("left").startswith("no season")


def test_a_long_series_is_drawn_through_its_extremes():
    y = noisy_sine(24, 200_000)
    line = drawn(detect(y, "find_frequency").plot())[0].lines[0].get_ydata()
    assert len(line) <= 4000
    assert (line.min(), line.max()) == (y.min(), y.max())


def test_components_leave_gaps_open():
    y = pd.Series(noisy_sine(24, 500), pd.date_range("2024", periods=500, freq="h"))
    panels = drawn(IrregularDecomposer("1D").fit(y.drop(y.index[200:260])).plot())
    assert [np.isnan(axes.lines[0].get_ydata()).sum() for axes in panels] == [1] * 4


def words(axes):
    return [label.get_text() for label in axes.get_xticklabels()]


def test_the_answer_is_the_highest_mark_and_its_harmonics_are_named():
    series, evidence, fold = drawn(detect(load_airline()).plot())
    marks = {line.get_label(): line for line in evidence.lines}
    assert list(marks["season"].get_xdata()) == [12]
    others = (line.get_ydata().max() for name, line in marks.items() if name[0] not in "s_")
    assert marks["season"].get_ydata()[0] > max(others)
    assert "1/2" in [text.get_text() for text in evidence.texts]
    assert "1954" in words(series)
    assert words(fold)[:2] == ["Jan", "Feb"]


def test_each_season_has_its_fold_with_the_calendars_words():
    days = pd.date_range("2021-03-04", periods=900)
    y = pd.Series(
        9.0 * (days.day == 25) + 3 * (days.day_of_week == 5) + noisy_sine(9, 900, 9) / 30, days
    )
    for found in (detect(y), AutoSeasonality().fit(y).detection_):
        _, _, month, week = drawn(found.plot())
        for axes, word in ((month, "25"), (week, "Sat")):
            x, height = axes.lines[-1].get_data()
            assert words(axes)[np.abs(axes.get_xticks() - x[height.argmax()]).argmin()] == word


def test_sparse_times_and_collections():
    star = starlight(np.random.default_rng(1))
    assert drawn(detect(star.y, **star.options).plot())[2].get_xlabel() == "time within the cycle"
    evidence, shares = drawn(detect_common([noisy_sine(5, 60, seed=i) for i in range(9)]).plot())
    x, scores = evidence.lines[0].get_data()
    assert (x[scores.argmax()], words(shares)) == (5, ["5"])
