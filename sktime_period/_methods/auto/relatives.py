"""Tell a season from its harmonics and multiples, by how its power lies among the harmonics."""

import math

import numpy as np

from sktime_period._core.arrays import ComplexArray
from sktime_period._methods.auto.fitting import Fit
from sktime_period._methods.auto.shape_prior import weigh_harmonics

# A multiple of a period must add this share of power, or it is only the same season again.
MIN_ADDED_SHARE = 0.01
# A divisor is worth a fit if the harmonics alone put it this near in log odds.
DIVISOR_MARGIN = 3.0
# Reading every k-th harmonic as a season of its own costs this over k, and again over that
# season's length: a strong third harmonic, or a strong zigzag, is mostly just shape.
NESTING_CHARGE = 15.0
NESTING_BONUS = 2.0
MIN_NESTING = 3
STRONGEST = 4
MAX_FACTOR = 400


def factors(fit: Fit) -> list[int]:
    """Return what the length might be divided by: the strongest harmonics' orders' divisors."""
    orders = (np.argsort(-fit.gains[:MAX_FACTOR])[:STRONGEST] + 1).tolist()
    return sorted({k for order in orders for k in range(2, order + 1) if order % k == 0})


def adds_little(amplitudes: ComplexArray, factor: int) -> bool:
    """Tell whether nearly all the power lies in the harmonics of length / factor."""
    power = np.square(np.abs(amplitudes))
    return bool(power[factor - 1 :: factor].sum() > (1 - MIN_ADDED_SHARE) * power.sum())


def likeliest_divisor(fit: Fit, allowed: list[int]) -> int | None:
    """Return the factor whose harmonics alone would do best, if that is about as well."""
    best, lowest = None, fit.charge + DIVISOR_MARGIN
    for factor in allowed:
        inner = slice(factor - 1, None, factor)
        cost = fit.gains.sum() - fit.gains[inner].sum() - math.log(factor)
        if cost < lowest:
            cost += weigh_harmonics(fit.gains[inner], fit.harmonics.pairs[inner])[0]
        if cost < lowest:
            best, lowest = factor, cost
    return best


def nested_factor(fit: Fit, allowed: list[int]) -> int | None:
    """Return the factor whose harmonics stand apart from the rest, as a week's days do."""
    gains, pairs, sizes = fit.gains, fit.harmonics.pairs, np.abs(fit.amplitudes)
    best, lowest = None, fit.charge + NESTING_BONUS
    for factor in allowed:
        near = slice(factor - 3, factor + 2)
        if factor < MIN_NESTING or any(x[factor - 1] < x[near].max() for x in (gains, sizes)):
            continue
        inner = slice(factor - 1, None, factor)
        outer_gains, outer_pairs = gains.copy(), pairs.copy()
        outer_gains[inner] = outer_pairs[inner] = 0
        charge = NESTING_CHARGE * (1 / factor + factor / fit.length)
        charge += weigh_harmonics(gains[inner], pairs[inner])[0]
        charge += weigh_harmonics(outer_gains, outer_pairs)[0]
        if charge < lowest:
            best, lowest = factor, charge
    return best
