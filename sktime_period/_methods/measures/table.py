"""The 13 measures, and their maps onto [0, 1]."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.special import expit

from sktime_period._core.arrays import FloatArray
from sktime_period._methods.measures import statistics
from sktime_period._methods.measures.box_cox import box_cox, guerrero, inverse_box_cox
from sktime_period._methods.measures.smoothers import SPLINE_RANK, penalised_spline, periodic_stl
from sktime_period._signal.lines import fill_gaps, longest_run

# Variation below this share of a series' size is rounding. The article's 1e-10 has units.
NO_VARIATION = 1e-12
MIN_RUN_SHARE = 0.25


def _squash(x: float, a: float, b: float) -> float:
    """Map [0, infinity) onto [0, 1): the article's f1."""
    shrunk = math.exp(-a * x)
    return (1 - shrunk) / (1 + b * shrunk)


def _squash_share(x: float, a: float, b: float) -> float:
    """Map [0, 1] onto itself: the article's f2."""
    return min(_squash(x, a, b) / _squash(1, a, b), 1.0)


_SHAPE_SCALES: dict[str, Callable[[float], float]] = {
    "autocorrelation": partial(_squash_share, a=7.53, b=0.103),
    "nonlinearity": partial(_squash, a=0.069, b=2.304),
    "skewness": partial(_squash, a=1.510, b=5.993),
    "kurtosis": partial(_squash, a=2.273, b=11567),
}
SCALES: dict[str, Callable[[float], float]] = {
    "frequency": lambda period: _squash(period - 1, a=1 / 50, b=1),
    "trend": float,
    "seasonal": float,
    **_SHAPE_SCALES,
    "hurst": float,
    "lyapunov": expit,
    **{f"adjusted_{name}": scale for name, scale in _SHAPE_SCALES.items()},
}


def measure(values: FloatArray, period: int, scaled: bool) -> list[float]:
    """Return the measures in the order of `SCALES`, NaN for those that cannot be computed."""
    with np.errstate(all="ignore"):
        run = longest_run(values)
        power = guerrero(values[run], period) if np.nanmin(values) >= 0 else None
        transformed = values if power is None else box_cox(values, power)
        trend, season, adjusted = _decompose(transformed, period, run)
        restored = adjusted if power is None else inverse_box_cox(adjusted, power)
        raw = [
            float(period),
            trend,
            season,
            *_shape(values, values, len(values)),
            statistics.hurst(values),
            statistics.lyapunov(values, period),
            *_shape(adjusted, restored, len(values)),
        ]
    return (
        [float(scale(x)) for scale, x in zip(SCALES.values(), raw, strict=True)] if scaled else raw
    )


def _shape(values: FloatArray, in_own_units: FloatArray, count: int) -> list[float]:
    return [
        statistics.box_pierce(values) / (count * statistics.BOX_PIERCE_LAGS),
        statistics.terasvirta(values),
        statistics.moment(in_own_units, 3),
        statistics.moment(in_own_units, 4),
    ]


def _decompose(values: FloatArray, period: int, run: slice) -> tuple[float, float, FloatArray]:
    """Return the strengths of trend and season, and the series without them."""
    if period > 1:
        # R keeps the longest run, which scattered gaps can cut to almost nothing.
        is_enough = run.stop - run.start > max(2 * period, MIN_RUN_SHARE * len(values))
        values = values[run] if is_enough or np.isnan(values).mean() > 0.5 else fill_gaps(values)
    count = np.count_nonzero(np.isfinite(values))
    if count <= (2 * period if period > 1 else SPLINE_RANK) or np.isinf(values).any():
        return math.nan, math.nan if period > 1 else 0.0, np.full(1, np.nan)
    size = float(np.nanmax(np.abs(values))) or 1.0
    values = values / size
    if period > 1:
        trend, season = periodic_stl(values, period)
    else:
        trend, season = penalised_spline(values), np.zeros(len(values))
    remainder = values - trend - season
    if np.nanstd(remainder) < NO_VARIATION:
        remainder *= 0

    def strength(component: FloatArray) -> float:
        spread = float(np.nanstd(remainder + component))
        return (
            max(1 - float(np.nanvar(remainder)) / spread**2, 0.0) if spread > NO_VARIATION else 0.0
        )

    return strength(trend), strength(season), size * (remainder + np.nanmean(trend))
