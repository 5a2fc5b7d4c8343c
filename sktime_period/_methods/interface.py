"""What a detection method takes and gives."""

from dataclasses import dataclass, field
from typing import Any, ClassVar, Protocol

from sktime_period._core.input import Sample
from sktime_period._core.results import Candidate, Evidence


@dataclass(frozen=True)
class PeriodRange:
    """The periods to search, in steps, both ends included.

    `longest` is at most half the span, so that two cycles fit.
    """

    shortest: float
    longest: float

    def __contains__(self, length: float) -> bool:
        return self.shortest <= length <= self.longest


@dataclass(frozen=True)
class Finding:
    """A method's answer: season lengths, strongest first, and what led to them.

    `pvalues` is empty if the method has no test. `details` holds builtins and arrays only.
    """

    lengths: tuple[float, ...] = ()
    pvalues: tuple[float, ...] = ()
    candidates: tuple[Candidate, ...] = ()
    evidence: Evidence | None = None
    details: dict[str, Any] = field(default_factory=dict)


class Method(Protocol):
    """A frozen dataclass whose fields are the method's options, checked when it is made."""

    takes_uneven_times: ClassVar[bool]

    def find(self, sample: Sample, search: PeriodRange) -> Finding:
        """Find the seasons of a series that has at least four values, not all on a line."""
