"""Numbers that stand for a missing value."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from sktime_period._cli.reading.columns import Column
from sktime_period._cli.reading.context import NONE, Context

_NINES = [float(f"{'9' * whole}.{'9' * part}") for whole in range(1, 10) for part in range(5)]
# Nines of either sign, though 9.99 is more often a price; the limits of 16 bits; netCDF's fill.
_CUSTOMARY = [-nines for nines in _NINES] + [nines for nines in _NINES if nines > 10]
_CUSTOMARY += [-1, -200, -777, -888, -7777, -8888, -999.25, -32768, -32767, 32767, 65535]
_CUSTOMARY += [1e20, 1e30, -1e30, 1e36, 9.96921e36, -9.96921e36]
# Fewer -1s than this may well be a dip.
MIN_RECURRING = 3
# A constant is a code if it fills this share of the rows where another column has one.
NEARLY_ALL = 0.9
# The columns of a wide table have many patterns of gaps; only the commonest are compared.
MAX_PATTERNS = 10


class MissingCodes:
    """Turns a table's codes into gaps, and remembers those that it found by itself."""

    def __init__(self, numeric: list[Column], context: Context) -> None:
        self.numeric = numeric
        self.given = _named_codes(context)
        self.found: set[float] = set()

    def as_gaps(self, columns: list[Column], rows: np.ndarray) -> Iterator[np.ndarray]:
        """Yield each column's numbers in one series' rows, with NaN for the codes."""
        patterns = None
        for column in columns:
            values = column.numbers[rows]
            is_code = np.isin(values, _far_codes(values) if self.given is None else self.given)
            if self.given is None:
                if len(self.numeric) > 1 and (values[~is_code] < 0).any():
                    if patterns is None:
                        patterns = _coded_rows([one.numbers[rows] for one in self.numeric])
                    is_code |= _companion_codes(np.where(is_code, np.nan, values), patterns)
                self.found.update(np.unique(values[is_code]))
            yield np.where(is_code, np.nan, values)


def _named_codes(context: Context) -> list[float] | None:
    """Return the numbers that --missing names; None if it leaves them to be found."""
    named = pd.to_numeric(pd.Series(list(context.codes)), errors="coerce").dropna().tolist()
    return named if named or NONE in context.codes else None


def _far_codes(values: np.ndarray) -> list[float]:
    """Return the customary codes that lie further from the rest than the rest is wide."""
    if np.fmin.reduce(values) not in _CUSTOMARY and np.fmax.reduce(values) not in _CUSTOMARY:
        return []
    is_code = np.isin(values, _CUSTOMARY)
    rest = values[~is_code & ~np.isnan(values)]
    # -1 is an ordinary number, unless it recurs apart from numbers that do not count down to it.
    is_near = (rest < 0).any() or (0 in rest and not (rest % 1).any())
    if is_near or np.count_nonzero(values == -1) < MIN_RECURRING:
        is_code, rest = is_code & (values != -1), np.append(rest, values[values == -1])
    if len(rest) == 0 or np.ptp(rest) == 0:  # two levels are a pattern
        return []
    low, high = rest.min(), rest.max()
    # A level that hardly moves is narrow, so the distance must also be large beside the level.
    far = max(high - low, max(-low, high) / 2)
    floor = 0 if low >= 0 else low - far
    found = np.unique(values[is_code])
    return found[(found < floor) | (found > max(high + far, 0))].tolist()


def _coded_rows(columns: list[np.ndarray]) -> list[np.ndarray]:
    """Return the sets of rows in which some column has customary codes."""
    patterns = Counter(
        tuple(np.flatnonzero(np.isin(values, codes)).tolist())
        for values in columns
        if (codes := _far_codes(values))
    )
    return [np.array(rows) for rows, _ in patterns.most_common(MAX_PATTERNS)]


def _companion_codes(values: np.ndarray, patterns: list[np.ndarray]) -> np.ndarray:
    """Tell which values are a negative constant that stands where other columns have codes."""
    is_code = np.zeros(len(values), dtype=bool)
    for rows in patterns:
        constant = np.median(values[rows])
        is_equal = values == constant
        count, rest = is_equal[rows].sum(), values[~is_equal & ~np.isnan(values)]
        if not constant < 0 or count < NEARLY_ALL * len(rows) or len(np.unique(rest)) < 2:
            continue
        if rest.min() >= 0 and (count >= MIN_RECURRING or count == is_equal.sum()):
            is_code |= is_equal
        elif count >= max(MIN_RECURRING, is_equal.sum() / 2):
            is_code[rows] |= is_equal[rows]  # elsewhere it may be a measurement
    return is_code
