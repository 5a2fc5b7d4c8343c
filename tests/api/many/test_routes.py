"""`detect_many` reads the same file alike, whatever library loaded it."""

import io

import dask.dataframe as dd
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from sktime_period import detect_many
from tests.generators import noisy_sine

PERIODS = {"b": 7, "a": 5}
DAYS = pd.date_range("2024", periods=200, name="date")
# A third of the rows are missing, so a route that ignores the dates finds other periods.
WIDE = pd.DataFrame({name: noisy_sine(p, 200, 0.1) for name, p in PERIODS.items()}, DAYS).sample(
    frac=0.67, random_state=0
)
WIDE = WIDE.sort_index().reset_index()
LONG = WIDE.melt("date", var_name="shop", value_name="sales")


def as_dask(frame):
    return dd.from_pandas(frame, npartitions=3, sort=False)


def read(text, **options):
    return pd.read_csv(io.StringIO(text), **options)


LOADERS = {
    "text": read,
    "dates": lambda text: read(text, parse_dates=["date"]),
    "zoned": lambda text: read(text, parse_dates=["date"]).assign(
        date=lambda frame: frame["date"].dt.tz_localize("Europe/Paris")
    ),
    "date objects": lambda text: read(text, converters={"date": lambda d: pd.Timestamp(d).date()}),
    "categories": lambda text: read(text, dtype={"date": "category"}),
    "pyarrow text": lambda text: read(text, dtype_backend="pyarrow"),
    "pyarrow dates": lambda text: read(text, engine="pyarrow", dtype_backend="pyarrow"),
    "text index": lambda text: read(text, index_col="date"),
    "pyarrow index": lambda text: read(text, index_col="date", dtype_backend="pyarrow"),
    "date index": lambda text: read(text, index_col="date", parse_dates=True),
}
ROUTES = {
    **LOADERS,
    **{
        f"dask, {name}": lambda text, load=load: as_dask(load(text))
        for name, load in LOADERS.items()
    },
    "polars": lambda text: pl.read_csv(io.StringIO(text)),
    "polars dates": lambda text: pl.read_csv(io.StringIO(text), try_parse_dates=True).lazy(),
    "arrow": lambda text: pa.Table.from_pandas(read(text)),
}


def periods(data, **options):
    table = detect_many(data, **options)
    table = table.compute(scheduler="sync") if hasattr(table, "compute") else table
    return list(table["sp"].items())


@pytest.mark.parametrize("route", ROUTES)
def test_each_route(route):
    def load(frame):
        return ROUTES[route](frame.to_csv(index=False))

    expected = list(PERIODS.items())
    assert periods(load(WIDE)) == expected
    assert periods(load(LONG), id_col="shop") == expected
    more = LONG.assign(item=1, note="none")
    assert periods(load(more), id_col="shop", value_col="sales", time_col="date") == expected
    assert periods(load(more), id_col=["shop", "item"], value_col="sales") == [
        ((name, 1), period) for name, period in expected
    ]
    assert periods(
        load(LONG.assign(cost=LONG["sales"])), id_col="shop", value_col=["sales", "cost"]
    ) == [((name, value), period) for name, period in expected for value in ("sales", "cost")]


def test_ids_in_the_index():
    expected = list(PERIODS.items())
    assert periods(as_dask(LONG.set_index("shop")), id_col="shop") == expected
    assert periods(LONG.astype({"date": str}).set_index(["shop", "date"])) == expected
    counted = LONG.assign(day=LONG["date"].dt.day_of_year, date=DAYS[0]).set_index(["shop", "day"])
    assert periods(counted) == periods(counted, id_col="shop", value_col="sales") == expected
    assert periods(LONG.assign(item=1).set_index(["shop", "item"])) == [
        ((name, 1), period) for name, period in expected
    ]


@pytest.mark.parametrize("wrap", [pd.DataFrame, as_dask, pl.from_pandas])
def test_unclear_times_are_never_passed_over(wrap):
    text = LONG.astype({"date": str})
    with pytest.raises(ValueError, match="time_col"):
        periods(wrap(text.assign(due=text["date"])), id_col="shop", value_col="sales")
    local = LONG.assign(date=LONG["date"].dt.strftime("%d.%m.%Y"))
    with pytest.warns(UserWarning, match="looks like dates"):
        periods(wrap(local), id_col="shop", value_col="sales")
