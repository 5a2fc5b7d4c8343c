import numpy as np
import pytest

from sktime_period._signal.level_shifts import without_shifts

T = np.arange(200)
NOISE = np.random.default_rng(0).normal(size=200)


def test_lasting_jumps_go_and_a_spike_stays():
    calm = NOISE + 60 * (T == 20)
    left = without_shifts(calm + 900 * (T >= 70) - 25 * (T >= 150)) - calm
    assert np.flatnonzero(np.abs(np.diff(left)) > 1e-9).tolist() == [69, 149]
    assert np.ptp(left) < 5


@pytest.mark.parametrize("rest", [0, 50 * (T == 9), 50 * (T % 24 < 8), 30 * T, T**2])
def test_spikes_slopes_and_jumps_that_recur_are_no_shifts(rest):
    assert without_shifts(NOISE + rest) is None
