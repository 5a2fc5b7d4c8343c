"""A preprocessed variant of the series, with its null model: trend and noise, and no season."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._methods.auto.bands import Claim
from sktime_period._methods.auto.design import Design
from sktime_period._methods.auto.period_prior import PeriodPrior
from sktime_period._methods.auto.proposals import Scan, scans
from sktime_period._signal.stacks import dots, stacked

# No series counts as more exact than this share of its variance about the trend. Otherwise a
# faint line at a quiet frequency would outweigh all that the eye sees.
FLOOR = 0.01
# That danger grows with the series, so a shorter one than this gets its share of the floor.
FULL_FLOOR = 500
# Where the trend is all there is, its rounding errors must not pass for a season.
ROUNDING_FLOOR = 1e-11


class Subject(NamedTuple):
    """Values to search, less the seasons already `known`: their variances by length."""

    values: FloatArray
    prior: PeriodPrior
    known: Mapping[float, float]


@dataclass(eq=False)
class Variant:
    """One preprocessed variant y of a series, less the seasons `known`, of `known_power`.

    Attributes
    ----------
    nulls
        The log likelihood without a season, by the number of coefficients modelled.
    excess
        kappa: about the whitened series' excess kurtosis, over three times its count.
    """

    design: Design
    values: FloatArray
    prior: PeriodPrior
    known: tuple[Claim, ...]
    known_power: float
    cosines: FloatArray
    floor: float
    nulls: dict[int, float]
    excess: float
    scan: Scan

    def null(self, count: int) -> float:
        """Return the log likelihood of the first coefficients, if there is no season."""
        if count not in self.nulls:
            model = self.design.noise_model(count)
            noise = model.fit(self.cosines[None, :count], np.array([self.floor]))
            self.nulls[count] = float(noise.log_likelihood[0])
        return self.nulls[count]


def surveyed(design: Design, subjects: Sequence[Subject]) -> list[Variant]:
    """Fit trend and noise to each subject, and scan the residuals."""
    values, count = stacked([one.values for one in subjects]), design.count
    known_powers = [sum(one.known.values()) for one in subjects]
    cosines, residuals = design.cosines(values), design.detrended(values, 2)
    variances = dots(residuals, residuals)[:, 0] / count + known_powers
    floors = variances * (FLOOR * min(count / FULL_FLOOR, 1) * design.white)
    floors += dots(cosines, cosines)[:, 0] * (ROUNDING_FLOOR / count) + 1e-30
    noise = design.noise_model(count - 1).fit(cosines, floors)
    whitened = design.series(noise.standardised())
    excess, found = _excess(values, whitened), scans(design, noise, whitened, residuals)
    return [
        Variant(
            design,
            subject.values,
            subject.prior,
            tuple(
                Claim(x, x in subject.prior.favoured, found[row].spectrum.varying(x))
                for x in subject.known
            ),
            known_powers[row],
            cosines[row],
            floor=floors.item(row),
            nulls={count - 1: noise.log_likelihood.item(row)},
            excess=excess.item(row),
            scan=found[row],
        )
        for row, subject in enumerate(subjects)
    ]


def _excess(values: FloatArray, whitened: FloatArray) -> FloatArray:
    excess = np.maximum(_concentration(whitened) / 3 - 1 / values.shape[1], 0)
    # Where a single step is all that happens, nothing repeats.
    return excess / np.maximum(1 - _concentration(values[:, 1:] - values[:, :-1]) ** 2, 1e-3)


def _concentration(values: FloatArray) -> FloatArray:
    """Return 1 over the number of values that effectively hold the energy."""
    squares = np.square(values)
    return dots(squares, squares)[:, 0] / (np.add.reduce(squares, axis=1) ** 2 + 1e-300)
