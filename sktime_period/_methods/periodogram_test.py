"""Fisher's and Siegel's tests as detectors, on the plain or the Huber periodogram."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from sktime_period._core.checks import check_choice, check_flag, check_number
from sktime_period._core.input import Sample
from sktime_period._methods.detrending import remove_smooth_trend
from sktime_period._methods.interface import Finding, PeriodRange
from sktime_period._methods.periodogram_peaks import PeriodogramPeaks
from sktime_period._signal.autocorrelation import squared_spectrum
from sktime_period._signal.huber import ZETA, huber_periodogram
from sktime_period._signal.robust import robust_scale
from sktime_period._signal.significance import SIEGEL_SHARE, fisher_threshold, siegel_pvalue


@dataclass(frozen=True)
class PeriodogramTestMethod:
    """A periodogram test, with the options of the class `PeriodogramTest`."""

    takes_uneven_times: ClassVar[bool] = False
    test: str = "fisher"
    alpha: float = 0.01
    robust: bool = False
    acf_check: bool = False

    def __post_init__(self) -> None:
        check_choice("test", self.test, ("fisher", "siegel"))
        check_number("alpha", self.alpha, above=0, at_most=1)
        check_flag("robust", self.robust)
        check_flag("acf_check", self.acf_check)

    def find(self, sample: Sample, search: PeriodRange) -> Finding:
        """Detrend, then report the highest peak (Fisher) or all high peaks (Siegel)."""
        values = remove_smooth_trend(sample.values, robust=self.robust)
        values = np.nan_to_num(values / (robust_scale(values[~np.isnan(values)]) or 1))
        if self.robust:
            power = huber_periodogram(values, len(values), ZETA)
            values = np.clip(values, -ZETA, ZETA)
        else:
            power = squared_spectrum(values, len(values))
        peaks = PeriodogramPeaks.of(values, power, search)
        threshold = fisher_threshold(self.alpha, peaks.count)
        if self.test == "fisher":
            return peaks.finding(threshold, on_hills=self.acf_check, most=1)
        pvalue = siegel_pvalue(peaks.shares[1:], SIEGEL_SHARE * threshold)
        threshold = SIEGEL_SHARE * threshold if pvalue <= self.alpha else 1.0
        return peaks.finding(threshold, on_hills=self.acf_check, pvalue=pvalue)
