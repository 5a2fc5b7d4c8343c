"""The time and memory of `AutoSeasonality().fit`, beside those of an earlier commit.

Run: python -m tests.benchmarks.fit_cost [--against COMMIT] [--million]
Each version has a process of its own. They take turns at every fit, so that a busy spell of the
machine slows both alike. Times are in processor seconds, and each figure is the turns' median.
"""

import argparse
import io
import subprocess
import sys
import tarfile
import tempfile
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parents[2]
TURNS = 21
# Each case's points, their step, and its series, with the options of the detector.
CASES = {
    "120 months": (120, "MS", 1, {}),
    "300 months": (300, "MS", 1, {}),
    "20 series of 72 months": (72, "MS", 20, {}),
    "300 days": (300, "D", 1, {}),
    "600 days": (600, "D", 1, {}),
    "1,500 days": (1500, "D", 1, {}),
    "1,500 days, no holidays": (1500, "D", 1, {"holidays": None}),
    "5,000 hours": (5000, "h", 1, {}),
    "30,000 hours": (30_000, "h", 1, {}),
}
MILLION = (10**6, "h", 1, {})


def frame(count, freq, width, seed):
    """A day, a week, a year and three holidays, as far as the step shows them."""
    t = pd.date_range(end="2024", periods=count, freq=freq)
    rests = (freq != "MS") & ((t.day_of_week > 4) | ((t.day == 1) & (t.month % 4 == 1)))
    mean = (2 + np.sin(t.hour / 3.82)) * (1 - 0.3 * rests) * (3 + np.cos(t.day_of_year / 58.1))
    noise = np.random.default_rng(seed).normal(size=(count, width))
    return pd.DataFrame(20 * np.asarray(mean)[:, None] + noise, t)


def use_version_in(folder):
    sys.path.insert(0, folder)


def fit_of(case, seed):
    from sktime_period import AutoSeasonality

    *shape, options = case
    y = frame(*shape, seed)
    return AutoSeasonality(**options).fit, y


def seconds(case, seed):
    fit, y = fit_of(case, seed)
    start = time.process_time()
    fit(y)
    return time.process_time() - start


def memory_over_the_input(case, seed):
    fit, y = fit_of(case, seed)
    tracemalloc.start()
    fit(y)
    return tracemalloc.get_traced_memory()[1] / y.to_numpy().nbytes


def by_turns(versions, measure, case, turns):
    """Each turn has noise of its own, which both versions get."""
    runs = pd.DataFrame(
        {name: worker.submit(measure, case, seed).result() for name, worker in versions.items()}
        for seed in range(turns)
    )
    return runs.assign(ratio=runs["now"] / runs["then"]).median()


def compare(versions, million):
    by_turns(versions, seconds, CASES["1,500 days, no holidays"], 1)  # the imports
    rows = {"the first search, 1,500 days": by_turns(versions, seconds, CASES["1,500 days"], 1)}
    for name, case in CASES.items():
        rows[name] = by_turns(versions, seconds, case, TURNS)
    if million:
        rows["a million hours"] = by_turns(versions, seconds, MILLION, 3)
        rows["its memory over the input's"] = by_turns(versions, memory_over_the_input, MILLION, 1)
    return pd.DataFrame(rows).T


def worker_for(folder):
    return ProcessPoolExecutor(1, get_context("spawn"), use_version_in, (str(folder),))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", default="e85c7fc", help="a commit; by default that of 0.3.0")
    parser.add_argument("--million", action="store_true", help="also fit a million points")
    options = parser.parse_args()
    archive = subprocess.check_output(["git", "archive", options.against], cwd=ROOT)
    with tempfile.TemporaryDirectory() as earlier, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(earlier, filter="data")
        with worker_for(earlier) as then, worker_for(ROOT) as now:
            print(compare({"then": then, "now": now}, options.million).round(3).to_string())


if __name__ == "__main__":
    main()
