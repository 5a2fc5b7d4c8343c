"""The time and memory of `AutoSeasonality().fit`, beside those of an earlier commit.

Run: python -m tests.benchmarks.fit_cost [--against COMMIT] [--million]
Each version runs in processes of its own, by turns. Times are the best, in processor seconds.
"""

import argparse
import io
import json
import subprocess
import sys
import tarfile
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parents[2]
SIZES = [(120, "MS"), (300, "MS"), (600, "D"), (1500, "D"), (5000, "h"), (30_000, "h")]


def series(count, freq):
    """A day, a week, a year and three holidays, as far as the step shows them."""
    t = pd.date_range(end="2024", periods=count, freq=freq)
    rests = (freq != "MS") & ((t.day_of_week > 4) | ((t.day == 1) & (t.month % 4 == 1)))
    mean = (2 + np.sin(t.hour / 3.82)) * (1 - 0.3 * rests) * (3 + np.cos(t.day_of_year / 58.1))
    return pd.Series(np.asarray(20 * mean) + np.random.default_rng(0).normal(size=count), t)


def seconds(call, y, turns):
    best = np.inf
    for _ in range(turns):
        start = time.process_time()
        call(y)
        best = min(best, time.process_time() - start)
    return best


def measure(million):
    """Return the figures of whichever version is first on the path."""
    from sktime_period import AutoSeasonality

    default, plain = AutoSeasonality().fit, AutoSeasonality(holidays=None).fit
    plain(series(1500, "D"))
    found = {"first search, 1500 D": seconds(default, series(1500, "D"), 1)}
    for count, freq in SIZES:
        found[f"{count} {freq}"] = seconds(default, series(count, freq), 5)
    found["1500 D, no holidays"] = seconds(plain, series(1500, "D"), 5)
    if million:
        y = series(10**6, "h")
        found["a million h"] = seconds(default, y, 1)
        tracemalloc.start()
        default(y)
        found["its memory over the input's"] = tracemalloc.get_traced_memory()[1] / y.nbytes
    return found


def measured_in(folder, million):
    script = (
        f"import runpy, json, sys; sys.path.insert(0, {str(folder)!r});"
        f"print(json.dumps(runpy.run_path({__file__!r})['measure']({million})))"
    )
    return json.loads(subprocess.check_output([sys.executable, "-c", script]))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", default="e85c7fc", help="a commit; by default that of 0.3.0")
    parser.add_argument("--million", action="store_true", help="also fit a million points")
    options = parser.parse_args()
    archive = subprocess.check_output(["git", "archive", options.against], cwd=ROOT)
    with tempfile.TemporaryDirectory() as earlier, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(earlier, filter="data")
        table = pd.DataFrame()
        for name, folder in (("then", earlier), ("now", ROOT)):
            runs = [measured_in(folder, options.million and turn == 0) for turn in range(2)]
            table[name] = pd.DataFrame(runs).min()
    print(table.assign(ratio=table["now"] / table["then"]).round(3).to_string())


if __name__ == "__main__":
    main()
