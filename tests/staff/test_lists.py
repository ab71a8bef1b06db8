"""What lists show, how they sort, and what they export."""

import csv
import io
import re
from datetime import datetime

import openpyxl
import pytest
from django.contrib import admin
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.db.models import F
from django.test.utils import CaptureQueriesContext

from acquisitions.models import AcquisitionMethod
from folio_storage.records import registry
from folio_storage.records.schema.natural_order import natural, natural_key
from folio_storage.staff.lists.list_page import ListPage
from folio_storage.staff.templatetags.tables import figures
from tests.support.library import words
from tests.support.pages import url_of
from tests.support.samples import SAMPLES, add, piece_on, title_of


def listed(client, resource, field, **asked):
    return [getattr(record, field) for record in client.get(url_of(resource), asked).context["listing"].page]


def download(client, resource, route="export/csv/", **asked):
    return client.get(url_of(resource) + route, asked).getvalue()


def exported(client, resource, **asked):
    return list(csv.DictReader(io.StringIO(download(client, resource, **asked).decode("utf-8-sig"))))


def order_from(api, vendor, **fields):
    return add(api, "purchase-orders", vendor=add(api, "organizations", name=vendor)["id"], **fields)


def test_an_order_is_listed_with_its_first_title_and_its_total(library):
    order = add(library.api, "purchase-orders", poNumber="7")
    for number, title in (10, "Auks"), (2, "Terns <b>"), (11, "Gulls"):
        library.line(order=order, poLineNumber=f"7-{number}", titleOrPackage=title)
    library.line(order=order, poLineNumber="7-12", receiptStatus="Cancelled")
    library.line(
        order=order, poLineNumber="7-13", cost={"currency": "JPY", "listUnitPrice": 1500, "quantityPhysical": 1}
    )
    assert re.search(r"7 Terns <b> and 4 more .* 60.00 USD \+ 1,500 JPY", library.read("purchase-orders"))
    (row,) = exported(library.client, "purchase-orders")
    assert [row[name] for name in ("Amount", "Currency", "In other currencies")] == ["60.00", "USD", "1,500 JPY"]


def test_more_rows_take_no_more_queries(library, workflow):
    def queries():
        library.line(order=order_from(library.api, f"Vendor {len(counts)}"))
        workflow.cancel(library.opened())
        with CaptureQueriesContext(connection) as made:
            for resource in "purchase-orders", "po-lines", "pieces":
                library.client.get(url_of(resource), {"o": "vendor"})
                download(library.client, resource)
        return sum("pg_namespace" not in query["sql"] for query in made)  # The tenant is checked by the clock.

    counts = []
    for _ in range(3):
        counts.append(queries())
    assert counts[1] == counts[2]


def test_columns_sort_by_what_they_show(library):
    for number, vendor, title, price in (
        ("10", "Émile", "Part 10", 9),
        ("2", "zebra", "part 9", 100),
        ("11", "Auk", "A", 20),
    ):
        library.line(order=order_from(library.api, vendor, poNumber=number), titleOrPackage=title, price=price)
    add(library.api, "purchase-orders", poNumber="1", vendor=None)
    expected = {"poNumber": "1 2 10 11", "vendor": "11 10 2 1", "-vendor": "2 10 11 1", "title": "11 2 10 1"}
    for sort, numbers in (expected | {"-amount": "2 11 10 1"}).items():
        assert listed(library.client, "purchase-orders", "po_number", o=sort) == numbers.split(), sort
    by_vendor = listed(library.client, "po-lines", "title_or_package", o="purchaseOrder.vendor")
    assert by_vendor == ["A", "Part 10", "part 9"]
    by_cql = listed(library.client, "purchase-orders", "po_number", q="cql.allRecords=1 sortBy poNumber")
    assert by_cql == ["1", "10", "11", "2"]


def test_the_database_and_python_agree_on_the_order_of_numbers(api):
    texts = ["2", "2-9", "2-10", "2a", "10", "9" * 20, "no #2", "no #10", "PO2-1", "po2x-1", "PO10", "PO10-3", "v.1"]
    for text in reversed(texts):
        add(api, "acquisition-methods", value=text)
    found = AcquisitionMethod.objects.filter(value__in=texts).order_by(natural(F("value")))
    assert [one.value for one in found] == sorted(texts, key=natural_key) == texts


def test_pieces_come_in_their_sequence(library):
    line, unplaced = library.line(), ["v.9 no.2", "v.9 no.10", "v.10 no.1"]
    for place, issue in (10, "autumn"), (2, "spring"), *((None, issue) for issue in reversed(unplaced)):
        library.api.create("pieces", piece_on(library.api, line, enumeration=issue, sequenceNumber=place))
    for page in library.read("po-lines", line), library.read("titles", title_of(library.api, line)):
        assert re.findall(r"spring|autumn|v\.\d+ no\.\d+", page) == ["spring", "autumn", *unplaced]
    assert listed(library.client, "pieces", "enumeration", o="record") == ["autumn", "spring", *unplaced]


def lists():
    registered = {name: admin.site._registry.get(resource.model) for name, resource in registry.resources.items()}
    return [name for name, pages in registered.items() if name in SAMPLES and isinstance(pages, ListPage)]


def test_every_list_sorts_by_each_heading_and_exports(api, admin_client):
    for name in lists():
        add(api, name)
        if (page := admin_client.get(url_of(name))).status_code == 200 and "listing" in page.context:
            listing = page.context["listing"]
            for column in (one for one in listing.columns if one.sorts):
                assert listing._sorted(listing.records, f"-{column.name}")[0]
            assert len(exported(admin_client, name)) == listing.page.paginator.count


def test_an_export_has_names_days_amounts_and_the_parents(library, settings):
    settings.TIME_ZONE = "Pacific/Auckland"
    key = add(library.api, "custom-fields", name="Course", entityType="po_line", type="TEXTBOX_SHORT")["refId"]
    order = order_from(library.api, "Quay Books", poNumber="7")
    line = library.line(order=order, titleOrPackage="=Gulls", poLineNumber="7-1", customFields={key: "Birds"})
    library.api.create("pieces", piece_on(library.api, line, receivedDate="2026-02-28T20:00:00Z"))
    (piece,) = exported(library.client, "pieces")
    said = [piece[name] for name in ("Title", "Line number", "Order number", "Vendor", "Received", "Course")]
    assert said == ["'=Gulls", "7-1", "7", "Quay Books", "2026-03-01", "Birds"]

    def cells(resource):
        sheet = openpyxl.load_workbook(io.BytesIO(download(library.client, resource, "export/xlsx/"))).active
        return list(zip(*list(sheet.rows)[:2], strict=True))

    assert {one.value: cell.value for one, cell in cells("pieces")}["Received"] == datetime(2026, 3, 1)  # noqa: DTZ001
    found = {one.value: (cell.value, cell.data_type) for one, cell in cells("po-lines")}
    assert [found[name] for name in ("Title", "Amount", "Currency")] == [("=Gulls", "s"), (20, "n"), ("USD", "s")]
    assert line["id"].encode() in download(library.client, "po-lines", "lossless/csv/")
    assert line["id"].encode() in download(library.client, "po-lines", "export/jsonl/")


def test_lists_and_exports_say_nothing_of_what_may_not_be_viewed(library, client, make_user):
    library.line(titleOrPackage="Gull counts", price=617)
    user = make_user("ruth")
    user.user_permissions.add(*user.user_permissions.model.objects.filter(codename="view_purchaseorder"))
    client.force_login(user)
    said = words(client.get(url_of("purchase-orders"))) + str(exported(client, "purchase-orders"))
    assert not re.search("Gull counts|1,?234.00", said)
    assert client.get(url_of("po-lines") + "lossless/csv/").status_code == 403


def test_no_readable_export_is_imported(library):
    library.opened(order=order_from(library.api, "Quay Books"))
    for name in lists():
        add(library.api, name)
        file, url = library.client.get(f"{url_of(name)}export/csv/"), url_of(name, page="import")
        shown = library.client.post(url, {"file": SimpleUploadedFile(file.filename, file.getvalue())})
        if shown.status_code == 200:
            preview = shown.context["preview"]
            assert preview.problem or not preview.rows, name


@pytest.mark.parametrize("resource", ["purchase-orders", "pieces"])
def test_orders_and_pieces_are_no_books_even_without_the_last_column(library, resource):
    library.opened()
    cut = b"\n".join(row.rpartition(b",")[0] for row in download(library.client, resource).splitlines())
    shown = library.client.post(url_of("po-lines", page="import"), {"file": SimpleUploadedFile("list.csv", cut)})
    assert shown.context["preview"].problem


def test_a_panel_knows_its_columns_of_amounts():
    rows = [
        ["1", "<s>1,200.00 USD</s> 5.00 USD spent", "31234000", "2026-03-01", "–", 2],
        ["2", "15 JPY", "", "", "9.50", 0],
    ]
    assert figures(rows) == {1, 4, 5}


def test_history_shows_an_address_as_an_address(library):
    vendor = add(library.api, "organizations")
    address = {"addressLine1": "1 Quay Street", "city": "Hull", "zipCode": "HU1", "country": "UK", "isPrimary": True}
    library.api.update("organizations", vendor, addresses=[address])
    assert "1 Quay Street, Hull HU1, UK (main)" in library.read("organizations", vendor, "history")


def test_titles_come_in_counting_order_however_long(api, admin_client):
    names = ["Annals 9", "ännals 10", "b2-9", "B2-10", "1 " * 500 + "z", "ﷺ" * 500]
    for name in reversed(names):
        add(api, "po-lines", titleOrPackage=name)
    listed = admin_client.get(url_of("titles")).context["listing"].records
    assert [title.title for title in listed] == [names[4], *names[:4], names[5]]
