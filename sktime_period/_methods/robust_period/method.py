"""RobustPeriod's outline: detrend, split into octaves, and test each for one period."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from scipy import fft

from sktime_period._core.arrays import FloatArray
from sktime_period._core.checks import check_choice, check_flag, check_number
from sktime_period._core.input import Sample
from sktime_period._core.results import Candidate, nearest_period
from sktime_period._methods.detrending import remove_smooth_trend
from sktime_period._methods.evidence import periodogram_evidence
from sktime_period._methods.interface import Finding, PeriodRange
from sktime_period._methods.robust_period.single_period import (
    autocorrelation_from,
    fisher_test,
    median_peak_distance,
    resolution,
)
from sktime_period._signal.autocorrelation import squared_spectrum
from sktime_period._signal.huber import ZETA, huber_periodogram
from sktime_period._signal.robust import biweight_midvariance, median, robust_scale
from sktime_period._signal.wavelets import DAUBECHIES, aligned_modwt, filter_delay, filter_width

# Where the series is clipped, in robust standard deviations.
CLIP = 1.37
# Filters leak, so a level also answers for periods this factor outside its octave.
BAND_MARGIN = 1.1
# Two levels whose periods are this close have seen the same season.
SAME_PERIOD = 0.1
# A level with less of the variance holds only leakage and what detrending left.
MIN_VARIANCE_SHARE = 0.02
# Slow levels of long series are thinned, down to this many points and points a cycle.
THINNED_POINTS = 8192
THINNED_CYCLE = 16


@dataclass(frozen=True)
class RobustPeriodMethod:
    """RobustPeriod, with the options of the class `RobustPeriod`."""

    takes_uneven_times: ClassVar[bool] = False
    wavelet: str = "db4"
    smoothing: float | None = None
    alpha: float = 1e-3
    peak_height: float = 0.4
    robust: bool = True
    acf_check: bool = True

    def __post_init__(self) -> None:
        check_choice("wavelet", self.wavelet, DAUBECHIES)
        if self.smoothing is not None:
            check_number("smoothing", self.smoothing, above=0)
        check_number("alpha", self.alpha, above=0, at_most=1)
        check_number("peak_height", self.peak_height, at_least=0, at_most=1)
        check_flag("robust", self.robust)
        check_flag("acf_check", self.acf_check)

    def find(self, sample: Sample, search: PeriodRange) -> Finding:
        """Return the levels' periods, in the order of their wavelet variances."""
        values = self._preprocess(sample.values)
        count = math.floor(math.log2(search.longest))
        levels = [
            self._examine(level, coefficients, search)
            for level, coefficients in enumerate(
                aligned_modwt(values, self.wavelet, count), start=1
            )
        ]
        total = sum(level["variance"] for level in levels) or 1.0
        ranked = sorted(levels, key=lambda level: -level["variance"])
        kept: list[dict[str, Any]] = []
        for level in ranked:
            level["accepted"] &= level["variance"] >= MIN_VARIANCE_SHARE * total
            if level["accepted"] and not any(
                abs(level["length"] / other["length"] - 1) < SAME_PERIOD for other in kept
            ):
                kept.append(level)
        return Finding(
            tuple(nearest_period(level["length"]) for level in kept),
            tuple(level["pvalue"] for level in kept),
            tuple(
                Candidate(level["candidate"], level["variance"] / total, f"level {level['level']}")
                for level in ranked
                if not math.isnan(level["candidate"])
            ),
            lambda: periodogram_evidence(values, search),
            {"detrended": values, "levels": levels},
        )

    def _preprocess(self, values: FloatArray) -> FloatArray:
        """Detrend, standardise and clip (section 3.2). A gap counts as the trend."""
        values = remove_smooth_trend(values, self.smoothing)
        present = ~np.isnan(values)
        values -= median(values[present]) if self.robust else values[present].mean()
        values /= (robust_scale(values[present]) if self.robust else values[present].std()) or 1
        values[~present] = 0
        return np.clip(values, -CLIP, CLIP) if self.robust else values

    def _variance(self, level: int, coefficients: FloatArray, stride: int) -> float:
        """Return the wavelet variance (section 3.3.2), away from the ends if possible."""
        reach, delay = filter_width(self.wavelet, level) - 1, filter_delay(self.wavelet, level)
        n = len(coefficients)
        inner = (coefficients[reach - delay : n - delay] if reach <= n / 2 else coefficients)[
            ::stride
        ]
        return biweight_midvariance(inner) if self.robust else float(inner.var())

    def _examine(self, level: int, coefficients: FloatArray, search: PeriodRange) -> dict[str, Any]:
        """Propose a period by Fisher's test, and confirm it on the autocorrelation."""
        stride = max(min(len(coefficients) // THINNED_POINTS, 2**level // THINNED_CYCLE), 1)
        series = coefficients[::stride] / (robust_scale(coefficients[::stride]) or 1)
        size = 2 * fft.next_fast_len(len(series), real=True)
        if self.robust:
            power = huber_periodogram(series, size, ZETA)
        else:
            power = squared_spectrum(series, size) / size
        band = PeriodRange(
            max(2**level / BAND_MARGIN, search.shortest - 0.5, 2),
            min(2 ** (level + 1) * BAND_MARGIN, search.longest + 0.5),
        )
        peak, pvalue = fisher_test(power, band.bins(size * stride), len(series))
        correlations = autocorrelation_from(power, size, len(series))

        candidate = length = size * stride / peak if peak else math.nan
        accepted = peak > 0 and pvalue <= self.alpha
        if accepted and self.acf_check:
            length = stride * median_peak_distance(correlations, self.peak_height)
            shortest, longest = resolution(size * stride, peak)
            accepted = shortest <= length <= longest
        return {
            "level": level,
            "variance": self._variance(level, coefficients, stride),
            "candidate": candidate,
            "pvalue": pvalue,
            "length": length,
            "accepted": accepted and nearest_period(length) in search,
            "stride": stride,
            "coefficients": coefficients[::stride].astype(np.float32),
            "periodogram": power.astype(np.float32),
            "autocorrelation": correlations.astype(np.float32),
        }
