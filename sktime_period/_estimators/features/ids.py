"""Number the series of a long table by their ids, and know them again in another table."""

import warnings
from collections import Counter
from collections.abc import Hashable
from contextlib import suppress
from decimal import Decimal
from numbers import Number
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._core.arrays import IntArray

Name = tuple[Any, ...]
UNSEEN = -1


def coded(ids: pd.DataFrame) -> tuple[IntArray, list[Name]]:
    """Return a number for each row's series, and their names. A missing id is None."""
    codes = ids.groupby(list(ids), sort=False, dropna=False, observed=True).ngroup().to_numpy()
    first = ids.iloc[np.unique(codes, return_index=True)[1]].astype(object)
    return codes, list(first.where(first.notna(), None).itertuples(index=False, name=None))


def matched(ids: pd.DataFrame, fitted: list[Name]) -> IntArray:
    """Return each row's place among the fitted names, or UNSEEN. 7 matches "7" and "007"."""
    codes, names = coded(ids)
    known = {name: code for code, name in enumerate(fitted)}
    kinds = {_kinds(name) for name in fitted}
    # Among ids of the fitted types, "007" is another series than "7".
    retyped = [name for name in names if name not in known and _kinds(name) not in kinds]
    if retyped:
        plain = [_plain(name) for name in fitted]
        counts = Counter(plain)
        by_plain = {name: code for code, name in enumerate(plain) if counts[name] == 1}
        known |= {name: by_plain.get(_plain(name), UNSEEN) for name in retyped}
        if lost := [name for name in retyped if known[name] == UNSEEN and None not in name]:
            warnings.warn(
                f"The id {_shown(lost[0])} matches no fitted series, and has another type than "
                f"theirs, such as {_shown(fitted[0])}. Its rows get the common level and patterns. "
                "Give the ids the type that they had in fit.",
                stacklevel=4,
            )
    return np.array([known.get(name, UNSEEN) for name in names], dtype=np.int64)[codes]


def _kinds(name: Name) -> tuple[type, ...]:
    return tuple(Number if isinstance(part, Number) else type(part) for part in name)


def _plain(name: Name) -> Name:
    return tuple(map(_plain_part, name))


def _plain_part(part: Any) -> Hashable:
    """Return the number that an id spells, or else its text."""
    with suppress(ArithmeticError):
        if (number := Decimal(str(part))).is_finite():
            return number
    return str(part)


def _shown(name: Name) -> str:
    return repr(name if len(name) > 1 else name[0])
