"""Read a column of dates, deciding their form once for all of it."""

import re
import warnings

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from sktime_period._cli.reading.context import Context
from sktime_period._cli.reading.date_forms import (
    clock_seconds,
    frequency,
    looks_like_date,
    pieces,
    tokens,
)
from sktime_period._cli.reading.days import LESS_EVEN, later, read_days
from sktime_period._cli.reading.numbers import is_missing
from sktime_period._cli.reading.shapes import distinct_texts, place_of, shapes_of
from sktime_period._cli.reading.spacing import order, ticks, unevenness
from sktime_period._core.collection import is_time_dtype
from sktime_period._core.frames import rows_by_code

# More offsets than the world's busy zones are the ends of intervals, as in 10:00-11:00.
MAX_OFFSETS = 12
# Dates that lie this much further apart on average than they usually do are scattered.
SCATTERED = 1.5
# If they are in order, it may be a pause between two exports, unless it is this much.
FAR_APART = 20
_MANGLED = "A spreadsheet seems to have changed some dates. Export the file again."


def read_dates(cells: pd.Series, context: Context) -> pd.Index:
    """Return a column's dates; NaT where a cell is empty, unread, or of a rarer frequency."""
    dates = pd.Index(cells) if is_time_dtype(cells.dtype) else _from_text(cells, context)
    if isinstance(dates, pd.DatetimeIndex) and not context.date_format:
        _doubt_swapped(dates, cells, context)
    return dates


def _from_text(cells: pd.Series, context: Context) -> pd.Index:
    codes, texts = distinct_texts(cells)
    forms, shapes = shapes_of(texts)
    is_kept = ~np.array(list(map(is_missing, shapes)))[forms]
    if not context.date_format:
        spans = np.array(list(map(frequency, shapes)))[forms]
        usual = pd.Series(spans[codes][spans[codes] != ""]).mode()
        is_other = ~np.isin(spans, ["", *usual[:1]])
        if is_other.any():
            is_kept &= ~is_other
            taken, left = texts[is_kept][0], texts[is_other][0]
            context.note(f"Of several frequencies, took dates like {taken} and not like {left}.")
    kept = np.flatnonzero(is_kept)
    dates = _parsed(texts[kept], forms[kept], context)

    def where(place: np.integer) -> str:
        return place_of(cells, np.argmax(codes == kept[place]))

    if dates.hasnans:
        has_year = re.search(r"\d{4}|\d+\D+\d+\D+\d", texts[kept[0]])
        cure = "Give --date-format" if has_year and dates.isna().all() else "Mend it"
        unread = where(dates.isna().argmax())
        context.doubts.append(f"{unread} cannot be read as a date. {cure}.")
    elif not context.date_format and (changes := np.diff(_layouts(shapes)[forms[kept]])).any():
        days, last = ticks(dates.normalize()), (changes != 0).argmax()
        if unevenness(np.sort(days)) > (SCATTERED if order(days) < 1 else FAR_APART):
            context.doubts.insert(0, f"{where(last + 1)} follows {texts[kept[last]]!r}. {_MANGLED}")
    places = np.where(is_kept, np.cumsum(is_kept) - 1, -1)
    return dates.take(places[codes], fill_value=pd.NaT)


def _parsed(texts: np.ndarray, forms: np.ndarray, context: Context) -> pd.DatetimeIndex:
    form = context.date_format
    if not form and re.match(r"\d{4}-\d\d-|\d{8}T", texts[0]) and context.date_order != "dmy":
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                return pd.to_datetime(texts, format="ISO8601")
        except (ValueError, FutureWarning):
            pass  # offsets that change, intervals, or a cell to be named
    if not form and not any(map(looks_like_date, texts[:: 1 + len(texts) // 10])):
        # Leave a rare form to pandas, provided that it has no order of day and month to guess.
        form = guess_datetime_format(texts[0]) or ""
        if "%Y" not in form or ("%m" in form and not form.startswith("%Y")):
            return pd.DatetimeIndex([None] * len(texts))
    if form:
        return pd.to_datetime(texts, format=form, errors="coerce", utc="%z" in form)
    return _by_pieces(texts, forms, context)


def _by_pieces(texts: np.ndarray, forms: np.ndarray, context: Context) -> pd.DatetimeIndex:
    """Read the days, the times of day and the offsets apart, since each has few values."""
    cut = np.empty((3, len(texts)), dtype=object)
    for rows in filter(len, rows_by_code(forms)):
        for piece, where in enumerate(pieces(texts[rows[0]])):
            cut[piece, rows] = [text[where] for text in texts[rows]]
    (day, days), (clock, clocks), (zone, zones) = map(pd.factorize, cut)
    seconds = clock_seconds(np.where(clocks == "", "0", clocks))[clock]
    offsets = np.array(list(map(_offset_seconds, zones)))
    # Readings at one local time a day are even on the local clock, and others in UTC.
    if 1 < len(set(offsets)) <= MAX_OFFSETS and len(clocks) > 1:
        seconds -= offsets[zone]
    return later(read_days(list(days), context)[day], seconds)


def _offset_seconds(zone: str) -> int:
    """Return an offset; a zone's abbreviation leaves the time on the local clock."""
    found = re.search(r"([-+])(\d\d?):?(\d\d)?$", zone)
    return int(f"{found[1]}60") * (60 * int(found[2]) + int(found[3] or 0)) if found else 0


def _layouts(shapes: np.ndarray) -> np.ndarray:
    """Return a code for where each shape has a full year, a short number and a word."""
    days = (" ".join(tokens(shape[pieces(shape)[0]])) for shape in shapes)
    layouts = [re.sub(r"\b1{1,3}\b", "1", re.sub(r"[^1 ]+", "m", day)) for day in days]
    return pd.factorize(np.array(layouts))[0]


def _doubt_swapped(dates: pd.DatetimeIndex, cells: pd.Series, context: Context) -> None:
    """Doubt dates that fall into order once day and month change places wherever they can."""
    if dates.is_monotonic_increasing or dates.is_monotonic_decreasing:
        return
    local = dates.tz_localize(None).normalize()
    days = local.dropna().unique()
    moves = (days.day <= 12) & (days.day != days.month)
    if moves.any() and days.day.max() > 12:
        fields = {"year": days.year, "month": days.day, "day": days.month}
        swapped = days.where(~moves, pd.to_datetime(pd.DataFrame(fields), errors="coerce"))
        if unevenness(days) > LESS_EVEN * unevenness(swapped):
            where = place_of(cells, np.argmax(local == days[moves][0]))
            context.doubts.append(f"{where} has its day and month swapped. {_MANGLED}")
