"""Tell the ids, which part a table into series, and the values from the columns beside them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sktime_period._cli.reading.columns import MIN_ROWS_AN_ID, Column
from sktime_period._cli.reading.context import Context
from sktime_period._cli.reading.counting import is_log
from sktime_period._cli.reading.names import hints
from sktime_period._cli.reading.numeric_times import is_within, spelled_dates
from sktime_period._cli.reading.spacing import (
    evenness,
    is_counter,
    joint_codes,
    order,
    repeats,
    ticks,
)
from sktime_period._core.frames import rows_by_code
from sktime_period._core.time.axis import YEAR

Groups = dict[tuple[str, ...], np.ndarray]
# Fewer repeated times than this share are slips, or the hour that daylight saving doubles.
MIN_REPEATED = 1 / 10
# Ids may leave this share of the repeats.
MAX_LEFT = 1 / 20
# So many rows, from all over the table, show whether a column restates the time.
CHECKED_ROWS = 2000
# A running number skips a few, where rows were deleted.
NEARLY_ALL = 0.9
# Times in another unit are rounded by less than this share of a step.
ROUNDING = 0.01
# So few rows are too few to tell.
FEW = 3
# A smaller number may well be a quantity.
MIN_CODE = 1000
POSTCODE_DIGITS = 5


def id_columns(
    free: list[Column], moments: np.ndarray | None, values: list[Column]
) -> list[Column]:
    """Return the fewest columns under which no time repeats, if they make series."""
    numbers = [column for column in free if column.kind == "number"]
    columns = [column for column in free if values or [column] != numbers]  # leave one for values
    named = [column for column in columns if hints(column.name, "series") and column.recurs]
    if moments is None:
        # Names of months or weekdays repeat too, but not in one block each.
        texts = [column for column in columns if column.kind == "text" and column.recurs]
        return (named or [column for column in texts if _in_blocks(column.labels[0])])[:1]
    repeated = repeats(moments)
    if repeated < MIN_REPEATED * len(moments):
        return named[:1]
    others = [column for column in columns if column not in named and column.recurs]
    words = [*named, *(column for column in others if column.kind == "text")]
    numbers = [column for column in others if column.kind == "number"]
    # An id has a row at nearly every time, whereas a value takes each of its levels at few.
    numbers.sort(key=lambda column: -_fill(moments, column.labels[0]))
    for pool in (words, words + numbers):
        ids = _fewest_apart(pool, moments, MAX_LEFT * repeated)
        if ids and _are_items(ids, moments, free):
            return [column for column in named if _keeps_to_times(column, moments)][:1]
        if ids and _make_series(ids, moments, all(column in words for column in ids)):
            return sorted(ids, key=lambda column: column.place)
    return named[:1]


def _fewest_apart(pool: list[Column], moments: np.ndarray, allowed: float) -> list[Column]:
    """Take columns in order until they tell the rows apart, then drop the needless; or none."""

    def suffice(ids: list[Column]) -> bool:
        return repeats(moments, *(column.labels[0] for column in ids)) <= allowed

    ids = next((pool[:n] for n in range(1, len(pool) + 1) if suffice(pool[:n])), [])
    for column in ids[-2::-1]:
        if suffice(rest := [one for one in ids if one is not column]):
            ids = rest
    return ids


def _make_series(ids: list[Column], moments: np.ndarray, are_words: bool) -> bool:
    """Tell series from the rows of a log, which enough columns tell apart by chance."""
    groups = joint_codes(*(column.labels[0] for column in ids))
    if (groups.max() + 1) * MIN_ROWS_AN_ID > len(groups):
        return False
    is_sure = are_words and (len(ids) == 1 or not repeats(moments, groups))
    return is_sure or _in_blocks(groups) or _fill(moments, groups) > 1 / 2


def _are_items(ids: list[Column], moments: np.ndarray, columns: list[Column]) -> bool:
    """Tell whether rows share an uneven time as the items of one order, which a column names."""
    groups = joint_codes(*(column.labels[0] for column in ids))
    if evenness(moments) >= NEARLY_ALL or _fill(moments, groups) >= NEARLY_ALL:
        return False
    names = [c for c in columns if c.kind == "text" or hints(c.name, "code", "serial")]
    return any(not name.recurs and _keeps_to_times(name, moments) for name in names)


def _keeps_to_times(column: Column, moments: np.ndarray) -> bool:
    """Tell whether rows of one time have one label, as an order's items have their shop."""
    return repeats(moments, column.labels[0]) >= NEARLY_ALL * repeats(moments)


def _in_blocks(codes: np.ndarray) -> bool:
    return bool(np.count_nonzero(np.diff(codes)) == codes.max())


def _fill(moments: np.ndarray, codes: np.ndarray) -> float:
    """Return the share of all pairs of a time and a code that have a row."""
    rows = len(moments)
    return (rows - repeats(moments, codes)) / ((rows - repeats(moments)) * (codes.max() + 1))


def row_ids(labels: list[Column], lines: Column) -> list[Column]:
    """Name the rows of a table with a row a series: by words, numbers, or else by line."""
    texts = [column for column in labels if column.kind == "text"]
    others = [column for column in labels if column not in texts]
    at_once = np.zeros(len(lines.cells))
    ids = _fewest_apart(texts + others, at_once, 0)
    if ids and np.logical_and.reduce([column.is_blank for column in ids]).any():
        # A row without a name goes on with the one above, if another label tells them apart.
        filled = [_filled(column) if column in ids else column for column in texts]
        ids = _fewest_apart(filled, at_once, 0) or ids
    return sorted(ids or [*texts[:1], lines], key=lambda column: column.place)


def _filled(column: Column) -> Column:
    return replace(column, cells=column.cells.where(column.cells != "").ffill())


def filled_down(columns: list[Column], moments: np.ndarray) -> list[Column]:
    """Repeat the labels that are written only where they change, if the rows need them."""
    texts = [column for column in columns if column.kind == "text"]
    sparse = [c for c in texts if c.cells.iloc[0] != "" and repeats(moments) and "" in c.labels[1]]
    filled = {column: _filled(column) for column in sparse}
    if filled and repeats(moments, *(column.labels[0] for column in texts)):
        is_mended = not repeats(moments, *(filled.get(c, c).labels[0] for c in texts))
        return [filled.get(column, column) for column in columns] if is_mended else columns
    return columns


def groups_by(ids: list[Column], count: int) -> Groups:
    """Return the rows of each series, by the cells of its ids."""
    if not ids:
        return {(): np.arange(count)}
    labels = [column.labels for column in ids]
    groups = rows_by_code(joint_codes(*(codes for codes, _ in labels)))
    return {tuple(texts[codes[rows[0]]] for codes, texts in labels): rows for rows in groups}


def value_columns(columns: list[Column], times: pd.Index | None, by_id: Groups) -> list[Column]:
    """Return the columns of numbers that are series."""
    groups = list(by_id.values())
    rows = np.concatenate(groups)
    series = np.repeat(np.arange(len(groups)), list(map(len, groups)))
    numbers = [c for c in columns if c.kind == "number" and not hints(c.name, "code")]
    varying = [column for column in numbers if _measures(column, rows, series, times)]
    if times is None:
        return [column for column in varying if not _is_cycle(column)] or varying
    step = np.median(np.diff(np.unique(ticks(times[groups[0][:CHECKED_ROWS]]))))
    sample = np.arange(len(times))
    if len(times) > CHECKED_ROWS:  # at random, since a stride might be a season's length
        sample = np.random.default_rng(0).choice(sample, CHECKED_ROWS)
    times, fields = times[sample], _fields(times[sample])
    varying = [column for column in varying if not _is_time(column.numbers[sample], times, step)]
    # A sawtooth that keeps to the calendar is the series, if the file has no other.
    others = [column for column in varying if not _is_among(column.numbers[sample], fields)]
    return others or [column for column in varying if not hints(column.name, "time")]


def _measures(column: Column, rows: np.ndarray, series: np.ndarray, times: pd.Index | None) -> bool:
    """Tell whether a column varies within its series, and does not just count rows or events."""
    numbers = column.numbers
    present = ~np.isnan(numbers[rows])
    steps = np.diff(numbers[rows][present])[np.diff(series[present]) == 0]
    is_constant = not (steps.any() or column.context.doubts) and len(rows) > FEW * (series[-1] + 1)
    if is_constant or is_counter(numbers) or is_counter(np.cumsum(steps)):
        return False
    if times is not None and hints(column.name, "label") and _are_long_codes(numbers, times):
        return False
    is_serial = hints(column.name, "serial")
    if times is None or (order(numbers) < 1 and not is_serial) or (numbers % 1 > 0).any():
        return True
    if is_serial:
        return order(numbers) < NEARLY_ALL and not _names_events(numbers, times)
    moments = ticks(times)
    steps = np.diff(numbers)[np.diff(moments) != 0]
    # A log is in order of time, unlike a report that is sorted by a value.
    is_in_log = repeats(moments) > MIN_REPEATED * len(moments) and order(moments) >= NEARLY_ALL
    goes_by_one = len(steps) >= FEW and np.mean(abs(steps) == 1) >= NEARLY_ALL
    return not (is_in_log or goes_by_one)


def _are_long_codes(numbers: np.ndarray, times: pd.Index) -> bool:
    """Tell whether a log's numbers are whole and long, and of one length as codes are."""
    if not is_within(numbers, MIN_CODE, np.inf):
        return False
    # A spreadsheet drops a postal code's leading zero.
    shortest, longest = (len(f"{end:.0f}") for end in (np.nanmin(numbers), np.nanmax(numbers)))
    return (shortest == longest or longest == POSTCODE_DIGITS) and is_log(times)


def _names_events(numbers: np.ndarray, times: pd.Index) -> bool:
    """Tell whether each event of a log has a number of its own, and all are of one length."""
    present = ~np.isnan(numbers)
    numbers, moments = numbers[present], ticks(times)[present]
    is_one_length = len({len(f"{end:.0f}") for end in (numbers.min(), numbers.max())}) == 1
    shared = repeats(numbers) - repeats(numbers, moments)
    return is_one_length and shared <= MAX_LEFT * len(numbers) and is_log(times)


def _is_cycle(column: Column) -> bool:
    """Tell whether a column is an hour or a month that comes round, in a table without times."""
    counts_on = np.isin(np.diff(column.numbers), (0, 1))
    return hints(column.name, "time") and bool(counts_on.mean() > 1 / 2)


def _is_time(numbers: np.ndarray, times: pd.Index, step: float) -> bool:
    """Tell whether a column is the time again: in another unit, in digits, or as decimal years."""
    numbers, moments = numbers[~np.isnan(numbers)], ticks(times)[~np.isnan(numbers)]
    if len(np.unique(moments)) <= FEW or np.ptp(numbers) == 0:
        return False
    if isinstance(times, pd.DatetimeIndex):
        spelled = spelled_dates(numbers, Context())
        if spelled is not None and np.nanmax(abs(ticks(spelled) - moments)) < YEAR:
            return True
        # They mark the start or the middle of a step, and years differ in length.
        if (abs((numbers - 1970) * YEAR - moments) < step + YEAR / 100).all():
            return True
    moments = moments - moments.mean()
    numbers = numbers - numbers.mean()
    slope = (numbers @ moments) / (moments @ moments)
    return bool(abs(numbers - slope * moments).max() < ROUNDING * abs(slope) * step)


def _fields(times: pd.Index) -> np.ndarray:
    """Return the times' year, month, hour and the like, a row each."""
    if not isinstance(times, pd.DatetimeIndex):
        return np.empty((0, len(times)))
    year, week, weekday = times.isocalendar().to_numpy(dtype=int).T
    fields = [times.year, times.year % 100, times.year - times.year.min(), year, times.quarter]
    fields += [times.month, week, times.day_of_year, times.day, weekday, weekday % 7]
    return np.array([*fields, times.hour, times.minute, times.hour * 100 + times.minute])


def _is_among(numbers: np.ndarray, fields: np.ndarray) -> bool:
    """Tell whether numbers are one of the fields, counted from 0 or from 1."""
    present = ~np.isnan(numbers)
    if len(np.unique(numbers[present])) < 2:
        return False
    shifts = numbers[present] - fields[:, present]
    return bool(((np.ptp(shifts, axis=1) == 0) & (abs(shifts[:, 0]) <= 1)).any())
