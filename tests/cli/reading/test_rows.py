"""Files with a row a series."""

import numpy as np
import pandas as pd
import pytest

from sktime_period._cli.reading import delimited
from tests.cli.reading.layouts import BY_YEAR, LAYOUTS, VALUES, line

RAGGED = [VALUES[:30], VALUES[::-1], VALUES[7:60] + 500]
WHOLE = [VALUES, VALUES[::-1], VALUES + 500]


def body(labels, series, padded=False, sep=","):
    pads = [[""] * (96 - len(one)) * padded for one in series]
    return "".join(line(*row, sep=sep) for row in zip(labels, series, pads, strict=True))


def numbered(word, first, last):
    return [f"{word}{n}" for n in range(first, last + 1)]


def assert_holds(found, names, series):
    assert list(found) == list(names)
    for sample, values in zip(found.values(), series, strict=True):
        np.testing.assert_array_equal(sample.values, values)


@pytest.mark.parametrize("ids", ["ABC", ["H99", "H100", "H414"], ["Q12019", "Q12020", "Q12021"]])
@pytest.mark.parametrize(
    ("header", "padded", "sep"),
    [
        (numbered("V", 1, 97), True, ","),
        (numbered("V", 1, 97), False, ";"),
        (["id", *numbered("F", 1, 96)], True, "\t"),
        ([], False, ","),
        ([], False, " "),
    ],
)
def test_ids_and_then_values_of_any_length(read, ids, header, padded, sep):
    assert_holds(read(line(header, sep=sep) + body(ids, RAGGED, padded, sep)), ids, RAGGED)


@pytest.mark.parametrize("days", [20, 365, 1100])
@pytest.mark.parametrize("head", [delimited.HEAD_LINES, 3], ids=["short", "long"])
def test_sales_by_numbered_day_beside_several_labels(read, monkeypatch, days, head):
    monkeypatch.setattr(delimited, "HEAD_LINES", head)
    sales = np.random.default_rng(0).poisson(0.5, (8, days))
    labels = [[f"item{n // 2}", "food", n % 2] for n in range(8)]
    content = line("item_id", "kind", "store_id", numbered("d_", 1, days)) + body(labels, sales)
    assert_holds(read(content), [f"item{n // 2}/{n % 2}" for n in range(8)], sales)


@pytest.mark.parametrize("count", [24, 50, 96])
def test_bare_numbers_above_the_values_are_no_row(read, count):
    series = [one[:count] for one in WHOLE]
    assert_holds(read(line("id", range(1, count + 1)) + body("ABC", series)), "ABC", series)


def test_numbered_columns_in_any_order_beside_a_remark(read):
    table = pd.DataFrame(WHOLE, columns=numbered("d_", 1, 96)).assign(id=[*"ABC"], remark="fine")
    assert_holds(read(table.sort_index(axis=1).to_csv(index=False)), "ABC", WHOLE)


def test_no_row_is_lost_or_made_up_below_the_header(read):
    header, rows = line(numbered("V", 1, 97)), body("ABC", WHOLE)
    assert_holds(read(header + line("", ["-"] * 96) + rows), "ABC", WHOLE)
    with pytest.raises(ValueError, match="Line 2: 'about 50"):
        read(header + rows.replace("A,", "A,about "))


def test_a_row_is_picked_by_name_and_keeps_its_gaps(read):
    content = body("ABC", RAGGED).replace(f",{VALUES[-2]},", ",,", 1)
    assert_holds(
        read(content, values=["b"]), "B", [np.where(np.arange(96) == 1, np.nan, RAGGED[1])]
    )


def test_parquet_may_have_a_row_a_series(read):
    table = pd.DataFrame(WHOLE, pd.Index([*"ABC"], name="id"), numbered("d_", 1, 96))
    assert_holds(read(table.to_parquet()), "ABC", WHOLE)


def test_one_long_line_is_a_series(read):
    values = np.tile(VALUES, 300)
    assert_holds(read(line(values)), ["1"], [values])


@pytest.mark.parametrize("first", ["label", "date"])
def test_numbered_series_stay_columns(read, first):
    table = pd.DataFrame(
        np.sin(np.arange(96)[:, None] / 4 + np.arange(14) ** 2), columns=numbered("x", 1, 14)
    )
    days = pd.date_range("2020", periods=96)
    table.insert(0, first, days if first == "date" else numbered("obs", 1, 96))
    assert list(read(table.to_csv(index=False))) == numbered("x", 1, 14)


def test_transpose_settles_it_either_way(read):
    assert_holds(read(body([[]] * 3, RAGGED), transpose=True), "123", RAGGED)
    assert_holds(read(body([7, 8, 9], RAGGED), transpose=True, ids=["1"]), "789", RAGGED)
    words = line("shop", [*"abcde"]) + body("AB", [VALUES[:5], VALUES[5:10]])
    assert_holds(read(words, transpose=True), "AB", [VALUES[:5], VALUES[5:10]])
    by_year = read(LAYOUTS["years by months"].text, transpose=True)
    assert_holds(by_year, map(str, range(2012, 2020)), BY_YEAR)
    assert len(read(body("ABC", WHOLE), transpose=False)) == 96


def test_a_spreadsheet_s_day_numbers_in_the_header(read):
    found = read(line("shop", range(44000, 44000 + 7 * 96, 7)) + body("ABC", WHOLE))
    assert_holds(found, "ABC", WHOLE)
    assert found["A"].axis.duration(1) == pd.Timedelta("7D")


def tsf(frequency, start="2011-04-01 00-00-01"):
    dated = "@attribute start_timestamp date\n" * bool(start)
    rows = (
        ":".join(filter(None, [f"T{n}", "Nord", start, line(one)])) for n, one in enumerate(RAGGED)
    )
    return (
        "# Größe: made up\n@relation r\n@attribute series_name string\n@attribute area string\n"
        f"{dated}@frequency {frequency}\n@missing true\n\n@data\n{''.join(rows)}"
    )


@pytest.mark.parametrize(
    ("frequency", "seconds"),
    [("4_seconds", 4), ("half_hourly", 1800), ("weekly", 604_800), ("quarterly", 7_889_238)],
)
def test_tsf_has_its_declared_step(read, frequency, seconds):
    found = read(tsf(frequency).replace("\n", "\r\n").encode("cp1252"))
    assert_holds(found, ["T0", "T1", "T2"], RAGGED)
    assert found["T1"].axis.duration(1).total_seconds() == pytest.approx(seconds)


def test_tsf_without_a_start_and_with_gaps(read):
    sample = read(tsf("yearly", start="").replace(f",{VALUES[1]},", ",?,", 1))["T0"]
    assert (np.flatnonzero(np.isnan(sample.values)).tolist(), sample.axis.duration(1)) == (
        [1],
        None,
    )


def test_a_faulty_tsf_is_named(read):
    with pytest.raises(ValueError, match="Line 11"):
        read(tsf("daily").replace("T1:Nord", "T1"))
    with pytest.raises(ValueError, match="--time none"):
        read(tsf("now_and_then"))
    assert_holds(read(tsf("now_and_then"), time="none"), ["T0", "T1", "T2"], RAGGED)
