"""Read the Monash archive's .tsf format: declarations, and then a line a series."""

import re

import numpy as np
import pandas as pd

from sktime_period._cli.reading.context import NONE, Context
from sktime_period._cli.reading.days import later, month_starts
from sktime_period._cli.reading.grids import Rows

_DECLARATIONS = re.compile(rb"(?:\s*+(?!@data\b)[#@][^\r\n]*+)*+\s*+@data\b", re.IGNORECASE)
_MONTHS = {"monthly": 1, "quarterly": 3, "yearly": 12}
_STEPS = {"weekly": "7D", "daily": "1D", "hourly": "1h", "half_hourly": "30min", "minutely": "1min"}


def read_tsf(content: bytes, context: Context) -> Rows | None:
    """Return the series of a .tsf file; None for any other text."""
    head = _DECLARATIONS.match(content)
    if head is None:
        return None
    declared, skipped = head[0].decode(), len(head[0].splitlines())
    kinds = dict(re.findall(r"(?i)@attribute\s+(\S+)\s+(\w+)", declared))
    rows = {
        number: line.decode().strip().split(":")
        for number, line in enumerate(content.splitlines()[skipped:], start=skipped + 1)
        if line.strip()[:1] not in (b"", b"#")
    }
    for number, row in (rows or {skipped: []}).items():
        if len(row) != len(kinds) + 1:
            raise ValueError(f"Line {number} is not {':'.join([*kinds, 'values'])}, as in .tsf.")
    cells = [np.array(row.pop().split(","), dtype=object) for row in rows.values()]
    labels = pd.DataFrame(list(rows.values()), list(rows), list(kinds), dtype=object)
    context.decimal = "."
    start = next((name for name, kind in kinds.items() if kind == "date"), None)
    frequency = re.search(r"(?i)@frequency\s+(\S+)", declared)
    if start is None or frequency is None or context.time == NONE:
        return Rows(labels, cells)
    try:
        starts = [re.sub(r" (\d\d)-(\d\d)-", r"T\1:\2:", text) for text in labels.pop(start)]
        firsts = pd.DatetimeIndex(np.array(starts, dtype="datetime64[us]"))
        times = [_times(t, len(row), frequency[1]) for t, row in zip(firsts, cells, strict=True)]
    except ValueError as error:
        raise ValueError(f"Cannot read {start} or @frequency: {error}. Give --time none.") from None
    return Rows(labels, cells, times, f"{start}, {frequency[1]}")


def _times(first: pd.Timestamp, count: int, frequency: str) -> pd.Index:
    if months := _MONTHS.get(frequency.lower()):
        return month_starts(first.year, first.month + months * np.arange(count))
    step = pd.Timedelta(_STEPS.get(frequency.lower(), frequency.replace("_", " ")))
    return later(first, step.total_seconds() * np.arange(count))
