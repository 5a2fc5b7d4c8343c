"""Shops' exports of orders: names such as #1001, cells of several lines, and codes."""

import numpy as np
import pandas as pd
import pytest

from sktime_period._cli.reading import delimited
from sktime_period._cli.reading.context import Context
from tests.cli.reading.layouts import COUNT, TIMES, VALUES

DAYS = TIMES["day"]
POSTCODES = np.random.default_rng(0).integers(10_000, 99_999, COUNT)
NOTES = {
    "none": "",
    "lines": "Wrap: no\nSource: news 12\nCampaign 2024 337",
    "separators": 'Ring; then wait | 5" box\n1,2,3\t4',
    "marks": "# 2 of 3\n\n2024-01-01,7\n",
    "long": "Please knock. " * 90 + "\nFloor 3",
}


def orders(name="#{}", note="", **more):
    names = [name.format(number) for number in range(1001, 1001 + COUNT)]
    return pd.DataFrame({"Name": names, "Total": VALUES, "Created at": DAYS, "Note": note, **more})


def assert_totals(found):
    assert list(found) == ["Total"]
    np.testing.assert_array_equal(found["Total"].values, VALUES)


@pytest.mark.parametrize("name", ["#{}", "# {}", "#EU-{}", "%{}", "!{}", "A{}"])
@pytest.mark.parametrize("title", ["", "Orders of 2019\n\n"], ids=["bare", "titled"])
def test_an_order_s_name_is_no_comment(read, name, title):
    assert_totals(read(title + orders(name, NOTES["lines"]).to_csv(index=False)))


@pytest.mark.parametrize("note", NOTES)
@pytest.mark.parametrize("sep", [",", ";", "\t"])
def test_cells_may_hold_anything_in_quotes(read, notes, monkeypatch, note, sep):
    monkeypatch.setattr(delimited, "HEAD_LINES", 22)
    assert_totals(read(orders(note=NOTES[note]).to_csv(index=False, sep=sep)))
    assert len(notes) == 1


@pytest.mark.parametrize("head", [21, 22, 23])
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_a_long_file_with_cells_of_several_lines_is_left_to_pandas(monkeypatch, head, ending):
    table = orders(note=[NOTES["lines"], 'a 5" box\n'] * (COUNT // 2))
    content = table.to_csv(index=False, lineterminator=ending).encode()
    slow = delimited.read_delimited(content, Context())
    monkeypatch.setattr(delimited, "HEAD_LINES", head)
    fast = delimited.read_delimited(content, Context())
    assert fast["Total"].dtype.kind == "f"
    assert list(fast.index) == list(slow.index)


def test_two_stray_quotes_in_a_long_file_do_not_swallow_rows(read, monkeypatch):
    monkeypatch.setattr(delimited, "HEAD_LINES", 22)
    lines = orders(note="fine").to_csv(index=False).splitlines(keepends=True)
    for number in (40, 50):
        lines[number] = lines[number].replace("fine", '"fine')
    with pytest.raises(ValueError, match="line 41, a cell has no closing quote"):
        read("".join(lines))


def test_only_some_names_start_like_comments(read):
    table = orders("{}")
    table.loc[[0, 40, 95], "Name"] = ["#gift", "// test", "# 7"]
    table.loc[[7, 8], "Name"] = ["sep=", "```"]
    assert_totals(read(table.assign(Name=table["Name"] + "x").to_csv(index=False)))


def test_an_order_with_letters_in_its_postcode_is_no_comment(read, notes):
    postcodes = np.where(np.arange(COUNT) % 19 == 0, "SW1A 1AA", POSTCODES.astype(str))
    assert_totals(read(orders(Zip=postcodes).to_csv(index=False)))
    assert len(notes) == 1


@pytest.mark.parametrize("first", ["#", "#Order", "# of the order"])
def test_the_header_may_start_like_a_comment(read, first):
    assert_totals(read(orders().to_csv(index=False, header=[first, "Total", "When", "Note"])))


def test_a_row_that_is_commented_out_is_named(read, notes):
    content = pd.Series(VALUES, DAYS, name="v").to_csv().replace("2019-11-22", "#2019-11-22")
    assert np.flatnonzero(np.isnan(read(content)["v"].values)).tolist() == [2]
    assert "line 4." in notes[-1]


def test_cells_of_several_lines_make_no_gaps_without_times(read):
    table = orders(note=["a\nb\nc", "", ""] * 32).drop(columns="Created at")
    assert_totals(read(table.to_csv(index=False)))


def test_an_open_quote_does_not_swallow_rows(read):
    content = orders(note="fine").to_csv(index=False).replace("11-25,fine", '11-25,"fine')
    with pytest.raises(ValueError, match="line 7, a cell has no closing quote"):
        read(content)


def test_unpaid_orders_at_either_end_are_kept(read):
    table = orders()
    table.insert(1, "Paid at", DAYS.where(np.arange(COUNT) % 5 > 0))
    assert_totals(read(table.to_csv(index=False)))


def test_an_order_s_items_are_no_series(read):
    created = DAYS + pd.to_timedelta(POSTCODES % 86_400, unit="s")
    table = orders(note=NOTES["lines"], Item="mug").assign(**{"Created at": created})
    table.insert(1, "Paid at", created + pd.Timedelta(minutes=2))
    further = table[["Name", "Created at"]][::3].assign(Item="plate")
    found = read(pd.concat([table, further]).sort_index(kind="stable").to_csv(index=False))
    assert list(found) == ["Total"]
    np.testing.assert_array_equal(found["Total"].observed()[1], VALUES)


@pytest.mark.parametrize(
    "name",
    [
        *("BillToZipCode", "Shipping Zip", "postal_code", "POSTCODE", "ZIP5", "PLZ", "Code postal"),
        *("Postcode (Billing)", "Postal Code 1", "customer_zip_code_prefix", "PLZ Kunde"),
        *("Order Number", "Order #", "InvoiceNo", "Bestellnummer", "N° commande", "Billing Phone"),
        *("Pincode", "order_nbr", "Barcode", "Tel"),
    ],
)
def test_a_code_is_no_series_unless_it_is_asked_for(read, notes, name):
    content = orders(**{name: POSTCODES}).to_csv(index=False)
    assert_totals(read(content))
    assert name in notes[0]
    np.testing.assert_array_equal(read(content, values=[name])[name].values, POSTCODES)


@pytest.mark.parametrize(
    "name", ["Number of orders", "Orders", "Lines of code", "Passenger number", "# of orders"]
)
def test_a_count_is_no_code(read, name):
    table = pd.DataFrame({name: POSTCODES, "date": DAYS})
    np.testing.assert_array_equal(read(table.to_csv(index=False))[name].values, POSTCODES)


@pytest.mark.parametrize("name", ["Order", "Beleg"])
def test_orders_with_only_codes_are_to_be_counted(read, name):
    days = DAYS[np.arange(COUNT) * 3 // 4]
    table = pd.DataFrame({name: 3 * np.arange(COUNT), "Date": days, "Postal Code": POSTCODES})
    with pytest.raises(ValueError, match=r"give --count 1D$"):
        read(table.to_csv(index=False))


@pytest.mark.parametrize("name", ["Order", "Booking number", "Confirmation #"])
def test_a_log_s_order_numbers_need_not_rise(read, name):
    table = pd.DataFrame({name: POSTCODES, "Date": DAYS[np.arange(COUNT) * 3 // 4]})
    with pytest.raises(ValueError, match=r"give --count 1D$"):
        read(table.to_csv(index=False))
    assert list(read(table.assign(**{name: POSTCODES % 7}).to_csv(index=False))) == [name]


@pytest.mark.parametrize("name", ["Customer", "Store", "Receipt", "CAP"])
def test_a_name_that_may_be_a_code_is_one_only_in_a_log(read, name):
    log = pd.DataFrame({name: POSTCODES, "Date": DAYS[np.arange(COUNT) * 3 // 4]})
    with pytest.raises(ValueError, match=r"give --count 1D$"):
        read(log.to_csv(index=False))
    assert list(read(log.assign(Date=DAYS).to_csv(index=False))) == [name]
    assert list(read(log.assign(**{name: POSTCODES / 100}).to_csv(index=False))) == [name]
