"""Fiscal years of 52 weeks, with a 53rd now and then: 4-4-5 months, 13 periods, or quarters."""

import numpy as np

from sktime_period._core.arrays import IntArray

DAYS = 364
MEAN_DAYS = 365.2425
ROWS_A_YEAR = (12, 13, 4, 1)
# A 53rd week is due every five or six years. Times that slip far more often are something else,
# and after this many years without one there will be none.
MIN_YEARS_APART = 3
MAX_YEARS_APART = 6


def fiscal_year(days: IntArray) -> tuple[int, float, float] | None:
    """Return the rows a year, the first row's mean day, and the mean days from row to row."""
    spacings = np.diff(days)
    unit = np.gcd.reduce(spacings)
    if len(days) <= MAX_YEARS_APART or unit % 7 or unit == spacings.min():
        return None
    for rows in ROWS_A_YEAR:
        steps = np.rint(np.append(0, spacings) * (rows / DAYS)).astype(np.int64).cumsum()
        usual = _usual_spacings(rows, steps, days)
        if usual.sum() * rows != DAYS * len(usual):
            continue
        added, years = np.diff(days - _days_at(usual, steps)) // 7, steps[-1] / rows
        if added.min() < 0 or added.max() > 1 or added.sum() > 1 + years / MIN_YEARS_APART:
            continue
        length = (MEAN_DAYS if added.any() or years < MAX_YEARS_APART else DAYS) / rows
        offsets = days - steps * length
        if np.ptp(offsets) < length:
            return rows, float(offsets.min() + offsets.max()) / 2, length
    return None


def fiscal_days(length: float, wanted: IntArray, steps: IntArray, days: IntArray) -> IntArray:
    """Return the days of the wanted steps, given those of some steps and a step's mean length."""
    rows = round(DAYS / length)
    usual = _usual_spacings(rows, steps, days)
    shifts = days - _days_at(usual, steps)
    # Between known rows the weeks added are known, and beyond them they only grow.
    bounds = np.concatenate(([-np.inf], shifts, [np.inf]))
    least = bounds[np.searchsorted(steps, wanted, "right")]
    most = bounds[np.searchsorted(steps, wanted) + 1]
    due = shifts[-1] if length == DAYS / rows else _due(rows, usual, wanted, steps, shifts)
    return np.asarray(_days_at(usual, wanted) + np.clip(due, least, most).astype(np.int64))


def _due(
    rows: int, usual: IntArray, wanted: IntArray, steps: IntArray, shifts: IntArray
) -> IntArray:
    """Return the shifts that keep each year's start within the seven dates that it has kept."""
    place = steps[np.flatnonzero(np.diff(shifts, prepend=shifts[0] - 1))[-1]]
    month = (_days_at(usual, place) + shifts[-1]).astype("datetime64[D]").astype("datetime64[M]")

    def slips(some: IntArray) -> IntArray:
        years = (some - place) // rows
        dates = (month + 12 * years).astype("datetime64[D]").astype(np.int64)
        return np.asarray(_days_at(usual, place + rows * years) - dates)

    seen = slips(steps) + shifts
    earliest = min(seen.min(), seen.max() - 6)
    return np.asarray(shifts[-1] - (slips(wanted) + shifts[-1] - earliest) // 7 * 7)


def _usual_spacings(rows: int, steps: IntArray, days: IntArray) -> IntArray:
    """Return the days from each row of a quarter to the next; 13 periods are all alike."""
    usual, adjacent = np.full(3 if rows == 12 else 1, 2 * DAYS), np.diff(steps) == 1
    np.minimum.at(usual, steps[:-1][adjacent] % len(usual), np.diff(days)[adjacent])
    return usual


def _days_at(usual: IntArray, steps: IntArray) -> IntArray:
    whole, place = np.divmod(steps, len(usual))
    return np.asarray(whole * usual.sum() + (usual.cumsum() - usual)[place])
