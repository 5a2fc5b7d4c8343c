"""What each term of the adjuster is worth to forecasts of real dated series.

Run: python -m tests.benchmarks.dated [--data FOLDER]
"""

import gzip
import json
import warnings
from contextlib import nullcontext
from unittest.mock import patch

import numpy as np
import pandas as pd

from sktime_period import detect
from sktime_period._api.detection import Detector
from sktime_period._core.input import read_rows, to_sample
from sktime_period._methods.adjustment.fitting import fit_sample
from tests.benchmarks.sources import parser_with_folder

# By step: the kind, the steps of a horizon, and those that are averaged for the level.
KINDS = {
    "30min": ("hourly", 28 * 48, 48),
    "h": ("hourly", 28 * 24, 24),
    "D": ("daily", 28, 1),
    "W": ("weekly", 4, 1),
    "MS": ("monthly", 3, 1),
}
ORIGINS = range(12, 0, -2)
# Each variant's options, and the constant that switches a part of the model off.
VARIANTS = {
    "the default": ({}, None),
    "given the country": ({"holidays": "given"}, None),
    "no holidays": ({"holidays": None}, None),
    "no rules for recurring days": ({}, ("days_off.rules.MAX_RULES", 0)),
    "no assumed seasons": ({"assumed": ()}, None),
    "no interactions": ({}, ("seasons.MIN_RATIO", np.inf)),
    "no time-varying seasonality": ({"pattern": "fixed"}, None),
    "no level shifts": ({}, ("regression.shocks.SHIFT", 1e9)),
    "no smooth trend": ({}, ("trend.MAX_BENDS", 0)),
    "always additive": ({"model": "additive"}, None),
}


def dated_series(folder):
    for record in map(
        json.loads, gzip.decompress((folder / "dated.jsonl.gz").read_bytes()).splitlines()
    ):
        step, zone = record["step"], "UTC" if record["stamps"] == "utc" else None
        times = pd.date_range(
            record["start"], None, len(record["values"]), step.replace("W", "7D"), zone
        )
        y = pd.Series(record["values"], times.tz_convert(record["tz"]) if zone else times, float)
        kind, *steps = KINDS[step]
        place = "-".join(part for part in (record["country"], record["subdiv"]) if part)
        yield kind if place else "weather", y, place or None, *steps


def smoothed_level(values, width):
    """Simple exponential smoothing of the means of so many values, at its best rate."""
    means = pd.Series(values).groupby(np.arange(-len(values), 0) // width).mean().dropna()
    paths = [means.ewm(alpha=rate).mean() for rate in np.geomspace(0.02, 0.99, 9)]
    return min(paths, key=lambda path: np.square(means - path.shift()).mean()).iloc[-1]


def errors(y, place, horizon, width):
    totals = dict.fromkeys(VARIANTS, 0.0)
    for back in ORIGINS:
        past, future = (
            y.iloc[: -back * horizon][-2200 * width :],
            y.iloc[-back * horizon :][:horizon],
        )
        rows, seasons = read_rows(past), detect(past).seasons
        assumed = Detector.configure("auto").assumed(to_sample(rows), seasons)
        for name, (options, constant) in VARIANTS.items():
            options = {"model": "auto", "holidays": "auto", "assumed": assumed, **options}
            options |= {"holidays": place} if options["holidays"] == "given" else {}
            module = "sktime_period._methods.adjustment"
            with patch(f"{module}.{constant[0]}", constant[1]) if constant else nullcontext():
                fitted = fit_sample(to_sample(rows), seasons, **options).adjustment
            level = smoothed_level(fitted.apply(rows, restore=False), width)
            forecast = fitted.apply(read_rows(pd.Series(level, future.index)), restore=True)
            totals[name] += (future - forecast).abs().sum()
    return pd.Series(totals) / totals["the default"]


def main():
    warnings.simplefilter("ignore")
    folder = parser_with_folder(__doc__).parse_args().folder
    if folder is None:
        print("The forecasts need --data.")
        return
    series = list(dated_series(folder))
    ratios = pd.DataFrame([errors(*one) for _, *one in series], [kind for kind, *_ in series])
    print(np.exp(np.log(ratios).groupby(level=0).mean()).T.round(2).to_string())


if __name__ == "__main__":
    main()
