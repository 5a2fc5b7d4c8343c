"""What detection returns. Saved results name these classes: a new field needs a default."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from sktime_period._core.arrays import FloatArray
from sktime_period._core.history import History
from sktime_period._core.time.axis import TimeAxis
from sktime_period._core.time.calendars import calendar_lengths

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Estimates within this share of each other are of one season.
SAME_SEASON = 0.02


def nearest_period(length: float) -> int:
    """Round a season length to whole steps, halves up."""
    return math.floor(length + 0.5)


@dataclass(frozen=True, eq=False)
class Season:
    """One season of a series.

    Attributes
    ----------
    length : float
        Steps in a cycle, such as 52.18.
    duration : pandas.Timedelta, float or None
        The length as a time: a float where times are numbers, None where there are none.
    strength : float
        The share, from 0 to 1, of the variation about the trend that the season explains.
    pvalue : float
        How often noise alone would give as much evidence; NaN if the method has no test.
    calendar : str or None
        "hour", "day", "week", "month", "quarter" or "year", if the season is that. A month's
        `length` is its mean, and its phase follows the calendar.
    """

    length: float
    duration: pd.Timedelta | float | None
    strength: float
    pvalue: float
    calendar: str | None = None

    @property
    def period(self) -> int:
        """The length in whole steps, and at least 2."""
        return max(nearest_period(self.length), 2)

    def _key(self) -> tuple[object, ...]:
        pvalue = None if math.isnan(self.pvalue) else self.pvalue
        return self.length, self.duration, self.strength, pvalue

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Season) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())


@dataclass(frozen=True)
class Candidate:
    """A period that the method weighed.

    Attributes
    ----------
    length : float
        Steps in a cycle.
    score : float
        The method's own measure; higher is better.
    source : str
        What proposed it, such as a member of an ensemble.
    """

    length: float
    score: float
    source: str = ""

    @property
    def period(self) -> int:
        """The length in whole steps, and at least 2."""
        return max(nearest_period(self.length), 2)


@dataclass(frozen=True, eq=False)
class Evidence:
    """A method's score over periods, for plots. `label` names the score."""

    periods: FloatArray
    scores: FloatArray
    label: str
    log_scale: bool = False


@dataclass(frozen=True, repr=False)
class Detection:
    """The seasons found in one series.

    Attributes
    ----------
    method : str
        The method's name, as given to `detect`.
    seasons : tuple of Season
        Strongest first; each has `length`, `duration`, `strength`, `pvalue` and `calendar`.
    candidates : tuple of Candidate
        The periods weighed, best first; each has `length`, `period`, `score` and `source`.
    details : dict
        The method's intermediate results, listed on its page of the manual.

    Examples
    --------
    >>> from sktime_period import detect
    >>> found = detect([3, 9, 4, 1, 0] * 8)
    >>> found.sp, found.periods
    (5, (5,))
    """

    method: str
    seasons: tuple[Season, ...]
    candidates: tuple[Candidate, ...] = field(default=(), compare=False)
    details: dict[str, Any] = field(default_factory=dict, compare=False)
    _evidence: Evidence | None = field(default=None, compare=False)
    _values: FloatArray | None = field(default=None, compare=False)
    _positions: FloatArray | None = field(default=None, compare=False)
    _axis: TimeAxis | None = field(default=None, compare=False)
    # In place of the last three, the data that a fitted estimator keeps anyway.
    _history: History | None = field(default=None, compare=False)
    # The effects of the holidays that a fitted estimator removes, for the plot.
    _holidays: dict[str, float] | None = field(default=None, compare=False)
    # The fit whose holidays the folded cycles leave out.
    _adjustment: Any = field(default=None, compare=False)

    @property
    def periods(self) -> tuple[int, ...]:
        """The seasons' lengths in whole steps, strongest first; empty if there is none."""
        return tuple(season.period for season in self.seasons)

    @property
    def sp(self) -> int:
        """The strongest season's length in whole steps; 1 if there is none."""
        return self.seasons[0].period if self.seasons else 1

    def to_frame(self) -> pd.DataFrame:
        """Return the seasons as a table, one row each, strongest first."""
        columns = ["period", "length", "duration", "strength", "pvalue"]
        rows = [[getattr(season, column) for column in columns] for season in self.seasons]
        return pd.DataFrame(rows, columns=columns).astype(
            {"period": "int64", "length": float, "strength": float, "pvalue": float}
        )

    def plot(self) -> "Figure":
        """Draw the series, the evidence by period and the folded cycles.

        The `detection_` of a fitted estimator also shows the holidays that it removes.

        Returns
        -------
        matplotlib.figure.Figure
            Needs no screen; call `savefig` on it, or let a notebook show it.
        """
        # The one import that points up the layers, so that matplotlib loads only here.
        from sktime_period._plots.detection import plot_detection  # noqa: PLC0415

        return plot_detection(self)

    def __repr__(self) -> str:
        if not self.seasons:
            return f"Detection(no season, method={self.method!r})"
        best = self.seasons[0]
        parts = [f"sp={self.sp}", f"periods={self.periods}"]
        if abs(best.length - self.sp) >= 0.005:
            parts.append(f"length={best.length:.2f}")
        if isinstance(best.duration, pd.Timedelta):
            shown = (
                best.duration.round("s") if best.duration.total_seconds() > 60 else best.duration
            )
            parts.append(f"duration='{str(shown).removesuffix(' 00:00:00')}'")
        elif best.duration is not None:
            parts.append(f"duration={best.duration:.6g}")
        if best.calendar:
            parts.append(f"calendar={best.calendar!r}")
        parts.append(f"strength={best.strength:.2f}")
        if not math.isnan(best.pvalue):
            parts.append(f"pvalue={best.pvalue:.2g}")
        return f"Detection({', '.join(parts)}, method={self.method!r})"


def is_among(season: Season, others: Iterable[Season]) -> bool:
    """Tell whether a season is one of the others."""
    return any(abs(season.length / other.length - 1) < SAME_SEASON for other in others)


def on_axis(season: Season, axis: TimeAxis) -> Season:
    """Return a season with its length in the steps of another axis."""
    duration = season.duration
    if duration is None or duration == axis.duration(season.length):
        return season
    steps = axis.steps(duration) if isinstance(duration, pd.Timedelta) else duration / axis.step
    return replace(
        season, length=calendar_lengths(axis).get(season.calendar or "", round(steps, 6))
    )


def drawing_on(detection: Detection, history: History, adjustment: Any) -> Detection:
    """Return the result without a copy of the series, which its plot takes from `history`."""
    detection = with_holidays(detection, adjustment)
    return replace(detection, _values=None, _positions=None, _axis=None, _history=history)


def with_holidays(detection: Detection, adjustment: Any) -> Detection:
    """Return the result, with the holidays of a fitted adjustment for its plot."""
    effects = adjustment.holiday_effects()
    return replace(detection, _holidays=effects, _adjustment=adjustment if effects else None)


def strongest(detection: Detection | None) -> tuple[float, float]:
    """Return the strongest season's strength and p-value, for tables: 0 and NaN if none."""
    if detection is None:
        return math.nan, math.nan
    return (
        (detection.seasons[0].strength, detection.seasons[0].pvalue)
        if detection.seasons
        else (0.0, math.nan)
    )
