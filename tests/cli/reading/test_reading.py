import gzip

import numpy as np
import pandas as pd
import pytest

from sktime_period._cli.reading import sources

MONTHS = pd.date_range("1966-01-01", periods=48, freq="MS")
VALUES = 900.25 + 50 * (np.arange(48) * 7 % 12)


def lines(date="%Y-%m-%d", number=str, sep=",", header=("date", "Zürich")):
    rows = [
        sep.join((day.strftime(date), number(x))) for day, x in zip(MONTHS, VALUES, strict=True)
    ]
    return [sep.join(header), *rows]


def text(*arguments, **options):
    return "\n".join(lines(*arguments, **options))


def german(number):
    return f"{number:,.2f}".translate(str.maketrans(",.", ".,"))


FORMS = {
    **{name: text().encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    **{
        form: text(form, sep=";")
        for form in ("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%b-%y", "%B %d, %Y")
    },
    **{
        form: text(form)
        for form in ("%Y%m%d", "%Y%m", "%YM%m", "%m/%Y", "%m.%Y", "%d-%b-%Y %I:%M %p", "%Y-%m")
    },
    "month as decimals": text("%Y.%m"),
    "year and period": text("%Y,M%m", header=("Year", "Period", "Zürich")),
    "subtotals": text().replace("1967-01-01", "1966 Total,9\n1967-01-01"),
    "gzip": gzip.compress(text().encode()),
    "german": text("%d. %B %Y", german, ";").replace("March", "März").replace("May", "Mai"),
    "thousands": text(number=lambda x: f'"${x:,.2f}"'),
    "spaces": text(number=lambda x: f"{x:,.2f}".replace(",", "\u202f"), sep="\t"),
    "aligned": text(sep="   "),
    "titled": "Report 2024\nSource: ours,\n\n"
    + text().replace("\n", "\r\n\r\n")
    + "\nTotal,5\nEnd",
    "newest first": "\n".join(lines()[:1] + lines()[:0:-1]),
    "row numbers": pd.DataFrame({"date": MONTHS, "Zürich": VALUES}).to_csv(),
    "year and month": text("%Y,%b", header=("year", "month", "Zürich")),
    "a row a series": pd.DataFrame([VALUES], ["Zürich"], MONTHS).to_csv(index_label="name"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_file_as_people_save_it_reads_like_the_clean_one(read, form):
    ((name, sample),) = read(FORMS[form]).items()
    assert name == "Zürich"
    np.testing.assert_array_equal(sample.values, VALUES)
    assert sample.axis.duration(12).days == 365


@pytest.mark.parametrize("scale", [1, 1000])
def test_epoch_times(read, scale):
    times = (1_700_000_000 + 3600 * np.arange(48)) * scale
    sample = read(pd.DataFrame({"ts": times, "y": VALUES}).to_csv(index=False))["y"]
    assert sample.axis.duration(24) == pd.Timedelta("1D")


@pytest.mark.parametrize("freq", ["h", "D"])
@pytest.mark.parametrize("split", [False, True])
def test_offsets_across_daylight_saving_and_a_separate_clock(read, freq, split):
    times = pd.date_range(
        "2024-03-30", periods=48, freq=freq, tz=None if split else "Europe/Berlin"
    )
    columns = {"date": times.date, "time": times.time} if split else {"date": times}
    sample = read(pd.DataFrame({**columns, "y": VALUES}).to_csv(index=False))["y"]
    np.testing.assert_array_equal(sample.values, VALUES)


def test_missing_cells_and_rows_are_gaps(read):
    rows = lines()
    rows[5] = "1966-05-01,n/a"
    del rows[9]
    assert np.flatnonzero(np.isnan(read("\n".join(rows))["Zürich"].values)).tolist() == [4, 8]


@pytest.mark.parametrize(
    ("content", "options", "values"),
    [
        ("1.5\n2\n-3e2\n", {}, [1.5, 2, -300]),
        ("level\n1,5\n2,25\n3,5\n", {}, [1.5, 2.25, 3.5]),
        ("1,5\n2\n3,5\n", {}, [1.5, 2, 3.5]),
        ("3,5\n2,5\n3,7\n", {"decimal": ","}, [3.5, 2.5, 3.7]),
        ("t;y\n1;987\n2;1.234\n3;1.010\n", {}, [987, 1234, 1010]),
        ("t,y\n1,1\n2,1.234\n3,1.010\n", {}, [1, 1.234, 1.01]),
        ("1,7\n2,4\n4,9\n5,1\n", {}, [7, 4, np.nan, 9, 1]),
        ("5\n6\n\n7\n", {}, [5, 6, np.nan, 7]),
        ("5\n6\n\n7\n", {"skip_blank_rows": True}, [5, 6, 7]),
    ],
)
def test_numbers(read, content, options, values):
    (sample,) = read(content, **options).values()
    np.testing.assert_array_equal(sample.values, values)


@pytest.mark.parametrize("names", [["b", "a"], [7, 3]])
def test_long_tables_are_cut_by_their_id(read, names):
    parts = [
        pd.DataFrame({"shop": n, "day": MONTHS, "sales": VALUES * k})
        for k, n in enumerate(names, 1)
    ]
    found = read(pd.concat(parts).to_csv(index=False))
    assert list(found) == list(map(str, names))
    np.testing.assert_array_equal(found[str(names[1])].values, 2 * VALUES)


@pytest.mark.parametrize("writer", ["to_excel", "to_parquet"])
def test_workbooks_and_parquet(read, tmp_path, writer):
    getattr(pd.DataFrame({"y": VALUES}, MONTHS), writer)(tmp_path / "saved.xlsx")
    sample = read((tmp_path / "saved.xlsx").read_bytes())["y"]
    np.testing.assert_array_equal(sample.values, VALUES)
    assert sample.axis.duration(12).days == 365


AMBIGUOUS = "d,y\n" + "".join(f"0{day}/02/2024,{day % 3}\n" for day in range(1, 10))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("a,b\nx,y\n", "no column of numbers"),
        (AMBIGUOUS, "--date-order"),
        ("3,5\n2,5\n3,7\n", "--decimal"),
        (text().replace("900.25", "about 900", 1), "Line 2: 'about 900'"),
        (text().replace("1967-03-01", "soon"), "Line 16: 'soon'"),
        (text().replace("1967-03-01", ""), "Line 16 has no time"),
        (text().replace("1967-03-01", "1967-03-01,7"), "Line 16 has more cells"),
        (text().replace("1967-03-01", "x" * 200_000), "line 16, a cell is too long"),
    ],
    ids=lambda text: text[:20],
)
def test_what_cannot_be_read_is_named(read, content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


def test_an_option_settles_the_order_of_a_date(read):
    assert read(AMBIGUOUS, date_order="dmy")["y"].axis.duration(1) == pd.Timedelta("1D")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit(read, monkeypatch, pack):
    monkeypatch.setattr(sources, "MAX_BYTES", 1000)
    with pytest.raises(ValueError, match="limit"):
        read(pack(b"1\n" * 501))


@pytest.mark.parametrize(
    ("header", "form", "freq"),
    [
        *(("date", form, "D") for form in ("%d-%b", "%d-%b-%y", "%d/%m/%y", "%d%m%Y", "%y%m%d")),
        ("YEAR,MO,DY", "%Y,%m,%d", "D"),
        ("year,doy", "%Y,%j", "D"),
        ("year,week,day", "%G,%V,%u", "D"),
        ("week", "%G%V", "7D"),
        ("time", "%Y-%m-%d %H:%M:%S EST", "h"),
        ("time", "%a %b %d %H:%M:%S %Y", "h"),
        *(("when", form, "h") for form in ("%Y%m%d %H:%M", "%Y%m%d:%H%M", "%Y-%m-%d %H")),
        ("Date,Time", "%Y-%m-%d,%H%M", "h"),
        ("Date,Time", "%Y-%m-%d,%I %p", "h"),
    ],
)
def test_rarer_forms_of_time_keep_their_gaps(read, header, form, freq):
    times = pd.date_range("2023-11-06", periods=90, freq=freq)
    rows = [f"{time.strftime(form)},{k % 7}" for k, time in enumerate(times) if k != 40]
    sample = read("\n".join([f"{header},v", *rows]))["v"]
    assert sample.axis.duration(1) == times[1] - times[0]
    np.testing.assert_array_equal(
        sample.values, np.where(np.arange(90) == 40, np.nan, np.arange(90) % 7)
    )


def test_a_grid_of_years_by_months_is_one_series(read):
    grid = pd.DataFrame(VALUES.reshape(4, 12), range(1966, 1970), MONTHS[:12].strftime("%b"))
    np.testing.assert_array_equal(read(grid.to_csv(index_label="Year"))["value"].values, VALUES)


def test_an_unread_time_column_or_a_split_cell_is_an_error(read):
    with pytest.raises(ValueError, match="--date-format"):
        read(text("%Y~%j"))
    assert read(text("%Y~%j"), date_format="%Y~%j")["Zürich"].axis.duration(12).days == 365
    assert read(text("%Y~%j"), time="none")["Zürich"].axis.duration(12) is None
    with pytest.raises(ValueError, match="more cells"):
        read(text(number=lambda x: str(x).replace(".", ",")))
