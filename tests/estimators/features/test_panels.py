import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.linear_model import Ridge
from sklearn.model_selection import KFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sktime.param_est.seasonality import SeasonalityACF

from sktime_period import SeasonalFeatures


def shops(count=8, days=140, noise=0.05, seed=0):
    """Half the shops sell at the weekend and half in the week, so their mean has no season."""
    dates = pd.date_range("2023-02-01", periods=days)
    names = np.repeat([f"shop {number}" for number in range(count)], days)
    X = pd.DataFrame({"shop": names, "date": np.tile(dates, count)})
    odd, weekend = np.repeat(np.arange(count) % 2, days), X["date"].dt.day_of_week > 4
    mean = np.where(odd, np.where(weekend, 150, 100), np.where(weekend, 70, 120))
    return X, mean * np.random.default_rng(seed).normal(1, noise, len(X)), mean


def test_a_linear_model_gets_each_series_own_week():
    X, y, mean = shops()
    past = (X["date"] < "2023-06-01").to_numpy()
    model = make_pipeline(SeasonalFeatures(id_col="shop"), Ridge()).fit(X[past], y[past])
    assert model[0].periods_ == (7,)
    assert list(model[0].get_feature_names_out()[-2:]) == ["series_level", "series_week"]
    assert np.std(model.predict(X[~past]) - mean[~past]) < 2.5
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(model)).predict(X), model.predict(X))


def test_an_unseen_series_gets_the_common_level_and_pattern():
    X, y, _ = shops()
    odd = X["shop"].str[-1].astype(int) % 2 == 1
    features = SeasonalFeatures(id_col="shop").fit(X[odd], y[odd])
    new = features.transform(X[:14].assign(shop="new"))
    expected = np.where(X["date"][:14].dt.day_of_week > 4, 150, 100)
    np.testing.assert_allclose(new["series_level"] + new["series_week"], expected, rtol=0.03)


def test_an_assumed_year_gets_each_series_own_column():
    weeks = pd.date_range("2022", periods=103, freq="W")
    X = pd.DataFrame({"id": np.repeat(range(4), 103), "date": np.tile(weeks, 4)})
    mean = 50 + (4 + 3 * X["id"]) * np.cos(2 * np.pi * X["date"].dt.day_of_year / 365.25)
    y, past = mean + np.random.default_rng(0).normal(size=len(X)), X["date"] <= weeks[89]
    model = make_pipeline(SeasonalFeatures(id_col="id"), Ridge()).fit(X[past], y[past])
    assert (model[0].periods_, model[0].assumed_periods_) == ((), (52,))
    assert "series_year" in model[0].get_feature_names_out()
    assert np.abs(model.predict(X[~past]) - mean[~past]).mean() < 2.5


def test_a_series_own_month_may_count_from_its_end():
    days = pd.date_range("2021", periods=600)
    X = pd.DataFrame({"id": np.repeat([0, 1], 600), "date": np.tile(days, 2)})
    mean = np.where(X["id"], 20, -20) * X["date"].dt.is_month_end
    y = mean + np.random.default_rng(0).normal(size=len(X))
    found = SeasonalFeatures(id_col="id").fit_transform(X, y)
    np.testing.assert_allclose(found["series_level"] + found["series_month"], mean, atol=1.5)


@pytest.mark.parametrize("row", [0, 17, 34])
def test_a_rows_y_does_not_reach_its_own_columns(row):
    X, y, _ = shops(days=35)
    moved = y + 40 * (np.arange(len(y)) == row)
    before, after = (
        SeasonalFeatures(id_col="shop").fit_transform(X, one).filter(like="series")
        for one in (y, moved)
    )
    np.testing.assert_allclose(after.iloc[row], before.iloc[row])
    assert (after - before).sum(axis=1)[(row + 7) % 35] > 5  # the same weekday, in another week


def test_nor_those_of_a_longer_season():
    X, y, _ = shops(count=3, days=1100)
    y = y + 20 * np.sin(2 * np.pi * X["date"].dt.day_of_year / 365.25)
    before, after = (
        SeasonalFeatures(id_col="shop").fit_transform(X, one).filter(like="series").iloc[500]
        for one in (y, y + 40 * (np.arange(len(y)) == 500))
    )
    assert list(before.index) == ["series_level", "series_week", "series_year"]
    np.testing.assert_allclose(after, before)


@pytest.mark.parametrize(
    "idle",
    [range(60), range(132), range(9), range(90, 140), range(50, 90), [*range(30), *range(99, 140)]],
)
def test_zeros_in_a_pause_are_no_sales(idle):
    X, y, _ = shops()
    is_idle = np.isin(np.arange(len(X)), idle)
    filled = SeasonalFeatures(id_col="shop").fit_transform(X, y * ~is_idle)
    dropped = SeasonalFeatures(id_col="shop").fit_transform(X[~is_idle], y[~is_idle])
    own = ["series_level", "series_week"]
    np.testing.assert_allclose(filled.loc[~is_idle, own], dropped[own])
    assert not filled[is_idle].any(axis=None)


@pytest.mark.parametrize(("days", "level"), [(40, 0), (4, 106)])
def test_only_a_long_pause_goes_on(days, level):
    X, y, _ = shops()
    y[140 - days : 140] = 0
    later = X[:1].assign(date=pd.Timestamp("2023-08-01"))
    found = SeasonalFeatures(id_col="shop").fit(X, y).transform(later)
    assert found["series_level"][0] == pytest.approx(level, abs=2)


def test_the_zeros_of_a_slow_seller_count():
    X, _, _ = shops(count=40)
    y = np.random.default_rng(0).random(len(X)) < 0.05
    level = SeasonalFeatures(id_col="shop").fit_transform(X, y)["series_level"]
    assert level.mean() == pytest.approx(y.mean(), rel=0.05)
    assert (level == 0).mean() < 0.01


def test_a_table_that_stands_still_throughout():
    X = shops(count=2)[0]
    for y in (np.zeros(len(X)), np.repeat([0.0, 5.0], 140)):
        level = SeasonalFeatures(id_col="shop").fit_transform(X, y)["series_level"]
        np.testing.assert_allclose(level, y)


@pytest.mark.parametrize(
    ("fitted", "given"),
    [
        (int, str),
        (str, int),
        (float, str),
        (int, float),
        ("{:03}".format, int),
        (int, "{}.0".format),
    ],
)
def test_ids_match_across_types(fitted, given):
    X, y, _ = shops(count=4, days=56)
    numbers = X["shop"].str[-1].astype(int)
    features = SeasonalFeatures(id_col="shop").fit(X.assign(shop=numbers.map(fitted)), y)
    expected, found = (features.transform(X.assign(shop=numbers.map(f))) for f in (fitted, given))
    pd.testing.assert_frame_equal(found, expected)


@pytest.mark.parametrize("names", [("north", "south"), ("1", "01")])
def test_an_id_of_another_type_without_one_match_warns(names):
    X, y, _ = shops(count=2, days=56)
    features = SeasonalFeatures(id_col="shop").fit(X.assign(shop=np.repeat(names, 56)), y)
    with pytest.warns(UserWarning, match="id 1 matches no fitted series"):
        features.transform(X.assign(shop=1))


@pytest.mark.parametrize("model", [Ridge(), HistGradientBoostingRegressor(max_iter=40)])
def test_columns_made_once_do_not_flatter_a_cross_validation(model):
    X, y, mean = shops(count=30, days=28, noise=0.1)
    columns = SeasonalFeatures(id_col="shop").fit_transform(X, y)
    assert "series_week" in columns
    folds = KFold(3, shuffle=True, random_state=0)
    error = -cross_val_score(model, columns, y, cv=folds, scoring="neg_mean_squared_error").mean()
    assert error > np.var(y - mean)


@pytest.mark.parametrize("form", ["shuffled", "two ids", "index", "polars", "missing id", "scaled"])
def test_every_form_of_the_table_gives_the_same_columns(form):
    X, y, _ = shops(count=4, days=56)
    expected = SeasonalFeatures(id_col="shop").fit_transform(X, y).filter(like="series").to_numpy()
    ids, order, unit = "shop", np.arange(len(X)), 1e150 if form == "scaled" else 1
    if form == "shuffled":
        order = np.random.default_rng(0).permutation(len(X))
    elif form == "two ids":
        X, ids = X.assign(town=pd.Categorical(X["shop"] < "shop 2")), ["town", "shop"]
    elif form == "missing id":
        X = X.assign(shop=X["shop"].where(X["shop"] != "shop 1"))
    X = X.set_index(["shop", "date"]) if form == "index" else X.iloc[order]
    if form == "polars":
        X = pl.DataFrame({"shop": X["shop"].tolist(), "date": X["date"].to_numpy()})
    found = SeasonalFeatures(id_col=ids).fit_transform(X, y[order] * unit)
    np.testing.assert_allclose(found.to_numpy()[:, -2:] / unit, expected[order], atol=1e-6)


def test_series_without_a_season_or_with_one_row_get_a_level():
    X = pd.DataFrame({"id": [0] * 50 + [1] * 50 + [2], "t": [*range(50), *range(50), 3]})
    y = X["id"] * 10 + np.random.default_rng(0).normal(size=101)
    features = SeasonalFeatures(id_col="id").fit(X, y)
    later = features.transform(pd.DataFrame({"id": [0, 1, 2], "t": 60}))
    assert list(later) == ["series_level"]
    np.testing.assert_allclose(later["series_level"], [0, 10, 20], atol=2)


def test_bad_input_names_its_cause():
    X, y, _ = shops(count=2, days=28)
    with pytest.warns(UserWarning, match="56 rows at 28 times.*id_col"):
        SeasonalFeatures().fit(X, y)
    with pytest.raises(ValueError, match="id_col='store' is not among"):
        SeasonalFeatures(id_col="store").fit(X, y)
    with pytest.raises(TypeError, match="one of this package's"):
        SeasonalFeatures(SeasonalityACF(), id_col="shop").fit(X, y)
