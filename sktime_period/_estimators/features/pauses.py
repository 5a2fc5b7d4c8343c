"""The rows of a long table at which a series stands still, as before a launch."""

from dataclasses import dataclass

import numpy as np
from scipy.stats import hypergeom

from sktime_period._core.arrays import BoolArray, FloatArray, IntArray
from sktime_period._methods.adjustment.fitting import NOMINAL_CYCLE
from sktime_period._methods.adjustment.pauses import pause_times, paused
from sktime_period._signal.pauses import MIN_PAUSE, PAUSE_RATIO

# A slow seller has long runs of zeros by chance. A pause must be less probable than this.
BY_CHANCE = 1e-3


@dataclass(frozen=True, eq=False)
class Pauses:
    """For each series that pauses, rows of first position, last position and value.

    Saved estimators hold this class.
    """

    by_code: dict[int, FloatArray]

    def values_at(self, codes: IntArray, positions: FloatArray) -> FloatArray:
        """Return the value at which each row's series stands still; NaN where it runs."""
        values = np.full(len(codes), np.nan)
        order = np.argsort(codes, kind="stable")
        ordered = codes[order]
        for code, pauses in self.by_code.items():
            rows = order[slice(*ordered.searchsorted([code, code + 1]))]
            for first, last, value in pauses:
                values[rows[(positions[rows] >= first) & (positions[rows] <= last)]] = value
        return values


def pauses_of(positions: FloatArray, values: FloatArray, longest: float | None) -> FloatArray:
    """Return the pauses of one series in time order, whose longest season has that length."""
    suspect = paused(positions, values, longest or NOMINAL_CYCLE) | _unsold_at_the_ends(values)
    still = _beyond_chance(values, suspect)
    bounds = pause_times(positions, still, shortest=1)
    if still[-1] and not still[-MIN_PAUSE:].all():
        # So few zeros may be an empty shelf, so the series is taken to go on.
        bounds[-1, 1] = positions[-1]
    return np.column_stack((bounds, values[positions.searchsorted(bounds[:, 0])]))


def _unsold_at_the_ends(values: FloatArray) -> BoolArray:
    """Mark the zeros before a launch and after a withdrawal, however few the sales."""
    sold, still = np.flatnonzero(values), np.zeros(len(values), bool)
    if not len(sold):
        return still
    longest_gap = np.diff(sold).max(initial=1) - 1
    for end in (still[: sold[0]], still[sold[-1] + 1 :]):
        end[:] = len(end) > PAUSE_RATIO * longest_gap
    return still


def _beyond_chance(values: FloatArray, suspect: BoolArray) -> BoolArray:
    """Keep the suspect runs that the other values, placed at random, would hardly all miss."""
    still, running = suspect.copy(), values[~suspect]
    for first, end in np.flatnonzero(np.diff(suspect, prepend=False, append=False)).reshape(-1, 2):
        # One of them only marks where the run ends.
        others = max(int(np.sum(running != values[first])) - 1, 0)
        probability = hypergeom.pmf(0, len(running) - 1 + end - first, others, end - first)
        places = 1 if first == 0 or end == len(values) else others + 1
        still[first:end] = places * probability < BY_CHANCE
    return still
