"""Run a detector on the series of a chunk, a batch at a time."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from functools import partial
from typing import Any

from sktime_period._api.detection import Detector
from sktime_period._api.many.parallel import SERIES_ERRORS, attempt, each_series, one_thread
from sktime_period._core.collection import Collection
from sktime_period._core.input import KnownAxes, Sample, read_rows
from sktime_period._core.results import Detection
from sktime_period._methods.interface import PeriodRange

# Gaps can make a series far longer than it came, so a chunk is read this much at a time.
BATCH_POINTS = 150_000

Read = tuple[Sample, PeriodRange | None] | Exception


def each_detection(
    detector: Detector, record_errors: bool, chunk: Collection
) -> Generator[tuple[Sample, Detection] | Exception, None, None]:
    """Yield each series with its detection, in order, or with `record_errors`, its error."""
    reading = each_series(
        partial(_read, detector, {} if len(chunk.members) > 1 else None), record_errors, chunk
    )
    with one_thread(), closing(reading):
        for batch in _batches(zip(chunk.names, reading, strict=True)):
            good = [(name, one) for name, one in batch if not isinstance(one, Exception)]
            detections: Iterator[Detection | Exception]
            try:
                detections = iter(detector.run_all([one for _, one in good]))
            except SERIES_ERRORS:  # one series at a time tells whose fault it is
                detections = (attempt(x, record_errors, detector.run, one[0]) for x, one in good)
            for _, one in batch:
                if isinstance(one, Exception):
                    yield one
                else:
                    found = next(detections)
                    yield found if isinstance(found, Exception) else (one[0], found)


def _read(
    detector: Detector, axes: KnownAxes | None, y: Any, t: Any
) -> tuple[Sample, PeriodRange | None]:
    sample = detector.sample_of(read_rows(y, t), axes)
    return sample, detector.search_in(sample)


def _batches(series: Iterable[tuple[Any, Read]]) -> Iterator[list[tuple[Any, Read]]]:
    batch, points = [], 0
    for name, one in series:
        batch.append((name, one))
        points += 0 if isinstance(one, Exception) else len(one[0].values)
        if points >= BATCH_POINTS:
            yield batch
            batch, points = [], 0
    yield batch
