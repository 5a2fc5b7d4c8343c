import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.compose import make_column_transformer
from sklearn.linear_model import Ridge
from sklearn.model_selection import GridSearchCV, TimeSeriesSplit
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder
from sklearn.utils.estimator_checks import parametrize_with_checks

from sktime_period import AutoSeasonality, SeasonalFeatures

RNG = np.random.default_rng(0)
HOURS = pd.date_range("2024-01-08", periods=24 * 70, freq="h", tz="Europe/Paris")
OFFICE = 10.0 * ((HOURS.hour >= 9) & (HOURS.hour < 17) & (HOURS.day_of_week < 5))
X = pd.DataFrame({"price": RNG.normal(size=len(HOURS)), "when": HOURS})
Y = pd.Series(OFFICE + X["price"] + RNG.normal(0, 0.5, len(HOURS)))


def held_out_error(X, y, truth, count):
    model = make_pipeline(SeasonalFeatures(), Ridge()).fit(X[:-count], y[:-count])
    return np.abs(model.predict(X[-count:]) - np.asarray(truth)[-count:]).mean()


def test_a_ridge_gets_working_hours_on_weekdays():
    assert held_out_error(X, Y, OFFICE + X["price"], 168) < 0.25


def test_a_sine_gets_few_columns():
    y = np.sin(2 * np.pi * HOURS.hour / 24) + RNG.normal(0, 0.3, len(HOURS))
    names = SeasonalFeatures().fit(X, y).get_feature_names_out()
    assert list(names[:3]) == ["price", "day_sin_1", "day_cos_1"]
    assert len(names) <= 7


def test_calendar_days_get_flags():
    days = pd.date_range("2021", "2024-03-31")
    truth = 20.0 * days.is_month_end + 12 * (days.day == 15)
    table, y = pd.DataFrame(index=days), truth + RNG.normal(size=len(days))
    assert held_out_error(table, y, truth, 91) < 0.25
    flags = SeasonalFeatures().fit_transform(table, y)
    assert (flags["month_day_1_from_end"] == days.is_month_end).all()
    assert (flags["month_day_15"] == (days.day == 15)).all()


def test_a_year_seen_once_is_described_beside_a_week():
    days = pd.date_range("2022", periods=500)
    week = 5.0 * (days.day_of_week > 4) + RNG.normal(size=500)
    year = 9 * np.cos(2 * np.pi * days.day_of_year / 365)

    def seasons(y, **options):
        names = SeasonalFeatures(**options).fit(days, y).get_feature_names_out()
        return {name.partition("_")[0] for name in names}

    assert seasons(week + year) == {"week", "year"}
    assert seasons(week) == seasons(week + year, try_year=False) == {"week"}


def test_the_features_follow_the_detectors_assume():
    y = pd.Series(
        9 * np.sin(2 * np.pi * np.arange(75) / 50) + np.random.default_rng(0).normal(size=75)
    )
    steps = pd.DataFrame({"t": y.index})
    features = SeasonalFeatures(AutoSeasonality(assume=[50])).fit(steps, y)
    assert (features.periods_, features.assumed_periods_) == ((), (50,))
    assert "season_50_sin_1" in features.get_feature_names_out()
    days = pd.date_range("2022", periods=75, freq="W")
    assert SeasonalFeatures().fit(days, y).assumed_periods_ == (52,)
    assert SeasonalFeatures(AutoSeasonality(assume=None)).fit(days, y).assumed_periods_ == ()


@pytest.mark.parametrize(
    "convert",
    [
        pl.from_pandas,
        lambda X: X.set_index("when"),
        lambda X: X.assign(shop="a").set_index(["shop", "when"]),
        lambda X: X.assign(when=HOURS.astype(str)),
        lambda X: X.convert_dtypes(dtype_backend="pyarrow"),
    ],
)
def test_every_container_gives_the_same_columns(convert):
    output, expected = (SeasonalFeatures().fit_transform(one, Y) for one in (convert(X), X))
    assert type(output) is type(convert(X))
    assert list(output.columns) == list(expected)
    np.testing.assert_allclose(output.to_numpy().astype(float), expected, atol=1e-9)


def test_many_shops_a_day_in_any_order():
    days = pd.date_range("2024", periods=140).repeat(4)
    shops = pd.DataFrame({"shop": list("abcd") * 140, "date": days}).sample(frac=1, random_state=0)
    truth = 6 * (shops["date"].dt.day_of_week == 5) + 9 * (shops["shop"] == "a")
    y = truth + RNG.normal(size=560)
    output = SeasonalFeatures().fit_transform(shops, y)
    assert output.index.equals(shops.index)
    assert output["shop"].equals(shops["shop"])
    for column in ("date", ["date"]):
        columns = make_column_transformer((SeasonalFeatures(), column), (OneHotEncoder(), ["shop"]))
        model = pickle.loads(pickle.dumps(make_pipeline(columns, Ridge()).fit(shops, y)))
        assert np.abs(model.predict(shops) - truth).mean() < 0.25
        assert "seasonalfeatures__week_sin_1" in model[0].get_feature_names_out()


def test_without_a_season():
    noise = RNG.normal(size=len(X))
    assert SeasonalFeatures().fit_transform(X, noise).equals(X[["price"]])
    assert held_out_error(X[["when"]], noise, 0 * noise, 100) < 0.1


@pytest.mark.parametrize(
    ("container", "kind"), [("pandas", pd.DataFrame), ("polars", pl.DataFrame)]
)
def test_set_output(container, kind):
    for table in (X, pl.from_pandas(X), HOURS.tz_localize(None).to_numpy()[:, None]):
        features = SeasonalFeatures().set_output(transform=container)
        output = features.fit_transform(table, Y)
        assert isinstance(output, kind)
        assert list(output.columns) == list(features.get_feature_names_out())


def test_grid_search_over_time():
    search = GridSearchCV(
        make_pipeline(SeasonalFeatures(AutoSeasonality()), Ridge()),
        {"seasonalfeatures__detector__max_period": [30, None]},
        cv=TimeSeriesSplit(2),
        error_score="raise",
    )
    assert search.fit(X, Y).best_params_ == {"seasonalfeatures__detector__max_period": None}


def test_errors_name_the_cure():
    with pytest.raises(ValueError, match="time_col"):
        SeasonalFeatures().fit(X.assign(when=1.0), Y)
    with pytest.raises(ValueError, match="time_col"):
        SeasonalFeatures().fit(X.assign(born=HOURS), Y)
    with pytest.raises(ValueError, match="requires y"):
        SeasonalFeatures().fit(X)
    fitted = SeasonalFeatures(time_col="when").fit(X.assign(born=HOURS), Y)
    with pytest.raises(ValueError, match="columns"):
        fitted.transform(X.assign(died=HOURS))


class OnTheFirstColumn(SeasonalFeatures):
    """scikit-learn's checks have no dates, so their first column stands for the time."""

    def _find_time(self, frame):
        return 0


UNDATED = dict.fromkeys(
    [
        "check_complex_data",
        "check_estimators_empty_data_messages",
        "check_estimators_pickle",
        "check_fit1d",
        "check_fit2d_predict1d",
    ],
    "It puts something other than times in the first column, or takes a lone column for an error.",
)


@parametrize_with_checks([OnTheFirstColumn()], expected_failed_checks=lambda _: UNDATED)
def test_scikit_learn_checks(estimator, check):
    check(estimator)
