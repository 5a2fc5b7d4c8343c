"""A timeline: the series, and under it a lane for each season with a bar for each spell."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sktime_period._core.timeline import Timeline
from sktime_period._core.words import describe
from sktime_period._plots.canvas import ACCENT, new_figure, say, tidy
from sktime_period._plots.detection import ROW_HEIGHT, draw_series
from sktime_period._plots.times import drawn_times

LANE_HEIGHT = 0.35
# A bar's opacity grows with its season's strength, from this.
FAINTEST = 0.3


def plot_timelines(timelines: Sequence[tuple[str, Timeline]]) -> Figure:
    """Draw named timelines below each other."""
    heights = [
        height
        for _, timeline in timelines
        for height in (ROW_HEIGHT, LANE_HEIGHT * (len(_lanes(timeline)) + 1))
    ]
    figure = new_figure(sum(heights) + len(timelines))
    grid = figure.add_gridspec(len(heights), height_ratios=heights)
    for place, (name, timeline) in enumerate(timelines):
        series = figure.add_subplot(grid[2 * place])
        draw_series(series, timeline._sample)
        title = f"{name}: " * bool(name) + f"spells of each season ({timeline.method})"
        series.set_title(title, loc="left", fontweight="bold", parse_math=False)
        _draw_spells(figure.add_subplot(grid[2 * place + 1], sharex=series), timeline)
    return figure


def _lanes(timeline: Timeline) -> dict[int, str]:
    """Return each period's label, shortest first."""
    return dict(sorted((one.season.period, describe(one.season)) for one in timeline.spells))


def _draw_spells(axes: Axes, timeline: Timeline) -> None:
    if not timeline.spells:
        say(axes, "no season")
        return
    lanes, axis = _lanes(timeline), timeline._sample.axis
    # All times at once, and with the series' ends, so that they get the series' unit.
    bounds = axis.positions(pd.Index([x for one in timeline.spells for x in (one.start, one.end)]))
    times = drawn_times(axis, np.concatenate(([0], bounds, [timeline._sample.span - 1])))[0]
    for spell, ends in zip(timeline.spells, times[1:-1].reshape(-1, 2), strict=True):
        lane = [*lanes].index(spell.season.period)
        opacity = FAINTEST + (1 - FAINTEST) * spell.season.strength
        axes.fill_between(ends, lane - 0.3, lane + 0.3, color=ACCENT, alpha=opacity, linewidth=0)
    axes.set_yticks(range(len(lanes)), lanes.values())
    axes.set_ylim(len(lanes) - 0.5, -0.5)
    axes.tick_params(labelbottom=False)
    axes.xaxis.get_offset_text().set_visible(False)
    tidy(axes)
