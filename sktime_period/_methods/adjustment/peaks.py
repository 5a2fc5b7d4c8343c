"""The sharp peaks of a season that was seen only a few times, such as a shop's Christmas.

Fourier terms with Gaussian priors would halve a lone peak, or leave it to the outliers. So each
peak gets a column with a variance of its own, which makes the season's prior heavy-tailed.
"""

import numpy as np
from scipy.ndimage import label, median_filter

from sktime_period._core.arrays import FloatArray
from sktime_period._methods.adjustment.cycle_bins import (
    bin_means,
    bins_of,
    middle_values,
    points_a_cycle,
)
from sktime_period._methods.adjustment.pattern import Pattern
from sktime_period._methods.adjustment.regression.terms import Columns
from sktime_period._signal.robust import outlier_scale

# A cycle is read in at most so many bins, and needs this many to tell a peak from the rest.
MAX_BINS = 365
MIN_BINS = 10
# As shares of a cycle: what is narrower is an outlier or a holiday, and what is wider, the level.
NARROWEST = 1 / 52
WIDEST = 1 / 7
# In standard deviations: a peak's top, its foot, and what its column needs.
TOP = 3.0
FOOT = 1.5
THRESHOLD = 3.5


class Peaks:
    """The peaks' `shapes`, a row each over the knots of a cycle, and their `term`."""

    def __init__(self, shapes: FloatArray, cycles: FloatArray) -> None:
        self.shapes = shapes
        columns = [Pattern(shape[None], np.zeros(1)).at(cycles, cycles) for shape in shapes]
        self.term = Columns(np.array(columns), THRESHOLD)
        self.term.variances[:] = 1

    def table(self) -> FloatArray:
        """Return their fitted sum at the knots, with a mean of 0."""
        total = self.term.coefficients @ self.shapes
        return np.asarray(total - total.mean())


def find_peaks(cycles: FloatArray, values: FloatArray, knots: int) -> Peaks | None:
    """Return the peaks and troughs of the values that most of their cycles agree on."""
    bins_a_cycle = min(points_a_cycle(cycles), MAX_BINS)
    if bins_a_cycle < MIN_BINS:
        return None
    bins = bins_of(cycles, bins_a_cycle)
    has_points = np.bincount(bins) > 0
    centres, means = (bin_means(bins, one)[has_points] for one in (cycles, values))
    narrow, wide = (2 * int(share * bins_a_cycle) + 1 for share in (NARROWEST / 2, WIDEST))
    excess = median_filter(means, narrow, mode="mirror") - median_filter(means, wide, mode="mirror")
    spread = outlier_scale(excess[excess != 0]) if excess.any() else 0
    agreed = _agreed_by_cycles(centres, excess, knots)
    shapes = []
    for signed in (agreed, -agreed):
        runs, count = label(signed > FOOT * spread)
        if runs[0] and runs[-1]:  # it spans the turn of the cycle
            runs[runs == runs[-1]] = runs[0]
        for run in range(1, count + 1):
            top = signed.max(initial=0, where=runs == run)
            if top > TOP * spread:
                shapes.append(signed * (runs == run) / top)
    return Peaks(np.array(shapes), cycles) if shapes else None


def _agreed_by_cycles(centres: FloatArray, excess: FloatArray, knots: int) -> FloatArray:
    """Return the cycles' median at each knot; of two middle values, what they have in common."""
    starts = np.arange(np.floor(centres[0]), centres[-1] + 1)
    places = starts[:, None] + np.arange(knots) / knots
    low, high = middle_values(np.interp(places, centres, excess, np.nan, np.nan))
    return np.nan_to_num(np.clip(0, low, high))
