"""A season as the columns of a regression. Saved estimators name the classes here."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import fft

from sktime_period._core.arrays import FloatArray
from sktime_period._core.input import Sample
from sktime_period._core.time.axis import TimeAxis
from sktime_period._core.time.calendars import MONTH_PLACES, calendar_lengths
from sktime_period._core.time.cycles import Cycle, month_places
from sktime_period._methods.adjustment.days_off.fitted import DaysOff
from sktime_period._methods.adjustment.fitted import Adjustment
from sktime_period._methods.adjustment.pattern import Pattern, Product, smooth_way
from sktime_period._signal.cycle_trend import cycle_means
from sktime_period._signal.lines import to_unit_range

# A term is kept if its fitted size exceeds the error of estimating it, and this share of the
# season's variance. A season has at most one term for this many observations.
MIN_SHARE = 1e-4
POINTS_A_TERM = 8
# A year that was not detected gets as many columns as months would, if they explain this share.
YEAR_HARMONICS = 6
YEAR_SHARE = 0.1
_WAYS = ("day_{}", "day_{}_from_end", "workday_{}", "workday_{}_from_end")


@dataclass(frozen=True, eq=False)
class Terms:
    """The harmonics of a cycle that get a sine and a cosine, and a month's days that get a flag.

    A day is a way of counting and a place in the cycle.
    """

    label: str
    cycle: Cycle
    harmonics: tuple[int, ...] = ()
    days: tuple[tuple[int, int], ...] = ()

    def names(self) -> list[str]:
        """Return the columns' names."""
        names = [f"{wave}_{order}" for order, wave in self._waves()]
        names += [self._day_name(way, place) for way, place in self.days]
        return [f"{self.label}_{name}" for name in names]

    def at(self, times: pd.Index) -> list[FloatArray]:
        """Return the columns at these times."""
        counts = self.cycle.count(times)
        angles = 2 * np.pi * (smooth_way(counts) % 1)
        places = month_places(counts, self.cycle.months) if self.days else counts
        waves = [getattr(np, wave)(order * angles) for order, wave in self._waves()]
        return waves + [1.0 * (places[way] == place) for way, place in self.days]

    def _waves(self) -> list[tuple[int, str]]:
        # On a grid, the sine of a zigzag is 0 throughout.
        zigzag = self.cycle.length / 2 if self.cycle.axis.regular else None
        waves = [(order, wave) for order in self.harmonics for wave in ("sin", "cos")]
        return [one for one in waves if one != (zigzag, "sin")]

    def _day_name(self, way: int, place: int) -> str:
        month, day = divmod(place, MONTH_PLACES)
        day = MONTH_PLACES - 1 - day if way % 2 else day
        if way >= 2:  # working days are spread over the places
            day = int(np.ceil(day * len(self.cycle.axis.weekdays) / 7 - 1e-9))
        return f"month_{month + 1}_" * (self.cycle.months > 1) + _WAYS[way].format(day + 1)


@dataclass(frozen=True, eq=False)
class ProductColumn:
    """What one season adds to another, as one column of unit spread."""

    label: str
    cycles: tuple[Cycle, ...]
    product: Product

    def names(self) -> list[str]:
        """Return the column's name."""
        return [self.label]

    def at(self, times: pd.Index) -> list[FloatArray]:
        """Return the column at these times."""
        size = np.abs(self.product.table).max()
        values = self.product.at([cycle.count(times) for cycle in self.cycles]) / size
        return [values / (self.product.table / size).std()]


@dataclass(frozen=True, eq=False)
class HolidayColumn:
    """What holidays and trading days add at each time, as one column, in units of `size`."""

    axis: TimeAxis
    days_off: DaysOff
    size: float

    def names(self) -> list[str]:
        """Return the column's name."""
        return ["holidays"]

    def at(self, times: pd.Index) -> list[FloatArray]:
        """Return the column at these times."""
        positions = self.axis.positions(times)
        self.days_off.warn_beyond(self.axis, positions)
        return [self.days_off.at(self.axis, positions) / self.size]


Columns = Terms | ProductColumn | HolidayColumn


def terms_for(sample: Sample, fixed: Adjustment, labels: list[str]) -> list[Columns]:
    """Choose the terms that each of an additive adjustment's fixed patterns needs."""
    positions, rest = _without_seasons(sample, fixed)
    size = float(np.nanmax(np.abs(sample.values)))
    found: list[Columns] = []
    for label, cycle, pattern in zip(labels, fixed.cycles, fixed.patterns, strict=True):
        error = np.var((rest - cycle_means(positions, rest, cycle.length)) / size) / len(rest)
        most = max(len(rest) // POINTS_A_TERM, 1)
        *by_day, waves = (
            one.table[0] / size
            for one in getattr(pattern, "patterns", [pattern])
            if isinstance(one, Pattern)
        )
        powers = 2 * np.abs(fft.rfft(waves, norm="forward")[1:]) ** 2
        days = [(table - np.median(table)) ** 2 / len(table) for table in by_day]
        kept = np.array(_worth_it(np.concatenate([powers, *days]), 2 * error, most))
        harmonics, places = kept[kept < len(powers)] + 1, kept[kept >= len(powers)] - len(powers)
        flags = tuple(divmod(place, MONTH_PLACES * cycle.months) for place in places.tolist())
        found.append(Terms(label, cycle, tuple(harmonics.tolist()), flags))
    if fixed.days_off:
        spread = float(np.std(fixed.holidays(positions) / size)) or 1.0
        found.append(HolidayColumn(fixed.axis, fixed.days_off, spread * size))
    return found + [
        ProductColumn(f"{labels[one.fast]}_by_{labels[one.slow]}", fixed.cycles, one)
        for one in fixed.products
    ]


def likely_year(sample: Sample, fixed: Adjustment) -> list[Terms]:
    """Return a year's terms, beside shorter seasons, if they explain much of the days' means.

    Detection needs two clear cycles, but a model gains from a year that was seen only once.
    """
    year = calendar_lengths(sample.axis).get("year", math.inf)
    longest = max((cycle.length for cycle in fixed.cycles), default=math.inf)
    if longest > year / 2 or sample.span < year:
        return []
    positions, rest = _without_seasons(sample, fixed)
    days = (positions * (365 / year)).astype(np.int64)
    counts = np.bincount(days)
    times, means = (
        np.bincount(days, x)[counts > 0] / counts[counts > 0] for x in (positions, rest)
    )
    cycle, orders = Cycle.of(sample.axis, year), np.arange(1, YEAR_HARMONICS + 1)
    angles = 2 * np.pi * np.outer(cycle.count_at(times), orders)
    columns = np.column_stack((np.ones(len(times)), times / year, np.sin(angles), np.cos(angles)))
    means = to_unit_range(means)
    line, both = (
        np.var(means - used @ np.linalg.lstsq(used, means, rcond=None)[0])
        for used in (columns[:, :2], columns)
    )
    share = max(YEAR_SHARE, 3 * columns.shape[1] / len(times))  # well above what chance explains
    return [Terms("year", cycle, tuple(orders.tolist()))] if both < (1 - share) * line else []


def _without_seasons(sample: Sample, fixed: Adjustment) -> tuple[FloatArray, FloatArray]:
    positions, values = sample.observed()
    counts = [cycle.count_at(positions) for cycle in fixed.cycles]
    return positions, values - fixed.effect(counts, positions)


def _worth_it(variances: FloatArray, error: float, most: int) -> list[int]:
    """Return the places of the variances that are worth a term; the largest always is."""
    count = np.count_nonzero(variances > max(error, MIN_SHARE * variances.sum()))
    return sorted(np.argsort(-variances, kind="stable")[: np.clip(count, 1, most)].tolist())
