"""Seasons on offer to an estimator, and what it made of them."""

import math
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from sktime_period._core.time.axis import TimeAxis

Settings = dict[str, Any]
# What an estimator does with a season that it is told of. One that "handles" it forecasts it,
# or takes it out. "fourier" terms describe it to a later model, and a bootstrap "keeps" it.
Effect = Literal["handles", "fourier", "keeps", "none"]
# How the seasons combine with the level. Where that hardly moves, "either" fits.
Form = Literal["additive", "multiplicative", "either"]

# With fewer cycles than this the detector misses many a season, so its silence proves nothing.
CYCLES_TO_TEST = 3
# Periods within this share of each other name one season, as 52 and 52.18 or 360 and 365 do.
SAME_SEASON = 0.05


@dataclass(frozen=True, eq=False)
class Offer:
    """Season lengths for an estimator that is fitted on `points` steps.

    Attributes
    ----------
    wanted
        The effect that counts as taking a season.
    found, searched
        All the seasons that were found, on offer or not, and the steps of the whole series.
        A fold has fewer `points`.
    phase_error
        Given a length, the error of repeating a cycle at the rounded period, over the noise.
    form, positive
        The seasons' form, and whether the estimator is sure to see only values above zero.
    spiky
        Whether a few values are so large that they would decide a fit by least squares.
    """

    lengths: tuple[float, ...]
    points: int
    has_exogenous: bool = False
    wanted: Effect = "handles"
    found: tuple[float, ...] = ()
    searched: int = sys.maxsize
    phase_error: Callable[[float], float] = lambda length: 0.0
    axis: TimeAxis = field(default_factory=lambda: TimeAxis("rows"))
    form: Form = "either"
    positive: bool = True
    spiky: bool = False

    def leaves_open(self, period: float) -> bool:
        """Tell whether the data say nothing of a period, for it or against."""
        return CYCLES_TO_TEST * period > self.searched and not any(
            is_same_season(period, length) for length in self.found
        )

    def of(self, lengths: Sequence[float]) -> "Offer":
        """Return the offer with other lengths."""
        return replace(self, lengths=tuple(lengths))


@dataclass(frozen=True)
class Fed:
    """An estimator that is set up, what was set in it by path, and the lengths it has taken."""

    estimator: Any
    settings: Settings = field(default_factory=dict)
    taken: tuple[float, ...] = ()

    def under(self, path: str) -> Settings:
        """Return the settings as the estimator's owner names them."""
        prefix = f"{path}__" if path else ""
        return {prefix + name: value for name, value in self.settings.items()}


def is_same_season(one: float, other: float) -> bool:
    """Tell whether two periods are near enough to name one season."""
    return math.isclose(one, other, rel_tol=SAME_SEASON)


def taken_by_all(results: Iterable[Fed]) -> tuple[float, ...]:
    """Return the lengths that each of several alternatives has taken."""
    first, *others = results
    return tuple(length for length in first.taken if all(length in one.taken for one in others))
