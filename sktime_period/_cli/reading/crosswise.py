"""Tables whose times run across the header, turned so that they run down."""

import re
from itertools import pairwise

import pandas as pd

from sktime_period._cli.reading.calendar_words import month_number
from sktime_period._cli.reading.dates import looks_like_date

MIN_TIMES = 4


def times_across(header: list[str]) -> list[str]:
    """Return the header's dates, consecutive years or months, if most of it is such."""
    years = [cell for cell in header if re.fullmatch(r"(1[7-9]|20)\d\d", cell)]
    is_run = len(years) > 1 and {abs(int(a) - int(b)) for a, b in pairwise(years)} == {1}
    months = [cell for cell in header if month_number(cell)]
    times = max([cell for cell in header if looks_like_date(cell)], years * is_run, months, key=len)
    return times if len(times) >= max(len(header) / 2, MIN_TIMES) else []


def upright(table: pd.DataFrame) -> pd.DataFrame:
    """Turn a table with a row a series, or unroll one with a row a year."""
    times = times_across(list(table))
    if not times:
        return table
    labels = table.drop(columns=[n for n in table if n in times or n.lower() == "total"])
    if month_number(times[0]) and labels.shape[1]:
        cells = table[times].set_axis(labels.iloc[:, 0]).stack()
        turned = cells.rename_axis(["year", "month"]).reset_index(name="value")
        return turned.set_axis(table.index.repeat(len(times)))
    names = labels.astype(str).agg("/".join, axis=1) if labels.shape[1] else table.index.astype(str)
    turned = (
        table[times].set_axis(names).T.reset_index(names="year" if times[0].isdigit() else "date")
    )
    return turned.set_axis(pd.RangeIndex(1, len(turned) + 1))
