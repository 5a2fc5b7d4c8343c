"""Find the columns that tell the series of a long table apart."""

from dataclasses import replace

import numpy as np

from sktime_period._cli.reading.columns import MIN_ROWS_AN_ID, Column
from sktime_period._cli.reading.names import hints
from sktime_period._cli.reading.spacing import joint_codes, repeats
from sktime_period._core.frames import rows_by_code

Groups = dict[tuple[str, ...], np.ndarray]
# Fewer repeated times than this share are slips, or the hour that daylight saving doubles.
MIN_REPEATED = 1 / 10
# Ids may leave this share of the repeats.
MAX_LEFT = 1 / 20


def id_columns(columns: list[Column], ticks: np.ndarray | None) -> list[Column]:
    """Return the fewest columns under which no time repeats, if they make series."""
    named = [column for column in columns if hints(column.name, "series") and column.recurs]
    if ticks is None:
        # Names of months or weekdays repeat too, but not in one block each.
        texts = [column for column in columns if column.kind == "text" and column.recurs]
        return (named or [column for column in texts if _in_blocks(column.labels[0])])[:1]
    repeated = repeats(ticks)
    if repeated < MIN_REPEATED * len(ticks):
        return named[:1]
    others = [column for column in columns if column not in named and column.recurs]
    words = [*named, *(column for column in others if column.kind == "text")]
    numbers = [column for column in others if column.kind == "number"]
    # An id has a row at nearly every time, whereas a value takes each of its levels at few.
    numbers.sort(key=lambda column: -_fill(ticks, column.labels[0]))
    for pool in (words, words + numbers):
        ids = _fewest_apart(pool, ticks, MAX_LEFT * repeated)
        if ids and _make_series(ids, ticks, all(column in words for column in ids)):
            return sorted(ids, key=lambda column: column.place)
    return named[:1]


def _fewest_apart(pool: list[Column], ticks: np.ndarray, allowed: float) -> list[Column]:
    """Take columns in order until they tell the rows apart, then drop the needless; or none."""

    def suffice(ids: list[Column]) -> bool:
        return repeats(ticks, *(column.labels[0] for column in ids)) <= allowed

    ids = next((pool[:n] for n in range(1, len(pool) + 1) if suffice(pool[:n])), [])
    for column in ids[-2::-1]:
        if suffice(rest := [one for one in ids if one is not column]):
            ids = rest
    return ids


def _make_series(ids: list[Column], ticks: np.ndarray, are_words: bool) -> bool:
    """Tell series from the rows of a log, which enough columns tell apart by chance."""
    groups = joint_codes(*(column.labels[0] for column in ids))
    if (groups.max() + 1) * MIN_ROWS_AN_ID > len(groups):
        return False
    is_sure = are_words and (len(ids) == 1 or not repeats(ticks, groups))
    return is_sure or _in_blocks(groups) or _fill(ticks, groups) > 1 / 2


def _in_blocks(codes: np.ndarray) -> bool:
    return bool(np.count_nonzero(np.diff(codes)) == codes.max())


def _fill(ticks: np.ndarray, codes: np.ndarray) -> float:
    """Return the share of all pairs of a time and a code that have a row."""
    rows = len(ticks)
    return (rows - repeats(ticks, codes)) / ((rows - repeats(ticks)) * (codes.max() + 1))


def row_ids(labels: list[Column], lines: Column) -> list[Column]:
    """Name the rows of a table with a row a series: by words, numbers, or else by line."""
    texts = [column for column in labels if column.kind == "text"]
    pool = texts + [column for column in labels if column not in texts]
    ids = _fewest_apart(pool, np.zeros(len(lines.cells)), 0) or [*texts[:1], lines]
    return sorted(ids, key=lambda column: column.place)


def filled_down(columns: list[Column], ticks: np.ndarray) -> list[Column]:
    """Repeat the labels that are written only where they change, if the rows need them."""
    texts = [column for column in columns if column.kind == "text"] if repeats(ticks) else []
    filled = {
        column: replace(column, cells=column.cells.where(column.cells != "").ffill())
        for column in texts
        if column.cells.iloc[0] != "" and (column.cells == "").any()
    }
    if not filled or not repeats(ticks, *(column.labels[0] for column in texts)):
        return columns
    is_mended = not repeats(ticks, *(filled.get(column, column).labels[0] for column in texts))
    return [filled.get(column, column) for column in columns] if is_mended else columns


def groups_by(ids: list[Column], count: int) -> Groups:
    """Return the rows of each series, by the cells of its ids."""
    if not ids:
        return {(): np.arange(count)}
    labels = [column.labels for column in ids]
    return {
        tuple(texts[codes[rows[0]]] for codes, texts in labels): rows
        for rows in rows_by_code(joint_codes(*(codes for codes, _ in labels)))
    }
