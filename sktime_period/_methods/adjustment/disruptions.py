"""Disruptions such as a lockdown: long segments that the other cycles plainly disagree with.

With few cycles a regression would take a third of one for the season, and its residuals would not
show the rest. The cycles' median does, so disruptions are sought beforehand.
"""

import numpy as np
from scipy.ndimage import label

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

# A median needs about three cycles. Beyond the second number, one disruption bends little.
CYCLES = (2.9, 15)
MAX_BINS = 24
# In typical changes from one cycle to the next: a disruption's depth, and that of its edges.
DEPTH = 5.0
EDGE = 1.5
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
    return _deep_runs(_departures(means, width), width)[bins]


def _on_a_steady_scale(values: FloatArray) -> FloatArray:
    """Take logarithms where that can be done, so that growth hides no disruption."""
    lowest = values.min()
    if lowest < 0:
        return values
    if lowest > 0:
        return np.log(values)
    shares = values / values.max()
    return np.asarray(np.log(shares + OFFSET * shares.mean()))


def _departures(means: FloatArray, width: int) -> FloatArray:
    """Return each bin's distance from a line plus its phase's median, in typical changes."""
    changes = means[width:] - means[:-width]
    changes = changes[~np.isnan(changes)]
    if not len(changes):
        return np.zeros(len(means))
    # A disruption spoils two cycles' changes, so the calmer half of them is what is typical.
    ordered, half = np.sort(changes), len(changes) // 2
    spans = ordered[half:] - ordered[: len(ordered) - half]
    growth, typical = ordered[spans.argmin() + half // 2], spans.min()
    flat = means - growth * np.arange(len(means)) / width
    by_cycle = np.append(flat, [np.nan] * (-len(flat) % width)).reshape(-1, width)
    low, high = middle_values(by_cycle)
    medians = np.resize((low + high) / 2, len(flat))
    return np.nan_to_num(flat - medians) / typical if typical else np.zeros(len(means))


def _deep_runs(departures: FloatArray, width: int) -> BoolArray:
    marks = np.zeros(len(departures), bool)
    for signed in (departures, -departures):
        if signed.max() <= DEPTH:
            continue
        runs, count = label(signed > EDGE)
        for run in range(1, count + 1):
            inside = runs == run
            is_long = np.count_nonzero(signed[inside] > DEPTH) >= max(SHORTEST * width, 2)
            # One that is still going on, or was there from the start, is a new level.
            if is_long and not (inside[0] or inside[-1]):
                marks |= inside
    return marks if marks.mean() <= LARGEST_SHARE else np.zeros(len(marks), bool)
