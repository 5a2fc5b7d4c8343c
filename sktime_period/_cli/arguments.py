"""The command's options."""

import argparse
import sys
from typing import NoReturn

from sktime_period import __version__
from sktime_period._methods.registry import METHODS

PROGRAM = "sktime-period"
EXAMPLES = ("airline", "co2", "solar")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {' '.join(message.split())} (see --help)\n")


def parse(arguments: list[str] | None) -> argparse.Namespace:
    """Return the options given, or exit with one line that says what is wrong."""
    parser = _Parser(
        prog=PROGRAM,
        description="Find the season length of each series in a file.",
        epilog="Files may have up to 200 MB.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add(
        "file",
        nargs="?",
        metavar="FILE",
        help="CSV, TSV, xlsx, Parquet or tsf; - for standard input",
    )
    add("--example", nargs="?", const="airline", choices=EXAMPLES, help="run on built-in data")
    add("--version", action="version", version=f"%(prog)s {__version__}")

    add = parser.add_argument_group(
        "columns (found by default; give a name or a number)"
    ).add_argument
    add("--time", metavar="COLUMN", help="the times; 'none' for the order of the rows")
    add(
        "--value",
        action="append",
        dest="values",
        metavar="COLUMN",
        help="the values; may be repeated",
    )
    add(
        "--id",
        action="append",
        dest="ids",
        metavar="COLUMN",
        help="the series' names; may be repeated",
    )

    add("--count", metavar="STEP", help="analyse the number of rows in each step, such as 1h or 1D")
    add("--sum", metavar="STEP", help="analyse the sum of the values in each step")

    add = parser.add_argument_group("detection").add_argument
    add("--method", choices=[*METHODS, "all"], help="auto by default; all compares them")
    add("--min-period", type=float, metavar="STEPS", help="the shortest period to search")
    add("--max-period", type=float, metavar="STEPS", help="the longest period to search")
    add("--min-duration", type=_duration, metavar="TIME", help="the shortest as a time, such as 2h")
    add("--max-duration", type=_duration, metavar="TIME", help="the longest as a time, such as 7D")
    add("--min-strength", type=float, metavar="SHARE", help="the least that a season must explain")
    add("--common", action="store_true", help="find the seasons that all the series have in common")
    add(
        "--holidays",
        type=_places,
        metavar="CODES",
        help="list the holidays' effects: auto, or codes such as DE,GB-WLS",
    )
    add("--timeline", action="store_true", help="find when each season starts and stops")
    add("--jobs", type=int, metavar="N", help="workers for many series; -1 is all cores")

    add = parser.add_argument_group("output").add_argument
    add("--show", action="store_true", help="print the first rows as they were read, and stop")
    add("--json", action="store_true", help="print JSON in place of the table")
    add("--plot", metavar="OUT.png", help="draw the first few series (png, pdf or svg)")
    add("--decompose", metavar="OUT.csv", help="write trend, season and remainder")

    add = parser.add_argument_group("settling an ambiguous file").add_argument
    add("--header", type=_line, metavar="LINE", help="the line that names the columns, or 'none'")
    add("--transpose", action=argparse.BooleanOptionalAction, help="whether each row is a series")
    add("--sep", metavar="CHARACTER", help="the separator of cells; 'tab' for a tab")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--date-order", choices=["dmy", "mdy", "ymd"], help="the order of day, month and year")
    add("--date-format", metavar="FORMAT", help="a strptime format, such as %%d%%b%%Y")
    add(
        "--missing",
        action="append",
        metavar="CODES",
        help="what stands for a missing value, such as -1,9999; 'none' keeps every number, "
        "and 'unreadable' takes whatever is no number",
    )
    add("--encoding", help="the text's encoding, such as cp1251")
    add("--sheet", help="the workbook's sheet")
    add("--skip-blank-rows", action="store_true", help="without times, an empty line is no gap")

    options = parser.parse_args(_with_codes_attached(arguments))
    if options.file is not None and options.example:
        parser.error("give either FILE or --example")
    if options.count and (options.values or options.example):
        parser.error("--count counts the rows of a FILE, and takes no --value")
    if options.sum and (options.count or options.example):
        parser.error("--sum adds up the values of a FILE, and takes no --count")
    if options.sep and len(options.sep) > 1 and options.sep not in ("tab", "\\t"):
        parser.error("--sep takes one character, or 'tab'")
    if options.common and options.decompose:
        parser.error("--common gives one answer for all series, and takes no --decompose")
    if options.common and options.holidays:
        parser.error("--common gives one answer for all series, and takes no --holidays")
    if options.timeline and (options.common or options.method == "all"):
        parser.error("--timeline follows each series by one method: drop --common or --method all")
    if options.jobs == 0:
        parser.error("--jobs must not be 0")
    return options


def _with_codes_attached(arguments: list[str] | None) -> list[str]:
    """Join --missing to its codes, since argparse takes -99,-200 for an option."""
    words = iter(sys.argv[1:] if arguments is None else arguments)
    return [f"{word}={next(words, '')}" if word == "--missing" else word for word in words]


def _line(text: str) -> int:
    """Return a line's number, which is 0 for none."""
    if text != "none" and not (text.isdecimal() and int(text)):
        raise argparse.ArgumentTypeError("give a line's number, from 1, or 'none'")
    return 0 if text == "none" else int(text)


def _places(text: str) -> list[str] | None:
    return None if text == "none" else [code.strip() for code in text.split(",")]


def _duration(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text
