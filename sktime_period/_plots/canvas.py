"""What all plots share: the figure, and lines that stay light and keep their gaps."""

from io import BytesIO
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from sktime_period._core.arrays import FloatArray

INK = "#1f4e79"
ACCENT = "#d9480f"
FAINT = "#9fb3c8"
WIDTH = 10.0
# Beyond this many points, a line is drawn through the extremes of as many stretches.
MAX_POINTS = 4000
# A spacing this many times the usual one is a gap.
GAP = 1.9


class NotebookFigure(Figure):
    """A figure that notebooks show, though pyplot never saw it."""

    def _repr_png_(self) -> bytes:
        image = BytesIO()
        self.savefig(image, format="png", dpi=80)
        return image.getvalue()


def new_figure(height: float) -> Figure:
    """Return a figure that needs no screen."""
    figure = NotebookFigure((WIDTH, height), layout="constrained")
    FigureCanvasAgg(figure)
    return figure


def draw_line(
    axes: Axes, times: Any, values: FloatArray, color: str = INK, dots: bool = False
) -> None:
    """Draw values at sorted times, open at NaN and across long spacings; or few, as `dots`."""
    times = np.asarray(times)
    if dots and len(values) <= MAX_POINTS:
        axes.plot(times, values, ".", color=color, markersize=4)
        tidy(axes)
        return
    if len(times) > 2:
        spacings = np.diff(times).astype(float)
        gaps = np.flatnonzero(spacings > GAP * np.quantile(spacings, 0.75)) + 1
        times, values = np.insert(times, gaps, times[gaps - 1]), np.insert(values, gaps, np.nan)
    if len(values) > MAX_POINTS:
        starts = np.linspace(0, len(values), MAX_POINTS // 2, endpoint=False).astype(int)
        extremes = (np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts))
        # Keep the widest gaps open: those longer than the stretches they would hide in.
        ends = times[np.append(starts[1:], len(times)) - 1]
        lengths = (ends - times[starts]).astype(float)
        wide = np.where(lengths > 5 * np.median(lengths), np.nan, 0)
        times, values = times[starts].repeat(2), (np.array(extremes) + wide).T.ravel()
    axes.plot(times, values, color=color, linewidth=0.9)
    missing = np.isnan(np.concatenate(([np.nan], values, [np.nan])))
    alone = missing[:-2] & missing[2:]
    axes.plot(times[alone], values[alone], ".", color=color, markersize=3)
    tidy(axes)


def tidy(axes: Axes) -> None:
    """Drop the frame's top and right."""
    axes.spines[["top", "right"]].set_visible(False)


def say(axes: Axes, message: str) -> None:
    """Fill a panel that has nothing to show with the reason."""
    axes.text(0.5, 0.5, message, ha="center", va="center", color="gray", transform=axes.transAxes)
    axes.set_axis_off()
