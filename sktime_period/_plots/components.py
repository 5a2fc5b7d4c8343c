"""A decomposition's components, one below the other."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from sktime_period._core.time.axis import period_starts
from sktime_period._plots.canvas import draw_line, new_figure

PANEL_HEIGHT = 1.5


def plot_components(table: pd.DataFrame) -> Figure:
    """Draw the table that `decompose` gives, with its gaps left open."""
    if table.columns.str.startswith("seasonal_").any():
        table = table.drop(columns="seasonal")  # each season has its own panel
    table = table[[*table.columns.drop("remainder"), "remainder"]].sort_index()
    times, unit = table.index, ""
    if isinstance(times, pd.PeriodIndex):
        times = period_starts(times)
    if isinstance(times, pd.TimedeltaIndex):
        times, unit = times / pd.Timedelta(hours=1), "hours"
    elif isinstance(times, pd.DatetimeIndex):
        times = times.tz_localize(None)
    figure = new_figure(PANEL_HEIGHT * table.shape[1] + 0.4)
    panels = figure.subplots(table.shape[1], sharex=True)
    missing = table["observed"].isna().to_numpy()
    for axes, name in zip(panels, table.columns, strict=True):
        draw_line(axes, times, np.where(missing, np.nan, table[name]))
        axes.set_ylabel(name, parse_math=False)
    panels[-1].set_xlabel(unit)
    return figure
