"""Bring a series nearer to the model: a stable variance, and no outliers."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from sktime_period._core.arrays import FloatArray
from sktime_period._core.lockstep import answer
from sktime_period._methods.auto.design import Design
from sktime_period._methods.auto.outliers import has_outliers, winsorised
from sktime_period._signal.level_shifts import without_shifts
from sktime_period._signal.lines import to_unit_range
from sktime_period._signal.robust import robust_scales
from sktime_period._signal.stacks import dots, means, picked, stacked

SPREAD_BLOCKS = 8
MIN_BLOCK = 4
# The variance is stabilised if a smooth curve explains its changes this well (an F ratio).
SPREAD_SIGNIFICANCE = 10.0
MIN_SPREAD_CHANGE = 1.5
# An outlier makes a large change too, and a look at the changes is cheap.
FIRST_LOOK = 0.8
MIN_SKEW = 1.0

_MIDDLES = np.linspace(-1, 1, SPREAD_BLOCKS)


def preprocessed(design: Design, series: Sequence[FloatArray]) -> list[FloatArray]:
    """Return each series without its line and its units, and with a stable variance."""
    return list(_with_stable_variance(design, _standardised(design, stacked(series))))


async def variants(
    design: Design, values: FloatArray, raw: FloatArray, first: bool
) -> tuple[list[tuple[FloatArray, FloatArray]], bool]:
    """Return the variants to search, and whether any change is an outlier.

    They are the values themselves; the normal scores of `raw`, if the values are skewed; and the
    values winsorised, if there are outliers. The first is always searched, since a spike may be
    the season. Each is a pair: the series to take a season out of, and the series to search.
    """
    found = [(values, values)]
    is_skewed, may_have_outliers = await answer(_first_looks, design, values)
    if is_skewed:
        _, group, counts = np.unique(raw, return_inverse=True, return_counts=True)
        scores = ndtri((np.cumsum(counts) - counts / 2) / len(raw))[group]
        scores *= values.std() / scores.std()
        found.append((scores, scores))
    if may_have_outliers:
        found += [(values, cleaned) for cleaned in await winsorised(values, shocks_alone=first)]
    return found, may_have_outliers


def without_level_shifts(design: Design, raw: FloatArray) -> FloatArray | None:
    """Return the series without its level shifts, if they are most of what varies."""
    values = to_unit_range(raw)
    if (level := without_shifts(values)) is None:
        return None
    before, after = design.detrended(stacked([values, level]), 1).var(axis=1)
    return preprocessed(design, [level])[0] if after < before / 2 else None


def _first_looks(design: Design, series: Sequence[FloatArray]) -> list[list[bool]]:
    """Tell of each series whether it is skewed, and whether one of its changes is an outlier."""
    values = stacked(series)
    centred = values - means(values)
    squares = centred * centred
    skewed = np.abs(dots(squares, centred)) > MIN_SKEW * design.count * means(squares) ** 1.5
    changes = design.innovations(values)
    outlying = has_outliers(changes, FIRST_LOOK * robust_scales(changes))
    return np.array((skewed[:, 0], outlying)).T.tolist()


def _standardised(design: Design, values: FloatArray) -> FloatArray:
    return to_unit_range(design.detrended(to_unit_range(values), 1))


def _with_stable_variance(design: Design, values: FloatArray) -> FloatArray:
    """Divide the changes by their smoothly varying size; unlike logs, this ignores offsets."""
    changes = values[:, 1:] - values[:, :-1]
    if changes.shape[1] < MIN_BLOCK * SPREAD_BLOCKS:
        return values
    slopes = _spread_slopes(changes)
    if rows := np.flatnonzero(slopes).tolist():
        reach = slopes[rows] * SPREAD_BLOCKS / (SPREAD_BLOCKS - 1)
        weights = np.exp(reach * np.linspace(1, -1, changes.shape[1]))
        # A steady climb would bend under the weights, so it goes first.
        changes, spacings, squares = picked(changes, rows), np.diff(design.positions), weights**2
        changes -= spacings * (dots(changes, squares) / dots(spacings, squares))
        evened = np.zeros((len(rows), design.count))
        np.cumsum(changes * weights, axis=1, out=evened[:, 1:])
        values[rows] = _standardised(design, evened)
    return values


def _spread_slopes(changes: FloatArray) -> FloatArray:
    """Return how each row's log spread grows over half its length, or 0 if that is not clear."""
    blocks = changes[:, changes.shape[1] % SPREAD_BLOCKS :].reshape(len(changes), SPREAD_BLOCKS, -1)
    spreads = means(np.abs(blocks - means(blocks)))[..., 0]
    logs = np.log(spreads + 1e-300)
    logs -= means(logs)
    slopes = dots(logs, _MIDDLES) / (_MIDDLES @ _MIDDLES)
    misfits, explained = logs - slopes * _MIDDLES, slopes**2 * (_MIDDLES @ _MIDDLES)
    is_clear = explained * (SPREAD_BLOCKS - 2) >= SPREAD_SIGNIFICANCE * dots(misfits, misfits)
    is_clear &= 2 * np.abs(slopes) >= math.log(MIN_SPREAD_CHANGE)
    is_clear[spreads.min(axis=1) <= 1e-3 * spreads.max(axis=1)] = False
    return slopes * is_clear
