"""Run a function over many series, in chunks."""

import math
import sys
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, TypeVar

from joblib import Parallel, delayed, effective_n_jobs
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from sktime_period._core.checks import naming
from sktime_period._core.collection import Collection

Result = TypeVar("Result")

# A task a series would cost more to send than to run; a chunk takes about a second.
CHUNK_SERIES = 250
CHUNK_POINTS = 500_000
CHUNKS_A_WORKER = 4
# The progress bar shows only on work that lasts this many seconds.
PATIENCE = 2.0


def map_series(
    function: Callable[[Any, Any], Result],
    collection: Collection,
    n_jobs: int | None,
    *,
    progress: bool | None = False,
    record_errors: bool = False,
) -> list[Result | Exception]:
    """Return `function(y, t)` for each series in order, or with `record_errors`, its error."""
    tasks = (
        delayed(_run_chunk)(
            function, collection.members[part], list(collection.names[part]), record_errors
        )
        for part in _chunks(collection.members, effective_n_jobs(n_jobs))
    )
    try:
        parallel = Parallel(n_jobs, return_as="generator")
    except ValueError:  # not every backend can hand over results as they come
        parallel = Parallel(n_jobs)
    results: list[Result | Exception] = []
    with tqdm(
        total=len(collection.members),
        unit=" series",
        delay=0 if progress else PATIENCE,
        disable=not (_is_watched() if progress is None else progress),
    ) as bar:
        for chunk in parallel(tasks):
            results += chunk
            bar.update(len(chunk))
    return results


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def _chunks(members: Sequence[tuple[Any, Any]], workers: int) -> Iterator[slice]:
    most = min(CHUNK_SERIES, math.ceil(len(members) / (CHUNKS_A_WORKER * workers)))
    start = points = 0
    for end, (y, _) in enumerate(members, start=1):
        points += getattr(y, "size", len(y) if isinstance(y, list) else 0)
        if end - start >= most or points >= CHUNK_POINTS or end == len(members):
            yield slice(start, end)
            start, points = end, 0


def _run_chunk(
    function: Callable[[Any, Any], Result],
    members: Sequence[tuple[Any, Any]],
    names: Sequence[Hashable],
    record_errors: bool,
) -> list[Result | Exception]:
    results: list[Result | Exception] = []
    # Threads would change the order of sums, and with it the last digits.
    with threadpool_limits(1):
        for name, (y, t) in zip(names, members, strict=True):
            try:
                with naming(name, not record_errors):
                    results.append(function(y, t))
            except (ValueError, TypeError, ArithmeticError) as error:
                if not record_errors:
                    raise
                results.append(error.with_traceback(None))
    return results
