"""What a detected season is worth to a forecast, on M3's monthly and quarterly series.

Run: python -m tests.benchmarks.forecasts [--data FOLDER]
"""

import warnings

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from sklearn.ensemble import RandomForestClassifier
from sklearn.model_selection import KFold, cross_val_predict
from sklearn.pipeline import make_pipeline
from sktime.forecasting.exp_smoothing import ExponentialSmoothing
from sktime.forecasting.naive import NaiveForecaster
from sktime.forecasting.theta import ThetaForecaster
from sktime.param_est.seasonality import SeasonalityACF
from sktime.transformations.difference import Differencer

from sktime_period import (
    SAZED,
    FindFrequency,
    PeriodForecaster,
    RobustPeriod,
    SeriesCharacteristics,
)
from tests.benchmarks.sources import load, parser_with_folder


def mase(forecaster, record):
    """Scale the error by the seasonal naive one at the calendar's period, whatever was detected."""
    y, future, period = record["y"], np.array(record["future"]), (record["periods"] or [1])[0]
    with warnings.catch_warnings(record=True):
        predicted = forecaster.fit(pd.Series(y)).predict(np.arange(1, len(future) + 1))
    return np.abs(predicted.to_numpy() - future).mean() / np.abs(y[period:] - y[:-period]).mean()


def theta_by_detector(record):
    acf = Differencer() * SeasonalityACF(nlags=len(record["y"]) // 2)
    detectors = {
        "AutoSeasonality": None,
        "Differencer * SeasonalityACF": acf,
        "SAZED": SAZED(),
        "RobustPeriod": RobustPeriod(),
        "FindFrequency": FindFrequency(),
    }
    forecasters = {
        "the calendar's period": ThetaForecaster(sp=record["periods"][0]),
        "no season": ThetaForecaster(sp=1),
        **{name: PeriodForecaster(ThetaForecaster(), one) for name, one in detectors.items()},
    }
    return {name: mase(forecaster, record) for name, forecaster in forecasters.items()}


def by_forecaster(record):
    forecasters = {
        "Theta": PeriodForecaster(ThetaForecaster()),
        "damped Holt-Winters": PeriodForecaster(ExponentialSmoothing("add", damped_trend=True)),
        "seasonal naive": PeriodForecaster(NaiveForecaster()),
        "drift": NaiveForecaster("drift"),
    }
    return {name: mase(forecaster, record) for name, forecaster in forecasters.items()}


def table(function, records):
    return pd.DataFrame(
        Parallel(-1, batch_size=20)(delayed(function)(record) for record in records)
    )


def main():
    parser = parser_with_folder(__doc__)
    records = load("m3", parser.parse_args().folder)
    if not records:
        return

    means = table(
        theta_by_detector, [r for r in records if r["kind"] in ("monthly", "quarterly")]
    ).mean()
    print(pd.DataFrame({"MASE": means, "ratio": means / means.iloc[0]}).round(3))

    errors = table(by_forecaster, records)
    chooser = make_pipeline(
        SeriesCharacteristics(n_jobs=-1), RandomForestClassifier(random_state=0)
    )
    series, folds = [record["y"] for record in records], KFold(5, shuffle=True, random_state=0)
    picks = cross_val_predict(chooser, series, errors.to_numpy().argmin(axis=1), cv=folds)
    picked = errors.to_numpy()[np.arange(len(picks)), picks]
    print(errors.assign(picked=picked, hindsight=errors.min(axis=1)).mean().round(3))


if __name__ == "__main__":
    main()
