"""SAZED's ensembles (Algorithms 1 and 5, section 5.3)."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._core.checks import check_choice
from sktime_period._core.input import Sample
from sktime_period._core.results import Candidate, Evidence
from sktime_period._methods.evidence import MAX_CANDIDATES, periodogram_evidence
from sktime_period._methods.interface import Finding, PeriodRange
from sktime_period._methods.sazed.members import MEMBERS, member_votes
from sktime_period._methods.sazed.segments import best_period, least_correlation
from sktime_period._signal.lines import fill_gaps, remove_line, to_unit_range

VARIANTS = ("opt", "maj", *MEMBERS, "exhaustive")
# Two segments give a single correlation, which any curved trend makes high.
TRUSTED_CYCLES = 3
# The exhaustive search is quadratic; this length takes a few seconds.
EXHAUSTIVE_LIMIT = 20_000


@dataclass(frozen=True)
class SazedMethod:
    """SAZED, with the options of the class `SAZED`."""

    takes_uneven_times: ClassVar[bool] = False
    variant: str = "opt"

    def __post_init__(self) -> None:
        check_choice("variant", self.variant, VARIANTS)

    def find(self, sample: Sample, search: PeriodRange) -> Finding:
        """Detrend (section 4.1), collect the members' votes, and choose among them."""
        values = fill_gaps(remove_line(to_unit_range(sample.values)))
        if self.variant == "exhaustive":
            return exhaustive_search(values, search)
        members = (self.variant,) if self.variant in MEMBERS else MEMBERS
        votes = member_votes(values, members, search)
        scores = {period: least_correlation(values, period) for period in {*votes.values()} - {1}}
        if not scores:
            lengths: tuple[int, ...] = ()
        else:
            lengths = (majority(votes) if self.variant == "maj" else optimum(values, scores),)
        voted = [Candidate(float(p), scores[p], member) for member, p in votes.items() if p > 1]
        return Finding(
            lengths,
            candidates=tuple(sorted(voted, key=lambda vote: -vote.score)),
            evidence=lambda: periodogram_evidence(values, search),
            details={
                "votes": votes,
                "scores": {member: scores.get(vote, math.nan) for member, vote in votes.items()},
            },
        )


def optimum(values: FloatArray, scores: Mapping[int, float]) -> int:
    """Return the vote whose segments are most alike (Algorithm 5)."""
    trusted = {p: score for p, score in scores.items() if len(values) // p >= TRUSTED_CYCLES}
    return best_period(values, trusted or scores)


def majority(votes: Mapping[str, int]) -> int:
    """Return the commonest vote; of equals, the first cast, the spectrum's coming first."""
    tally = Counter(period for period in votes.values() if period > 1)
    if votes["s"] != 2 and len(tally) > 1:
        del tally[2]  # what the zeros of mere noise give
    return tally.most_common(1)[0][0]


def exhaustive_search(values: FloatArray, search: PeriodRange) -> Finding:
    """Score every period in the range (Algorithm 1)."""
    if len(values) > EXHAUSTIVE_LIMIT:
        raise ValueError(
            f"The exhaustive search takes quadratic time, and at most {EXHAUSTIVE_LIMIT:,} "
            f"points; this series has {len(values):,}. Use variant='opt'."
        )
    periods = range(math.ceil(search.shortest), math.floor(search.longest) + 1)
    scores = {period: least_correlation(values, period) for period in periods}
    if not scores:
        return Finding()
    leading = sorted(scores, key=lambda period: -scores[period])[:MAX_CANDIDATES]
    return Finding(
        (best_period(values, scores),),
        candidates=tuple(Candidate(float(p), scores[p], "exhaustive") for p in leading),
        evidence=lambda: Evidence(
            np.array(periods, dtype=float), np.array([*scores.values()]), "least correlation"
        ),
    )
