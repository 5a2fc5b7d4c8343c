"""What a fit removes and restores, at any times."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sktime_period._core.arrays import BoolArray, FloatArray
from sktime_period._core.input import Rows
from sktime_period._core.results import nearest_period
from sktime_period._core.time.axis import TimeAxis
from sktime_period._core.time.cycles import Cycle
from sktime_period._methods.adjustment.days_off.fitted import DaysOff
from sktime_period._methods.adjustment.pattern import AnyPattern, Product, StepwisePattern
from sktime_period._methods.adjustment.regression.scales import factors_of
from sktime_period._methods.adjustment.zeros import FLOOR, QUIET, Zeros, is_closed


@dataclass(frozen=True, eq=False)
class Adjustment:
    """A series' seasons, shortest first. Saved estimators hold this: a new field needs a default.

    Attributes
    ----------
    multiplicative, zeros
        If the first, the patterns are logarithms. The second divides a series that may be 0.
    log_link
        False in fits of 0.3.0, whose patterns are factors less 1 if they have `zeros`.
    errors
        Each pattern's standard error, on the same scale.
    pauses
        The first and last position of each stretch in which there is no season.
    closed
        With `zeros`, each season's phases that are always 0.
    staying
        The ranks of the seasons that are left in the series. Their products are still removed.
    assumed
        The lengths of the seasons that no test has shown.
    """

    axis: TimeAxis
    cycles: tuple[Cycle, ...] = ()
    patterns: tuple[AnyPattern | StepwisePattern, ...] = ()
    multiplicative: bool = False
    products: tuple[Product, ...] = ()
    errors: tuple[float, ...] = ()
    pauses: FloatArray | None = None
    zeros: Zeros | None = None
    closed: tuple[BoolArray, ...] = ()
    staying: tuple[int, ...] = ()
    days_off: DaysOff | None = None
    log_link: bool = False
    assumed: tuple[float, ...] = ()

    @property
    def assumed_periods(self) -> tuple[int, ...]:
        """The seasons that were estimated without a test, in whole steps."""
        return tuple(nearest_period(length) for length in self.assumed)

    @property
    def removed_cycles(self) -> tuple[Cycle, ...]:
        """The seasons that are taken out."""
        return tuple(cycle for rank, cycle in enumerate(self.cycles) if rank not in self.staying)

    @property
    def is_idle(self) -> bool:
        """Whether `apply` changes nothing."""
        return not (
            self.removed_cycles or self.products or self.days_off or any(map(np.any, self.closed))
        )

    def without(self, lengths: Sequence[float]) -> "Adjustment":
        """Return what is left to remove if the seasons of these lengths stay in the series."""
        ranks = (rank for rank, cycle in enumerate(self.cycles) if cycle.length in lengths)
        return replace(self, staying=tuple(ranks))

    def apply(self, rows: Rows, restore: bool) -> FloatArray:
        """Take the seasons out of the rows, or put them back."""
        if self.is_idle:
            return rows.values.copy()
        counts, positions = self.located(rows.times_or_rows)
        if self.days_off:
            self.days_off.warn_beyond(self.axis, positions)
        if self.zeros is not None:
            undo_or_do = self.zeros.multiply if restore else self.zeros.divide
            closed = self._is_closed(counts, positions)
            return undo_or_do(rows.values, self.factors(counts, positions), closed, positions)
        effect = self.effect(counts, positions) * (1 if restore else -1)
        return rows.values * np.exp(effect) if self.multiplicative else rows.values + effect

    def factors(self, counts: Sequence[FloatArray], positions: FloatArray) -> FloatArray:
        """Return the expected value over the level, in a multiplicative model."""
        effect = self.effect(counts, positions)
        factors = effect if self._holds_factors else self.as_factors(effect)
        return np.where(self._is_closed(counts, positions), 0, factors)

    def as_factors(self, effects: FloatArray) -> FloatArray:
        """Return the factors that some effects of a multiplicative model stand for."""
        if self._holds_factors:
            return np.maximum(effects + 1, 0)
        return factors_of(effects) if self.log_link else np.exp(effects)

    def closed_at(self, counts: Sequence[FloatArray], positions: FloatArray) -> list[BoolArray]:
        """Mark the points that each season closes; there is none if the series has no zeros."""
        running = ~self._is_paused(positions)
        pairs = zip(self.closed, counts, strict=False)
        return [is_closed(phases, count) & running for phases, count in pairs]

    def located(self, times: pd.Index) -> tuple[list[FloatArray], FloatArray]:
        """Return each season's count of cycles at these times, and their positions."""
        return [cycle.count(times) for cycle in self.cycles], self.axis.positions(times)

    def effect(self, counts: Sequence[FloatArray], positions: FloatArray) -> FloatArray:
        """Return all that is removed at these points: an amount, or a factor's logarithm."""
        parts = [*self.seasons(counts, positions), self.holidays(positions)]
        if self._holds_factors:  # then it is the factor itself
            return np.asarray(np.maximum(np.add(parts, 1), 0).prod(axis=0))
        return np.asarray(sum(parts))

    def seasons(self, counts: Sequence[FloatArray], positions: FloatArray) -> list[FloatArray]:
        """Return what is removed for each season, its products with slower ones included."""
        running, seasons = ~self._is_paused(positions), []
        for rank, pattern in enumerate(self.patterns):
            own = pattern.at(counts[rank], positions)
            shaped = sum(product.at(counts) for product in self.products if product.fast == rank)
            if rank not in self.staying:
                shaped = own + shaped
            elif self._holds_factors:
                shaped = shaped / np.maximum(1 + own, FLOOR)
            seasons.append(np.asarray(shaped * running, float))
        return seasons

    def holidays(self, positions: FloatArray) -> FloatArray:
        """Return what is removed for holidays and trading days."""
        if self.days_off is None:
            return np.zeros(len(positions))
        return self.days_off.at(self.axis, positions) * ~self._is_paused(positions)

    def without_holidays(self, values: FloatArray, positions: FloatArray | None) -> FloatArray:
        """Take only the holidays out of values at these positions, or at the first steps."""
        steps = np.arange(len(values), dtype=float)
        effect = self.holidays(steps if positions is None else positions)
        if not self.multiplicative:
            return values - effect
        factors = np.maximum(self.as_factors(effect), FLOOR)
        # A closed day tells nothing of what it would have been.
        is_closed_day = (factors < QUIET) & (values == 0)
        return np.where(is_closed_day, np.nanmedian(values), values / factors)

    def holiday_effects(self) -> dict[str, float]:
        """Return the effects by name, the largest first: amounts, or if multiplicative, shares."""
        if self.days_off is None:
            return {}
        effects = self.days_off.effects
        if self.multiplicative and not self._holds_factors:
            effects = self.as_factors(effects) - 1
        named = zip(self.days_off.names, effects.tolist(), strict=True)
        return dict(sorted(named, key=lambda one: -abs(one[1])))

    def holiday_table(self) -> pd.DataFrame:
        """Return the same as a table."""
        table = pd.DataFrame(self.holiday_effects().items(), columns=["name", "effect"])
        return table.astype({"effect": float})

    @property
    def _holds_factors(self) -> bool:
        """Whether the patterns are factors less 1, as in fits of 0.3.0 to series with zeros."""
        return self.zeros is not None and not self.log_link

    def _is_closed(self, counts: Sequence[FloatArray], positions: FloatArray) -> BoolArray:
        return np.asarray(sum(self.closed_at(counts, positions), np.zeros(len(positions))) > 0)

    def _is_paused(self, positions: FloatArray) -> BoolArray:
        if self.pauses is None or not len(self.pauses):
            return np.zeros(len(positions), bool)
        begun = np.searchsorted(self.pauses[:, 0], positions, "right")
        return np.asarray(begun > np.searchsorted(self.pauses[:, 1], positions))
