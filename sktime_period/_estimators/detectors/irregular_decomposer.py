"""`decompose` as a transformer."""

from typing import TYPE_CHECKING, Any

import pandas as pd

from sktime_period._api.decomposition import component_table, decompose_rows
from sktime_period._core.history import History
from sktime_period._core.input import Rows
from sktime_period._core.results import drawing_on, nearest_period
from sktime_period._estimators.detectors.adjuster import SeasonalAdjuster, SeriesFit

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class IrregularDecomposer(SeasonalAdjuster):
    """Remove and restore the seasons of a series at any times, without interpolating it.

    Parameters
    ----------
    period : number, Timedelta, str or a list of them, optional
        As in `decompose`. By default the periods are detected.
    model : {"additive", "multiplicative"}, default "additive"
        How the components combine.
    trend : {"local_linear", "moving_average", "polynomial"}, default "local_linear"
        The paper's three trends.
    season : {"harmonic", "average"}, default "harmonic"
        "harmonic" is fitted to the observations themselves. "average" is the paper's
        averaging of subintervals, which understates the season of a sparse series.
    window : number, Timedelta or str, optional
        The trend's window, given like a period. By default cross-validation chooses it.
    degree : int, default 2
        The degree of the polynomial trend.
    nearness : float, default 0.125
        For "average": how near an observation a sampled value must be, in periods.
    season_window : number, Timedelta, str or "auto", optional
        Let the seasons change over time, estimated within windows of this width. With "auto"
        they are fitted as the detectors fit them, and change as fast as the data show.
    robust : bool, default False
        Limit what any one value can do to the trend and the seasons.
    causal : bool, default False
        Let no output depend on a later observation. It needs a `period`.
    max_iter : int, default 200
        The rounds after which the joint iteration stops with a warning.
    holidays : "auto", str, mapping or list, optional
        As on `AutoSeasonality`. They are taken out first, and get a component of their own.

    References
    ----------
    Eckner (2012). A note on trend and seasonality estimation for unevenly-spaced time series.

    Examples
    --------
    >>> from sktime.datasets import load_airline
    >>> from sktime_period import IrregularDecomposer
    >>> y = load_airline().sample(70, random_state=0).sort_index()
    >>> decomposer = IrregularDecomposer("1Y", model="multiplicative").fit(y)
    >>> list(decomposer.components_)
    ['observed', 'trend', 'seasonal', 'remainder']
    """

    # For estimators that were saved without this parameter.
    holidays: Any = None

    def __init__(
        self,
        period: Any = None,
        *,
        model: str = "additive",
        trend: str = "local_linear",
        season: str = "harmonic",
        window: Any = None,
        degree: int = 2,
        nearness: float = 0.125,
        season_window: Any = None,
        robust: bool = False,
        causal: bool = False,
        max_iter: int = 200,
        holidays: Any = None,
    ) -> None:
        self.period = period
        self.model = model
        self.trend = trend
        self.season = season
        self.window = window
        self.degree = degree
        self.nearness = nearness
        self.season_window = season_window
        self.robust = robust
        self.causal = causal
        self.max_iter = max_iter
        self.holidays = holidays
        super().__init__()

    @property
    def components_(self) -> pd.DataFrame:
        """The table that `decompose` gives; several series are stacked under their names."""
        self.check_is_fitted()
        tables = {}
        for key, fit in self._fits.items():
            assert fit.trend is not None
            tables[key] = component_table(
                fit.data.rows(), fit.trend, fit.adjustment, fit.names, self.holidays is not None
            )
        return self._stacked(tables)

    def plot(self) -> "Figure":
        """Draw the components of one fitted series, with its gaps left open."""
        # Points up the layers, so that matplotlib loads only here.
        from sktime_period._plots.components import plot_components  # noqa: PLC0415

        self._only_fit()
        return plot_components(self.components_)

    def _fit_series(self, rows: Rows) -> SeriesFit:
        options = self.get_params(deep=False)
        found = decompose_rows(rows, options.pop("period"), options.pop("model"), options)
        periods = tuple(max(nearest_period(length), 1) for length in found.lengths)
        data = History.of(rows)
        detection = found.detection and drawing_on(found.detection, data, found.adjustment)
        return SeriesFit(data, periods, found.adjustment, detection, found.trend, found.names)

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the parameters for sktime's checks."""
        return [{}, {"period": 2, "season": "average", "trend": "polynomial", "robust": True}]
