"""The fitted effects of holidays and trading days, at any times."""

import warnings
from dataclasses import dataclass

import numpy as np

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._core.time.axis import DAY, THURSDAY, TimeAxis
from sktime_period._core.time.step_times import wall_seconds
from sktime_period._methods.adjustment.days_off.dates import Calendar, Years, new_year, year_of
from sktime_period._methods.adjustment.days_off.wanted import Wanted

# A holiday whose dates end before this year was abolished; one that ends later ran out of table.
TABLES_END = 2030


@dataclass(frozen=True, eq=False)
class DaysOff:
    """Effects by date, written out for all the years known. Saved estimators hold this class.

    Attributes
    ----------
    keys
        The days since 1970 that have an effect; if `by_step`, the steps of the axis.
    weights, shapes
        For each key, how much it has of each shape. A shape has a row a weekday and a column
        a time of day, or one of each.
    known
        The first day whose holidays are known, and the first whose are not.
    names, effects
        What was kept, for the user to read.
    """

    keys: IntArray
    weights: FloatArray
    shapes: FloatArray
    by_step: bool
    known: tuple[int, int]
    names: tuple[str, ...]
    effects: FloatArray

    def at(self, axis: TimeAxis, positions: FloatArray) -> FloatArray:
        """Return the effect at positions on the axis."""
        days, seconds = np.divmod(wall_seconds(axis, positions), DAY)
        wanted = np.rint(positions) if self.by_step else days
        places = np.minimum(np.searchsorted(self.keys, wanted), len(self.keys) - 1)
        rows, effect = np.flatnonzero(self.keys[places] == wanted), np.zeros(len(positions))
        weekdays = (days[rows].astype(np.int64) + THURSDAY) % self.shapes.shape[1]
        slots = (seconds[rows] * self.shapes.shape[2] / DAY).astype(np.int64)
        effect[rows] = (self.weights[places[rows]] * self.shapes[:, weekdays, slots].T).sum(axis=1)
        return effect

    def warn_beyond(self, axis: TimeAxis, positions: FloatArray) -> None:
        """Warn if any of the positions lies where the dates of holidays are not all known."""
        if not len(positions):
            return
        ends = wall_seconds(axis, positions[[positions.argmin(), positions.argmax()]]) // DAY
        if ends[0] < self.known[0] or ends[1] >= self.known[1]:
            first, last = (np.datetime64(day, "D") for day in (self.known[0], self.known[1] - 1))
            warnings.warn(
                f"The fitted holidays are known from {first} to {last}, and beyond those dates "
                "some or all are left out. Give their dates with holidays=, and fit again.",
                stacklevel=2,
            )


def known_days(kept: Calendar, wanted: Wanted, years: Years, last_seen: int) -> tuple[int, int]:
    """Return the bounds of what is known. Dates that recur end when the next is overdue."""
    end = new_year(min(years[1], wanted.last_year()) + 1)
    for name, days in kept.items():
        if len(days) > 2 and (
            name in wanted.own or TABLES_END <= year_of(days[-1:])[0] < years[1] - 5
        ):
            overdue = int(days[-1] + max(1.2 * np.diff(days).max(), 366))
            end = min(end, overdue) if overdue > last_seen else end
    return new_year(years[0]), end
