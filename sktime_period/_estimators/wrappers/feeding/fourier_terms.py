"""Set up FourierFeatures so that each number of terms stays with its season."""

import math
from contextlib import suppress
from typing import Any

import pandas as pd
from pandas.tseries.frequencies import to_offset

from sktime_period._core.time.calendars import calendar_name
from sktime_period._estimators.wrappers.feeding.offers import Offer, Settings, is_same_season

# The user's figure for a season stands if its phase error over the series is less, in cycles.
MAX_PHASE_ERROR = 0.1
# An alias' length is its mean over this many repeats: for months and years, whole leap cycles.
REPEATS = 48


def given_periods(estimator: Any, offer: Offer) -> list[float]:
    """Return the user's periods in steps. One that names a column of X has no end."""
    return [_steps(one, offer) if isinstance(one, str) else one for one in estimator.sp_list]


def settings(estimator: Any, offer: Offer) -> Settings:
    """Return terms for each length on offer, and those of the user's that the data leave open."""
    given = list(zip(given_periods(estimator, offer), estimator.fourier_terms_list, strict=True))
    kept = [
        (period if math.isfinite(period) else name, terms)
        for name, (period, terms) in zip(estimator.sp_list, given, strict=True)
        if offer.leaves_open(period)
    ]
    # A period that the data speak against was a placeholder, and passes its terms on.
    spare = [
        terms
        for period, terms in given
        if not offer.leaves_open(period)
        and not any(is_same_season(period, length) for length in offer.found)
    ]
    pairs = []
    for length in (one for one in offer.lengths if one in offer.found):
        period, terms = min(given, key=lambda one: abs(one[0] - length), default=(math.inf, 1))
        if not is_same_season(period, length):
            period = length
            terms = spare.pop(0) if spare else max(estimator.fourier_terms_list, default=1)
        phase_error = abs(period - length) * offer.searched / length**2
        if phase_error > MAX_PHASE_ERROR or calendar_name(offer.axis, length):
            period = length
        pairs.append(
            (int(period) if period == int(period) else period, min(terms, int(period // 2)))
        )
    periods, counts = zip(*pairs, *kept, strict=True)
    return {"sp_list": list(periods), "fourier_terms_list": list(counts)}


def _steps(alias: str, offer: Offer) -> float:
    for is_period in (True, False) if offer.axis.is_dated else ():
        with suppress(ValueError):
            offset = to_offset(alias, is_period=is_period)
            start = pd.Timestamp("2001") + offset
            return offer.axis.steps((start + REPEATS * offset - start) / REPEATS)
    return math.inf
