"""A regular series' times as whole steps, and steps as the series' own kind of times."""

import contextlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._core.arrays import BoolArray, FloatArray, IntArray
from sktime_period._core.input import Rows, Sample, axis_of, to_sample
from sktime_period._core.time.axis import DAY, TimeAxis, period_starts, split_seconds
from sktime_period._core.time.inference import infer_axis
from sktime_period._core.time.step_times import times_at

# A time this near a step, in steps, is on it. It allows for a logger's jitter.
ON_STEP = 0.1
# Fewer rows than this say less about their spacing than their frequency does.
FEW_ROWS = 5
ROWS_THAT_SHOW_A_CALENDAR = 60
# Where each slot in use has this many rows, no other one is empty by chance.
ROWS_TO_RULE_OUT_CHANCE = 12


@dataclass(frozen=True, eq=False)
class Grid:
    """The steps that a series lies on. Saved estimators hold this class.

    Attributes
    ----------
    axis
        Counts steps as the seasons do.
    spacing
        Counts them as the rows do. It differs where even hours keep the wall clock's days.
    known
        The times seen, sorted and without repeats.
    freq
        Their pandas frequency, if they have one.
    """

    axis: TimeAxis
    spacing: TimeAxis
    known: pd.Index
    freq: Any = None

    @classmethod
    def of(cls, rows: Rows, sample: Sample) -> "Grid":
        """Return the grid of these rows, which starts at their first value."""
        if not sample.axis.regular:
            raise ValueError(
                "The times are uneven, and the wrapped estimator needs even ones. Resample the "
                "series, or use AutoSeasonality() or IrregularDecomposer(), which take any times, "
                "before an estimator that does too, such as TrendForecaster."
            )
        times = rows.times_or_rows
        known = times if times.is_monotonic_increasing else times.sort_values()
        known = known if known.is_unique else known.unique()
        freq = frequency_of(known)
        if freq is None or len(known) >= FEW_ROWS:
            # Only a time zone gives the seasons another clock than the rows.
            has_zone = getattr(times, "tz", None) is not None
            return cls(sample.axis, axis_of(rows) if has_zone else sample.axis, known, freq)
        longer = _run(times[~np.isnan(rows.values)].min(), ROWS_THAT_SHOW_A_CALENDAR, freq)
        axis = infer_axis(longer, np.ones(len(longer), dtype=bool))
        return cls(axis, axis, known, freq)

    @classmethod
    def of_times(cls, times: pd.Index) -> "Grid":
        """Return the grid of these times, which starts at the first."""
        rows = Rows(np.zeros(len(times)), times, times)
        return cls.of(rows, to_sample(rows))

    def holds(self, times: pd.Index) -> BoolArray:
        """Tell which times lie on a step."""
        return self._holds(times, self.axis.positions(times))

    def _holds(self, times: pd.Index, positions: FloatArray) -> BoolArray:
        near = np.abs(positions - np.rint(positions)) <= ON_STEP
        if self.axis.scale != "workdays":
            return np.asarray(near)
        # A closed time counts as the next opening, so the clock stands still after it.
        return np.asarray(
            near & (self.axis.positions(_dates(times) + pd.offsets.Second()) > positions)
        )

    def steps(self, times: pd.Index) -> IntArray:
        """Return the step of each time."""
        positions = self.axis.positions(times)
        held = self._holds(times, positions)
        if not held.all():
            raise ValueError(
                f"The time {times[held.argmin()]} lies between the steps of the fitted series. "
                "Give times on the same calendar, or fit again."
            )
        return np.rint(positions).astype(np.int64)

    def times(self, steps: IntArray) -> pd.Index:
        """Return the time of each step."""
        return self._times(self.axis, steps)

    def after(self, start: pd.Index, counts: IntArray) -> pd.Index:
        """Return the times so many rows after the one in `start`, or if negative, before it."""
        if isinstance(start, pd.DatetimeIndex) and not isinstance(
            self.freq, pd.offsets.Tick | pd.offsets.Day | None
        ):
            # Only the frequency knows its holidays.
            back = -min(counts.min(), 0)
            first = start[0] - back * self.freq if back else start[0]
            return _run(first, back + max(counts.max(), 0) + 1, self.freq)[back + counts]
        here = _nearest(self.spacing, start)[0]
        steps = here + counts
        for side in (-1, 1):
            wanted = side * counts > 0
            if wanted.any():
                away = side * counts[wanted]
                steps[wanted] = self._open_steps(here, side, int(away.max()))[away - 1]
        return self._times(self.spacing, steps)

    def labelled(self, times: pd.Index) -> pd.Index:
        """Give times the series' name, and its frequency if they keep to it."""
        has_freq = isinstance(times, pd.DatetimeIndex | pd.TimedeltaIndex)
        if has_freq and len(times) and self.freq not in (None, times.freq):
            with contextlib.suppress(ValueError):
                regular = _run(times[0], len(times), self.freq)
                times = regular if regular.equals(times) else times
        return times.rename(self.known.name)

    def knowing(self, times: pd.Index) -> "Grid":
        """Return the grid with these as its known times."""
        return replace(self, known=times.rename(self.known.name))

    def _times(self, axis: TimeAxis, steps: IntArray) -> pd.Index:
        """Return the times that were seen at these steps, and the calendar's for the others."""
        seen, first = np.unique(_nearest(axis, self.known), return_index=True)
        place = np.minimum(seen.searchsorted(steps), len(seen) - 1)
        is_seen = seen[place] == steps
        if is_seen.all():
            return self.known[first[place]]
        times = times_at(axis, steps, self.known)
        return times.where(~is_seen, self.known[first[place]]) if is_seen.any() else times

    def _open_steps(self, here: int, side: int, count: int) -> IntArray:
        """Return the nearest steps to one side, but for hours and weekdays that never have rows."""
        steps = here + side * np.arange(1, count + 1)
        axis = self.spacing
        if self.freq is not None and not isinstance(self.known, pd.PeriodIndex):
            return steps
        if axis.scale not in ("elapsed", "local", "workdays") or axis.step < 1 or DAY % axis.step:
            return steps

        def days_and_slots(steps: IntArray) -> tuple[IntArray, IntArray]:
            times = _dates(times_at(axis, steps, self.known)).tz_localize(None)
            days, seconds = np.divmod(split_seconds(times)[0], int(DAY))
            return days, seconds // int(axis.step)

        seen_days, seen_slots = days_and_slots(_nearest(axis, self.known))
        while True:
            days, slots = days_and_slots(steps)
            used = _in_use(slots, seen_slots) & _in_use(days % 7, np.unique(seen_days) % 7)
            if used.sum() >= count:
                return steps[used]
            steps = here + side * np.arange(1, 2 * len(steps) + 1)


def _in_use(slots: IntArray, seen: IntArray) -> BoolArray:
    used = np.unique(seen)
    return np.isin(slots, used) | (len(seen) < ROWS_TO_RULE_OUT_CHANCE * len(used))


def _nearest(axis: TimeAxis, times: pd.Index) -> IntArray:
    return np.rint(axis.positions(times)).astype(np.int64)


def _dates(times: pd.Index) -> pd.DatetimeIndex:
    return period_starts(times) if isinstance(times, pd.PeriodIndex) else times


def frequency_of(times: pd.Index) -> Any:
    """Return the declared or inferred frequency, if the times do keep to it."""
    freq = getattr(times, "freq", None)
    if freq is None and times.dtype.kind in "Mm" and len(times) > 2:
        freq = type(times)(times, freq="infer").freq
    if freq is None or isinstance(times, pd.PeriodIndex):
        return freq
    # pandas takes any eight hours a working day for nine to five.
    recent = times[-ROWS_THAT_SHOW_A_CALENDAR:]
    try:
        expected = _run(recent[0], len(recent), freq)
    except ValueError:  # the clock skips or repeats one of them
        return None
    return expected.freq if expected.equals(recent) else None


def _run(first: Any, count: int, freq: Any) -> pd.Index:
    if isinstance(first, pd.Period):
        return pd.period_range(first, periods=count, freq=freq)
    make = pd.timedelta_range if isinstance(first, pd.Timedelta) else pd.date_range
    return make(first, periods=count, freq=freq, unit=first.unit)
