"""Both wrappers on every ordinary index."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.linear_model import LinearRegression
from sktime.forecasting.ardl import ARDL
from sktime.forecasting.base import ForecastingHorizon
from sktime.forecasting.compose import ForecastingPipeline, YfromX, make_reduction
from sktime.forecasting.exp_smoothing import ExponentialSmoothing
from sktime.forecasting.model_evaluation import evaluate
from sktime.forecasting.naive import NaiveForecaster
from sktime.forecasting.sarimax import SARIMAX
from sktime.forecasting.theta import ThetaForecaster
from sktime.forecasting.trend import TrendForecaster
from sktime.split import ExpandingWindowSplitter
from sktime.transformations.bootstrap import STLBootstrapTransformer
from sktime.transformations.compose import YtoX
from sktime.transformations.date import DateTimeFeatures
from sktime.transformations.detrend import Deseasonalizer, STLTransformer
from sktime.transformations.detrend.mstl import MSTL
from sktime.transformations.fourier import FourierFeatures
from sktime.transformations.impute import Imputer

from sktime_period import AutoSeasonality, PeriodForecaster, PeriodTransformer
from tests.estimators.wrappers.indexes import (
    AHEAD,
    DROPPED,
    INDEXES,
    as_read,
    assert_close,
    dates,
    panel,
    seasonal,
    split,
)

MODELS = {
    "naive": NaiveForecaster(),
    "theta": ThetaForecaster(),
    "smoothing": ExponentialSmoothing(),
    "deseasonalised mean": Deseasonalizer() * NaiveForecaster("mean"),
    "waves": ForecastingPipeline([YtoX(), FourierFeatures([12], [2]), SARIMAX(order=(0, 0, 0))]),
    "line": TrendForecaster(),
    "reduction": make_reduction(LinearRegression(), window_length=3),
}
SOME = ["month ends", "local days", "working days", "half hours", "every fifth integer"]
DAYS = seasonal(*INDEXES["days"])


def example(kind, dropped=DROPPED):
    y = seasonal(*INDEXES[kind])
    return y, *split(y, dropped)


def absolute(times):
    return ForecastingHorizon(times, is_relative=False)


@pytest.mark.parametrize("dropped", [[], DROPPED], ids=["whole", "gapped"])
@pytest.mark.parametrize("kind", INDEXES)
def test_each_index_forecasts_as_a_plain_range_does(kind, dropped):
    y, train, test = example(kind, dropped)
    plain = split(y.reset_index(drop=True), dropped)[0]
    # The same length for both, so that only the hand-over differs.
    detector = AutoSeasonality(candidates=[INDEXES[kind][1]])
    for name, model in MODELS.items():
        forecast, expected = (
            PeriodForecaster(model, detector).fit(one).predict(AHEAD) for one in (train, plain)
        )
        assert_close(forecast, test)
        np.testing.assert_allclose(forecast, expected, atol=0.01, err_msg=name)


@given(
    freq=st.sampled_from(
        ["20s", "5min", "h", "3h", "D", "B", "W-TUE", "MS", "ME", "BMS", "QE-NOV"]
    ),
    unit=st.sampled_from(["s", "ms", "us", "ns"]),
    zone=st.sampled_from([None, "UTC", "Europe/London", "Australia/Sydney", "Asia/Kolkata"]),
    day=st.integers(0, 4000),
    dropped=st.lists(st.integers(0, 140), max_size=15, unique=True),
    period=st.integers(3, 12),
)
def test_any_frequency_unit_zone_and_dropped_rows(freq, unit, zone, day, dropped, period):
    start = pd.Timestamp("1995-01-01 09:00") + pd.Timedelta(days=day)
    y = seasonal(as_read(dates(freq, start, tz=zone, unit=unit)), period)
    train, test = split(y, dropped)
    assert_close(PeriodForecaster(ThetaForecaster()).fit(train).predict(AHEAD), test)
    transformer = PeriodTransformer(Deseasonalizer()).fit(train)
    assert_close(transformer.transform(test), 0 * test + 50)


@pytest.mark.parametrize("kind", SOME)
@pytest.mark.parametrize("model", [ThetaForecaster(), ThetaForecaster(deseasonalize=False)])
def test_every_kind_of_horizon_and_forecast(kind, model):
    y, train, test = example(kind)
    wrapper = PeriodForecaster(model).fit(train)
    some = test.iloc[[1, 4, 9]]
    assert_close(wrapper.predict([2, 5, 10]), some)
    assert_close(wrapper.predict(absolute(some.index)), some)
    assert_close(wrapper.predict([-13, -1, 0, 2]), y.iloc[[-28, -16, -15, -13]])
    assert_close(wrapper.predict_residuals(train), 0 * train)
    assert_close(wrapper.predict_interval(AHEAD).mean(axis=1), test)
    assert_close(wrapper.predict_quantiles(AHEAD, alpha=[0.5]).iloc[:, 0], test)
    assert_close(wrapper.predict_var(AHEAD).iloc[:, 0], 0 * test + 0.25, within=0.2)
    assert_close(wrapper.predict_proba(AHEAD).mean().iloc[:, 0], test)


@pytest.mark.parametrize("kind", SOME)
def test_an_absolute_horizon_in_fit(kind):
    _, train, test = example(kind)
    direct = make_reduction(LinearRegression(), window_length=3, strategy="direct")
    assert_close(PeriodForecaster(direct).fit(train, fh=absolute(test.index)).predict(), test)


@pytest.mark.parametrize("kind", [*SOME, "timedeltas"])
def test_backtests(kind):
    _, train, test = example(kind)
    cv = ExpandingWindowSplitter([1, 2, 3, 4], initial_window=len(train) - 20, step_length=10)
    wrapper = PeriodForecaster(NaiveForecaster(), cv=cv).fit(train)
    assert wrapper.sp_ == INDEXES[kind][1]
    assert_close(wrapper.predict(AHEAD), test)


def test_sktimes_own_evaluation():
    cv = ExpandingWindowSplitter([1, 2, 3], initial_window=120, step_length=10)
    train = example("month ends")[1]
    with pytest.warns(UserWarning, match="absent rows"):
        scores = evaluate(PeriodForecaster(ThetaForecaster()), cv, train, error_score="raise")
    assert scores.iloc[:, 0].max() < 0.03


@pytest.mark.parametrize("kind", SOME)
def test_exogenous_data_with_gaps_of_their_own(kind):
    y = seasonal(*INDEXES[kind])
    X = pd.DataFrame({"x": np.random.default_rng(1).normal(size=len(y))}, y.index)
    train, test = split(y + 3 * X["x"], DROPPED)
    wrapper = PeriodForecaster(ARDL(lags=1, order=0)).fit(train, X.loc[train.index])
    whole = PeriodForecaster(ARDL(lags=1, order=0)).fit(train, X)
    assert_close(whole.predict(AHEAD, X), test, within=1)
    test = test.drop(test.index[4])
    assert_close(wrapper.predict(absolute(test.index), X.loc[test.index]), test, within=1)
    with pytest.raises(ValueError, match="X has no rows"):
        wrapper.predict(AHEAD, X.loc[train.index])


@pytest.mark.parametrize("kind", ["month starts", "early working hours", "decimal years"])
def test_panels(kind):
    _, train, test = example(kind, [])
    wrapper = PeriodForecaster(NaiveForecaster()).fit(panel({"b": train, "a": train.iloc[9:] + 20}))
    assert_close(wrapper.predict(AHEAD), panel({"b": test, "a": test + 20}))


@pytest.mark.parametrize("kind", [*SOME, "decimal years"])
@pytest.mark.parametrize("transformer", [Deseasonalizer(), STLTransformer(), MSTL()])
def test_a_transformer_keeps_times_and_gaps(kind, transformer):
    _, train, test = example(kind)
    train.iloc[[0, 70]] = np.nan
    wrapper = PeriodTransformer(transformer)
    output = wrapper.fit_transform(train)
    assert output.isna().equals(train.isna())
    assert_close(output.dropna(), 0 * train.dropna() + 50)
    later = test.iloc[[3, 4, 8, 13]]
    assert_close(wrapper.transform(later), 0 * later + 50)
    assert_close(wrapper.update(test.iloc[2:6]).transform(later), 0 * later + 50)


def test_transformers_that_make_columns_or_panels():
    _, train, test = example("half hours")
    waves = PeriodTransformer(FourierFeatures([3], [1])).fit(train).transform(test)
    steps = np.arange(300)[-14:]
    assert_close(waves["sin_12_1"], pd.Series(np.sin(2 * np.pi * steps / 12), test.index), 1e-9)
    samples = PeriodTransformer(STLBootstrapTransformer(n_series=2)).fit_transform(train)
    assert_close(samples.loc["synthetic_1"].iloc[:, 0], train)


def as_file(y, **options):
    return pd.read_csv(io.StringIO(y.rename("y").to_csv()), index_col="day", **options)["y"]


@pytest.mark.parametrize(
    "untidy",
    [
        as_file,
        lambda y: as_file(y, dtype_backend="pyarrow"),
        lambda y: y.set_axis(pd.Index(y.index.date, name="day")),
        lambda y: y[::-1],
        lambda y: pd.concat([y, y[10:40] + 0.1]),
        lambda y: y.round().astype("Int64"),
    ],
    ids=["text", "pyarrow", "date objects", "newest first", "repeats", "nullable"],
)
def test_untidy_rows(untidy):
    train, test = split(DAYS, DROPPED)
    given = untidy(train)
    forecast = PeriodForecaster(ThetaForecaster()).fit(given).predict(AHEAD)
    assert_close(forecast.set_axis(forecast.index.as_unit(test.index.unit)), test)
    transformer = PeriodTransformer(Deseasonalizer()).fit(given)
    output = transformer.transform(given)
    assert_close(output, pd.Series(50, given.index))
    assert_close(transformer.inverse_transform(output), given.astype(float), within=1e-9)


def test_rows_that_keep_the_wall_clock_across_daylight_saving():
    hours = pd.date_range("2024-03-10", "2024-10-27 20:00", freq="h", tz="Europe/Berlin")
    y = seasonal(hours) + 20 * (hours.hour < 5)
    forecast = PeriodForecaster(NaiveForecaster("mean")).fit(y[:-30]).predict(np.arange(1, 31))
    assert_close(forecast, y[-30:], within=0.6)


def test_a_relative_horizon_skips_what_is_always_closed():
    hours = dates("h", rows=24 * 30)
    days = dates("D", rows=300)
    holidays = pd.offsets.CDay(holidays=["2005-03-01", "2005-08-03"])
    for index, pattern in [
        (hours[(hours.hour >= 9) & (hours.hour < 17)], "hour"),
        (days[days.day_of_week < 4], "day_of_week"),
        (dates(holidays), "day_of_week"),
    ]:
        train, test = split(seasonal(index) + 8 * (getattr(index, pattern) % 3))
        assert_close(PeriodForecaster(NaiveForecaster()).fit(train).predict(AHEAD), test)


def test_a_loggers_jitter():
    jitter = pd.to_timedelta(np.random.default_rng(0).integers(-20, 20, 160), "s")
    train, test = split(seasonal(dates("h") + jitter, 6), DROPPED)
    wrapper = PeriodForecaster(ThetaForecaster()).fit(train)
    assert_close(wrapper.predict(absolute(test.index)), test)
    assert_close(wrapper.predict([-1, 0]), train[-2:])


@pytest.mark.parametrize("rows", [1, 2, 3])
@pytest.mark.parametrize("freq", ["MS", "B", "h"])
def test_a_declared_frequency_serves_a_few_rows(freq, rows):
    y = seasonal(dates(freq, rows=rows + 14))
    assert_close(PeriodForecaster(NaiveForecaster()).fit(y[:rows]).predict(AHEAD), y[rows:])


@pytest.mark.parametrize("kind", ["days", "half hours"])
def test_a_model_that_reads_the_calendar_gets_it(kind):
    _, train, test = example(kind)
    features = DateTimeFeatures(manual_selection=["day_of_week"], keep_original_columns=False)
    model = ForecastingPipeline([YtoX(), features, YfromX(LinearRegression())])
    wrapper = PeriodForecaster(model).fit(train)
    assert_close(wrapper.predict(AHEAD), test)
    assert wrapper.forecaster_.cutoff.day_of_week[0] == train.index[-1].day_of_week


def test_gaps_are_filled_from_trend_and_season_unless_the_model_takes_them():
    truth = seasonal(dates("D"), 7) + np.arange(160) / 2
    y = truth.drop(truth.index[100:110])
    filled = PeriodForecaster(NaiveForecaster("drift"), params="sp").fit(y).forecaster_._cur_y
    np.testing.assert_allclose(filled, truth, atol=2)
    for model in (NaiveForecaster(), Imputer("constant", value=-1) * NaiveForecaster("mean")):
        wrapper = PeriodForecaster(model).fit(y)
        inner = getattr(wrapper.forecaster_, "forecaster_", wrapper.forecaster_)
        assert (inner._cur_y.fillna(-1) == -1).sum() == 10


def test_missing_values_at_both_ends():
    train, test = split(DAYS.mask((np.arange(160) < 9) | (np.arange(160) // 2 == 72)))
    wrapper = PeriodForecaster(ExponentialSmoothing()).fit(train)
    assert_close(wrapper.predict(AHEAD), test)
    assert wrapper.predict(absolute(train.index)).isna().sum() == 9


def test_times_that_fit_no_grid_are_refused():
    uneven = pd.Timestamp("2024") + pd.to_timedelta(np.random.default_rng(0).random(99), "D")
    for wrapper in (PeriodForecaster(NaiveForecaster()), PeriodTransformer(Deseasonalizer())):
        with pytest.raises(ValueError, match=r"uneven.*IrregularDecomposer"):
            wrapper.fit(seasonal(uneven.sort_values(), 7))
    wrapper = PeriodForecaster(NaiveForecaster()).fit(example("working days")[1])
    with pytest.raises(ValueError, match="between the steps"):
        wrapper.predict(absolute(pd.DatetimeIndex(["2005-09-03"])))
