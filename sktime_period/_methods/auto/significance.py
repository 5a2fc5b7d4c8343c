"""From a season's score to a p-value."""

import math

import numpy as np

from sktime_period._methods.auto.period_prior import PeriodPrior

DEFAULT_ALPHA = 0.01
# The share of simulated series without a season that reach each score: after a search over all
# periods, among a few given ones, with the calendar's favoured, and at uneven times.
# `python -m tests.benchmarks.calibration` prints them.
PVALUES = (0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001)
SEARCH_SCORES = (-3.55, -2.85, -2.34, -1.7, -0.83, -0.21, 0.41, 1.4, 2.21)
CANDIDATE_SCORES = (-2.54, -1.87, -1.39, -0.97, -0.33, 0.22, 0.83, 1.56, 2.05)
CALENDAR_SCORES = (-2.44, -1.89, -1.47, -1.03, -0.38, 0.12, 0.74, 1.63, 2.58)
UNEVEN_SCORES = (-4.98, -3.93, -3.31, -2.65, -1.45, -0.48, 0.71, 2.32, 4.02)
# Hardly any series scores lower.
LOWEST = -12.0

_LOGS = np.log((1, *PVALUES))


def pvalue(score: float, prior: PeriodPrior) -> float:
    """Return how often a series without a season scores as high."""
    if not prior.on_grid:
        scores = UNEVEN_SCORES
    elif prior.only_favoured:
        scores = CANDIDATE_SCORES
    else:
        scores = CALENDAR_SCORES if prior.favoured else SEARCH_SCORES
    # Beyond the simulation, p falls as it does in its last decade.
    decades = max(score - scores[-1], 0) / (scores[-1] - scores[PVALUES.index(0.01)])
    return math.exp(np.interp(score, (LOWEST, *scores), _LOGS)) * 0.1**decades
