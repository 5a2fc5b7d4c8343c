"""What PeriodForecaster and PeriodTransformer share."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._core.collection import crossed, is_nested
from sktime_period._core.frames import in_time_order, instances, with_times
from sktime_period._core.grid import Grid
from sktime_period._core.history import History
from sktime_period._core.input import Rows, Sample, read_rows, to_sample
from sktime_period._core.results import Detection, Season, drawing_on, nearest_period, strongest
from sktime_period._core.time.axis import TimeAxis
from sktime_period._estimators.detectors.any_detector import (
    detection_function,
    options_of,
    own_detector,
)
from sktime_period._estimators.wrappers.batching import detected_together, from_batch
from sktime_period._estimators.wrappers.feeding.offers import Fed
from sktime_period._estimators.wrappers.handover import Handover
from sktime_period._estimators.wrappers.planning import Planner
from sktime_period._methods.adjustment.fitted import Adjustment


class SeasonWrapper:
    """Detects on one series; sktime makes a copy of the wrapper for each of several."""

    detector: Any
    params: Any
    detection_: Detection
    _copies_name: str
    # Without one, as in what version 0.1.0 saved, the estimator gets the data as they are.
    _handover: Handover | None = None
    # sktime refuses float times, so it is given their steps on this grid.
    _float_grid: Grid | None = None
    # A forecaster's last row of X up to the cutoff.
    _latest_X: pd.DataFrame | None = None
    # What was saved before holidays were known goes on without them, until it is fitted anew.
    _has_holidays = False
    # Likewise with seasons that are assumed.
    _assumes = False

    def __init__(self) -> None:
        # sktime's reset keeps whatever has a default in the class, and then runs this.
        self._handover = self._float_grid = self._latest_X = None
        self._has_holidays = self._assumes = True
        super().__init__()

    @property
    def removed_periods_(self) -> tuple[int, ...]:
        """The periods that are taken out before the estimator and put back after it."""
        cycles = self._handover.removed.removed_cycles if self._handover else ()
        removed = {nearest_period(cycle.length) for cycle in cycles}
        return tuple(x for x in (*self.periods_, *self.assumed_periods_) if x in removed)

    @property
    def assumed_periods_(self) -> tuple[int, ...]:
        """The periods that are removed though no test has shown them, as on a detector."""
        return self._handover.removed.assumed_periods if self._handover else ()

    @property
    def holidays_(self) -> pd.DataFrame:
        """The holidays and trading days that are taken out and put back, as on a detector."""
        self.check_is_fitted()  # type: ignore[attr-defined]
        if self._copies() is not None:
            tables = [one.holidays_ for one in self._singles()]
            return pd.concat(tables, keys=self.summary().index)
        removed = self._handover.removed if self._handover else Adjustment(TimeAxis("rows"))
        return removed.holiday_table()

    def summary(self) -> pd.DataFrame:
        """Return `sp`, `periods`, `strength`, `pvalue` and what was done with the seasons.

        That is `fed_params`, `removed_periods` and `assumed_periods`. There is one row a series.
        """
        self.check_is_fitted()  # type: ignore[attr-defined]
        copies = self._copies()
        table = pd.DataFrame(
            [
                [
                    one.sp_,
                    one.periods_,
                    *strongest(one.detection_ if one.detection_.sp == one.sp_ else None),
                    one.fed_params_,
                    one.removed_periods_,
                    one.assumed_periods_,
                ]
                for one in self._singles()
            ],
            columns=[
                "sp",
                "periods",
                "strength",
                "pvalue",
                "fed_params",
                "removed_periods",
                "assumed_periods",
            ],
        )
        if copies is None:
            return table
        if copies.shape[1] == 1:
            return table.set_axis(copies.index)
        return table.set_axis(
            copies.columns if len(copies) == 1 else crossed(copies.index, list(copies.columns))
        )

    def _copies(self) -> pd.DataFrame | None:
        return getattr(self, self._copies_name, None)

    def _singles(self) -> list[Any]:
        """Return the wrapper of each series."""
        copies = self._copies()
        return [self] if copies is None else list(copies.to_numpy().ravel())

    def _batched(self, data: Any) -> AbstractContextManager[None]:
        """Return the context for fitting. A worker would not see a batch, so it detects alone."""
        is_serial = self.get_config()["backend:parallel"] in (None, "None")  # type: ignore[attr-defined]
        return detected_together(own_detector(self.detector) if is_serial else None, data)

    def _detect(self, rows: Rows) -> tuple[Sample, Detection]:
        """Return the whole series on its steps, and its seasons."""
        own = own_detector(self.detector)
        if own and (ready := from_batch(own, rows)):
            return ready[0] if own.window is None else to_sample(rows), ready[1]
        sample = to_sample(rows)
        if self._float_grid is not None:
            rows = read_rows(self._with_float_times(pd.Series(rows.values, rows.index)))
        elif own and own.window is None:
            return sample, own.run(sample)
        held = self.detection_.seasons if self.is_fitted else ()  # type: ignore[attr-defined]
        return sample, detection_function(self.detector, held=held)(rows)

    def _readable(self, data: Any) -> Any:
        """Return the data in a form that sktime takes: times parsed, whole and in order."""
        if not is_indexed(data):
            return data
        data = in_time_order(data)[0]
        times = data.index.get_level_values(-1)
        if times.dtype.kind != "f" or not len(times):
            return data
        if self._float_grid is None:
            if self.is_fitted:  # type: ignore[attr-defined]
                raise TypeError("These times are floats. Give the same kind of index as in fit.")
            self._float_grid = Grid.of_times(times)
        return with_times(data, pd.Index(self._float_grid.steps(times), name=times.name))

    def _with_float_times(self, data: Any) -> Any:
        """Undo what `_readable` did to float times."""
        if self._float_grid is None or not is_indexed(data):
            return data
        steps = data.index.get_level_values(-1)
        return with_times(data, self._float_grid.times(steps.to_numpy()).rename(steps.name))

    def _planner(self, estimator: Any, y: pd.Series, X: Any = None, **more: Any) -> Planner:
        options = options_of(self.detector)
        if not self._has_holidays:
            options = replace(options, holidays=None)
        more["assumes"] = self._assumes and getattr(self.detector, "assume", "auto") is not None
        return Planner(
            estimator, y, X, detect=self._detect, options=options, params=self.params, **more
        )

    def _adopt(
        self, found: Detection, seasons: Sequence[Season], fed: Fed, handover: Handover
    ) -> None:
        """Keep the handover, and note what was fed."""
        self._handover = handover
        seen = read_rows(self._with_float_times(self._handover.seen()))
        history = replace(History.of(seen), values=self._handover.values)
        self.detection_ = drawing_on(found, history, handover.removed)
        self.fed_params_ = fed.settings
        self.periods_ = tuple(season.period for season in seasons)
        self.sp_ = (self.periods_ or (1,))[0]

    def _in_fitted_order(self, data: Any) -> Any:
        """Order columns and instances as in fit, since sktime pairs them with copies by place."""
        copies = self._copies()
        if copies is None or not is_indexed(data):
            return data
        if isinstance(data, pd.DataFrame) and copies.shape[1] > 1:
            if set(data.columns) == set(copies.columns):
                data = data[list(copies.columns)]
            elif not isinstance(data.columns, pd.RangeIndex) and set(data.columns) & set(
                copies.columns
            ):
                raise ValueError(
                    f"Fitted on the columns {[*copies.columns]}, but given {[*data.columns]}."
                )
        return in_order_of(data, self._instances())

    def _instances(self) -> list[tuple[Any, ...]] | None:
        """Return the names of the instances, if each has a copy of its own."""
        copies = self._copies()
        if copies is None or list(copies.index) == [self._copies_name.rstrip("_")]:
            return None
        return [name if isinstance(name, tuple) else (name,) for name in copies.index]


def is_indexed(data: Any) -> bool:
    """Tell whether these are pandas data with a row a time."""
    return isinstance(data, pd.Series) or (isinstance(data, pd.DataFrame) and not is_nested(data))


def in_order_of(data: Any, names: list[tuple[Any, ...]] | None) -> Any:
    """Return a panel with its instances in the order of `names`."""
    if names is None or not is_indexed(data) or not isinstance(data.index, pd.MultiIndex):
        return data
    given = dict(instances(data.index))
    if set(given) != set(names):
        raise ValueError(
            "Each series has its own period, so give the same series as in fit, in y and in X."
        )
    return data if list(given) == names else data.iloc[np.concatenate([given[n] for n in names])]
