"""Lists of books as people keep them, with headings, sums and remarks among the rows."""

import io
from decimal import Decimal

import openpyxl
import pymarc
import pytest

from folio_storage.records.schema import days
from tests.exchange.test_book_lists import (
    lines,
    orders,
    pieces,
    sheet,
)
from tests.support.samples import add
from tests.transfer.formats.workbooks import ods, ods_row, ods_text
from tests.transfer.sheets.test_files import workbook

HEADINGS = ["Title", "Vendor", "Qty", "Price", "Ordered", "Received"]
EMMA, KIM = (["Emma", "Gull", 1, "£5", "2026-01-05"], ["Kim", "Gull", 2, "£4", "2026-01-05"])


@pytest.mark.parametrize(
    "aside",
    [
        ["AUTUMN TERM"],
        ["", "NB ask about invoices"],
        ["October total", "", 12, "£50"],
        ["Budget remaining", "", "", "£450"],
        ["Postage", "", "", "£3"],
        ["Walden", "Gull", 0, "£3"],
    ],
)
def test_a_row_that_is_no_book_is_passed_over(api, load, aside):
    said = load("list.csv", sheet(HEADINGS, EMMA, aside, KIM))
    assert (set(lines(api)), "passed over" in said, "row 3" in said) == ({"Emma", "Kim"}, True, True)


def test_a_list_of_bare_titles_has_no_headings_among_them(api, load):
    load("list.csv", "Title,Author,Price\nEmma\nKim\nWalden,Thoreau,£3\n")
    assert len(lines(api)) == 3


def test_dittos_and_other_spellings_mean_the_same_vendor(api, load):
    rows = [
        [title, vendor, 1, "£5"]
        for title, vendor in zip("ABCD", ["Gull & Tern", '"', "dto.", "Gull and Tern"], strict=True)
    ]
    assert "'Gull and Tern' is taken for 'Gull & Tern'" in load("list.csv", sheet(HEADINGS, *rows))
    assert (orders(api), len(api.rows("organizations"))) == ([("Pending", "A", "B", "C", "D")], 1)


def test_two_places_in_a_cell_are_not_one_new_place(api, load):
    assert "If it is several" in load("list.csv", 'Title,Branch\nA,"Main, East"\nB,Main\nC,East\n', fails=True)


def test_words_around_numbers(api, load):
    load("list.csv", sheet(HEADINGS, ["A", "Gull", "2 copies", "99p"], ["B", "Gull", "x3", "free"]))
    costs = [line["cost"] for _, line in sorted(lines(api).items())]
    assert [(cost["quantityPhysical"], cost["listUnitPrice"], cost["currency"]) for cost in costs] == [
        (2, Decimal("0.99"), "GBP"),
        (3, 0, "GBP"),
    ]


@pytest.mark.parametrize(
    ("cell", "status", "says"),
    [
        ("1 of 2", "Partially Received", ""),
        ("cancelled", "Cancelled", ""),
        ("x", "Awaiting Receipt", "read as no"),
        ("chase them", "Awaiting Receipt", "is not read"),
        (str(days.from_today(9)), "Awaiting Receipt", "expected date"),
        ("2 Jan", "Fully Received", "has no year"),
        ("5. Okt. 2025", "Fully Received", ""),
    ],
)
def test_what_people_write_under_received(api, load, cell, status, says):
    assert says in load("list.csv", sheet(HEADINGS, [*EMMA, "✓"], [*KIM, cell]))
    assert lines(api)["Kim"]["receiptStatus"] == status


def test_a_german_list(api, load):
    load(
        "Liste.csv",
        "Titel;Verfasser;Anz.;Preis (€);Lieferant;bestellt am\nEffi Briest;Fontane;2;9,90;Möwe;03.09.2026\n",
    )
    assert lines(api)["Effi Briest"]["cost"]["poLineEstimatedPrice"] == Decimal("19.8")
    assert api.rows("purchase-orders")[0]["dateOrdered"][:10] == "2026-09-03"


def test_every_sheets_lines_are_numbered_and_a_margin_note_does_no_harm(api, load):
    book = workbook(
        A=[["Title", "Vendor", "Order no"], ["Emma", "Gull", "7"]],
        B=[["Title", "Vendor"], ["Kim", "Gull", None, "chase!"]],
    )
    assert "'chase!' in column 4" in load("list.xlsx", book)
    assert sorted(line["poLineNumber"] for line in lines(api).values()) == ["10000-1", "7-1"]


def test_a_row_that_gains_its_vendor_is_the_same_book(api, load):
    assert "no vendor" in load("list.csv", sheet(HEADINGS, ["Emma", "", 1, "£5"], ["Kim", "", 1, "£5"]))
    load("list.csv", sheet(HEADINGS, ["Emma", "Gull", 1, "£5"], ["Kim", "", 1, "£5"]))
    assert orders(api) == [("Pending", "Emma"), ("Pending", "Kim")]
    assert sorted("vendor" in order for order in api.rows("purchase-orders")) == [False, True]


def test_a_correction_that_makes_a_new_book_is_pointed_out(api, load):
    load("list.csv", sheet(HEADINGS, ["Middlemarsh", *EMMA[1:]], KIM, ["Walden", *EMMA[1:]]))
    said = load("list.csv", sheet(HEADINGS, ["Middlemarch", *EMMA[1:]], KIM, ["Walden", *EMMA[1:4], "2026-01-06"]))
    assert "looks like “Middlemarsh”, line 10000-1" in said
    assert "row 4, a book with this title is already on order: line 10000-3" in said


def test_a_correction_that_is_not_made_is_warned_of(api, load):
    load("list.csv", sheet(HEADINGS, [*EMMA[:4], "yes", "yes"]))
    said = load("list.csv", sheet(HEADINGS, [*EMMA, "no"]))
    assert ("is not the date of order 10000" in said, "stays received" in said, pieces(api)) == (
        True,
        True,
        {"Received": 1},
    )


def test_a_refused_row_leaves_no_vendor_behind(api, load):
    said = load("list.csv", sheet(HEADINGS, EMMA, ["Kim", "Quay", "many"]), "--skip-invalid")
    assert ([vendor["name"] for vendor in api.rows("organizations")], "New vendor: Gull." in said) == (["Gull"], True)


def test_a_row_that_is_struck_through_is_warned_of(api, load):
    book = openpyxl.load_workbook(io.BytesIO(workbook(Sheet=[HEADINGS, EMMA, KIM])))
    book.active["A3"].font = openpyxl.styles.Font(strike=True)
    book.save(file := io.BytesIO())
    assert "struck through in row 3, which" in load("list.xlsx", file.getvalue())


def test_a_refused_row_opens_no_order(api, load):
    load("list.csv", sheet(HEADINGS, EMMA[:4]))
    load("list.csv", sheet(HEADINGS, ["Emma", "Gull", "many", *EMMA[3:]]), "--skip-invalid")
    assert orders(api) == [("Pending", "Emma")]


def test_a_book_on_two_sheets_is_ordered_for_each(api, load):
    def load_departments(english, drama):
        headings = ["Title", "Vendor", "Fund", "Price", "Qty", "Ordered"]
        sheets = {"English": (30, english), "Drama": (2, drama)}
        book = workbook(**{fund: [headings, ["Emma", "Gull", fund, "£8", *rest]] for fund, rest in sheets.items()})
        return load("list.xlsx", book)

    def stored():
        return sorted(
            (line["fundDistribution"][0]["code"], line["cost"]["quantityPhysical"], line["receiptStatus"])
            for line in api.rows("po-lines")
        )

    assert "Drama, row 2, a book with this title is already on order" in load_departments("", "")
    load_departments("", "")
    assert stored() == [("DRAMA", 2, "Pending"), ("ENGLISH", 30, "Pending")]
    for _ in range(2):
        load_departments("2026-01-05", "")
        assert stored() == [("DRAMA", 2, "Pending"), ("ENGLISH", 30, "Awaiting Receipt")]


def test_a_row_that_changes_a_pending_line_says_what_it_changes(api, load):
    load("english.csv", sheet(HEADINGS, EMMA[:4]))
    assert "changes the Qty of line 10000-1" in load("drama.csv", sheet(HEADINGS, ["Emma", "Gull", 3, "£5"]))


@pytest.mark.parametrize(
    ("cells", "price", "discount", "total"),
    [
        ({"List price": "£10", "Discount": "20%", "Net price": "£8"}, 10, 20, 16),
        ({"RRP": "£10", "Discount": "20%", "Our price": "£7.50"}, "7.5", 0, 15),
        ({"Discount": "20%", "Price paid": "£8"}, 8, 0, 16),
        ({"Price paid": "£8"}, 8, 0, 16),
        ({"List price": "£10", "Net price": ""}, 10, 5, 19),
        ({"Total": "£10"}, 5, 0, 10),
    ],
)
def test_a_discount_is_taken_off_once(api, load, cells, price, discount, total):
    api.create("organizations", name="Gull", code="GULL", status="Active", discountPercent=5)
    load("list.csv", sheet(["Title", "Vendor", "Qty", *cells], ["Emma", "Gull", 2, *cells.values()]))
    cost = lines(api)["Emma"]["cost"]
    assert (cost["listUnitPrice"], cost.get("discount", 0), cost["poLineEstimatedPrice"], cost["currency"]) == (
        Decimal(price),
        discount,
        total,
        "GBP",
    )


@pytest.mark.parametrize(
    ("heading", "cell", "currency", "is_warned_of"),
    [
        ("Unit cost (AUD)", "$9", "AUD", False),
        ("Price (AUD)", "€9", "EUR", False),
        ("Rate (INR)", "Rs. 9/-", "INR", False),
        ("Price", "$9", "USD", True),
    ],
)
def test_a_heading_says_which_dollars(api, load, heading, cell, currency, is_warned_of):
    said = load("list.csv", sheet(["Name of the Book", heading], ["Emma", cell]))
    cost = lines(api)["Emma"]["cost"]
    assert (cost["listUnitPrice"], cost["currency"], "is taken for USD" in said) == (9, currency, is_warned_of)


@pytest.mark.parametrize(
    ("cells", "status", "says"),
    [
        ({"Status": "In stock"}, "Pending", "'In stock' is not read"),
        ({"Ordered": "2026-01-05", "Received": "no", "Status": "Received"}, "Awaiting Receipt", "stays expected"),
        ({"Ordered": "2026-01-05", "Status": "Not ordered"}, "Awaiting Receipt", "not ordered yet"),
        ({"Ordered": "2026-01-05", "Received": "2026-01-02"}, "Fully Received", "before the book was ordered"),
        ({"Ordered": str(days.from_today(9))}, "Awaiting Receipt", "is in the future"),
        ({"Price": "£5", "Discount": "0.2"}, "Pending", "is read as 0.2%. If 20% is meant"),
        ({"Price": "TBC"}, "Pending", "'TBC' is taken for an empty cell"),
    ],
)
def test_a_doubtful_cell_is_warned_of(api, load, cells, status, says):
    assert says in load("list.csv", sheet(["Title", "Vendor", *cells], ["Emma", "Gull", *cells.values()]))
    assert lines(api)["Emma"]["receiptStatus"] == status


def test_a_name_that_two_vendors_have_is_one_fault_that_asks_for_the_code(api, load):
    for code in "AB":
        api.create("organizations", name="Gull", code=code, status="Active")
    said = load("list.csv", 'Title,Vendor,Branch\nEmma,Gull,\nKim,A,"Main; East"\n', fails=True)
    assert ("give the code of the one that is meant" in said, "UUID" in said) == (True, False)


def test_a_kbart_title_is_stored_once_and_its_namesake_too(api, load):
    add(api, "po-lines", poLineNumber="9-1", isPackage=True)
    rows = [["Review", "0028-0836", ""], ["Review", "0028-0836", "1476-4687"], ["Review", "0036-8075", ""]]
    content = sheet(["publication_title", "print_identifier", "online_identifier"], *rows, rows[2])
    assert 'use --set "Order line=…"' in load("all.csv", content, fails=True)
    for _ in range(2):
        assert "and are passed over: 3, 5" in load("all.csv", content, "--set", "Line=9-1")
        assert sorted(title["title"] for title in api.rows("titles")) == ["Review", "Review (0036-8075)"]


@pytest.mark.parametrize("footer", [["Generated on 2026-03-04"], ["End of file\t\t\t"], ["End", "(c) Gull", "Page 1"]])
def test_a_footer_under_a_kbart_list_is_no_title(api, load, footer):
    add(api, "po-lines", poLineNumber="9-1", isPackage=True)
    rows = [
        "publication_title\tprint_identifier\tonline_identifier\tpublisher_name",
        "Tides\t0028-0836\t1476-4687\tGull Press",
        "Shoals\t0036-8075",
    ]
    said = load("all.txt", "\n".join(rows + footer), "--set", "Line=9-1")
    assert {title["title"] for title in api.rows("titles")} == {"Tides", "Shoals"}
    assert ("looks like a heading or a footer" in said, f"4 ('{footer[0].strip()}')" in said) == (True, True)


@pytest.mark.parametrize(
    "content",
    [
        "| Title | Author |\n|---|:---:|\n| Emma | Austen |\n| Kim | Kipling |\n",
        "~~~\nTitle,Author\nEmma,Austen\nKim,Kipling\n~~~\n",
        "Title,Author\nEmma,Austen\n=====,=====\nKim,Kipling\n",
        "```csv,\nTitle,Author\nEmma,Austen\nKim,Kipling\n```,\nPrices vary, so check them.\n",
        "```\nTitle,Author\nEmma,Austen\n```\nAnd for May:\n```\nTitle,Author\nKim,Kipling\n```\n",
    ],
)
def test_rules_and_the_words_around_a_fenced_table_are_no_books(api, load, content):
    assert "passed over, as it looks like a stray line" in load("list.csv", content)
    assert set(lines(api)) == {"Emma", "Kim"}


def test_a_title_of_dashes_is_a_book_if_its_row_says_more(api, load):
    load("list.xlsx", workbook(Books=[["Title", "Qty"], ["---", 2]]))
    assert lines(api)["---"]["cost"]["quantityPhysical"] == 2


@pytest.mark.parametrize(
    ("name", "table", "resource", "field"),
    [
        ("list.csv", "Title,Author\nEmma\nKim", "po-lines", "titleOrPackage"),
        ("units.csv", "name,description\nEmma,a\nKim,b", "units", "name"),
    ],
)
def test_the_fence_around_a_table_copied_from_markdown_is_no_record(api, load, name, table, resource, field):
    before = {record[field] for record in api.rows(resource)}
    assert "a stray line: row 5" in load(name, f"```csv\n{table}\n```\n")
    assert {record[field] for record in api.rows(resource)} - before == {"Emma", "Kim"}


@pytest.mark.parametrize(
    ("heading", "code", "currency"),
    [
        ("Price", "[$$-C09]#,##0.00", "AUD"),
        ("Price", "[$$-en-NZ]#,##0.00", "NZD"),
        ("Price", r"#,##0.00\ [$kr-41D]", "SEK"),
        ("Price", r"#,##0.00\ [$kr.-406]", "DKK"),
        ("Price", "[$¥-411]#,##0", "JPY"),
        ("Price", "[$￥-804]#,##0.00", "CNY"),
        ("Price", "[$$-4809]#,##0.00", "SGD"),
        ("Price", "[$$-3C09]#,##0.00", "HKD"),
        ("Price", "[$$-2809]#,##0.00", "BZD"),
        ("Price", "[$NT$-404]#,##0", "TWD"),
        ("Price", "[$฿-41E]#,##0.00", "THB"),
        ("Price", "[$€-C09]#,##0.00", "EUR"),
        ("Price (SGD)", "[$$-C09]#,##0.00", "SGD"),
        ("Price", "[$$-409]#,##0.00", "CAD"),
        ("Price", "[$$-FFFF]#,##0.00", "CAD"),
        ("Price", '"$"#,##0.00', "CAD"),
    ],
)
def test_a_cells_format_says_which_currency_its_sign_means(api, load, heading, code, currency):
    add(api, "organizations", name="Gull", vendorCurrencies=["CAD"])
    load("list.xlsx", workbook({"C2": code}, Books=[["Title", "Vendor", heading], ["Emma", "Gull", 25]]))
    cost = lines(api)["Emma"]["cost"]
    assert (cost["listUnitPrice"], cost["currency"]) == (25, currency)


def test_an_opendocument_cell_names_its_currency(api, load):
    price = ods_text("$25.00", 'office:value="25" office:currency="AUD"').replace('"string"', '"currency"')
    load("list.ods", ods(ods_row(ods_text("Title") + ods_text("Price")) + ods_row(ods_text("Emma") + price)))
    assert lines(api)["Emma"]["cost"]["currency"] == "AUD"


def test_a_full_width_sign_is_a_sign(api, load):
    assert "could be JPY or CNY" in load("list.csv", "Title,Price\nEmma,￥1250\n", fails=True)
    load("list.csv", "Title,Price\nEmma,￡12\n")
    assert lines(api)["Emma"]["cost"]["currency"] == "GBP"


@pytest.mark.parametrize(("code", "is_told"), [("[$₮-450]#,##0", True), ("#,##0.00", False)])
def test_a_sign_that_is_not_known_is_pointed_out(api, load, code, is_told):
    said = load("list.xlsx", workbook({"B2": code}, Books=[["Title", "Price"], ["Emma", 2500]]))
    assert ("which is no known currency" in said, lines(api)["Emma"]["cost"]["listUnitPrice"]) == (is_told, 2500)


@pytest.mark.parametrize(("sign", "code", "currency"), [("$", "[$$-C09]0.00", "AUD"), ("kr", "0 [$kr-41D]", "SEK")])
def test_a_bare_sign_under_currency_leaves_it_to_the_price(api, load, sign, code, currency):
    load("list.xlsx", workbook({"B2": code}, Books=[["Title", "Price", "Currency"], ["Emma", 25, sign]]))
    assert lines(api)["Emma"]["cost"]["currency"] == currency


def test_written_by_and_budget_line_are_everyday_headings(api, load):
    assert "not read" not in load("list.csv", "Title,Written by,Budget line\nEmma,Austen,Fiction\n")
    line, (fund,) = lines(api)["Emma"], api.rows("funds")
    assert (line["contributors"][0]["contributor"], line["fundDistribution"][0]["fundId"]) == ("Austen", fund["id"])


def test_backticks_beside_another_cell_are_no_fence(api, load):
    load("units.csv", "name,description\nLaw,a\n```,b\nArts,c\n")
    assert {unit["name"] for unit in api.rows("units")} == {"Law", "```", "Arts"}


def test_a_marc_record_with_only_a_title_is_no_footer(api, load):
    full, bare = (pymarc.Record(force_utf8=True) for _ in range(2))
    full.add_field(pymarc.Field("245", subfields=[pymarc.Subfield("a", "Emma")]))
    full.add_field(pymarc.Field("960", subfields=[pymarc.Subfield("s", "£5"), pymarc.Subfield("o", "2")]))
    bare.add_field(pymarc.Field("245", subfields=[pymarc.Subfield("a", "Kim")]))
    load("vendor.mrc", full.as_marc() + bare.as_marc())
    assert set(lines(api)) == {"Emma", "Kim"}
