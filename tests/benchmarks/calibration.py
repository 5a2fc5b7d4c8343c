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
from tests.generators import without_season


def search(y, rng):
    return detect(y, alpha=1, max_seasons=1)


def candidates(y, rng):
    lengths = rng.integers(2, min(len(y) // 2, 60), rng.integers(1, 5))
    return detect(y, alpha=1, max_seasons=1, candidates=lengths)


def calendar(y, rng):
    lengths = {"h": 24, "D": 7, "W": 53, "M": 12, "Q": 4}
    fitting = [freq for freq, length in lengths.items() if 2 * length <= len(y)]
    index = pd.period_range("2000", periods=len(y), freq=rng.choice(fitting))
    return detect(pd.Series(y, index), alpha=1, max_seasons=1)


def _batch(mode, seed):
    rng = np.random.default_rng(seed)
    found = [mode(record["y"], rng) for record in without_season(100, seed)]
    return [(one.details["score"], one.seasons[0].pvalue) for one in found if one.seasons]


def simulate(mode, count, first_seed):
    seeds = range(first_seed, first_seed + count // 100)
    return np.concatenate(Parallel(-1)(delayed(_batch)(mode, seed) for seed in seeds)).T


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=20_000)
    parser.add_argument("--check", type=int, default=4000)
    given = parser.parse_args()
    for mode in (search, candidates, calendar) if given.count else ():
        scores = simulate(mode, given.count, 1000)[0]
        print(mode.__name__, tuple(np.quantile(scores, 1 - np.array(PVALUES)).round(2).tolist()))
    for mode in (search, candidates, calendar) if given.check else ():
        pvalues = simulate(mode, given.check, 5000)[1]
        rates = {alpha: f"{np.mean(pvalues <= alpha):.4f}" for alpha in (0.001, 0.01, 0.05, 0.2)}
        print(f"false alarms by alpha, {mode.__name__}: {rates}")


if __name__ == "__main__":
    main()
