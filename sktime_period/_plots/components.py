"""A series' components, one below the other."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from sktime_period._core.frames import instances
from sktime_period._core.time.axis import period_starts
from sktime_period._plots.canvas import draw_line, new_figure

PANEL_HEIGHT = 1.5
MAX_SERIES = 3


def plot_components(table: pd.DataFrame) -> Figure:
    """Draw a table of components. Of several series, the first stand side by side."""
    tables = {", ".join(map(str, key)): table.iloc[rows] for key, rows in instances(table.index)}
    shown = dict(list(tables.items())[:MAX_SERIES])
    names = [name for name in table if any(own[name].notna().any() for own in shown.values())]
    if any(name.startswith("seasonal_") for name in names):
        names.remove("seasonal")  # each season has its own panel
    names.sort(key=lambda name: (name == "remainder", name == "holidays"))

    figure = new_figure(PANEL_HEIGHT * len(names) + 0.4)
    panels = figure.subplots(len(names), len(shown), sharex="col", squeeze=False)
    for column, (title, own) in zip(panels.T, shown.items(), strict=True):
        _draw_series(column, own.set_axis(own.index.get_level_values(-1)).sort_index(), names)
        column[0].set_title(title, loc="left", size=9, parse_math=False)
    for axes, name in zip(panels[:, 0], names, strict=True):
        axes.set_ylabel(name, size=8, parse_math=False)
    if len(shown) < len(tables):
        figure.suptitle(f"the first {len(shown)} of {len(tables)} series", size=9)
    return figure


def _draw_series(panels: Sequence[Axes], table: pd.DataFrame, names: list[str]) -> None:
    """Draw each component with the series' gaps left open, and on into the future."""
    times, unit = table.index, ""
    if isinstance(times, pd.PeriodIndex):
        times = period_starts(times)
    if isinstance(times, pd.TimedeltaIndex):
        times, unit = times / pd.Timedelta(hours=1), "hours"
    elif isinstance(times, pd.DatetimeIndex):
        times = times.tz_localize(None)
    is_gap = table["observed"].isna() & table["observed"].bfill().notna()
    for axes, name in zip(panels, names, strict=True):
        draw_line(axes, times, np.where(is_gap, np.nan, table[name]))
    panels[-1].set_xlabel(unit)
    if isinstance(times, pd.DatetimeIndex):
        panels[-1].xaxis.set_major_locator(locator := AutoDateLocator(minticks=3, maxticks=8))
        panels[-1].xaxis.set_major_formatter(ConciseDateFormatter(locator))
