"""Patterns that shocks do not bend, and that may follow the data from cycle to cycle."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from sktime_period._core.arrays import FloatArray
from sktime_period._methods.adjustment.cycle_table import CycleTable
from sktime_period._methods.adjustment.departures import fit_departures
from sktime_period._methods.adjustment.observations import Observations
from sktime_period._methods.adjustment.pattern import AnyPattern, Layers, first_way
from sktime_period._methods.decomposition.season_model import own_harmonics, season_model
from sktime_period._methods.decomposition.settings import Settings
from sktime_period._signal.cycle_trend import cycle_means
from sktime_period._signal.pauses import unpaused
from sktime_period._signal.robust import NORMAL_80, outlier_scale

# In standard deviations: a value's weight falls beyond the first, and that of a whole stretch
# if its root mean square is beyond the second. A stretch is half a cycle, within these bounds.
OUTLIER = 3.0
EPISODE = 2.0
STRETCH = (7, 61)
# With this many cycles, a phase may be noisier than the rest, as a shop's rush hour is.
CYCLES_FOR_OWN_SCALE = 15
# The seasons are fitted in turn until they move by less than this share of the noise.
MAX_SWEEPS = 12
SETTLED = 0.1


def fit_patterns(series: Observations, changing: bool) -> list[AnyPattern]:
    """Fit each season against a trend over its own cycle, with little weight on shocks."""
    series = series.part(unpaused(series.values))
    centre = np.median(series.values)
    scale = float(np.abs(series.values - centre).max()) or 1.0
    rest, times = (series.values - centre) / scale, series.times
    tables = [CycleTable(first_way(cycles)) for cycles in series.cycles]

    def detrended(values: FloatArray, rank: int) -> FloatArray:
        return values - cycle_means(times, values, series.periods[rank])

    # Medians give the start, and tell which values are wild.
    seasons = [np.zeros(len(rest)) for _ in tables]
    for rank in [*range(len(tables))] * min(len(tables), 2):
        own = detrended(rest, rank) + seasons[rank]
        if series.months[rank]:  # counted one way, the days of another would look wild
            start = season_model(series, rank, Settings(), np.ones(len(rest))).fit(own, adapt=True)
        else:
            start = tables[rank].quantile(own, 0.5)
        rest, seasons[rank] = rest + seasons[rank] - start, start
    models = []
    for rank, table in enumerate(tables):
        left = detrended(rest, rank)
        weights = _weights(table, left)
        models.append(season_model(series, rank, Settings(), weights, table.colour(left, weights)))
    for _ in range(MAX_SWEEPS):
        moved = 0.0
        for rank, model in enumerate(models):
            left = detrended(rest, rank)
            fitted = model.fit(left + seasons[rank], adapt=True)
            change, seasons[rank] = fitted - seasons[rank], fitted
            rest = rest - change
            moved = max(moved, change.std() / (outlier_scale(left - change) + 1e-5))
        if moved < SETTLED or (len(models) == 1 and moved < 1):
            break

    patterns: list[AnyPattern] = [model.pattern for model in models]
    for rank, table in enumerate(tables if changing else ()):
        left = detrended(rest, rank)
        # A departure that lasts is no outlier.
        weights = _weights(table, left - table.running_median(left))
        harmonics = own_harmonics(table.columns, series.shorter(rank))
        if departure := fit_departures(table, times, left, weights, harmonics):
            patterns[rank] = Layers((patterns[rank], departure), (None, 0))
            rest = rest - departure.at(first_way(series.cycles[rank]), times)
    return [pattern.scaled(scale) for pattern in patterns]


def _weights(table: CycleTable, residuals: FloatArray) -> FloatArray:
    """Return weights that fall with the square of an outlier, or of the stretch around a point."""
    # With few cycles, many residuals are 0: those of the medians themselves.
    sizes = np.abs(residuals)
    scale: FloatArray | float = outlier_scale(residuals) * (1 + 1 / table.rows)
    if table.rows >= CYCLES_FOR_OWN_SCALE:
        scale = np.maximum(scale, table.quantile(sizes, 0.8) / NORMAL_80)
    squares = np.square(sizes / (scale + 1e-12 * sizes.max() + 1e-300))
    width = int(np.clip(table.columns // 2, *STRETCH))
    around = uniform_filter1d(np.minimum(squares, (2 * OUTLIER) ** 2), width, mode="mirror")
    return np.asarray(
        1 / np.maximum(squares / OUTLIER**2, 1) / np.maximum(around / EPISODE**2, 1) ** 2
    )
