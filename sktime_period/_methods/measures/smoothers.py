"""Trend and season as R gives them: periodic STL, and mgcv's default spline."""

import math

import numpy as np
from scipy.linalg import null_space

from sktime_period._core.arrays import FloatArray

SPLINE_RANK = 10
# The spline's leading eigenvectors are smooth, so this many knots fix them.
MAX_KNOTS = 300
CHUNK = 4096
LOG_SMOOTHINGS = np.linspace(-8, 25, 331)


def periodic_stl(values: FloatArray, period: int) -> tuple[FloatArray, FloatArray]:
    """Return the trend and the season of values without gaps."""
    from statsmodels.tsa.seasonal import STL  # noqa: PLC0415  (slow to import)

    seasonal = 10 * len(values) + 1
    trend = math.ceil(1.5 * period / (1 - 1.5 / seasonal)) | 1
    # For an odd period R takes the period itself; statsmodels insists on more.
    low_pass = (period + 1) | 1
    fit = STL(
        np.array(values),
        period=period,
        seasonal=seasonal,
        trend=trend,
        low_pass=low_pass,
        seasonal_deg=0,
        seasonal_jump=math.ceil(seasonal / 10),
        trend_jump=math.ceil(trend / 10),
        low_pass_jump=math.ceil((period | 1) / 10),
    ).fit(inner_iter=2, outer_iter=0)
    phase = np.arange(len(values)) % period
    return fit.trend, (np.bincount(phase, fit.seasonal) / np.bincount(phase))[phase]


def penalised_spline(values: FloatArray) -> FloatArray:
    """Return a thin-plate regression spline, smoothed by generalised cross-validation."""
    present = ~np.isnan(values)
    times = np.flatnonzero(present) / len(values)
    basis, penalty = _thin_plate(times)
    orthonormal, triangle = np.linalg.qr(basis)
    inverse = np.linalg.inv(triangle)
    roughness, rotation = np.linalg.eigh(inverse.T @ penalty @ inverse)
    roughness[:2] = 0  # a line is not penalised
    observed = values[present] - values[present].mean()
    scores = observed @ orthonormal @ rotation
    kept = 1 / (1 + np.outer(np.exp(LOG_SMOOTHINGS), roughness / roughness[-1]))
    errors = max(observed @ observed - scores @ scores, 0) + np.square(1 - kept) @ np.square(scores)
    best = kept[np.argmin(errors / (len(times) - kept.sum(axis=1)) ** 2)]
    trend = np.full(len(values), np.nan)
    trend[present] = values[present].mean() + orthonormal @ (rotation @ (best * scores))
    return trend


def _thin_plate(times: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the basis of Wood's (2003) truncated spline at the times, and its penalty."""
    knots = times[np.linspace(0, len(times) - 1, min(len(times), MAX_KNOTS)).round().astype(int)]
    sizes, vectors = np.linalg.eigh(np.abs(knots[:, None] - knots) ** 3)
    leading = np.argsort(-np.abs(sizes))[:SPLINE_RANK]
    free = null_space(np.array([np.ones(len(knots)), knots]) @ vectors[:, leading])
    weights = vectors[:, leading] @ free
    chunks = np.array_split(times, 1 + len(times) // CHUNK)
    curved = np.concatenate([np.abs(chunk[:, None] - knots) ** 3 @ weights for chunk in chunks])
    penalty = np.zeros((SPLINE_RANK, SPLINE_RANK))
    penalty[2:, 2:] = free.T @ (sizes[leading, None] * free)
    return np.column_stack((np.ones(len(times)), times, curved)), penalty
