"""The effects of the holidays that an estimator removes, as bars."""

from typing import Any

from matplotlib.figure import Figure

from sktime_period._plots.canvas import ACCENT, tidy

MAX_BARS = 24
BAR_HEIGHT = 0.2
MAX_LETTERS = 45


def holidays_height(effects: dict[str, float]) -> float:
    """Return the height that the bars need, in inches."""
    return BAR_HEIGHT * min(len(effects), MAX_BARS) + 0.8


def draw_holidays(figure: Figure, cell: Any, effects: dict[str, float]) -> None:
    """Draw the first effects, which are the largest."""
    names = [*effects][:MAX_BARS]
    # A subfigure, so that long names do not push the other panels aside.
    axes = figure.add_subfigure(cell).subplots()
    axes.barh(range(len(names)), [effects[name] for name in names], color=ACCENT)
    labels = [name[:MAX_LETTERS] for name in names]
    axes.set_yticks(range(len(names)), labels, size=8, parse_math=False)
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.axvline(0, color="black", linewidth=0.6)
    more = f" (the largest {MAX_BARS} of {len(effects)})" * (len(effects) > MAX_BARS)
    axes.set_title(f"effects of holidays{more}", loc="left", size=9)
    tidy(axes)
