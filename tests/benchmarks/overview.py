"""Our detectors beside the peers, on values alone: the table to choose from.

Run: OMP_NUM_THREADS=1 python -m tests.benchmarks.overview [--data FOLDER] [--peers PYTHON]
PYTHON is the interpreter of an environment with pyriodicity, periodicity-detection, augurs and
coreforecast.
"""

import json
import subprocess
from pathlib import Path

import pandas as pd

from sktime_period import detect
from sktime_period._methods.registry import METHODS
from tests.benchmarks.scores import hits
from tests.benchmarks.sources import load, parser_with_folder, skip
from tests.benchmarks.speed import seconds
from tests.benchmarks.wild import case_of
from tests.generators import noisy_sine

# Each peer with the sets that it is scored on; on the others it takes too long.
PEERS = {
    "coreforecast": ("wild", "cran", "noise"),
    "pyriodicity Autoperiod": ("cran", "noise"),
    "augurs": ("wild", "cran", "noise"),
    "pyriodicity SAZED": (),
    "pyriodicity RobustPeriod": (),
    "periodicity-detection findfrequency": (),
}


def first_is_a_season(period, case):
    """Most peers give one whole period, so that is held against any of the series' seasons."""
    if period == 1:
        return not case.wanted
    return any(
        period == round(label) or case.is_near(period, label)
        for label in case.wanted + case.allowed
    )


def main():
    parser = parser_with_folder(__doc__)
    parser.add_argument("--peers")
    given = parser.parse_args()
    wild = [case for record in load("wild", given.folder) if (case := case_of(record, False))]
    cran, noise = (load(name, given.folder) for name in ("cran", "nonseasonal"))
    sets = {
        "wild": [c.y for c in wild],
        "cran": [r["y"] for r in cran],
        "noise": [r["y"] for r in noise],
    }

    def row(name, took, found):
        counts = {
            "wild": lambda periods: sum(map(first_is_a_season, periods, wild)),
            "cran": lambda periods: hits([(period,) for period in periods], cran),
            "noise": lambda periods: sum(period > 1 for period in periods),
        }
        cells = [
            f"{count(found[one])} of {len(found[one])}" if found.get(one) else ""
            for one, count in counts.items()
        ]
        print(f"| {name} | {' | '.join(cells)} | {1e3 * took:,.2f} ms |", flush=True)

    print("| | wild | cran | false alarms | 1,000 points |\n|---|---|---|---|---|")
    for method in METHODS:
        found = {name: [detect(y, method).sp for y in series] for name, series in sets.items()}
        row(method, seconds(detect, noisy_sine(), method, repeat=50), found)
    if given.peers is None:
        skip("the peers", "--peers")
        return
    # The peers take no gaps.
    filled = {
        name: [pd.Series(y).interpolate(limit_direction="both").tolist() for y in series]
        for name, series in sets.items()
    }
    for peer, scored in PEERS.items():
        job = {"peer": peer, "timed": noisy_sine().tolist(), "sets": {n: filled[n] for n in scored}}
        command = [given.peers, str(Path(__file__).with_name("peers.py"))]
        theirs = json.loads(subprocess.check_output(command, input=json.dumps(job), text=True))
        row(peer, theirs["seconds"], theirs["periods"])


if __name__ == "__main__":
    main()
