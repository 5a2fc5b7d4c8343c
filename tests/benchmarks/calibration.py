"""Simulate AutoSeasonality's scores on series without a season.

Run: python -m tests.benchmarks.calibration
It prints the tables of `_methods/auto/significance.py`, then checks the tables in force on
another draw.
"""

import argparse

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from sktime_period import detect
from sktime_period._methods.auto.significance import PVALUES
from tests.generators import NOISES, without_season
from tests.kinds import uneven_noise


def search(y, rng):
    return detect(y, alpha=1, max_seasons=1)


def candidates(y, rng):
    lengths = rng.integers(2, min(len(y) // 2, 60), rng.integers(1, 5))
    return detect(y, alpha=1, max_seasons=1, candidates=lengths)


def calendar(y, rng):
    lengths = {"10min": 6, "h": 24, "D": 7, "B": 5, "W": 53, "MS": 12, "QS": 4}
    fitting = [freq for freq, length in lengths.items() if 2 * length <= len(y)]
    index = pd.date_range("1700", periods=len(y), freq=rng.choice(fitting))
    return detect(pd.Series(y, index), alpha=1, max_seasons=1)


def uneven(y, rng):
    """Half are the same series at some of their times, a little off; half wander between theirs."""
    if rng.random() < 0.5 or len(y) < 100:
        case = uneven_noise(rng)
        return detect(case.y, alpha=1, max_seasons=1, **case.options)
    t = np.sort(rng.choice(len(y), min(len(y) // 3, 400), replace=False))
    return detect(y[t], t=t + rng.uniform(0, 0.9, len(t)), alpha=1, max_seasons=1)


def long(y, rng):
    return search(NOISES[rng.choice(list(NOISES))](rng, 20_000), rng)


def _batch(mode, seed):
    rng = np.random.default_rng(seed)
    found = [mode(record["y"], rng) for record in without_season(100, seed)]
    return [
        (one.details["score"], one.seasons[0].pvalue) if one.seasons else (-10, 1) for one in found
    ]


def simulate(mode, count, first_seed):
    seeds = range(first_seed, first_seed + count // 100)
    return np.concatenate(Parallel(-1)(delayed(_batch)(mode, seed) for seed in seeds)).T


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=20_000)
    parser.add_argument("--check", type=int, default=4000)
    given = parser.parse_args()
    for mode in (search, candidates, calendar, uneven) if given.count else ():
        scores = simulate(mode, given.count, 1000)[0]
        print(mode.__name__, tuple(np.quantile(scores, 1 - np.array(PVALUES)).round(2).tolist()))
    for mode in (search, candidates, calendar, uneven, long) if given.check else ():
        pvalues = simulate(mode, given.check // (4 if mode is long else 1), 5000)[1]
        rates = {alpha: f"{np.mean(pvalues <= alpha):.4f}" for alpha in (0.001, 0.01, 0.05, 0.2)}
        print(f"false alarms by alpha, {mode.__name__}: {rates}")


if __name__ == "__main__":
    main()
