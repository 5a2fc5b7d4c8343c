"""Find a table's time column, or the columns that together make one, and read it."""

import re

import numpy as np
import pandas as pd

from sktime_period._cli.reading.calendar_words import month_number
from sktime_period._cli.reading.context import Context
from sktime_period._cli.reading.dates import read_clocks, read_dates
from sktime_period._cli.reading.kinds import Kind, blank
from sktime_period._cli.reading.numbers import read_numbers
from sktime_period._cli.reading.numeric_times import YEAR_NAMES, times_from_numbers
from sktime_period._core.collection import is_time_dtype

DATE_NAMES = re.compile(
    r"(?:.*[\W_])?(?:date|datum|fecha|datetime|ds|day|dt|timestamp|epoch|unix|created)(?:[\W_].*)?",
    re.IGNORECASE,
)
_TIME_NAMES = re.compile(
    r"(?:t|ts|time|zeit|step|index|year|month|week|quarter|hour|period|seconds?|m?jd)(?:[\W_]+\w{0,7}\W*)?",
    re.IGNORECASE,
)
_CLOCK_NAMES = ("time", "hour", "hr", "zeit", "uhrzeit", "stunde", "hhmm")
_PART_NAMES = {
    "year": YEAR_NAMES,
    "month": ("month", "mon", "mo", "monat", "period"),
    "quarter": ("quarter", "qtr"),
    "week": ("week", "wk"),
    "day": ("day", "dy", "doy", "tag"),
    "hour": ("hour", "hr"),
    "minute": ("minute", "min"),
}
NO_TIME = "none"
# Times run one way, but for a restart at each series.
MIN_ORDERED = 0.75


def time_columns(table: pd.DataFrame, kinds: dict[str, Kind], context: Context) -> list[str]:
    """Return the columns that hold the time: none, one, or the parts of one."""
    if context.time == NO_TIME:
        return []
    dates = [name for name, kind in kinds.items() if kind == "date"]
    main = context.time or max(dates, key=lambda name: table[name].nunique(), default=None)
    if main is not None:
        return [main, *_clock_beside(table, main, kinds)]
    # A day may be a weekday's name, and "min" is a minute only beside an hour.
    parts = _parts([n for n in kinds if kinds[n] != "text" or n.lower() not in _PART_NAMES["day"]])
    if "hour" not in parts:
        parts.pop("minute", None)
    if "year" in parts and len(parts) > 1:
        return list(parts.values())
    has_spare = sum(kind != "text" for kind in kinds.values()) > (0 if context.values else 1)
    for place, (name, kind) in enumerate(kinds.items()):
        if (
            kind == "text"
            and _is_named(name)
            and table[name].astype(str).str.contains(r"\d\D+\d").all()
        ):
            return [name]  # dates in a form not known here: reading them says what to do
        if has_spare and (
            kind == "clock" or (kind == "number" and _is_time_like(table, name, place, context))
        ):
            return [name]
    return []


def read_time(
    table: pd.DataFrame, names: list[str], kinds: dict[str, Kind], context: Context
) -> pd.Index:
    """Return the time of each row."""
    cells = table[names[0]]
    if len(names) > 1 and names[0].lower() in _PART_NAMES["year"]:
        return _from_parts(table[names], context)
    if is_time_dtype(cells.dtype):
        times = pd.Index(cells)
    elif kinds[names[0]] == "number" and not context.date_format:
        times = times_from_numbers(read_numbers(cells, context), context)
    else:
        times = read_dates(cells.astype(str), context)
    if len(names) > 1:
        return times + read_clocks(table[names[1]].astype(str))
    return _past_midnight(times) if kinds[names[0]] == "clock" else times


def is_counter(cells: pd.Series) -> bool:
    """Tell whether a column only numbers the rows."""
    numbers = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=float)
    return len(numbers) > 3 and bool((np.abs(np.diff(numbers)) == 1).all()) and cells.is_unique


def _is_named(name: str) -> bool:
    return bool(DATE_NAMES.fullmatch(name) or _TIME_NAMES.fullmatch(name))


def _clock_beside(table: pd.DataFrame, main: str, kinds: dict[str, Kind]) -> list[str]:
    """Return the column of the time of day, if one tells apart the rows of a date."""
    clocks = [
        n
        for n, kind in kinds.items()
        if n != main and (kind == "clock" or n.lower() in _CLOCK_NAMES)
    ]
    repeats = table.duplicated([main]).sum() if clocks and kinds[main] == "date" else 0
    return [
        n
        for n in clocks
        if repeats > table.duplicated([main, n]).sum() and table[n].nunique() * 2 <= len(table)
    ][:1]


def _parts(names: list[str]) -> dict[str, str]:
    found = {
        part: name for part, words in _PART_NAMES.items() for name in names if name.lower() in words
    }
    coarse = ["quarter", "week"] if "month" in found else ["quarter"] if "week" in found else []
    return {part: name for part, name in found.items() if part not in coarse}


def _is_time_like(table: pd.DataFrame, name: str, place: int, context: Context) -> bool:
    """Accept numbers named as times that keep an order, or a first column that rises evenly."""
    if not _is_named(name) and place:
        return False
    rows = table[~blank(table[name])]
    numbers = read_numbers(rows[name], context)
    steps = np.diff(numbers.to_numpy(dtype=float))
    forward = steps >= 0 if np.mean(steps >= 0) >= np.mean(steps <= 0) else steps <= 0
    if not _is_named(name):
        # It might be a growing series; times keep a usual step.
        is_even = name.startswith("column") or np.mean(steps == np.median(steps)) > 0.5
        return bool(forward.all() and steps.all() and is_even)
    if forward.all() or (DATE_NAMES.fullmatch(name) and numbers.max() > 53):
        return True
    # A month or an hour comes round again by itself; time does so only with a new id.
    others = (rows[other].to_numpy() for other in rows if other != name)
    return bool(forward.mean() >= MIN_ORDERED) and any(
        ((cells[1:] == cells[:-1]) == forward).mean() > 0.99 for cells in others
    )


def _from_parts(table: pd.DataFrame, context: Context) -> pd.Index:
    parts = {}
    for part, name in _parts(list(table)).items():
        cells = table[name]
        if cells.dtype.kind not in "iuf":
            part = "quarter" if cells.iloc[0][:1] in "Qq" else part
            cells = cells.map(lambda cell: str(month_number(cell) or cell).lstrip("QqWwMm"))
        parts[part] = read_numbers(cells, context)
    if "quarter" in parts:
        parts["month"] = 3 * parts.pop("quarter") - 2
    if "week" in parts:
        weeks = parts["year"].astype(int).astype(str) + "W" + parts["week"].astype(int).astype(str)
        dates = pd.Series(read_dates(weeks.rename(table.columns[0]), context), table.index)
    else:
        start = {"year": parts["year"], "month": parts.get("month", 1), "day": 1}
        dates = pd.to_datetime(pd.DataFrame(start), errors="coerce")
    minutes = (parts.get("day", 1) - 1) * 1440 + parts.get("hour", 0) * 60 + parts.get("minute", 0)
    dates += pd.to_timedelta(minutes, unit="min")
    if dates.hasnans:
        raise ValueError(f"Line {dates.isna().idxmax()}: {list(table)} do not make a date.")
    return pd.Index(dates)


def _past_midnight(clocks: pd.Index) -> pd.Index:
    """Count a day wherever the time of day starts again."""
    steps = np.diff(clocks.to_numpy()).astype(float)
    direction = 1 if np.median(steps) >= 0 else -1
    days = np.cumsum(np.append(False, steps * direction < 0)) * direction
    return clocks + pd.to_timedelta(days, unit="D")
