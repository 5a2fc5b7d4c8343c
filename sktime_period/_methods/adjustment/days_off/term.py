"""Holidays within the model: what they are fitted to, by the series' step."""

import warnings
from typing import Any

import numpy as np
from scipy.ndimage import median_filter

from sktime_period._core.time.axis import DAY, YEAR, TimeAxis
from sktime_period._core.time.step_times import wall_seconds
from sktime_period._methods.adjustment.backfitting import Backfit
from sktime_period._methods.adjustment.days_off.by_day import fit_by_day
from sktime_period._methods.adjustment.days_off.by_period import fit_by_period
from sktime_period._methods.adjustment.days_off.fitted import DaysOff
from sktime_period._methods.adjustment.days_off.sources import LAST_YEAR, Wanted
from sktime_period._methods.adjustment.zeros import FLOOR, TELLING

# In days: from the first step on, a value stands for a period, and beyond the second, no holiday
# moves between periods.
PERIOD_STEPS = (7, 93)
# Seasons from this many days on are fitted after the holidays, which they would take for their own.
SLOW_SEASON = 200
# In weeks and months the year goes first, but not a longer season: moving feasts can feign one.
SLOWER_SEASON = 400
# The package has no earlier dates.
FIRST_YEAR = 1800
LEVEL_POINTS = 25


def wanted_on(axis: TimeAxis, holidays: Any) -> Wanted | None:
    """Read the option `holidays` for a series on this axis."""
    wanted = Wanted.read(holidays)
    if wanted is None:
        return None
    if axis.has_dates:
        wanted.check_codes()
        return wanted
    if wanted.codes or wanted.own:
        warnings.warn(
            "The series has no dates, so its holidays are left in. Give it an index of dates.",
            stacklevel=2,
        )
    return None


def fit_days_off(wanted: Wanted, axis: TimeAxis, fit: Backfit) -> DaysOff | None:
    """Fit the holidays to what the medians of the seasons' phases leave."""
    seconds = wall_seconds(axis, fit.times)
    if len(seconds) < 2 or not FIRST_YEAR < 1970 + seconds[-1] / YEAR < LAST_YEAR:
        return None
    step = np.ptp(seconds) / np.ptp(fit.times) / DAY
    if axis.sparse or not axis.regular or np.median(np.diff(seconds)) < PERIOD_STEPS[0] * DAY:
        quick = [part for part in fit.parts if part.length * step < SLOW_SEASON]
        fit.take_medians(quick, products=False)
        return fit_by_day(wanted, seconds, fit.values, fit.combined(), fit.ratios)
    # A fiscal period is whole weeks, and its place among the days is known only to a week.
    if step > PERIOD_STEPS[1] or axis.scale == "fiscal_months":
        return None
    fit.take_medians([part for part in fit.parts if part.length * step < SLOWER_SEASON], False)
    usual = fit.combined()
    if not fit.ratios:
        return fit_by_period(wanted, axis, fit.times, fit.values - usual)
    times, adjusted = (
        fit.times[usual > TELLING],
        (fit.values / np.maximum(usual, FLOOR))[usual > TELLING],
    )
    level = median_filter(adjusted, LEVEL_POINTS, mode="mirror")
    return fit_by_period(wanted, axis, times, adjusted / level - 1) if level.all() else None
