"""What a collection's series have in common, in a summary whose size does not grow with them."""

import math
from collections import Counter
from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from sktime_period._api.detection import Detector
from sktime_period._api.many.batches import each_detection
from sktime_period._core.collection import Collection
from sktime_period._core.input import Sample
from sktime_period._core.results import Detection
from sktime_period._core.time.axis import TimeAxis
from sktime_period._core.time.calendars import calendar_lengths
from sktime_period._core.words import in_words
from sktime_period._methods.pooling import MIN_CHANGES, UNIT, Products

# Seasons are tallied by their duration, in bins of this relative width.
BIN = 1e-4


@dataclass
class Fleet:
    """The tally of the seasons that series show by themselves, and their pooled products.

    Of the series `read`, `count` are long enough. `reason` is why the first bad one `failed`.
    `steps` has, for each kind of step, an axis and the name of a series that has it.
    `votes` and `strengths` are by bin of duration, in the units of the axis' scale.
    """

    read: int = 0
    count: int = 0
    failed: int = 0
    reason: str = ""
    longest: float = 0
    log_steps: int = 0
    steps: dict[Any, tuple[TimeAxis, str]] = field(default_factory=dict)
    votes: Counter[int] = field(default_factory=Counter)
    strengths: Counter[int] = field(default_factory=Counter)
    products: Products = field(default_factory=Products.none)

    def add(self, name: str, sample: Sample, found: Detection, level: float) -> None:
        """Add one series; its seasons count if their p-values are at most `level`."""
        axis = sample.axis
        self.read += 1
        if np.count_nonzero(~np.isnan(sample.values)) < MIN_CHANGES:
            return  # too short to tell its step, let alone a season
        self.count += 1
        self.longest = max(self.longest, sample.span * axis.step)
        self.log_steps += round(math.log(axis.step) / UNIT)
        self._add_step(_kind(axis), axis, name)
        for season in found.seasons:
            if not season.pvalue > level:
                place = round(math.log(season.length * axis.step) / BIN)
                self.votes[place] += 1
                self.strengths[place] += round(season.strength / UNIT)
        if axis.regular:
            self.products.add(sample)

    def merge(self, other: "Fleet") -> None:
        """Add another summary's series."""
        self.count, self.failed = self.count + other.count, self.failed + other.failed
        self.read, self.reason = self.read + other.read, self.reason or other.reason
        self.longest = max(self.longest, other.longest)
        self.log_steps += other.log_steps
        for kind, (axis, name) in other.steps.items():
            self._add_step(kind, axis, name)
        self.votes.update(other.votes)
        self.strengths.update(other.strengths)
        self.products.merge(other.products)

    def axis(self) -> TimeAxis:
        """Return an axis with the series' step; for uneven ones, their typical spacing."""
        axis = next(iter(self.steps.values()))[0]
        typical = math.exp(self.log_steps * UNIT / self.count)
        return axis if axis.regular else replace(axis, step=typical)

    def _add_step(self, kind: Any, axis: TimeAxis, name: str) -> None:
        self.steps.setdefault(kind, (axis, name))
        if len(self.steps) > 1:
            told = (f"{name} has {_describe(axis)}" for axis, name in self.steps.values())
            raise ValueError(
                f"The series have different steps: {', and '.join(told)}. Resample them to one "
                "step, or take each group by itself."
            )


def summarise(detector: Detector, level: float, record_errors: bool, chunk: Collection) -> Fleet:
    """Run the detector on each series, and keep only the summary."""
    fleet = Fleet()
    with closing(each_detection(detector, record_errors, chunk)) as results:
        for result, name in zip(results, chunk.names, strict=True):
            if isinstance(result, Exception):
                fleet.failed += 1
                fleet.reason = fleet.reason or f"Series {name!r}: {result}"
            else:
                fleet.add(repr(name), *result, level)
    return fleet


def combine(fleets: Iterable[Fleet]) -> Fleet:
    """Return the summary of all the series of several."""
    whole = Fleet()
    for fleet in fleets:
        whole.merge(fleet)
    return whole


def _kind(axis: TimeAxis) -> Any:
    if not axis.regular:
        return "uneven", axis.is_dated
    return tuple(calendar_lengths(axis).values()) or float(f"{axis.step:.6g}")


def _describe(axis: TimeAxis) -> str:
    if not axis.regular:
        return "uneven times"
    if not axis.is_dated:
        return "no times" if axis.scale == "rows" else f"a step of {axis.step:g}"
    return f"a step of {in_words(axis.duration(1))}" + " (working days only)" * bool(axis.weekdays)
