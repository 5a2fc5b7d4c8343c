"""Do what the command's options ask: read, analyse, write and print."""

import argparse
import sys
from collections import defaultdict
from dataclasses import fields
from functools import partial

import pandas as pd

from sktime_period._api.detection import Detector
from sktime_period._api.many.common import common_seasons
from sktime_period._api.many.parallel import map_series
from sktime_period._cli import outputs
from sktime_period._cli.analysis import Analysis, Asked, analyse_chunk, in_command_terms
from sktime_period._cli.extents import extent_notes, extent_of, extents_of, first_rows, overall
from sktime_period._cli.reading.context import Context
from sktime_period._cli.reading.series import read_series
from sktime_period._cli.report import Named, as_json, as_spells, as_table
from sktime_period._cli.terminal import listed, print_notes
from sktime_period._core.collection import Collection
from sktime_period._core.results import Detection
from sktime_period._core.words import describe
from sktime_period._methods.registry import METHODS

# From this many series on, the progress bar does not wait to see whether the work is slow.
MANY_SERIES = 100
_SEARCH_OPTIONS = ("min_period", "max_period", "min_duration", "max_duration", "min_strength")


def run(options: argparse.Namespace) -> None:
    """Run the command on parsed options."""
    detectors = _detectors(options)
    settled = [field.name for field in fields(Context) if field.name in options]
    context = Context(**{name: getattr(options, name) for name in settled})
    if options.file is None and not options.example:
        if sys.stdin is None or sys.stdin.isatty():
            raise ValueError("Give a FILE, or try --example airline. See --help.")
        options.file = "-"
    outputs.check_targets(options.file, options.plot, options.decompose)

    closing = []
    if options.example:
        from sktime_period._cli.example import hold_out_report, load_example  # noqa: PLC0415

        y = load_example(options.example)
        collection = Collection(pd.Index([options.example]), [(y, None)])
        closing = ["", hold_out_report(y)]
    else:
        collection = read_series(options.file, context)
    if options.show:
        notes = [*context.notes, *extent_notes(collection.names, extents_of(collection))]
        print_notes(notes, sys.stdout)
        print("", first_rows(collection), sep="\n", flush=True)
        return
    if options.common:
        analyses = _analyse_together(collection, detectors, options, context)
    else:
        analyses = _analyse(collection, detectors, options)
        context.notes += extent_notes(collection.names, (one.extent for _, one in analyses))

    writers = {options.plot: outputs.write_plot, options.decompose: outputs.write_components}
    outputs.write_all({name: partial(write, analyses) for name, write in writers.items() if name})
    if options.plot and len(analyses) > outputs.MAX_PLOTTED:
        context.note(f"The plot shows the first {outputs.MAX_PLOTTED} series.")
    notes = [*context.notes, *_warnings(analyses, context)]
    print_notes(notes, sys.stderr if options.json else sys.stdout)
    if options.json:
        print(as_json(analyses), flush=True)
    else:
        table = as_spells(analyses) if options.timeline else as_table(analyses)
        print("", table, *closing, sep="\n", flush=True)


def _detectors(options: argparse.Namespace) -> list[Detector]:
    method = options.method or ("all" if options.example and not options.timeline else "auto")
    given = {name: value for name in _SEARCH_OPTIONS if (value := vars(options)[name]) is not None}
    first, *compared = METHODS if method == "all" else [method]
    shared = {name: value for name, value in given.items() if name != "min_strength"}
    return [Detector.configure(first, **given)] + [
        Detector.configure(name, **shared) for name in compared
    ]


def _analyse(
    collection: Collection, detectors: list[Detector], options: argparse.Namespace
) -> Named:
    """Analyse every series. One that fails gets its reason in its row, unless all do."""
    asked = Asked(bool(options.decompose), bool(options.plot), options.timeline, options.holidays)
    one = partial(analyse_chunk, detectors, asked)
    results = map_series(one, collection, options.jobs, _shows_bar(collection))
    if all(isinstance(result, Exception) for result in results):
        raise ValueError(f"Series {collection.names[0]!r}: {in_command_terms(results[0])}")
    analyses = [
        result
        if isinstance(result, Analysis)
        else Analysis({detectors[0].name: in_command_terms(result)}, extent_of(*member, None))
        for result, member in zip(results, collection.members, strict=True)
    ]
    return list(zip(map(str, collection.names), analyses, strict=True))


def _analyse_together(
    collection: Collection, detectors: list[Detector], options: argparse.Namespace, context: Context
) -> Named:
    """Find the seasons that the series have in common, by each method."""
    results: dict[str, Detection | str] = {}
    extents = extents_of(collection)
    context.notes += extent_notes(collection.names, extents)
    for detector in detectors:
        try:
            found = common_seasons(collection, detector, True, options.jobs, _shows_bar(collection))
        except ValueError as error:
            if not results:
                raise ValueError(in_command_terms(error)) from None
            results[detector.name] = in_command_terms(error)
            continue
        if not results:
            count, shares = found.details["series"], found.details["shares"]
            for season in found.seasons:
                context.note(
                    f"About {shares[season.period]:.0%} of the series have {describe(season)}."
                )
        results[detector.name] = found
    if left_out := len(collection.names) - count:
        context.note(
            f"{left_out} series failed, were too short or have another step, and are left out."
        )
    return [(f"{count} series together", Analysis(results, overall(extents), not count))]


def _shows_bar(collection: Collection) -> bool | None:
    return (len(collection.names) >= MANY_SERIES and sys.stderr.isatty()) or None


def _warnings(analyses: Named, context: Context) -> list[str]:
    """Return each warning once, with the series that it concerns."""
    concerned = defaultdict(list)
    for name, analysis in analyses:
        for warning in analysis.warnings:
            concerned[warning].append(name)
        advice = context.sum_advice.get(name) if analysis.is_uneven_without_season else None
        if advice and not any(advice in note for note in context.notes):
            concerned[advice].append(name)
    return [f"{listed(names)}: {warning}" for warning, names in concerned.items()]
