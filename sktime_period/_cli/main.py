"""The `sktime-period` command."""

import argparse
import io
import os
import sys
import warnings
from dataclasses import fields
from functools import partial

import pandas as pd

from sktime_period._api.detection import Detector
from sktime_period._api.parallel import map_series
from sktime_period._cli import outputs
from sktime_period._cli.analysis import Analysis, analyse
from sktime_period._cli.arguments import parse
from sktime_period._cli.reading.context import Context
from sktime_period._cli.reading.series import read_series
from sktime_period._cli.report import Named, as_json, as_table, printable
from sktime_period._core.collection import Collection
from sktime_period._methods.registry import METHODS

INTERRUPTED = 130


def main(arguments: list[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    options = parse(arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            _run(options)
    except BrokenPipeError:
        # The reader has left, as `head` does; keep Python's last flush from complaining.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        print(f"sktime-period: {printable(_reason(error))}", file=sys.stderr)
        return 1
    return 0


def _reason(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"Cannot read {error.filename}: {error.strerror}."
    if isinstance(error, ValueError | TypeError):
        return str(error).replace("Use AutoSeasonality (method='auto')", "Use --method auto")
    return f"{type(error).__name__}: {error}"


def _run(options: argparse.Namespace) -> None:
    method = options.method or ("all" if options.example else "auto")
    detectors = [
        Detector.configure(name, min_period=options.min_period, max_period=options.max_period)
        for name in (METHODS if method == "all" else [method])
    ]
    context = Context(
        **{f.name: getattr(options, f.name) for f in fields(Context) if f.name != "notes"}
    )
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
    analyses = _analyse(collection, detectors, options)

    writers = {options.plot: outputs.write_plot, options.decompose: outputs.write_components}
    outputs.write_all({name: partial(write, analyses) for name, write in writers.items() if name})
    if options.plot and len(analyses) > outputs.MAX_PLOTTED:
        context.note(f"The plot shows the first {outputs.MAX_PLOTTED} series.")
    notes = [printable(note) for note in context.notes]
    if options.json:
        print(*notes, sep="\n", end="\n" * bool(notes), file=sys.stderr)
        print(as_json(analyses), flush=True)
    else:
        print(*notes, *[""] * bool(notes), as_table(analyses), *closing, sep="\n", flush=True)


def _analyse(
    collection: Collection, detectors: list[Detector], options: argparse.Namespace
) -> Named:
    """Analyse every series. One that fails gets its reason in its row, unless all do."""
    run = partial(analyse, detectors, bool(options.decompose), bool(options.plot))
    results = map_series(run, collection, options.jobs, progress=None, record_errors=True)
    if all(isinstance(result, Exception) for result in results):
        raise ValueError(f"Series {collection.names[0]!r}: {results[0]}")
    return [
        (str(name), Analysis({detectors[0].name: str(one)}) if isinstance(one, Exception) else one)
        for name, one in zip(collection.names, results, strict=True)
    ]
