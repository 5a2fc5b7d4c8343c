"""What PeriodForecaster and PeriodTransformer share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._core.collection import crossed
from sktime_period._core.frames import instances
from sktime_period._core.input import read_rows
from sktime_period._core.results import Detection, nearest_period, strongest
from sktime_period._estimators.any_detector import detection_function
from sktime_period._estimators.feeding import feed


class SeasonWrapper:
    """Detects on one series; sktime makes a copy of the wrapper for each of several."""

    detector: Any
    params: Any
    detection_: Detection
    _copies_name: str

    def summary(self) -> pd.DataFrame:
        """Return `sp`, `periods`, `strength`, `pvalue` and `fed_params`, one row a series."""
        self.check_is_fitted()  # type: ignore[attr-defined]
        copies = self._copies()
        fits = [self] if copies is None else copies.to_numpy().ravel()
        table = pd.DataFrame(
            [
                [
                    one.sp_,
                    one.periods_,
                    *strongest(one.detection_ if one.detection_.sp == one.sp_ else None),
                    one.fed_params_,
                ]
                for one in fits
            ],
            columns=["sp", "periods", "strength", "pvalue", "fed_params"],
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

    def _detect(self, series: pd.Series) -> Detection:
        return detection_function(self.detector)(read_rows(series))

    def _set_up(
        self,
        estimator: Any,
        lengths: Sequence[float],
        series: pd.Series,
        has_exogenous: bool = False,
    ) -> Any:
        """Return the estimator fed with these seasons, and note what it was given."""
        fed, self.fed_params_ = feed(estimator, lengths, len(series), self.params, has_exogenous)
        self.periods_ = tuple(nearest_period(length) for length in lengths)
        self.sp_ = (self.periods_ or (1,))[0]
        return fed

    def _in_fitted_order(self, data: Any) -> Any:
        """Order columns and instances as in fit, since sktime pairs them with copies by place."""
        copies = self._copies()
        if copies is None or not isinstance(data, pd.DataFrame | pd.Series):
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
        if not isinstance(data.index, pd.MultiIndex):
            return data
        given = dict(instances(data.index))
        fitted = [name if isinstance(name, tuple) else (name,) for name in copies.index]
        if set(given) != set(fitted):
            raise ValueError("Each series has its own period, so give the same series as in fit.")
        return (
            data if list(given) == fitted else data.iloc[np.concatenate([given[n] for n in fitted])]
        )
