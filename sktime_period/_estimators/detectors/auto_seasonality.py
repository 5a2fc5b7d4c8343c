"""The default detector as a transformer."""

from collections.abc import Sequence
from typing import Any

from sktime_period._estimators.detectors.base import BaseDetector


class AutoSeasonality(BaseDetector):
    """The default detector: seasons of any shape, or none, at even or uneven times.

    It weighs "trend, noise and a season of this length" against "trend and noise alone"
    by marginal likelihood, and reports the seasons that hold from cycle to cycle and explain
    enough. `detection_.candidates` lists the runners-up.

    Parameters
    ----------
    alpha : float, default 0.01
        The false-alarm rate, calibrated by simulation. 1 forces a best guess.
    candidates : list of numbers, optional
        The only periods to consider, in steps, and the calendar's that round to them.
    calendar : bool, default True
        With a time index, take the hour, day, week, month, quarter and year as more likely
        beforehand, and count a month's days on the calendar.
    max_seasons : int, default 3
        The most seasons to report.
    min_strength : float, optional
        The least share that a season must explain; 0 reports all that are significant. By
        default 0.01, and 0.04 for a further season that neither the calendar nor the
        strongest one leads one to expect.
    min_period, max_period : number, optional
        The range to search, in steps.
    min_duration, max_duration : number, Timedelta or str, optional
        The range to search as times, as in `detect`.
    model : {"auto", "additive", "multiplicative"}, default "auto"
        How `transform` removes the seasons; "auto" divides if they grow with the level.
    pattern : {"auto", "fixed"}, default "auto"
        With "auto", what `transform` removes may change over time, and the future gets the latest.
    holidays : "auto", str, mapping, DataFrame, list or None, default "auto"
        The holidays that `transform` removes from a dated series, with its trading days. "auto"
        finds them. Or give a code such as "DE" or "GB-WLS", an object of the holidays package, a
        mapping from a name to its dates, a table as Prophet takes it, or a list of these.
        `holidays_` lists what was kept.
    assume : "auto", list of numbers or None, default "auto"
        Seasons that are estimated and removed though no test has shown them, as a year cannot be
        until it was seen twice. "auto" takes a dated series' day, week and year; a list gives
        periods in steps. `assumed_periods_` has those that the data bear out.
    window : int, Timedelta or str, optional
        Keep and fit only the latest so many steps, or so much time, such as "30D".
    memory : str, path or joblib.Memory, optional
        Where to cache fits, so that the same data and settings are fitted once, as in a search.

    Examples
    --------
    >>> from sktime.datasets import load_airline
    >>> from sktime_period import AutoSeasonality
    >>> AutoSeasonality().fit(load_airline()).periods_
    (12,)
    """

    _method = "auto"
    # For estimators that were saved without these parameters.
    min_strength: float | None = None
    min_duration: Any = None
    max_duration: Any = None
    holidays: Any = None
    assume: Any = None

    def __init__(
        self,
        alpha: float = 0.01,
        *,
        candidates: Sequence[float] | None = None,
        calendar: bool = True,
        max_seasons: int = 3,
        min_strength: float | None = None,
        min_period: float = 2,
        max_period: float | None = None,
        min_duration: Any = None,
        max_duration: Any = None,
        model: str = "auto",
        pattern: str = "auto",
        holidays: Any = "auto",
        assume: Any = "auto",
        window: Any = None,
        memory: Any = None,
    ) -> None:
        self.alpha = alpha
        self.candidates = candidates
        self.calendar = calendar
        self.max_seasons = max_seasons
        self.min_strength = min_strength
        self.min_period = min_period
        self.max_period = max_period
        self.min_duration = min_duration
        self.max_duration = max_duration
        self.model = model
        self.pattern = pattern
        self.holidays = holidays
        self.assume = assume
        self.window = window
        self.memory = memory
        super().__init__()

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the parameters for sktime's checks."""
        return [{}, {"alpha": 1, "candidates": [2, 3, 4]}]
