"""Timelines, streams and panels: speed as ratios within one run, and false alarms.

Run: OMP_NUM_THREADS=1 python -m tests.benchmarks.streams [--data FOLDER] [PART ...]
The parts `sazed` and `online` need pyriodicity, which they run as a black box.
"""

import time
import warnings
from functools import partial

import numpy as np
import pandas as pd

from sktime_period import AutoSeasonality, detect, detect_many, detect_timeline
from tests.benchmarks.sources import load, run_parts
from tests.generators import noisy_sine, spells

WINDOW = 360


def best_times(*runs, turns=3):
    """Return each run's least processor time; they take turns."""

    def took(run):
        start = time.process_time()
        run()
        return time.process_time() - start

    return np.min([[took(run) for run in runs] for _ in range(turns)], axis=0)


def timeline(given):
    for n in (10**5, 10**6):
        rng = np.random.default_rng(0)
        kinds = {
            "steady": noisy_sine(24, n),
            "changing": spells(rng, (24, n * 4 // 10), (0, n // 5), (36, n * 4 // 10)),
            "noise": rng.normal(size=n),
        }
        for name, y in kinds.items():
            one, whole = best_times(partial(detect, y), partial(detect_timeline, y), turns=2)
            print(f"timeline, {n:,}, {name}: {whole:.2f} s, {whole / one:.1f} times detect")


def alarms(given):
    rng = np.random.default_rng(1)
    draws = [spells(rng, (0, 1500)) for _ in range(150)]
    draws += [rng.normal(size=1500).cumsum() for _ in range(150)]
    print(f"no season: spells in {sum(bool(detect_timeline(y).spells) for y in draws)} of 300")


def update(given):
    y = pd.Series(noisy_sine(24, 22_000), pd.date_range("2024", periods=22_000, freq="min"))
    season, points = AutoSeasonality(window=20_000), [y[i : i + 1] for i in range(20_000, 22_000)]
    fit, updates = best_times(lambda: season.fit(y[:20_000]), lambda: [*map(season.update, points)])
    print(f"a one-point update over a fit: {updates / len(points) / fit:.3f}")


def panel(given):
    series = [r["y"] for r in load("m3", given.folder) if r["kind"] == "monthly"][::4]
    if not series:
        return
    months = partial(pd.period_range, "1990-01", freq="M")
    X = pd.concat({i: pd.DataFrame({"y": y}, months(periods=len(y))) for i, y in enumerate(series)})
    fits = (partial(AutoSeasonality(holidays=one).fit, X) for one in ("auto", None))
    many, default, plain = best_times(partial(detect_many, X), *fits)
    print(f"a panel's fit over detect_many: {default / many:.1f}; no holidays {plain / many:.1f}")


def lengths(given):
    from sktime.param_est.seasonality import SeasonalityACF

    series = [noisy_sine(12, n, seed=n) for n in range(60, 360)]
    changes = [pd.Series(np.diff(y)) for y in series]
    with warnings.catch_warnings(record=True):
        bare, many = best_times(
            lambda: [SeasonalityACF(nlags=len(one) // 2).fit(one) for one in changes],
            partial(detect_many, series),
            turns=7,
        )
    print(f"300 series of 300 lengths, detect_many over SeasonalityACF: {many / bare:.1f}")


def sazed(given):
    from pyriodicity import SAZED

    y = noisy_sine()
    theirs, ours = best_times(
        partial(SAZED.detect, y), lambda: [detect(y, "sazed") for _ in range(30)], turns=20
    )
    print(f"SAZED at 1,000 points: {30 * theirs / ours:.0f} times as fast as pyriodicity's")


def our_answers(y):
    season = AutoSeasonality(window=WINDOW).fit(y[:WINDOW])
    return [season.update(y[i : i + 1]).sp_ for i in range(WINDOW, len(y))]


def peer_answers(detector, y):
    online = detector(WINDOW, buffer_size=WINDOW)
    online.detect(y[:WINDOW])
    return [next(iter(online.detect(value, 1)), 1) for value in y[WINDOW:]]


def online(given):
    """Feed 2 windows of period 24, 2 of period 36 and 2 of noise, a point at a time."""
    from pyriodicity import OnlineACFPeriodicityDetector, OnlineFFTPeriodicityDetector

    detectors = {
        "AutoSeasonality": our_answers,
        "online ACF": partial(peer_answers, OnlineACFPeriodicityDetector),
        "online FFT": partial(peer_answers, OnlineFFTPeriodicityDetector),
    }
    run, rng = 2 * WINDOW, np.random.default_rng(0)
    waves = np.concatenate([noisy_sine(period, run, 0) for period in (24, 36)] + [np.zeros(run)])
    kinds = {
        "sines": [waves + rng.normal(0, 0.5, 3 * run) for _ in range(8)],
        "any shape": [spells(rng, (24, run), (36, run), (0, run)) for _ in range(8)],
    }
    for kind, draws in kinds.items():
        for name, answers in detectors.items():
            # By draw, then the five windows after the first. The even ones hold one season only.
            said = np.array([answers(y) for y in draws]).reshape(len(draws), 5, WINDOW)
            wrong = said[:, 1:3].reshape(len(draws), -1) != 36
            delays = [np.inf if row.all() else row.argmin() for row in wrong]
            errors = np.mean([said[:, 0] != 24, said[:, 2] != 36])
            print(
                f"{kind}, {name}: follows after {np.median(delays):.0f} points,",
                f"wrong {errors:.0%}, a season in noise {np.mean(said[:, 4] > 1):.0%}",
            )


def main():
    run_parts(__doc__, timeline, alarms, update, panel, lengths, sazed, online)


if __name__ == "__main__":
    main()
