"""AutoSeasonality's outline: condition, find the likeliest season, and repeat on the rest."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from sktime_period._core.checks import check_flag, check_number
from sktime_period._core.input import Sample
from sktime_period._core.results import Candidate, nearest_period
from sktime_period._methods.auto.conditioning import first_versions, further_versions, standardised
from sktime_period._methods.auto.design import quick_length
from sktime_period._methods.auto.fitting import Known
from sktime_period._methods.auto.period_prior import PeriodPrior
from sktime_period._methods.auto.rounds import Round, likeliest_season, season_of_cycles
from sktime_period._methods.auto.significance import pvalue
from sktime_period._methods.evidence import MAX_CANDIDATES
from sktime_period._methods.interface import Finding, PeriodRange

DEFAULT_ALPHA = 0.01
# What a real season leaves behind is never pure noise. So a further season pays this much in
# log odds, and must have this share of the first one's power.
FURTHER_CHARGE = 3.0
MIN_FURTHER_SHARE = 0.02
# A line, a parabola and a noise level leave nothing of fewer points.
MIN_POINTS = 6


@dataclass(frozen=True)
class AutoMethod:
    """The default detector, with the options of the class `AutoSeasonality`."""

    takes_uneven_times: ClassVar[bool] = True
    alpha: float = DEFAULT_ALPHA
    candidates: Sequence[float] | None = None
    calendar: bool = True
    max_seasons: int = 3

    def __post_init__(self) -> None:
        check_number("alpha", self.alpha, above=0, at_most=1)
        check_flag("calendar", self.calendar)
        check_number("max_seasons", self.max_seasons, at_least=1, whole=True)
        if self.candidates is None:
            return
        if np.ndim(self.candidates) != 1 or len(self.candidates) == 0:
            raise TypeError(f"candidates must be a list of periods; got {self.candidates!r}.")
        for length in self.candidates:
            check_number("Each of candidates", length, at_least=1)

    def find(self, sample: Sample, search: PeriodRange) -> Finding:
        """Take out the likeliest season, again and again, while it is significant."""
        positions, values = sample.observed()
        if len(values) < MIN_POINTS:
            return Finding()
        count = quick_length(len(values))
        positions, prior = positions[:count], self._prior(sample, search)
        values = standardised(values[:count], positions)
        versions = first_versions(positions, values, prior.on_grid)
        first = likeliest_season(versions, prior, Known(), needs_answer=True)
        if first is None:
            return Finding()
        candidates = _runners_up(first, "season 1")
        scores = {}
        if pvalue(first.score, prior) <= self.alpha:
            scores[first.length] = first.score
            scores |= self._further_seasons(prior, first, candidates)
        if len(scores) == 1 < self.max_seasons and not prior.only_favoured:
            longer = season_of_cycles(versions[0], first, search)
            if longer is not None and self._holds(longer[1], prior):
                scores[longer[0]] = longer[1]
                candidates.append(Candidate(*longer, "season 2"))
        return Finding(
            tuple(scores),
            tuple(pvalue(score, prior) for score in scores.values()),
            tuple(candidates),
            first.evidence,
            {"score": first.score},
            ranked=False,
        )

    def _prior(self, sample: Sample, search: PeriodRange) -> PeriodPrior:
        if self.candidates is not None:
            favoured = sorted({float(length) for length in self.candidates})
        else:
            favoured = list(sample.axis.calendar_lengths()) if self.calendar else []
        return PeriodPrior(
            search,
            on_grid=sample.positions is None,
            favoured=tuple(length for length in favoured if length in search),
            only_favoured=self.candidates is not None,
        )

    def _further_seasons(
        self, prior: PeriodPrior, first: Round, candidates: list[Candidate]
    ) -> dict[float, float]:
        """Return the lengths and scores of the seasons after the first, and list their rivals."""
        scores: dict[float, float] = {}
        last = first
        while len(scores) + 1 < self.max_seasons:
            versions = further_versions(last.design, last.rest)
            found = likeliest_season(versions, prior, last.known, last.hints, needs_answer=False)
            if (
                found is None
                or found.power < MIN_FURTHER_SHARE * first.power
                or not self._holds(found.score, prior)
            ):
                break
            scores[found.length], last = found.score, found
            candidates += _runners_up(found, f"season {len(scores) + 1}")
        return scores

    def _holds(self, score: float, prior: PeriodPrior) -> bool:
        """Judge a further season; a larger alpha forces the first guess only."""
        return pvalue(score - FURTHER_CHARGE, prior) <= min(self.alpha, DEFAULT_ALPHA)


def _runners_up(found: Round, source: str) -> list[Candidate]:
    """List the best length tried for each whole period, best first."""
    best: dict[int, Candidate] = {}
    for length, score in sorted(found.scores.items(), key=lambda pair: -pair[1]):
        best.setdefault(nearest_period(length), Candidate(length, float(score), source))
    return list(best.values())[:MAX_CANDIDATES]
