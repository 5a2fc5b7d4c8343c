"""The option `memory`: results that are kept on disk, so that each is computed once.

Whatever goes wrong with the cache, the result is computed anew. What is computed here must not
warn, since a stored result would be silent, and recording warnings is not safe in threads.

`joblib.Memory.cache` is not used. It cannot tell which of a batch's results are missing without
reading them twice, loads a damaged array as it is, and takes as long as a simple model's fit.
"""

import hashlib
import io
import os
import pickle
import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

import sktime_period

Job = TypeVar("Job")
Result = TypeVar("Result")

CHECKSUM_BYTES = hashlib.sha256().digest_size


def cache_folder(memory: Any) -> Path | None:
    """Read the option. The folder lies in joblib's, so that `Memory.clear` empties it."""
    if memory is None:
        return None
    if isinstance(memory, str | os.PathLike):
        return Path(os.path.expanduser(memory), "joblib", "sktime_period")
    if not hasattr(memory, "store_backend"):
        raise TypeError(f"memory must be a folder, a joblib.Memory or None; got {memory!r}.")
    store = memory.store_backend
    return None if store is None else Path(store.location, "sktime_period")


def remembered(folder: Path | None, function: Callable[..., Result], *arguments: Any) -> Result:
    """Return `function(*arguments)`, which must depend on nothing else."""
    name = function.__qualname__
    return remembered_each(folder, name, [arguments], lambda _: [function(*arguments)])[0]


def remembered_each(
    folder: Path | None,
    settings: Any,
    jobs: Sequence[Job],
    compute: Callable[[list[Job]], list[Result]],
) -> list[Result]:
    """Return a result for each job. Those that are not stored yet are computed in one call."""
    paths = None if folder is None else _paths(folder, settings, jobs)
    if paths is None:
        return compute(list(jobs))
    results = [_load(path) for path in paths]
    missing = [place for place, result in enumerate(results) if result is None]
    computed = compute([jobs[place] for place in missing]) if missing else []
    for place, result in zip(missing, computed, strict=True):
        _save(paths[place], result)
        results[place] = result
    return results


def fingerprint(value: Any) -> str:
    """Return a hash of a value's content, as `joblib.hash` does, in a tenth of its time."""
    pickled = io.BytesIO()
    pickler = pickle.Pickler(pickled, protocol=4)
    pickler.fast = True  # so that it does not matter which equal parts are one object
    pickler.dump(value)
    return hashlib.blake2b(pickled.getbuffer(), digest_size=16).hexdigest()


def _paths(folder: Path, settings: Any, jobs: Sequence[Any]) -> list[Path] | None:
    """Name the files as joblib does, so that `Memory.reduce_size` finds them."""
    versions = sktime_period.__version__, _holidays_version()
    with suppress(Exception):  # data that cannot be pickled have no name
        return [folder / fingerprint((versions, settings, job)) / "output.pkl" for job in jobs]
    return None


def _load(path: Path) -> Any:
    """Return a result, or None if it is absent or damaged."""
    with suppress(Exception):
        content = path.read_bytes()
        checksum, pickled = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
        if checksum == _checksum(path, pickled):
            return pickle.loads(pickled)
    return None


def _save(path: Path, result: Any) -> None:
    """Store a result if that can be done, in one move, since other workers may be reading."""
    draft = path.with_suffix(f".{uuid.uuid4().hex}")
    with suppress(OSError):
        pickled = pickle.dumps(result)
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(_checksum(path, pickled) + pickled)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


def _checksum(path: Path, pickled: bytes) -> bytes:
    return hashlib.sha256(path.parent.name.encode() + pickled).digest()


@cache
def _holidays_version() -> str:
    return version("holidays")
