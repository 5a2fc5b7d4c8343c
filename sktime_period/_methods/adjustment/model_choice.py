"""Additive or multiplicative: whether a season's size follows the level."""

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._core.input import Sample
from sktime_period._signal.robust import medians
from sktime_period._signal.stacks import dots, means

MODELS = ("auto", "additive", "multiplicative")
# Where the level moves by less than 5%, the two models agree, and the simpler one serves.
MIN_LEVEL_CHANGE = 0.05
# A cycle whose log spread exceeds both models' by this much holds a shock, and has no say.
SHOCK = 0.4
# A series that is so often 0 has met its floor, which no sum of seasons respects.
MANY_ZEROS = 0.02
MIN_BLOCK_POINTS = 4
# More blocks than this add time and no certainty.
MAX_BLOCKS = 500


def check_positive(values: FloatArray, or_zero: bool = False) -> None:
    """Refuse values that a multiplicative model cannot take."""
    if (values < 0 if or_zero else values <= 0).any():
        raise ValueError(
            f"model='multiplicative' needs values {'from zero up' if or_zero else 'above zero'}, "
            f"but the series reaches {np.nanmin(values):g}. Use model='additive', or shift it up."
        )


def is_multiplicative(sample: Sample, length: float, model: str) -> bool:
    """Resolve `model`; "auto" asks whether cycles are steadier in size on the log scale."""
    if model != "auto":
        return model == "multiplicative"
    if np.fmin.reduce(sample.values) < 0 or np.fmax.reduce(sample.values) == 0:
        return False
    if np.count_nonzero(sample.values == 0) > MANY_ZEROS * len(sample.values):
        return True
    levels, spreads = _cycle_levels_and_spreads(sample, length)
    if len(levels) < 2 or levels.max() - levels.min() < MIN_LEVEL_CHANGE:
        return False
    # The spread grows as level**power: 0 is additive, 1 multiplicative.
    misfits = np.array((spreads, spreads - levels))
    misfits -= medians(misfits)
    additive, multiplicative = np.abs(misfits) @ (np.minimum(*misfits) < SHOCK)
    return bool(multiplicative < additive)


def _cycle_levels_and_spreads(sample: Sample, length: float) -> tuple[FloatArray, FloatArray]:
    """Return the log mean and the log spread about the trend of blocks a cycle long."""
    values = sample.values[~np.isnan(sample.values)]
    points_a_cycle = length * len(values) / sample.span
    width = max(round(points_a_cycle * np.ceil(MIN_BLOCK_POINTS / points_a_cycle)), 2)
    count = len(values) // width
    if count < 2:
        return np.empty(0), np.empty(0)
    blocks = values[len(values) - count * width :].reshape(count, width)
    blocks = blocks[:: 1 + count // MAX_BLOCKS] / values.max()
    levels, ramp = means(blocks), np.arange(width) - (width - 1) / 2
    rest = blocks - levels - dots(blocks, ramp) * (ramp / (ramp @ ramp))
    spreads = np.sqrt(dots(rest, rest) / width)
    usable = (spreads > 0) & (levels > 0)
    return np.log(levels[usable]), np.log(spreads[usable])
