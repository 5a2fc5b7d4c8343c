"""A season as the columns of a regression. Saved estimators name the classes here."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import fft

from sktime_period._core.arrays import FloatArray
from sktime_period._core.input import Sample
from sktime_period._core.time.axis import TimeAxis
from sktime_period._core.time.calendars import MONTH_PLACES
from sktime_period._core.time.cycles import Cycle, month_places
from sktime_period._methods.adjustment.days_off.fitted import DaysOff
from sktime_period._methods.adjustment.fitted import Adjustment
from sktime_period._methods.adjustment.pattern import Pattern, Product, smooth_way
from sktime_period._signal.cycle_trend import cycle_means
from sktime_period._signal.fourier import fourier_terms

# A term is kept if its fitted size exceeds the error of estimating it, and this share of the
# season's variance. A season has at most one term for this many observations.
MIN_SHARE = 1e-4
POINTS_A_TERM = 8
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
        cosines, sines = np.split(fourier_terms(smooth_way(counts) % 1, self.harmonics), 2)
        terms = {"cos": cosines, "sin": sines}
        places = month_places(counts, self.cycle.months) if self.days else counts
        waves = [terms[wave][self.harmonics.index(order)] for order, wave in self._waves()]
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


def _without_seasons(sample: Sample, fixed: Adjustment) -> tuple[FloatArray, FloatArray]:
    positions, values = sample.observed()
    counts = [cycle.count_at(positions) for cycle in fixed.cycles]
    return positions, values - fixed.effect(counts, positions)


def _worth_it(variances: FloatArray, error: float, most: int) -> list[int]:
    """Return the places of the variances that are worth a term; the largest always is."""
    count = np.count_nonzero(variances > max(error, MIN_SHARE * variances.sum()))
    return sorted(np.argsort(-variances, kind="stable")[: np.clip(count, 1, most)].tolist())
