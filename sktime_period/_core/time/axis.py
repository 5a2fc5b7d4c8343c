"""The map from times to steps, on a series' own calendar."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._core.time import timetable
from sktime_period._core.time.timetable import Pattern, Timetable

DAY, WEEK, THURSDAY = timetable.DAY, timetable.WEEK, timetable.THURSDAY
YEAR = 365.2425 * DAY
NANOSECONDS = 10**9
TICKS_A_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": NANOSECONDS}
_MONTHS = pd.PeriodDtype("M")


@dataclass(frozen=True)
class TimeAxis:
    """Where any time lies, in steps from the first value of a series.

    Saved estimators hold this class: its fields are plain, and a new one needs a default.

    Attributes
    ----------
    scale
        What is counted. "rows" and "number": the index itself. "timedelta", "elapsed" and
        "local" (the wall clock): seconds. "months" and "half_months". "calendar": months and
        their fractions. "fiscal_months". "workdays": the open seconds of a timetable.
    origin
        The first time: in nanoseconds where seconds are counted, else in the scale's unit.
    step
        One step, in the scale's unit; the median spacing if the axis is uneven.
    regular
        Whether all times lie on a grid.
    sparse
        Whether so many rows of the grid are absent that neighbours are rare.
    weekdays, hours, openings
        The timetable: open on these days between these seconds, or, if `openings` lists seconds
        of the week, for as long from each of those.
    fiscal
        The mean day of the first fiscal period, from 1970, and a period's mean days.
    """

    scale: str
    origin: int | float = 0
    step: float = 1.0
    regular: bool = True
    sparse: bool = False
    zone: str | None = None
    weekdays: tuple[int, ...] = ()
    hours: tuple[float, float] = (0.0, DAY)
    openings: tuple[float, ...] = ()
    fiscal: tuple[float, float] = (0.0, 0.0)

    @property
    def timetable(self) -> Timetable:
        """The clock of the scale "workdays"."""
        return Pattern(self.weekdays, self.hours, self.openings).timetable()

    @property
    def is_dated(self) -> bool:
        """Whether times are dates or timedeltas, and not bare numbers."""
        return self.scale not in ("rows", "number")

    @property
    def has_dates(self) -> bool:
        """Whether times are on the calendar."""
        return self.is_dated and self.scale != "timedelta"

    def positions(self, times: pd.Index) -> FloatArray:
        """Return the position of each time, seen before or not."""
        self._check_kind(times)
        if not self.is_dated:
            numbers = times.to_numpy()
            if numbers.dtype.kind in "iu" and isinstance(self.origin, int):
                # Subtract before rounding to float: epochs in nanoseconds exceed 2**53.
                return (numbers.astype(np.int64) - self.origin) / self.step
            return (numbers.astype(np.float64) - self.origin) / self.step
        if self.scale == "months" and times.dtype == _MONTHS:  # they are counted already
            return np.asarray((times.asi8 - self.origin) / self.step)
        seconds, nanos = split_seconds(self._on_clock(times))
        if self.scale == "fiscal_months":
            return np.asarray(np.rint((seconds // DAY - self.fiscal[0]) / self.fiscal[1]))
        if self.scale in ("months", "half_months"):
            return (count_months(seconds, self.scale == "half_months") - self.origin) / self.step
        start, start_nanos = divmod(int(self.origin), NANOSECONDS)
        if self.scale == "calendar":
            return (_month_clock(seconds) - _month_clock(np.array([start]))) / self.step
        if self.scale == "workdays":
            elapsed = self.timetable.worked(seconds) - self.timetable.worked(np.array([start]))
        else:
            elapsed = (seconds - start).astype(np.float64)
        return np.asarray((elapsed + (nanos - start_nanos) / NANOSECONDS) / self.step)

    def duration(self, length: float) -> pd.Timedelta | float | None:
        """Return how long `length` steps last."""
        if self.scale == "rows":
            return None
        if self.scale == "number":
            return float(length * self.step)
        units = length * self.step
        seconds = units * self._seconds_a_unit(units)
        if seconds < 1:
            return pd.Timedelta(round(seconds * NANOSECONDS), "ns")
        return pd.Timedelta(np.timedelta64(round(seconds * 10**6), "us"))

    def steps(self, duration: pd.Timedelta) -> float:
        """Return the number of steps in `duration`: the inverse of `duration`."""
        seconds = duration / pd.Timedelta(seconds=1)
        if self.scale != "workdays":
            return float(seconds / self._seconds_a_unit(0) / self.step)
        return float(
            seconds * self.timetable.rates()[(seconds >= DAY) + (seconds >= WEEK)] / self.step
        )

    def _seconds_a_unit(self, units: float) -> float:
        """Return the calendar time a unit stands for, in a stretch of that many units."""
        if "months" in self.scale or self.scale == "calendar":
            return YEAR / (24 if self.scale == "half_months" else 12)
        if self.scale != "workdays":
            return 1.0
        within, daily, weekly = self.timetable.rates()
        if units > 0.99 * weekly * WEEK:
            return 1 / weekly
        return 1 / (daily if units > 0.99 * daily * DAY else within)

    def _on_clock(self, times: pd.Index) -> pd.Index:
        """Return the times as this axis' clock shows them."""
        if isinstance(times, pd.PeriodIndex):
            times = period_starts(times)
        if getattr(times, "tz", None) is None:
            if self.scale == "elapsed" and self.zone is not None:
                raise ValueError(
                    f"The series was fitted in the time zone {self.zone}, but these times "
                    "have none. Call tz_localize on them."
                )
            return times
        if self.scale == "elapsed" and self.zone is not None:
            return times
        if self.zone is not None and zone_name(times) != self.zone:
            times = times.tz_convert(self.zone)
        return times.tz_localize(None)

    def _check_kind(self, times: pd.Index) -> None:
        if isinstance(times, pd.DatetimeIndex | pd.PeriodIndex):
            given = "dates"
        else:
            given = "timedeltas" if isinstance(times, pd.TimedeltaIndex) else "numbers"
        fitted = {"rows": "numbers", "number": "numbers", "timedelta": "timedeltas"}
        expected = fitted.get(self.scale, "dates")
        if given != expected:
            raise TypeError(
                f"The series was fitted with {expected} as its times, but these are {given}. "
                "Give the same kind of index as in fit."
            )


def zone_name(times: pd.Index) -> str | None:
    """Return the time zone as text that pandas reads back, or None if there is none."""
    zone = getattr(times, "tz", None)
    if zone is None:
        return None
    name = getattr(zone, "key", None) or getattr(zone, "zone", None)
    if name:
        return str(name)
    if hasattr(zone, "_filename"):  # dateutil keeps no other name
        return f"dateutil/{zone._filename.rpartition('zoneinfo/')[2]}"
    return f"UTC{times[0].isoformat()[-6:]}"


def period_starts(periods: pd.PeriodIndex) -> pd.DatetimeIndex:
    """Return when each period starts, also in centuries that nanoseconds cannot reach."""
    if periods.freqstr.lstrip("0123456789")[0] in "YAQMWBD":
        days = periods.asfreq("D", how="start").asi8
        return pd.DatetimeIndex((days * int(DAY)).astype("datetime64[s]"))
    return periods.to_timestamp()


def split_seconds(times: pd.Index) -> tuple[IntArray, IntArray]:
    """Return whole seconds and the nanoseconds beyond them, whatever the index's unit."""
    ticks = TICKS_A_SECOND[times.unit]
    seconds, rest = np.divmod(times.asi8, ticks)
    return seconds, rest * (NANOSECONDS // ticks)


def count_months(seconds: IntArray, halves: bool = False) -> IntArray:
    """Return the month of each time since 1970, or the half month."""
    months = seconds.astype("datetime64[s]").astype("datetime64[M]")
    if not halves:
        return months.astype(np.int64)
    # The 1st and the last day open a month's first half; the 15th and 16th its second.
    day = (seconds - months.astype("datetime64[s]").astype(np.int64)) / DAY
    return np.asarray(2 * months.astype(np.int64) + np.rint(day / 15).astype(np.int64))


def _month_clock(seconds: IntArray) -> FloatArray:
    months = count_months(seconds)
    begins, ends = (
        (months + ahead).astype("datetime64[M]").astype("datetime64[s]").astype(np.int64)
        for ahead in (0, 1)
    )
    return np.asarray(months + (seconds - begins) / (ends - begins))
