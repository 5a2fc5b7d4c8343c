"""What each of AutoSeasonality's steps is worth: the change in right answers without it.

Run: python -m tests.benchmarks.ablation [--data FOLDER] [STEP ...]
"""

import contextlib
import math
from unittest.mock import patch

import pandas as pd
from joblib import Parallel, delayed

from sktime_period import detect
from sktime_period._methods.auto import design, harmonics, noise
from tests import kinds
from tests.benchmarks.scores import hits
from tests.benchmarks.sources import load, parser_with_folder
from tests.benchmarks.wild import case_of


def nothing(_, jobs):
    return [None] * len(jobs)


async def no_fit(*_):
    return None


async def same_fit(_, fit):
    return fit


STEPS = {
    "leaving out pauses": {"method.without_pauses": lambda *both: both},
    "stabilising the variance": {"preprocessing._with_stable_variance": lambda _, values: values},
    "normal scores": {"preprocessing.MIN_SKEW": math.inf},
    "winsorising spikes": {"outliers._clipped": nothing},
    "winsorising shocks": {"outliers._without_shocks": nothing},
    "whitening across gaps": {"design.likeliest_whitener": lambda *_: None},
    "choosing that without the strongest sinusoid": {"design.DOMINANT": 0},
    "moving averages in S": {"noise.SHORT_MEMORY": [x for x in noise.SHORT_MEMORY if not x[1]]},
    "the floor": {"variant.FLOOR": 1e-6},
    "the coarse resolution": {"trials.MIN_COARSE": math.inf},
    "further steps of the amplitudes": {"fit.MAX_STEPS": 0},
    "proposing whole periods": {"proposals._folds": lambda _, rows, __: (rows[:, :0],) * 2},
    "proposing the raw periodogram's peaks": {
        "proposals.RAW_PEAK_SHARE": math.inf,
        "proposals.RAW_PEAK_RATIO": math.inf,
    },
    "the scatter between segments": {"score.SPECTRUM_WEIGHT": 1e9},
    "the test of the first harmonics": {"score.FIRST_HARMONICS": 10**9},
    "the discount for heavy tails": {"variant._excess": lambda rows, _: 0 * rows[:, 0]},
    "refining the length": {"selection.Round._refined": same_fit},
    "taking a near calendar length": {"selection.CALENDAR_PHASE_ERROR": 0},
    "closing level shifts": {"rounds.without_level_shifts": lambda *_: None},
    "taking out trading days": {"trading_days.LEVEL": -1},
    "claiming filled bands": {"bands.FILLED": math.inf},
    "a spread band as evidence": {"bands.NOISE_CONTRAST": math.inf},
    "quasi-periodic cycles": {"quasi_periodic.DOMINANT_SHARE": 1},
    "multiples": {"selection.MULTIPLES": (), "selection.FAINT_MULTIPLES": ()},
    "their margin": {"selection.SAFE_MARGIN": 0},
    "divisors": {"selection.Round._divisor": no_fit},
    "splitting unrelated lines": {"selection.LINE_ORDER": math.inf},
    "nested seasons": {"selection.Round._nested": no_fit},
    "nesting by segments that are alike": {"selection.ALIKE": math.inf},
    "the penalty on further seasons": {"rounds.FURTHER_PENALTY": 0},
    "rounding to whole weeks": {"rounds.ROUNDING_SHARE": 0},
    "looking for seasons that have gone": {"score.GONE_ERRORS": math.inf},
    "the minimum strengths": {"method.AutoMethod._min_strength_of": lambda *_: 0},
}


def measures(folder):
    """Return a function for each column that counts its right answers."""

    def first_period(name, tolerance=0.0, every=1):
        records = load(name, folder)[::every]
        return lambda: hits([detect(r["y"]).periods for r in records], records, tolerance)

    def all_periods(records):
        return lambda: sum(sorted(detect(r["y"]).periods) == sorted(r["periods"]) for r in records)

    def right(cases):
        return lambda: sum(case.is_right() for case in cases)

    wild = [case_of(r, True) for r in load("wild", folder)]
    return {
        "wild": right(wild),
        "kinds": right([case for kind in kinds.SEASONAL for case in kinds.draws(kind, 4, 11)]),
        "cran": first_period("cran"),
        "sl": first_period("sl"),
        "cauchy": first_period("cauchy", 0.02, 2),
        "shapes": first_period("shapes", every=3),
        "pairs": all_periods(load("pairs", folder)[::2] + load("two_seasons", folder)),
        "m3": first_period("m3", every=5),
        "no season": lambda: (
            first_period("nonseasonal", every=3)()
            + sum(c.is_right() for k in kinds.SEASONLESS for c in kinds.draws(k, 80, 11))
        ),
    }


def counts(folder, step):
    """Return each column's right answers without a step, or with all."""
    with contextlib.ExitStack() as stack:
        for name, value in STEPS.get(step, {}).items():
            stack.enter_context(patch(f"sktime_period._methods.auto.{name}", value))
        for kept in (noise._family, design._complete, harmonics._shared):
            kept.cache_clear()
        return pd.Series({column: count() for column, count in measures(folder).items()})


def main():
    parser = parser_with_folder(__doc__)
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
