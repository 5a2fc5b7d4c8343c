"""The routines that take a row a series, against loops."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sktime_period._signal.cycle_trend import cycle_means, stacked_cycle_means
from sktime_period._signal.peaks import highest_maxima
from sktime_period._signal.robust import medians

CURVES = st.integers(1, 12).flatmap(
    lambda n: st.lists(st.lists(st.integers(0, 4), min_size=n, max_size=n), min_size=1, max_size=4)
)


@given(CURVES)
def test_highest_maxima_and_medians(rows):
    curves = np.array(rows, float)
    np.testing.assert_array_equal(medians(curves), np.median(curves, axis=1, keepdims=True))
    for row, found in zip(rows, highest_maxima(curves, 3), strict=True):
        edged = [-1, *row, -1]
        peaks = [k for k in range(len(row)) if edged[k] < edged[k + 1] >= edged[k + 2]]
        assert found.tolist() == [*sorted(peaks, key=lambda k: -row[k]), -1, -1][:3]


@pytest.mark.parametrize("count", [90, 1200])
def test_cycle_means_keep_a_line_and_nothing_of_each_rows_season(count):
    rng, t, lengths = np.random.default_rng(0), 5.0 + np.arange(count), [2, 45, 7, 7, 20]
    cycles = [rng.normal(size=length) for length in lengths]
    lines = rng.normal(size=(5, 1)) * t
    values = lines + [np.resize(cycle - cycle.mean(), count) for cycle in cycles]
    trends = stacked_cycle_means(t, values, lengths)
    np.testing.assert_allclose(trends[[0, 2, 3, 4]], lines[[0, 2, 3, 4]], atol=1e-8)
    for row, length, trend in zip(values, lengths, trends, strict=True):
        np.testing.assert_array_equal(trend, cycle_means(t, row, length))
