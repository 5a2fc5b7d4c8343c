"""One round of detection: the likeliest season of what the earlier rounds left."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._core.results import Evidence
from sktime_period._methods.auto.conditioning import Version
from sktime_period._methods.auto.design import Design
from sktime_period._methods.auto.fitting import Known, Problem
from sktime_period._methods.auto.period_prior import PeriodPrior
from sktime_period._methods.auto.search import Search
from sktime_period._methods.auto.significance import tempered_score
from sktime_period._methods.interface import PeriodRange
from sktime_period._signal.lines import remove_line

# A season within another must reach these log odds by itself.
NESTED_SCORE = 5.0
# A season of whole cycles is sought in this many or more, and may be this far from whole.
MIN_CYCLES = 20
MAX_SLIP = 0.25
# The means must vary by this share of the first season's power.
MIN_CYCLE_SHARE = 0.005


@dataclass(frozen=True)
class Round:
    """A round's winner, what it leaves for the next, and the scores of all lengths tried.

    `hints` are the longer periods that the winner was found within.
    """

    length: float
    score: float
    power: float
    design: Design
    rest: FloatArray
    known: Known
    hints: list[float]
    scores: dict[float, float]
    evidence: Evidence


def likeliest_season(
    versions: Sequence[Version],
    prior: PeriodPrior,
    known: Known,
    hints: Sequence[float] = (),
    *,
    needs_answer: bool,
) -> Round | None:
    """Search each version of the series, and refine the winner of the clearest one.

    Unless it `needs_answer`, nothing is fitted where no proposal stands out.
    """
    search = _clearest(versions, prior, known, hints, needs_answer)
    if search is None:
        return None
    problem, best = search.problem, search.climb()
    score, outer = tempered_score(problem, best), []
    while score > NESTED_SCORE and (inner := search.nested(best.fit)):
        if tempered_score(problem, inner) <= NESTED_SCORE:
            break
        outer.append(best.fit.length)
        best = inner
    seasonal = best.fit.seasonal()
    original = problem.values if known.original is None else known.original
    return Round(
        best.fit.length,
        score,
        float(seasonal.var()),
        problem.design,
        problem.values - seasonal,
        Known((*known.lengths, best.fit.length), best.fit.noise.widening, original),
        outer,
        search.scores,
        search.evidence,
    )


def season_of_cycles(
    plain: Version, first: Round, search: PeriodRange
) -> tuple[float, float] | None:
    """Return the length and score of a season in the means of whole cycles.

    A week of working days slips at every holiday that was cut from the data. That scatters
    its harmonics, but its daily means still rise and fall about every fifth day.
    """
    (design, values), length = plain, first.length
    cycles = (design.positions / length).astype(np.int64)
    counts = np.bincount(cycles)
    # The mean of a cycle with gaps would hold some of its season.
    full = np.flatnonzero(counts == length) if design.on_grid else counts[:0]
    longest = min(search.longest / length, len(full) / 6)
    if len(full) < MIN_CYCLES or longest < 3:
        return None
    positions = (full - full[0]).astype(np.float64)
    means = remove_line(np.bincount(cycles, values)[full] / counts[full], positions)
    if means.var() < MIN_CYCLE_SHARE * first.power:
        return None
    # Slips make the count of cycles fractional, so whole counts get no extra weight.
    prior = PeriodPrior(PeriodRange(3, longest), on_grid=False)
    found = likeliest_season(
        [(Design(positions, means, True), means)], prior, Known(), needs_answer=False
    )
    if found is None or abs(found.length - round(found.length)) > MAX_SLIP:
        return None
    return round(found.length) * length, found.score


def _clearest(
    versions: Sequence[Version],
    prior: PeriodPrior,
    known: Known,
    hints: Sequence[float],
    needs_answer: bool,
) -> Search | None:
    clearest, highest = None, -np.inf
    for design, values in versions:
        search = Search(Problem(design, values, known), prior)
        search.try_proposals(hints, needs_answer)
        if search.best is None:
            continue
        score = tempered_score(search.problem, search.best) if len(versions) > 1 else 0
        if score > highest:
            clearest, highest = search, score
    return clearest
