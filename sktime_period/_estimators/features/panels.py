"""The series of a long table: the seasons that they share, and each one's level and patterns."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._api.many.common import common_seasons
from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._core.collection import Collection
from sktime_period._core.frames import rows_by_code
from sktime_period._core.input import Rows
from sktime_period._core.results import Detection
from sktime_period._core.time.axis import TimeAxis
from sktime_period._core.time.calendars import MONTH_PLACES
from sktime_period._core.time.cycles import Cycle
from sktime_period._estimators.detectors.any_detector import own_detector
from sktime_period._signal.cycle_trend import cycle_means

# A row among the fitted times is described by the cycles of the other folds.
FOLDS = 5
# A whole period has a place a step, up to the first of these. Others, like a year, are smooth.
MAX_PLACES = 336
SMOOTH_PLACES = 24


@dataclass(frozen=True, eq=False)
class Profile:
    """A column with each series' mean at each place of a cycle. Saved estimators hold this class.

    `table` is by fold, series and place. The last fold has seen all cycles, and the last series
    stands for any that was not fitted. `way` is that of counting a month's days.
    """

    name: str
    cycle: Cycle
    table: FloatArray
    way: int = 0

    def at(self, times: pd.Index, codes: IntArray, is_fitted: Any) -> FloatArray:
        """Return the column for rows of these series."""
        folds, places = _located(self.cycle, self.way, times, self.table.shape[2])
        return np.asarray(self.table[np.where(is_fitted, folds, FOLDS), codes, places])


@dataclass(frozen=True, eq=False)
class Members:
    """The series' names, their last fitted positions, and their columns. Saved like `Profile`."""

    names: list[Any]
    axis: TimeAxis
    ends: FloatArray
    profiles: tuple[Profile, ...]

    def at(self, times: pd.Index, ids: pd.DataFrame) -> list[FloatArray]:
        """Return the columns for rows with these times and ids."""
        codes, names = _coded(ids)
        known = {name: code for code, name in enumerate(self.names)}
        codes = np.array([known.get(name, -1) for name in names], dtype=np.int64)[codes]
        is_fitted = self.axis.positions(times) <= np.append(self.ends, -np.inf)[codes]
        return [profile.at(times, codes, is_fitted) for profile in self.profiles]


class Panel:
    """The rows of a long table that have a value, by series."""

    def __init__(self, rows: Rows, ids: pd.DataFrame) -> None:
        present = ~np.isnan(rows.values)
        self._codes, self._names = _coded(ids[present])
        self._values, self._times = rows.values[present], rows.times_or_rows[present]
        self._groups = rows_by_code(self._codes)

    def detection(self, detector: Any) -> Detection:
        """Return the seasons that the series have in common."""
        if (own := own_detector(detector)) is None:
            raise TypeError(
                "With id_col, detector must be one of this package's, or a method's name; "
                f"got {detector!r}."
            )
        members = [(self._values[rows], self._times[rows]) for rows in self._groups]
        names = pd.Index(self._names, tupleize_cols=False)
        return common_seasons(Collection(names, members), own, True, None, False)

    def about_levels(self) -> Rows:
        """Return the rows at one level, so that a series that joins or leaves makes no step."""
        levels = np.bincount(self._codes, self._values) / np.bincount(self._codes)
        return Rows(self._values - levels[self._codes] + levels.mean(), self._times, self._times)

    def members(self, axis: TimeAxis, cycles: dict[str, Cycle]) -> Members:
        """Fit each series' pattern of each cycle, shortest first, and the level that they leave."""
        positions, profiles = axis.positions(self._times), []
        groups = [rows[np.argsort(positions[rows], kind="stable")] for rows in self._groups]
        unit = float(np.abs(self._values).max()) or 1.0
        rest = self._values / unit
        for label, cycle in cycles.items():
            swings = np.zeros(len(rest))
            for rows in (rows for rows in groups if np.ptp(positions[rows]) >= cycle.length):
                swings[rows] = rest[rows] - cycle_means(positions[rows], rest[rows], cycle.length)
            # A large shop and a small one can share a shape.
            sizes = np.sqrt(np.bincount(self._codes, swings**2) / np.bincount(self._codes))
            shapes = swings / np.where(sizes, sizes, np.inf)[self._codes]
            scales = np.append(sizes, sizes.mean())[:, None]
            ways = [
                Profile(f"series_{label}", cycle, self._means(shapes, cycle, way) * scales, way)
                for way in range(len(cycle.count(self._times[:1])) - 1 if cycle.months else 1)
            ]
            fits = [one.at(self._times, self._codes, is_fitted=False) for one in ways]
            best = int(np.argmin([np.var(swings - fit) for fit in fits]))
            profiles.append(ways[best])
            rest = rest - fits[best]
        shortest = next(iter(cycles.values()), Cycle(axis, 1.0))
        profiles.insert(0, Profile("series_level", shortest, self._means(rest, shortest, count=1)))
        ends = np.array([positions[rows[-1]] for rows in groups])
        scaled = (replace(one, table=one.table * unit) for one in profiles)
        return Members(self._names, axis, ends, tuple(scaled))

    def _means(
        self, values: FloatArray, cycle: Cycle, way: int = 0, count: int | None = None
    ) -> FloatArray:
        """Return a profile's table. Each mean moves to the common one as far as it is unsure."""
        shape = FOLDS + 1, len(self._names) + 1, count or _place_count(cycle)
        folds, places = _located(cycle, way, self._times, shape[2])
        cells = np.ravel_multi_index((folds, self._codes, places), shape)
        sums, counts = (
            np.bincount(cells, x, np.prod(shape)).reshape(shape) for x in (values, None)
        )
        sums, counts = sums.sum(axis=0) - sums, counts.sum(axis=0) - counts
        common = (sums.sum(axis=1) / np.maximum(counts.sum(axis=1), 1))[:, None]
        departures, seen = sums - counts * common, np.maximum(counts, 1)
        # The variances within and between the cells, as in a one-way analysis.
        filled = np.count_nonzero(counts[-1])
        left = values - (sums[-1] / seen[-1])[self._codes, places]
        within = left @ left / (len(values) - filled) if len(values) > filled else np.inf
        between = (np.sum(departures[-1] ** 2 / seen[-1]) - within * filled) / len(values)
        return np.asarray(
            common + departures / (seen + (within / between if between > 0 else np.inf))
        )


def _coded(ids: pd.DataFrame) -> tuple[IntArray, list[Any]]:
    """Return a number for each row's series, and their names. A missing id is None."""
    codes = ids.groupby(list(ids), sort=False, dropna=False, observed=True).ngroup().to_numpy()
    first = ids.iloc[np.unique(codes, return_index=True)[1]].astype(object)
    return codes, list(first.where(first.notna(), None).itertuples(index=False, name=None))


def _place_count(cycle: Cycle) -> int:
    if cycle.months:
        return MONTH_PLACES * cycle.months
    steps = max(round(cycle.length), 2)
    return min(steps, MAX_PLACES if steps == cycle.length else SMOOTH_PLACES)


def _located(cycle: Cycle, way: int, times: pd.Index, count: int) -> tuple[IntArray, IntArray]:
    """Return each time's fold, and its place among so many in the cycle."""
    passed = np.atleast_2d(cycle.count(times))[way]
    cycles, places = np.divmod(np.rint(passed * count).astype(np.int64), count)
    return cycles % FOLDS, places
