"""Holidays as terms of the regression: which kind a series gets, by its step."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from sktime_period._core.time.axis import DAY, YEAR, TimeAxis
from sktime_period._core.time.step_times import wall_seconds
from sktime_period._methods.adjustment.days_off.by_day import DayTerms, day_terms
from sktime_period._methods.adjustment.days_off.by_period import PeriodTerms, period_terms
from sktime_period._methods.adjustment.days_off.dates import LAST_YEAR
from sktime_period._methods.adjustment.days_off.wanted import Wanted
from sktime_period._methods.adjustment.days_off.week import Week
from sktime_period._methods.adjustment.observations import Observations
from sktime_period._methods.adjustment.regression.fit import Fit
from sktime_period._methods.adjustment.seasons import SeasonTerms

HolidayTerms = DayTerms | PeriodTerms

# In days: from the first step on, a value stands for a period, and beyond the second, no holiday
# moves between periods.
PERIOD_STEPS = (7, 93)
# In days: holidays are sought in what the seasons shorter than this leave.
SLOW_SEASON = 200
# The package has no earlier dates.
FIRST_YEAR = 1800


def wanted_on(axis: TimeAxis, holidays: Any) -> Wanted | None:
    """Read the option `holidays` for a series on this axis."""
    wanted = Wanted.read(holidays)
    if wanted is None:
        return None
    if axis.has_dates:
        wanted.check_codes()
        return wanted
    if wanted.has_place or wanted.own:
        warnings.warn(
            "The series has no dates, so its holidays are left in. Give it an index of dates.",
            stacklevel=2,
        )
    return None


def holiday_terms(
    wanted: Wanted, series: Observations, fit: Fit, seasons: Sequence[SeasonTerms]
) -> HolidayTerms | None:
    """Return the terms that are worth a try, judged by the first fit."""
    axis, seconds = series.axis, wall_seconds(series.axis, series.times)
    if not FIRST_YEAR < 1970 + seconds[-1] / YEAR < LAST_YEAR:
        return None
    step = np.ptp(seconds) / np.ptp(series.times) / DAY
    if axis.sparse or not axis.regular or np.median(np.diff(seconds)) < PERIOD_STEPS[0] * DAY:
        slow = [one.fixed for one in seasons if one.fixed.period * step >= SLOW_SEASON]
        quick = [one.fixed for one in seasons if one.fixed not in slow]
        unexplained = fit.steadied_residuals() + fit.values_of(*slow)
        week = Week(seconds, fit.values_of(*quick))
        return day_terms(wanted, week, unexplained, fit.scale.weights)
    if step > PERIOD_STEPS[1] or axis.scale == "fiscal_months":
        # A fiscal period is whole weeks, and its place among the days is known only to a week.
        return None
    return period_terms(wanted, axis, series.times)
