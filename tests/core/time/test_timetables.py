"""Times that repeat a pattern count as rows, against indexes written out by hand."""

import numpy as np
import pandas as pd
import pytest
from sktime.forecasting.naive import NaiveForecaster

from sktime_period import PeriodForecaster, detect
from sktime_period._core.grid import Grid
from sktime_period._core.input import read_sample
from sktime_period._core.time.calendars import calendar_lengths
from sktime_period._core.time.step_times import wall_seconds

DAYS = pd.date_range("2023-01-04", periods=600)


def readings(weekdays, *hours, zone=None):
    days = DAYS[DAYS.day_of_week.isin(weekdays)]
    times = days.repeat(len(hours)) + pd.to_timedelta(np.tile(hours, len(days)), "h")
    return times.tz_localize(zone)


def fiscal(weeks, years=range(2003, 2031)):
    """Years that start on the Sunday nearest to 1 February, as retailers' do."""
    firsts = [pd.offsets.Week(weekday=6).rollforward(pd.Timestamp(y, 1, 29)) for y in years]
    passed = np.cumsum([0, *weeks[:-1]])
    return pd.DatetimeIndex([first + pd.Timedelta(weeks=w) for first in firsts for w in passed])


# Each with the season that its rows make, and their number.
TIMES = {
    "three weekdays": (readings([1, 3, 5], 0), "week", 3),
    "weekends": (readings([5, 6], 0), "week", 2),
    "four days at noon": (readings(range(4), 12, zone="Europe/Rome"), "week", 4),
    "three readings": (readings(range(7), 7, 13, 21.5, zone="Europe/Rome"), "day", 3),
    "three even readings": (readings(range(7), 8, 12, 16), "day", 3),
    "late readings": (readings(range(7), 10, 23), "day", 2),
    "a lunch break": (readings(range(5), 9, 10, 11, 14, 15), "day", 5),
    "weekend hours": (readings([5, 6], 10, 11, 12, 13), "week", 8),
    "classes": (readings([0], 9).union(readings([2], 14, 18)).union(readings([6], 20)), "week", 4),
    "periods": (readings([0, 2, 4], 0).to_period("D"), "week", 3),
    "4-4-5": (fiscal([4, 4, 5] * 4), "year", 12),
    "4-5-4, by its last days": (fiscal([4, 5, 4] * 4)[5:] - pd.Timedelta(days=1), "year", 12),
    "13 periods": (fiscal([4] * 13), "year", 13),
    "fiscal quarters": (fiscal([13] * 4), "year", 4),
    "never a 53rd week": (DAYS[0] + pd.to_timedelta(np.cumsum([35, 28, 28] * 99), "D"), "year", 12),
}
each_kind = pytest.mark.parametrize(("times", "name", "rows"), TIMES.values(), ids=TIMES)


@each_kind
def test_rows_are_steps_and_missing_ones_gaps(times, name, rows):
    kept = np.setdiff1d(np.arange(2 * len(times) // 3), [5, 6, 7, 40])
    axis = read_sample(pd.Series(kept, times[kept])).axis
    assert (axis.regular, axis.sparse) == (True, False)
    np.testing.assert_allclose(axis.positions(times), np.arange(len(times)), atol=1e-9)
    assert calendar_lengths(axis)[name] == rows
    assert axis.steps(axis.duration(rows)) == pytest.approx(rows)

    steps = np.arange(len(times))
    assert Grid.of_times(times[kept]).times(steps).equals(times)
    dates = times.to_timestamp() if isinstance(times, pd.PeriodIndex) else times.tz_localize(None)
    errors = wall_seconds(axis, 1.0 * steps) - dates.as_unit("s").asi8
    assert np.abs(errors).max() <= (7 * 86_400 if name == "year" else 0)


@each_kind
def test_every_method_counts_rows_and_forecasts_continue_the_times(times, name, rows):
    rng, count = np.random.default_rng(0), min(len(times), 150)
    y = pd.Series(10.0 * (np.arange(count) % rows) + rng.normal(size=count), times[:count])
    assert (detect(y).sp, detect(y).seasons[0].calendar) == (rows, name)
    assert detect(y, "sazed").sp == detect(y.to_numpy(), "sazed").sp
    predicted = PeriodForecaster(NaiveForecaster("mean")).fit(y[:-14]).predict(range(1, 15))
    assert predicted.index.equals(y.index[-14:])
    assert np.abs(predicted - y[-14:]).mean() < 1.5


RANDOM = np.random.default_rng(0).random(2000)
HOURS = pd.date_range("2024", periods=2000, freq="h")
FRIDAYS = pd.date_range("2020", periods=200, freq="W-FRI")


@pytest.mark.parametrize(
    "times",
    [
        DAYS[RANDOM[:600] < 0.4],
        DAYS[::2].delete(9),
        HOURS[RANDOM < 0.8],
        HOURS[:70].delete([5, 29, 53]),
        HOURS[np.abs(HOURS.hour - 12) < 3 + np.arange(2000) / 400],
        HOURS[::8].tz_localize("UTC").tz_convert("America/New_York"),
        FRIDAYS - pd.to_timedelta(1 * (RANDOM[:200] < 0.1), "D"),
        FRIDAYS[::4].delete(7),
        pd.date_range("2020", periods=14, freq="WOM-3FRI"),
    ],
)
def test_rows_that_are_merely_missing_or_moved_make_no_pattern(times):
    assert read_sample(np.arange(len(times)), times).axis.scale not in ("workdays", "fiscal_months")
