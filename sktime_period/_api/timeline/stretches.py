"""Stretches of one series, and the seasons that a detector finds in each."""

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


class Stretch(NamedTuple):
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
        places = sample.axis.positions(times)
        first = np.unique(np.rint(places) if sample.axis.regular else places, return_index=True)[1]
        positions, values = sample.observed()
        return cls(sample, positions, to_unit_range(values), times[first])

    def within(self, stretch: Stretch) -> tuple[FloatArray, FloatArray]:
        """Return a stretch's positions and values."""
        return self.positions[stretch.first : stretch.end], self.values[stretch.first : stretch.end]

    def windows(self, steps: float) -> list[Stretch]:
        """Cover the series with as few windows of one length as will do."""
        steps = min(math.ceil(steps), self.sample.span)
        starts = np.linspace(0, self.sample.span - steps, math.ceil(self.sample.span / steps))
        firsts, ends = (np.searchsorted(self.positions, starts.round() + x) for x in (0, steps))
        return [Stretch(*one) for one in zip(firsts.tolist(), ends.tolist(), strict=True)]

    def span(self, stretch: Stretch) -> float:
        """Return the number of steps that a stretch covers."""
        return float(self.positions[stretch.end - 1] - self.positions[stretch.first]) + 1

    def searched(
        self, detector: Detector, stretches: Sequence[Stretch], alpha: float
    ) -> list[Stretch]:
        """Give each stretch its seasons. They share `alpha` by their sizes."""
        samples = [self._sample_of(stretch) for stretch in stretches]
        found = detector.run_all([(one, detector.search_in(one)) for one in samples])
        searched = []
        for stretch, detection in zip(stretches, found, strict=True):
            level = alpha * stretch.size / len(self.values)
            seasons = tuple(one for one in detection.seasons if not one.pvalue > level)
            searched.append(stretch._replace(seasons=seasons))
        return searched

    def _sample_of(self, stretch: Stretch) -> Sample:
        first, end, _ = stretch
        axis, positions = self.sample.axis, self.positions[first:end]
        if axis.has_dates:  # a month's days are counted from the origin
            axis = starting_at(axis, self.times[first : first + 1])
        if self.sample.positions is None:
            return Sample(
                self.sample.values[int(positions[0]) : int(positions[-1]) + 1], None, axis
            )
        return Sample(self.sample.values[first:end], positions - positions[0], axis)
