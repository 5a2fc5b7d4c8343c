"""AutoSeasonality on real series from work, and on generated kinds like them.

Run: python -m tests.benchmarks.wild [--data FOLDER]
"""

import zlib

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from tests import kinds
from tests.benchmarks.sources import load, parser_with_folder

# Pulsating stars are seen on scattered nights, and searched down to this many days.
STARS_FROM = 0.05


def is_held_out(record):
    """A quarter of the sources, chosen by a hash, were not looked at in tuning."""
    return zlib.crc32(record["source"].encode()) % 4 == 1


def case_of(record, with_times):
    """Return a record's Case, or None if its values mean nothing without their times."""
    y, labels = record["y"], [record["periods"], record["allowed"]]
    if "t" in record:
        t = np.array(record["t"])
        if with_times:
            shortest = STARS_FROM if record["domain"] == "stars" else None
            return kinds.Case(y, *labels, {"t": t, "min_duration": shortest})
        step = np.diff(t).mean()
        is_even = np.ptp(np.diff(t)) < step / 100
        return kinds.Case(y, *([x / step for x in one] for one in labels)) if is_even else None
    if with_times and "freq" in record:
        y = pd.Series(y, pd.date_range(record["start"], periods=len(y), freq=record["freq"]))
    return kinds.Case(y, *labels)


def rights(cases):
    return Parallel(-1)(delayed(case.is_right)() for case in cases)


def main():
    parser = parser_with_folder(__doc__)
    parser.add_argument("--seed", type=int, default=2027)
    given = parser.parse_args()
    records = load("wild", given.folder)
    for with_times in (True, False) if records else ():
        usable = [(r, case) for r in records if (case := case_of(r, with_times))]
        right = pd.Series(rights(case for _, case in usable))
        print(f"\nwith_times={with_times}: {right.sum()} of {len(right)}")
        for key in (is_held_out, lambda record: record["domain"]):
            print(right.groupby([key(r) for r, _ in usable]).agg(["sum", "count"]))
    for kind in kinds.SEASONAL + kinds.SEASONLESS:
        count = 50 if kind in kinds.SEASONAL else 1000
        print(f"{kind.__name__}: {sum(rights(kinds.draws(kind, count, given.seed)))} of {count}")


if __name__ == "__main__":
    main()
