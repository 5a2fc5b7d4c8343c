"""Run a function over many series, in chunks."""

import math
import sys
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from joblib import Parallel, delayed, effective_n_jobs
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from sktime_period._core.checks import check_choice, check_flag, naming
from sktime_period._core.collection import Collection

Result = TypeVar("Result")

# A task a series would cost more to send than to run, and larger chunks batch better. The
# progress bar moves by chunks, so it gets smaller ones.
CHUNK_SERIES = 2000
CHUNK_SERIES_WITH_BAR = 500
CHUNK_POINTS = 500_000
CHUNKS_A_WORKER = 4
# The progress bar shows only on work that lasts this many seconds.
PATIENCE = 2.0
SERIES_ERRORS = (ValueError, TypeError, ArithmeticError)

_LIMITING = threading.Lock()


def check_run_options(errors: object, progress: object) -> None:
    """Check the options that the functions over many series share."""
    check_choice("errors", errors, ("raise", "record"))
    if progress is not None:
        check_flag("progress", progress)


def map_series(
    function: Callable[[Collection], list[Result]],
    collection: Collection,
    n_jobs: int | None,
    progress: bool | None = False,
) -> list[Result]:
    """Return a result for each series, in order, from a function that lists a chunk's."""
    with one_thread():
        chunks = map_chunks(function, collection, n_jobs, progress)
        return [one for chunk in chunks for one in chunk]


def map_chunks(
    function: Callable[[Collection], Result],
    collection: Collection,
    n_jobs: int | None,
    progress: bool | None,
) -> Iterator[Result]:
    """Yield the function's result for each chunk of the series, in order."""
    workers, shows_bar = effective_n_jobs(n_jobs), _is_watched() if progress is None else progress
    fewest = CHUNKS_A_WORKER * workers if shows_bar or workers > 1 else 1
    most = CHUNK_SERIES_WITH_BAR if shows_bar else CHUNK_SERIES
    total = len(collection.members)
    parts = split(collection, min(most, math.ceil(total / fewest)))
    tasks = map(delayed(function), parts)
    try:
        parallel = Parallel(n_jobs, return_as="generator")
    except ValueError:  # not every backend can hand over results as they come
        parallel = Parallel(n_jobs)
    with tqdm(
        total=total,
        unit=" series",
        delay=0 if progress else PATIENCE,
        disable=not shows_bar,
    ) as bar:
        for result, part in zip(parallel(tasks), parts, strict=True):
            bar.update(len(part.members))
            yield result


def each_series(
    function: Callable[[Any, Any], Result], record_errors: bool, chunk: Collection
) -> Generator[Result | Exception, None, None]:
    """Yield `function(y, t)` for each series, or with `record_errors`, its error."""
    with one_thread():
        for name, (y, t) in zip(chunk.names, chunk.members, strict=True):
            yield attempt(name, record_errors, function, y, t)


def attempt(
    name: Any, record_errors: bool, function: Callable[..., Result], *arguments: Any
) -> Result | Exception:
    """Return the function's result for one series; record its error, or raise it with the name."""
    try:
        with naming(name, not record_errors):
            return function(*arguments)
    except SERIES_ERRORS as error:
        if not record_errors:
            raise
        return error.with_traceback(None)


@contextmanager
def one_thread() -> Iterator[None]:
    """Hold BLAS to one thread, since more would change the order of sums and the last digits.

    The limit is the whole process's, and threadpoolctl lets only the thread that set it lift it.
    So one thread holds it at a time and the others leave it alone. A call that starts workers
    takes it first, so that it outlasts them.
    """
    if not _LIMITING.acquire(blocking=False):
        yield
        return
    try:
        with threadpool_limits(1):
            yield
    finally:
        _LIMITING.release()


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def split(collection: Collection, most: int) -> list[Collection]:
    """Return the series in chunks of up to so many."""
    members, chunks, start, points = collection.members, [], 0, 0
    for end, (y, _) in enumerate(members, start=1):
        points += getattr(y, "size", len(y) if isinstance(y, list) else 0)
        if end - start >= most or points >= CHUNK_POINTS or end == len(members):
            chunks.append(Collection(collection.names[start:end], members[start:end]))
            start, points = end, 0
    return chunks
