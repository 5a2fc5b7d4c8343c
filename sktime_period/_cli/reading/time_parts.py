"""Join a year or a date with the columns that divide it further: month, day, hour and so on."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sktime_period._cli.reading.columns import Column
from sktime_period._cli.reading.context import Context
from sktime_period._cli.reading.date_forms import clock_seconds, month_number
from sktime_period._cli.reading.dates import read_dates
from sktime_period._cli.reading.days import later, month_starts, week_starts
from sktime_period._cli.reading.names import hints
from sktime_period._cli.reading.numeric_times import WHOLE_YEAR, is_within
from sktime_period._cli.reading.shapes import place_of
from sktime_period._cli.reading.spacing import order, repeats, ticks
from sktime_period._core.time.axis import DAY


@dataclass(frozen=True)
class _Part:
    """A way to divide a span of time. `most` allows for long days and for totals."""

    name: str
    within: str
    count: float
    most: float
    seconds: float = 0


_PARTS = (
    _Part("month", "year", 12, WHOLE_YEAR),
    _Part("quarter", "year", 4, 4),
    _Part("week", "year", 52, 53),
    _Part("day", "year", 365, 366, DAY),
    _Part("day", "month", 31, 31, DAY),
    _Part("day", "week", 7, 7, DAY),
    _Part("hour", "day", 24, 25, 3600),
    _Part("slot", "day", 48, 50, 1800),
    _Part("slot", "day", 96, 100, 900),
    _Part("slot", "day", 288, 300, 300),
    _Part("minute", "hour", 60, 60, 60),
    _Part("second", "minute", 60, 60, 1),
)
_CLOCK = _Part("clock", "day", DAY, 2 * DAY, 1)
_CODE = re.compile(r"([^\W\d]*)\W*(\d{1,3})(?:st|nd|rd|th| ?- ?\d\d?)?\W*([^\W\d]*)")
_SUMMARY = re.compile(r"(?i)\W*|na[nt]|none|<NA>|\w\d+|.*(?:annual|year|total|average|mean).*")
# Unless its name says so, a part runs in order and takes this share of its possible values.
NEARLY_ALL = 0.9
# Fewer values than this would fit too many ids.
MIN_UNNAMED_COUNT = 12


@dataclass(frozen=True)
class _Reading:
    """A column taken for a part. `is_said` if its name or its words say so."""

    column: Column
    part: _Part
    counts: np.ndarray
    is_said: bool


def with_parts(
    times: pd.DatetimeIndex, spans: set[str], others: list[Column], context: Context
) -> tuple[pd.DatetimeIndex, list[Column]]:
    """Refine times that begin one of the spans; return them, and the columns that did it."""
    times, chain = _best_chain(times, spans, others)
    for reading in chain:
        cells = reading.column.cells
        unread = np.flatnonzero(np.isnan(_within_cycle(reading)))
        faulty = [row for row in unread if not _SUMMARY.fullmatch(str(cells.iloc[row]))]
        if faulty and not reading.column.is_unrolled:
            context.doubts.append(f"{place_of(cells, faulty[0])} is no time. Mend it.")
        elif len(unread):
            context.note(f"Left out the rows of other spans. {place_of(cells, unread[0])} is one.")
    return times, [reading.column for reading in chain]


def spans_begun(times: pd.DatetimeIndex) -> set[str]:
    """Return the longest span that all the times begin; a year or a month also begins a day."""
    local = times.dropna().tz_localize(None).to_numpy()
    for unit, span in zip("YMDhm", ("year", "month", "day", "hour", "minute"), strict=True):
        if (local.astype(f"M8[{unit}]") == local).all():
            return {span, "day"} if unit in "YM" else {span}
    return set()


def _best_chain(
    times: pd.DatetimeIndex, spans: set[str], others: list[Column]
) -> tuple[pd.DatetimeIndex, list[_Reading]]:
    """Of the ways to go on dividing, take the one that tells the most rows apart, in order."""
    readings = [reading for column in others for reading in _readings(column, spans, times)]
    if not readings or not repeats(coarse := ticks(times)):
        return times, []
    chains = [(times, list[_Reading]())]
    for reading in sorted(readings, key=lambda reading: not reading.is_said):
        if _divides(coarse, reading, others):
            rest = [column for column in others if column is not reading.column]
            finer, chain = _best_chain(_advanced(times, reading), {reading.part.name}, rest)
            chains.append((finer, [reading, *chain]))
    return max(chains, key=lambda chain: (chain[0].nunique(), order(ticks(chain[0]))))


def _readings(column: Column, spans: set[str], times: pd.DatetimeIndex) -> Iterator[_Reading]:
    """Yield each part whose range fits a column."""
    word = ""
    if column.kind == "clock":
        counts, word = clock_seconds(column.labels[1])[column.labels[0]], "clock"
    elif column.kind == "date":  # such as "5 Jan", beside the year
        if "year" not in spans or column.cells.astype(str).str.contains(r"\d{4}|\d\D+\d").any():
            return
        days = read_dates(column.cells, column.context.trial())
        counts, word = (month_starts(times.year, days.month) - times).days + days.day, "day"
    elif column.kind == "number" and str(column.cells.iloc[0])[-1:].isdigit():
        counts = column.numbers
        if hints(column.name, "hour") and (seconds := _clock_in_digits(counts)) is not None:
            counts, word = seconds, "clock"
    else:
        counts, word = _coded(column)
    counts = np.asarray(counts, dtype=float)
    if np.isnan(counts).mean() > 1 / 2:
        return
    for part in (_CLOCK,) if word == "clock" else _PARTS:
        if part.within in spans and (part is _CLOCK or is_within(counts, 0, part.most)):
            is_said = part is _CLOCK or hints(word or column.name, part.name)
            yield _Reading(column, part, counts, is_said)
            if is_said:
                return


def _clock_in_digits(numbers: np.ndarray) -> np.ndarray | None:
    """Return the seconds of times of day such as 1.30, 130 or 13000."""
    top = np.nanmax(numbers)
    if is_within(numbers, 0, 25) or not 0 < top <= 240000:
        return None
    scale = 10**4 if top < 25 else 100 if top <= 2400 else 1
    hours, minutes, seconds = ((numbers * scale).round() // 100**n % 100 for n in (2, 1, 0))
    return 3600 * hours + 60 * minutes + seconds if np.nanmax([minutes, seconds]) < 60 else None


def _coded(column: Column) -> tuple[np.ndarray, str]:
    """Read names of months, and codes such as M01 or "1st quarter"; return their usual word."""
    codes, texts = column.labels
    words, counts = np.full(len(texts), "", dtype=object), np.full(len(texts), np.nan)
    for place, text in enumerate(texts if len(texts) <= _PARTS[3].most else []):
        if found := _CODE.fullmatch(text):
            words[place], counts[place] = found[1] or found[3], int(found[2])
        elif month := month_number(text):
            words[place], counts[place] = "month", month
    word = pd.Series(words[codes]).mode()[0]
    return np.where(words == word, counts, np.nan)[codes], word


def _divides(coarse: np.ndarray, reading: _Reading, others: list[Column]) -> bool:
    """Tell a part of the time from an id or a value whose numbers happen to fit."""
    column, part, counts = reading.column, reading.part, reading.counts
    distinct = np.sort(pd.Series(counts).dropna().unique())
    if len(distinct) == 1:
        return reading.is_said
    step = np.diff(distinct).min()
    labels = [c.labels[0] for c in others if c.kind == "text" and c is not column and c.recurs]
    is_needed = not labels or repeats(coarse, *labels) > 0
    stays = coarse[1:] == coarse[:-1]
    is_ordered = column.is_unrolled or (
        stays.mean() > 1 / 3
        and order(np.nancumsum(np.append(0, np.diff(counts)[stays]))) >= NEARLY_ALL
    )
    if reading.is_said:
        recurs = 2 * len(distinct) <= len(counts)
        is_time = (
            part is not _CLOCK
            or recurs
            or is_ordered
            or bool(column.context.count or column.context.sum)
        )
        return is_time and (is_needed or np.ptp(distinct) > part.count / 2)
    is_whole = NEARLY_ALL * part.count <= len(distinct) * step and distinct[-1] + step >= part.count
    # A short file shows only a stretch of the cycle, but then it counts on, but for a few gaps.
    wraps = (counts[:-1] >= NEARLY_ALL * part.count) & (counts[1:] <= 1)
    counts_on = (np.isin(np.diff(counts), (0, 1)) | wraps).mean() >= NEARLY_ALL
    is_many = min(part.count, 3 * len(distinct)) >= MIN_UNNAMED_COUNT
    if hints(column.name, "nothing"):
        fits = is_whole or counts_on
    else:
        fits = is_many and (is_whole or (counts_on and wraps.any()))
    return bool(fits and is_needed and is_ordered) and not hints(column.name, "series")


def _within_cycle(reading: _Reading) -> np.ndarray:
    """Return the counts, without the year's total. A grid from July to June counts on to 18."""
    counts, part = reading.counts, reading.part
    if part.name == "month":
        counts = np.where(counts == WHOLE_YEAR, np.nan, counts)
    if reading.column.is_unrolled:
        distinct = pd.Series(counts).dropna().unique()
        if np.count_nonzero(np.diff(distinct) < 0) == 1 and distinct[-1] < distinct[0]:
            return counts + part.count * (counts < distinct[0])
    return counts


def _advanced(times: pd.DatetimeIndex, reading: _Reading) -> pd.DatetimeIndex:
    counts, part = _within_cycle(reading), reading.part
    if part.name == "week":
        return week_starts(times.year, counts)
    if not part.seconds:
        return month_starts(times.year, (counts - 1) * 12 // part.count + 1)
    first = 1 if part.name in ("day", "slot") else 0
    return later(times, (counts - first) * part.seconds)
