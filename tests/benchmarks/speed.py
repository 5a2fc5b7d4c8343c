"""Speed and memory, as ratios within one run, on one thread.

Run: OMP_NUM_THREADS=1 python -m tests.benchmarks.speed [--data FOLDER] [PART ...]
"""

import subprocess
import sys
import timeit
import tracemalloc
import warnings
from functools import partial

import numpy as np
import pandas as pd
from scipy.fft import rfft

from sktime_period import decompose, detect, detect_many
from tests.benchmarks.sources import load, run_parts
from tests.generators import noisy_sine

MILLION = 10**6


def seconds(function, *arguments, repeat=3, **options):
    return min(timeit.repeat(partial(function, *arguments, **options), number=1, repeat=repeat))


def seconds_in_turns(runs):
    """Take turns, so that a busy spell of the machine falls on all runs alike."""
    return np.min([[seconds(run, repeat=1) for run in runs] for _ in range(7)], axis=0)


def peak_memory(function, *arguments, **options):
    tracemalloc.start()
    function(*arguments, **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def m3(given):
    from sktime.param_est.seasonality import SeasonalityACF

    series = [r["y"] for r in load("m3", given.folder) if r["kind"] == "monthly"]
    if not series:
        return
    changes = [pd.Series(np.diff(y)) for y in series]
    shuffled = [series[place] for place in np.random.default_rng(0).permutation(len(series))]
    dated = pd.concat(
        pd.DataFrame(
            {"unique_id": name, "ds": pd.date_range("1990", periods=len(y), freq="MS"), "y": y}
        )
        for name, y in enumerate(series)
    )
    runs = {
        "SeasonalityACF": lambda: [SeasonalityACF(nlags=len(d) // 2).fit(d) for d in changes],
        "detect_many": partial(detect_many, series),
        "shuffled": partial(detect_many, shuffled),
        "a long frame with dates": partial(detect_many, dated),
        "detect in a loop": lambda: list(map(detect, series)),
    }
    with warnings.catch_warnings(record=True):
        times = seconds_in_turns(runs.values())
    for name, took in zip(runs, times, strict=True):
        print(f"m3 monthly, {name}: {1e3 * took / len(series):.2f} ms, ratio {took / times[0]:.2f}")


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
    data = np.array([noisy_sine(24, 120, seed=seed) for seed in range(20_000)])
    one, two = seconds_in_turns([partial(detect_many, data[:4000], n_jobs=n) for n in (1, 2)])
    print(f"two workers: {one / two:.2f} times as fast", flush=True)
    rate = len(data) / seconds(detect_many, data, n_jobs=2, repeat=1)
    print(
        f"20,000 series of 120 points: {rate:.0f} a second",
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
    run_parts(__doc__, m3, growth, decomposition, batch, start)


if __name__ == "__main__":
    main()
