"""What the reader makes of cells, codes, logs and files that allow several readings."""

import numpy as np
import pandas as pd
import pytest

from sktime_period._cli.reading import columns, delimited
from tests.cli.reading.layouts import LAYOUTS, TIMES, VALUES, line, rows

DAYS = TIMES["day"]


def daily(**cells):
    return pd.DataFrame({"date": DAYS, **cells}).to_csv(index=False)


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


@pytest.mark.parametrize("code", [-1, -200, -99.99, -9, 999.9, 9999, -32768])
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


@pytest.mark.parametrize("step", ["1D", "6h", "1mo"])
def test_sums_match_pandas(read, step):
    times = DAYS[0] + pd.to_timedelta(np.arange(96) ** 2 * 1000, unit="s")
    amounts = pd.Series(VALUES, times, name="paid")
    sums = amounts.resample(step.replace("mo", "MS")).sum()
    np.testing.assert_allclose(read(amounts.to_csv(), sum=step)["paid"].values, sums)


def test_a_step_with_only_missing_amounts_is_a_gap(read):
    found = read("t,v\n0.5,2\n0.7,3\n1.5,\n3.1,4\n", sum="1")["v"]
    np.testing.assert_array_equal(found.values, [5, np.nan, 0, 4])


@pytest.mark.parametrize("levels", [[-1, 0, 1, 5, 2], [-1, -3, 4, 8, 2], [-1, 1]])
def test_minus_one_among_its_neighbours_is_data(read, levels):
    np.testing.assert_array_equal(read(daily(v=np.resize(levels, 96)))["v"].values[:2], levels[:2])


def test_the_column_that_a_report_is_sorted_by_is_a_series(read):
    counts = np.random.default_rng(0).integers(900, size=(2, 288))
    table = pd.DataFrame({"site": np.repeat([*"abc"], 96), "day": np.tile(DAYS, 3)})
    table = table.assign(hits=counts[0], calls=counts[1]).sort_values("hits")
    np.testing.assert_array_equal(read(table.to_csv(index=False))["a/hits"].values, counts[0, :96])


def test_ids_that_differ_in_case_get_a_note(read, notes):
    content = "shop,day,v\n" + "".join(
        rows("day", f"{n},{{t:%F}},{{v}}") for n in ("Ab", "c", "AB")
    )
    assert list(read(content)) == ["Ab", "c", "AB"]
    assert "letter case are kept apart: Ab, AB." in notes[-1]


@pytest.mark.parametrize("sep", [",", " "])
@pytest.mark.parametrize(("header", "names"), [(2, ["10", "20"]), (3, ["x", "y"])])
def test_the_header_can_be_named(read, sep, header, names):
    content = "A title; of sorts\nday,10,20\nwhen,x,y\n" + rows("day", "{t:%F},{v},{w}")
    found = read(content.replace(",", sep), header=header)
    assert list(found) == names
    np.testing.assert_array_equal(found[names[0]].values, VALUES)


def test_without_a_header_every_row_of_numbers_is_data(read):
    found = read("0,1\n" + rows("day", "{w},{v}"), header=0)
    np.testing.assert_array_equal(found["column 2"].values, [1, *VALUES])


def test_the_header_picks_one_of_several_tables(read):
    found = read(LAYOUTS["three tables"].text, header=102)
    np.testing.assert_array_equal(found["low"].values, VALUES[:4])


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("  11.5************  13.5", [11.5, np.nan, np.nan, 13.5]),
        ("  11.5-123.5-124.5  13.5", [11.5, -123.5, -124.5, 13.5]),
        ("  11.5        12.5  13.5", [11.5, np.nan, 12.5, 13.5]),
        (" 11.5 12.5 13.5", [np.nan] * 4),
    ],
)
def test_no_cell_between_spaces_is_shifted(read, notes, cells, expected):
    lines = [
        "date           a     b     c     d",
        *rows("day", "{t:%F}" + "{v:6}" * 4).splitlines(),
    ]
    lines[41] = lines[41][:10] + cells
    np.testing.assert_array_equal(
        [one.values[40] for one in read("\n".join(lines)).values()], expected
    )
    assert ("line 42" in notes[-1]) == np.isnan(expected).all()


def test_a_wide_file_is_read_only_where_it_must_be(read, monkeypatch):
    table = pd.DataFrame(np.add.outer(VALUES[:20], np.arange(1500))).add_prefix("at ")
    sizes, read_numbers = [], columns.read_numbers
    monkeypatch.setattr(columns, "read_numbers", lambda *a: sizes.append(1) or read_numbers(*a))
    sample = read(table.assign(when=DAYS[:20]).to_csv(index=False), values=["1400"])["at 1399"]
    np.testing.assert_allclose(sample.values, VALUES[:20] + 1399)
    assert (sample.axis.has_dates, len(sizes) < 500) == (True, True)
