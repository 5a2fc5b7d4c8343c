import os
import time

import dask.dataframe as dd
import joblib
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster, futures_of

from sktime_period import detect_common, detect_many
from tests.generators import noisy_sine


@pytest.fixture
def client():
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


def long_frame(count):
    """Return series in order of time, so that each spans all partitions."""
    wide = pd.DataFrame(
        {f"s{i * 7 % count}": noisy_sine(3 + i % 20, 200, 0.2, i) for i in range(count)}
    )
    wide.index = pd.date_range("2024", periods=200, name="ds")
    long = wide.melt(var_name="unique_id", value_name="y", ignore_index=False).reset_index()
    return long.sort_values("ds", kind="stable", ignore_index=True)


def assert_same(table, expected):
    assert table.index.tolist() == expected.index.tolist()
    assert table["periods"].tolist() == expected["periods"].tolist()
    np.testing.assert_array_equal(table["strength"], expected["strength"])


def test_the_joblib_backend_and_dask_frames(client):
    long = long_frame(20)
    expected = detect_many(long)
    with joblib.parallel_config(backend="dask"):
        assert_same(detect_many(long), expected)
    assert_same(detect_many(dd.from_pandas(long, npartitions=5)).compute(), expected)
    wide = long.pivot(index="ds", columns="unique_id", values="y").iloc[:, :3]
    assert_same(detect_many(dd.from_pandas(wide, npartitions=3)).compute(), detect_many(wide))


def test_a_dask_frame_is_not_computed_until_asked():
    def fail(part):
        raise RuntimeError("computed")

    long = long_frame(2)
    lazy = detect_many(dd.from_pandas(long, npartitions=2).map_partitions(fail, meta=long[:0]))
    with pytest.raises(RuntimeError, match="computed"):
        lazy.compute(scheduler="sync")


def test_every_row_arrives_though_a_worker_stops(client):
    long = long_frame(300)
    running = client.persist(detect_many(dd.from_pandas(long, npartitions=8)))
    deadline = time.monotonic() + 120
    while not all(client.processing().values()) and time.monotonic() < deadline:
        time.sleep(0.01)
    assert not any(future.done() for future in futures_of(running))
    nanny = next(iter(client.cluster.workers.values()))
    client.sync(nanny.kill)
    assert_same(running.compute(), detect_many(long))


class Fatal:
    """A series whose first reading on a worker ends that worker's process."""

    def __init__(self, values, marker):
        self.values, self.marker, self.home = values, marker, os.getpid()

    def __len__(self):
        return len(self.values)

    def __array__(self, dtype=None, copy=None):
        if os.getpid() != self.home and not self.marker.exists():
            self.marker.touch()
            os._exit(1)
        return self.values


def test_every_row_arrives_through_joblib_though_a_worker_dies(client, tmp_path):
    series = [noisy_sine(3 + i % 20, 200, 0.2, i) for i in range(60)]
    with joblib.parallel_config(backend="dask"):
        table = detect_many([*series[:40], Fatal(series[40], tmp_path / "died"), *series[41:]])
    assert (tmp_path / "died").exists()
    assert_same(table, detect_many(series))


def test_a_common_season_by_partitions_is_that_of_the_whole(client):
    rng = np.random.default_rng(0)
    wide = pd.DataFrame(np.tile(rng.normal(size=(9, 40)), (3, 1)) + rng.normal(0, 1.3, (27, 40)))
    wide = wide.add_prefix("s").set_axis(pd.date_range("2024", periods=27, name="ds"))
    long = wide.melt(var_name="unique_id", value_name="y", ignore_index=False).reset_index()
    expected = detect_common(long)
    assert expected.sp == 9
    for frame in (long.sort_values("ds"), wide):
        found = detect_common(dd.from_pandas(frame, npartitions=11, sort=False))
        assert (found, found.details) == (expected, expected.details)
