"""What the seasons cost in a grid search and on a wrapped panel, and what feeding them gains.

Run: python -m tests.benchmarks.searches [search] [panel] [feeding] [--data FOLDER]
Times are of the CPU. The fits take turns, so that a busy spell of the machine slows all alike, and
each figure is the turns' median. Only `feeding` needs the folder.
"""

import tempfile
import time
import warnings

import holidays
import numpy as np
import pandas as pd
from sktime.forecasting.exp_smoothing import ExponentialSmoothing
from sktime.forecasting.model_selection import ForecastingGridSearchCV
from sktime.forecasting.naive import NaiveForecaster
from sktime.split import ExpandingWindowSplitter

from sktime_period import AutoSeasonality, PeriodForecaster
from tests.benchmarks.panels import PLANS
from tests.benchmarks.sources import run_parts, skip

RUNS = 9


def seconds(call, *arguments):
    start = time.process_time()
    call(*arguments)
    return time.process_time() - start


def shop(rng, days):
    """Daily counts with a week, a year and German holidays."""
    week = np.array([1, 1, 1, 1.1, 1.3, 1.6, 0.4])[days.day_of_week]
    year = 1 + 0.3 * np.sin(2 * np.pi * days.day_of_year / 365.25)
    closed = days.isin(pd.to_datetime(list(holidays.country_holidays("DE", years=set(days.year)))))
    return pd.Series(1.0 * rng.poisson(60 * week * year * (1 - 0.6 * closed)), days)


def product(rng, months):
    """Monthly sales with a year of their own."""
    year = rng.normal(0, 0.15, 12)[months.month - 1]
    return pd.Series(100 * np.exp(year + rng.normal(0, 0.05, len(months))), months)


def search(given):
    """Ten settings on five folds of four years of days. Each run starts with an empty cache."""
    y = shop(np.random.default_rng(0), pd.date_range("2020", "2023-12-31"))
    cv, bare = ExpandingWindowSplitter(range(1, 15), 1200, 60), NaiveForecaster("mean")
    models = {
        "bare": ("", lambda _: bare),
        "pipeline": ("NaiveForecaster__", lambda season: season * bare),
        "wrapper": ("forecaster__", lambda season: PeriodForecaster(bare, season)),
    }

    def run(path, make, caches):
        with tempfile.TemporaryDirectory() as folder:
            model = make(AutoSeasonality(memory=folder if caches else None))
            grid = {f"{path}window_length": range(14, 154, 14)}
            return seconds(ForecastingGridSearchCV(model, cv, grid, backend=None).fit, y)

    runs = [
        {
            (name, caches): run(*one, caches)
            for name, one in models.items()
            for caches in (False, True)
        }
        for _ in range(RUNS)
    ]
    times = pd.DataFrame(map(pd.Series, runs))
    alone = times.pop("bare").mean(axis=1)
    ratios = times.div(alone, axis=0).median().unstack().rename_axis(columns="memory")
    print(f"The bare search takes {alone.median():.2f} s. Over that:")
    print(ratios.round(1).to_string())


def panel(given):
    """A wrapped panel's fit, over the detector's plus that of the forecaster, given the period."""
    rng = np.random.default_rng(0)
    months, days = pd.period_range("2019", periods=72, freq="M"), pd.date_range("2022", periods=800)
    panels = {
        "100 series of 72 months": (12, [product(rng, months) for _ in range(100)]),
        "20 series of 800 days": (7, [shop(rng, days) for _ in range(20)]),
    }
    rows = {}
    for name, (sp, series) in panels.items():
        y = pd.concat(dict(enumerate(series)), names=["id", "time"]).to_frame("y")
        for bare in (NaiveForecaster("mean", sp=sp), ExponentialSmoothing(seasonal="mul", sp=sp)):
            models = {
                "detector": AutoSeasonality(),
                "bare": bare,
                "wrapped": PeriodForecaster(bare),
            }
            runs = [{key: seconds(one.fit, y) for key, one in models.items()} for _ in range(RUNS)]
            times = pd.DataFrame(runs).eval("ratio = wrapped / (detector + bare)")
            rows[name, type(bare).__name__] = times.median()
    print(pd.DataFrame(rows).T.round(2).to_string())


def feeding(given):
    """Wrapped exponential smoothing's error on real panels, over that with all seasons removed."""
    if given.folder is None:
        return skip("the panels")
    folder, rows = given.folder / "panels", {}
    for name, step in pd.read_csv(folder / "index.csv", index_col="name")["step"].items():
        wide = pd.read_csv(folder / f"{name}.csv.gz", index_col=0, parse_dates=True).asfreq(step)
        with tempfile.TemporaryDirectory() as memory:
            season = AutoSeasonality(memory=memory)
            trials = [
                {"series": column, **errors(season, past, future)}
                for column, y in wide.astype(float).items()
                for past, future in windows(y, *PLANS[step[0]])
            ]
        means = pd.DataFrame(trials).groupby("series").mean()
        ratios = np.sqrt((means["wrapped"] + 1e-8) / (means["removed"] + 1e-8))
        rows[name] = {"ratio": np.exp(np.log(ratios).mean()), "fed": means["fed"].mean()}
    print(pd.DataFrame(rows).T.round(3).to_string())


def windows(y, horizon, backs, histories):
    for back in backs:
        past, future = y.iloc[: -horizon * back], y.iloc[-horizon * back :].iloc[:horizon]
        past = past.iloc[-histories["all"] :]
        if past.count() >= 8 and past.iloc[-horizon:].count() and future.count() and past.any():
            yield past.loc[past.first_valid_index() :], future


def errors(season, past, future):
    steps = np.arange(1, len(future) + 1)
    wrapper = PeriodForecaster(ExponentialSmoothing(), season).fit(past)
    adjusted = season.fit_transform(past).interpolate().reset_index(drop=True)
    level = ExponentialSmoothing().fit(adjusted).predict(steps).set_axis(future.index)
    forecasts = {"wrapped": wrapper.predict(steps), "removed": season.inverse_transform(level)}
    squares = {key: ((one - future) / past.abs().mean()) ** 2 for key, one in forecasts.items()}
    return {**pd.DataFrame(squares).mean(), "fed": wrapper.fed_params_["sp"] is not None}


if __name__ == "__main__":
    # statsmodels switches its convergence warnings back on when it is first imported.
    warnings.showwarning = lambda *_: None
    run_parts(__doc__, search, panel, feeding)
