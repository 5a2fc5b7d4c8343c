import numpy as np
import pandas as pd
import pytest

from sktime_period._cli.reading import delimited
from tests.cli.reading.layouts import LAYOUTS, TIMES, VALUES


@pytest.mark.parametrize("name", LAYOUTS)
@pytest.mark.parametrize("head", [delimited.HEAD_LINES, 40], ids=["short", "long"])
def test_a_service_s_layout_gives_its_series_and_no_others(read, monkeypatch, name, head):
    monkeypatch.setattr(delimited, "HEAD_LINES", head)
    layout = LAYOUTS[name]
    found = read(layout.text)
    assert list(found) == layout.names
    sample = found[layout.names[0]]
    np.testing.assert_array_equal(sample.values, VALUES)
    step = pd.Series(TIMES[layout.step]).diff().mean()
    assert sample.axis.duration(1) / step == pytest.approx(1, rel=0.01)
