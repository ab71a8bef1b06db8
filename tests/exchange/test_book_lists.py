"""A sheet with a row for each title becomes orders."""

import csv
import io
from collections import Counter
from decimal import Decimal

import pymarc
import pytest
from django.core.management import call_command

from acquisitions.reference_data import PURCHASE
from tests.support.samples import add

MIDDLEMARCH, PRIDE = "9780141439549", "9780141439518"
LIST = f"""Book title,Author(s),ISBN,Supplier,Budget,Branch,Cost,Copies,Date ordered,Received,Shelf
Middlemarch,"Eliot, George",{MIDDLEMARCH},Gull Books,Fiction,Main,£9.99,2,15/01/2026,03/02/2026,A
Pride and prejudice,"Austen, Jane",{PRIDE},gull books,Fiction,Main,£7.50,,15/01/2026,,B
Walden,,,Quay,Nature,,€12,3,,,
"""


@pytest.fixture(autouse=True)
def reference_data(api):
    call_command("load_reference_data", stdout=io.StringIO())


def lines(api):
    return {line["titleOrPackage"]: line for line in api.rows("po-lines")}


def orders(api):
    """Each order's status, with its lines' titles."""
    titles = {order["id"]: [] for order in api.rows("purchase-orders")}
    for line in api.rows("po-lines", "cql.allRecords=1 sortBy poLineNumber"):
        titles[line["purchaseOrderId"]].append(line["titleOrPackage"])
    return sorted((order["workflowStatus"], *titles[order["id"]]) for order in api.rows("purchase-orders"))


def pieces(api):
    return Counter(piece["receivingStatus"] for piece in api.rows("pieces"))


def sheet(*rows):
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue()


@pytest.mark.parametrize("name", ["wanted.csv", "orders.csv", "order lines.txt", "titles.csv", "fund requests.csv"])
def test_a_list_becomes_orders_whatever_it_is_called(api, load, name):
    said = load(name, LIST)
    assert orders(api) == [("Open", "Middlemarch", "Pride and prejudice"), ("Pending", "Walden")]
    assert pieces(api) == {"Received": 2, "Expected": 1}
    assert (
        "2 orders, 3 lines, 27.48 GBP, 36.00 EUR, 2 copies received, 2 new vendors, 2 new funds, 1 new location" in said
    )
    assert "New vendors: Gull Books, Quay." in said
    assert said.count("'Shelf'") == 1


def test_a_row_gets_what_the_form_would_give(api, load):
    load("list.csv", LIST)
    line = lines(api)["Pride and prejudice"]
    assert (line["acquisitionMethod"], line["orderFormat"], line["claimingActive"]) == (
        PURCHASE,
        "Physical Resource",
        True,
    )
    assert (line["cost"]["quantityPhysical"], line["fundDistribution"][0]["value"]) == (1, 100)
    assert line["locations"][0]["quantityPhysical"] == 1
    received = lines(api)["Middlemarch"]
    assert (received["receiptStatus"], received["receiptDate"][:10]) == ("Fully Received", "2026-02-03")


def test_loading_it_again_changes_nothing_even_after_staff_have(api, load):
    load("list.csv", LIST)
    line = lines(api)["Pride and prejudice"]
    api.update(
        "po-lines", line, titleOrPackage="Pride & prejudice", cost=line["cost"] | {"listUnitPrice": 8}, details={}
    )
    before = [api.rows(name) for name in ("purchase-orders", "po-lines", "pieces", "organizations")]
    said = load("copy of list.csv", LIST)
    assert [api.rows(name) for name in ("purchase-orders", "po-lines", "pieces", "organizations")] == before
    assert "row 3, column Cost: differs from the stored line" in said
    assert "row 2" not in said


def test_a_running_sheet_is_followed_from_wish_to_shelf(api, load):
    def follow(*rows):
        return load("list.csv", sheet(["Title", "Vendor", "Price", "Qty", "Ordered", "Received"], *rows))

    follow(["Emma", "Gull", "$5", 2], ["Ulysses", "Gull", "$9", 1])
    follow(["Emma", "Gull", "$6", 2], ["Ulysses", "Gull", "$9", 1], ["Kim", "Gull", "$4", 1])
    assert (orders(api), lines(api)["Emma"]["cost"]["listUnitPrice"]) == ([("Pending", "Emma", "Ulysses", "Kim")], 6)
    follow(["Emma", "Gull", "$6", 2], ["Ulysses", "Gull", "$9", 1, "2026-01-05"], ["Kim", "Gull", "$4", 1])
    assert orders(api) == [("Open", "Ulysses"), ("Pending", "Emma", "Kim")]
    assert lines(api)["Ulysses"]["poLineNumber"] == "10001-1" == api.rows("titles", "title==Ulysses")[0]["poLineNumber"]
    last = [
        ["Emma", "Gull", "$6", 2, "2026-01-09", 1],
        ["Ulysses", "Gull", "$9", 1, "2026-01-05", "yes"],
        ["Kim", "Gull", "$4", 1, "2026-01-09"],
    ]
    for _ in range(2):
        follow(*last)
        assert orders(api) == [("Open", "Emma", "Kim"), ("Open", "Ulysses")]
        assert pieces(api) == {"Received": 2, "Expected": 2}


def test_rows_with_a_number_make_that_order(api, load):
    rows = [
        ["PO #", "Title", "Vendor"],
        ["PO-2026/1", "Emma", "Gull"],
        ["po 2026-1", "Kim", ""],
        ["PO-202/61", "Walden", "Quay"],
    ]
    said = load("list.csv", sheet(*rows))
    assert "'PO-2026/1' became PO20261" in said
    assert orders(api) == [("Pending", "Emma", "Kim"), ("Pending", "Walden")]
    assert lines(api)["Kim"]["poLineNumber"] == "PO20261-2"
    load("list.csv", sheet(*rows))
    assert len(lines(api)) == 3
    said = load("more.csv", sheet(rows[0], ["PO20261", "Ulysses", "Quay"]), fails=True)
    assert "column Vendor: is not that of order PO20261" in said


def test_the_currency_is_the_signs_the_vendors_or_the_librarys(api, load):
    add(api, "organizations", name="Maple", vendorCurrencies=["CAD"])
    load("library-details.json", '{"name": "Town library", "currency": "SEK"}')
    rows = [
        ["A", "Maple", "$5"],
        ["B", "Maple", "5"],
        ["C", "Maple", "€5"],
        ["D", "Gull", "5"],
        ["E", "Gull", "5 kr"],
        ["F", "Gull", "$5"],
    ]
    load("list.csv", sheet(["Title", "Vendor", "Price"], *rows))
    assert [line["cost"]["currency"] for _, line in sorted(lines(api).items())] == [
        "CAD",
        "CAD",
        "EUR",
        "SEK",
        "SEK",
        "USD",
    ]


def test_a_currency_that_nothing_gives_is_warned_of(api, load):
    assert "taken to be in USD" in load("list.csv", "Title,Price\nEmma,5\n")


def test_every_row_can_be_given_a_value(api, load):
    said = load(
        "list.csv",
        "Title,Fund\nEmma,Old\nKim,\n",
        "--set",
        "Vendor=Gull",
        "--set",
        "fund=Adult",
        "--set",
        "Ordered=yes",
    )
    assert orders(api) == [("Open", "Emma", "Kim")]
    assert ([fund["name"] for fund in api.rows("funds")], "'Fund' was not read" in said) == (["Adult"], True)
    assert "(nearest: " in load("list.csv", "Title\nEmma\n", "--set", "Vendr=Gull", fails=True)


def test_an_isbn_that_is_on_order_is_pointed_out(api, load):
    load("list.csv", LIST)
    rows = [
        ["Title", "ISBN", "Vendor"],
        ["Pride", "0-14-143951-3", "Quay"],
        ["Middlemarch", MIDDLEMARCH, "Quay"],
        ["Again", MIDDLEMARCH, "Tern"],
    ]
    said = load("more.csv", sheet(*rows))
    assert f"row 2, {PRIDE} is already on order: line 10000-2" in said
    assert f"row 4, {MIDDLEMARCH} is in row 3 too" in said
    assert (len(api.rows("po-lines")), "row 3," in said) == (6, False)


def test_one_fault_stores_nothing_and_the_rest_can_be_stored(api, load, tmp_path):
    content = "Title,Vendor,Price,Qty,Ordered\nEmma,Gull,£5,1,2026-01-05\n"
    content += "Kim,Quay,£5,many,2026-01-05\nWalden,Gull,£5,1,soon\n"
    said = load("list.csv", content, fails=True)
    assert ("row 3, column Qty" in said, "row 4, column Ordered" in said) == (True, True)
    assert api.rows("organizations") == api.rows("purchase-orders") == []
    load("list.csv", content, "--skip-invalid")
    assert orders(api) == [("Open", "Emma")]
    refused = (tmp_path / "refused" / "book-list.csv").read_text("utf-8-sig")
    load("mended.csv", refused.replace(",many,", ",2,").replace(",soon", ","))
    assert (len(orders(api)), lines(api)["Kim"]["cost"]["currency"]) == (3, "GBP")


def test_statuses_formats_and_totals(api, load):
    said = load(
        "list.csv",
        sheet(
            ["Title", "Vendor", "Format", "Price", "Qty", "Total", "Status", "Ordered"],
            ["Emma", "Gull", "E-book", "£5", 2, "£10", "Received", "2026-01-05"],
            ["Kim", "Gull", "Paperback", "N/A", 2, "£9", "Cancelled", "2026-01-05"],
            ["Total recall", "Gull", "DVD", "£4", 1, "£7", "Lost", "2026-01-05"],
            ["", "", "", "", 5, "£26"],
        ),
    )
    found = lines(api)
    assert (found["Emma"]["cost"]["listUnitPriceElectronic"], found["Emma"]["receiptStatus"]) == (5, "Fully Received")
    assert (found["Kim"]["cost"]["poLineEstimatedPrice"], found["Kim"]["receiptStatus"]) == (9, "Cancelled")
    for words in "looks like a total: row 5", "'Lost' is not read", "column Total: is not the 4.00":
        assert words in said


def test_a_long_list_is_split_into_orders_that_can_be_numbered(api, load, monkeypatch):
    monkeypatch.setattr("orders.exchange.book_lists.placement.LAST_LINE_NUMBER", 2)
    monkeypatch.setattr("folio_storage.transfer.load.source_load.CHUNK", 2)
    for _ in range(2):
        load("list.csv", "Title,Vendor\n" + "".join(f"{title},Gull\n" for title in "AABCD"))
        assert orders(api) == [("Pending", "A", "A"), ("Pending", "B", "C"), ("Pending", "D")]


def test_statements_do_not_grow_with_books(api, load, django_assert_max_num_queries):
    rows = "".join(f"Book {n},Gull,Adult,£5,2,2026-01-05,{'yes' * (n % 2)}\n" for n in range(200))
    with django_assert_max_num_queries(220):
        load("list.csv", "Title,Vendor,Fund,Price,Qty,Ordered,Received\n" + rows)
    assert pieces(api) == {"Received": 200, "Expected": 200}


def test_inside_folio_a_list_is_refused(api, load, settings):
    settings.FOLIO_AUTH = "gateway"
    assert "Orders app" in load("list.csv", LIST, fails=True)


def test_kohas_basket_is_one_order(api, load):
    headings = ["Order number", "Entry date", "Title", "Note for vendor", "Quantity", "RRP", "Delivery place"]
    load(
        "basket3.csv",
        sheet(
            headings,
            [51, "2026-01-05", "Emma", "Jacket", 2, "8.000000", "Main"],
            [52, "2026-01-06", "Kim", "", 1, "", "Main"],
        ),
    )
    assert orders(api) == [("Pending", "Emma", "Kim")]
    assert lines(api)["Emma"]["vendorDetail"] == {"instructions": "Jacket", "referenceNumbers": [{"refNumber": "51"}]}


def test_gobis_supplier_is_no_vendor(api, load):
    load("export.txt", "Title\tSupplier\tSubaccount\tYBP_Order_Key\nEMMA.\tPlatform\t12\t901\n", "--set", "Vendor=GOBI")
    assert api.get(f"organizations/{api.rows('purchase-orders')[0]['vendor']}")["name"] == "GOBI"
    assert lines(api)["EMMA."]["vendorDetail"]["vendorAccount"] == "12"


def test_folios_orders_export(api, load):
    row = {
        "PO number": "A7",
        "Vendor": "GULL",
        "Approval date": "3/20/2025, 9:00 AM",
        "Assigned to": "nobody",
        "Workflow status": "Open",
        "PO tags": "a|b",
        "POLine number": "A7-4",
        "Title": "Emma",
        "Contributor, Contributor type": '"Austen, Jane""Personal name" | "Gull Press""Corporate name"',
        "Product ID, Qualifier, Product ID type": f'"{PRIDE}""""ISBN"',
        "Physical unit price": "10",
        "Quantity physical": "3",
        "Discount": '"2""amount"',
        "Currency": "EUR",
        "Fund code, Expense class, Value, Amount": '"FIC""""75%""21" | "REF""Print""25%""7"',
        "Location, Quantity P, Quantity E": '"MAIN""2""0" | "Invalid reference""1""0"',
        "Material supplier": "Invalid reference",
    }
    said = load("order-export.csv", sheet(row, row.values()))
    (order,), line = api.rows("purchase-orders"), lines(api)["Emma"]
    assert (order["dateOrdered"][:10], order["tags"], line["poLineNumber"]) == (
        "2025-03-20",
        {"tagList": ["a", "b"]},
        "A7-4",
    )
    assert [(share["code"], share["value"]) for share in line["fundDistribution"]] == [("FIC", 75), ("REF", 25)]
    assert (line["cost"]["poLineEstimatedPrice"], len(line["contributors"]), pieces(api)) == (
        Decimal(28),
        2,
        {"Expected": 3},
    )
    assert ("'nobody' is no user here" in said, "“Invalid reference”, which was left out" in said) == (True, True)
    assert "differs" not in load("order-export.csv", sheet(row, row.values()))


def test_folios_receiving_export(api, load):
    load("list.csv", "Title,Vendor,Location,Qty,Ordered\nEmma,Gull,Main,2,2026-01-05\n")
    headings = ["Title", "Vendor", "Barcode", "Piece format", "Expected receipt date", "Location", "Receiving status"]
    said = load(
        "export.csv", sheet(headings, ["Emma", "Gull", "007", "Physical", "03/25/2026", "Main (MN)", "Received"])
    )
    assert (pieces(api), len(api.rows("locations")), "'Vendor'" in said) == ({"Received": 1, "Expected": 1}, 1, True)


def test_kbart_titles_go_on_a_package(api, load):
    add(api, "po-lines", poLineNumber="9-1", isPackage=True)
    content = "publication_title\tprint_identifier\tonline_identifier\ttitle_id\n"
    content += f"Nature\t0028-0836\t1476-4687\t7\nPride\t\t{PRIDE}\t8\n"
    assert "there is no column for “Order line”" in load("all.txt", content, fails=True)
    for _ in range(2):
        load("all.txt", content, "--set", "Line=9-1")
    numbers = {
        one["title"]: [(n["productId"], n["qualifier"]) for n in one["productIds"]] for one in api.rows("titles")
    }
    assert numbers == {"Nature": [("0028-0836", "print"), ("1476-4687", "online")], "Pride": [(PRIDE, "online")]}


@pytest.mark.parametrize(
    ("tag", "codes", "options"),
    [
        ("960", "sou", []),
        ("980", "mqb", ["--column", "980$m=Price", "--column", "980$q=Qty", "--column", "980$b=Fund"]),
    ],
)
def test_a_vendors_marc_records(api, load, tag, codes, options):
    record = pymarc.Record(force_utf8=True)
    record.add_field(pymarc.Field("245", subfields=[pymarc.Subfield("a", "Émile /")]))
    for values in ("£5", "2", "FIC"), ("£5", "1", "REF"):
        record.add_field(pymarc.Field(tag, subfields=list(map(pymarc.Subfield, codes, values))))
    for _ in range(2):
        said = load("vendor.mrc", record.as_marc(), "--set", "Vendor=Gull", *options)
    found = [
        (one["cost"]["quantityPhysical"], one["fundDistribution"][0]["code"], one["source"])
        for one in api.rows("po-lines")
    ]
    assert (sorted(found), "not read" in said) == ([(1, "REF", "MARC"), (2, "FIC", "MARC")], False)
