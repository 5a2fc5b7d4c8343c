"""Segments of one series, and the seasons that a detector finds in each."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from sktime_period._api.detection import Detector
from sktime_period._core.arrays import FloatArray
from sktime_period._core.input import Rows, Sample, to_sample
from sktime_period._core.results import Season
from sktime_period._core.time.inference import starting_at
from sktime_period._signal.lines import to_unit_range


class Segment(NamedTuple):
    """The observed points from `first` to before `end`, and their seasons."""

    first: int
    end: int
    seasons: tuple[Season, ...] = ()

    @property
    def size(self) -> int:
        """The number of points."""
        return self.end - self.first


@dataclass(frozen=True)
class Points:
    """A sample's observed points, scaled to [-1, 1], each with the time that the user gave it."""

    sample: Sample
    positions: FloatArray
    values: FloatArray
    times: pd.Index

    @classmethod
    def of(cls, rows: Rows) -> "Points":
        """Sort the rows; of those that share a step, the first gives its time."""
        sample, times = to_sample(rows), rows.times_or_rows[~np.isnan(rows.values)]
        steps = sample.axis.positions(times)
        first = np.unique(np.rint(steps) if sample.axis.regular else steps, return_index=True)[1]
        positions, values = sample.observed()
        return cls(sample, positions, to_unit_range(values), times[first])

    def within(self, segment: Segment) -> tuple[FloatArray, FloatArray]:
        """Return a segment's positions and values."""
        return self.positions[segment.first : segment.end], self.values[segment.first : segment.end]

    def windows(self, steps: float) -> list[Segment]:
        """Cover the series with as few windows of one length as will do."""
        steps = min(math.ceil(steps), self.sample.span)
        starts = np.linspace(0, self.sample.span - steps, math.ceil(self.sample.span / steps))
        firsts, ends = (np.searchsorted(self.positions, starts.round() + x) for x in (0, steps))
        return [Segment(*one) for one in zip(firsts.tolist(), ends.tolist(), strict=True)]

    def span(self, segment: Segment) -> float:
        """Return the number of steps that a segment covers."""
        return float(self.positions[segment.end - 1] - self.positions[segment.first]) + 1

    def searched(
        self, detector: Detector, segments: Sequence[Segment], alpha: float
    ) -> list[Segment]:
        """Give each segment its seasons. They share `alpha` by their sizes."""
        samples = [self._sample_of(segment) for segment in segments]
        found = detector.run_all([(one, detector.search_in(one)) for one in samples])
        searched = []
        for segment, detection in zip(segments, found, strict=True):
            level = alpha * segment.size / len(self.values)
            # A method without a test has NaN for its p-values, and keeps its seasons.
            seasons = tuple(one for one in detection.seasons if not one.pvalue > level)
            searched.append(segment._replace(seasons=seasons))
        return searched

    def _sample_of(self, segment: Segment) -> Sample:
        first, end, _ = segment
        axis, positions = self.sample.axis, self.positions[first:end]
        if axis.has_dates:  # a month's days are counted from the origin
            axis = starting_at(axis, self.times[first : first + 1])
        if self.sample.positions is None:
            return Sample(
                self.sample.values[int(positions[0]) : int(positions[-1]) + 1], None, axis
            )
        return Sample(self.sample.values[first:end], positions - positions[0], axis)
