"""A cell is stored, or the load says why not."""

from decimal import Decimal

import pytest

from folio_storage.directory.reference_data import ISBN, ISSN
from folio_storage.transfer.load.converted_text import is_converted
from folio_storage.transfer.sheets import contents, vocabulary
from folio_storage.transfer.sheets.matching import Matcher
from folio_storage.transfer.source import Options
from tests.support.api import new_id
from tests.support.samples import add
from tests.transfer.sheets.test_files import workbook

LINE = "Order;Title;Method;Format;Source"


@pytest.fixture
def load_line(api, load):
    """Loads a new line with those further columns, and returns it with what was said."""
    add(api, "purchase-orders", poNumber="77")
    add(api, "acquisition-methods", value="Buy")

    def load_line(headings, cells, *options, fails=False):
        said = load("lines.csv", f"{LINE};{headings}\n77;Tides;Buy;Book;User;{cells}\n", *options, fails=fails)
        return next(iter(api.rows("po-lines")), None), said

    return load_line


@pytest.mark.parametrize(
    ("headings", "cells", "cost"),
    [
        ("Cost;Currency", "12.50;eur", {"listUnitPrice": Decimal("12.5"), "currency": "EUR"}),
        ("Currency;Cost", "$;12", {"listUnitPrice": 12, "currency": "USD"}),
        ("Price;Qty", "EUR 24.50;2", {"listUnitPrice": Decimal("24.5"), "currency": "EUR", "quantityPhysical": 2}),
        ("Price;Currency", "129 kr;NOK", {"listUnitPrice": 129, "currency": "NOK"}),
        ("Price", "1 299,- Kč", {"listUnitPrice": 1299, "currency": "CZK"}),
        ("Price (£)", "8", {"listUnitPrice": 8, "currency": "GBP"}),
        ("Price;Discount", "€20;€5.00", {"discount": 5, "discountType": "amount"}),
        ("Price;Discount", "€20;10%", {"discount": 10, "discountType": "percentage"}),
        ("cost", '{"currency": "CHF"}', {"currency": "CHF"}),
    ],
)
def test_money(load_line, headings, cells, cost):
    line, _ = load_line(headings, cells)
    assert {name: line["cost"][name] for name in cost} == cost


@pytest.mark.parametrize(
    ("headings", "cells", "says"),
    [
        ("Price", "129 kr", "could be SEK or NOK"),
        ("Price;Currency", "10%;EUR", "must be an amount"),
        ("Qty;Currency", "£2;EUR", "whole number"),
        ("Currency;Ongoing order", "EUR;x", "is no field of po-lines;"),
        ("Currency;physical", "EUR;3", "must be JSON"),
        ("Currency;ISBN", "EUR;9.78e+12", "rounded off"),
        ("Currency;ISBN", 'EUR;"9780141439549; 9.78014E+012"', "rounded off"),
        ("Currency;Name", "EUR;Ada", "'Name' is no field"),
    ],
)
def test_what_cannot_be_read_is_refused(load_line, headings, cells, says):
    line, said = load_line(headings, cells, fails=True)
    assert (line, says in said) == (None, True), said


def test_a_sign_that_is_not_the_lines_currency_is_warned_of(api, load, load_line):
    line, said = load_line("Price;Currency", "£20;USD")
    assert (line["cost"]["currency"], "is in £, but the line is in USD" in said) == ("USD", True)
    assert "is in €, but the line is in USD" in load("lines.csv", "Line number,Price\n77-1,€9\n")


@pytest.mark.parametrize(
    ("heading", "cell", "numbers"),
    [
        ("ISBN", "978-0-14-143954-9", [("9780141439549", ISBN)]),
        ("ISBN", "9780141439549.0", [("9780141439549", ISBN)]),
        ("ISBN", "141439548", [("0141439548", ISBN)]),
        ("ISBN", "9780141439549 (pbk), 0141439548", [("9780141439549", ISBN), ("0141439548", ISBN)]),
        ("ISSN", "280836", [("0028-0836", ISSN)]),
        ("Product ID", "9780141439549; 0028-0836", [("9780141439549", ISBN), ("0028-0836", ISSN)]),
        ("Product ID", "AB-12", [("AB-12", None)]),
    ],
)
def test_product_numbers(load_line, heading, cell, numbers):
    line, _ = load_line(f"Currency;{heading}", f'EUR;"{cell}"')
    assert [(one["productId"], one.get("productIdType")) for one in line["details"]["productIds"]] == numbers


def test_a_column_of_isbns_leaves_other_numbers_and_warns_of_a_wrong_digit(api, load, load_line):
    load_line("Currency;ISBN;ISSN", "EUR;0141439548;0028-0836")
    assert "no valid ISBN" in load("lines.csv", "Line number,ISBN\n77-1,9780141439540\n")
    assert [one["productId"] for one in api.rows("po-lines")[0]["details"]["productIds"]] == [
        "9780141439540",
        "0028-0836",
    ]


def test_everyday_headings_of_a_line(load_line):
    line, _ = load_line("Currency;Line;Contributor;Note;Reference;Tags", 'EUR;2;"Eliot, G.; Lewes, G.";Hurry;V9;"a; b"')
    assert [one["contributor"] for one in line["contributors"]] == ["Eliot, G.", "Lewes, G."]
    assert (line["poLineNumber"], line["description"], line["tags"]) == ("77-2", "Hurry", {"tagList": ["a", "b"]})
    assert line["vendorDetail"]["referenceNumbers"] == [{"refNumber": "V9"}]


def test_an_orders_note_is_no_reason_for_closing(api, load):
    load("orders.csv", "PO number,Note\n1,Side door\n")
    assert [(order["notes"], order.get("closeReason")) for order in api.rows("purchase-orders")] == [
        (["Side door"], None)
    ]
    assert "'Reason' is no field" in load("orders.csv", "PO number,Reason\n1,Gift\n", fails=True)


@pytest.mark.parametrize(("law", "arts", "blank"), [("✔", "", False), ("yes", "", False), ("no", "yes", True)])
def test_a_blank_among_ticks_is_no(api, load, law, arts, blank):
    load("units.csv", f"Unit,Create\nLaw,{law}\nArts,{arts}\nMusic,\n")
    assert api.rows("units", "name==Music")[0]["protectCreate"] is blank


@pytest.mark.parametrize(
    ("cells", "options", "first"),
    [
        (["260325"], [], "--date-order ymd"),
        (["26-04-02"], [], "--date-order ymd"),
        (["26/04/02"], [], "--date-order ymd"),
        (["260325"], ["--date-order", "ymd"], "2026-03-25"),
        (["26-02-29"], ["--date-order", "ymd"], "must be a date"),
        (["26-04-02", "99-12-31"], [], "2026-04-02"),
        (["25-03-26", "25-03-2026"], [], "2026-03-25"),
        (["25/03/26"], [], "2026-03-25"),
    ],
)
def test_dates_that_could_begin_with_the_year(api, load, cells, options, first):
    content = "PO number,Date ordered\n" + "".join(f"{n},{cell}\n" for n, cell in enumerate(cells))
    said = load("orders.csv", content, *options, fails=not first[0].isdigit())
    assert first in said + "".join(order["dateOrdered"] for order in api.rows("purchase-orders", "poNumber==0"))


@pytest.mark.parametrize("total", ["Total,", "GRAND TOTAL:,12", "Gull Books Total,3.50"])
def test_a_total_is_no_record(api, load, total):
    assert "looks like a total: row 3" in load("orders.csv", f"PO number,Note\n1,a\n{total}\n")
    assert len(api.rows("purchase-orders")) == 1


def test_sheets_of_notes_and_choices_are_passed_over(api, load):
    book = workbook(
        Sheet1=[["PO number", "Status"], [1, "Pending"]],
        Lists=[["Status", "Order type"], ["Open", "Ongoing"]],
        Notes=[["Ask about a discount"]],
    )
    said = load("orders.xlsx", book)
    assert (len(api.rows("purchase-orders")), said.count("was not read")) == (1, 2)


def test_a_folder_wins_over_a_word_in_a_files_name(api, run, tmp_path):
    (folder := tmp_path / "instance-relationship-types").mkdir()
    (folder / "bound-unit.json").write_text('{"name": "bound unit"}')
    (folder / "2026 methods.csv").write_text("Method,Deprecated\nSwap,no\n")
    run("load", folder)
    assert [len(api.rows(name)) for name in ("instance-relationship-types", "units", "acquisition-methods")] == [
        1,
        0,
        1,
    ]


def test_a_list_with_no_heading(api, load):
    assert "no heading" in load("methods.txt", "Legal deposit\nGift, solicited\n")
    assert {one["value"] for one in api.rows("acquisition-methods")} == {"Legal deposit", "Gift, solicited"}


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_an_export_does_not_undo_later_work(api, run, suffix):
    piece = add(api, "pieces", comment="First")
    run("export", "--resource", "pieces", "--output", f"pieces.{suffix}")
    api.update("pieces", piece, comment="Later")
    assert "after this was exported" in run("load", f"pieces.{suffix}", fails=True)
    assert api.get(f"pieces/{piece['id']}")["comment"] == "Later"


def test_text_that_a_spreadsheet_converted_stays(api, load):
    texts = {"barcode": "31234000123456789", "copyNumber": "00417", "callNumber": "823.910", "chronology": "Apr 2026"}
    piece = add(api, "pieces", **texts)
    said = load("pieces.csv", f"id,{','.join(texts)},comment\n{piece['id']},3.1234E+16,417,823.91,04/01/26,New\n")
    assert "begin with an apostrophe" in said
    assert texts.items() | {("comment", "New")} <= {
        one for one in api.get(f"pieces/{piece['id']}").items() if one[0] in (*texts, "comment")
    }
    load("pieces.csv", f"id,copyNumber,callNumber\n{piece['id']},'417,823.92\n")
    assert [api.get(f"pieces/{piece['id']}")[name] for name in ("copyNumber", "callNumber")] == ["417", "823.92"]


@pytest.mark.parametrize(
    ("stored", "cell", "converted"),
    [
        ("1-2", "02-Jan", True),
        ("Apr 2026", "Apr-26", True),
        ("2026-04", "01/04/2026", True),
        ("31234000123456789", "31234000123456800", True),
        ("true", "TRUE", True),
        ("417", "00417", False),
        ("Apr 2026", "May 2026", False),
        ("Apr 2026", "05/01/26", False),
        ("31234000123456789", "31234000123456788", False),
        ("v. 1", "2026-01-01", False),
    ],
)
def test_what_counts_as_converted(stored, cell, converted):
    assert is_converted(stored, cell) is converted


def test_messages_are_short_and_in_the_librarians_words(api, load):
    add(api, "purchase-orders", poNumber="77")
    rows = "".join(f"77-{n},77,Tides,Physical,User,EUR\n" for n in range(1, 40))
    said = load("lines.csv", "Line number,Order,Title,Format,Source,Currency\n" + rows, fails=True)
    assert said.count("there is no column for “Acquisition method”") == 1
    assert "rows 2–40" in said
    said = load("units.csv", "name," + ",".join(f"ISBN {'x' * n}" for n in range(60)) + f"\n{new_id()}\n", fails=True)
    assert (len(said) < 600, "nearest" in said) == (True, False)


def test_every_heading_in_the_tables_leads_to_a_field(db):
    tables = [(held, vocabulary.words_for(held.name)) for held in contents.everything()]
    for held, words in tables + [(contents.named(one.holds), one.words) for one in vocabulary.layouts()]:
        matcher = Matcher(held, Options())
        for path in filter(None, {*words.headings.values(), *words.cells}):
            found = matcher._declared(path)
            assert path in held.extra or (found and found.path == path), (held.name, path)
