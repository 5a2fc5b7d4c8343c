"""Disruptions such as a lockdown: segments and jumps that the other cycles plainly disagree with.

With few cycles a regression would take a third of one for the season, and its residuals would not
show the rest. The cycles' median does, so disruptions are sought beforehand.
"""

import numpy as np
import pandas as pd
from scipy.ndimage import find_objects, label, median_filter

from sktime_period._core.arrays import BoolArray, FloatArray
from sktime_period._methods.adjustment.cycle_bins import (
    bin_means,
    bins_of,
    middle_values,
    whole_bins_a_cycle,
)
from sktime_period._methods.adjustment.observations import Observations
from sktime_period._methods.adjustment.pattern import smooth_way
from sktime_period._methods.adjustment.regression.scales import OFFSET
from sktime_period._signal.lines import fill_gaps
from sktime_period._signal.robust import robust_scale

# A median needs about three cycles. Beyond the second number, one disruption bends little.
CYCLES = (2.9, 15)
MAX_BINS = 24
# Within a shorter season, a long segment may be a holiday.
NEARLY_A_YEAR = pd.Timedelta(days=330)
# In standard deviations of the cycles' departures from their median: a segment's depth, that of its
# edges, and how far its level must lie from those before and after it.
DEPTH = 6.0
EDGE = 1.8
APART = 3.0
# It lasts at least this share of a cycle, and all take at most this share of the series.
SHORTEST = 1 / 8
LARGEST_SHARE = 0.45
# A jump has so many standard deviations, and outlasts so many bins, as a moving holiday does not.
JUMP = 5.0
BRIEF = 2


def disrupted(series: Observations) -> BoolArray:
    """Mark the points in disruptions, judged by the longest season unless that is under a year."""
    marks = np.zeros(len(series.times), bool)
    if not series.periods:
        return marks
    if series.axis.has_dates and series.periods[-1] < series.axis.steps(NEARLY_A_YEAR):
        return marks
    cycles = smooth_way(series.cycles[-1])
    width = whole_bins_a_cycle(cycles, MAX_BINS)
    bins = bins_of(cycles, width)
    if not CYCLES[0] <= (bins[-1] + 1) / width <= CYCLES[1]:
        return marks
    values = _on_a_steady_scale(series.values)
    means = bin_means(bins, values / (np.abs(values).max() or 1))
    level = _level(means, width)
    marks = _segments(means, level, width)
    if width < MAX_BINS:  # else a bin has several points, and the regression finds jumps better
        marks |= _jumps(level, width)
    return marks[bins]


def _on_a_steady_scale(values: FloatArray) -> FloatArray:
    """Take logarithms where that can be done, so that growth hides no disruption."""
    lowest = values.min()
    if lowest < 0:
        return values
    if lowest > 0:
        return np.log(values)
    shares = values / values.max()
    return np.asarray(np.log(shares + OFFSET * shares.mean()))


def _level(means: FloatArray, width: int) -> FloatArray:
    """Sum the changes from bin to bin, less the usual one at each phase."""
    changes = np.diff(fill_gaps(means))
    low, high = _middles_at_each_phase(changes, width)
    # Of two changes that disagree, the larger is likelier a shock.
    usual = np.where(np.abs(low) < np.abs(high), low, high)
    return np.append(0, np.cumsum(changes - usual))


def _jumps(level: FloatArray, width: int) -> BoolArray:
    """Mark the first bin of each new level, unless other cycles jump about there too."""
    changes = np.diff(level)
    if not changes.any():
        return np.zeros(len(level), bool)
    lasting = np.diff(median_filter(level, 2 * BRIEF + 1), prepend=np.nan)
    is_jump = np.abs(lasting) > JUMP * robust_scale(changes[changes != 0])
    is_jump[: BRIEF + 1] = is_jump[-BRIEF:] = False
    places = np.flatnonzero(is_jump)
    apart = np.abs(places - places[:, None])
    recurs = (apart >= width - 1) & ((apart + 1) % width <= 2)
    is_jump[places[recurs.any(axis=0)]] = False
    return np.asarray(is_jump)


def _segments(means: FloatArray, level: FloatArray, width: int) -> BoolArray:
    """Mark the runs of bins that lie far from a line plus their phases' medians, and come back."""
    marks = np.zeros(len(means), bool)
    flat = means - _growth(means, width) * np.arange(len(means)) / width
    low, high = _middles_at_each_phase(flat, width)
    departures = np.nan_to_num(flat - (low + high) / 2)
    scale = robust_scale(departures[departures != 0]) if departures.any() else 0
    if np.abs(departures).max() <= DEPTH * scale:
        return marks
    for sign in (1, -1):
        for (run,) in find_objects(label(sign * departures > EDGE * scale)[0]):
            is_deep = sign * departures[run] > DEPTH * scale
            is_long = np.count_nonzero(is_deep) >= max(SHORTEST * width, 2)
            # One that is still going on, or was there from the start, is a new level.
            if is_long and run.start > 0 and run.stop < len(means):
                # Across a jump the medians mix both levels, and feign runs that `level` lacks.
                beside = (sign * level[[run.start - 1, run.stop]]).max()
                marks[run] = np.median(sign * level[run][is_deep]) > beside + APART * scale
    return marks if marks.mean() <= LARGEST_SHARE else np.zeros(len(marks), bool)


def _growth(means: FloatArray, width: int) -> float:
    """Return the usual change from one cycle to the next."""
    changes = means[width:] - means[:-width]
    changes = np.sort(changes[~np.isnan(changes)])
    if not len(changes):
        return 0.0
    # A disruption spoils two cycles' changes, so this is the middle of their densest half.
    half = len(changes) // 2
    spans = changes[half:] - changes[: len(changes) - half]
    return float(changes[spans.argmin() + half // 2])


def _middles_at_each_phase(values: FloatArray, width: int) -> tuple[FloatArray, FloatArray]:
    """Return, for each value, the two middle ones of all the cycles at its phase."""
    by_cycle = np.append(values, [np.nan] * (-len(values) % width)).reshape(-1, width)
    low, high = middle_values(by_cycle)
    phases = np.arange(len(values)) % width
    return low[phases], high[phases]
