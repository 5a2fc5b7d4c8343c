"""Forecasts of the `wild` series with detected seasons, over those told the calendar's.

Run: python -m tests.benchmarks.wild_forecasts [--data FOLDER]
It prints geometric means of the ratios of mean absolute errors, from two origins a series.
"""

import warnings

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from sktime.forecasting.exp_smoothing import ExponentialSmoothing
from sktime.forecasting.naive import NaiveForecaster
from statsmodels.tsa import seasonal

from sktime_period import AutoSeasonality, PeriodForecaster
from tests.benchmarks.sources import load, parser_with_folder

TOLD = {"D": (7, 365), "h": (24, 168), "W": (52,)}
HORIZON = {"D": 28, "h": 48, "W": 13}
HISTORY = {"D": 1500, "h": 3000, "W": 600}


def splits(records):
    for record in records:
        freq = record.get("freq", "").partition("-")[0]
        is_business = record["domain"] not in ("intermittent", "tides", "server")
        if (
            freq in TOLD
            and record["periods"]
            and is_business
            and np.isnan(record["y"]).mean() <= 0.05
        ):
            dates = pd.date_range(record["start"], periods=len(record["y"]), freq=record["freq"])
            y = pd.Series(record["y"], dates)
            for origin in (len(y) - HORIZON[freq], len(y) - 4 * HORIZON[freq]):
                past = y[:origin].interpolate()[-HISTORY[freq] :]
                if len(past) >= 2 * TOLD[freq][0] + 5:
                    yield freq, past, y.to_numpy()[origin : origin + HORIZON[freq]]


def ratios(freq, past, future):
    warnings.simplefilter("ignore")
    steps, bare = np.arange(len(future)), past.reset_index(drop=True)

    def error(model, y, season=0.0):
        return np.nanmean(np.abs(model.fit(y).predict(steps + 1).to_numpy() + season - future))

    periods = [period for period in TOLD[freq] if 2 * period < len(past)]
    fitted = seasonal.MSTL(bare.to_numpy(), periods=periods, stl_kwargs={"seasonal_deg": 0}).fit()
    parts = fitted.seasonal.reshape(len(past), -1)
    repeated = sum(parts[steps % period - period, i] for i, period in enumerate(periods))
    told = TOLD[freq][0]
    return {
        "freq": freq,
        "removed / MSTL": error(AutoSeasonality() * ExponentialSmoothing(), past)
        / error(ExponentialSmoothing(), bare - parts.sum(axis=1), repeated),
        "fed / told, smoothing": error(PeriodForecaster(ExponentialSmoothing()), past)
        / error(ExponentialSmoothing(seasonal="add", sp=told), bare),
        "fed / told, naive": error(PeriodForecaster(NaiveForecaster()), past)
        / error(NaiveForecaster(sp=told), bare),
    }


def main():
    records = load("wild", parser_with_folder(__doc__).parse_args().folder)
    if records:
        table = pd.DataFrame(Parallel(-1)(delayed(ratios)(*one) for one in splits(records)))
        print(np.exp(np.log(table.set_index("freq")).groupby("freq").mean()).round(3).to_string())


if __name__ == "__main__":
    main()
