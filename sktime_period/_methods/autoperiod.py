"""AUTOPERIOD (Vlachos, Yu and Castelli, 2005): spectral hints, confirmed on the ACF."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from sktime_period._core.checks import check_number
from sktime_period._core.input import Sample
from sktime_period._methods.detrending import remove_smooth_trend
from sktime_period._methods.interface import Finding, PeriodRange
from sktime_period._methods.periodogram_peaks import PeriodogramPeaks
from sktime_period._signal.autocorrelation import squared_spectrum
from sktime_period._signal.significance import fisher_threshold


@dataclass(frozen=True)
class AutoperiodMethod:
    """AUTOPERIOD, with the options of the class `Autoperiod`."""

    takes_uneven_times: ClassVar[bool] = False
    alpha: float = 0.01

    def __post_init__(self) -> None:
        check_number("alpha", self.alpha, above=0, at_most=1)

    def find(self, sample: Sample, search: PeriodRange) -> Finding:
        """Take the ordinates that shuffled data would not reach, and climb their hills."""
        values = np.nan_to_num(remove_smooth_trend(sample.values))
        peaks = PeriodogramPeaks.of(values, squared_spectrum(values, len(values)), search)
        # Fisher's critical value is what the paper's shuffles estimate.
        threshold = fisher_threshold(self.alpha, peaks.count)
        return peaks.finding(threshold, on_hills=True)
