"""RobustPeriod's intermediate results, laid out as in its paper's Figure 6."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from sktime_period._plots.canvas import ACCENT, INK, draw_line

LEVEL_HEIGHT = 0.95
TITLES = ("wavelet coefficients", "periodogram, by cycles a step", "autocorrelation, by lag")
# The autocorrelation is shown for this many of the level's longest cycles.
CYCLES_SHOWN = 6


def draw_levels(figure: Figure, cell: Any, levels: list[dict[str, Any]]) -> None:
    """Draw a row a level; those that gave a period stand out."""
    grid = cell.subgridspec(len(levels), 3)
    total = sum(level["variance"] for level in levels) or 1.0
    for row, level in enumerate(levels):
        stride, octave = level["stride"], 2 ** level["level"]
        power = level["periodogram"]
        frequencies = np.linspace(0, 0.5 / stride, len(power))
        in_view = frequencies <= 2 / octave
        correlations = level["autocorrelation"][: 2 * CYCLES_SHOWN * octave // stride]
        curves = (
            (stride * np.arange(len(level["coefficients"])), level["coefficients"]),
            (frequencies[in_view], power[in_view]),
            (stride * np.arange(len(correlations)), correlations),
        )
        for column, (x, y) in enumerate(curves):
            axes = figure.add_subplot(grid[row, column])
            draw_line(axes, x, y, ACCENT if level["accepted"] else INK)
            axes.tick_params(labelsize=7)
            axes.xaxis.get_offset_text().set_fontsize(7)
            axes.locator_params(nbins=4)
            axes.set_yticks([])
            if row == 0:
                axes.set_title(TITLES[column], fontsize=10)
            if column == 0:
                share = f"{level['variance'] / total:.0%} of variance"
                found = f"\nperiod {level['length']:.0f}" if level["accepted"] else ""
                label = f"level {level['level']}\n{share}{found}"
                axes.set_ylabel(label, rotation=0, ha="right", va="center", fontsize=8)
