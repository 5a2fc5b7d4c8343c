"""From a periodogram's peaks to periods: the steps that the baselines share."""

import math
from dataclasses import dataclass

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._core.results import Candidate
from sktime_period._methods.evidence import MAX_CANDIDATES, spectrum_evidence
from sktime_period._methods.interface import Finding, PeriodRange
from sktime_period._methods.robust_period.single_period import resolution
from sktime_period._signal.autocorrelation import autocorrelation
from sktime_period._signal.peaks import highest_maxima
from sktime_period._signal.significance import fisher_pvalue


@dataclass(frozen=True)
class PeriodogramPeaks:
    """A detrended series, and each Fourier frequency's share of its periodogram."""

    values: FloatArray
    shares: FloatArray
    search: PeriodRange

    @classmethod
    def of(cls, values: FloatArray, power: FloatArray, search: PeriodRange) -> "PeriodogramPeaks":
        """Normalise `power`, the periodogram of `values` without padding."""
        shares = power.copy()
        shares[0] = 0
        if len(values) % 2 == 0:
            shares[-1] /= 2  # period 2 has one degree of freedom, not two
        return cls(values, shares / (shares.sum() or 1), search)

    @property
    def count(self) -> int:
        """The number of ordinates."""
        return len(self.shares) - 1

    def finding(
        self,
        threshold: float,
        *,
        on_hills: bool,
        most: int = MAX_CANDIDATES,
        pvalue: float | None = None,
    ) -> Finding:
        """Report up to `most` peaks above `threshold`, with `pvalue` or else Fisher's."""
        n, bins = len(self.values), self.search.bins(len(self.values))
        peaks = highest_maxima(self.shares[None, bins], MAX_CANDIDATES)
        peaks = bins.start + peaks[peaks >= 0]
        correlations = autocorrelation(self.values) if on_hills else None
        found: dict[int, float] = {}
        for k in peaks[self.shares[peaks] > threshold][:most]:
            period = (
                self.search.nearest(n / k) if correlations is None else hill_top(correlations, k)
            )
            if period in self.search and period not in found:
                own = fisher_pvalue(self.shares[k], self.count)
                found[period] = own if pvalue is None else pvalue
        return Finding(
            tuple(found),
            tuple(found.values()),
            tuple(Candidate(float(n / k), float(self.shares[k]), "periodogram") for k in peaks),
            lambda: spectrum_evidence(self.shares, n, self.search, "share of the periodogram"),
            {"threshold": threshold},
        )


def hill_top(correlations: FloatArray, k: int) -> int:
    """Return the lag of the autocorrelation's hill within bin k's range; 1 if there is none."""
    shortest, longest = resolution(len(correlations), k)
    first = max(math.floor(shortest), 1)
    hill = correlations[first : math.ceil(longest) + 1]
    top = int(hill.argmax())
    if not 0 < top < len(hill) - 1:
        return 1
    rise, fall = (
        np.arange(len(side)) @ (side - side.mean()) for side in (hill[: top + 1], hill[top:])
    )
    return first + top if rise > 0 > fall else 1
