import io

import numpy as np
import pandas as pd
import pytest
from sktime.datasets import load_airline

from sktime_period import IrregularDecomposer, detect
from sktime_period._methods.registry import METHODS
from tests.generators import noisy_sine

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error:.*layout")


def drawn(figure):
    figure.savefig(io.BytesIO(), format="png", dpi=40)
    return figure.axes


@pytest.mark.parametrize("method", METHODS)
def test_the_answer_is_marked(method):
    found = detect(load_airline(), method)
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
