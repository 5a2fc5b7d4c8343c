"""Exogenous variables as a term of the regression: they are estimated, and not removed.

Temperature and the year can each stand in for the other. Only a regressor's departures from its
own seasons tell them apart. Where nothing does, as with a user's own dummies, X goes first.
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._methods.adjustment.regression.scales import Scale
from sktime_period._methods.adjustment.regression.shrinkage import LARGEST_VARIANCE
from sktime_period._methods.adjustment.regression.terms import Columns
from sktime_period._signal.lines import fill_gaps

# A column has a flag for at most so many values: enough for the weeks of a year.
MAX_FLAGS = 53
# A curved effect may bend at these quantiles, and a delayed one come so many steps late.
BENDS = (0.1, 0.3, 0.5, 0.7, 0.9)
MAX_LAG = 7
# Flags for numbers, bends and lags are left out where they would make more terms than this.
MAX_TERMS = 400
# A column must stand this many standard errors from 0, and more the more columns compete.
THRESHOLD = 2.4


@dataclass(frozen=True)
class Reading:
    """One way to read a column of X as numbers. Saved estimators hold this class.

    `kind` is "number", its excess "above" `value`, a flag where it "equals" that, or "missing".
    """

    column: Hashable
    kind: str = "number"
    value: Any = None
    lag: int = 0

    def of(self, X: pd.DataFrame) -> FloatArray:
        """Return the numbers for consecutive steps; NaN where they are not known."""
        column = X[self.column].iloc[np.maximum(np.arange(len(X)) - self.lag, 0)]
        if self.kind == "missing":
            return np.asarray(column.isna(), float)
        if self.kind == "equals":
            return np.asarray(column.isin([self.value]), float)
        numbers = pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)
        numbers = np.where(np.isfinite(numbers), numbers, np.nan)
        return numbers if self.kind == "number" else np.maximum(numbers - self.value, 0)


@dataclass(frozen=True, eq=False)
class Regression:
    """The effect of X, a logarithm if `multiplicative`. Saved estimators hold this class."""

    readings: tuple[Reading, ...]
    means: FloatArray
    slopes: FloatArray
    multiplicative: bool

    def effect(self, X: pd.DataFrame) -> FloatArray:
        """Return the effect at consecutive steps; what is not known counts as usual."""
        effect = np.zeros(len(X))
        for reading, mean, slope in zip(self.readings, self.means, self.slopes, strict=True):
            if reading.column in X:
                effect += slope * np.nan_to_num(reading.of(X) - mean)
        return effect

    def interpolated(
        self, rows: IntArray, known: FloatArray | IntArray, values: FloatArray, X: pd.DataFrame
    ) -> FloatArray:
        """Estimate a series at rows of X: a line through what X leaves, with X's effect there."""
        effect = self.effect(X)
        beside = np.interp(known, np.arange(len(X)), effect, left=0, right=0)
        if self.multiplicative:
            return np.interp(rows, known, values * np.exp(-beside)) * np.exp(effect[rows])
        return np.interp(rows, known, values - beside) + effect[rows]


@dataclass(frozen=True, eq=False)
class Exogenous:
    """X, with a row for each step. If `plain`, a column acts in a straight line and at once."""

    X: pd.DataFrame
    plain: bool

    def at(self, steps: FloatArray) -> "ExogenousTerm | None":
        """Return the term at these steps; None if nothing varies there."""
        basic, further = _readings(self.X)
        if self.plain or len(basic + further) > MAX_TERMS:
            further = []
        read = {one: one.of(self.X)[steps.astype(np.int64)] for one in basic + further}
        read = {one: x for one, x in read.items() if np.fmax.reduce(x) > np.fmin.reduce(x)}
        return ExogenousTerm(read, set(basic)) if read else None


class ExogenousTerm:
    """Readings of X as standardised columns. The `basic` ones start with a wide prior."""

    def __init__(self, read: dict[Reading, FloatArray], basic: set[Reading]) -> None:
        self._readings = list(read)
        columns = np.array([_imputed(column) for column in read.values()])
        self._means, largest = columns.mean(axis=1), np.abs(columns).max(axis=1)
        self._sizes = largest * (columns / largest[:, None]).std(axis=1)
        threshold = math.sqrt(THRESHOLD**2 + 2 * math.log(len(read)))
        self.term = Columns(
            (columns - self._means[:, None]) / self._sizes[:, None],
            threshold,
            families=pd.factorize(pd.Series([one.column for one in read], dtype=object))[0],
        )
        self.term.variances[[one in basic for one in read]] = LARGEST_VARIANCE

    def fitted(self, scale: Scale) -> Regression | None:
        """Return the effect in the series' units; None if there is none."""
        used = np.flatnonzero(self.term.variances)
        if not len(used):
            return None
        slopes = self.term.coefficients * scale.unit * (1 + scale.offset) / self._sizes
        readings = tuple(self._readings[rank] for rank in used)
        return Regression(readings, self._means[used], slopes[used], scale.multiplicative)


def _readings(X: pd.DataFrame) -> tuple[list[Reading], list[Reading]]:
    """Return the columns as they are, and their bends, lags and flags."""
    basic, further = [], []
    for name, column in X.items():
        counts = column.value_counts()
        flags = [Reading(name, "equals", value) for value in counts.index[counts > 1][:MAX_FLAGS]]
        if column.hasnans:
            basic.append(Reading(name, "missing"))
        if column.dtype.kind not in "biuf":
            basic += flags
            continue
        basic.append(Reading(name))
        further += [Reading(name, lag=lag) for lag in range(1, MAX_LAG + 1)]
        if len(counts) > 2:
            bends = column.astype(float).quantile(BENDS).unique().tolist()
            further += [Reading(name, "above", bend) for bend in bends]
        if 2 < len(counts) <= MAX_FLAGS:
            further += flags
    return basic, further


def _imputed(column: FloatArray) -> FloatArray:
    known = ~np.isnan(column)
    if known.mean() < 0.5:  # NaN then means "none" rather than "not measured"
        return np.where(known, column, column[known].mean())
    return fill_gaps(column)
