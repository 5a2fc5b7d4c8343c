"""A window's mean cycles, carried beyond it to see how far they hold."""

import math
from dataclasses import dataclass, replace

import numpy as np

from sktime_period._api.timeline.segments import Points, Segment
from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._core.results import SAME_SEASON, Season, is_among
from sktime_period._core.time.cycles import Cycle
from sktime_period._methods.adjustment.pattern import smooth_way
from sktime_period._signal.cycle_trend import cycle_means

# A cycle gets a bin a step, or this many if that predicts better: a long, smooth one needs few.
BINS = 16
# A season's peak comes once a cycle. What is this many times as rare sets the usual range,
# and values are clipped at this many times that.
RARE = 4
CLIP = 2
# A trend is a mean over whole cycles and at least so many steps, lest it follow a fractional one.
MIN_TREND = 16
# A segment cannot tell two lengths apart whose phases part by less than this much of a cycle.
MAX_PHASE_ERROR = 0.5
ALL = slice(None)


@dataclass(frozen=True)
class Template:
    """The seasons of `window`, over the points of `reach`.

    `patterns` has each season's mean cycle at those points, and `gains` the running sum of the
    squared error that they save. `penalty` is the gain that shows a start or a stop.
    """

    window: Segment
    reach: Segment
    patterns: dict[Season, FloatArray]
    gains: FloatArray
    penalty: float = 0.0

    def gain_until(self, points: IntArray) -> FloatArray:
        """Return the gain of all points before these."""
        return self.gains[np.clip(points - self.reach.first, 0, self.reach.size)]


def fit_template(points: Points, window: Segment, margin: int = 0) -> Template:
    """Fit a window's seasons, shortest first, and carry them so many points beyond it."""
    first, end, seasons = window
    reach = Segment(max(first - margin, 0), min(end + margin, len(points.values)))
    own = slice(first - reach.first, end - reach.first)
    positions, residuals = points.within(reach)
    gains, patterns, scatter = np.zeros(reach.size), {}, 0.0
    for season in sorted(seasons, key=lambda one: one.length):
        counts = smooth_way(Cycle.of(points.sample.axis, season.length).count_at(positions))
        detrended = _detrended(positions, residuals, season.length, own)
        pattern = patterns[season] = _mean_cycle(counts, detrended, season.length, own)
        residuals, gains = residuals - pattern, gains + pattern * (2 * detrended - pattern)
        scatter += _scatter(counts[own], detrended[own], pattern[own])
    gain, penalty = float(gains[own].sum()), math.inf
    if gain > 0:
        # Over twice the noise, a gain is a log likelihood ratio, and any point could be the cut.
        # Without noise, it still takes a cycle to tell.
        cycles = points.span(window) / min(one.length for one in seasons)
        penalty = 2 * scatter / gain * math.log(len(points.values)) + gain / cycles / 2
    return Template(window, reach, patterns, np.concatenate(([0], np.cumsum(gains))), penalty)


def reconciled(points: Points, segment: Segment, templates: list[Template]) -> Segment:
    """Correct a segment's seasons by those of the windows about it, the longest first."""
    own, tried = fit_template(points, segment), set[tuple[int, ...]]()
    about = [x for x in templates if x.reach.first < segment.end and segment.first < x.reach.end]
    for template in about:
        for season in template.patterns:
            trial = season.period, *(one.period for one in own.patterns)
            if trial not in tried and not is_among(season, own.patterns):
                own = _with_rival(points, own, season, template)
                tried.add(trial)
            if not is_among(season, own.patterns):
                own = _with_carried(points, own, season, template)
    seasons = tuple(own.patterns)
    if set(seasons) != set(segment.seasons):  # a misreading leaves harmonics that no window has
        known = [season for template in about for season in template.patterns]
        seasons = tuple(
            one
            for one in seasons
            if is_among(one, known) or not any(_is_multiple(x.length / one.length) for x in seasons)
        )
    return segment._replace(seasons=seasons)


def _is_multiple(count: float) -> bool:
    return round(count) > 1 and abs(count / round(count) - 1) < SAME_SEASON


def _with_rival(points: Points, own: Template, season: Season, window: Template) -> Template:
    """Put a window's season in the place of one that may be a misreading of it."""
    span, is_longer = points.span(own.window), window.window.size > own.window.size
    for other in (one for one in own.patterns if not is_among(one, window.patterns)):
        is_near = is_longer and abs(span / other.length - span / season.length) < MAX_PHASE_ERROR
        count = max(other.length / season.length, season.length / other.length)
        if is_near or _is_multiple(count):
            seasons = tuple(season if one is other else one for one in own.patterns)
            rival = fit_template(points, own.window._replace(seasons=seasons))
            # A multiple fits all that its divisor does, so the shorter, if whole, has a lead.
            plainer = min(season, other, key=lambda one: (one.length % 1 > 0, one.length))
            lead = min(rival.penalty, own.penalty) * (1 if plainer is season else -1)
            if is_near or rival.gains[-1] + lead > own.gains[-1]:
                return rival
    return own


def _with_carried(points: Points, own: Template, season: Season, window: Template) -> Template:
    """Add a longer window's season, if its cycle goes on in a segment too short to show it."""
    (first, end, _), reach = own.window, window.reach
    if first < reach.first or reach.end < end or window.window.size <= end - first:
        return own
    pattern = window.patterns[season][first - reach.first : end - reach.first]
    positions, values = points.within(own.window)
    residuals = _detrended(positions, values - sum(own.patterns.values()), season.length)
    saved_error = pattern @ (2 * residuals - pattern)
    return replace(own, patterns={**own.patterns, season: pattern}) if saved_error > 0 else own


def _detrended(
    positions: FloatArray, values: FloatArray, length: float, own: slice = ALL
) -> FloatArray:
    """Return the values about their trend, without outliers."""
    width = length * math.ceil(MIN_TREND / length)
    trend, tail = cycle_means(positions, values, width), 1 / (RARE * width)
    limits = CLIP * np.quantile((values - trend)[own], (tail, 1 - tail))
    if not limits[0] <= (values - trend).min() <= (values - trend).max() <= limits[1]:
        trend = cycle_means(positions, trend + np.clip(values - trend, *limits), width)
    return np.asarray(np.clip(values - trend, *limits))


def _mean_cycle(counts: FloatArray, detrended: FloatArray, length: float, own: slice) -> FloatArray:
    """Predict each point from the window's others at its phase, shrunk as far as that helps."""
    best, most = np.zeros(len(detrended)), 0.0
    for bins in {max(round(length), 2), BINS}:
        phases = np.rint(counts * bins).astype(np.int64) % bins
        sums = np.bincount(phases[own], detrended[own], bins).astype(float)[phases]
        sizes = np.bincount(phases[own], minlength=bins)[phases]
        sums[own] -= detrended[own]
        sizes[own] -= 1
        pattern = sums / np.maximum(sizes, 1)
        product, energy = float(pattern[own] @ detrended[own]), float(pattern[own] @ pattern[own])
        if product > 0 and product**2 / energy > most:
            best, most = pattern * (product / energy), product**2 / energy
    return best


def _scatter(counts: FloatArray, detrended: FloatArray, pattern: FloatArray) -> float:
    """Return the variance of the pattern's product with the noise, whatever the noise's colour.

    It is read from the changes between cycles, to which a season that stops adds little. A few
    cycles can agree by chance, so it is at least that of white noise.
    """
    cycles, noise = (counts - counts[0]).astype(np.int64), detrended - pattern
    changes = np.diff(np.bincount(cycles, pattern * noise))
    return max(float(changes @ changes) / 2, float(pattern @ pattern * noise.var()))
