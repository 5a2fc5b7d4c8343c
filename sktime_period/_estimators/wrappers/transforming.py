"""Fit, update and run a wrapped transformer through its handover."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._core.frames import rows_by_code, with_times
from sktime_period._estimators.wrappers.feeding.parts import is_a, with_all_parts
from sktime_period._estimators.wrappers.handover import Handover


def fit(transformer: Any, handover: Handover, X: Any, y: Any) -> Any:
    """Fit the transformer on the gapless series."""
    return transformer.fit(*_handed(transformer, handover, X, y))


def update(transformer: Any, handover: Handover, X: Any, y: Any) -> Handover:
    """Pass on new data."""
    transformer.update(*_handed(transformer, handover, X, y))
    return handover.extended(_series(X))


def transform(transformer: Any, handover: Handover, X: Any, y: Any) -> Any:
    """Transform X; the output has its times and its gaps."""

    def run(part: Any) -> Any:
        inner, beside = _handed(transformer, handover, part, y)
        # MSTL is meant to decompose new data anew, but fails on them.
        anew = is_a(transformer, "MSTL") and not inner.index.equals(transformer.trend_.index)
        output = (transformer.clone().fit(inner) if anew else transformer).transform(inner, beside)
        return _at_own_times(transformer, output, handover, part, inner)

    return _by_layer(run, handover, X) if _keeps_rows(transformer) else run(X)


def inverse_transform(transformer: Any, handover: Handover, X: Any, y: Any) -> Any:
    """Undo `transform`. X may hold several components."""

    def run(part: Any) -> Any:
        steps = handover.grid.steps(part.index)
        first, last = int(steps.min()), int(steps.max())
        frame = pd.DataFrame(part).astype(float)
        gaps = steps[_gaps(part)] if handover.fills else ()
        inner = handover.frame(frame, first, last, gaps)
        inner = inner.iloc[:, 0].rename(part.name) if isinstance(part, pd.Series) else inner
        output = transformer.inverse_transform(inner, _beside(handover, part, y, first, last))
        return handover.restored(_at_own_times(transformer, output, handover, part, inner))

    return _by_layer(run, handover, X)


def _handed(transformer: Any, handover: Handover, X: Any, y: Any) -> tuple[Any, Any]:
    series = _series(X)
    if any(is_a(part, "STLTransformer", "MSTL") for part in with_all_parts(transformer)):
        # They append new rows to those of fit as if nothing lay between, so they get all.
        series = handover.extended(series).seen().rename(series.name)
    steps = handover.grid.steps(series.index)
    first, last = int(steps.min()), int(steps.max())
    inner = handover.series(series, first, last)
    inner = inner if X.ndim == 1 else inner.to_frame().iloc[:, : X.shape[1]]
    return inner, _beside(handover, X, y, first, last)


def _series(X: Any) -> pd.Series:
    if X.ndim == 1:
        return X
    # A forecasting pipeline asks for future features with a frame of times alone.
    return X.iloc[:, 0] if X.shape[1] else pd.Series(np.nan, X.index)


def _beside(handover: Handover, X: Any, y: Any, first: int, last: int) -> Any:
    """Move y to the inner index, if it shares X's times."""
    if not isinstance(y, pd.Series | pd.DataFrame) or y.index.dtype != X.index.dtype:
        return y
    return handover.frame(pd.DataFrame(y), first, last)


def _by_layer(run: Callable[[Any], Any], handover: Handover, X: Any) -> Any:
    """Run on the first rows at each step, then on the second ones, so that every row is kept."""
    steps = pd.Index(handover.grid.steps(X.index))
    if steps.is_unique:
        return run(X)
    layers = rows_by_code(pd.Series(0, steps).groupby(level=0).cumcount().to_numpy())
    return pd.concat([run(X.iloc[rows]) for rows in layers]).sort_index(kind="stable")


def _at_own_times(transformer: Any, output: Any, handover: Handover, X: Any, inner: Any) -> Any:
    """Relabel output that runs over time, and take out what was made up for gaps."""
    labels = output.index.get_level_values(-1)
    is_over_time = labels.dtype == inner.index.dtype and inner.index[-1] in labels
    if not is_over_time or transformer.get_tag("scitype:transform-output") == "Primitives":
        return output
    grid = handover.grid
    steps, given = handover.index.steps(labels, grid), grid.steps(X.index)
    first, last = handover.index.steps(inner.index[[0, -1]], grid)
    distinct, rows = np.unique(given, return_index=True)
    place = pd.Index(distinct).get_indexer(steps)
    beyond = ((steps < first) | (steps > last)) & (not _keeps_rows(transformer))
    kept = (place >= 0) | beyond
    output, steps, place = output[kept], steps[kept], place[kept]
    times = X.index[rows[place]]
    if beyond.any():
        times = times.where(place >= 0, grid.times(steps))
    if handover.fills:
        made_up = (place >= 0) & ~np.isin(steps, given[~_gaps(X)])
        output = output[~made_up].reindex(output.index) if made_up.any() else output
    return with_times(output, X.index if times.equals(X.index) else times)


def _gaps(X: Any) -> np.ndarray:
    return np.asarray(pd.DataFrame(X).isna().any(axis=1))


def _keeps_rows(transformer: Any) -> bool:
    return bool(transformer.get_tag("transform-returns-same-time-index"))
