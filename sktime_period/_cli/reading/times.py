"""Find a table's time column, or the columns that together make one."""

import re

import numpy as np
import pandas as pd

from sktime_period._cli.reading.calendar_words import month_number
from sktime_period._cli.reading.context import Context
from sktime_period._cli.reading.dates import read_dates
from sktime_period._cli.reading.kinds import Kind, blank
from sktime_period._cli.reading.numbers import read_numbers

_DATE_NAMES = r"date|datum|fecha|datetime|ds|day|dt"
_TIME_NAMES = re.compile(
    rf"(?:.*[\W_])?(?:{_DATE_NAMES}|timestamp|epoch|unix)(?:[\W_].*)?"
    r"|(?:t|ts|time|zeit|step|index|year|month|week|quarter|hour|period|seconds?|m?jd)(?:[\W_]+\w{0,7}\W*)?",
    re.IGNORECASE,
)
_PART_NAMES = {
    "year": ("year", "yr", "jahr"),
    "month": ("month", "mon", "monat"),
    "quarter": ("quarter", "qtr"),
    "week": ("week", "wk"),
    "day": ("day", "tag"),
    "hour": ("hour", "hr"),
    "minute": ("minute",),
}
# Seconds since 1970 from 1973 to 2100; milli-, micro- and nanoseconds likewise.
_EPOCHS = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}
_EPOCH_RANGE = (1e8, 4.2e9)
_SERIAL_RANGE = (10_000, 75_000)


def time_columns(table: pd.DataFrame, kinds: dict[str, Kind], context: Context) -> list[str]:
    """Return the columns that hold the time: none, one, or the parts of one."""
    dates = [name for name, kind in kinds.items() if kind == "date"]
    parts = _parts(list(kinds))
    named = [context.time] if context.time else dates[:1]
    if named:
        clock = [name for name, kind in kinds.items() if kind == "clock" and name not in named]
        clock += [parts["hour"]] if "hour" in parts and parts["hour"] not in named else []
        is_split = clock and kinds[named[0]] == "date" and not table[named[0]].is_unique
        return (
            [*named, clock[0]]
            if is_split
            and table.duplicated(named).sum() > table.duplicated([*named, clock[0]]).sum()
            else named
        )
    if "year" in parts and len(parts) > 1:
        return list(parts.values())
    if len([kind for kind in kinds.values() if kind != "text"]) < (1 if context.values else 2):
        return []
    for place, (name, kind) in enumerate(kinds.items()):
        if kind == "clock":
            return [name]
        if kind == "number" and _is_time_like(table[name], place, context):
            return [name]
    return []


def read_time(
    table: pd.DataFrame, names: list[str], kinds: dict[str, Kind], context: Context
) -> pd.Index:
    """Return the time of each row."""
    cells = table[names[0]]
    if len(names) > 1 and kinds[names[0]] != "date":
        return _from_parts(table[names], context)
    if cells.dtype.kind in "Mm" or isinstance(cells.dtype, pd.PeriodDtype):
        times = pd.Index(cells)
    elif kinds[names[0]] == "number" and not context.date_format:
        return _from_numbers(read_numbers(cells, context), context)
    else:
        times = read_dates(cells.astype(str), context)
    if len(names) == 1:
        return _past_midnight(times) if kinds[names[0]] == "clock" else times
    clock = table[names[1]]
    if kinds[names[1]] == "clock":
        return times + read_dates(clock.astype(str), context)
    return times + pd.to_timedelta(read_numbers(clock, context).to_numpy(), unit="h")


def is_counter(cells: pd.Series) -> bool:
    """Tell whether a column only numbers the rows."""
    numbers = pd.to_numeric(cells, errors="coerce").to_numpy(dtype=float)
    return len(numbers) > 3 and bool((np.abs(np.diff(numbers)) == 1).all()) and cells.is_unique


def _parts(names: list[str]) -> dict[str, str]:
    found = {
        part: name for part, words in _PART_NAMES.items() for name in names if name.lower() in words
    }
    coarse = ["quarter", "week"] if "month" in found else ["quarter"] if "week" in found else []
    return {part: name for part, name in found.items() if part not in coarse}


def _is_time_like(cells: pd.Series, place: int, context: Context) -> bool:
    """Accept numbers named as times that do not just cycle, or a first column that only rises."""
    is_named = bool(_TIME_NAMES.fullmatch(str(cells.name)))
    if not is_named and place:
        return False
    numbers = read_numbers(cells[~blank(cells)], context)
    steps = np.diff(numbers.to_numpy(dtype=float))
    if (steps > 0).all() or (steps < 0).all():
        # A rising first column might be a growing series; times keep a usual step.
        return (
            is_named
            or str(cells.name).startswith("column")
            or np.mean(steps == np.median(steps)) > 0.5
        )
    # A month or an hour of the day comes round again; so does time, but only with an id.
    cyclic = (
        str(cells.name).lower() in ("month", "day", "hour", "week", "quarter")
        and numbers.max() <= 53
    )
    return is_named and not cyclic


def _from_numbers(numbers: pd.Series, context: Context) -> pd.Index:
    """Recognise dates written as numbers; any other numbers are times in their own unit."""
    low, high, name = numbers.min(), numbers.max(), str(numbers.name)
    whole = bool((numbers % 1 == 0).all())
    for digits, form in (
        (6, "%Y%m"),
        (8, "%Y%m%d"),
        (10, "%Y%m%d%H"),
        (12, "%Y%m%d%H%M"),
        (14, "%Y%m%d%H%M%S"),
    ):
        if whole and low / 10 ** (digits - 4) >= 1700 and high / 10 ** (digits - 4) < 2200:
            dates = pd.to_datetime(
                numbers.astype(np.int64).astype(str), format=form, errors="coerce"
            )
            if not dates.hasnans:
                return pd.Index(dates)
    for unit, scale in _EPOCHS.items():
        if _EPOCH_RANGE[0] < max(-low, high) / scale < _EPOCH_RANGE[1] and (
            low > high / 50 or _is_daily(numbers, scale)
        ):
            context.note(f"Times: read as {unit} since 1970, in UTC.")
            return pd.Index(pd.to_datetime(numbers, unit=unit))
    if (
        re.search(_DATE_NAMES + "|time", name, re.IGNORECASE)
        and _SERIAL_RANGE[0] < low <= high < _SERIAL_RANGE[1]
    ):
        context.note("Times: read as a spreadsheet's day numbers.")
        return pd.Index(pd.to_datetime(numbers, unit="D", origin="1899-12-30").dt.round("s"))
    if whole and name.lower() in _PART_NAMES["year"] and 1 <= low <= high <= 9999:
        return pd.PeriodIndex.from_ordinals(numbers.to_numpy(dtype=np.int64) - 1970, freq="Y")
    return pd.Index(numbers)


def _is_daily(numbers: pd.Series, scale: float) -> bool:
    return bool((numbers % (3600 * scale) == 0).all())


def _from_parts(table: pd.DataFrame, context: Context) -> pd.Index:
    parts = {}
    for part, name in _parts(list(table)).items():
        cells = table[name]
        if cells.dtype.kind not in "iuf":
            cells = cells.map(lambda cell: str(month_number(cell) or cell).lstrip("QqWwMm"))
        parts[part] = read_numbers(cells, context).astype(np.int64)
    if "week" in parts:
        weeks = parts["year"].astype(str) + "W" + parts["week"].astype(str)
        return read_dates(weeks.rename(table.columns[0]), context)
    if "quarter" in parts:
        parts["month"] = 3 * parts.pop("quarter") - 2
    days = parts.pop("day", 1) - 1
    dates = pd.to_datetime(pd.DataFrame({"month": 1, **parts, "day": 1}), errors="coerce")
    if dates.hasnans:
        raise ValueError(f"Line {dates.isna().idxmax()}: {list(table)} do not make a date.")
    return pd.Index(dates + pd.to_timedelta(days, unit="D"))


def _past_midnight(clocks: pd.Index) -> pd.Index:
    """Count a day wherever the time of day starts again."""
    steps = np.diff(clocks.to_numpy()).astype(float)
    direction = 1 if np.median(steps) >= 0 else -1
    days = np.cumsum(np.append(False, steps * direction < 0)) * direction
    return clocks + pd.to_timedelta(days, unit="D")
