"""Read days, months, quarters and weeks, finding the order of their fields."""

import datetime
import re

import numpy as np
import pandas as pd

from sktime_period._cli.reading.context import Context
from sktime_period._cli.reading.date_forms import PERIOD, month_number, plain_quarter, tokens
from sktime_period._cli.reading.spacing import unevenness
from sktime_period._core.time.axis import DAY

# One order of day and month is right if the other makes the spacing this much less even.
LESS_EVEN = 5
# Digits that would be any other year are an id.
YEARS = (1500, 2260)
# Forecasts reach this many years ahead; a two-digit year beyond that is of the last century.
FORESIGHT = 20
# Dates without a year are put in this one, which is far from a leap day on either side.
COMMON_YEAR = 2002
_MONTHS_IN = {"M": 1, "Q": 3, "H": 6, "S": 6}


def read_days(days: list[str], context: Context) -> pd.DatetimeIndex:
    """Read days under each possible order, and keep the one that alone makes sense."""
    days = list(map(plain_quarter, days))
    if all(re.fullmatch(r"\d{4}[-/]\d\d", day) for day in days):
        if len(days) > 1 and all((int(day[:4]) + 1) % 100 == int(day[5:]) for day in days):
            days = [f"{day[:4]}M1" for day in days]  # years such as 2019-20
        elif max(day[5:] for day in days) > "13":
            days = [f"{day[:4]}W{day[5:]}" for day in days]
    if PERIOD.fullmatch(days[0]):
        return _period_starts(days)
    split = _with_years(list(map(tokens, days)))
    orders = [context.date_order] if context.date_order else ["ymd", "dmy", "mdy"]
    readings = {order: _assembled([_fields(parts, order) for parts in split]) for order in orders}
    fewest = min(dates.isna().sum() for dates in readings.values())
    whole = [order for order in reversed(orders) if readings[order].isna().sum() == fewest]
    distinct = {readings[order].asi8.tobytes(): order for order in whole}
    best, *rivals = sorted(distinct.values(), key=lambda order: unevenness(readings[order]))
    if rivals and not fewest:
        note_order(best, context)
        if unevenness(readings[rivals[0]]) < LESS_EVEN * unevenness(readings[best]):
            example = days[np.argmax(readings[best] != readings[rivals[0]])]
            cure = f"Give --date-order {best} or --date-order {rivals[0]}."
            context.doubts.append(f"The date {example!r} can be read in two ways. {cure}")
            context.open_orders = (best, *rivals)
    return readings[best]


def note_order(order: str, context: Context) -> None:
    """Say which order of day and month was taken."""
    context.note(f"Dates: read as {order}, which spaces them evenly; see --date-order.")


def full_years(years: np.ndarray) -> np.ndarray:
    """Give two-digit years a century: they start after their widest gap, and end by soon."""
    is_short = years < 100
    if not is_short.any():
        return years
    distinct = np.unique(years[is_short])
    first = distinct[np.diff(distinct, prepend=distinct[-1] - 100).argmax()]
    unwrapped = (years - first) % 100 + first
    century = (datetime.date.today().year + FORESIGHT - unwrapped[is_short].max()) // 100 * 100
    return np.where(is_short, unwrapped + century, years)


def month_starts(years: np.ndarray, months: np.ndarray | int = 1) -> pd.DatetimeIndex:
    """Return the first day of each month; a thirteenth is the next year's first."""
    counts = (np.asarray(years, dtype=float) - 1970) * 12 + months - 1
    starts = np.nan_to_num(counts).astype(np.int64).astype("datetime64[M]")
    return pd.DatetimeIndex(starts.astype("datetime64[us]")).where(~np.isnan(counts))


def later(times: pd.DatetimeIndex, seconds: np.ndarray) -> pd.DatetimeIndex:
    """Add seconds, NaN among them. Microseconds reach further back than pandas' nanoseconds."""
    return times + pd.TimedeltaIndex(np.rint(np.asarray(seconds) * 1e6).astype("timedelta64[us]"))


def week_starts(years: np.ndarray, weeks: np.ndarray) -> pd.DatetimeIndex:
    """Return each week's first day. Week 1 holds 4 January, and starts on Monday or Sunday."""
    fourth = later(month_starts(years), np.full(len(years), 3 * DAY))
    weekdays = (fourth.day_of_week, (fourth.day_of_week + 1) % 7)
    readings = (later(fourth, DAY * (7 * (weeks - 1) - weekday)) for weekday in weekdays)
    return min(readings, key=lambda starts: (-starts.nunique(), starts.max() - starts.min()))


def _period_starts(texts: list[str]) -> pd.DatetimeIndex:
    found = pd.Series(texts, dtype=object).str.upper().str.extract(f"^(?:{PERIOD.pattern})$")
    years, units, counts = (found[a].combine_first(found[b]) for a, b in ((0, 5), (1, 3), (2, 4)))
    years, counts = full_years(years.to_numpy(dtype=float)), counts.to_numpy(dtype=float)
    if units[0] == "W":
        return week_starts(years, counts).where(counts <= 53)
    months = (counts - 1) * _MONTHS_IN[units[0]] + 1
    return month_starts(years, months).where((months >= 1) & (months <= 12))


def _with_years(split: list[list[str]]) -> list[list[str]]:
    """Add years to dates such as "5 Jan", told from "Jan 05" as 2005 by the months' repeating."""
    if {len(parts) for parts in split} != {2}:
        return split
    months = np.array([month_number(first) or month_number(last) or 0 for first, last in split])
    turns = np.diff(months, prepend=months[0])
    if not months.all() or np.mean(turns[1:] == 0) < 0.5:
        return split
    years: np.ndarray = np.cumsum(turns < -6) - np.cumsum(turns > 6)
    leap_days = (months == 2) & np.array(["29" in parts for parts in split])
    years += 2000 - years[leap_days][0] if leap_days.any() else COMMON_YEAR
    return [[*parts, str(year)] for parts, year in zip(split, years, strict=True)]


def _fields(parts: list[str], order: str) -> tuple[int, int, int] | None:
    """Return year, month and day in an order, which a full year or a month's name overrules."""
    roles = ["m" if not part.isdecimal() else "y" if len(part) == 4 else "" for part in parts]
    if roles == ["y", "", ""]:
        order = "ymd"
    free = [role for role in order if role not in roles and (role != "d" or len(parts) == 3)]
    is_year_late = order == "ymd" and roles in (["", "", "y"], ["", "y", ""])
    if is_year_late or roles.count("") != len(free) or len(parts) not in (2, 3):
        return None
    numbers = [int(part[:5]) if part.isdecimal() else month_number(part) or 0 for part in parts]
    fields = {"d": 1} | {role or free.pop(0): n for role, n in zip(roles, numbers, strict=True)}
    return (fields["y"], fields["m"], fields["d"]) if len(fields) == 3 else None


def _assembled(fields: list[tuple[int, int, int] | None]) -> pd.DatetimeIndex:
    years, months, days = np.array([one or (np.nan,) * 3 for one in fields], dtype=float).T
    years = full_years(years)
    is_year = (years >= YEARS[0]) & (years <= YEARS[1])
    starts = month_starts(np.where(is_year, years, np.nan), months)
    is_real = (months >= 1) & (months <= 12) & (days >= 1) & (days <= starts.days_in_month)
    return later(starts, DAY * np.where(is_real, days - 1, np.nan))
