"""Detect the seasons of one series."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from sktime_period._core.checks import check_choice, check_number
from sktime_period._core.input import Sample, read_sample
from sktime_period._core.results import Detection, Season
from sktime_period._methods.interface import Finding, Method, PeriodRange
from sktime_period._methods.model_choice import MODELS, check_positive, is_multiplicative
from sktime_period._methods.registry import make_method
from sktime_period._methods.strength import seasonal_strengths
from sktime_period._signal.lines import is_straight

# Two cycles of the shortest period.
MIN_POINTS = 4


def detect(
    y: Any,
    method: str = "auto",
    *,
    t: Any = None,
    min_period: float = 2,
    max_period: float | None = None,
    **options: Any,
) -> Detection:
    """Find the season lengths of one series.

    Parameters
    ----------
    y : list, array, Series or one-column frame
        The values, from NumPy, pandas or polars. NaN and rows missing from a regular
        index are gaps.
    method : str, default "auto"
        "auto", "sazed", "robust_period", "find_frequency", "autoperiod" or
        "periodogram_test". Only "auto" takes uneven times.
    t : sequence, optional
        A time for each value, in place of the index: numbers, dates or timedeltas.
    min_period, max_period : number, optional
        The range to search, in steps. Two cycles must fit in the series in any case.
    **options
        The parameters of the method's class, such as `alpha` or `variant`.

    Returns
    -------
    Detection
        Its `sp` is the strongest season's length, or 1 if there is no season.

    Examples
    --------
    >>> from sktime.datasets import load_airline
    >>> from sktime_period import detect
    >>> detect(load_airline()).sp
    12
    >>> detect(load_airline(), "sazed", variant="maj").periods
    (12,)
    """
    detector = Detector.configure(method, min_period=min_period, max_period=max_period, **options)
    return detector.run(read_sample(y, t))


@dataclass(frozen=True)
class Detector:
    """A method with checked options, ready to run on any number of series."""

    name: str
    method: Method
    min_period: float
    max_period: float
    model: str

    @classmethod
    def configure(
        cls,
        name: str,
        /,
        min_period: float = 2,
        max_period: float | None = None,
        model: str = "auto",
        **options: Any,
    ) -> "Detector":
        """Check the options of `detect`."""
        method = make_method(name, options)
        check_choice("model", model, MODELS)
        check_number("min_period", min_period, at_least=2)
        if max_period is not None and max_period != math.inf:
            check_number("max_period", max_period, at_least=min_period)
        return cls(name, method, min_period, math.inf if max_period is None else max_period, model)

    def run(self, sample: Sample) -> Detection:
        """Detect the seasons of one series."""
        finding = self._find(sample)
        in_logs = bool(finding.lengths) and is_multiplicative(
            sample, max(finding.lengths), self.model
        )
        strengths = seasonal_strengths(sample, finding.lengths, in_logs)
        pvalues = finding.pvalues or (math.nan,) * len(finding.lengths)
        seasons = tuple(
            Season(float(length), sample.axis.duration(length), float(strength), float(pvalue))
            for length, strength, pvalue in zip(finding.lengths, strengths, pvalues, strict=True)
        )
        if not finding.ranked:
            seasons = tuple(sorted(seasons, key=lambda season: -season.strength))
        return Detection(
            self.name,
            seasons,
            finding.candidates,
            finding.details,
            _evidence=finding.evidence,
            _values=sample.values.copy(),
            _positions=sample.positions,
        )

    def _find(self, sample: Sample) -> Finding:
        if (sample.axis.sparse or not sample.axis.regular) and not self.method.takes_uneven_times:
            raise ValueError(
                f"Method {self.name!r} needs evenly spaced times, and these are uneven. "
                "Use AutoSeasonality (method='auto'), which takes any times."
            )
        if self.model == "multiplicative":
            check_positive(sample.values)
        search = PeriodRange(
            self.min_period, min(self.max_period, sample.span / 2), self.max_period
        )
        if (
            search.longest < search.shortest
            or np.count_nonzero(~np.isnan(sample.values)) < MIN_POINTS
            or is_straight(sample.values, sample.positions)
        ):
            return Finding()
        return self.method.find(sample, search)
