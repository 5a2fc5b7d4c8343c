"""Work that is done together gives each series, to the last digit, what it gets alone."""

from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest

from sktime_period import detect, detect_many
from sktime_period._api.detection import Detector
from sktime_period._api.many import batches
from sktime_period._core.collection import read_collection
from sktime_period._methods.auto import method, noise, proposals, rounds
from sktime_period._methods.auto.bank import Bank
from sktime_period._methods.auto.design import Design
from sktime_period._methods.auto.harmonics import Harmonics
from sktime_period._methods.interface import PeriodRange
from tests.generators import noisy_sine, season


def mixed(n, count, seed=0):
    """Series that take every path: walks, spikes, skew, growth, pauses, two seasons, a gone one."""
    rng, t = np.random.default_rng(seed), np.arange(n)
    for row in range(count):
        period = int(rng.integers(2, max(min(n // 3, 60), 3)))
        y = rng.choice([0, 1, 3]) * season("profile", period, n, rng) + rng.normal(size=n)
        yield [
            y,
            y + rng.normal(size=n).cumsum(),
            y + 30 * (rng.uniform(size=n) < 0.04),
            np.exp(y / 2),
            y * (1 + 4 * t / n) + t,
            y + 3 * np.sin(t * rng.uniform(0.2, 2)),
            y * (t > n // 5),
            y + 4 * np.sin(t * np.where(t < n // 2, 2 * np.pi / 5, 2 * np.pi / 7)),
            (y + rng.standard_cauchy(n).cumsum()).round(),
        ][row % 9]


def everything(found):
    curve = found._evidence and found._evidence.scores.tolist()
    return found.seasons, found.candidates, found.details, curve


def assert_as_alone(series, **options):
    detector = Detector.configure("auto", **options)
    # A batch that failed would be run again one by one, and pass.
    with patch.object(batches, "SERIES_ERRORS", ()):
        batch = list(batches.each_detection(detector, False, read_collection(series)))
    alone = [detect(y, **options) for y in series]
    assert [everything(found) for _, found in batch] == list(map(everything, alone))
    return alone


@pytest.mark.parametrize("n", [7, 24, 51, 126, 161, 400, 1600])
def test_series_of_one_length(n):
    alone = assert_as_alone(list(mixed(n, 36 if n < 200 else 18, n)))
    assert n < 24 or {0, 1} <= {len(found.seasons) for found in alone}


@pytest.mark.parametrize(
    "options", [{}, {"candidates": [4, 7, 9.5]}, {"alpha": 1, "min_period": 5, "max_period": 11}]
)
def test_series_of_all_sorts_in_one_collection(options):
    plain = [*mixed(60, 9), *mixed(61, 2), np.ones(60), np.arange(3.0)]
    days = [
        pd.Series(y, pd.date_range("2024-01-01", periods=130) + pd.Timedelta(days=row % 3))
        for row, y in enumerate(mixed(130, 9))
    ]
    paydays = [y + 9 * (y.index.day == 25) for y in days[:3]]
    holed = [y.drop(y.index[[5, 6, 40 + row]]) for row, y in enumerate(days[:3])]
    series = [*plain, *days, *paydays, *holed, *mixed(130, 3, seed=1)]
    order = np.random.default_rng(0).permutation(len(series))
    assert_as_alone([series[place] for place in order], **options)


@pytest.mark.parametrize("times", ["even", "gaps", "uneven"])
def test_candidates_and_versions_one_at_a_time(times, monkeypatch):
    rng = np.random.default_rng(0)
    t = {
        "even": None,
        "gaps": np.sort(rng.permutation(420)[:300]),
        "uneven": rng.exponential(size=300).cumsum(),
    }[times]
    together = [everything(detect(y, t=t)) for y in mixed(300, 9)]
    monkeypatch.setattr(method, "POINTS_A_CALL", 1)
    monkeypatch.setattr(rounds, "ALL_AT_ONCE", 0)
    assert [everything(detect(y, t=t)) for y in mixed(300, 9)] == together


def test_a_batch_takes_far_fewer_calls():
    series, model = list(mixed(60, 90)), noise.NoiseModel
    with patch.object(model, "fit", autospec=True, side_effect=model.fit) as fit:
        detect_many(series)
        batched = fit.call_count
        for y in series:
            detect(y)
    assert 5 * batched < fit.call_count - batched


def test_many_candidates_leave_room_for_fewer_series(monkeypatch):
    monkeypatch.setattr(method, "POINTS_IN_FITS", 60 * 20 * 4)
    with patch.object(method, "together", side_effect=method.together) as together:
        table = detect_many([noisy_sine(6, 60, 0.1)] * 9, candidates=range(2, 22))
    assert [len(call.args[0]) for call in together.call_args_list] == [4, 4, 1]
    assert table["sp"].tolist() == [6] * 9


@pytest.mark.parametrize(("count", "last"), [(9, 4), (140, 70), (140, 50_000), (1600, 800)])
def test_sums_at_multiples(count, last):
    values = np.random.default_rng(0).normal(size=(3, count))
    sums = proposals._sums_at_multiples(values, last)
    direct = np.transpose([values[:, p::p].sum(axis=1) for p in range(2, min(last, 900) + 1)])
    np.testing.assert_allclose(sums[:, 2:901], direct, atol=1e-12)
    assert sums.shape == (3, last + 1)


def test_an_error_within_a_batch_is_one_series_own(monkeypatch):
    preprocessed = rounds.preprocessed

    def failing(design, series):
        if any(y[0] == 99 for y in series):
            raise np.linalg.LinAlgError("Singular matrix")
        return preprocessed(design, series)

    monkeypatch.setattr(rounds, "preprocessed", failing)
    data = {name: noisy_sine(6, 60, 0.1) for name in "abcd"}
    data["b"][0], data["c"][0] = 99, np.inf
    table = detect_many(data, errors="record")
    assert table["sp"].tolist() == [6, pd.NA, pd.NA, 6]
    assert table["error"]["b"] == "Singular matrix"
    with pytest.raises(ValueError, match="Series 'b': Singular"):
        detect_many({name: data[name] for name in "abd"})


def test_units_do_not_change_the_score_of_a_winsorised_series():
    rng = np.random.default_rng(0)
    for _ in range(25):
        y = (3 * rng.standard_cauchy(81)).round().cumsum()
        scores = [detect(y * unit).details["score"] for unit in (1, 0.37, 7.1)]
        assert scores == pytest.approx([scores[0]] * 3, abs=1e-6)


@pytest.mark.parametrize("t", [np.arange(96.0), np.delete(np.arange(120.0), slice(20, 44))])
def test_the_bank_agrees_with_sums_over_the_waves(t):
    rng, lengths = np.random.default_rng(0), [12, 5, 6.4, 12, 2, 25.6]
    design = Design(t, True, PeriodRange(2, 48))
    bank = Bank(design, [Harmonics(design, length, ()) for length in lengths])
    values = rng.normal(size=(len(lengths), len(t)))
    amplitudes = rng.normal(size=(len(bank.orders), 2)) @ (1, 1j)
    sums, series = bank.analyse(values), bank.synthesise(amplitudes)
    parts, layout = bank.analyse_in_segments(values, np.full(len(lengths), 100))
    for row, (length, own) in enumerate(zip(lengths, bank.rows.slices(), strict=True)):
        waves = np.exp(2j * np.pi * np.outer(t, bank.orders[own]) / length)
        np.testing.assert_allclose(sums[own], values[row] @ waves.conj(), atol=1e-9)
        np.testing.assert_allclose(series[row], (waves @ amplitudes[own]).real, atol=1e-9)
        cycles = (t / length + 1e-9).astype(int)
        by_cycle = [values[row] * (cycles == c) @ waves.conj() for c in np.unique(cycles)]
        np.testing.assert_allclose(layout.split(parts)[own], np.transpose(by_cycle), atol=1e-9)
