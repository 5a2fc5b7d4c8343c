"""The data an estimator has seen, in a form that any later pandas can load."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sktime_period._core.arrays import BoolArray, FloatArray
from sktime_period._core.input import Rows
from sktime_period._core.time.axis import period_starts, zone_name


@dataclass(frozen=True, eq=False)
class History:
    """Values and their times as NumPy arrays. Saved estimators hold this class.

    `times` are period ordinals if `period` names a frequency, and in UTC if there is a `zone`.
    Without times, the rows are numbered from `first`, since a window has dropped those before.
    """

    values: FloatArray
    times: np.ndarray | None = None
    zone: str | None = None
    period: str | None = None
    first: int = 0

    @classmethod
    def of(cls, rows: Rows) -> "History":
        """Copy the rows."""
        values, times = rows.values.copy(), rows.times
        if times is None:
            return cls(values)
        if isinstance(times, pd.PeriodIndex):
            return cls(values, times.asi8.copy(), period=times.freqstr)
        zone = zone_name(times)
        return cls(values, (times.tz_convert(None) if zone else times).to_numpy(copy=True), zone)

    def rows(self) -> Rows:
        """Return the data as rows again."""
        if self.times is None:
            numbers = pd.RangeIndex(self.first, self.first + len(self.values))
            return Rows(self.values, numbers if self.first else None, numbers)
        if self.period:
            times = pd.PeriodIndex.from_ordinals(self.times, freq=self.period)
        else:
            times = pd.Index(self.times)
            times = times.tz_localize("UTC").tz_convert(self.zone) if self.zone else times
        return Rows(self.values, times, times)

    def only(self, kept: BoolArray) -> "History":
        """Return these rows; without times, they must be the last."""
        if self.times is None:
            return History(self.values[kept], first=self.first + int(kept.argmax()))
        return replace(self, values=self.values[kept], times=self.times[kept])

    def extended(self, new: Rows, continues: bool) -> "History":
        """Add rows, which replace those at the same times, or if `continues` follow the last."""
        old = self.rows()
        if continues and self.times is None:
            return replace(self, values=np.concatenate((old.values, new.values)))
        before, after = old.times_or_rows, new.times_or_rows
        if isinstance(before, pd.DatetimeIndex) and isinstance(after, pd.PeriodIndex):
            after = period_starts(after)
        elif isinstance(before, pd.PeriodIndex) and isinstance(after, pd.DatetimeIndex):
            after = after.to_period(before.freq)
        elif self.zone and zone_name(after):
            after = after.tz_convert(before.tz)
        kept = ~before.isin(after[~np.isnan(new.values)])
        times = before[kept].append(after)
        if continues or times.dtype == object:
            raise TypeError(
                f"The series was fitted with times of type {before.dtype}, so update needs a "
                "Series with the same kind of index."
            )
        values = np.concatenate((old.values[kept], new.values))
        if self.times is None and times.equals(pd.RangeIndex(len(times)) + self.first):
            return replace(self, values=values)
        return History.of(Rows(values, times, times))
