"""What a fit makes of some values: the parts that it removes, and the trend of what is left."""

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._core.input import Rows, average_repeats
from sktime_period._methods.adjustment.fitted import Adjustment
from sktime_period._methods.adjustment.model import MIN_POINTS
from sktime_period._methods.adjustment.regression.fit import Fit
from sktime_period._methods.adjustment.regression.scales import Linear

# The rounds in which the trend's smoothness and the outliers are estimated.
TREND_ROUNDS = 3


def components_of(
    adjustment: Adjustment, rows: Rows, history: Rows, names: list[str]
) -> dict[str, FloatArray]:
    """Return the columns of `components`. `names` has those of the seasons.

    The trend runs through the `history` too, so a few new rows have one, and so has the future.
    """
    adjusted = adjustment.apply(rows, restore=False)
    trend = _trend(adjustment, rows, adjusted, history)
    counts, positions = adjustment.located(rows.times_or_rows)
    effects = dict(zip(names, adjustment.seasons(counts, positions), strict=True))
    if adjustment.days_off:
        effects["holidays"] = adjustment.holidays(positions)
    if not adjustment.multiplicative:
        seasonal, remainder = sum(effects.values(), np.zeros(len(trend))), adjusted - trend
    else:
        seasonal = adjustment.factors(counts, positions)
        # At a quiet time, a series with zeros is not simply divided by its factor.
        np.divide(rows.values, adjusted, out=seasonal, where=np.abs(adjusted) > 0)
        remainder = np.divide(adjusted, trend, out=adjusted + 1, where=trend != 0)
        effects = {name: adjustment.as_factors(effect) for name, effect in effects.items()}
        for name, is_closed in zip(names, adjustment.closed_at(counts, positions), strict=False):
            effects[name][is_closed] = 0
        effects = _with_product(effects, seasonal)
    parts = {"observed": rows.values, "trend": trend, "seasonal": seasonal, "remainder": remainder}
    return parts | effects


def _with_product(parts: dict[str, FloatArray], seasonal: FloatArray) -> dict[str, FloatArray]:
    """Make factors multiply to `seasonal`. At each time the smallest takes up any difference."""
    if not parts:
        return parts
    factors = np.array(list(parts.values()))
    smallest = factors.argmin(axis=0), np.arange(len(seasonal))
    factors[smallest] = 1
    others = factors.prod(axis=0)
    factors[smallest] = np.divide(seasonal, others, out=np.zeros(len(others)), where=others > 0)
    return dict(zip(parts, factors, strict=True))


def _trend(adjustment: Adjustment, rows: Rows, adjusted: FloatArray, history: Rows) -> FloatArray:
    """Return the local level of the adjusted values. Beyond them it stays as it was."""
    positions, earlier = (adjustment.axis.positions(x.times_or_rows) for x in (rows, history))
    is_kept = ~np.isin(earlier, positions[~np.isnan(adjusted)])
    times = np.append(earlier[is_kept], positions)
    values = np.append(adjustment.apply(history, restore=False)[is_kept], adjusted)
    times, values = average_repeats(times[~np.isnan(values)], values[~np.isnan(values)])
    if len(values) < MIN_POINTS or not np.ptp(values):
        return np.full(len(positions), np.median(values) if len(values) else np.nan)
    scale = Linear(values, adjustment.multiplicative and values.min() > 0)
    fit = Fit(times, scale)
    fit.run(TREND_ROUNDS, fewest=TREND_ROUNDS)
    level = scale.values_of(fit.effects + fit.local_level())
    return np.interp(positions, times, np.clip(level, values.min(), values.max()))
