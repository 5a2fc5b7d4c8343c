"""Regress on those of many columns that earn their place, beside a level that wanders."""

import numpy as np
from scipy.signal import lfilter

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._methods.adjustment.effects import Effects
from sktime_period._signal.robust import medians, outlier_scale

# The level is an exponential mean at one of these rates; at 1, the regression is on the changes.
RATES = (0.03, 0.1, 0.2, 0.35, 0.5, 0.7, 1.0)
# A surprise counts fully up to this many standard deviations, and then its weight falls by this
# power. The columns are chosen again with those weights.
OUTLIER = 2.5
FALL = 1.5
# Before that, surprises are clipped at this many.
WILD = 3.0
# So many columns are tried, and one is taken for so many rows at most.
MAX_TRIED = 260
ROWS_A_COLUMN = 5


def sparse_effects(
    columns: FloatArray,
    values: FloatArray,
    hurdles: FloatArray,
    kin_hurdle: float,
    families: IntArray,
    freedom: int,
) -> tuple[FloatArray, float]:
    """Return an effect for each row of `columns`, mostly 0, and the share of variance left.

    A column is taken if it stands its hurdle of standard errors from 0, or `kin_hurdle` once
    another of its family is in. Family 0 goes first.
    """
    rate = _best_rate(values)
    surprises, design = _surprises(values, rate), _surprises(columns, rate)
    # Until there are weights, one wild value must not bring in a column.
    limit = WILD * (outlier_scale(surprises) or surprises.std())
    tamed, weights = np.clip(surprises, -limit, limit), np.ones(len(values))
    tried = _promising(design, tamed, families)
    design, hurdles, families = design[tried], hurdles[tried], families[tried]
    effects = np.zeros(len(columns))
    for target in (tamed, surprises):
        chosen = _forward(design, target, weights, hurdles, kin_hurdle, families, freedom)
        if not len(chosen):
            return effects, 1.0
        groups = np.unique(families[chosen] > 0, return_inverse=True)[1]
        term = Effects(np.arange(len(values)), design[chosen].T, groups, kin_hurdle - 1)
        left = surprises - term.fit(surprises, weights)
        left -= np.median(left)
        weights = 1 / np.maximum(np.abs(left) / (OUTLIER * outlier_scale(left) + 1e-300), 1) ** FALL
    effects[tried[chosen]] = term.effects
    return effects, float(weights @ left**2 / (weights @ surprises**2))


def _promising(design: FloatArray, values: FloatArray, families: IntArray) -> IntArray:
    """Return family 0, and the columns that best explain what it leaves."""
    first = design[families == 0]
    left = values - np.linalg.lstsq(first @ first.T, first @ values, 1e-9)[0] @ first
    gains = (design @ left) ** 2 / (np.einsum("ij,ij->i", design, design) + 1e-12)
    return np.sort(np.argsort(np.where(families > 0, -gains, -np.inf), kind="stable")[:MAX_TRIED])


def _surprises(values: FloatArray, rate: float) -> FloatArray:
    """Return each value less the exponential mean of those before it."""
    return np.asarray(lfilter([1, -1], [1, rate - 1], values - values[..., :1]))


def _best_rate(values: FloatArray) -> float:
    errors = np.array([_surprises(values, rate) for rate in RATES])
    return RATES[int(np.abs(errors - medians(errors)).mean(axis=1).argmin())]


def _forward(
    design: FloatArray,
    values: FloatArray,
    weights: FloatArray,
    hurdles: FloatArray,
    kin_hurdle: float,
    families: IntArray,
    freedom: int,
) -> IntArray:
    """Add the column that explains most, given those before, while any passes its hurdle."""
    values = values - np.average(values, weights=weights)
    sums, energy = design @ (weights * values), float(weights @ values**2)
    weighted = design * weights
    sizes = np.einsum("ij,ij->i", weighted, design)
    least, floor, hurdles = 1e-3 * sizes + 1e-12, 1e-12 * energy, hurdles.copy()
    factor, chosen = np.zeros((0, len(design))), list[int]()
    while len(chosen) < freedom / ROWS_A_COLUMN:
        gains = np.where(sizes > least, sums**2 / np.maximum(sizes, least), 0)
        noise = (np.maximum(energy - gains, 0) + floor) / (freedom - len(chosen))
        # With little freedom, chance gives larger ratios.
        passing = gains * (gains > hurdles**2 * noise * (1 + hurdles**2 / freedom))
        if not passing.any():
            break
        first = passing * (families == 0)
        best = int((first if first.any() else passing).argmax())
        row = (design @ weighted[best] - factor[:, best] @ factor) / np.sqrt(sizes[best])
        sums, energy = sums - row * sums[best] / np.sqrt(sizes[best]), energy - gains[best]
        sizes, factor = sizes - row**2, np.vstack((factor, row))
        kin = families == families[best]
        hurdles[kin] = np.minimum(hurdles[kin], kin_hurdle)
        chosen.append(best)
    return np.array(chosen, np.int64)
