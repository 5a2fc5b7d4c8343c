"""From a hypothesis' score to a p-value."""

import math

import numpy as np

from sktime_period._methods.auto.period_prior import PeriodPrior

DEFAULT_ALPHA = 0.01
# The share of simulated series without a season that reach each score, after a search over
# all periods, among a few given ones, and with the calendar's favoured.
# `python -m tests.benchmarks.calibration` prints them.
PVALUES = (1.0, 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001)
SEARCH_SCORES = (-10.83, -3.33, -2.59, -2.1, -1.62, -0.96, -0.31, 0.32, 1.13, 1.99)
CANDIDATE_SCORES = (-5.69, -2.3, -1.69, -1.25, -0.86, -0.27, 0.25, 0.84, 1.55, 1.92)
CALENDAR_SCORES = (-8.17, -2.2, -1.68, -1.28, -0.84, -0.24, 0.25, 0.78, 1.43, 1.99)
# Beyond the simulation, log(p) is taken to fall at this rate, as it does in its last decade.
TAIL_RATE = 0.7


def pvalue(score: float, prior: PeriodPrior) -> float:
    """Return how often a series without a season scores as high."""
    scores = CALENDAR_SCORES if prior.favoured else SEARCH_SCORES
    scores = CANDIDATE_SCORES if prior.only_favoured else scores
    beyond = TAIL_RATE * max(score - scores[-1], 0)
    return math.exp(np.interp(score, scores, np.log(PVALUES)) - beyond)
