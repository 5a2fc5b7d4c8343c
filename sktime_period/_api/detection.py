"""Detect the seasons of one series."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from sktime_period._api import assuming
from sktime_period._api.limits import Limits
from sktime_period._api.memory import cache_folder, remembered, remembered_each
from sktime_period._api.window import check_window, latest_rows
from sktime_period._core.checks import check_choice
from sktime_period._core.input import KnownAxes, Rows, Sample, read_rows, to_sample
from sktime_period._core.results import Detection, Season
from sktime_period._core.time.calendars import calendar_name
from sktime_period._methods.adjustment.days_off.term import wanted_on
from sktime_period._methods.adjustment.days_off.wanted import Wanted
from sktime_period._methods.adjustment.fitting import (
    MODELS,
    PATTERNS,
    Fitted,
    check_positive,
    fit_sample,
)
from sktime_period._methods.adjustment.regressors import Exogenous
from sktime_period._methods.auto import AutoMethod
from sktime_period._methods.interface import BatchMethod, Finding, Method, PeriodRange
from sktime_period._methods.registry import make_method
from sktime_period._methods.strength import seasonal_strengths
from sktime_period._methods.strength_scale import measured_in_logs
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
    min_duration: Any = None,
    max_duration: Any = None,
    **options: Any,
) -> Detection:
    """Find the season lengths of one series.

    Parameters
    ----------
    y : list, array, Series or one-column frame
        The values, from NumPy, pandas or polars. NaN and rows missing from a regular
        index are gaps.
    method : str, default "auto"
        "auto", "sazed", "robust_period", "find_frequency", "autoperiod",
        "periodogram_test" or "season_length". Only "auto" takes uneven times.
    t : sequence, optional
        A time for each value, in place of the index: numbers, dates or timedeltas.
    min_period, max_period : number, optional
        The range to search, in steps. Two cycles must fit in the series in any case.
    min_duration, max_duration : number, Timedelta or str, optional
        The range to search as times: in the units of numeric times, or such as "2h" with
        dates. At uneven times `min_duration` may lie far below the median spacing.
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
    detector = Detector.configure(
        method, min_period, max_period, min_duration, max_duration, **options
    )
    return detector.run(detector.sample_of(read_rows(y, t)))


@dataclass(frozen=True)
class Detector:
    """A method with checked options, ready to run on any number of series."""

    name: str
    method: Method
    limits: Limits
    model: str
    pattern: str
    holidays: Any = None
    window: Any = None
    assume: Any = None
    memory: Path | None = None
    # Whether results hold what their plots need: the evidence, and a copy of the series.
    for_plots: bool = True

    @classmethod
    def configure(
        cls,
        name: str,
        /,
        min_period: float = 2,
        max_period: float | None = None,
        min_duration: Any = None,
        max_duration: Any = None,
        model: str = "auto",
        pattern: str = "auto",
        window: Any = None,
        memory: Any = None,
        **options: Any,
    ) -> "Detector":
        """Check the options of `detect`."""
        # Like the model and the pattern, these concern what is removed.
        holidays = options.pop("holidays", "auto") if name == "auto" else None
        assume = options.pop("assume", "auto") if name == "auto" else None
        Wanted.read(holidays)
        assuming.check_assume(assume)
        method = make_method(name, options)
        check_choice("model", model, MODELS)
        check_choice("pattern", pattern, PATTERNS)
        check_window(window)
        limits = Limits(min_period, max_period, min_duration, max_duration)
        return cls(
            name, method, limits, model, pattern, holidays, window, assume, cache_folder(memory)
        )

    def settings(self) -> "Detector":
        """Return all that the results depend on, in a form that can be hashed."""
        return replace(self, memory=None, holidays=Wanted.read(self.holidays))

    def sample_of(self, rows: Rows, known: KnownAxes | None = None) -> Sample:
        """Return what is searched of a series: all of it, or its latest window."""
        return to_sample(latest_rows(rows, self.window), known)

    def run(self, sample: Sample) -> Detection:
        """Detect the seasons of one series."""
        return self.run_all([(sample, self.search_in(sample))])[0]

    def regress(
        self,
        sample: Sample,
        seasons: Sequence[Season],
        assumed: Sequence[float],
        exogenous: Exogenous | None = None,
    ) -> Fitted:
        """Fit the patterns of these seasons and the holidays, beside any exogenous variables."""
        # This may warn, so it runs also where the fit is remembered.
        wanted = wanted_on(sample.axis, self.holidays)
        settings = self.model, self.pattern, wanted, tuple(assumed)
        return remembered(self.memory, fit_sample, sample, tuple(seasons), *settings, exogenous)

    def assumed(self, sample: Sample, found: Sequence[Season]) -> tuple[float, ...]:
        """Return the lengths that are to be estimated beside the seasons found."""
        if self.assume is None or not isinstance(self.method, AutoMethod):
            return ()
        if isinstance(self.assume, str):
            search = self.limits.on(sample.axis, sample.span)
            lengths = assuming.calendar_seasons(sample, self.method, search)
        else:
            lengths = assuming.given_seasons(sample, list(self.assume))
        return assuming.not_yet_held(lengths, [season.length for season in found])

    def _without_events(self, sample: Sample) -> Sample:
        """Take out the events that the user gave, which could feign a season or hide one."""
        wanted = Wanted.read(self.holidays)
        if wanted is None or not wanted.own or not sample.axis.has_dates:
            return sample
        search = PeriodRange(2, math.inf, math.inf)
        likely = assuming.calendar_seasons(sample, AutoMethod(), search)
        given = replace(wanted, search=False)
        fitted = fit_sample(sample, (), self.model, "fixed", given, likely).adjustment
        return replace(sample, values=fitted.without_holidays(sample.values, sample.positions))

    def run_all(self, series: Sequence[tuple[Sample, PeriodRange | None]]) -> list[Detection]:
        """Detect the seasons of series that come with their `search_in`."""
        return remembered_each(self.memory, self.settings(), series, self._run_by_length)

    def _run_by_length(self, series: list[tuple[Sample, PeriodRange | None]]) -> list[Detection]:
        groups: dict[int, dict[int, tuple[Sample, PeriodRange]]] = {}
        for place, (sample, search) in enumerate(series):
            if search is not None:
                # With gaps or uneven times it has nothing to share, and gets a key of its own.
                is_whole = sample.positions is None and not np.isnan(sample.values).any()
                key = len(sample.values) if is_whole else -place
                groups.setdefault(key, {})[place] = self._without_events(sample), search
        findings: dict[int, Finding] = {}
        for group in groups.values():
            if isinstance(self.method, BatchMethod):
                findings.update(
                    zip(group, self.method.find_together([*group.values()]), strict=True)
                )
            else:
                findings.update({place: self.method.find(*one) for place, one in group.items()})
        return [
            self._described(sample, findings.get(place) or Finding())
            for place, (sample, _) in enumerate(series)
        ]

    def _described(self, sample: Sample, finding: Finding) -> Detection:
        lengths, seasons = sorted(finding.lengths), list[Season]()
        # The trend is that of the longest season, so strengths change when that is dropped.
        while lengths:
            in_logs = measured_in_logs(sample, lengths[-1], self.model)
            seasons = list(finding.choose(_measured(sample, finding, lengths[-1], in_logs)))
            if lengths.pop() in [one.length for one in seasons]:
                break
        return Detection(
            self.name,
            tuple(seasons),
            finding.candidates,
            finding.details,
            _evidence=finding.evidence() if self.for_plots and finding.evidence else None,
            _values=sample.values.copy() if self.for_plots else None,
            _positions=sample.positions,
            _axis=sample.axis,
        )

    def search_in(self, sample: Sample) -> PeriodRange | None:
        """Check that the method can take a series. Return the range to search, if there is one."""
        if (sample.axis.sparse or not sample.axis.regular) and not self.method.takes_uneven_times:
            raise ValueError(
                f"Method {self.name!r} needs evenly spaced times, and these are uneven. "
                "Use AutoSeasonality (method='auto'), which takes any times."
            )
        if self.model == "multiplicative":
            check_positive(sample.values, or_zero=True)
        search = self.limits.on(sample.axis, sample.span)
        if (
            search.longest < search.shortest
            or np.count_nonzero(~np.isnan(sample.values)) < MIN_POINTS
            or is_straight(sample.values, sample.positions)
        ):
            return None
        return search


def _measured(sample: Sample, finding: Finding, longest: float, in_logs: bool) -> list[Season]:
    """Describe the seasons of a finding, up to the longest length."""
    lengths = [length for length in finding.lengths if length <= longest]
    pvalues = dict(zip(finding.lengths, finding.pvalues, strict=False))
    strengths = dict(zip(lengths, seasonal_strengths(sample, lengths, in_logs), strict=True))
    for length in finding.since.keys() & strengths:
        shorter = [other for other in lengths if other < length]
        strengths[length] = seasonal_strengths(
            sample, [length, *shorter], in_logs, finding.since[length]
        )[0]
    return [
        Season(
            float(length),
            sample.axis.duration(length),
            strength,
            float(pvalues.get(length, math.nan)),
            calendar_name(sample.axis, length),
        )
        for length, strength in strengths.items()
    ]
