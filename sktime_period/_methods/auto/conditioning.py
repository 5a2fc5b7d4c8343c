"""Bring a series nearer to the model: an even spread, and no wild values."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import ndtri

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
# A wild value makes a large change too, and a look at the changes is cheap.
FIRST_LOOK = 0.8
MIN_SKEW = 1.0


def versions(
    design: Design, values: FloatArray, raw: FloatArray, first: bool
) -> Iterator[tuple[FloatArray, FloatArray]]:
    """Yield the versions to search, each after the series to take its season out of.

    They are the values; if those are skewed, the normal scores of `raw`; and if some are wild,
    the values tamed. None replaces the plain one, since a spike may be the season.
    """
    yield values, values
    centred = values - values.mean()
    squares = centred * centred
    if abs(squares @ centred) > MIN_SKEW * len(values) * squares.mean() ** 1.5:
        _, group, counts = np.unique(raw, return_inverse=True, return_counts=True)
        scores = ndtri((np.cumsum(counts) - counts / 2) / len(raw))[group]
        scores *= values.std() / scores.std()
        yield scores, scores
    changes = design.innovations(values)
    if is_wild(changes, FIRST_LOOK * robust_scale(changes)):
        yield from ((values, calm) for calm in tamed(values, shocks_alone=first))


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
