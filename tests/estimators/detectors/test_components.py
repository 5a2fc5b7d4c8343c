"""`components` and its plot."""

import numpy as np
import pandas as pd
import pytest

from sktime_period import SAZED, AutoSeasonality, IrregularDecomposer
from tests.methods.adjustment.days_off.test_days_off import is_off

DAYS = pd.date_range("2021", "2023-12-31")
OFF = is_off(DAYS, "FR")
MEAN = (100 + 30 * np.cos(DAYS.day_of_year / 58.1)) * np.where(
    OFF | (DAYS.day_of_week == 6), 0.4, 1
)
Y = pd.Series(MEAN * np.random.default_rng(0).lognormal(0, 0.03, len(DAYS)), DAYS)
CLOSED = Y.where(~OFF & (DAYS.day_of_week < 6), 0).round()
FITTED = AutoSeasonality(holidays="FR").fit(Y)
FIRST = ["observed", "trend", "seasonal", "remainder"]


@pytest.mark.parametrize(
    "detector", [AutoSeasonality(model="additive"), SAZED(model="additive"), IrregularDecomposer(7)]
)
def test_they_add_up_to_the_series_and_to_what_transform_removes(detector):
    parts = detector.fit(Y).components(Y)
    assert list(parts)[:4] == FIRST
    np.testing.assert_allclose(parts[FIRST[1:]].sum(axis=1), Y)
    np.testing.assert_allclose(Y - parts["seasonal"], detector.transform(Y))
    np.testing.assert_allclose(parts.iloc[:, 4:].sum(axis=1), parts["seasonal"], atol=1e-9)


@pytest.mark.parametrize("y", [Y, CLOSED], ids=["positive", "with zeros"])
def test_factors_multiply(y):
    detector = AutoSeasonality(holidays="FR").fit(y)
    parts = detector.components(y)
    assert list(parts)[4:] == ["seasonal_7", "seasonal_365.243", "holidays"]
    np.testing.assert_allclose(parts[FIRST[1:]].prod(axis=1), y)
    np.testing.assert_allclose(detector.transform(y) * parts["seasonal"], y)
    np.testing.assert_allclose(parts.iloc[:, 4:].prod(axis=1), parts["seasonal"])
    assert parts["seasonal_365.243"][~OFF].min() > 0.6
    assert parts["remainder"].std() < 0.05


def test_the_future_has_seasons_and_a_level_but_no_remainder():
    future = pd.Series(np.nan, pd.date_range("2024-03-29", periods=5))
    parts = FITTED.components(future)
    assert parts["remainder"].isna().all()
    assert parts.loc["2024-04-01", "holidays"] == pytest.approx(0.4, abs=0.03)
    forecast = FITTED.inverse_transform(parts["trend"])
    np.testing.assert_allclose(forecast, parts["trend"] * parts["seasonal"])


def test_a_few_rows_in_any_order_get_what_they_get_among_all():
    rows = DAYS[[900, 3, 41]]
    pd.testing.assert_frame_equal(FITTED.components(Y[rows]), FITTED.components(Y).loc[rows])


def test_an_outlier_goes_to_the_remainder():
    y = Y.mask(DAYS == "2023-06-14", 3 * Y)
    assert FITTED.components(y).loc["2023-06-14", "remainder"] == pytest.approx(3, rel=0.1)


def test_panels_keep_their_rows_and_frames_are_stacked():
    wide = pd.DataFrame({"a": Y[:200], "b": 50 + np.random.default_rng(1).normal(size=200)})
    stacked = AutoSeasonality().fit(wide).components(wide)
    alone = AutoSeasonality().fit(wide["a"]).components(wide["a"])
    np.testing.assert_allclose(stacked.loc["a"], alone)
    assert (stacked.loc["b", "seasonal"] == 0).all()
    long = wide.unstack().to_frame("sales").sample(frac=1, random_state=0)
    detector = AutoSeasonality().fit(long)
    pd.testing.assert_frame_equal(
        detector.components(long), stacked.loc[long.index], check_names=False
    )
    assert [axes.get_title("left") for axes in detector.plot_components(long).axes[:2]] in (
        ["a", "b"],
        ["b", "a"],
    )


def test_the_plot_has_a_panel_for_each_part_and_runs_into_the_future():
    figure = FITTED.plot_components(Y.reindex(pd.date_range("2023", "2024-03-01")))
    labels = [axes.get_ylabel() for axes in figure.axes]
    assert labels == [
        "observed",
        "trend",
        "seasonal_7",
        "seasonal_365.243",
        "holidays",
        "remainder",
    ]
    assert np.isfinite(figure.axes[2].lines[0].get_ydata()).all()


def test_the_folded_cycles_leave_the_holidays_out():
    week = next(
        x
        for x in FITTED.detection_.plot().axes
        if x.get_title("left").startswith("7 steps:") or "week: strength" in x.get_title("left")
    )
    workdays = [line.get_ydata()[:6] for line in week.lines if len(line.get_ydata()) == 7]
    assert np.min(workdays) > -25
