"""The results as a table for people, or as JSON."""

import json
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from sktime_period._cli.analysis import Analysis
from sktime_period._cli.extents import plain_time, shown_times
from sktime_period._cli.terminal import aligned, printable
from sktime_period._core.results import Detection, Season
from sktime_period._core.words import describe

Named = Sequence[tuple[str, Analysis]]
# Smaller p-values lie beyond what simulation can confirm.
SMALLEST_PVALUE = 0.001
# A longer table is scrolled past rather than read, so a count sums it up.
LONG_TABLE = 200
MAX_COUNTED = 10


def as_table(analyses: Named) -> str:
    """Return a line a season, strongest first."""
    compares = any(len(analysis.results) > 1 for _, analysis in analyses)
    rows = [["series", *["method"] * compares, "season", "strength", "p-value"]]
    for name, analysis in analyses:
        for method, result in analysis.results.items():
            rows += [
                [printable(name), *[method] * compares, *cells]
                for cells in _lines(result, analysis)
            ]
    counts = [aligned(_counts(analyses))] if len(rows) > LONG_TABLE else []
    return "\n\n".join([aligned(rows), *counts, *_holidays(analyses)])


def _holidays(analyses: Named) -> list[str]:
    """Return the table of the holidays' effects, if they were asked for."""
    rows = [
        [printable(name), *cells]
        for name, analysis in analyses
        if analysis.holidays is not None
        for cells in [[day, f"{effect:+.4g}"] for day, effect in analysis.holidays.items()]
        or [["none"]]
    ]
    return [aligned([["series", "holiday", "effect"], *rows])] if rows else []


def as_spells(analyses: Named) -> str:
    """Return a line a spell, in the order of time."""
    rows = [["series", "season", "start", "end", "strength"]]
    for name, analysis in analyses:
        spells = analysis.timeline.spells if analysis.timeline else ()
        times = iter(shown_times(time for one in spells for time in (one.start, one.end)))
        lines = [
            [describe(one.season), next(times), next(times), f"{one.season.strength:.2f}"]
            for one in spells
        ]
        without = analysis.first if isinstance(analysis.first, str) else Detection("", ())
        rows += [[printable(name), *cells] for cells in lines or _lines(without, analysis)]
    return "\n\n".join([aligned(rows), *_holidays(analyses)])


def _counts(analyses: Named) -> list[list[str]]:
    """Count the series that have each season, by the first method."""
    counts = Counter(
        "failed" if isinstance(analysis.first, str) else cells[0]
        for _, analysis in analyses
        for cells in _lines(analysis.first, analysis)
    )
    common = counts.most_common(MAX_COUNTED)
    if others := counts.total() - sum(count for _, count in common):
        common.append(("other", others))
    return [["season", "series"], *([season, str(count)] for season, count in common)]


def as_json(analyses: Named) -> str:
    """Return a list with an object a series. Users store it: keys may be added, never changed."""
    objects = []
    for name, analysis in analyses:
        entry = {"series": name, "method": next(iter(analysis.results)), **_object(analysis.first)}
        entry |= analysis.extent.as_json() | {"too_short": analysis.is_short}
        if analysis.holidays is not None:
            entry["holidays"] = [{"name": day, "effect": x} for day, x in analysis.holidays.items()]
        if len(analysis.results) > 1:
            entry["methods"] = {method: _object(one) for method, one in analysis.results.items()}
        if analysis.timeline:
            entry["spells"] = [
                _season(one.season) | {"start": plain_time(one.start), "end": plain_time(one.end)}
                for one in analysis.timeline.spells
            ]
        objects.append(entry)
    return json.dumps(objects, indent=2, allow_nan=False)


def _lines(result: Detection | str, analysis: Analysis) -> Iterable[list[str]]:
    if isinstance(result, str):
        return [[f"failed: {printable(result)}"]]
    return [[describe(s), f"{s.strength:.2f}", _pvalue(s.pvalue)] for s in result.seasons] or [
        ["too short to judge" if analysis.is_short else "no season"]
    ]


def _pvalue(pvalue: float) -> str:
    if math.isnan(pvalue):
        return "no test"
    return f"<{SMALLEST_PVALUE}" if pvalue < SMALLEST_PVALUE else f"{pvalue:.3f}"


def _object(result: Detection | str) -> dict[str, Any]:
    if isinstance(result, str):
        return {"sp": None, "periods": [], "seasons": [], "error": result}
    seasons = [_season(season) for season in result.seasons]
    if "shares" in result.details:
        seasons = [one | {"share": result.details["shares"][one["period"]]} for one in seasons]
    return {"sp": result.sp, "periods": list(result.periods), "seasons": seasons}


def _season(season: Season) -> dict[str, Any]:
    duration, unit = season.duration, None
    if isinstance(duration, pd.Timedelta):
        duration, unit = duration / pd.Timedelta(seconds=1), "seconds"
    return {
        "period": season.period,
        "length": season.length,
        "duration": duration,
        "duration_unit": unit,
        "calendar": season.calendar,
        "strength": season.strength,
        "pvalue": None if math.isnan(season.pvalue) else season.pvalue,
    }
