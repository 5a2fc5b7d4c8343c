"""Tell the units beside numbers from flags, and bring units such as ms and s to one scale."""

import pandas as pd

from sktime_period._cli.reading.context import Context
from sktime_period._cli.terminal import listed

_MULTIPLES = {"": 1, "k": 1e3, "K": 1e3, "M": 1e6, "B": 1e9, "bn": 1e9, "G": 1e9, "T": 1e12}
_PREFIXES = _MULTIPLES | {"c": 1e-2, "m": 1e-3, "u": 1e-6, "\u03bc": 1e-6, "n": 1e-9}
_PREFIXES |= {f"{letter}i": 1024**power for power, letter in enumerate("KMGT", start=1)}
_SECONDS = {"sec": 1.0, "min": 60, "h": 3600, "hr": 3600, "hour": 3600, "d": 86400, "day": 86400}
_SECONDS |= {f"{unit}s": size for unit, size in (_PREFIXES | _SECONDS).items()}
# Statistical offices join up to three flags, as in "bep".
LONGEST_FLAG = 3
# 1.2M stands beside 950, whereas a flagged number is much like the others.
SHORTENED = 10


def unit_factors(units: pd.Series, numbers: pd.Series, name: str, context: Context) -> pd.Series:
    """Return what to multiply each number by; NaN where its unit does not go with the others."""
    sizes = numbers[numbers != 0].abs().groupby(units, sort=False).median()
    marks = [unit for unit in sizes.index if unit]
    if len(sizes) < 2:
        return pd.Series(1.0, units.index)
    factors = _one_scale(marks) if len(marks) > 1 else {}
    if not factors and set(marks) <= set(_MULTIPLES):
        is_flag = "" in sizes and (sizes[marks] * SHORTENED > sizes[""]).all()
        factors = {} if is_flag and not {"k", "K"} & set(marks) else _MULTIPLES
    if factors:
        context.note(f"{name}: brought {listed(marks)} to one scale.")
        return units.map(factors).astype(float).fillna(1.0)
    context.note(f"{name}: ignored {listed(marks)} beside the numbers.")
    # Flags are short, and where every number has one, single letters.
    longest = LONGEST_FLAG if "" in sizes else 1
    is_known = units.str.fullmatch(rf"[^\W\d]{{0,{longest}}}") | (units == units.mode()[0])
    return pd.Series(1.0, units.index).where(is_known | (numbers == 0))


def _one_scale(units: list[str]) -> dict[str, float]:
    """Return the size of each unit, if all are times or differ only in a prefix."""
    if set(units) <= set(_SECONDS) and max(map(len, units)) > 1:
        return _SECONDS
    for start in reversed(range(len(units[0]))):
        factors = {prefix + units[0][start:]: size for prefix, size in _PREFIXES.items()}
        if set(units) <= set(factors):
            return factors
    return {}
