"""Try lengths on variants: start from the mean cycle, and judge it at one resolution or two."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from sktime_period._core.arrays import FloatArray
from sktime_period._methods.auto.bank import Bank
from sktime_period._methods.auto.design import Design
from sktime_period._methods.auto.fit import Fit, Trials, judged, squared
from sktime_period._methods.auto.harmonics import harmonics_for
from sktime_period._methods.auto.score import scored
from sktime_period._methods.auto.variant import Variant
from sktime_period._signal.cycle_trend import stacked_cycle_means
from sktime_period._signal.stacks import dots, picked, stacked

# A slow season is also judged on the coefficients up to this harmonic, and no fewer than this.
COARSE_HARMONICS = 12
MIN_COARSE = 128


class Wanted(NamedTuple):
    """A length to fit, unless its mean cycle is too small a share of the series to matter."""

    variant: Variant
    length: float
    least_share: float


def fitted(design: Design, wanted: Sequence[Wanted]) -> list[Fit | None]:
    """Return the fit of each length that matters."""
    trials = _started(design, wanted)
    fits = {(fit.variant, fit.length): fit for fit in _best_judged(trials)} if trials else {}
    return [fits.get((variant, length)) for variant, length, _ in wanted]


def _started(design: Design, wanted: Sequence[Wanted]) -> Trials | None:
    """Return the mean cycles that matter; of a month, the strongest way to count its days."""
    ways = [
        (row, harmonics_for(design, length, variant.known, phases))
        for row, (variant, length, _) in enumerate(wanted)
        for phases in variant.prior.phases.get(length, (None,))  # only months bring their own
    ]
    rows, combs = zip(*ways, strict=True)
    bank = Bank(design, combs)
    values, lengths = stacked([x.variant.values for x in wanted]), [x.length for x in wanted]
    detrended = values - stacked_cycle_means(design.positions, values, lengths)
    amplitudes = bank.least_squares(picked(detrended, rows))
    powers = (bank.rows.sums(squared(amplitudes)) / 2).tolist()
    variances = (dots(detrended, detrended)[:, 0] / design.count).tolist()
    best: dict[int, int] = {}
    for way, row in enumerate(rows):
        variant, _, least_share = wanted[row]
        matters = powers[way] >= least_share * (variances[row] + variant.known_power)
        if matters and (row not in best or powers[way] > powers[best[row]]):
            best[row] = way
    if not best:
        return None
    trials = Trials([wanted[row].variant for row in rows], bank, amplitudes).only([*best.values()])
    return trials if design.complete else _across_gaps(trials, picked(values, [*best]))


def _across_gaps(trials: Trials, values: FloatArray) -> Trials:
    """Fit the mean cycles again, since across gaps the first trend took some of the season."""
    bank = trials.bank
    residuals, lengths = values - bank.synthesise(trials.amplitudes), [x.length for x in bank.combs]
    trend = stacked_cycle_means(bank.design.positions, residuals, lengths)
    return trials._replace(amplitudes=bank.least_squares(values - trend))


def _best_judged(trials: Trials) -> list[Fit]:
    """Judge the trials on all coefficients, and the slow ones on the first too."""
    variants, bank, amplitudes = trials
    design = bank.design
    residuals = stacked([one.cosines for one in variants]) - design.cosines(
        bank.synthesise(amplitudes)
    )
    if residuals.shape[1] <= 2 * MIN_COARSE:
        return judged(trials, residuals)
    counts = [_coarse_count(design.span / comb.length) for comb in bank.combs]
    coarse: dict[int, Fit] = {}
    for count in {count for count in counts if 2 * count < residuals.shape[1]}:
        rows = [row for row, own in enumerate(counts) if own == count]
        coarse |= _judged_rows(trials, residuals[:, :count], rows)
    rows = [row for row in range(len(residuals)) if row not in coarse or not _is_lost(coarse[row])]
    fine = _judged_rows(trials, residuals, rows) if rows else {}
    del residuals  # as long as the series
    both = sorted(fine.keys() & coarse.keys())
    # In two calls, since one would hold a long series twice.
    rivals = [scored(design, [fits[row] for row in both]) for fits in (fine, coarse)]
    winners = (max(pair, key=lambda fit: fit.score) for pair in zip(*rivals, strict=True))
    return list((coarse | fine | dict(zip(both, winners, strict=True))).values())


def _judged_rows(trials: Trials, residuals: FloatArray, rows: list[int]) -> dict[int, Fit]:
    return dict(zip(rows, judged(trials.only(rows), picked(residuals, rows)), strict=True))


def _coarse_count(cycles: float) -> int:
    return max(2 ** math.ceil(math.log2(2 * COARSE_HARMONICS * cycles)), MIN_COARSE)


def _is_lost(coarse: Fit) -> bool:
    """Tell whether the cycles are so few that they could not pass on finer detail alone."""
    is_favoured = coarse.length in coarse.variant.prior.favoured
    return coarse.evidence < 0 and 2 * coarse.cycles < COARSE_HARMONICS and not is_favoured
