"""Detect the seasons that a collection of series has in common."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from sktime_period._api.detection import Detector
from sktime_period._api.many.dask_frames import is_dask_frame, reduce_dask_series
from sktime_period._api.many.parallel import check_run_options, map_chunks, one_thread
from sktime_period._api.many.tally import BIN, Fleet, Tally, combine, summarise
from sktime_period._core.collection import Collection, read_collection
from sktime_period._core.results import SAME_SEASON, Candidate, Detection, Evidence, Season
from sktime_period._core.time.axis import TimeAxis
from sktime_period._core.time.calendars import calendar_lengths, calendar_name
from sktime_period._methods.auto import AutoMethod
from sktime_period._methods.evidence import MAX_CANDIDATES
from sktime_period._methods.pooling import MAX_LAG, UNIT, Pooled, pool

# A season that this share of the series show by themselves is common. Their p-values must be
# below that share of half of alpha: then, however alike the series are, noise passes so seldom.
MIN_SHARE = 0.2
# With this share of votes in all, pooling has nothing to add.
MAJORITY = 0.5
# A season up to this many times as long as another includes it.
MAX_MULTIPLE = 3

Shared = tuple[Season, float]


def detect_common(
    data: Any,
    method: str = "auto",
    *,
    id_col: Any = None,
    time_col: Any = None,
    value_col: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    errors: str = "raise",
    **options: Any,
) -> Detection:
    """Find the seasons of a whole collection, also where each series is too short to show them.

    Parameters
    ----------
    data : list, dict, 2-D array, data frame or sktime panel
        As in `detect_many`. The series must have one step. A Dask frame is computed at once.
    method, id_col, time_col, value_col, n_jobs, progress, **options
        As in `detect_many`. Only the default method pools the series; the others count votes.
    errors : {"raise", "record"}, default "raise"
        With "record", a bad series is left out, and counted in `details["failed"]`. So is one
        whose step is not the commonest.

    Returns
    -------
    Detection
        `details["shares"]` has, by period, the share of the series that carry each season,
        and `details["series"]` how many were long enough to count.

    Examples
    --------
    >>> import numpy as np
    >>> from sktime_period import detect_common
    >>> rng = np.random.default_rng(0)
    >>> fleet = np.tile(rng.normal(size=(60, 9)), 3) + rng.normal(0, 1.5, (60, 27))
    >>> detect_common(fleet).sp
    9
    """
    check_run_options(errors, progress)
    detector = Detector.configure(method, **options)
    if is_dask_frame(data):
        one = _summariser(detector, errors == "record")
        return _decide(
            reduce_dask_series(one, combine, data, id_col, time_col, value_col), detector
        )
    collection = read_collection(data, id_col, time_col, value_col)
    return common_seasons(collection, detector, errors == "record", n_jobs, progress)


def common_seasons(
    collection: Collection,
    detector: Detector,
    record_errors: bool,
    n_jobs: int | None,
    progress: bool | None,
) -> Detection:
    """Detect the seasons of series that have been read."""
    with one_thread():
        summarise_chunk = _summariser(detector, record_errors)
        fleet = combine(map_chunks(summarise_chunk, collection, n_jobs, progress))
    return _decide(fleet, detector)


def _summariser(detector: Detector, record_errors: bool) -> "partial[Fleet]":
    level = getattr(detector.method, "alpha", 1) / 2 * MIN_SHARE
    return partial(summarise, detector, level, record_errors)


def _decide(fleet: Fleet, detector: Detector) -> Detection:
    details: dict[str, Any] = {"shares": {}, "series": 0, "failed": fleet.failed}
    if not fleet.read:
        raise ValueError(fleet.reason or "There is no series; give at least one.")
    if not fleet.tallies:
        return Detection(detector.name, (), details=details)
    tally, odd = fleet.usual()
    details |= {"series": tally.count, "failed": fleet.failed + odd}
    axis, method = tally.axis(), detector.method
    found = list(_voted(tally, axis, getattr(method, "alpha", math.nan)))
    pooled = _pooled(tally, axis, detector) if isinstance(method, AutoMethod) else None
    if isinstance(method, AutoMethod):
        if pooled is not None and sum(share for _, share in found) < MAJORITY:
            found = _with_pooled(found, pooled, tally, axis, method.alpha)
        found = [one for one in found if one[0].strength >= (method.min_strength or 0)]
    found = sorted(found, key=lambda one: -one[0].strength)[: getattr(method, "max_seasons", None)]
    details["shares"] = {season.period: share for season, share in found}
    seasons = tuple(season for season, _ in found)
    if pooled is None:
        return Detection(detector.name, seasons, details=details)
    leading = np.argsort(-pooled.scores, kind="stable")[:MAX_CANDIDATES]
    return Detection(
        detector.name,
        seasons,
        tuple(
            Candidate(float(pooled.periods[i]), float(pooled.scores[i]), "pooled") for i in leading
        ),
        details,
        Evidence(pooled.periods.astype(float), pooled.scores, "pooled correlation over its error"),
    )


def _voted(tally: Tally, axis: TimeAxis, alpha: float) -> Iterator[Shared]:
    """Yield the seasons that enough series show by themselves, the commonest first."""
    bins = np.array(sorted(tally.votes))
    votes = np.array([tally.votes[duration_bin] for duration_bin in bins], dtype=np.int64)
    while len(bins):
        sums = np.concatenate(([0], votes.cumsum()))
        first, end = (np.searchsorted(bins, bins + side * SAME_SEASON / BIN) for side in (-1, 1))
        best = int((sums[end] - sums[first]).argmax())
        near = slice(first[best], end[best])
        share = min(float(votes[near].sum()) / tally.count, 1.0)
        if share < MIN_SHARE:
            return
        middle = bins[near][np.searchsorted(votes[near].cumsum(), votes[near].sum() / 2)]
        length = math.exp(middle * BIN) / axis.step
        exact = [*calendar_lengths(axis).values(), float(round(length))]
        length = next((one for one in exact if math.isclose(one, length, rel_tol=BIN)), length)
        strength = (
            sum(tally.strengths[duration_bin] for duration_bin in bins[near]) * UNIT / tally.count
        )
        yield _season(axis, length, min(strength, 1), alpha / 2 * MIN_SHARE / share), share
        bins, votes = np.delete(bins, near), np.delete(votes, near)


def _pooled(tally: Tally, axis: TimeAxis, detector: Detector) -> Pooled | None:
    search = detector.limits.on(axis, tally.longest / axis.step)
    given = getattr(detector.method, "candidates", None)
    periods = range(2, MAX_LAG + 1) if given is None else sorted({round(x) for x in given})
    return pool(tally.products, [period for period in periods if period in search])


def _with_pooled(
    voted: list[Shared], pooled: Pooled, tally: Tally, axis: TimeAxis, alpha: float
) -> list[Shared]:
    """Add the pooled season if it is significant, and drop the voted ones that it includes."""
    period, correlation, pvalue = pooled.best()
    pvalue = min(2 * pvalue, 1)  # the votes have the other half of alpha
    if pvalue > alpha:
        return voted
    # Without a season, as many series correlate positively as not.
    share = max(float(tally.products.agreeing[period]) / tally.count, 0)
    year = calendar_lengths(axis).get("year", 0)
    length, others = year if round(year) == period else float(period), []
    for season, own in voted:
        count = period / season.length
        if abs(count - 1) < SAME_SEASON:
            length, share = season.length, max(share, own)
            correlation = max(correlation, season.strength)
        elif not (1 < round(count) <= MAX_MULTIPLE and abs(count - round(count)) < SAME_SEASON):
            others.append((season, own))
    return [(_season(axis, length, min(max(correlation, 0), 1), pvalue), share), *others]


def _season(axis: TimeAxis, length: float, strength: float, pvalue: float) -> Season:
    return Season(length, axis.duration(length), strength, pvalue, calendar_name(axis, length))
