"""The Box-Cox transformation, with Guerrero's (1993) choice of lambda."""

import numpy as np
from scipy.optimize import minimize_scalar

from sktime_period._core.arrays import FloatArray

# R's tolerance. The criterion can be flat, so a finer one would give other answers.
TOLERANCE = float(np.finfo(float).eps) ** 0.25


def guerrero(values: FloatArray, period: int) -> float:
    """Return the lambda under which the spread of groups of values depends least on their mean."""
    width = max(period, 2)
    if len(values) <= 2 * period or len(values) < 2 * width:
        return 1.0
    groups = values[len(values) % width :].reshape(-1, width) / (values.max() or 1)
    means, spreads = groups.mean(axis=1), groups.std(axis=1, ddof=1)
    means, spreads = means[means > 0], spreads[means > 0]
    if len(means) < 2 or not spreads.any():
        return 1.0

    def variation(power: float) -> float:
        ratios = spreads / means ** (1 - power)
        return float(ratios.std(ddof=1) / ratios.mean())

    bounds = (-1 if values.min() > 0 else 0, 2)
    best = minimize_scalar(variation, bounds=bounds, method="bounded", options={"xatol": TOLERANCE})
    return float(best.x)


def box_cox(values: FloatArray, power: float) -> FloatArray:
    """Transform values that are not negative."""
    return np.log(values) if power == 0 else (values**power - 1) / power


def inverse_box_cox(values: FloatArray, power: float) -> FloatArray:
    """Undo `box_cox`; NaN beyond the bound that a negative power sets."""
    if power == 0:
        return np.exp(values)
    base = values * power + 1
    restored = np.sign(base) * np.abs(base) ** (1 / power)
    return np.where(base < 0, np.nan, restored) if power < 0 else restored
