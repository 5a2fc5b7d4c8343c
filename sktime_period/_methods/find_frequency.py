"""Hyndman's findfrequency: the peak of an autoregressive spectrum."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._core.checks import check_flag, check_number
from sktime_period._core.input import Sample
from sktime_period._core.results import Candidate
from sktime_period._methods.evidence import spectrum_evidence
from sktime_period._methods.interface import Finding, PeriodRange
from sktime_period._signal.autoregression import autoregressive_spectrum, yule_walker
from sktime_period._signal.lines import longest_run, remove_line, to_unit_range

MAX_FREQUENCIES = 10_000_000


@dataclass(frozen=True)
class FindFrequencyMethod:
    """findfrequency, with the options of the class `FindFrequency`. The defaults are R's."""

    takes_uneven_times: ClassVar[bool] = False
    threshold: float = 10.0
    standardize: bool = False
    n_frequencies: int = 500

    def __post_init__(self) -> None:
        check_number("threshold", self.threshold, at_least=0)
        check_flag("standardize", self.standardize)
        check_number(
            "n_frequencies", self.n_frequencies, at_least=3, at_most=MAX_FREQUENCIES, whole=True
        )

    def find(self, sample: Sample, search: PeriodRange) -> Finding:
        """Detrend, fit the longest run without gaps, and read the spectrum's peak."""
        residuals = remove_line(to_unit_range(sample.values))
        run = residuals[longest_run(residuals)]
        n = len(run)
        coefficients, variance = yule_walker(run, min(n - 1, math.floor(10 * math.log10(n))))
        if not 0 < len(coefficients) < n - 1:
            return Finding()  # a flat spectrum has no peak
        variance *= n / (n - len(coefficients) - 1)
        spectrum = autoregressive_spectrum(coefficients, variance, self.n_frequencies)
        half_range = np.fmax.reduce(sample.values) / 2 - np.fmin.reduce(sample.values) / 2
        with np.errstate(over="ignore", under="ignore"):
            density = spectrum * (1 / run.var(ddof=1) if self.standardize else half_range**2)

        size = 2 * (self.n_frequencies - 1)
        # Like R, this allows a period that the series shows less than twice.
        allowed = PeriodRange(search.shortest, min(search.max_period, size))
        peak = peak_bin(spectrum, allowed.bins(size))
        length = allowed.nearest(size / peak) if peak else 1
        return Finding(
            (length,) if length in allowed and density.max() > self.threshold else (),
            candidates=(Candidate(length, float(density[peak]), "spectrum"),) if peak else (),
            evidence=lambda: spectrum_evidence(
                density, size, allowed, "autoregressive spectrum", True
            ),
            details={"coefficients": coefficients, "spectrum": density},
        )


def peak_bin(spectrum: FloatArray, allowed: slice) -> int:
    """Return the highest allowed bin past the trend's slope at frequency 0; 0 if none."""
    start = allowed.start
    falls_from_zero = spectrum.argmax() == 0
    if spectrum.argmax() < start:
        rises = np.flatnonzero(np.diff(spectrum[start - 1 :]) > 0)
        if len(rises) == 0:
            return 0
        start += int(rises[0])
    candidates = spectrum[start : allowed.stop]
    if len(candidates) == 0:
        return 0
    peak = start + int(candidates.argmax())
    return 0 if falls_from_zero and peak == len(spectrum) - 1 else int(peak)
