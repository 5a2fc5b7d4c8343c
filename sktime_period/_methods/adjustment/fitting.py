"""The fit in outline: leave out pauses, choose to add or to multiply, and fit all terms."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._core.input import Sample
from sktime_period._core.results import Season
from sktime_period._core.time.cycles import Cycle
from sktime_period._methods.adjustment.days_off.term import wanted_on
from sktime_period._methods.adjustment.disruptions import disrupted
from sktime_period._methods.adjustment.fitted import Adjustment
from sktime_period._methods.adjustment.model import MIN_POINTS, Model, Options
from sktime_period._methods.adjustment.observations import Observations
from sktime_period._methods.adjustment.pauses import pause_times, paused
from sktime_period._methods.adjustment.regressors import Exogenous, Regression

MODELS = ("auto", "additive", "multiplicative")
PATTERNS = ("auto", "fixed")
# Where there are holidays and no season, a pause is judged over this many steps.
NOMINAL_CYCLE = 14.0
# A series that is so often 0 has met its floor, which no sum of seasons respects.
MANY_ZEROS = 0.02
# Where the two scales agree the simpler serves, so multiplying needs this log Bayes factor.
MULTIPLYING_PENALTY = 1.0
# Rough fits settle that only if one leads by this much for each point. Else both are refined.
CLEAR_LEAD = 0.015
# Beside X, a season needs this one to count as the series' own.
OWN_SEASON_PENALTY = 3.0


@dataclass(frozen=True, eq=False)
class Fitted:
    """What is to be removed; what X explains; and the lengths of the seasons that are all X's."""

    adjustment: Adjustment
    regression: Regression | None = None
    explained: tuple[float, ...] = ()


def check_positive(values: FloatArray, or_zero: bool = False) -> None:
    """Refuse values that a multiplicative model cannot take."""
    if (values < 0 if or_zero else values <= 0).any():
        raise ValueError(
            f"model='multiplicative' needs values {'from zero up' if or_zero else 'above zero'}, "
            f"but the series reaches {np.nanmin(values):g}. Use model='additive', or shift it up."
        )


def seen_twice(sample: Sample, seasons: Sequence[Season]) -> tuple[Season, ...]:
    """Return the seasons that have a pattern: R's findfrequency can name a longer period."""
    return tuple(one for one in seasons if 2 * one.length <= sample.span + 1)


def fit_sample(
    sample: Sample,
    seasons: Sequence[Season],
    model: str,
    pattern: str = "auto",
    holidays: Any = None,
    assumed: Sequence[float] = (),
    exogenous: Exogenous | None = None,
) -> Fitted:
    """Fit these seasons, the holidays, and what holds of those `assumed`, beside any X."""
    lengths = sorted({*(one.length for one in seen_twice(sample, seasons)), *assumed})
    wanted = wanted_on(sample.axis, holidays)
    if not (lengths or wanted or exogenous):
        return Fitted(Adjustment(sample.axis))
    cycles = [Cycle.of(sample.axis, length) for length in lengths]
    times, values = sample.observed()
    counts = [cycle.count_at(times) for cycle in cycles]
    series = Observations(sample.axis, cycles, times, values, lengths, counts, tuple(assumed))
    return fit_series(series, model, Options(pattern == "auto", wanted, exogenous))


def fit_series(series: Observations, model: str, options: Options) -> Fitted:
    """Fit the seasons, their interactions, and what the options add."""
    still = paused(series.times, series.values, max(series.periods, default=NOMINAL_CYCLE))
    running = series.part(~still) if still.any() else series
    if len(running.values) < MIN_POINTS or not np.ptp(running.values):
        return Fitted(Adjustment(series.axis))
    options = replace(options, disrupted=disrupted(running))
    chosen, explained = _without_explained(_likelier_model(running, model, options))
    chosen, trust = _weigh_assumed(chosen)
    chosen.complete(trust)
    adjustment = chosen.adjustment()
    if adjustment.is_idle:
        return Fitted(Adjustment(series.axis), chosen.regression(), explained)
    shortest = min(series.periods, default=NOMINAL_CYCLE)
    adjustment = replace(adjustment, pauses=pause_times(series.times, still, shortest))
    if model == "auto" and _turns_negative(series, adjustment):
        # Later steps may rely on the sign, as a logarithm or a Poisson loss does.
        return fit_series(series, "multiplicative", options)
    return Fitted(adjustment, chosen.regression(), explained)


def _likelier_model(series: Observations, model: str, options: Options) -> Model:
    """Return a refined fit on the scale that `model` names, or on the likelier of the two."""
    if model != "auto" or series.values.min() < 0:
        return Model(series, model == "multiplicative", options).refined()
    multiplying = Model(series, True, options)
    is_often_zero = np.mean(series.values == 0) > MANY_ZEROS and not options.exogenous
    has_closed_phases = len(multiplying.series.times) < len(series.times)
    if is_often_zero or has_closed_phases:
        return multiplying.refined()
    adding = Model(series, False, options)
    lead = multiplying.advantage_over(adding) - MULTIPLYING_PENALTY
    if abs(lead) > CLEAR_LEAD * len(series.times):
        return (multiplying if lead > 0 else adding).refined()
    lead = multiplying.refined().advantage_over(adding.refined()) - MULTIPLYING_PENALTY
    return multiplying if lead > 0 else adding


def _without_explained(model: Model) -> tuple[Model, tuple[float, ...]]:
    """Drop the seasons that X accounts for. Return that fit, and their lengths."""
    explained: list[float] = []
    for length in reversed(model.whole.periods) if model.regression() else ():
        if length in model.whole.assumed:
            continue
        without = model.without(length)
        advantage = model.advantage_over(without)
        if without.regression() and (advantage < OWN_SEASON_PENALTY or not model.uses(length)):
            model, explained = without, [length, *explained]
    return model, tuple(explained)


def _weigh_assumed(model: Model) -> tuple[Model, dict[float, float]]:
    """Drop the assumed seasons that earn no trust. Return that fit, and the trust in the others."""
    trust = {}
    for length in sorted(model.whole.assumed, reverse=True):
        without = model.without(length)
        if share := model.trust_in(length, without):
            trust[length] = share
        else:
            model = without
    return model, trust


def _turns_negative(series: Observations, adjustment: Adjustment) -> bool:
    if adjustment.multiplicative or series.values.min() < 0:
        return False
    counts = [series.cycles[series.seasons.index(cycle)] for cycle in adjustment.cycles]
    effect = adjustment.effect(counts, series.times)
    return bool(((series.values <= effect) & (effect > 0)).any())
