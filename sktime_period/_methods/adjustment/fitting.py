"""The model's outline: which terms a series gets, and the order in which they are fitted."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from sktime_period._core.input import Sample
from sktime_period._core.results import Season
from sktime_period._core.time.cycles import Cycle
from sktime_period._methods.adjustment.backfitting import Backfit, Part
from sktime_period._methods.adjustment.cycle_table import CycleTable
from sktime_period._methods.adjustment.days_off.sources import Wanted
from sktime_period._methods.adjustment.days_off.term import fit_days_off, wanted_on
from sktime_period._methods.adjustment.drift import fit_drift
from sktime_period._methods.adjustment.fitted import Adjustment
from sktime_period._methods.adjustment.harmonics import Harmonics
from sktime_period._methods.adjustment.model_choice import is_multiplicative
from sktime_period._methods.adjustment.months import MonthDays
from sktime_period._methods.adjustment.observations import Observations
from sktime_period._methods.adjustment.pattern import (
    AnyPattern,
    Layers,
    Product,
    first_way,
    knot_count,
    own_harmonics,
    smooth_way,
)
from sktime_period._methods.adjustment.stretches import pause_times, paused
from sktime_period._methods.adjustment.zeros import Zeros, closed_phases

PATTERNS = ("auto", "fixed")
# Where there are holidays and no season, the level is followed over this many steps.
NOMINAL_CYCLE = 14.0
# A season may shape another that is this many times as short. If it is a whole multiple of under
# the second, as a week is of a day, its own harmonics do that.
MIN_RATIO = 3
MIN_WHOLE_RATIO = 12
# Where phases are continuous, a point is fitted at the nearest of this many knots.
FINE_KNOTS = 1024
# A product's table has at most so many phases of the fast season, and has these of the slow one.
FAST_KNOTS = 336
SLOW_KNOTS = 64


def seen_twice(sample: Sample, seasons: Sequence[Season]) -> tuple[Season, ...]:
    """Return the seasons that have a pattern: R's findfrequency can name a longer period."""
    return tuple(one for one in seasons if 2 * one.length <= sample.span + 1)


def adjustment_for(
    sample: Sample,
    seasons: Sequence[Season],
    model: str,
    pattern: str = "auto",
    holidays: Any = None,
    *,
    grows: bool | None = None,
) -> Adjustment:
    """Fit what is to be removed. `grows` is `is_multiplicative`'s answer, if that is known."""
    lengths = sorted(one.length for one in seen_twice(sample, seasons))
    wanted = wanted_on(sample.axis, holidays)
    if not (lengths or wanted):
        return Adjustment(sample.axis)
    cycles = [Cycle.of(sample.axis, length) for length in lengths]
    times, values = sample.observed()
    counts = [cycle.count_at(times) for cycle in cycles]
    series = Observations(sample.axis, cycles, times, values, lengths, counts)
    fit = partial(fit_model, changing=pattern == "auto", wanted=wanted)
    if grows is None:
        grows = is_multiplicative(sample, max(lengths, default=NOMINAL_CYCLE), model)
    if not grows:
        fitted = fit(series)
        # Later steps may rely on the sign, as a logarithm or a Poisson loss does.
        may_divide = model == "auto" and values.min() >= 0 and not fitted.is_idle
        if not may_divide or (values > fitted.effect(counts, times)).all():
            return fitted
    if values.min() > 0:
        fitted = replace(fit(replace(series, values=np.log(values))), multiplicative=True)
    else:
        fitted = fit(series, ratios=True)
    return Adjustment(sample.axis) if fitted.is_idle else fitted


def fit_model(
    series: Observations, changing: bool, ratios: bool = False, wanted: Wanted | None = None
) -> Adjustment:
    """Fit the holidays, the seasons, their products and, if `changing`, their drifts.

    They add up, or with `ratios` each season is a factor, which may be 0.
    """
    shortest, longest = (end(series.periods, default=NOMINAL_CYCLE) for end in (min, max))
    still = paused(series.times, series.values, longest)
    running = series.part(~still) if still.any() else series
    centre = 0.0 if ratios else np.median(running.values)
    scale = float(np.abs(running.values - centre).max()) or 1.0
    fit = Backfit(running.times, (running.values - centre) / scale, ratios)
    seasons = [_season(running, rank) for rank in range(len(series.periods))]
    products = {pair: _product(running, *pair) for pair in _pairs(running)}
    for rank, season in enumerate(seasons):
        table = CycleTable(first_way(running.cycles[rank]))
        own = {slow: term for (fast, slow), term in products.items() if fast == rank}
        tables = [table, *(table.crossed(smooth_way(running.cycles[slow])) for slow in own)]
        fit.parts.append(Part(series.periods[rank], tables, [season, *own.values()], fit.known))

    days_off = fit_days_off(wanted, series.axis, fit) if wanted else None
    if days_off:
        fit.known = days_off.at(series.axis, fit.times)
    if seasons:
        fit.start()
        fit.settle()
    patterns = [term.pattern for term in seasons]
    for rank in range(len(seasons) * changing):
        patterns[rank] = _with_drift(patterns[rank], fit, running, rank)

    unit = 1.0 if ratios else scale
    fitted = Adjustment(
        series.axis,
        tuple(series.seasons),
        tuple(pattern.scaled(unit) for pattern in patterns),
        ratios,
        tuple(Product(*pair, unit * x.table) for pair, x in products.items() if x.table.any()),
        tuple(unit * term.error for term in seasons),
        pause_times(series.times, still, shortest),
        days_off=days_off and days_off.scaled(unit),
    )
    if not ratios or fitted.is_idle:
        return fitted
    factors = np.ones(len(still))
    factors[~still] = fit.combined()
    return replace(
        fitted,
        closed=closed_phases(running.values, running.cycles),
        zeros=Zeros.of(series.times, series.values, factors, shortest),
    )


def _season(series: Observations, rank: int) -> Harmonics | MonthDays:
    counts = series.cycles[rank]
    if series.months[rank]:
        return MonthDays(counts, series.months[rank])
    knots = knot_count(counts, FINE_KNOTS)
    return Harmonics([counts], [knots], [own_harmonics(knots, series.shorter(rank))])


def _pairs(series: Observations) -> list[tuple[int, int]]:
    """Return the ranks of each season, and of each slower one that may shape it."""
    ratios = np.outer(np.reciprocal(series.periods, dtype=float), series.periods)
    is_held = np.isclose(ratios, np.rint(ratios)) & (ratios < MIN_WHOLE_RATIO)
    pairs = np.argwhere((ratios >= MIN_RATIO) & ~is_held).tolist()
    return [(fast, slow) for fast, slow in pairs if not series.months[fast]]


def _product(series: Observations, fast: int, slow: int) -> Harmonics:
    counts = [series.cycles[fast], smooth_way(series.cycles[slow])]
    knots = min(knot_count(counts[0], SLOW_KNOTS), FAST_KNOTS)
    # The slow season is seen once in each fast cycle, which bounds its harmonics.
    fastest = min(series.periods[slow] / series.periods[fast] / 2, SLOW_KNOTS / 3)
    slow_ones = own_harmonics(SLOW_KNOTS, ()) & (np.arange(SLOW_KNOTS // 2 + 1) < fastest)
    own = [own_harmonics(knots, series.shorter(fast)), slow_ones]
    return Harmonics(counts, [knots, SLOW_KNOTS], own, vouched=False)


def _with_drift(pattern: AnyPattern, fit: Backfit, series: Observations, rank: int) -> AnyPattern:
    part = fit.parts[rank]
    (left, mass), table = fit.left(part), part.tables[0]
    # A departure that lasts is no outlier.
    weights = mass * fit.weigh(part, left - table.running_median(left), mass)
    harmonics = own_harmonics(table.columns, series.shorter(rank))
    drift = fit_drift(table, series.times, left, weights, harmonics)
    if drift is None:
        return pattern
    part.total = part.total + drift.at(first_way(series.cycles[rank]), series.times)
    return Layers((pattern, drift), (None, 0))
