"""The preprocessing that RobustPeriod's paper gives its method and its baselines alike."""

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._signal.hodrick_prescott import hodrick_prescott, smoothing_for
from sktime_period._signal.lines import remove_line, to_unit_range
from sktime_period._signal.robust import robust_scale

# The trend takes the periods longer than this share of the series...
CUTOFF_SHARE = 0.3
# ...or, in a short one, than half of it, up to this many steps.
SHORT_CUTOFF = 100
ROBUST_PASSES = 3
OUTLIER_LIMIT = 2.0


def remove_smooth_trend(
    values: FloatArray, smoothing: float | None = None, robust: bool = False
) -> FloatArray:
    """Subtract the Hodrick-Prescott trend (equations 2 and 3). Gaps stay NaN.

    If `robust`, outliers are winsorised for the trend's fit: the swings they would drag into it
    pass for a season once the outliers themselves are discounted.
    """
    if smoothing is None:
        n = len(values)
        smoothing = smoothing_for(max(CUTOFF_SHARE * n, min(n / 2, SHORT_CUTOFF)))
    values = remove_line(to_unit_range(values))
    residuals = values - hodrick_prescott(values, smoothing)
    for _ in range(ROBUST_PASSES if robust else 0):
        limit = OUTLIER_LIMIT * robust_scale(residuals[~np.isnan(residuals)])
        residuals = values - hodrick_prescott(
            values - residuals + np.clip(residuals, -limit, limit), smoothing
        )
    return np.asarray(residuals)
