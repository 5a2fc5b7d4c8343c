"""What the command computes for each series."""

import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sktime_period._api.decomposition import component_table, decompose_rows
from sktime_period._api.detection import Detector
from sktime_period._api.many.batches import each_detection
from sktime_period._api.many.parallel import attempt
from sktime_period._api.timeline.spells import timeline_of
from sktime_period._cli.extents import Extent, extent_of
from sktime_period._core.collection import Collection
from sktime_period._core.input import Sample, read_rows
from sktime_period._core.results import Detection, with_holidays
from sktime_period._core.time.axis import DAY
from sktime_period._core.timeline import Timeline
from sktime_period._core.words import in_words
from sktime_period._methods.adjustment.fitting import seen_twice

# Among fewer values, only an exact repeat would stand out from chance.
MIN_JUDGED = 12
# Steps from these seconds up to a day are expected to show a daily season.
SHORTEST_STEP_OF_DAY = 300
# The longer steps in which a season is expected, each with the steps in its cycle.
USUAL_CYCLES = {"1 day": 7, "1 week": 52, "1 month": 12}


class Asked(NamedTuple):
    """What is wanted beside the seasons."""

    components: bool
    plot: bool
    timeline: bool
    holidays: Any


@dataclass(frozen=True)
class Analysis:
    """Each method's result or the reason it has none, and by the first, components and holidays."""

    results: dict[str, Detection | str]
    extent: Extent
    is_short: bool = False
    is_uneven_without_season: bool = False
    components: pd.DataFrame | None = None
    warnings: tuple[str, ...] = ()
    holidays: dict[str, float] | None = None
    timeline: Timeline | None = None

    @property
    def first(self) -> Detection | str:
        """The first method's result."""
        return next(iter(self.results.values()))


def analyse_chunk(
    detectors: list[Detector], asked: Asked, chunk: Collection
) -> list[Analysis | Exception]:
    """Run the detectors on each series. Only the first one's failure is an error."""
    rest = partial(_with_warnings, detectors, asked)
    with _recording() as caught, closing(each_detection(detectors[0], True, chunk)) as firsts:
        analyses = [
            first if isinstance(first, Exception) else attempt(name, True, rest, *member, *first)
            for first, name, member in zip(firsts, chunk.names, chunk.members, strict=True)
        ]
    if caught and len(analyses) > 1:  # one series at a time tells whom a batch's warning concerns
        alone = (Collection(chunk.names[[row]], [one]) for row, one in enumerate(chunk.members))
        return [analyse_chunk(detectors, asked, one)[0] for one in alone]
    return [_noting(caught, one) if isinstance(one, Analysis) else one for one in analyses]


def _with_warnings(*arguments: Any) -> Analysis:
    with _recording() as caught:
        return _noting(caught, _analyse(*arguments))


@contextmanager
def _recording() -> Iterator[list[warnings.WarningMessage]]:
    with warnings.catch_warnings(record=True) as caught, np.errstate(all="ignore"):
        for category in (UserWarning, RuntimeWarning):
            warnings.simplefilter("always", category)
        yield caught


def _noting(caught: list[warnings.WarningMessage], analysis: Analysis) -> Analysis:
    # What follows the first sentence is advice on the library's parameters.
    said = [f"{str(one.message).partition('. ')[0].rstrip('.')}." for one in caught]
    return replace(analysis, warnings=tuple(dict.fromkeys([*said, *analysis.warnings])))


def in_command_terms(error: object) -> str:
    """Word the library's error with the command's options."""
    return str(error).replace("Use AutoSeasonality (method='auto')", "Use --method auto")


def _analyse(
    detectors: list[Detector],
    asked: Asked,
    y: Any,
    t: Any,
    sample: Sample,
    first: Detection,
) -> Analysis:
    results: dict[str, Detection | str] = {first.method: first if asked.plot else _light(first)}
    for detector in detectors[1:]:
        try:
            results[detector.name] = _light(detector.run(sample))
        except ValueError as error:
            results[detector.name] = in_command_terms(error)
    is_short = not first.seasons and _is_short(sample, detectors[0])
    is_uneven_without_season = sample.positions is not None and not (first.seasons or is_short)
    analysis = Analysis(results, extent_of(y, t, sample), is_short, is_uneven_without_season)
    if asked.timeline:
        timeline = timeline_of(read_rows(y, t), detectors[0], None)
        analysis = replace(analysis, timeline=timeline)
    holidays = asked.holidays
    if not (asked.components or holidays):
        return analysis
    rows, seen = read_rows(y, t), seen_twice(sample, first.seasons)
    found = decompose_rows(
        rows, None, "additive", {"holidays": holidays}, replace(first, seasons=seen)
    )
    if holidays:
        effects = found.adjustment.holiday_effects()
        if asked.plot:
            results = {**results, first.method: with_holidays(first, found.adjustment)}
        analysis = replace(analysis, results=results, holidays=effects)
    components = component_table(rows, found.trend, found.adjustment, found.names, bool(holidays))
    return replace(analysis, components=components if asked.components else None)


def _is_short(sample: Sample, detector: Detector) -> bool:
    """Tell whether there are few values, or not two cycles of what is sought or expected."""
    search = detector.limits.on(sample.axis, np.inf)
    needed = max(search.shortest, min(_usual_cycle(sample.axis.duration(1)), search.longest))
    return len(sample.observed()[1]) < MIN_JUDGED or sample.span < 2 * needed


def _usual_cycle(step: pd.Timedelta | float | None) -> float:
    """Return the number of steps in the season that such a step leads one to expect, or 0."""
    if not isinstance(step, pd.Timedelta):
        return 0
    if SHORTEST_STEP_OF_DAY <= step.total_seconds() <= DAY / 2:
        return DAY / step.total_seconds()
    return USUAL_CYCLES.get(in_words(step), 0)


def _light(detection: Detection) -> Detection:
    return Detection(detection.method, detection.seasons)
