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
# Each kind of step has a tally of about a megabyte. With more kinds than this, none is just odd.
MAX_KINDS = 64


@dataclass
class Tally:
    """The seasons that series of one step show by themselves, and their pooled lagged products.

    `first` is the axis of the series called `name`. `votes` and `strengths` are by bin of
    duration, in the units of the axis' scale.
    """

    first: TimeAxis
    name: str
    count: int = 0
    longest: float = 0
    log_steps: int = 0
    votes: Counter[int] = field(default_factory=Counter)
    strengths: Counter[int] = field(default_factory=Counter)
    products: Products = field(default_factory=Products.none)

    def add(self, sample: Sample, found: Detection, level: float) -> None:
        """Add one series; its seasons count if their p-values are at most `level`."""
        axis = sample.axis
        self.count += 1
        self.longest = max(self.longest, sample.span * axis.step)
        self.log_steps += round(math.log(axis.step) / UNIT)
        for season in found.seasons:
            if not season.pvalue > level:
                duration_bin = round(math.log(season.length * axis.step) / BIN)
                self.votes[duration_bin] += 1
                self.strengths[duration_bin] += round(season.strength / UNIT)
        if axis.regular:
            self.products.add(sample)

    def merge(self, other: "Tally") -> None:
        """Add another tally's series."""
        self.count += other.count
        self.longest = max(self.longest, other.longest)
        self.log_steps += other.log_steps
        self.votes.update(other.votes)
        self.strengths.update(other.strengths)
        self.products.merge(other.products)

    def axis(self) -> TimeAxis:
        """Return an axis with the series' step; for uneven ones, their typical spacing."""
        typical = math.exp(self.log_steps * UNIT / self.count)
        return self.first if self.first.regular else replace(self.first, step=typical)


@dataclass
class Fleet:
    """A tally for each kind of step, of which there may be `most_kinds`.

    Of the series `read`, the tallies hold those that are long enough. `reason` is why the first
    bad one `failed`.
    """

    most_kinds: int = 1
    read: int = 0
    failed: int = 0
    reason: str = ""
    tallies: dict[Any, Tally] = field(default_factory=dict)

    def add(self, name: str, sample: Sample, found: Detection, level: float) -> None:
        """Add one series, unless it is too short to tell its step, let alone a season."""
        self.read += 1
        if np.count_nonzero(~np.isnan(sample.values)) >= MIN_CHANGES:
            self._tally_for(sample.axis, name).add(sample, found, level)

    def merge(self, other: "Fleet") -> None:
        """Add another summary's series."""
        self.most_kinds = max(self.most_kinds, other.most_kinds)
        self.read, self.failed = self.read + other.read, self.failed + other.failed
        self.reason = self.reason or other.reason
        for tally in other.tallies.values():
            self._tally_for(tally.first, tally.name).merge(tally)

    def usual(self) -> tuple[Tally, int]:
        """Return the tally of the commonest step, and how many series have another."""
        first, *others = sorted(self.tallies.values(), key=lambda tally: -tally.count)
        if others and others[0].count == first.count:
            raise _different_steps(first, others[0])
        return first, sum(tally.count for tally in others)

    def _tally_for(self, axis: TimeAxis, name: str) -> Tally:
        kind = _kind(axis)
        if kind not in self.tallies:
            self.tallies[kind] = Tally(axis, name)
            if len(self.tallies) > self.most_kinds:
                raise _different_steps(next(iter(self.tallies.values())), self.tallies[kind])
        return self.tallies[kind]


def summarise(detector: Detector, level: float, record_errors: bool, chunk: Collection) -> Fleet:
    """Run the detector on each series, and keep only the summary."""
    fleet = Fleet(MAX_KINDS if record_errors else 1)
    detector = replace(detector, for_plots=False)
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


def _different_steps(*tallies: Tally) -> ValueError:
    steps = (f"{tally.name} has {_describe(tally.first)}" for tally in tallies)
    return ValueError(
        f"The series have different steps: {', and '.join(steps)}. Resample them to one step, or "
        "take each group by itself."
    )


def _kind(axis: TimeAxis) -> Any:
    if not axis.regular:
        return "uneven", axis.is_dated
    return tuple(calendar_lengths(axis).values()) or float(f"{axis.step:.6g}")


def _describe(axis: TimeAxis) -> str:
    if not axis.regular:
        return "uneven times"
    if not axis.is_dated:
        return "no times" if axis.scale == "rows" else f"a step of {axis.step:g}"
    step = f"a step of {in_words(axis.duration(1))}"
    return f"{step} (working days only)" if 0 < len(axis.weekdays) < 7 else step
