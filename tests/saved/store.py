"""Store one of every public class with its answers: python -m tests.saved.store NAME

Run it once for each release whose fitted state differs from the last one's.
"""

import pickle
import sys
from importlib.metadata import version
from pathlib import Path

import holidays
import numpy as np
import pandas as pd
from sktime.forecasting.compose import YfromX
from sktime.forecasting.naive import NaiveForecaster
from sktime.forecasting.trend import STLForecaster, TrendForecaster
from sktime.transformations.detrend import Deseasonalizer, STLTransformer
from sktime.transformations.fourier import FourierFeatures

import sktime_period as sp

FOLDER = Path(__file__).with_name("every_class")
PUBLISHED = "SAZED RobustPeriod FindFrequency Autoperiod PeriodogramTest SeasonLength"


def made_with():
    """The major versions of the libraries whose own objects the pickle holds."""
    return {name: version(name).split(".")[0] for name in ("pandas", "scikit-learn", "sktime")}


def daily(rng):
    days = pd.date_range("2021-01-04", periods=1130)
    weekend = (days.day_of_week > 4) * np.where(np.arange(len(days)) < 950, 12, -6)
    year = 15 * np.cos(2 * np.pi * np.asarray(days.day_of_year) / 365.25)
    return pd.Series(90 + weekend + year + 25 * days.is_month_end + rng.normal(size=1130), days)


def questions():
    """Yield a fitted object, the name of a method, and its arguments."""
    rng = np.random.default_rng(0)
    y, later = (whole := daily(rng))[:-30], whole[-30:]
    months = pd.period_range("2010-01", periods=96, freq="M")
    wave = 1 + 0.3 * np.sin(np.pi * np.arange(96) / 6)
    growing = pd.Series((100 + 3 * np.arange(96)) * wave + rng.normal(size=96), months)
    plain = pd.Series(50 + rng.normal(size=96), months)
    hours = pd.date_range("2024-03-10", periods=24 * 35, freq="h", tz="Europe/Berlin")
    office = pd.Series(30.0 * (hours.hour > 8) + rng.normal(size=len(hours)), hours)
    panel = pd.concat({"a": growing, "b": plain}).to_frame("y")
    floats = growing.set_axis(np.arange(96) / 2)

    yield sp.detect(y), "to_frame", ()
    yield sp.detect_common([growing, growing + 5]), "to_frame", ()
    yield sp.AutoSeasonality().fit(y), "transform", (whole[-400:],)
    yield sp.AutoSeasonality().fit(office[:-48]), "inverse_transform", (office[-99:],)
    yield sp.AutoSeasonality().fit(y[y.index.day_of_week < 5]), "inverse_transform", (later,)
    yield sp.AutoSeasonality().fit(panel), "transform", (panel,)
    for name in PUBLISHED.split():
        yield getattr(sp, name)().fit(growing[:84]), "inverse_transform", (growing[72:],)
    for options in ({}, {"season_window": "auto"}, {"causal": True}, {"season_window": "1Y"}):
        yield sp.IrregularDecomposer(["7D", "1M"], **options).fit(y[-500:]), "transform", (later,)
    table = pd.DataFrame({"date": whole.index})
    yield sp.SeasonalFeatures().fit(table[:-30], y), "transform", (table[-30:],)
    for kind in (sp.PeriodFeatures, sp.SeriesCharacteristics):
        yield kind().fit([growing]), "transform", ([growing, plain],)
    waves = FourierFeatures([12], [2]) ** YfromX.create_test_instance()
    for forecaster, series in [
        (NaiveForecaster(), y.drop(y.index[[40, 700]])),
        (TrendForecaster(), growing),
        (TrendForecaster(), floats),
        (STLForecaster(), plain),
        (waves, plain),
        (NaiveForecaster(), panel),
    ]:
        yield sp.PeriodForecaster(forecaster).fit(series, fh=[1, 2, 9]), "predict", ()
    yield sp.PeriodTransformer(Deseasonalizer()).fit(y), "transform", (later,)
    stand_in = sp.PeriodTransformer(STLTransformer(return_components=True))
    yield stand_in.fit(plain), "transform", (plain,)
    yield from calendar_questions(rng)
    yield from young_questions(rng)


def calendar_questions(rng):
    """The same for holidays, zeros, products, regressors, windows and long tables."""
    days = pd.date_range("2021", "2024-06-30")
    german = holidays.country_holidays("DE")
    is_open = np.array([day not in german and day.day_of_week < 6 for day in days])
    summer = 1 - np.cos(np.asarray(days.day_of_year) / 58.1)
    mean = 40 + 10 * summer * (1 + 2 * (days.day_of_week == 5))
    shop = pd.Series(1.0 * rng.poisson(is_open * mean), days)
    y, later = shop[:"2023"], shop["2024":]
    table = pd.DataFrame({"date": days})
    X = pd.DataFrame({"heat": 8 * summer + rng.normal(0, 3, len(days))}, days)
    load = mean + 2 * X["heat"] + rng.normal(size=len(days))
    months = (load * is_open).resample("MS").sum()
    long = pd.concat([table.assign(shop=name)[:140] for name in "ab"], ignore_index=True)

    yield sp.AutoSeasonality().fit(y), "transform", (later,)
    yield sp.AutoSeasonality(holidays="DE").fit(months[:-3]), "inverse_transform", (months,)
    yield sp.AutoSeasonality(window="100D").fit(y).update(later[:9]), "transform", (later,)
    yield sp.IrregularDecomposer(["7D"], holidays="DE").fit(y), "transform", (later,)
    yield sp.detect_timeline(load[:300]), "to_frame", ()
    yield sp.SeasonalFeatures().fit(table[: len(y)], y), "transform", (table[-99:],)
    yield sp.SeasonalFeatures(id_col="shop").fit(long, shop[:280]), "transform", (long[-9:],)
    yield sp.PeriodForecaster(NaiveForecaster()).fit(y, fh=[1, 2, 89]), "predict_interval", ()
    regression = sp.PeriodForecaster(YfromX.create_test_instance()).fit(load[:-9], X[:-9])
    yield regression, "predict", ([1, 2, 9], X[-9:])


def young_questions(rng):
    """The same for assumed seasons, components, small factors and an object of holidays."""
    weeks = pd.date_range("2023-01-01", periods=100, freq="W")
    mean = 60 + 20 * np.sin(weeks.day_of_year / 58.1) + 40 * (weeks.day_of_year > 345)
    sales = pd.Series(np.asarray(mean) + rng.normal(size=100), weeks)
    hours = pd.date_range("2023-03-01", "2023-06-30", freq="h")
    french = holidays.France()
    is_busy = (hours.hour > 6) & np.array([hour not in french for hour in hours])
    visits = pd.Series(1.0 + rng.poisson(np.where(is_busy, 40, 1)), hours)

    yield sp.AutoSeasonality().fit(sales[:85]), "components", (sales,)
    yield sp.PeriodForecaster(NaiveForecaster()).fit(sales[:85], fh=[1, 19]), "predict_interval", ()
    yield sp.AutoSeasonality(holidays=holidays.France()).fit(visits), "transform", (visits[-1200:],)


if __name__ == "__main__":
    entries = [(one, name, given, getattr(one, name)(*given)) for one, name, given in questions()]
    with (FOLDER / f"{sys.argv[1]}.pickle").open("xb") as file:
        pickle.dump(made_with(), file)
        pickle.dump(entries, file)
