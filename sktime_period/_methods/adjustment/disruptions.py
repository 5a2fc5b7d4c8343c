"""Disruptions such as a lockdown: long segments that the other cycles plainly disagree with.

With few cycles a regression would take a third of one for the season, and its residuals would not
show the rest. The cycles' median does, so disruptions are sought beforehand.
"""

import numpy as np
from scipy.ndimage import find_objects, label

from sktime_period._core.arrays import BoolArray, FloatArray
from sktime_period._core.time.calendars import calendar_name
from sktime_period._methods.adjustment.cycle_bins import (
    bin_means,
    bins_of,
    middle_values,
    points_a_cycle,
)
from sktime_period._methods.adjustment.observations import Observations
from sktime_period._methods.adjustment.pattern import smooth_way
from sktime_period._methods.adjustment.regression.scales import OFFSET
from sktime_period._signal.lines import fill_gaps

# A median needs about three cycles. Beyond the second number, one disruption bends little.
CYCLES = (2.9, 15)
MAX_BINS = 24
# In typical changes from one cycle to the next: a disruption's depth, that of its edges, and how
# far the level must lie from those before and after it.
DEPTH = 5.0
EDGE = 1.5
RETURN = 2.5
# It lasts at least this share of a cycle, and all take at most this share of the series.
SHORTEST = 1 / 8
LARGEST_SHARE = 0.45


def disrupted(series: Observations) -> BoolArray:
    """Mark the points in disruptions, judged by the longest season if it is a year or undated."""
    marks = np.zeros(len(series.times), bool)
    if not series.periods:
        return marks
    if series.axis.has_dates and calendar_name(series.axis, series.periods[-1]) != "year":
        return marks
    cycles = smooth_way(series.cycles[-1])
    width = min(max(round(points_a_cycle(cycles)), 2), MAX_BINS)
    bins = bins_of(cycles, width)
    if not CYCLES[0] <= (bins[-1] + 1) / width <= CYCLES[1]:
        return marks
    values = _on_a_steady_scale(series.values)
    means = bin_means(bins, values / (np.abs(values).max() or 1))
    return _disrupted_bins(means, width)[bins]


def _on_a_steady_scale(values: FloatArray) -> FloatArray:
    """Take logarithms where that can be done, so that growth hides no disruption."""
    lowest = values.min()
    if lowest < 0:
        return values
    if lowest > 0:
        return np.log(values)
    shares = values / values.max()
    return np.asarray(np.log(shares + OFFSET * shares.mean()))


def _disrupted_bins(means: FloatArray, width: int) -> BoolArray:
    """Mark the runs of bins that lie far from a line plus their phases' medians, and come back."""
    marks = np.zeros(len(means), bool)
    growth, typical = _change_a_cycle(means, width)
    if not typical:
        return marks
    flat = (means - growth * np.arange(len(means)) / width) / typical
    departures = _beside_other_cycles(flat, width)
    if np.abs(departures).max() <= DEPTH:
        return marks
    # Across a lasting level shift, the medians mix both levels and feign runs. Those of the
    # changes from bin to bin do not, so they tell whether the level has really left and returned.
    level = np.cumsum(_beside_other_cycles(np.diff(fill_gaps(flat), prepend=np.nan), width))
    for sign in (1, -1):
        for (run,) in find_objects(label(sign * departures > EDGE)[0]):
            is_deep = sign * departures[run] > DEPTH
            is_long = np.count_nonzero(is_deep) >= max(SHORTEST * width, 2)
            # One that is still going on, or was there from the start, is a new level.
            if is_long and run.start > 0 and run.stop < len(means):
                beside = sign * level[[run.start - 1, run.stop]]
                marks[run] = np.median(sign * level[run][is_deep]) - beside.max() > RETURN
    return marks if marks.mean() <= LARGEST_SHARE else np.zeros(len(marks), bool)


def _change_a_cycle(means: FloatArray, width: int) -> tuple[float, float]:
    """Return the usual change from one cycle to the next, and how much that varies."""
    changes = means[width:] - means[:-width]
    changes = np.sort(changes[~np.isnan(changes)])
    if not len(changes):
        return 0.0, 0.0
    # A disruption spoils two cycles' changes, so the calmer half of them is what is typical.
    half = len(changes) // 2
    spans = changes[half:] - changes[: len(changes) - half]
    return float(changes[spans.argmin() + half // 2]), float(spans.min())


def _beside_other_cycles(values: FloatArray, width: int) -> FloatArray:
    """Return each value less the median at its phase; 0 where it is missing."""
    by_cycle = np.append(values, [np.nan] * (-len(values) % width)).reshape(-1, width)
    low, high = middle_values(by_cycle)
    return np.nan_to_num(by_cycle - (low + high) / 2).ravel()[: len(values)]
