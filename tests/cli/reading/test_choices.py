"""What the reader makes of cells, codes, logs and files that allow several readings."""

import numpy as np
import pandas as pd
import pytest

from sktime_period._cli.reading import delimited
from tests.cli.reading.layouts import LAYOUTS, TIMES, VALUES, line, rows

DAYS = TIMES["day"]


def daily(**columns):
    return pd.DataFrame({"date": DAYS, **columns}).to_csv(index=False)


def replaced(cells, every=7):
    return [cells if k % every == 3 else value for k, value in enumerate(VALUES)]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *((mark, np.nan) for mark in ("***", "/", "\u2026", "(NA)", ": c", "MM", "#DIV/0!")),
        *((cell, 1) for cell in ("<1", "> 1", "1 b", "1*", "1(P)", "1 ep", "\u22641")),
    ],
)
def test_marks_and_flags(read, cell, value):
    np.testing.assert_array_equal(read(daily(v=replaced(cell)))["v"].values, replaced(value))


@pytest.mark.parametrize(
    ("small", "large", "factor"),
    [(" ms", " s", 1000), (" s", " min", 60), (" MiB", " GiB", 1024), ("", "K", 1000)],
)
def test_units_of_different_size_are_brought_to_one(read, small, large, factor):
    cells = [f"{v * factor / 50}{small}" if v < 50 else f"{v / 50}{large}" for v in VALUES]
    values = read(daily(v=cells))["v"].values
    np.testing.assert_allclose(values / values[0], VALUES / VALUES[0])


def test_labels_that_start_with_digits_are_no_series(read):
    sizes, rooms = ["500 ml", "1 l", "2 kg"] * 32, ["1A", "2B"] * 48
    assert list(read(daily(size=sizes, room=rooms, v=VALUES))) == ["v"]


@pytest.mark.parametrize("code", [-200, -99.99, -9, 999.9, 9999, -32768])
def test_a_far_customary_code_is_a_gap_with_a_note(read, notes, code):
    content = daily(v=replaced(code))
    np.testing.assert_array_equal(read(content)["v"].values, replaced(np.nan))
    assert f"{code} as missing" in notes[-1]
    np.testing.assert_array_equal(read(content, missing=["none"])["v"].values, replaced(code))


@pytest.mark.parametrize("spike", [500, 1000, -150, 0, 99])
def test_any_other_spike_is_data_unless_it_is_named(read, spike):
    content = daily(v=replaced(spike))
    np.testing.assert_array_equal(read(content)["v"].values, replaced(spike))
    values = read(content, missing=[f"-1,{spike}"])["v"].values
    np.testing.assert_array_equal(values, replaced(np.nan))


def test_what_is_no_series_can_be_named(read):
    content = daily(n=range(96), level=5, weekday=DAYS.day_of_week, total=VALUES.cumsum())
    assert list(read(content)) == ["total"]
    assert list(read(content, values=["n", "level", "weekday"])) == ["n", "level", "weekday"]


def test_a_name_does_not_make_a_time(read):
    content = line("Day-ahead load", "Actual") + rows("day", "4{n}0,{v}")
    assert list(read(content)) == ["Day-ahead load", "Actual"]


def test_a_rising_first_column_is_pointed_out(read, notes):
    read(pd.DataFrame({"x": VALUES.cumsum(), "v": VALUES}).to_csv(index=False))
    assert "--time x" in notes[-1]


def test_numbered_series_are_no_hours(read):
    noise = np.random.default_rng(0).normal(size=(96, 24))
    assert len(read(pd.DataFrame(noise, DAYS).to_csv())) == 24


@pytest.mark.parametrize(
    ("name", "words"),
    [("three tables", "2 tables"), ("stacked frequencies", "several frequencies")],
)
def test_what_is_left_out_is_said(read, notes, name, words):
    read(LAYOUTS[name].text)
    assert words in " ".join(notes)


@pytest.mark.parametrize(
    ("early", "late", "shown"),
    [
        ("%Y-%d-%m", "%d/%m/%Y", "2019-01-12"),
        ("%Y-%d-%m", "%Y-%m-%d", "2019-01-12"),
        ("20%m-%d-%y", "%m/%d/%y", "2012-01-19"),
    ],
)
@pytest.mark.parametrize("turned", [False, True])
def test_mangled_dates_are_shown(read, early, late, shown, turned):
    dates = [day.strftime(early if day.day <= 12 else late) for day in DAYS]
    table = pd.DataFrame({"a": VALUES, "b": VALUES}, dates)
    with pytest.raises(ValueError, match=f"Line {1 if turned else 13}: '{shown}'.*spreadsheet"):
        read((table.T if turned else table).to_csv())


def test_dates_in_two_forms_that_join_up_are_read(read):
    dates = [*DAYS[:50].strftime("%F"), *DAYS[50:].strftime("%d/%m/%Y")]
    np.testing.assert_array_equal(read(daily(date=dates, v=VALUES))["v"].values, VALUES)


def test_a_turned_table_keeps_its_lines_and_its_names(read):
    content = LAYOUTS["a row a country"].text
    assert list(read(content, values=["bb"])) == ["B"]
    with pytest.raises(ValueError, match="Line 7: 'oops'"):
        read(content.replace("BB,2,50.0", "BB,2,oops"))


@pytest.mark.parametrize(
    "stray", ["# remark", "date,v", "", "Total,5", "2020,5", "2020-01,5", "Sensor replaced"]
)
def test_a_stray_line_deep_in_a_long_file(read, monkeypatch, stray):
    monkeypatch.setattr(delimited, "HEAD_LINES", 20)
    content = daily(v=VALUES).replace("2020-01-02", f"{stray}\n2020-01-02")
    np.testing.assert_array_equal(read(content)["v"].values, VALUES)


def test_a_long_clean_file_is_split_only_at_its_ends(read, monkeypatch):
    monkeypatch.setattr(delimited, "HEAD_LINES", 20)
    sizes, find = [], delimited.find_table
    monkeypatch.setattr(
        delimited, "find_table", lambda lines, *rest: sizes.append(len(lines)) or find(lines, *rest)
    )
    np.testing.assert_array_equal(read(f"Title\n{daily(v=VALUES)}Total,5\n")["v"].values, VALUES)
    assert max(sizes) <= 40


@pytest.mark.parametrize("cell", ["50.0 b", "x"])
def test_no_row_of_a_turned_table_is_lost(read, cell):
    names = [*"ABCDEF", "Total"]
    body = [line(name, cell if name in "AF" else 50.0, VALUES[1:]) for name in names]
    assert list(read("".join([line("name", DAYS.strftime("%F")), *body]))) == names


def test_a_faulty_first_row_is_pointed_out(read, notes):
    read(daily(v=VALUES).replace("2019-11-20", "soon"))
    assert "line 2" in notes[-1]


COUNTS = np.arange(96) % 4 + (np.arange(96) % 4 > 0)
COUNTS[0] = 1


@pytest.mark.parametrize(
    ("span", "step"),
    [("hour", "1h"), ("day", "1D"), ("day", "day"), ("week", "1W"), ("month", "1M")],
)
@pytest.mark.parametrize("zone", [None, "UTC"])
def test_a_log_is_counted_with_its_empty_steps(read, span, step, zone):
    times = TIMES[span].tz_localize(zone).repeat(COUNTS) + pd.Timedelta(minutes=7)
    log = pd.DataFrame({"when": times, "no": np.arange(len(times)) // 2, "item": "tea"})
    with pytest.raises(ValueError, match="--count"):
        read(log.to_csv(index=False))
    np.testing.assert_array_equal(read(log.to_csv(index=False), count=step)["count"].values, COUNTS)


def test_counts_by_id_share_their_steps(read):
    found = read("t,kind\n0.5,a\n1.5,b\n1.7,b\n3.1,a\n", count="1", ids=["kind"])
    assert {name: list(one.values) for name, one in found.items()} == {
        "a": [1, 0, 0, 1],
        "b": [0, 2, 0, 0],
    }


def test_two_levels_are_no_codes(read):
    assert list(read("v\n" + "9\n9\n-9\n" * 9)["v"].values) == [9, 9, -9] * 9
