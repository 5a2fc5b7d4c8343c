"""What makes the decomposition robust: a start by medians, and bounds on each value's influence."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.ndimage import median_filter

from sktime_period._core.arrays import FloatArray
from sktime_period._signal.robust import outlier_scale

MIN_WINDOW = 7
MAX_WINDOW = 1001
POINTS_A_PHASE = 3
NEIGHBOURHOOD = 21
START_LIMIT = 5.0
# Hampel's redescending function, in standard deviations: where a residual's influence stops
# growing, starts to fade, and is gone.
FULL, FADING, GONE = 2.0, 4.0, 10.0


def winsorised(remainder: FloatArray, noise: float) -> tuple[FloatArray, FloatArray]:
    """Return the part of each remainder that may move the trend alone, and the whole fit.

    The first is what its neighbours share: no outlier, but a level shift yet to be followed.
    """
    shared = median_filter(remainder, min(NEIGHBOURHOOD, len(remainder)), mode="mirror")
    shared -= np.clip(shared, -noise, noise)
    own = remainder - shared
    limit = np.clip((GONE * noise - np.abs(own)) * (FULL / (GONE - FADING)), 0, FULL * noise)
    return shared, np.clip(own, -limit, limit)


def without_gross_outliers(values: FloatArray, cycles: Sequence[FloatArray]) -> FloatArray:
    """Clip the values about a running median plus each phase's median.

    Least squares would spread one huge value over the whole fit, and bury the season.
    """
    points_a_cycle = [len(values) / max(np.ptp(counts), 1) for counts in cycles]
    window = int(np.clip(2 * max(points_a_cycle, default=0), MIN_WINDOW, MAX_WINDOW)) | 1
    residuals = values - median_filter(values, min(window, len(values)), mode="mirror")
    for counts, points in zip(cycles, points_a_cycle, strict=True):
        bins = max(min(round(max(points - 0.1, 12)), len(values) // POINTS_A_PHASE), 1)
        phases = np.rint(counts * bins).astype(np.int64) % bins
        residuals = residuals - pd.Series(residuals).groupby(phases).transform("median").to_numpy()
    limit = START_LIMIT * outlier_scale(residuals)
    return np.asarray(values - residuals + np.clip(residuals, -limit, limit))
