"""Detect when each season of one series ran."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from sktime_period._api.detection import MIN_POINTS, Detector
from sktime_period._api.timeline.cuts import between_cuts
from sktime_period._api.timeline.segments import Points, Segment
from sktime_period._api.timeline.templates import fit_template, reconciled
from sktime_period._api.window import check_window, window_steps
from sktime_period._core.input import Rows, read_rows
from sktime_period._core.results import is_among
from sktime_period._core.timeline import Spell, Timeline
from sktime_period._methods.auto import AutoMethod

# Each size of window is a third of the last: every spell then fills most of some window.
DIVISIONS = (3, 9, 27, 81)
# Fewer points seldom show a season at a window's share of alpha.
MIN_WINDOW_POINTS = 40
# A season that is missed for fewer cycles, as a working day is at Easter, has not stopped.
MIN_BREAK = 3
MIN_CYCLES = 2


def detect_timeline(
    y: Any, method: str = "auto", *, t: Any = None, window: Any = None, **options: Any
) -> Timeline:
    """Find when each season of one series starts and stops.

    Parameters
    ----------
    y, t
        As in `detect`.
    method : str, default "auto"
        As in `detect`. The default finds the segments that have a season in any case, since
        the others name one for noise too; the method then names each segment's seasons.
    window : int, Timedelta or str, optional
        Search windows of so many steps, or so much time: about the shortest spell of interest.
        By default a third of the series, a ninth, a 27th and an 81st.
    **options
        The options of `detect`. `alpha` is the false-alarm rate for the whole series.

    Returns
    -------
    Timeline
        Its `to_frame()` has a row for each spell, and `plot()` draws them.

    Examples
    --------
    >>> from sktime_period import detect_timeline
    >>> y = [3, 9, 4, 1, 0] * 40 + [8, 1, 2] * 60
    >>> detect_timeline(y).to_frame()[["period", "start", "end"]]
       period  start  end
    0       5      0  199
    1       3    200  379
    """
    check_window(window)
    return timeline_of(read_rows(y, t), Detector.configure(method, **options), window)


def timeline_of(rows: Rows, detector: Detector, window: Any) -> Timeline:
    """Cut the series where its seasons change, detect between the cuts, and join what goes on."""
    points, detector = Points.of(rows), replace(detector, for_plots=False)
    detector.search_in(points.sample)  # refuses what the method cannot take
    alpha = getattr(detector.method, "alpha", AutoMethod.alpha)
    if isinstance(detector.method, AutoMethod):
        segments = _steady_segments(points, detector, alpha, window)
    else:
        default = replace(detector, method=AutoMethod(alpha))
        seasonal = [x for x in _steady_segments(points, default, alpha, window) if x.seasons]
        segments = points.searched(detector, seasonal, math.inf)
    spells = sorted(_joined(points, segments), key=lambda one: (one.first, one.seasons[0].length))
    return Timeline(
        detector.name,
        tuple(
            Spell(season, *points.times[[first, end - 1]].tolist())
            for first, end, (season,) in spells
        ),
        replace(points.sample, values=points.sample.values.copy()),
    )


def _steady_segments(
    points: Points, detector: Detector, alpha: float, window: Any
) -> list[Segment]:
    """Return the segments between changes. The whole has half of alpha, the windows the rest."""
    size, span = len(points.values), points.sample.span
    if window is None:
        widths = [span / count for count in DIVISIONS if size / count >= MIN_WINDOW_POINTS]
    else:
        widths = [window_steps(window, points.sample.axis)]
    whole_level = alpha if alpha == 1 or not widths else alpha / 2
    whole = points.searched(detector, [Segment(0, size)], whole_level)
    windows = [*whole]
    for width in widths:
        filled = [one for one in points.windows(width) if one.size]
        windows += points.searched(detector, filled, alpha / 2 / len(widths))
    # A window's weakest season may only reach into it, so the others also compete without it.
    windows += [one._replace(seasons=one.seasons[:-1]) for one in windows if len(one.seasons) > 1]
    fitted = (fit_template(points, one, margin=one.size) for one in windows if one.seasons)
    templates = [one for one in fitted if one.penalty < math.inf]
    segments = between_cuts(templates, size) if templates else whole
    if len(segments) == 1 and whole[0].seasons:
        return whole
    segments = points.searched(detector, [x for x in segments if x.size >= MIN_POINTS], alpha / 2)
    return [reconciled(points, one, templates) for one in segments]


def _joined(points: Points, segments: list[Segment]) -> list[Segment]:
    """Return a segment for each run of one season, described as in the longest of its parts."""
    runs: list[list[Segment]] = []
    current: list[list[Segment]] = []
    for segment in segments:
        start = points.positions[segment.first]
        current = [
            run
            for run in current
            if start - points.positions[run[-1].end] < MIN_BREAK * run[-1].seasons[0].length
        ]
        for season in segment.seasons:
            part = segment._replace(seasons=(season,))
            for run in current:
                if is_among(season, run[-1].seasons):
                    run.append(part)
                    break
            else:
                runs.append([part])
                current.append(runs[-1])
    spells = []
    for run in runs:
        season = max(run, key=lambda part: part.size).seasons[0]
        strength = np.average([x.seasons[0].strength for x in run], weights=[x.size for x in run])
        spell = Segment(run[0].first, run[-1].end, (replace(season, strength=float(strength)),))
        if points.span(spell) + 1 >= MIN_CYCLES * season.length:
            spells.append(spell)
    return spells
