"""Speed and memory, as ratios within one run, on one thread.

Run: OMP_NUM_THREADS=1 python -m tests.benchmarks.speed FOLDER PEER_PYTHON [PART ...]
PEER_PYTHON is the interpreter of an environment with pyriodicity, periodicity-detection,
augurs and coreforecast.
"""

import argparse
import json
import subprocess
import sys
import timeit
import tracemalloc
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.fft import rfft

from sktime_period import decompose, detect, detect_many
from tests.benchmarks.scores import hits
from tests.datasets import load_set
from tests.generators import noisy_sine

RIVALS = {
    "pyriodicity SAZED": "sazed",
    "pyriodicity RobustPeriod": "robust_period",
    "periodicity-detection findfrequency": "find_frequency",
    "pyriodicity Autoperiod": "auto",
    "augurs": "auto",
    "coreforecast": "auto",
}
MILLION = 10**6


def seconds(function, *arguments, repeat=3, **options):
    return min(timeit.repeat(partial(function, *arguments, **options), number=1, repeat=repeat))


def peak_memory(function, *arguments, **options):
    tracemalloc.start()
    function(*arguments, **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def peers(given):
    y = noisy_sine()
    sets = {name: load_set(name, given.folder) for name in ("cran", "nonseasonal")}
    for peer, method in RIVALS.items():
        scored = sets if method == "auto" else {}
        job = {
            "peer": peer,
            "timed": y.tolist(),
            "sets": {n: [r["y"].tolist() for r in s] for n, s in scored.items()},
        }
        command = [given.peer_python, str(Path(__file__).with_name("peers.py"))]
        theirs = json.loads(subprocess.check_output(command, input=json.dumps(job), text=True))
        ours = seconds(detect, y, method, repeat=50)
        right = {
            name: hits([(p,) for p in found], sets[name])
            for name, found in theirs["periods"].items()
        }
        print(
            f"{peer}: {1e3 * theirs['seconds']:.2f} ms; {method}: {1e3 * ours:.2f} ms;",
            f"{theirs['seconds'] / ours:.3g} times as fast",
            right or "",
        )


def m3(given):
    from sktime.param_est.seasonality import SeasonalityACF
    from sktime.transformations.difference import Differencer

    series = [pd.Series(record["y"]) for record in load_set("m3", given.folder)]
    with warnings.catch_warnings(record=True):
        theirs = seconds(
            lambda: [(Differencer() * SeasonalityACF(nlags=len(y) // 2)).fit(y) for y in series],
            repeat=2,
        )
    ours = seconds(lambda: [detect(y) for y in series], repeat=2)
    print(
        f"m3: {ours:.1f} s; Differencer * SeasonalityACF: {theirs:.1f} s; ratio {ours / theirs:.2f}"
    )


def growth(given):
    cases = {
        "period 24": lambda n: noisy_sine(24, n),
        "period 3": lambda n: noisy_sine(3, n),
        "prime length": lambda n: noisy_sine(24, n + 3),
        "noise": lambda n: np.random.default_rng(0).normal(size=n),
    }
    y = noisy_sine(24, MILLION)
    unit = seconds(rfft, y, repeat=9)
    print(
        f"rfft: {1e3 * unit:.1f} ms,",
        f"{unit / seconds(rfft, y[: MILLION // 10], repeat=9):.1f} times that of a tenth",
    )
    for method in ("find_frequency", "sazed", "auto", "robust_period"):
        times = {
            name: [seconds(detect, make(n), method) for n in (MILLION // 10, MILLION)]
            for name, make in cases.items()
        }
        ratios = ", ".join(f"{name} {long / short:.1f}" for name, (short, long) in times.items())
        took, memory = times["period 24"][1], peak_memory(detect, y, method) / y.nbytes
        print(
            f"{method}: {took:.2f} s, {took / unit:.0f} rffts, memory {memory:.0f}x;",
            f"tenfold: {ratios}",
        )


def decomposition(given):
    from statsmodels.tsa.seasonal import STL

    for n in (MILLION // 10, MILLION):
        rng = np.random.default_rng(0)
        t = rng.exponential(size=n).cumsum()
        y = np.sin(2 * np.pi * t / 24) + np.sin(9 * t / n) + rng.normal(0, 0.5, n)
        took, memory = (
            seconds(decompose, y, t=t, period=24),
            peak_memory(decompose, y, t=t, period=24),
        )
        stl = seconds(STL(noisy_sine(24, n), 24).fit, repeat=1)
        print(f"decompose, {n:,}: {took:.2f} s, memory {memory / y.nbytes:.0f}x; STL {stl:.2f} s")


def batch(given):
    data = np.array([noisy_sine(24, 120, seed=seed) for seed in range(100_000)])
    one, two = (seconds(detect_many, data[:2000], n_jobs=jobs, repeat=2) for jobs in (1, 2))
    print(f"two workers: {one / two:.2f} times as fast", flush=True)
    rate = len(data) / seconds(detect_many, data, n_jobs=2, repeat=1)
    print(
        f"100,000 series of 120 points: {rate:.0f} a second",
    )


def start(given):
    ours, floor = (
        seconds(subprocess.run, [sys.executable, "-c", script], check=True, repeat=9)
        for script in (
            "from sktime_period import detect; detect([1, 5, 2, 4] * 30)",
            "import pandas, scipy.signal",
        )
    )
    print(f"import and first call: {ours:.2f} s, {ours / floor:.2f} times pandas and scipy.signal")


def main():
    parts = {part.__name__: part for part in (peers, m3, growth, decomposition, batch, start)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("peer_python")
    parser.add_argument("parts", nargs="*", default=list(parts))
    given = parser.parse_args()
    for name in given.parts:
        parts[name](given)


if __name__ == "__main__":
    main()
