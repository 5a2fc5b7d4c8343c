"""The built-in example: real data, and what its season is worth to a forecast."""

import numpy as np
import pandas as pd
from sktime.datasets import load_airline, load_solar
from sktime.forecasting.naive import NaiveForecaster
from statsmodels.datasets import co2

from sktime_period._estimators.detectors.auto_seasonality import AutoSeasonality

HELD_OUT_SHARE = 1 / 6


def load_example(name: str) -> pd.Series:
    """Return a series that sktime or statsmodels ships."""
    if name == "co2":
        return co2.load_pandas().data["co2"]
    return load_airline() if name == "airline" else load_solar(api_version=None)


def hold_out_report(y: pd.Series) -> str:
    """Forecast the series' last part with and without its season."""
    count = round(HELD_OUT_SHARE * len(y))
    train, test = y.iloc[:-count].interpolate(), y.iloc[-count:]
    forecasters = {
        "with the season": (
            'AutoSeasonality() * NaiveForecaster("drift")',
            AutoSeasonality() * NaiveForecaster("drift"),
        ),
        "without the season": ('NaiveForecaster("drift")', NaiveForecaster("drift")),
    }
    lines = [f"Mean absolute error on the last {count} points, held out:"]
    for label, (code, forecaster) in forecasters.items():
        predicted = forecaster.fit(train).predict(np.arange(1, count + 1))
        lines.append(f"  {label:<19}{(test - predicted).abs().mean():7.3g}  {code}")
    return "\n".join(lines)
