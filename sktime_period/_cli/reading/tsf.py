"""Read the Monash archive's .tsf format: declarations, and then a line a series."""

import re

import numpy as np
import pandas as pd

from sktime_period._cli.reading.context import IN_ORDER, NONE, Context
from sktime_period._cli.reading.days import later, month_starts
from sktime_period._cli.reading.grids import row_series
from sktime_period._cli.reading.times import Timed
from sktime_period._core.time.durations import read_duration

_DECLARATIONS = re.compile(rb"(?:\s*+(?!@data\b)[#@][^\r\n]*+)*+\s*+@data\b", re.IGNORECASE)
_STEPS = {"weekly": "7D", "daily": "1D", "hourly": "1h", "half_hourly": "30min", "minutely": "1min"}
_STEPS |= {"monthly": "1M", "quarterly": "3M", "yearly": "1Y"}


def read_tsf(content: bytes, context: Context) -> Timed | None:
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
        return row_series(labels, cells, None, context)
    try:
        starts = [re.sub(r" (\d\d)-(\d\d)-", r"T\1:\2:", text) for text in labels.pop(start)]
        firsts = pd.DatetimeIndex(np.array(starts, "M8[us]")).repeat(list(map(len, cells)))
        steps = np.concatenate([np.arange(len(row)) for row in cells])
        step = frequency[1].lower()
        months, size = read_duration("@frequency", _STEPS.get(step, step.replace("_", "")))
    except ValueError:
        raise ValueError(f"Cannot read {start} or @frequency. Mend it. {IN_ORDER}") from None
    by_months = month_starts(firsts.year, firsts.month + months * steps)
    times = by_months if months else later(firsts, size * steps)
    return row_series(labels, cells, times.rename(start), context)
