"""Strength is a share of variance, also where most values are the same."""

import numpy as np
import pandas as pd
import pytest

from sktime_period import PeriodFeatures, detect

DAYS = pd.date_range("2018", periods=3000)


def sparse(weekend, weekday, sizes=1.0):
    happens = np.random.default_rng(0).random(len(DAYS))
    return pd.Series(sizes * (happens < np.where(DAYS.day_of_week > 4, weekend, weekday)), DAYS)


SERIES = {
    "a flag": sparse(0.15, 0.02),
    "a rare flag": sparse(0.06, 0.002),
    "a common flag": sparse(0.6, 0.1),
    "a flag that is mostly on": 1 - sparse(0.15, 0.02),
    "a flag above a base": 5 + sparse(0.15, 0.02),
    "lumpy demand": sparse(0.3, 0.03, np.random.default_rng(1).integers(1, 20, len(DAYS))),
}


@pytest.mark.parametrize("y", SERIES.values(), ids=SERIES)
def test_a_sparse_series_gets_the_share_that_its_weekdays_explain(y):
    share = y.groupby(DAYS.day_of_week).transform("mean").var() / y.var()
    found = detect(y)
    assert (found.sp, found.seasons[0].strength) == (7, pytest.approx(share, abs=0.03))
    assert PeriodFeatures().fit_transform([y])[0, 1] == found.seasons[0].strength
    assert detect(y, min_strength=0.5).sp == 1


def test_an_outlier_among_pulses_is_still_clipped():
    y = pd.Series(10.0 * (DAYS.day_of_week == 0), DAYS)
    y.iloc[100] = 1e4
    assert detect(y).seasons[0].strength > 0.9
