"""What a detection method takes and gives."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Protocol, runtime_checkable

from sktime_period._core.input import Sample
from sktime_period._core.results import Candidate, Evidence, Season, nearest_period


@dataclass(frozen=True)
class PeriodRange:
    """The periods to search, in steps, both ends included.

    `longest` is `max_period`, or half the span if that is less, so that two cycles fit.
    """

    shortest: float
    longest: float
    max_period: float = math.inf

    def __contains__(self, length: float) -> bool:
        return self.shortest <= length <= self.longest

    def bins(self, size: float) -> slice:
        """Return the k for which size / k is the nearest bin to some period in the range."""
        first = max(math.ceil(size / self.longest - 0.5), 1)
        return slice(first, math.floor(size / self.shortest + 0.5) + 1)

    def nearest(self, length: float) -> int:
        """Return the whole period in the range that is nearest to a bin's length."""
        return min(max(nearest_period(length), math.ceil(self.shortest)), math.floor(self.longest))


@dataclass(frozen=True)
class Finding:
    """A method's answer: season lengths, strongest first, and what led to them.

    `pvalues` is empty if the method has no test. `details` holds builtins and arrays only.
    `since` has, for a length that took another's place, the position from which it holds.
    `evidence` builds the curve for plots, which a table of many series does without.
    `choose` may drop and reorder the seasons, once their strengths are known.
    """

    lengths: tuple[float, ...] = ()
    pvalues: tuple[float, ...] = ()
    candidates: tuple[Candidate, ...] = ()
    evidence: Callable[[], Evidence] | None = None
    details: dict[str, Any] = field(default_factory=dict)
    since: Mapping[float, float] = field(default_factory=dict)
    choose: Callable[[Sequence[Season]], Sequence[Season]] = tuple


class Method(Protocol):
    """A frozen dataclass whose fields are the method's options, checked when it is made."""

    takes_uneven_times: ClassVar[bool]

    def find(self, sample: Sample, search: PeriodRange) -> Finding:
        """Find the seasons of a series that has at least four values, not all on a line."""


@runtime_checkable
class BatchMethod(Protocol):
    """A method that is quicker on several series of one length than on each in turn."""

    def find_together(self, series: Sequence[tuple[Sample, PeriodRange]]) -> list[Finding]:
        """Return exactly what `find` would for each."""
