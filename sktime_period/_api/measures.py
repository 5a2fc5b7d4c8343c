"""The characteristics of one series."""

from typing import Any

import pandas as pd

from sktime_period._api.detection import Detector
from sktime_period._core.checks import check_flag
from sktime_period._core.input import Sample, read_rows
from sktime_period._methods.measures.table import SCALES, measure


def characteristics(
    y: Any, method: str = "find_frequency", *, scaled: bool = True, **options: Any
) -> pd.Series:
    """Describe a series by 13 measures, each from 0 to 1.

    Parameters
    ----------
    y : list, array, Series or one-column frame
        An evenly spaced series, which may have gaps.
    method : str, default "find_frequency"
        How the period is found, as in `detect`.
    scaled : bool, default True
        If False, return the statistics themselves, and the period as `frequency`.
    **options
        The options of `detect`.

    Returns
    -------
    pandas.Series
        `frequency`, `trend`, `seasonal`, `autocorrelation`, `nonlinearity`, `skewness`,
        `kurtosis`, `hurst`, `lyapunov`, and four of them again as `adjusted_...`, for the
        series without trend and season. What cannot be computed is NaN.

    Examples
    --------
    >>> from sktime.datasets import load_airline
    >>> from sktime_period import characteristics
    >>> characteristics(load_airline())[["trend", "seasonal"]].round(2).tolist()
    [0.99, 0.94]
    """
    detector = Detector.configure(method, **options)
    sample = detector.sample_of(read_rows(y))
    check_even(sample)
    check_flag("scaled", scaled)
    return pd.Series(measure(sample.values, detector.run(sample).sp, scaled), list(SCALES))


def check_even(sample: Sample) -> None:
    """Refuse uneven times, for which the measures are not defined."""
    if sample.positions is not None:
        raise ValueError(
            "The characteristics need evenly spaced times. Resample the series first, or "
            "describe its seasons with AutoSeasonality or PeriodFeatures."
        )
