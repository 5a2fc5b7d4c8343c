"""What each of AutoSeasonality's steps is worth: the change in right answers without it.

Run: python -m tests.benchmarks.ablation FOLDER [STEP ...]
"""

import argparse
import contextlib
import math
from pathlib import Path
from unittest.mock import patch

import pandas as pd
from joblib import Parallel, delayed

from sktime_period import detect
from tests import kinds
from tests.benchmarks.scores import hits
from tests.benchmarks.wild import case_of
from tests.datasets import load_set


def _unchanged(values, *_):
    return values


STEPS = {
    "pauses": {"method.without_pauses": lambda *both: both},
    "even spread": {"rounds.with_even_spread": _unchanged},
    "normal scores": {"conditioning.MIN_SKEW": math.inf},
    "taming spikes": {"outliers._clipped": lambda _: None},
    "taming shocks": {"outliers._without_shocks": lambda _: None},
    "whitening across gaps": {"design.likeliest_whitener": lambda *_: None},
    "whitening without the loudest wave": {"design.DOMINANT": 0},
    "smooth whiteners": {"continuous_noise.WALK_RATIOS": ()},
    "moving-average noise": {"noise.SHORT_MEMORY": [(x, 0) for x in (0, -0.7, -0.35, 0.3, 0.55, 0.75, 0.88, 0.96, 1)]},
    "the floor": {"version.FLOOR": 1e-6},
    "coarse resolution": {"version.MIN_COARSE": math.inf},
    "further steps of the amplitudes": {"version.MAX_STEPS": 0},
    "coupled harmonics": {"harmonics.COUPLED": 1},
    "stray harmonics": {"shape_prior.STRAY_CHANCE": 0, "shape_prior.ABSENT_CHANCE": 0},
    "combs": {"proposals.HARMONIC_COUNTS": (1,)},
    "fewer combs": {"proposals.HARMONIC_COUNTS": (1, 4)},
    "folds": {"proposals.Scan._folds": lambda _: []},
    "loudest waves": {"proposals.Scan._loudest": lambda _: []},
    "the scatter between parts": {"fit.SPECTRUM_WEIGHT": 1e9},
    "fewer parts": {"fit.PARTS": 16},
    "the first harmonics' test": {"fit.FIRST_HARMONICS": 10**9},
    "the discount for heavy tails": {"version.Version.excess": 0},
    "refining the length": {"selection.Round._refined": lambda _, fit: fit},
    "snap loss": {"selection.SNAP_LOSS": 0},
    "calendar slip": {"selection.CALENDAR_SLIP": 0},
    "multiples": {"selection.MULTIPLES": ()},
    "doubles only": {"selection.MULTIPLES": (2, 3)},
    "safe margin": {"selection.SAFE_MARGIN": 0},
    "added share": {"selection.MIN_ADDED_SHARE": 0},
    "divisors": {"selection.Round._divisor": lambda *_: None},
    "unrelated lines": {"selection.LINE_ORDER": math.inf},
    "nested seasons": {"selection.Round.nested": lambda *_: None},
    "stretches that are alike": {"selection.ALIKE": math.inf},
    "the charge on further seasons": {"rounds.FURTHER_CHARGE": 0},
    "slipping weeks": {"rounds.SLIPPING_SHARE": 0},
    "seasons that have gone": {"fit.GONE_ERRORS": math.inf},
    "least strengths": {"method.AutoMethod._least": lambda *_: 0},
}


def measures(folder):
    """Return a function for each column that counts its right answers."""

    def first_period(name, tolerance=0.0, every=1):
        records = load_set(name, folder)[::every]
        return lambda: hits([detect(r["y"]).periods for r in records], records, tolerance)

    def all_periods(records):
        return lambda: sum(sorted(detect(r["y"]).periods) == sorted(r["periods"]) for r in records)

    def right(cases):
        return lambda: sum(case.is_right() for case in cases)

    wild = [case for r in load_set("wild", folder) if (case := case_of(r, False))]
    return {
        "wild": right(wild),
        "kinds": right([case for kind in kinds.SEASONAL for case in kinds.draws(kind, 4, 11)]),
        "cran": first_period("cran"),
        "sl": first_period("sl"),
        "cauchy": first_period("cauchy", 0.02, 2),
        "shapes": first_period("shapes", every=3),
        "pairs": all_periods(load_set("pairs", folder)[::2] + load_set("two_seasons", folder)),
        "m3": first_period("m3", every=5),
        "no season": lambda noise=first_period("nonseasonal", every=3): (
            noise() + sum(c.is_right() for k in kinds.SEASONLESS for c in kinds.draws(k, 80, 11))
        ),
    }


def counts(folder, step):
    """Return each column's right answers without a step, or with all."""
    from sktime_period._methods.auto import design, noise, shape_prior, harmonics

    with contextlib.ExitStack() as stack:
        for name, value in STEPS.get(step, {}).items():
            stack.enter_context(patch(f"sktime_period._methods.auto.{name}", value))
        noise._family.cache_clear(); design._complete.cache_clear(); harmonics._shared.cache_clear()
        shape_prior._KERNEL = shape_prior._scatter_kernel()
        return pd.Series({column: count() for column, count in measures(folder).items()})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("steps", nargs="*", default=list(STEPS))
    given = parser.parse_args()
    tasks = (delayed(counts)(given.folder, step) for step in [None, *given.steps])
    rows = Parallel(-1, return_as="generator")(tasks)
    whole = next(rows)
    print(f"| Without | {' | '.join(whole.index)} |\n|{'---|' * (len(whole) + 1)}")
    print(f"| (right with every step) | {' | '.join(map(str, whole))} |")
    for step, row in zip(given.steps, rows, strict=True):
        print(f"| {step} | {' | '.join(f'{x:+d}' if x else '' for x in row - whole)} |", flush=True)


if __name__ == "__main__":
    main()
