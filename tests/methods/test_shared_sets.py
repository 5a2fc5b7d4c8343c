"""The targets on the benchmark sets that are quick to check. The rest are in tests/benchmarks."""

import pytest

from sktime_period import detect
from tests.benchmarks.against_r import measure_errors, period_differences
from tests.benchmarks.scores import hits
from tests.benchmarks.wild import case_of
from tests.datasets import SHARED, load_set, needs_shared

pytestmark = needs_shared


@pytest.mark.parametrize(
    ("name", "method", "options", "least"),
    [
        ("cran", "auto", {}, 67),
        ("clean", "auto", {}, 200),
        ("nonseasonal", "auto", {}, 882),
        ("cran", "sazed", {}, 43),
        ("cran", "sazed", {"variant": "maj"}, 36),
        ("cran", "robust_period", {}, 46),
    ],
)
def test_exact_answers(name, method, options, least):
    records = load_set(name)
    assert hits([detect(one["y"], method, **options).periods for one in records], records) >= least


@pytest.mark.parametrize(("name", "least"), [("cran", 24), ("sl", 107)])
def test_season_length_within_a_fifth(name, least):
    records = load_set(name)
    assert hits([detect(r["y"], "season_length").periods for r in records], records, 0.2) >= least


@pytest.mark.slow
@pytest.mark.parametrize(("with_times", "least"), [(True, 172), (False, 162)])
def test_series_from_work(with_times, least):
    cases = (case_of(record, with_times) for record in load_set("wild"))
    assert sum(case.is_right() for case in cases if case) >= least


def test_two_seasons():
    for record in load_set("two_seasons"):
        assert list(detect(record["y"]).periods[:2]) == record["periods"]


def test_rs_answers():
    different = period_differences(SHARED / "data", SHARED / "reference")[1]
    assert different["findfrequency"].isna().all()
    assert (measure_errors(SHARED / "data", SHARED / "reference").abs() <= 0.01).all(axis=None)
