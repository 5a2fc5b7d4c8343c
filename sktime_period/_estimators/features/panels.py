"""The series of a long table: the seasons that they share, and each one's level and patterns.

A series' own columns are target encodings, and so they are cross-fitted: the cycles are dealt into
folds, and a fitted row is described by a fit that has not seen its fold.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._api.many.common import common_seasons
from sktime_period._core.arrays import BoolArray, FloatArray, IntArray
from sktime_period._core.collection import Collection
from sktime_period._core.frames import rows_by_code
from sktime_period._core.input import Rows, axis_of
from sktime_period._core.results import Detection, on_axis
from sktime_period._core.time.axis import TimeAxis
from sktime_period._core.time.calendars import MONTH_PLACES
from sktime_period._core.time.cycles import Cycle
from sktime_period._estimators.detectors.any_detector import own_detector
from sktime_period._estimators.features.ids import coded, matched
from sktime_period._estimators.features.pauses import Pauses, pauses_of
from sktime_period._signal.cycle_trend import cycle_means

FOLDS = 5
# A whole period has a phase a step, up to the first of these. Others, like a year, are smooth.
MAX_PHASES = 336
SMOOTH_PHASES = 24


@dataclass(frozen=True, eq=False)
class Profile:
    """A column with each series' mean at each phase of a cycle. Saved estimators hold this class.

    `table` is by fold, series and phase. The last fold has seen all cycles, and the last series
    stands for any that was not fitted. `way` is that of counting a month's days.
    """

    name: str
    cycle: Cycle
    table: FloatArray
    way: int = 0

    def at(self, times: pd.Index, codes: IntArray, is_fitted: BoolArray) -> FloatArray:
        """Return the column for rows of these series."""
        folds, phases = _located(self.cycle, self.way, times, self.table.shape[2])
        return np.asarray(self.table[np.where(is_fitted, folds, FOLDS), codes, phases])


@dataclass(frozen=True, eq=False)
class Members:
    """The series' names, their last fitted positions, and their columns. Saved like `Profile`."""

    names: list[Any]
    axis: TimeAxis
    ends: FloatArray
    profiles: tuple[Profile, ...]
    pauses: Pauses | None = None

    def beside(
        self, shared: list[FloatArray], times: pd.Index, ids: pd.DataFrame
    ) -> list[FloatArray]:
        """Return the shared columns and then the series' own. A pause has a level and no season."""
        codes, positions = matched(ids, self.names), self.axis.positions(times)
        is_fitted = positions <= np.append(self.ends, -np.inf)[codes]
        level, *own = (profile.at(times, codes, is_fitted) for profile in self.profiles)
        if self.pauses is not None:
            still = self.pauses.values_at(codes, positions)
            runs = np.isnan(still)
            level = np.where(runs, level, still)
            shared, own = ([np.where(runs, x, 0.0) for x in part] for part in (shared, own))
        return [*shared, level, *own]


@dataclass(frozen=True, eq=False)
class _Season:
    """A cycle with each row's fold and phase, by one way of counting."""

    cycle: Cycle
    way: int
    count: int
    folds: IntArray
    phases: IntArray

    @classmethod
    def at(cls, times: pd.Index, cycle: Cycle, way: int, count: int) -> "_Season":
        return cls(cycle, way, count, *_located(cycle, way, times, count))


class Panel:
    """The rows of a long table that have a value, by series, and the seasons that they share."""

    def __init__(self, rows: Rows, ids: pd.DataFrame, detector: Any) -> None:
        present = ~np.isnan(rows.values)
        codes, self._names = coded(ids[present])
        values, times = rows.values[present], rows.times_or_rows[present]
        self.detection = _common_seasons(values, times, codes, self._names, detector)
        self._axis = axis_of(rows)
        positions = self._axis.positions(times)
        order = np.argsort(positions, kind="stable")
        groups = [order[own] for own in rows_by_code(codes[order])]
        self._ends = np.array([positions[own[-1]] for own in groups])

        lengths = [on_axis(season, self._axis).length for season in self.detection.seasons]
        pauses = [pauses_of(positions[x], values[x], max(lengths, default=None)) for x in groups]
        self._pauses = Pauses({code: one for code, one in enumerate(pauses) if len(one)})
        running = order[np.isnan(self._pauses.values_at(codes, positions))[order]]
        self._codes, self._positions = codes[running], positions[running]
        self._values, self._times = values[running], times[running]

    def about_levels(self) -> Rows:
        """Return the rows at one level, so that a series that joins or leaves makes no step."""
        levels = self._by_series(self._values, self._codes)
        return Rows(self._values - levels[self._codes] + levels.mean(), self._times, self._times)

    def members(self, cycles: dict[str, Cycle]) -> Members:
        """Fit each series' pattern of each cycle, shortest first, and the level that they leave."""
        unit = float(np.abs(self._values).max()) or 1.0
        values, seasons = self._values / unit, list[_Season]()
        for cycle in cycles.values():
            seasons.append(self._best_way(values, seasons, cycle))
        # The level shares the folds of the shortest season.
        level = _Season.at(self._times, next(iter(cycles.values()), Cycle(self._axis, 1.0)), 0, 1)
        names = [f"series_{label}" for label in (*cycles, "level")]
        parts, profiles = [*seasons, level], []
        for rank, (name, part) in enumerate(zip(names, parts, strict=True)):
            # No row is in the fold after the last, so that fit sees them all.
            tables = [
                self._tables(values, parts[: rank + 1], part.folds != fold)[-1]
                for fold in range(FOLDS + 1)
            ]
            profiles.append(Profile(name, part.cycle, unit * np.array(tables), part.way))
        level_first = (profiles[-1], *profiles[:-1])
        return Members(self._names, self._axis, self._ends, level_first, self._pauses)

    def _best_way(self, values: FloatArray, shorter: list[_Season], cycle: Cycle) -> _Season:
        """Return the cycle with the way of counting a month's days that explains the most."""
        count = len(cycle.count(self._times[:1])) - 1 if cycle.months else 1
        ways = [_Season.at(self._times, cycle, way, _phase_count(cycle)) for way in range(count)]

        def explained(season: _Season) -> float:
            table = self._tables(values, [*shorter, season], np.ones(len(values), bool))[-1]
            return float(np.var(table[self._codes, season.phases]))

        return max(ways, key=explained) if len(ways) > 1 else ways[0]

    def _tables(
        self, values: FloatArray, parts: Sequence[_Season], rows: BoolArray
    ) -> list[FloatArray]:
        """Fit each part in turn to what the earlier ones leave of these rows, and of no others."""
        residuals, codes, tables = values[rows], self._codes[rows], []
        for part in parts:
            phases, shape = part.phases[rows], (len(self._names) + 1, part.count)
            if part.count == 1:
                table = _shrunk_means(residuals, codes, phases, shape)
            else:
                swings = _detrended(residuals, self._positions[rows], codes, part.cycle.length)
                # A large shop and a small one can share a shape.
                sizes = np.sqrt(self._by_series(swings**2, codes))
                known = sizes[codes] > 0
                shapes = swings[known] / sizes[codes[known]]
                table = _shrunk_means(shapes, codes[known], phases[known], shape)
                table *= np.append(sizes, sizes.mean())[:, None]
            tables.append(table)
            residuals = residuals - table[codes, phases]
        return tables

    def _by_series(self, values: FloatArray, codes: IntArray) -> FloatArray:
        """Return each series' mean; 0 if it has no row."""
        sums, counts = (np.bincount(codes, x, len(self._names)) for x in (values, None))
        return np.asarray(sums / np.maximum(counts, 1))


def _common_seasons(
    values: FloatArray, times: pd.Index, codes: IntArray, names: list[Any], detector: Any
) -> Detection:
    if (own := own_detector(detector)) is None:
        raise TypeError(
            "With id_col, detector must be one of this package's, or a method's name; "
            f"got {detector!r}."
        )
    members = [(values[rows], times[rows]) for rows in rows_by_code(codes)]
    collection = Collection(pd.Index(names, tupleize_cols=False), members)
    return common_seasons(collection, own, True, None, False)


def _detrended(
    values: FloatArray, positions: FloatArray, codes: IntArray, length: float
) -> FloatArray:
    """Return the values less their series' trend; 0 in a series that covers no whole cycle."""
    swings = np.zeros(len(values))
    for rows in rows_by_code(codes):
        if len(rows) > 1 and np.ptp(positions[rows]) + 1 >= length:
            swings[rows] = values[rows] - cycle_means(positions[rows], values[rows], length)
    return swings


def _shrunk_means(
    values: FloatArray, codes: IntArray, phases: IntArray, shape: tuple[int, int]
) -> FloatArray:
    """Return the means by series and phase, each drawn to the common one as far as it is unsure."""
    if not len(values):
        return np.zeros(shape)
    cells = np.ravel_multi_index((codes, phases), shape)
    sums, counts = (np.bincount(cells, x, np.prod(shape)).reshape(shape) for x in (values, None))
    common = sums.sum(axis=0) / np.maximum(counts.sum(axis=0), 1)
    departures, seen = sums - counts * common, np.maximum(counts, 1)
    # The variances within and between the cells, as in a one-way analysis of variance.
    filled = np.count_nonzero(counts)
    residuals = values - (sums / seen)[codes, phases]
    within = residuals @ residuals / (len(values) - filled) if len(values) > filled else np.inf
    between = (np.sum(departures**2 / seen) - within * filled) / len(values)
    return np.asarray(common + departures / (seen + (within / between if between > 0 else np.inf)))


def _phase_count(cycle: Cycle) -> int:
    if cycle.months:
        return MONTH_PLACES * cycle.months
    steps = max(round(cycle.length), 2)
    return min(steps, MAX_PHASES if steps == cycle.length else SMOOTH_PHASES)


def _located(cycle: Cycle, way: int, times: pd.Index, count: int) -> tuple[IntArray, IntArray]:
    """Return each time's fold, and its phase among so many in the cycle."""
    passed = np.atleast_2d(cycle.count(times))[way]
    cycles, phases = np.divmod(np.rint(passed * count).astype(np.int64), count)
    return cycles % FOLDS, phases
