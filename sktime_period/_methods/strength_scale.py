"""The scale on which a season's strength is measured. Detection cannot wait for a fit to tell."""

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._core.input import Sample
from sktime_period._signal.robust import medians
from sktime_period._signal.stacks import dots, means

# Where the level moves by less than 5%, the two scales agree, and the simpler one serves.
MIN_LEVEL_CHANGE = 0.05
# A cycle whose log spread exceeds that of both scales by this much holds a shock, and has no say.
SHOCK = 0.4
MIN_BLOCK_POINTS = 4
# More blocks than this add time and no certainty.
MAX_BLOCKS = 500


def measured_in_logs(sample: Sample, length: float, model: str) -> bool:
    """Choose the scale of the strengths; "auto" asks on which the cycles are steadier in size."""
    if np.fmin.reduce(sample.values) <= 0:
        return False
    if model != "auto":
        return model == "multiplicative"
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
