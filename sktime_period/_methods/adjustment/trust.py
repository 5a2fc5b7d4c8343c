"""How far a season that no test has shown is trusted.

A regression can draw a year through any one year of data. So the fit is compared with one that
lacks the season, and the cycles are compared where they overlap. The pattern is then shrunk
toward none, as an average of the two models would be.
"""

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._methods.adjustment.cycle_bins import (
    bin_means,
    bins_of,
    whole_bins_a_cycle,
)

# Below this log Bayes factor a season is dropped, so that most noise comes back untouched.
LEAST_EVIDENCE = 1.0
VARIANCE_COST = 0.5
# Large factors can run away, so they need more: this much for a unit variance of their logarithms.
EVIDENCE_FOR_FACTORS = 10.0
# Cycles that share nothing leave this much trust, and from this correlation on they leave all.
LEAST_TRUST = 0.4
FULL_AGREEMENT = 0.4
# The cycles are compared in at most so many bins, by their changes over this share of a cycle.
MAX_BINS = 52
CHANGE_OVER = 1 / 6
# Cycles that are equally calm where they overlap agree by at most this much.
CALM = 0.45
# That holds only up to peaks of this many times the median. Higher ones are more often news.
HIGHEST_PEAK = 10.0


def trust_in(
    log_bayes_factor: float, variances: int, log_factor_variance: float, agreement: float
) -> float:
    """Return the share of an assumed season's pattern that is removed.

    `variances` counts those of its prior that the data chose, each of which flatters the evidence.
    """
    by_overlap = float(np.interp(agreement, (0, FULL_AGREEMENT), (LEAST_TRUST, 1)))
    if by_overlap * (log_bayes_factor - VARIANCE_COST * variances) <= LEAST_EVIDENCE:
        return 0.0
    needed = LEAST_EVIDENCE + EVIDENCE_FOR_FACTORS * log_factor_variance
    return by_overlap * log_bayes_factor / (log_bayes_factor + needed)


def has_burst(values: FloatArray) -> bool:
    """Tell whether a non-negative series has a peak that calm cycles cannot vouch for."""
    return bool(values.min() >= 0 and values.max() > HIGHEST_PEAK * np.median(values))


def agreement_of(cycles: FloatArray, values: FloatArray, calm_counts: bool) -> float:
    """Return how closely the values' changes repeat one cycle later, up to 1.

    That is their correlation. But a shop may be flat all year except at a Christmas that was seen
    once, so if `calm_counts`, a mismatch that is small beside all the changes counts too.
    """
    bins_a_cycle = whole_bins_a_cycle(cycles, MAX_BINS)
    means = bin_means(bins_of(cycles, bins_a_cycle), values)
    lag = max(int(CHANGE_OVER * bins_a_cycle), 1)
    changes = means[lag:] - means[:-lag]
    earlier, later = changes[:-bins_a_cycle], changes[bins_a_cycle:]
    pairs = np.count_nonzero(~np.isnan(earlier + later))
    if not pairs or not np.nansum(changes**2):
        return 0.0
    mismatch = np.nansum((earlier - later) ** 2) / 2 / pairs
    in_overlap = np.nansum((earlier**2 + later**2) / 2) / pairs
    correlation = float(1 - mismatch / (in_overlap + 1e-300))
    by_calm = CALM * float(1 - mismatch / np.nanmean(changes**2))
    return max(correlation, by_calm) if calm_counts else correlation
