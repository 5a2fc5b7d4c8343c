"""Forecasts of real business panels, beside those of AutoETS, MSTL, LightGBM and seasonal naive.

Run: python -m tests.benchmarks.panels --data FOLDER [--peers PYTHON]
The peers' errors are those stored beside the panels. With a Python that has statsforecast and
mlforecast, their times are measured too.
"""

import subprocess
import time
import warnings
from collections import Counter

import numpy as np
import pandas as pd

from sktime_period import AutoSeasonality
from tests.benchmarks.dated import smoothed_level
from tests.benchmarks.sources import parser_with_folder, skip

# By step: the horizon, how many horizons before the end each forecast starts, and the most points
# of a whole history and of a young one.
PLANS = {
    "M": (12, (1, 2), {"all": 144, "young": 18}),
    "Q": (4, (1, 2, 3), {"all": 80}),
    "W": (13, (1, 2, 3, 4), {"all": 999, "young": 78}),
    "D": (28, (1, 4, 7, 10), {"all": 1200, "young": 546}),
    "h": (168, (1, 9, 17), {"all": 4800}),
}
PEERS = ["flat", "naive", "AutoETS", "MSTL", "LightGBM"]
# The panels on which all are timed, with the seasons that the peers are given.
TIMED = {"aus_retail": [12], "walmart": [52], "nn5_cash": [7, 365]}
PEER_TIMES = """
import sys, time, warnings, pandas as pd, lightgbm, mlforecast, statsforecast
from statsforecast.models import MSTL, AutoETS, SeasonalNaive
warnings.simplefilter("ignore")
path, step, *periods = sys.argv[1:]
periods = [int(period) for period in periods]
wide = pd.read_csv(path, index_col=0, parse_dates=True).asfreq(step)
wide = wide[-1200 if step == "D" else -144 :]
wide = wide.interpolate(limit_direction="both").rename_axis(index="ds", columns="unique_id")
long = wide.unstack().rename("y").reset_index()
boosted = lightgbm.LGBMRegressor(verbose=-1, n_jobs=1)
lags = sorted({1, 2, 3, periods[0]})
for name, model in {"naive": SeasonalNaive(periods[0]), "AutoETS": AutoETS(periods[0]),
                    "MSTL": MSTL(periods), "LightGBM": None}.items():
    for rows in (long[long["unique_id"] == wide.columns[0]], long):  # the first turn warms up
        start = time.process_time()
        if model:
            statsforecast.StatsForecast([model], step).forecast(df=rows, h=12)
        else:
            trees = mlforecast.MLForecast(boosted, step, lags, date_features=["month"])
            trees.fit(rows).predict(12)
    print(name, round(1000 * (time.process_time() - start) / wide.shape[1], 1), end="; ")
"""


def steps_of(folder):
    return pd.read_csv(folder / "panels/index.csv", index_col="name")["step"]


def windows(folder):
    """Yield a panel's name, its step and the kind of history, with a past and its future."""
    for name, freq in steps_of(folder).items():
        wide = pd.read_csv(folder / f"panels/{name}.csv.gz", index_col=0, parse_dates=True)
        wide = wide.asfreq(freq).astype(float)
        horizon, starts, histories = PLANS[freq[0]]
        for history, most in histories.items():
            for start in starts:
                end = len(wide) - horizon * start
                past, future = wide.iloc[max(end - most, 0) : end], wide.iloc[end : end + horizon]
                has_data = (past.count() >= 8) & (past.gt(0).sum() >= 3)
                is_current = past.iloc[-horizon:].notna().any() & future.notna().any()
                if (usable := has_data & is_current).sum() >= 8:
                    yield name, freq[0], history, past.loc[:, usable], future.loc[:, usable]


def forecast(past, times, step):
    season = AutoSeasonality().fit(past)
    width = 24 if step == "h" else 1
    levels = {
        name: smoothed_level(y.to_numpy(), width) for name, y in season.transform(past).items()
    }
    return season.inverse_transform(pd.DataFrame(levels, times))


def main():
    parser = parser_with_folder(__doc__)
    parser.add_argument("--peers", help="a Python with statsforecast, mlforecast and lightgbm")
    options = parser.parse_args()
    if options.folder is None:
        skip("the panels")
        return
    warnings.simplefilter("ignore")
    squares, seconds, fits = {}, Counter(), Counter()
    for name, step, history, past, future in windows(options.folder):
        start = time.process_time()
        misses = forecast(past, future.index, step) - future
        seconds[history, name] += time.process_time() - start
        fits[history, name] += past.shape[1]
        key = history, name, str(past.index[-1].date())
        squares[key] = (misses**2).mean() / past.abs().mean() ** 2

    ours = pd.concat(squares, names=["history", "panel", "cutoff", "series"])
    stored = options.folder.parent / "reference/panel_errors.csv.gz"
    table = pd.read_csv(stored, index_col=[0, 1, 2, 3], dtype={"series": str}).loc[
        ours.index, PEERS
    ]
    errors = np.sqrt(table.assign(ours=ours).groupby(["history", "panel", "series"]).mean() + 1e-8)
    ratios = errors[PEERS].div(errors["ours"], axis=0).clip(0.2, 5)
    logs = np.log(ratios).groupby(["history", "panel"]).mean()
    times = [1000 * seconds[key] / fits[key] for key in logs.index]
    print("Each one's error over ours, and our milliseconds a series")
    print(np.exp(logs).assign(ms=times).round(2).to_string())
    print(np.exp(logs.groupby("history").mean()).round(2).to_string())
    for name, periods in TIMED.items() if options.peers else ():
        arguments = [
            options.folder / f"panels/{name}.csv.gz",
            steps_of(options.folder)[name],
            *periods,
        ]
        print(
            name,
            subprocess.check_output(
                [options.peers, "-c", PEER_TIMES, *map(str, arguments)], text=True
            ),
        )


if __name__ == "__main__":
    main()
