"""Run a function over a panel's chunks, on the backend that sktime's configuration names."""

from collections.abc import Callable, Mapping
from typing import Any

from joblib import parallel_config
from sktime.utils.parallel import parallelize

from sktime_period._api.many.parallel import CHUNK_SERIES_WITH_BAR, Result, map_series, split
from sktime_period._core.collection import Collection

JOBLIB = ("loky", "multiprocessing", "threading", "joblib")


def map_on_backend(
    function: Callable[[Collection], list[Result]], panel: Collection, config: Mapping[str, Any]
) -> list[Result]:
    """Return a result for each series. Only joblib's backends can report their progress."""
    backend, params = config["backend:parallel"], dict(config["backend:parallel:params"] or {})
    if backend in (None, "None"):
        return map_series(function, panel, 1, progress=None)
    if backend in JOBLIB:
        named = params.get("backend", "loky") if backend == "joblib" else backend
        with parallel_config(named):
            return map_series(function, panel, params.get("n_jobs", -1), progress=None)
    chunks = split(panel, CHUNK_SERIES_WITH_BAR)
    # A fit cannot be left for later.
    eager = "dask" if backend == "dask_lazy" else backend
    found = parallelize(_call, chunks, {"function": function}, eager, params)
    return [one for chunk in found for one in chunk]


def _call(chunk: Collection, meta: Mapping[str, Any]) -> Any:
    return meta["function"](chunk)
