"""How often intervals hold what came: wrapped, beside models that are given the calendar's period.

Run: python -m tests.benchmarks.coverage [--data FOLDER] [--every N]
"""

import gzip
import json
import warnings

import numpy as np
import pandas as pd
from sktime.forecasting.compose import ForecastByLevel
from sktime.forecasting.ets import AutoETS
from sktime.forecasting.naive import NaiveForecaster

from sktime_period import AutoSeasonality, PeriodForecaster
from tests.benchmarks import panels
from tests.benchmarks.sources import load, parser_with_folder, skip

COVERAGES = [0.8, 0.95]
# Daily forecasts run four weeks, from so many days before the end, after four years at most.
DAYS_AHEAD, DAYS_BACK, DAYS_SEEN = 28, (28, 119, 210, 301), 1461


def monthly(folder, every):
    records = [record for record in load("m3", folder) if record["kind"] == "monthly"]
    for record in records[::every]:
        months = pd.period_range("1980-01", periods=len(record["y"]), freq="M")
        yield pd.Series(record["y"], months), np.array(record["future"])


def daily(folder):
    if folder is None:
        skip("the set dated")
        return
    with gzip.open(folder / "dated.jsonl.gz") as lines:
        records = [r for r in map(json.loads, lines) if r["step"] == "D" and r["country"]]
    for record in records:
        days = pd.period_range(record["start"], periods=len(record["values"]), freq="D")
        y = pd.Series(record["values"], days, float)
        for back in DAYS_BACK:
            yield y[:-back][-DAYS_SEEN:].interpolate().dropna(), y.to_numpy()[-back:][:DAYS_AHEAD]


def young(folder, step):
    """Every fifth gapless series of the panels of one step, with 18 months of history."""
    if folder is None:
        skip("the panels")
        return
    for _, own_step, history, past, future in panels.windows(folder):
        if (own_step, history) == (step, "young"):
            for name in past.dropna(axis=1).columns[::5]:
                yield past[name].to_period(), future[name].to_numpy()


def forecasters(period):
    """The wrapper does not look into ForecastByLevel, so the last two differ in the widening."""
    return {
        "naive, given the period": NaiveForecaster(sp=period),
        "naive, wrapped": PeriodForecaster(NaiveForecaster()),
        "smoothing, given the period": AutoETS(seasonal="add", sp=period),
        "smoothing, wrapped": PeriodForecaster(AutoETS()),
        "smoothing, wrapped, all removed": PeriodForecaster(ForecastByLevel(AutoETS())),
        "smoothing, after the detector": AutoSeasonality() * AutoETS(),
    }


def covered(forecaster, y, future):
    with warnings.catch_warnings(record=True):
        try:
            ends = forecaster.fit(y).predict_interval(
                np.arange(len(future)) + 1, coverage=COVERAGES
            )
        except ValueError:  # a seasonal AutoETS needs two cycles
            return np.full((1, len(COVERAGES)), np.nan)
    known = ~np.isnan(future)
    ends, future = ends.to_numpy(float)[known], future[known, None]
    return (ends[:, ::2] <= future) & (future <= ends[:, 1::2])


def main():
    parser = parser_with_folder(__doc__)
    parser.add_argument("--every", type=int, default=14, help="take every Nth series of M3")
    options = parser.parse_args()
    sets = {
        "M3 monthly": (12, monthly(options.folder, options.every)),
        "daily": (7, daily(options.folder)),
        "young, monthly": (12, young(options.folder, "M")),
        "young, weekly": (52, young(options.folder, "W")),
        "young, daily": (7, young(options.folder, "D")),
    }
    for title, (period, windows) in sets.items():
        if windows := list(windows):
            shares = {
                name: np.vstack([covered(one, *window) for window in windows]).mean(axis=0)
                for name, one in forecasters(period).items()
            }
            print(f"{title}, {len(windows)} forecasts")
            print(pd.DataFrame(shares, COVERAGES).T.round(3), flush=True)


if __name__ == "__main__":
    main()
