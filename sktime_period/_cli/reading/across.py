"""Recognise a header that holds times, a part of the time, or running numbers."""

import re
from statistics import mode
from typing import NamedTuple

import numpy as np
import pandas as pd

from sktime_period._cli.reading.columns import cell_kind
from sktime_period._cli.reading.date_forms import month_number
from sktime_period._cli.reading.names import hints

MIN_TIMES = 3
# So many times make a grid, however many other columns there are.
PLENTY = 12
# A working day.
MIN_HOURS = 8
_YEAR = re.compile(r"(?:[XYF]|YR|FY ?)?((?:1[5-9]|2[01])\d\d)(?: ?\[YR\d{4}\]|\.0|[\u5e74\ub144])?")
_NUMBERED = re.compile(r"(\D*?)[\W_]*(\d{1,3})(?: ?- ?\d\d?)? ?(h?)")
# What a run of bare numbers counts, by its length.
_COUNTED = {12: "month", 31: "day", 52: "week", 53: "week", 365: "day", 366: "day"}
_COUNTED |= {24: "hour", 25: "hour", 48: "slot", 50: "slot", 96: "slot", 100: "slot"}


class Across(NamedTuple):
    """The part of the time that a header holds, and its value for each column that has one."""

    part: str
    times: dict[int, str]


def times_across(header: list[str]) -> Across | None:
    """Return the header's dates, years, months or times of day, if it is mostly such."""
    cells = dict(enumerate(map(str.strip, header)))
    kinds = {place: cell_kind(cell) for place, cell in cells.items()}
    # Numbers among dates are years, or what a spreadsheet made of dates.
    dated = ("date", "number") if list(kinds.values()).count("date") >= MIN_TIMES else ()
    options = [
        Across("date", {n: cell for n, cell in cells.items() if kinds[n] in dated}),
        Across("time", {n: cell for n, cell in cells.items() if kinds[n] == "clock"}),
        _months(cells),
        _years(cells),
        _day_numbers(cells),
        _numbered(cells),
    ]
    best = max(options, key=lambda option: len(option.times))
    enough = max(MIN_TIMES, min(sum(map(bool, cells.values())) / 2, PLENTY))
    return best if len(best.times) >= enough else None


def _months(cells: dict[int, str]) -> Across:
    """Take each month once: a second January, as in DJF, is a summary."""
    places = {
        month_number(cell): n for n, cell in reversed(cells.items()) if cell.rstrip(".").isalpha()
    }
    return Across("month", {n: cells[n] for n in sorted(n for month, n in places.items() if month)})


def _years(cells: dict[int, str]) -> Across:
    """Years are distinct, and lie close together or at one step, unlike a row of values."""
    times = {n: found[1] for n, cell in cells.items() if (found := _YEAR.fullmatch(cell))}
    steps = np.diff(sorted(map(int, times.values())))
    is_run = len(steps) > 0 and steps.min() > 0 and np.mean(steps == steps.min()) > 2 / 3
    return Across("year", times if is_run and steps.min() in (1, 2, 5, 10) else {})


def _day_numbers(cells: dict[int, str]) -> Across:
    """Take a spreadsheet's numbers for days if they lie days, weeks or months apart."""
    times = {n: cell for n, cell in cells.items() if re.fullmatch(r"[34]\d{4}", cell)}
    steps = set(np.diff(list(map(int, times.values()))))
    is_run = len(times) >= PLENTY and (steps in ({1}, {7}) or steps <= {28, 29, 30, 31})
    return Across("date number", times if is_run else {})


def running_numbers(header: list[str]) -> tuple[dict[str, int], str]:
    """Return the number in each of names such as V1, V2 or d_1, d_2, in any order, and its word."""
    found = [one for name in header if (one := re.fullmatch(r"(\D*)(\d{1,9})", name.strip()))]
    word = mode([one[1] for one in found] or [""])
    run = {one[0]: int(one[2]) for one in found if one[1] == word}
    first = min(run.values(), default=0)  # 2 beside an id
    return run if first <= 2 and max(run.values(), default=0) - first < len(run) else {}, word


def _numbered(cells: dict[int, str]) -> Across:
    """Read 1 to 12, Q1 to Q4, "Hour 1" to "Hour 24" and the like."""
    found = {n: match for n, cell in cells.items() if (match := _NUMBERED.fullmatch(cell))}
    word = mode([match[1] or match[3] for match in found.values()] or [""])
    found = {n: match for n, match in found.items() if (match[1] or match[3]) == word}
    counts = [int(match[2]) for match in found.values()]
    part = _COUNTED.get(len(counts), "") if counts and counts[0] <= 1 else ""
    if hints(word, "hour") and len(counts) >= MIN_HOURS:
        part = "slot" if part == "slot" else "hour"
    elif len(counts) == 4 and hints(word, "quarter"):
        part = "quarter"
    elif part and (not hints(word, part) if word else part != "hour" and not counts[0]):
        part = ""
    is_run = part and (np.diff(counts) == 1).all()
    return Across(part, {n: match[2] for n, match in found.items()} if is_run else {})


def times_in(table: pd.DataFrame) -> Across | None:
    """Return the header's times. Without one, a year and twelve numbers are its months."""
    # A thirteenth sums them up.
    is_grid = table.shape[1] in (13, 14) and all(hints(name, "nothing") for name in table)
    if is_grid and len(_years(dict(enumerate(table.iloc[:, 0].astype(str)))).times) == len(table):
        return Across("month", {month: str(month) for month in range(1, 13)})
    return times_across(list(table))
