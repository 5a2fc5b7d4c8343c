"""A detection: the series, what the method decided on, and each season's cycles folded."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from sktime_period._core.input import Sample, to_sample
from sktime_period._core.results import Detection
from sktime_period._core.time.axis import TimeAxis
from sktime_period._core.words import describe
from sktime_period._plots.canvas import ACCENT, draw_line, new_figure, say, tidy
from sktime_period._plots.evidence import draw_evidence
from sktime_period._plots.folds import draw_folds
from sktime_period._plots.holidays import draw_holidays, holidays_height
from sktime_period._plots.times import drawn_times
from sktime_period._plots.wavelet_levels import LEVEL_HEIGHT, draw_levels

ROW_HEIGHT = 2.6
MAX_FOLDS = 5


def plot_detection(detection: Detection) -> Figure:
    """Draw one result."""
    return plot_detections([("", detection)])


def plot_detections(detections: Sequence[tuple[str, Detection]]) -> Figure:
    """Draw named results below each other."""
    blocks: list[tuple[float, str, Detection, str]] = []
    for name, detection in detections:
        blocks.append((ROW_HEIGHT * _rows(detection), name, detection, "result"))
        if levels := detection.details.get("levels"):
            blocks.append((LEVEL_HEIGHT * len(levels) + 0.6, name, detection, "levels"))
        if detection._holidays:
            blocks.append((holidays_height(detection._holidays), name, detection, "holidays"))
    heights = [block[0] for block in blocks]
    figure = new_figure(sum(heights))
    grid = figure.add_gridspec(len(blocks), height_ratios=heights)
    for row, (_, name, detection, kind) in enumerate(blocks):
        if kind == "holidays":
            draw_holidays(figure, grid[row], detection._holidays or {})
            continue
        if kind == "levels":
            draw_levels(figure, grid[row], detection.details["levels"])
            continue
        draw = _draw_collection if _is_common(detection) else _draw_overview
        first = draw(figure, grid[row].subgridspec(_rows(detection), 2), detection)
        answer = "; ".join(map(describe, detection.seasons[:MAX_FOLDS])) or "no season"
        title = f"{name}: " * bool(name) + f"{answer} ({detection.method})"
        first.set_title(title, loc="left", fontweight="bold", parse_math=False)
    return figure


def _is_common(detection: Detection) -> bool:
    return "shares" in detection.details


def _folds(detection: Detection) -> int:
    return min(max(len(detection.seasons), 1), MAX_FOLDS)


def _rows(detection: Detection) -> int:
    return 1 if _is_common(detection) else 1 + math.ceil((1 + _folds(detection)) / 2)


def _draw_overview(figure: Figure, grid: Any, detection: Detection) -> Axes:
    series = figure.add_subplot(grid[0, :])
    cells = [grid[2 + place] for place in range(1 + _folds(detection))]
    if len(cells) % 2:  # the evidence takes the room that is left
        cells = [grid[1, :], *(grid[4 + place] for place in range(len(cells) - 1))]
    evidence, *folds = map(figure.add_subplot, cells)
    draw_evidence(evidence, detection)
    sample = _sample(detection)
    if sample is None:
        say(series, "this result holds no series")
    else:
        draw_series(series, sample)
    if sample is not None and detection.seasons:
        draw_folds(folds, _without_holidays(detection, sample), detection.seasons[:MAX_FOLDS])
    else:
        for axes in folds:
            say(axes, "this result holds no series" if detection.seasons else "no season to fold")
    return series


def _draw_collection(figure: Figure, grid: Any, detection: Detection) -> Axes:
    evidence, shares = (figure.add_subplot(grid[0, column]) for column in range(2))
    draw_evidence(evidence, detection)
    if found := detection.details["shares"]:
        shares.bar([str(period) for period in found], found.values(), 0.4, color=ACCENT)
        shares.set(xlabel="period (steps)", ylabel="series that carry it", ylim=(0, 1))
        shares.set_xlim(-1, len(found))
        shares.yaxis.set_major_formatter(PercentFormatter(1))
        tidy(shares)
    else:
        say(shares, "no common season")
    return evidence


def _sample(detection: Detection) -> Sample | None:
    if detection._history is not None:
        return to_sample(detection._history.rows())
    if detection._values is None:
        return None
    axis = detection._axis or TimeAxis("rows", regular=detection._positions is None)
    return Sample(detection._values, detection._positions, axis)


def _without_holidays(detection: Detection, sample: Sample) -> Sample:
    """Take the fitted holidays out, since they have a panel of their own."""
    fitted = detection._adjustment
    if fitted is None:
        return sample
    if detection._history is None:
        return replace(sample, values=fitted.without_holidays(sample.values, sample.positions))
    rows = detection._history.rows()
    values = fitted.without_holidays(rows.values, fitted.axis.positions(rows.times_or_rows))
    return to_sample(replace(rows, values=values))


def draw_series(axes: Axes, sample: Sample) -> None:
    """Draw a series at its own times."""
    steps = np.arange(len(sample.values), dtype=np.float64)
    times, label = drawn_times(sample.axis, steps if sample.positions is None else sample.positions)
    draw_line(axes, times, sample.values, dots=sample.positions is not None)
    axes.set_xlabel(label)
    if times.dtype.kind == "M":
        axes.xaxis.set_major_locator(locator := AutoDateLocator())
        axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))
