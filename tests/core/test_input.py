import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest

from sktime_period._core.input import read_sample
from sktime_period._core.time.calendars import SECONDS, calendar_lengths

GAPPED = [1.0, np.nan, 0.0, 1.0]


@pytest.mark.parametrize(
    "y",
    [
        [1, None, 0, 1],
        (True, None, False, True),
        [Decimal(1), None, Decimal(0), Decimal(1)],
        np.array(GAPPED, dtype=np.float32),
        np.array(GAPPED)[:, None],
        np.ma.masked_array([1, 99, 0, 1], [0, 1, 0, 0]),
        np.ma.masked_invalid([1, np.inf, 0, 1]),
        pd.Series([1, None, 0, 1], dtype="Int64"),
        pd.Series([True, None, False, True], dtype="boolean"),
        pd.Series([1, None, 0, 1], dtype="float64[pyarrow]"),
        pd.Series([1, 0, 1], index=[10, 12, 13]),
        pd.Series([1, 0, 1], index=["2024-01-01", "2024-01-03", "2024-01-04"]),
        pd.Series([1, 0, 1], index=[datetime.date(2024, 1, day) for day in (1, 3, 4)]),
        pd.Series(GAPPED, index=list("abcd")),
        pd.DataFrame({"y": GAPPED}),
        pl.Series([1, None, 0, 1]),
        pl.DataFrame({"y": [True, None, False, True]}),
        [np.nan, *GAPPED, np.nan],
    ],
)
def test_containers_read_alike(y):
    np.testing.assert_array_equal(read_sample(y).values, GAPPED)


CALENDARS = [
    *(
        pd.date_range("2021-01-01", periods=400, freq=freq, tz=zone)
        for freq in ("15min", "12h", "D", "B", "W", "SMS", "SME", "MS", "ME", "BME", "QE")
        for zone in (None, "Europe/Berlin")
    ),
    pd.date_range("2021-03-20", periods=400, freq="h", tz="Europe/Berlin"),
    pd.date_range("2021-10-25", periods=400, freq="h", tz="Europe/Berlin"),
    pd.date_range("2021-10-25", periods=400, freq="h", tz="UTC+05:30"),
    pd.date_range("2021-01-01", periods=400, freq="D", tz="UTC").tz_convert("Europe/Berlin"),
    pd.date_range("2021-01-01", periods=400, freq="28D"),
    pd.date_range("2021-01-01", periods=400, freq="7ns"),
    pd.date_range("1800-01-01", periods=400, freq="YE"),
    pd.bdate_range("2021-01-01", periods=400, freq="C", weekmask="Sun Mon Tue Wed Thu"),
    pd.period_range("1200-01", periods=400, freq="M"),
    pd.period_range("2021-01-01", periods=400, freq="W"),
    pd.period_range("2021-01-01", periods=400, freq="h"),
    pd.timedelta_range(0, periods=400, freq="10ms"),
    pd.Index(np.round(1958 + np.arange(400) / 12, 3)),
    pd.Index(1_790_000_000_000_000_000 + 3 * np.arange(400)),
]


@pytest.mark.parametrize("times", CALENDARS, ids=lambda times: f"{times[0]} {times[1]}")
def test_missing_rows_are_gaps_and_future_times_continue_the_count(times):
    kept = np.setdiff1d(np.arange(300), [5, 6, 7, 100, 250])
    sample = read_sample(pd.Series(kept, index=times[kept]))
    assert sample.positions is None
    assert len(sample.values) == 300
    np.testing.assert_array_equal(sample.values[kept], kept)
    np.testing.assert_allclose(sample.axis.positions(times), np.arange(400), atol=0.1)


@pytest.mark.parametrize(
    ("freq", "lengths"),
    [
        ("h", {"day": 24, "week": 168, "month": 730.485, "year": 8765.82}),
        ("bh", {"day": 8, "week": 40, "year": 2087.1}),
        ("B", {"week": 5, "month": 21.740625, "year": 260.8875}),
        ("W", {"quarter": 13.044375, "year": 52.1775}),
        ("ME", {"quarter": 3, "year": 12}),
        ("YS", {"year": 1}),
    ],
)
def test_calendar_lengths(freq, lengths):
    axis = read_sample(np.arange(99), pd.date_range("2020", periods=99, freq=freq)).axis
    for name, length in lengths.items():
        assert calendar_lengths(axis)[name] == pytest.approx(length)
        assert axis.duration(length).total_seconds() == pytest.approx(SECONDS[name])


def test_unsorted_and_repeated_times_are_sorted_and_averaged():
    times = pd.to_datetime(["2024-01-03", "2024-01-01", "2024-01-02", "2024-01-01"])
    np.testing.assert_array_equal(read_sample([9, 1, 5, 3], times).values, [2, 5, 9])


def test_a_shuffled_integer_index_is_not_reordered_silently():
    with pytest.warns(UserWarning, match="reset_index"):
        read_sample(pd.Series([1, 2, 3], index=[2, 0, 1]))


def test_uneven_times_count_in_median_spacings():
    times = np.sort(np.random.default_rng(0).uniform(5, 900, 300))
    sample = read_sample(np.arange(300), times)
    np.testing.assert_allclose(sample.positions, (times - times[0]) / np.median(np.diff(times)))


@pytest.mark.parametrize(
    ("y", "t", "cause"),
    [
        ([], None, "empty"),
        ([None, np.nan], None, "missing"),
        ([1, np.inf], None, "infinite"),
        ([1j, 2], None, "complex"),
        (["1", "2"], None, "text"),
        ("12", None, "series of numbers"),
        (np.ones((5, 2)), None, "several columns"),
        ([[1, 2], [3]], None, "detect_many"),
        (pd.Series([1, 2], index=[["a", "b"], [0, 0]]), None, "detect_many"),
        ([1, 2], [0], "one time a value"),
        ([1, 2], [0, np.nan], "time of row 1"),
        ([1, 2], ["3/4/2020", "4/4/2020"], "to_datetime"),
        (np.broadcast_to(1.0, 50_000_001), None, "limit"),
        ([1, 2, 3, 4], [0, 1, 2, 10**12], "stray timestamp"),
    ],
)
def test_bad_input_names_its_cause(y, t, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        read_sample(y, t)
