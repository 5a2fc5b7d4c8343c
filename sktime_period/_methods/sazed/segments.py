"""SAZED's objective: how alike a series' segments of one length are (Definition 2)."""

from collections.abc import Mapping

import numpy as np

from sktime_period._core.arrays import FloatArray

# All pairs of k segments cost k squared, so a long series is judged by this many.
MAX_SEGMENTS = 256
# Scores that agree to this many decimals are tied.
DECIMALS = 9


def least_correlation(values: FloatArray, period: int) -> float:
    """Return the smallest correlation between any two segments (equations 2 and 3)."""
    count = len(values) // period
    segments = values[: count * period].reshape(count, period)
    if count > MAX_SEGMENTS:
        segments = segments[np.linspace(0, count - 1, MAX_SEGMENTS).astype(int)]
    segments = segments - segments.mean(axis=1, keepdims=True)
    norms = np.sqrt(np.einsum("ij,ij->i", segments, segments))
    # A flat segment resembles nothing.
    segments /= np.where(norms > 10.0**-DECIMALS, norms, np.inf)[:, None]
    return round(float((segments @ segments.T).min()), DECIMALS)


def best_period(values: FloatArray, scores: Mapping[int, float]) -> int:
    """Return the period with the highest score, and of equals the shortest that repeats.

    Correlation ignores each segment's level, so every piece of a square or saw wave ties
    with the whole cycle. The change from one segment to the next tells them apart.
    """
    highest = max(scores.values())
    tied = [period for period, score in scores.items() if score == highest]
    if len(tied) == 1:
        return tied[0]
    return min(
        tied,
        key=lambda period: (round(np.var(values[period:] - values[:-period]), DECIMALS), period),
    )
