"""What each column of a table holds."""

import re
from typing import Literal

import pandas as pd

from sktime_period._cli.reading.dates import looks_like_date
from sktime_period._cli.reading.numbers import MISSING, looks_like_number
from sktime_period._core.collection import is_time_dtype

Kind = Literal["date", "clock", "number", "text"]
SAMPLE = 200


def blank(cells: pd.Series) -> pd.Series:
    """Mark the cells without a value."""
    if cells.dtype.kind != "O" or isinstance(cells.dtype, pd.PeriodDtype):
        return cells.isna()
    return cells.isna() | cells.astype(str).str.lower().isin(MISSING)


def kind_of(cells: pd.Series) -> Kind | None:
    """Return what most of a column's cells are; None if all are empty."""
    filled = cells[~blank(cells)]
    if filled.empty:
        return None
    if is_time_dtype(cells.dtype):
        return "date"
    if cells.dtype.kind in "biuf":
        return "number"
    sample = [str(cell) for cell in filled.iloc[:: 1 + len(filled) // SAMPLE]]
    dates, numbers = (sum(map(test, sample)) for test in (looks_like_date, looks_like_number))
    # "03.2024" is both, and among "10.2024" a month only if all end in a year.
    if dates > len(sample) / 2 and (
        dates > numbers or all(re.fullmatch(r"\d\d\.(19|20)\d\d", c) for c in sample)
    ):
        return "clock" if re.match(r"\d+:", sample[0]) else "date"
    return "number" if numbers > len(sample) / 2 else "text"
