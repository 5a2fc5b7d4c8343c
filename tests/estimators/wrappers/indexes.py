"""Ordinary indexes, and seasonal series on them."""

import numpy as np
import pandas as pd

AHEAD = np.arange(1, 15)
ROWS = 160


def as_read(index):
    """Drop the frequency, as read_csv does."""
    return pd.DatetimeIndex(index, freq=None)


def dates(freq, start="2005-01-01", rows=ROWS, **options):
    return pd.date_range(start, periods=rows, freq=freq, **options)


def _hours(keep, days):
    hours = dates("h", "2024-01-01", 24 * days)
    return hours[keep(hours)]


# Each with the period of its series.
INDEXES = {
    "month starts": (dates("MS"), 12),
    "month ends": (as_read(dates("ME")), 12),
    "fifteenths at noon": (dates("MS") + pd.Timedelta(days=14, hours=12), 12),
    "last working days": (as_read(dates("BME")), 12),
    "third Fridays": (as_read(dates("WOM-3FRI")), 12),
    "half months": (as_read(dates("SME")), 8),
    "quarters from February": (as_read(dates("QS-FEB")), 4),
    "year ends, long ago": (dates("YE", "1500", unit="s"), 11),
    "Wednesdays": (as_read(dates("W-WED")), 9),
    "fortnights": (dates("2W"), 6),
    "days": (as_read(dates("D", name="day")), 7),
    "local days": (as_read(dates("D", "2023-10-25", tz="Europe/Berlin")), 7),
    "working days": (as_read(dates("B")), 5),
    "Sunday to Thursday": (as_read(dates(pd.offsets.CDay(weekmask="Sun Mon Tue Wed Thu"))), 5),
    "working hours": (dates("bh", rows=240), 8),
    "early working hours": (
        _hours(lambda t: (t.day_of_week < 5) & (t.hour >= 8) & (t.hour < 16), 35),
        8,
    ),
    "weekday hours": (
        _hours(lambda t: t.day_of_week < 5, 21).append(dates("h", "2024-01-22", 5)),
        24,
    ),
    "hours into summer time": (dates("h", "2024-03-01 16:00", 226, tz="America/New_York"), 24),
    "half hours": (dates("30min", rows=300, unit="ms"), 12),
    "tenths of a second": (as_read(dates("100ms", unit="ns")), 10),
    "periods of months": (pd.period_range("2000", periods=ROWS, freq="M"), 7),
    "periods of fiscal quarters": (pd.period_range("1980", periods=ROWS, freq="Q-MAR"), 4),
    "periods of 15 minutes": (pd.period_range("2000", periods=ROWS, freq="15min"), 8),
    "timedeltas": (pd.timedelta_range("1h", periods=ROWS, freq="10min"), 6),
    "years as integers": (pd.Index(np.arange(1800, 1800 + ROWS)), 7),
    "every fifth integer": (pd.RangeIndex(10, 10 + 5 * ROWS, 5), 7),
    "decimal years": (pd.Index(1950 + np.arange(ROWS) / 4), 4),
}
DROPPED = [20, 55, 56, 90, 133]


def seasonal(index, *periods, seed=0):
    """Seasons of size 10 in noise of 0.5: a right forecast errs by under 1.5."""
    steps = np.arange(len(index))
    waves = sum(10 * np.sin(2 * np.pi * steps / period + 1) for period in periods)
    return pd.Series(50 + waves + np.random.default_rng(seed).normal(0, 0.5, len(index)), index)


def split(y, dropped=()):
    """Return the training data, without some rows, and the rows held out."""
    train = y.iloc[: -len(AHEAD)]
    return train.iloc[np.delete(np.arange(len(train)), dropped)] if dropped else train, y.iloc[
        -len(AHEAD) :
    ]


def assert_close(predicted, truth, within=1.5):
    assert predicted.index.equals(truth.index)
    assert (predicted.index.dtype, predicted.index.names) == (truth.index.dtype, truth.index.names)
    assert np.abs(predicted.to_numpy() - truth.to_numpy()).mean() < within


def panel(series):
    """Stack a dict of series or frames."""
    return pd.DataFrame(pd.concat(series, names=["id"]))
