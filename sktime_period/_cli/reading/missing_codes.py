"""Numbers that stand for a missing value."""

import numpy as np
import pandas as pd

from sktime_period._cli.reading.context import NONE, Context

_NINES = [float(f"{'9' * whole}.{'9' * part}") for whole in range(1, 10) for part in range(5)]
# Nines of either sign, though 9.99 is more often a price; the limits of 16 bits; netCDF's fill.
_CUSTOMARY = [-nines for nines in _NINES] + [nines for nines in _NINES if nines > 10]
_CUSTOMARY += [-1, -200, -777, -888, -7777, -8888, -999.25, -32768, -32767, 32767, 65535]
_CUSTOMARY += [1e20, 1e30, -1e30, 1e36, 9.96921e36, -9.96921e36]
# Fewer -1s than this may well be a dip.
MIN_RECURRING = 3


def named_codes(context: Context) -> list[float] | None:
    """Return the numbers that --missing names; None if it leaves them to be found."""
    named = pd.to_numeric(pd.Series(list(context.codes)), errors="coerce").dropna().tolist()
    return named if named or NONE in context.codes else None


def far_codes(values: np.ndarray) -> list[float]:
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
