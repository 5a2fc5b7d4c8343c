"""What was read of each series, so that users can check it: its extent, and its first rows."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._api.many.parallel import SERIES_ERRORS
from sktime_period._cli.terminal import MAX_LISTED, aligned, listed, printable
from sktime_period._core.collection import Collection
from sktime_period._core.input import KnownAxes, Sample, read_rows, to_sample
from sktime_period._core.words import in_words

SHOWN_ROWS = 5
# More lines than this would push the other notes off the screen.
MAX_EXTENTS = 20


@dataclass(frozen=True)
class Extent:
    """A series' number of values, the times of its first and last, and its steps in words."""

    points: int
    start: Any = None
    end: Any = None
    steps: str = ""

    def __str__(self) -> str:
        times = (
            ""
            if self.start is None
            else " from {} to {}".format(*shown_times([self.start, self.end]))
        )
        return f"{self.points} point{'s' * (self.points != 1)}{times}{self.steps}"

    def as_json(self) -> dict[str, Any]:
        """Return the keys that the JSON has for it."""
        return {"points": self.points, "start": plain_time(self.start), "end": plain_time(self.end)}


def extent_of(y: Any, t: pd.Index | None, sample: Sample | None) -> Extent:
    """Describe a series; without its steps if it made no sample."""
    present = ~np.isnan(np.asarray(y))
    t = y.index if isinstance(y, pd.Series) else t
    ends = (None, None) if t is None or not present.any() else (t[present].min(), t[present].max())
    if sample is None:
        return Extent(int(present.sum()), *ends)
    gaps = int(np.isnan(sample.values).sum())
    points, step = len(sample.values) - gaps, sample.axis.duration(1)
    if step is None or points < 2:
        steps = ""
    else:
        size = in_words(step) if isinstance(step, pd.Timedelta) else f"{step:.6g}"
        steps = f", step {size}" if sample.axis.regular else f", uneven, median step {size}"
        steps += " in working time" * (sample.axis.scale == "workdays")
    return Extent(points, ends[0], ends[1], steps + f", {gaps} missing" * (gaps > 0))


def extents_of(collection: Collection) -> list[Extent]:
    """Describe series that are not analysed one by one."""
    extents, axes = [], KnownAxes()
    for y, t in collection.members:
        try:
            sample = to_sample(read_rows(y, t), axes)
        except SERIES_ERRORS:
            sample = None
        extents.append(extent_of(y, t, sample))
    return extents


def overall(extents: Sequence[Extent]) -> Extent:
    """Return the points of all the series, from the first time of any to the last."""
    ends = [end for one in extents for end in (one.start, one.end) if end is not None]
    return Extent(
        sum(one.points for one in extents), min(ends, default=None), max(ends, default=None)
    )


def extent_notes(names: Iterable[str], extents: Iterable[Extent]) -> list[str]:
    """Return a line for each extent, with the series that have it."""
    sharing = defaultdict(list)
    for name, extent in zip(names, extents, strict=True):
        sharing[extent].append(name)
    notes = [f"{listed(sharing[extent])}: {extent}." for extent in [*sharing][:MAX_EXTENTS]]
    if rest := [one.points for one in [*sharing][MAX_EXTENTS:] for _ in sharing[one]]:
        notes.append(
            f"{len(rest)} more series: {min(rest)} to {max(rest)} points; --json has each."
        )
    return notes


def first_rows(collection: Collection) -> str:
    """Return the first rows of the first few series, in the order of time."""
    rows = [["series", "time", "value"]]
    for name, (y, t) in zip(collection.names[:MAX_LISTED], collection.members, strict=False):
        t = y.index if isinstance(y, pd.Series) else t
        t = pd.RangeIndex(1, len(y) + 1) if t is None else t
        earliest = t.argsort(kind="stable")[:SHOWN_ROWS]
        for time, value in zip(shown_times(t[earliest]), np.asarray(y)[earliest], strict=True):
            rows.append([printable(name), time, "missing" if np.isnan(value) else f"{value:.15g}"])
    return aligned(rows)


def shown_times(times: Iterable[Any]) -> list[str]:
    """Write times alike, without a time of day if none has one."""
    texts = [f"{time:.15g}" if isinstance(time, float) else str(time) for time in times]
    are_days = all(text.endswith(" 00:00:00") and "day" not in text for text in texts)
    return [text.removesuffix(" 00:00:00") for text in texts] if are_days else texts


def plain_time(time: Any) -> str | float | None:
    """Return a time as the JSON has it."""
    if isinstance(time, pd.Timestamp | pd.Timedelta):
        return time.isoformat()
    return str(time) if isinstance(time, pd.Period) else np.asarray(time).item()
