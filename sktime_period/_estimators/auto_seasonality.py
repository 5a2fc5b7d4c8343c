"""The default detector as a transformer."""

from collections.abc import Sequence
from typing import Any

from sktime_period._estimators.base_detector import BaseDetector


class AutoSeasonality(BaseDetector):
    """The default detector: seasons of any shape, or none, at even or uneven times.

    It weighs "trend, noise and a season of this length" against "trend and noise alone"
    by marginal likelihood. `detection_.candidates` lists the runners-up.

    Parameters
    ----------
    alpha : float, default 0.01
        The false-alarm rate, calibrated by simulation. 1 forces a best guess.
    candidates : list of numbers, optional
        The only periods to consider, in steps.
    calendar : bool, default True
        With a time index, take a day, a week and a year as more likely beforehand.
    max_seasons : int, default 3
        The most seasons to report.
    min_period, max_period : number, optional
        The range to search, in steps.
    model : {"auto", "additive", "multiplicative"}, default "auto"
        How `transform` removes the seasons; "auto" divides if they grow with the level.

    Examples
    --------
    >>> from sktime.datasets import load_airline
    >>> from sktime_period import AutoSeasonality
    >>> AutoSeasonality().fit(load_airline()).periods_
    (12,)
    """

    _method = "auto"

    def __init__(
        self,
        alpha: float = 0.01,
        *,
        candidates: Sequence[float] | None = None,
        calendar: bool = True,
        max_seasons: int = 3,
        min_period: float = 2,
        max_period: float | None = None,
        model: str = "auto",
    ) -> None:
        self.alpha = alpha
        self.candidates = candidates
        self.calendar = calendar
        self.max_seasons = max_seasons
        self.min_period = min_period
        self.max_period = max_period
        self.model = model
        super().__init__()

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the parameters for sktime's checks."""
        return [{}, {"alpha": 1, "candidates": [2, 3, 4]}]
