"""Sidebands: where a season's variation in time, and its interactions with slower ones, lie.

A week whose size or shape follows the year has lines at k / 7 +- j / 365, and one that varies at
random has a hump there. Neither is a further season.
"""

import math
from typing import NamedTuple

import numpy as np

from sktime_period._core.arrays import BoolArray, FloatArray

# A band reaches this share of the way to the next harmonic. So what changes within 12 cycles,
# as a day does over the week, is outside it, and can be a season.
REACH = 0.08
# It reaches at least this many cycles over the series, twice the width of a line.
MIN_REACH = 2.0
# Later harmonics are too faint to vary by much.
BANDED_HARMONICS = 12
# A band is filled if its power exceeds the noise's by this many standard errors.
FILLED = 5.0
# A line with this share of that excess stands alone, as an unrelated season would.
ALONE = 2 / 3
# Lines this near, in cycles over the series, cannot be fitted apart.
UNRESOLVED = 0.25
# The flanks end at this many times a band's reach. Noise alone may lift it this far above them.
FLANKS = 4
NOISE_CONTRAST = 2.0
# A band is about its centre if the weaker side has this share of the stronger one's power.
BALANCED = 1 / 3


class Claim(NamedTuple):
    """What an earlier season explains: its harmonics, and the bands about those that vary."""

    length: float
    is_favoured: bool
    varying: tuple[int, ...]

    def excludes(self, length: float, span: float, is_favoured: bool) -> bool:
        """Tell whether a further length would only be a harmonic, a sideband or the double."""
        order = max(round(self.length / length), 1)
        reach = MIN_REACH
        if is_favoured or (self.is_favoured and order == 1 and not self.varying):
            reach = UNRESOLVED
        elif order in self.varying:
            reach = REACH * span / self.length
        from_harmonic = abs(1 / length - order / self.length) * span
        from_double = abs(2 / length - 1 / self.length) * span
        return from_harmonic < reach or from_double < MIN_REACH

    def covers(self, frequencies: FloatArray, span: float) -> BoolArray:
        """Tell which harmonics of a further season, from the first on, are this one's."""
        multiples = frequencies * self.length
        orders = np.rint(multiples)
        offsets = np.abs(multiples - orders)
        covered = offsets * span < UNRESOLVED * self.length
        if self.is_favoured:
            # So near, only higher harmonics tell a lunar year from a solar one that varies.
            phase_error = abs(multiples[0] - 1) * span / self.length
            covered |= np.arange(1, len(orders) + 1) * phase_error < MIN_REACH
        if self.varying:
            covered |= (offsets < REACH) & np.isin(orders, self.varying)
            # The fast harmonics of 52 weeks are the very interaction of a week and a year.
            if multiples[0] < REACH and abs(math.remainder(1 / multiples[0], 1)) < REACH / 2:
                covered |= orders > 0
        return np.asarray(covered)


def feeds_on(centre: float, length: float, line: float, span: float) -> bool:
    """Tell whether a length, or its strongest line, can be made of the sidebands of `centre`."""
    order = max(round(centre / line), 1)
    beside = MIN_REACH / span < abs(1 / line - order / centre) < REACH / centre
    return beside or centre < REACH * length


class Spectrum(NamedTuple):
    """A periodogram over its noise spectrum, at the frequencies k / size, of a span of steps."""

    ratios: FloatArray
    size: int
    span: float

    def varying(self, length: float) -> tuple[int, ...]:
        """Return the harmonics whose bands are filled, once the season has been taken out."""
        reach = REACH * self.span / length
        if reach < MIN_REACH:
            return ()
        orders = np.arange(1, min(max(length // 2, 1), BANDED_HARMONICS) + 1)
        excess = self._about(orders / length, reach) - 1
        filled = excess.mean(axis=1) * math.sqrt(2 * reach) > FILLED
        return tuple(orders[filled & ~self._is_line(excess)].astype(int).tolist())

    def spread(self, length: float) -> float:
        """Return the log likelihood that the first band gains by a power above its flanks'.

        Only power on both sides counts, and not a single line, which is some other length's.
        """
        cycles = self.span / length
        reach = max(REACH * cycles, MIN_REACH)
        outer = min(FLANKS * reach, cycles / 2)
        if outer < 2 * reach:
            return 0
        (ratios,) = self._about(np.array([1 / length]), outer)
        edge = round(len(ratios) * (1 - reach / outer) / 2)
        band, flank = ratios[edge:-edge], max(ratios[:edge].mean(), ratios[-edge:].mean())
        contrast = float(band.mean() / (NOISE_CONTRAST * flank + 1e-30))
        if contrast <= 1:
            return 0
        weaker, stronger = sorted((band[: len(band) // 2].sum(), band[-(len(band) // 2) :].sum()))
        if weaker < BALANCED * stronger or self._is_line(band[None] - flank)[0]:
            return 0
        inside, both = 2 * reach, 2 * outer
        return both * math.log1p((contrast - 1) * inside / both) - inside * math.log(contrast)

    def _about(self, frequencies: FloatArray, reach: float) -> FloatArray:
        """Return a row for each frequency: the ratios within so many cycles over the series."""
        half, last = round(reach * self.size / self.span), len(self.ratios) - 1
        bins = np.rint(frequencies * self.size).astype(int)[:, None] + np.arange(-half, half + 1)
        return self.ratios.take(last - np.abs(last - bins), mode="clip").astype(float)

    def _is_line(self, excess: FloatArray) -> BoolArray:
        distances = np.abs(np.arange(excess.shape[1]) - excess.argmax(axis=1)[:, None])
        peaks = (excess * (distances <= self.size / self.span)).sum(axis=1)
        return np.asarray(peaks > ALONE * excess.sum(axis=1))
