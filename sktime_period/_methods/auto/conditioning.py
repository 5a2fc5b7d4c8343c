"""Bring a series nearer to the model: an even spread, and no wild values."""

import math

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._methods.auto.design import Design
from sktime_period._methods.auto.outliers import is_wild, tamed
from sktime_period._signal.lines import remove_line, to_unit_range
from sktime_period._signal.robust import robust_scale

SPREAD_BLOCKS = 8
MIN_BLOCK = 4
# The spread is evened out if a smooth curve explains its changes this well (an F ratio).
SPREAD_SIGNIFICANCE = 10.0
MIN_SPREAD_CHANGE = 1.5
FIRST_LOOK = 0.8

Version = tuple[Design, FloatArray]


def first_versions(positions: FloatArray, values: FloatArray, on_grid: bool) -> list[Version]:
    """Return the series with an even spread: as it is, and with any wild values tamed."""
    plain = with_even_spread(values, positions)
    design = Design(positions, plain, on_grid)
    others = tamed(plain, shocks_alone=True) if _may_be_wild(design, plain) else []
    # Wild values can hide a change of spread, so it is looked for again without them.
    others = [with_even_spread(standardised(other, positions), positions) for other in others]
    return [(design, plain), *(_version(design, other) for other in others)]


def further_versions(design: Design, rest: FloatArray) -> list[Version]:
    """Return what a season left: as it is, and with any wild values tamed."""
    design, _ = _version(design, rest)
    others = tamed(rest, shocks_alone=False) if _may_be_wild(design, rest) else []
    return [(design, rest), *(_version(design, other) for other in others)]


def _version(like: Design, values: FloatArray) -> Version:
    return (like if like.complete else Design(like.positions, values, like.on_grid)), values


def _may_be_wild(design: Design, values: FloatArray) -> bool:
    """Tell whether any change is too large, given the time that it took."""
    innovations = design.innovations(values)
    if innovations is not None:
        return is_wild(innovations, robust_scale(innovations))
    # A wild value makes a large change too, and this look is far cheaper than the full one.
    changes = np.diff(values)
    return is_wild(changes, FIRST_LOOK * robust_scale(changes))


def standardised(values: FloatArray, positions: FloatArray) -> FloatArray:
    """Remove the line and the units."""
    return to_unit_range(remove_line(to_unit_range(values), positions))


def with_even_spread(values: FloatArray, positions: FloatArray) -> FloatArray:
    """Divide the changes by their smoothly varying size; unlike logs, this ignores offsets."""
    changes = np.diff(values)
    width = len(changes) // SPREAD_BLOCKS
    if width < MIN_BLOCK:
        return values
    blocks = changes[len(changes) - width * SPREAD_BLOCKS :].reshape(SPREAD_BLOCKS, width)
    spreads = np.abs(blocks - blocks.mean(axis=1, keepdims=True)).mean(axis=1)
    if spreads.min() <= 1e-3 * spreads.max():
        return values
    logs = np.log(spreads)
    logs -= logs.mean()
    middles = np.linspace(-1, 1, SPREAD_BLOCKS)
    slope = middles @ logs / (middles @ middles)
    misfit = float(np.square(logs - slope * middles).sum())
    explained = slope**2 * (middles @ middles)
    if 2 * abs(slope) < math.log(MIN_SPREAD_CHANGE) or (
        explained * (SPREAD_BLOCKS - 2) < SPREAD_SIGNIFICANCE * misfit
    ):
        return values
    reach = slope * SPREAD_BLOCKS / (SPREAD_BLOCKS - 1)
    weights = np.exp(np.linspace(reach, -reach, len(changes)))
    # A steady climb would bend under the weights, so it goes first.
    spacings = np.diff(positions)
    changes -= spacings * (changes @ weights**2 / (spacings @ weights**2))
    return standardised(np.concatenate(([0.0], np.cumsum(changes * weights))), positions)
