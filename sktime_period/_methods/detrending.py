"""The preprocessing that RobustPeriod's paper gives its method and its baselines alike."""

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._signal.hodrick_prescott import hodrick_prescott, smoothing_for
from sktime_period._signal.lines import remove_line, to_unit_range

# The trend takes the waves longer than this share of the series...
CUTOFF_SHARE = 0.3
# ...or, in a short one, than half of it, up to this many steps.
SHORT_CUTOFF = 100


def remove_smooth_trend(values: FloatArray, smoothing: float | None = None) -> FloatArray:
    """Subtract the Hodrick-Prescott trend (equations 2 and 3). Gaps stay NaN."""
    if smoothing is None:
        n = len(values)
        smoothing = smoothing_for(max(CUTOFF_SHARE * n, min(n / 2, SHORT_CUTOFF)))
    values = remove_line(to_unit_range(values))
    return np.asarray(values - hodrick_prescott(values, smoothing))
