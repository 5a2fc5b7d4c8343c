"""A window's mean cycles, carried beyond it to see how far they hold."""

import math
from dataclasses import dataclass, replace

import numpy as np

from sktime_period._api.timeline.stretches import Points, Stretch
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
# A stretch cannot tell two lengths apart that slip by less than this much of a cycle in it.
SLIP = 0.5
ALL = slice(None)


@dataclass(frozen=True)
class Template:
    """The seasons of `window`, over the points of `reach`.

    `waves` has each season's mean cycle at those points, and `gains` the running sum of the squared
    error that they save. `toll` is the gain that shows a start or a stop.
    """

    window: Stretch
    reach: Stretch
    waves: dict[Season, FloatArray]
    gains: FloatArray
    toll: float = 0.0

    def gain_until(self, points: IntArray) -> FloatArray:
        """Return the gain of all points before these."""
        return self.gains[np.clip(points - self.reach.first, 0, self.reach.size)]


def fit_template(points: Points, window: Stretch, margin: int = 0) -> Template:
    """Fit a window's seasons, shortest first, and carry them so many points beyond it."""
    first, end, seasons = window
    reach = Stretch(max(first - margin, 0), min(end + margin, len(points.values)))
    own = slice(first - reach.first, end - reach.first)
    positions, rest = points.within(reach)
    gains, waves, scatter = np.zeros(reach.size), {}, 0.0
    for season in sorted(seasons, key=lambda one: one.length):
        counts = smooth_way(Cycle.of(points.sample.axis, season.length).count_at(positions))
        swings = _swings(positions, rest, season.length, own)
        wave = waves[season] = _mean_cycle(counts, swings, season.length, own)
        rest, gains = rest - wave, gains + wave * (2 * swings - wave)
        scatter += _scatter(counts[own], swings[own], wave[own])
    gain, toll = float(gains[own].sum()), math.inf
    if gain > 0:
        # Over twice the noise, a gain is a log likelihood ratio, and any point could be the cut.
        # Without noise, it still takes a cycle to tell.
        cycles = points.span(window) / min(one.length for one in seasons)
        toll = 2 * scatter / gain * math.log(len(points.values)) + gain / cycles / 2
    return Template(window, reach, waves, np.concatenate(([0], np.cumsum(gains))), toll)


def reconciled(points: Points, stretch: Stretch, templates: list[Template]) -> Stretch:
    """Correct a stretch's seasons by those of the windows about it, the longest first."""
    own, tried = fit_template(points, stretch), set[tuple[int, ...]]()
    about = [x for x in templates if x.reach.first < stretch.end and stretch.first < x.reach.end]
    for template in about:
        for season in template.waves:
            trial = season.period, *(one.period for one in own.waves)
            if trial not in tried and not is_among(season, own.waves):
                own = _with_rival(points, own, season, template)
                tried.add(trial)
            if not is_among(season, own.waves):
                own = _with_carried(points, own, season, template)
    seasons = tuple(own.waves)
    if set(seasons) != set(stretch.seasons):  # a misreading leaves harmonics that no window has
        known = [season for template in about for season in template.waves]
        seasons = tuple(
            one
            for one in seasons
            if is_among(one, known) or not any(_is_multiple(x.length / one.length) for x in seasons)
        )
    return stretch._replace(seasons=seasons)


def _is_multiple(count: float) -> bool:
    return round(count) > 1 and abs(count / round(count) - 1) < SAME_SEASON


def _with_rival(points: Points, own: Template, season: Season, window: Template) -> Template:
    """Put a window's season in the place of one that may be a misreading of it."""
    span, is_longer = points.span(own.window), window.window.size > own.window.size
    for other in (one for one in own.waves if not is_among(one, window.waves)):
        is_near = is_longer and abs(span / other.length - span / season.length) < SLIP
        count = max(other.length / season.length, season.length / other.length)
        if is_near or _is_multiple(count):
            seasons = tuple(season if one is other else one for one in own.waves)
            rival = fit_template(points, own.window._replace(seasons=seasons))
            # A multiple fits all that its divisor does, so the shorter, if whole, has a lead.
            plainer = min(season, other, key=lambda one: (one.length % 1 > 0, one.length))
            lead = min(rival.toll, own.toll) * (1 if plainer is season else -1)
            if is_near or rival.gains[-1] + lead > own.gains[-1]:
                return rival
    return own


def _with_carried(points: Points, own: Template, season: Season, window: Template) -> Template:
    """Add a longer window's season, if its cycle goes on in a stretch too short to show it."""
    (first, end, _), reach = own.window, window.reach
    if first < reach.first or reach.end < end or window.window.size <= end - first:
        return own
    wave = window.waves[season][first - reach.first : end - reach.first]
    positions, values = points.within(own.window)
    left = _swings(positions, values - sum(own.waves.values()), season.length)
    return replace(own, waves={**own.waves, season: wave}) if wave @ (2 * left - wave) > 0 else own


def _swings(
    positions: FloatArray, values: FloatArray, length: float, own: slice = ALL
) -> FloatArray:
    """Return the values about their trend, without outliers."""
    width = length * math.ceil(MIN_TREND / length)
    trend, tail = cycle_means(positions, values, width), 1 / (RARE * width)
    limits = CLIP * np.quantile((values - trend)[own], (tail, 1 - tail))
    if not limits[0] <= (values - trend).min() <= (values - trend).max() <= limits[1]:
        trend = cycle_means(positions, trend + np.clip(values - trend, *limits), width)
    return np.asarray(np.clip(values - trend, *limits))


def _mean_cycle(counts: FloatArray, swings: FloatArray, length: float, own: slice) -> FloatArray:
    """Predict each point from the window's others at its phase, shrunk as far as that helps."""
    best, most = np.zeros(len(swings)), 0.0
    for bins in {max(round(length), 2), BINS}:
        phases = np.rint(counts * bins).astype(np.int64) % bins
        sums = np.bincount(phases[own], swings[own], bins).astype(float)[phases]
        sizes = np.bincount(phases[own], minlength=bins)[phases]
        sums[own] -= swings[own]
        sizes[own] -= 1
        wave = sums / np.maximum(sizes, 1)
        product, energy = float(wave[own] @ swings[own]), float(wave[own] @ wave[own])
        if product > 0 and product**2 / energy > most:
            best, most = wave * (product / energy), product**2 / energy
    return best


def _scatter(counts: FloatArray, swings: FloatArray, wave: FloatArray) -> float:
    """Return the variance of the wave's product with the noise, whatever the noise's colour.

    It is read from the changes between cycles, to which a season that stops adds little. A few
    cycles can agree by chance, so it is at least that of white noise.
    """
    cycles, noise = (counts - counts[0]).astype(np.int64), swings - wave
    changes = np.diff(np.bincount(cycles, wave * noise))
    return max(float(changes @ changes) / 2, float(wave @ wave * noise.var()))
