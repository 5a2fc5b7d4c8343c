"""The option `memory`: results that are kept on disk, so that each is computed once.

Whatever goes wrong with the cache, the result is computed anew. What is computed here must not
warn, since a stored result would be silent, and recording warnings is not safe in threads.
"""

import hashlib
import os
import pickle
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from typing import Any, TypeVar

import sktime_period

Job = TypeVar("Job")
Result = TypeVar("Result")


def check_memory(memory: Any) -> None:
    """Require what scikit-learn's Pipeline does."""
    if not (memory is None or isinstance(memory, str | os.PathLike) or hasattr(memory, "cache")):
        raise TypeError(f"memory must be a folder, a joblib.Memory or None; got {memory!r}.")


def remembered(memory: Any, function: Callable[..., Result], *arguments: Any) -> Result:
    """Return `function(*arguments)`, which must depend on nothing else."""
    name = function.__module__, function.__qualname__
    return remembered_each(memory, name, [arguments], lambda _: [function(*arguments)])[0]


def remembered_each(
    memory: Any, settings: Any, jobs: Sequence[Job], compute: Callable[[list[Job]], list[Result]]
) -> list[Result]:
    """Return a result for each job. Those that are not stored yet are computed in one call."""
    if memory is None:
        return compute(list(jobs))
    try:
        store = _Store(memory)
        keys = [store.key(settings, job) for job in jobs]
    except Exception:  # a folder that cannot be made, or data that cannot be pickled
        store = None
    if store is None:
        return compute(list(jobs))
    results = [store.load(key) for key in keys]
    missing = [place for place, result in enumerate(results) if result is None]
    computed = compute([jobs[place] for place in missing]) if missing else []
    for place, result in zip(missing, computed, strict=True):
        store.save(keys[place], result)
        results[place] = result
    return results


class _Store:
    """Results by key, in a joblib.Memory. A checksum finds the damage that pickle would load."""

    def __init__(self, memory: Any) -> None:
        import joblib  # noqa: PLC0415  (`detect` starts sooner without it)

        if isinstance(memory, str | os.PathLike):
            memory = joblib.Memory(os.fspath(memory))
        self._hash = joblib.hash
        self._entries = memory.cache(_entry, ignore=["content"], verbose=0)

    def key(self, settings: Any, job: Any) -> str:
        """Return the name of a result. Another release may give another, so it is in the name."""
        return str(self._hash((sktime_period.__version__, _holidays_version(), settings, job)))

    def load(self, key: str) -> Any:
        """Return a result, or None if it is absent or damaged."""
        with suppress(Exception):
            if self._entries.check_call_in_cache(key, None):
                checksum, pickled = self._entries(key, None)
                if checksum == hashlib.sha256(pickled).digest():
                    return pickle.loads(pickled)
        return None

    def save(self, key: str, result: Any) -> None:
        """Store a result, if that can be done."""
        with suppress(Exception):
            pickled = pickle.dumps(result)
            self._entries.call(key, (hashlib.sha256(pickled).digest(), pickled))


def _entry(key: str, content: Any) -> Any:
    """Stand for a computation, since joblib stores only what a function returns."""
    return content


@cache
def _holidays_version() -> str:
    return version("holidays")
