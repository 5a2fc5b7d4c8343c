"""Every line and column is used or named, and no value gets another's time."""

import numpy as np
import pandas as pd
import pytest

from tests.cli.reading.layouts import COUNT, LAYOUTS, TIMES, VALUES, line, rows

DAYS, MONTHS = TIMES["day"], TIMES["month"]
DAILY = pd.DataFrame({"Day": DAYS.strftime("%F"), "Rides": VALUES})
SPACER = pd.DataFrame({"": [""]})


def beside(*tables):
    return pd.concat([table.astype(object) for table in tables], axis=1).to_csv(index=False)


def test_the_lines_that_are_no_data_are_named(read, notes):
    body = rows("day", "{t:%F},{v}").replace("2019-11-21", "Meter replaced\n2019-11-21")
    found = read(f"Report\n# by us\n\ndate,v\n,kWh\n{body}Total,5\nEnd\n")
    np.testing.assert_array_equal(found["v"].values, VALUES)
    assert "Not read as data: lines 1-2, 5, 7, 103-104." in notes


def test_empty_and_nested_columns_are_named(read, notes):
    read(DAILY.assign(Fares="").to_csv(index=False))
    assert "Not used: Fares." in notes[0]
    read(DAILY.assign(Stops=[[1, 2]] * COUNT).to_parquet())
    assert "Stops" in notes[-1]


def test_a_comment_is_no_gap_without_times(read):
    np.testing.assert_array_equal(read("v\n5\n6\n# moved\n7\n9\n")["v"].values, [5, 6, 7, 9])


@pytest.mark.parametrize("units", [["Tonnes"], ["Tonnes"] * COUNT, ["%"] * COUNT])
@pytest.mark.parametrize("mark", ["..", "x", ""])
def test_rows_under_units_and_among_empty_ones_are_data(read, units, mark):
    content = line("Port", "Kind", MONTHS.strftime("%B %Y"))
    for port in ("Kiel", "Riga", "Oslo"):
        content += line("", "", units, [""] * (COUNT - len(units)))
        content += line(port, "Raw", VALUES) + line("", "Trend", [mark] * COUNT)
    found = read(content + line("", "Smooth", VALUES))
    assert list(found) == ["Kiel/Raw", "Riga/Raw", "Oslo/Raw", "Oslo/Smooth"]
    np.testing.assert_array_equal(found["Kiel/Raw"].values, VALUES)


@pytest.mark.parametrize("mark", ["..", "x", "5.5E"])
@pytest.mark.parametrize("count", [9, COUNT])
def test_a_series_with_marks_between_rows_of_units_is_data(read, mark, count):
    values, blanks = VALUES[:count], [""] * (count - 1)
    content = line("Port", MONTHS[:count].strftime("%Y-%m"))
    content += line("", "Tonnes", blanks) + line("Kiel", [mark] * 3, values[3:])
    content += line("", "Persons", blanks) + line("Riga", values) + line("Oslo", values)
    assert list(read(content)) == ["Kiel", "Riga", "Oslo"]


SECOND_TABLES = {
    "months in digits": {"Periode": MONTHS[:40].strftime("%Y%m")},
    "months": {"Month": MONTHS[:40].strftime("%F")},
    "named months": {"Month": MONTHS[:40].strftime("%b %Y")},
    "as long": {"Month": MONTHS.strftime("%Y-%m")},
    "years": {"Year": range(1990, 2010)},
    "years and months": {"Year": MONTHS[:40].year, "Month": MONTHS[:40].month},
    "an earlier year": {"Then": (DAYS[:90] - pd.Timedelta(days=365)).strftime("%F")},
    "working days": {"Traded": pd.bdate_range(DAYS[0], periods=80).strftime("%F")},
}


@pytest.mark.parametrize("name", SECOND_TABLES)
@pytest.mark.parametrize("between", [[], [SPACER]], ids=["adjacent", "apart"])
def test_a_table_beside_the_first_keeps_its_own_times(read, notes, name, between):
    second = pd.DataFrame(SECOND_TABLES[name])
    second["Fares"] = VALUES[: len(second)]
    content = beside(DAILY, *between, second)
    assert list(read(content)) == ["Rides"]
    assert f"Fares. To read it, give --time {second.columns[0]}" in notes[-1]
    (alone,) = read(second.to_csv(index=False)).values()
    for option in ({"time": second.columns[0]}, {"values": ["Fares"]}):
        (sample,) = read(content, **option).values()
        np.testing.assert_array_equal(sample.values, alone.values)
        assert sample.axis.duration(1) == alone.axis.duration(1)
    with pytest.raises(ValueError, match="different times"):
        read(content, values=["Rides", "Fares"])


@pytest.mark.parametrize("between", [[], [SPACER]], ids=["adjacent", "apart"])
def test_the_times_may_stand_after_their_values(read, notes, between):
    monthly = pd.DataFrame({"Fares": VALUES, "Month": MONTHS.strftime("%F")})[:40]
    daily = DAILY[["Rides", "Day"]]
    for tables in ((daily, *between, monthly), (monthly, *between, daily)):
        assert list(read(beside(*tables))) == ["Rides"]
        assert notes[-1].endswith("Fares, Month. To read it, give --time Month")
        (sample,) = read(beside(*tables), time="Month").values()
        assert sample.axis.duration(12).days == 365


@pytest.mark.parametrize("labels", [range(1990, 2020), range(1, 31)], ids=["years", "counts"])
@pytest.mark.parametrize("between", [[], [SPACER]], ids=["adjacent", "apart"])
def test_a_second_table_s_times_need_no_known_name(read, notes, labels, between):
    content = beside(DAILY, *between, pd.DataFrame({"FY": labels, "Fares": VALUES[:30]}))
    assert list(read(content)) == ["Rides"]
    assert "FY, Fares" in notes[-1]
    np.testing.assert_array_equal(read(content, time="FY")["Fares"].values, VALUES[:30])


def test_values_that_outlast_a_neighbour_s_times_do_not_get_them(read, notes):
    monthly = pd.DataFrame({"Month": MONTHS.strftime("%F"), "Fares": VALUES})[:60]
    found = read(beside(DAILY[["Rides"]], SPACER, monthly))
    np.testing.assert_array_equal(found["Rides"].values, VALUES)
    assert notes[-1].endswith("give --time Month")


def test_each_table_left_out_has_its_note(read, notes):
    monthly = pd.DataFrame({"Month": MONTHS.strftime("%F"), "Fares": VALUES})[:40]
    yearly = pd.DataFrame({"Year": range(1990, 2010), "Buses": VALUES[:20]})
    assert list(read(beside(DAILY, monthly, yearly))) == ["Rides"]
    assert [note.split()[-1] for note in notes[1:]] == ["Month", "Year"]


def test_a_table_that_cannot_be_read_is_not_offered(read, notes):
    lower = pd.DataFrame([["", ""], ["Month", "Fares"], *zip(MONTHS.date, VALUES, strict=True)])
    assert list(read(beside(DAILY, SPACER, lower[:40].set_axis(["", ""], axis=1)))) == ["Rides"]
    assert notes[-1].endswith("column 4, column 5.")


@pytest.mark.parametrize("names", ["Shipped Fee Day Rides", "Fee Shipped Rides Day"])
def test_a_record_s_later_date_may_come_first(read, names):
    shipped = DAYS + pd.to_timedelta(np.arange(COUNT) * 7 % 5, unit="D")
    table = DAILY.assign(Shipped=shipped, Fee=VALUES)[names.split()]
    assert list(read(table.to_csv(index=False))) == ["Fee", "Rides"]


@pytest.mark.parametrize("count", [20, 60])
def test_the_longer_table_may_stand_on_the_right(read, count):
    monthly = pd.DataFrame({"Month": MONTHS.strftime("%F"), "Fares": VALUES})[:count]
    np.testing.assert_array_equal(read(beside(monthly, SPACER, DAILY))["Rides"].values, VALUES)


def test_a_summary_beside_the_table_is_no_series(read, notes):
    summary = pd.DataFrame({"Weekday": DAYS[:7].day_name(), "Mean": VALUES[:7]})
    for tables in ((DAILY, SPACER, summary), (summary, SPACER, DAILY)):
        assert list(read(beside(*tables))) == ["Rides"]
        assert "Weekday, Mean" in notes[-1]


def test_months_without_a_year_get_no_days(read):
    months = pd.DataFrame({"Month": MONTHS[:12].strftime("%b"), "Mean": VALUES[:12]})
    assert list(read(beside(DAILY, months))) == ["Rides"]


def test_tables_with_numbers_for_times_are_kept_apart(read):
    fast, slow = (
        pd.DataFrame({"t": step * np.arange(COUNT), f"v{step}": VALUES}) for step in (1, 5)
    )
    assert list(read(beside(fast, SPACER, slow))) == ["v1"]
    assert read(beside(fast, SPACER, slow), values=["v5"])["v5"].axis.duration(1) == 5


def test_a_repeated_name_shows_a_table_with_shifted_days(read):
    later = pd.DataFrame({"Day": DAYS.shift(3).strftime("%F"), "Fares": VALUES})
    assert list(read(beside(DAILY, later))) == ["Rides"]


@pytest.mark.parametrize(
    "between",
    [
        {"": "", "Day": DAYS},
        {"": ""},
        {"Due": DAYS.shift(30)},
        {"Shipped": DAYS + pd.to_timedelta(np.arange(COUNT) * 7 % 5, unit="D")},
        {"Year": DAYS.year, "Month": DAYS.month},
        {"Day of study": range(COUNT)},
        {"Month": DAYS.month_name()},
    ],
    ids=lambda columns: "+".join(columns),
)
def test_columns_that_share_the_rows_times_stay_together(read, between):
    content = beside(DAILY, pd.DataFrame({**between, "Fares": VALUES}))
    assert list(read(content)) == ["Rides", "Fares"]


@pytest.mark.parametrize("rest", [",,", ",-,n/a", ""])
@pytest.mark.parametrize("ids", [("T1", "T2"), (11, 12)])
def test_rows_with_only_a_date_make_no_series(read, notes, rest, ids):
    bare = "".join(f"2020-03-0{day}{rest}\n" for day in range(1, 6))
    first, second = (rows("day", f"{{t:%F}},{till},{{v}}") for till in ids)
    assert list(read(f"date,till,cash\n{first}{bare}{second}")) == list(map(str, ids))
    assert "line 98" in notes[-1]


def test_a_grid_s_rows_without_values_make_no_series(read, notes):
    content = line("Port", MONTHS.strftime("%B %Y"), "Remark")
    for port, values in {"Kiel": VALUES, "Riga": [".."] * COUNT, "Oslo": VALUES}.items():
        content += line(port, values, "checked")
    assert list(read(content)) == ["Kiel", "Oslo"]
    assert notes[-1].endswith("line 3.")


def test_values_without_an_id_are_a_series_of_their_own(read):
    body = "".join(rows("day", f"{{t:%F}},{till},{{v}}") for till in ("T1", ""))
    assert list(read(f"date,till,cash\n{body}")) == ["T1", "(blank)"]


CODED = np.arange(COUNT) % 9 == 4


@pytest.mark.parametrize("level", [0, -50], ids=["positive", "either sign"])
@pytest.mark.parametrize("options", [{}, {"values": ["error"]}], ids=["all", "one"])
def test_a_negative_constant_beside_missing_codes_is_one(read, notes, level, options):
    error = VALUES + level + 0.01
    table = DAILY.assign(Rides=np.where(CODED, -999, VALUES), error=np.where(CODED, -0.5, error))
    found = read(table.to_csv(index=False), **options)["error"]
    np.testing.assert_allclose(found.values, np.where(CODED, np.nan, error))
    assert "-0.5 as missing" in notes[-1]


@pytest.mark.parametrize(
    "other", [np.where(np.roll(CODED, 1), -0.5, VALUES), np.where(CODED, 0, VALUES), -VALUES]
)
def test_other_numbers_beside_missing_codes_are_data(read, other):
    table = DAILY.assign(Rides=np.where(CODED, -999, VALUES), other=other)
    np.testing.assert_array_equal(read(table.to_csv(index=False))["other"].values, other)


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("time", "%d.%m.%Y %H:%M"),
        ("time", "%m/%d/%Y %I:%M %p"),
        ("time", "%d/%m/%y %H:%M"),
        ("date,time", "%d/%m/%Y,%H:%M"),
        ("date,hour", "%m/%d/%Y,%H"),
    ],
)
@pytest.mark.parametrize("hours", [range(24), range(8, 18)], ids=["all day", "by day"])
def test_the_hours_tell_the_day_from_the_month(read, header, form, hours):
    times = pd.date_range("2024-03-02", periods=240, freq="h")
    body = [f"{time:{form}},{time.hour * 7 % 5}" for time in times if time.hour in hours]
    found = read("\n".join([f"{header},v", *body]))["v"]
    assert len(body) <= found.span <= 240


def test_scattered_hours_do_not_tell_the_day_from_the_month(read):
    minutes = np.sort(np.random.default_rng(0).integers(1440, size=(9, 8)))
    body = [f"01/0{n + 1}/2024 {m // 60}:{m % 60:02},{m}" for n in range(9) for m in minutes[n]]
    with pytest.raises(ValueError, match="--date-order"):
        read("\n".join(["time,v", *body]))


@pytest.mark.parametrize(
    ("encoding", "form", "counts"),
    [
        ("gbk", "{}年第{}季度", "一二三四"),
        ("big5", "{}年第{}季", "1234"),
        ("cp932", "{}年第{}四半期", "1234"),
        ("cp949", "{}년 {}분기", "1234"),
    ],
)
def test_quarters_show_the_code_page(read, encoding, form, counts):
    quarters = [form.format(2000 + n // 4, counts[n % 4]) for n in range(COUNT)]
    content = pd.DataFrame({"when": quarters, "v": VALUES})[::-1].to_csv(index=False)
    np.testing.assert_array_equal(read(content.encode(encoding))["v"].values, VALUES)


@pytest.mark.parametrize("step", [1, -1], ids=["oldest first", "newest first"])
@pytest.mark.parametrize("ports", [["Kiel"], ["Kiel", "Riga"]])
def test_years_along_the_header_are_times(read, step, ports):
    content = line("Port", range(1920, 1920 + COUNT)[::step])
    found = read(content + "".join(line(port, VALUES[::step]) for port in ports))
    assert list(found) == ports
    np.testing.assert_array_equal(found["Kiel"].values, VALUES)


def test_years_along_the_header_show_the_code_page(read):
    content = line("指标", [f"{2020 - n}年" for n in range(COUNT)]) + line("茶叶", VALUES[::-1])
    np.testing.assert_array_equal(read(content.encode("gbk"))["茶叶"].values, VALUES)


GERMAN = ["Jan", "Feb", "März", "Apr", "Mai", "Jun", "Jul", "Aug", "Sep", "Okt", "Nov", "Dez"]


@pytest.mark.parametrize(
    ("encoding", "name", "form"),
    [
        ("gbk", "产量", "{t.year}年{t.month}月"),
        ("gbk", "产量", "{t.year}年{t.month}月份"),
        ("big5", "產量", "{t.year}年{t.month}月"),
        ("shift_jis", "売上", "{t.year}年{t.month}月1日"),
        ("euc_jp", "売上", "{t.year}年{t.month}月"),
        ("euc_kr", "매출", "{t.year}년 {t.month}월"),
        ("cp850", "Größe", "{german} {t.year}"),
        ("mac_roman", "Größe", "{german} {t.year}"),
        ("cp1252", "Größe", "{german} {t.year}"),
        ("cp1252", "María 2", "{t:%F}"),
    ],
)
def test_the_dates_tell_the_code_page(read, encoding, name, form):
    body = [
        f"{form.format(t=t, german=GERMAN[t.month - 1])},{v}"
        for t, v in zip(MONTHS, VALUES, strict=True)
    ]
    found = read("\n".join([f"t,{name}", *reversed(body)]).encode(encoding))
    np.testing.assert_array_equal(found[name].values, VALUES)


@pytest.mark.parametrize("encoding", ["utf-8", "gbk"])
def test_a_year_and_a_month_with_their_chinese_words(read, encoding):
    (sample,) = read(
        ("年,月,v\n" + rows("month", "{t.year}年,{t.month}月,{v}")).encode(encoding)
    ).values()
    np.testing.assert_array_equal(sample.values, VALUES)
    assert sample.axis.duration(12).days == 365


def test_a_second_header_row_is_named(read, notes):
    read(LAYOUTS["units below the names"].text)
    assert notes[-1] == "Not read as data: line 2."
