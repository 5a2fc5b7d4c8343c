"""detect_common on groups of 50 short M3 series, without their dates, and on copies of a walk.

Run: python -m tests.benchmarks.fleets [--data FOLDER]
"""

from collections import Counter

import numpy as np

from sktime_period import detect_common
from tests.benchmarks.sources import load, parser_with_folder
from tests.generators import copies_of_a_walk, with_months_dropped


def main():
    parser = parser_with_folder(__doc__)
    parser.add_argument("--seed", type=int, default=2027)
    given = parser.parse_args()
    m3, rng = load("m3", given.folder), np.random.default_rng(given.seed)
    if not m3:
        return
    monthly, quarterly, yearly = (
        [r for r in m3 if r["kind"] == kind] for kind in ("monthly", "quarterly", "yearly")
    )

    def group(records, last):
        return [records[i]["y"][-last:] for i in rng.choice(len(records), 50, replace=False)]

    cut = with_months_dropped(monthly, 9)
    for name, draw in {
        "monthly, last 36 points": lambda: group(monthly, 36),
        "three months a year dropped, last 27 points": lambda: group(cut, 27),
        "quarterly, last 16 points": lambda: group(quarterly, 16),
        "yearly": lambda: group(yearly, 99),
        "100 noisy copies of one random walk": lambda: copies_of_a_walk(rng),
    }.items():
        print(f"{name}: {dict(Counter(detect_common(draw()).periods for _ in range(20)))}")


if __name__ == "__main__":
    main()
