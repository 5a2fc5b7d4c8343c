import threading

import joblib
import numpy as np
import pandas as pd
import polars as pl
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from sktime_period import detect, detect_many
from sktime_period._api.many.parallel import one_thread
from tests.generators import noisy_sine

PERIODS = {"c": 7, "a": 12, "b": 5}
DATES = pd.date_range("2024", periods=120, name="ds")
WIDE = pd.DataFrame({name: noisy_sine(p, 120, 0.2) for name, p in PERIODS.items()}, DATES)
LONG = WIDE.melt(var_name="unique_id", value_name="y", ignore_index=False).reset_index()
RENAMED = LONG.set_axis(["when", "shop", "sales"], axis=1).assign(other=1.0)


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (WIDE, {}),
        (WIDE.reset_index(), {}),
        (dict(WIDE.items()), {}),
        (LONG, {}),
        (LONG.set_index("ds"), {}),
        (LONG.assign(day=LONG["ds"].dt.date).drop(columns="ds").drop(range(30, 120, 4)), {}),
        (LONG.sort_values("ds", kind="stable", ascending=False).iloc[:-10], {}),
        (LONG.set_index(["unique_id", "ds"]), {}),
        (RENAMED.set_index(["shop", "when"])["sales"], {}),
        (RENAMED, {"id_col": "shop", "time_col": "when", "value_col": "sales"}),
        (pl.from_pandas(LONG), {}),
        (pl.from_pandas(WIDE.reset_index()), {}),
    ],
)
def test_named_series_keep_their_order(data, options):
    table = detect_many(data, **options)
    assert list(table["sp"].items()) == list(PERIODS.items())
    assert list(table) == ["sp", "periods", "strength", "pvalue", "error"]


@pytest.mark.parametrize(
    "data",
    [
        WIDE.to_numpy().T,
        WIDE.to_numpy().T[:, None],
        [list(y[: 10 * p]) for y, p in zip(WIDE.to_numpy().T, PERIODS.values(), strict=True)],
    ],
)
def test_unnamed_series(data):
    assert detect_many(data)["sp"].tolist() == list(PERIODS.values())


def test_a_bad_series_is_named_or_recorded():
    data = {"good": WIDE["a"], "bad": [1, np.inf], "flat": [1, 1, 1]}
    with pytest.raises(ValueError, match=r"Series 'bad'.*infinite"):
        detect_many(data)
    table = detect_many(data, errors="record")
    assert table["sp"].tolist() == [12, pd.NA, 1]
    assert table["error"].isna().tolist() == [True, False, True]
    with pytest.raises(TypeError, match="no option"):
        detect_many(data, errors="record", variant="maj")


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        ([1, 2, 3], {}, "use detect"),
        (LONG, {"id_col": "x"}, "not among"),
        (RENAMED, {"id_col": "shop"}, "value_col"),
    ],
)
def test_unclear_input_is_refused(data, options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        detect_many(data, **options)


def test_results_do_not_depend_on_the_workers(capsys):
    data = [noisy_sine(3 + seed, 200, seed=seed) for seed in range(20)]
    table = detect_many(data, progress=True)
    assert "20/20" in capsys.readouterr().err
    assert table["strength"][3] == detect(data[3]).seasons[0].strength
    assert detect_many(data, n_jobs=2).equals(table)
    with joblib.parallel_config("threading"):
        assert detect_many(data, n_jobs=2).equals(table)
    assert capsys.readouterr().err == ""
    assert detect_many([]).empty


def test_times_that_only_look_alike_do_not_share_their_axis():
    y, ticks = noisy_sine(12, 120, 0.2), np.arange(120) * 86_400
    indexes = [
        ticks,
        ticks.view(float),
        ticks.astype("datetime64[s]"),
        ticks.astype("datetime64[ms]"),
        ticks.astype("timedelta64[s]"),
        pd.DatetimeIndex(ticks.astype("datetime64[s]"), tz="UTC").tz_convert("Europe/Rome"),
        *(pd.period_range("1970", periods=120, freq=freq) for freq in "MDQ"),
    ]
    series = [pd.Series(y, index) for index in indexes]
    series += [one.where(np.arange(120) > 6) for one in series]
    pvalues = [detect(one).seasons[0].pvalue for one in series]
    assert detect_many(series)["pvalue"].tolist() == pvalues


def test_the_limit_on_threads_ends_with_the_call():
    series = [noisy_sine(5, 300, seed=seed) for seed in range(64)]
    with threadpool_limits(2):
        before = threadpool_info()
        with joblib.parallel_config(backend="threading"):
            assert (detect_many(series, n_jobs=4)["sp"] == 5).all()
        assert threadpool_info() == before


def test_the_limit_on_threads_ends_though_another_thread_leaves_last():
    entered, may_leave = threading.Event(), threading.Event()

    def overlap():
        with one_thread():
            entered.set()
            may_leave.wait()

    other = threading.Thread(target=overlap)
    with threadpool_limits(2):
        before = threadpool_info()
        with one_thread():
            limits = {library["num_threads"] for library in threadpool_info()}
            other.start()
            entered.wait()
        may_leave.set()
        other.join()
        assert (limits, threadpool_info()) == ({1}, before)


def test_a_table_builds_no_evidence(monkeypatch):
    y = [1, 5, 2] * 9
    monkeypatch.setattr("sktime_period._methods.sazed.ensemble.periodogram_evidence", None)
    assert detect_many([y, y], "sazed")["sp"].tolist() == [3, 3]
