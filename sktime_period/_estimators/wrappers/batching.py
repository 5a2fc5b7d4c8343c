"""Detect a wrapped panel's series together, which is several times faster than one by one.

sktime clones the wrapper for each series, and nothing but the data reaches a clone. So the results
wait in a context variable, where a clone finds its own by the detector and the data.
"""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._api.detection import Detector
from sktime_period._api.many.batches import each_detection
from sktime_period._api.many.parallel import SERIES_ERRORS
from sktime_period._api.memory import fingerprint
from sktime_period._core.collection import Collection, is_nested
from sktime_period._core.frames import in_time_order, instances, series_at
from sktime_period._core.input import Rows, Sample, read_rows
from sktime_period._core.results import Detection
from sktime_period._estimators.bare_values import as_frame

Batch = dict[Hashable, tuple[Sample, Detection]]

_BATCH: ContextVar[Batch | None] = ContextVar("batch", default=None)


@contextmanager
def detected_together(detector: Detector | None, data: Any) -> Iterator[None]:
    """Within the block, let `from_batch` answer for each of several series."""
    try:
        batch = _detect_all(detector, data) if detector else None
    except SERIES_ERRORS:  # the fit will meet the error too, and knows better what to say
        batch = None
    token = _BATCH.set(batch or _BATCH.get())
    try:
        yield
    finally:
        _BATCH.reset(token)


def from_batch(detector: Detector, rows: Rows) -> tuple[Sample, Detection] | None:
    """Return what was searched of a series and what was found, if a batch has them."""
    batch = _BATCH.get()
    return batch.get((fingerprint(detector.settings()), *_identity(rows))) if batch else None


def _detect_all(detector: Detector, data: Any) -> Batch:
    if isinstance(data, np.ndarray):
        data = as_frame(data)
    elif isinstance(data, pd.Series) and data.index.nlevels > 1:
        data = data.to_frame()
    if not isinstance(data, pd.DataFrame) or is_nested(data):
        return {}
    groups = [rows for _, rows in instances(data.index)]
    if len(groups) * data.shape[1] < 2:
        return {}
    data = in_time_order(data)[0]
    series = [
        read_rows(series_at(data, rows, column))
        for _, rows in instances(data.index)
        for column in range(data.shape[1])
    ]
    panel = Collection(pd.RangeIndex(len(series)), [(rows.values, rows.times) for rows in series])
    settings = fingerprint(detector.settings())
    return {
        (settings, *_identity(rows)): found
        for rows, found in zip(series, each_detection(detector, True, panel), strict=True)
        if not isinstance(found, Exception)
    }


def _identity(rows: Rows) -> tuple[Hashable, ...]:
    times = rows.times_or_rows
    numbers = times.to_numpy() if times.dtype.kind in "iuf" else times.asi8
    return rows.values.tobytes(), times.dtype, numbers.tobytes()
