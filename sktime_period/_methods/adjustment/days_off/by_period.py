"""Trading days and moving holidays in weekly and monthly data, by their share of each period."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._core.time.axis import DAY, THURSDAY, TimeAxis
from sktime_period._core.time.step_times import wall_seconds
from sktime_period._methods.adjustment.days_off.fitted import DaysOff, known_days
from sktime_period._methods.adjustment.days_off.regression import sparse_effects
from sktime_period._methods.adjustment.days_off.sources import (
    YEAR_DAYS,
    Calendar,
    Wanted,
    Years,
    calendar_of,
    end_to_end,
    is_moving,
    known_years,
    new_year,
    weekday_of,
)

# So few points cannot tell many countries apart. These have both Easters, Carnival, and the lunar,
# Islamic, Hindu and Jewish feasts between them.
SEARCHED = ("DE", "GR", "CN", "SA", "IN", "IL", "US", "BR")
# Carnival is an optional holiday there. Those of the others would only add rivals.
WITH_OPTIONAL = ("BR",)
# The points needed beyond one for each period of the year.
MIN_FREEDOM = 24
# The search needs this many years: beside a yearly season, some feast will fit any two.
SEARCH_YEARS = 3
# In standard errors: what trading days need, a holiday that was named, and one that was sought.
TRADING_HURDLE = 3.2
TOLD_HURDLE = 3.3
SOUGHT_HURDLE = 4.2
# Once one of its spans or weekdays is in, another needs only this.
KIN_HURDLE = 1.5
# The days from a moving holiday's first that may have an effect.
SPANS = (range(7), range(-7, 0), range(-21, 0), range(21), range(-2, 2))
TRADING_DAYS, LEAP_DAY, WORKING_DAYS_OFF = "Trading days", "Leap day", "Holidays on working days"
# The weights of the weekdays: working days against the weekend, and each day against the rest.
_CONTRASTS = np.vstack(([2, 2, 2, 2, 2, -5, -5], 7 * np.eye(7) - 1)) / 7


class Count(NamedTuple):
    """Days that are counted in each period, so many for each time that the holiday comes."""

    name: str
    days: IntArray
    each: int


def fit_by_period(
    wanted: Wanted, axis: TimeAxis, steps: FloatArray, values: FloatArray
) -> DaysOff | None:
    """Fit the effects on values at these steps. A date may label its period's start or its end."""
    first, last = (wall_seconds(axis, steps[[0, -1]]) // DAY).astype(np.int64)
    length = (last - first) / max(steps[-1] - steps[0], 1)
    phases = round(YEAR_DAYS / length)
    if len(steps) - phases < MIN_FREEDOM:
        return None
    years = known_years(np.array([first, last]))
    told = wanted.told(years)
    named = list(_counts(told, wanted.own))
    searches = wanted.search and len(steps) >= SEARCH_YEARS * phases
    counts = named + (_sought(years) if searches else [])
    names = [TRADING_DAYS] * len(_CONTRASTS) + [LEAP_DAY] + [one.name for one in counts]
    families = np.array([names.index(name) for name in names])
    hurdles = np.repeat(
        [TRADING_HURDLE, TOLD_HURDLE, SOUGHT_HURDLE],
        [len(_CONTRASTS) + 1, len(named), len(counts) - len(named)],
    )

    fits = []
    for at_end in (False, True)[: 1 + (axis.scale != "months" or axis.step > 1)]:
        bounds = _bounds(axis, steps, at_end)
        columns = _columns(counts, bounds)
        centred = _less_usual(np.vstack((columns, values)), bounds, phases)
        freedom = len(steps) - phases
        fits.append(
            (
                *sparse_effects(centred[:-1], centred[-1], hurdles, KIN_HURDLE, families, freedom),
                at_end,
            )
        )
    effects, _, at_end = min(fits, key=lambda fit: fit[1])
    if not effects.any():
        return None

    reach = (np.array([new_year(years[0]), new_year(years[1] + 1)]) - first) / length + steps[0]
    keys = np.arange(int(reach[0]) - 1, int(reach[1]) + 2)
    bounds, own = _bounds(axis, keys.astype(float), at_end), len(_CONTRASTS) + 1
    used = np.append(np.arange(own), own + np.flatnonzero(effects[own:]))
    total = effects[used] @ _columns([counts[rank - own] for rank in used[own:]], bounds)
    sizes = np.concatenate(
        ((_CONTRASTS[:, :5].mean(1) - _CONTRASTS[:, 5:].mean(1)), [1], [one.each for one in counts])
    )
    kept = {
        names[rank]: (effects * sizes)[families == families[rank]].sum()
        for rank in np.flatnonzero(effects)
    }
    dates = {one.name: one.days for one in counts if one.name in kept}
    known = known_days(dates, wanted.own, years, last)
    weights = (total - effects[own - 1] * length)[:, None]
    return DaysOff(
        keys, weights, np.ones((1, 1, 1)), True, known, (*kept,), np.array([*kept.values()])
    )


def _bounds(axis: TimeAxis, steps: FloatArray, at_end: bool) -> IntArray:
    """Return each period's first day, and the first after it."""
    by_month = "months" in axis.scale
    steps = steps - at_end * (1 - by_month / axis.step)
    days = [wall_seconds(axis, steps + ahead) // DAY for ahead in (0, 1)]
    return np.asarray(np.array(days, np.int64) + (at_end and not by_month))


def _columns(counts: list[Count], bounds: IntArray) -> FloatArray:
    """Return a row for each contrast of weekdays, one for the length, and one for each count."""
    weekdays = np.diff((bounds[:, None] + THURSDAY + 6 - np.arange(7)[:, None]) // 7, axis=0)[0]
    ends, shape = bounds[[0, 1], [0, -1]], (len(counts), bounds.shape[1])
    each = [one.days[slice(*one.days.searchsorted(ends).tolist())] for one in counts]
    days = end_to_end(each)
    periods = bounds[1].searchsorted(days, "right")
    cells = np.repeat(np.arange(shape[0]) * shape[1], [len(one) for one in each]) + periods
    within = np.bincount(cells, days >= bounds[0, periods], shape[0] * shape[1]).reshape(shape)
    return np.vstack((_CONTRASTS @ weekdays, bounds[1] - bounds[0], within))


def _less_usual(rows: FloatArray, bounds: IntArray, phases: int) -> FloatArray:
    """Take out each row's mean for the time of year, which is the yearly season's."""
    phase = (bounds.mean(axis=0) / YEAR_DAYS * phases).astype(np.int64) % phases
    flags = phase == np.arange(phases)[:, None]
    return np.asarray(rows - (rows @ flags.T / np.maximum(flags.sum(axis=1), 1))[:, phase])


def _counts(calendar: Calendar, own: Calendar) -> Iterator[Count]:
    public = [dates for name, dates in calendar.items() if name not in own]
    off = np.unique(end_to_end(public))
    if len(off):
        yield Count(WORKING_DAYS_OFF, off[weekday_of(off) < 5], 1)
    anchors: list[IntArray] = []
    for name, dates in calendar.items():
        if name in own:
            yield Count(name, dates, 1)
        firsts = dates[np.diff(dates, prepend=-np.inf) > 7]
        # Good Friday and Easter Monday are one feast here.
        if not is_moving(firsts) or (name not in own and not _is_yearly_and_new(firsts, anchors)):
            continue
        anchors.append(firsts)
        for span in SPANS:
            yield Count(name, np.unique(firsts[:, None] + span), len(span))


def _is_yearly_and_new(firsts: IntArray, anchors: list[IntArray]) -> bool:
    near = (np.diff(one.searchsorted([firsts - 8, firsts + 8]), axis=0).mean() for one in anchors)
    return bool(
        len(firsts) > 10 and 340 < np.median(np.diff(firsts)) < 390 and max(near, default=0) < 0.9
    )


@lru_cache(maxsize=16)
def _sought(years: Years) -> list[Count]:
    calendars = [calendar_of(code, years, code in WITH_OPTIONAL) for code in SEARCHED]
    counts = [one for calendar in calendars for one in _counts(calendar, {})]
    return list({one.days.tobytes(): one for one in reversed(counts)}.values())[::-1]
