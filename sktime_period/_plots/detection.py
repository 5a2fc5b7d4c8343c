"""A detection: the series, the evidence by period, and the cycles folded over each other."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from sktime_period._core.arrays import FloatArray
from sktime_period._core.results import Detection
from sktime_period._core.words import describe
from sktime_period._plots.canvas import ACCENT, FAINT, INK, draw_line, new_figure, say, tidy
from sktime_period._plots.wavelet_levels import LEVEL_HEIGHT, draw_levels
from sktime_period._signal.cycle_trend import cycle_means
from sktime_period._signal.lines import remove_line

HEIGHT = 5.2
MAX_CYCLES = 40
MAX_DOTS = 5000
MAX_PHASES = 200


def plot_detection(detection: Detection) -> Figure:
    """Draw one result."""
    return plot_detections([("", detection)])


def plot_detections(detections: Sequence[tuple[str, Detection]]) -> Figure:
    """Draw named results below each other."""
    blocks: list[tuple[float, str, Detection, bool]] = []
    for name, detection in detections:
        blocks.append((HEIGHT, name, detection, False))
        if levels := detection.details.get("levels"):
            blocks.append((LEVEL_HEIGHT * len(levels) + 0.6, name, detection, True))
    heights = [block[0] for block in blocks]
    figure = new_figure(sum(heights))
    grid = figure.add_gridspec(len(blocks), height_ratios=heights)
    for row, (_, name, detection, of_levels) in enumerate(blocks):
        if of_levels:
            draw_levels(figure, grid[row], detection.details["levels"])
        else:
            _draw_overview(figure, grid[row], name, detection)
    return figure


def _draw_overview(figure: Figure, cell: Any, name: str, detection: Detection) -> None:
    grid = cell.subgridspec(2, 2)
    series, evidence, cycles = (figure.add_subplot(s) for s in (grid[0, :], grid[1, 0], grid[1, 1]))
    answer = "; ".join(map(describe, detection.seasons)) or "no season"
    title = f"{name}: " * bool(name) + f"{answer} ({detection.method})"
    series.set_title(title, loc="left", fontweight="bold", parse_math=False)
    _draw_evidence(evidence, detection)
    values, positions = detection._values, detection._positions
    if values is None:
        say(series, "this result holds no series")
    else:
        positions = np.arange(len(values), dtype=float) if positions is None else positions
        draw_line(series, positions, values)
        series.set_xlabel("step")
    if values is None or positions is None or not detection.seasons:
        say(cycles, "no season to fold")
    else:
        on_grid = detection._positions is None
        _draw_cycles(cycles, positions, values, detection.seasons[0].length, on_grid)


def _draw_evidence(axes: Axes, detection: Detection) -> None:
    evidence = detection._evidence
    if evidence is None or len(evidence.periods) == 0:
        say(axes, "constant, straight or too short to search")
        return
    axes.plot(evidence.periods, evidence.scores, color=INK, linewidth=0.9)
    axes.set(xscale="log", xlabel="period (steps)", ylabel=evidence.label)
    if evidence.log_scale and np.isfinite(evidence.scores).all() and evidence.scores.min() > 0:
        axes.set_yscale("log")
    wide = evidence.periods.max() > 300 * evidence.periods.min()
    axes.xaxis.set_major_locator(LogLocator(subs=(1,) if wide else (1, 2, 5)))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda period, _: f"{period:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    for season in detection.seasons:
        axes.axvline(season.length, color=ACCENT, linestyle="--", linewidth=1, zorder=0)
        axes.text(
            season.length,
            1.01,
            str(season.period),
            color=ACCENT,
            ha="center",
            transform=axes.get_xaxis_transform(),
        )
    tidy(axes)


def _draw_cycles(
    axes: Axes, positions: FloatArray, values: FloatArray, length: float, on_grid: bool
) -> None:
    present = ~np.isnan(values)
    rest = np.full(len(values), np.nan)
    size = np.abs(values[present]).max()
    level = remove_line(values[present] / size, positions[present])
    rest[present] = size * (level - cycle_means(positions[present], level, length))
    cycles, phases = np.divmod(positions, length)
    if on_grid and length <= MAX_DOTS:
        for cycle in np.unique(np.linspace(0, cycles[-1], MAX_CYCLES).round()):
            rows = slice(*np.searchsorted(cycles, (cycle, cycle + 1)))
            axes.plot(phases[rows], rest[rows], color=FAINT, linewidth=0.6)
    else:
        shown = slice(None, None, 1 + len(rest) // MAX_DOTS)
        axes.plot(phases[shown], rest[shown], ".", color=FAINT, markersize=2)
    count = min(round(length) if on_grid else max(present.sum() // 20, 4), MAX_PHASES)
    bins = (phases[present] * (count / length) + 1e-9).astype(int)
    sizes = np.bincount(bins)
    seen = sizes > 0
    means = [np.bincount(bins, one[present])[seen] / sizes[seen] for one in (phases, rest)]
    axes.plot(*means, color=ACCENT, linewidth=2, label="mean cycle")
    axes.set(xlabel="step within the cycle", ylabel="less the trend")
    axes.legend(frameon=False, loc="lower right", bbox_to_anchor=(1, 0.97), borderpad=0)
    tidy(axes)
