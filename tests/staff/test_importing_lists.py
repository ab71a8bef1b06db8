"""The Import page, with a list of books."""

import io
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.utils.html import escape

from tests.support.pages import Form, submit, url_of
from tests.support.samples import add

URL = "/admin/import/"
FINNISH = "Nimeke;Hinta;Myyjä\nKalevala;12,50 €;Lokki\n"


@pytest.fixture(autouse=True)
def reference_data(api):
    call_command("load_reference_data", stdout=io.StringIO())


def preview(client, content, url=URL, name="list.csv"):
    return client.post(
        url, {"file": SimpleUploadedFile(name, content if isinstance(content, bytes) else content.encode())}
    )


def choose(page, *paths):
    return dict(zip((name for name in Form(page).values if name.startswith("column-")), paths, strict=True))


def test_the_preview_is_in_the_librarians_words(api, admin_client):
    shown = preview(admin_client, "Title,Vendor,Price,Qty\nEmma,<b>Gull</b>,£5.20,2\nKim,<b>Gull</b>,£2,1\n")
    assert "1 order, 2 lines, 12.40 GBP, 1 new vendor" in shown.text
    assert ("<b>Gull" in shown.text, api.rows("organizations")) == (False, [])
    done = submit(admin_client, URL, {"step": "import"}, opened=shown)
    assert (done.request["PATH_INFO"], len(api.rows("po-lines"))) == (url_of("purchase-orders"), 2)


def test_columns_are_chosen_and_remembered(api, admin_client):
    shown = preview(admin_client, FINNISH)
    assert "None of its columns is the Title" in shown.text
    chosen = choose(shown, "titleOrPackage", "cost.listUnitPrice", "")
    shown = submit(admin_client, URL, chosen | {"step": "import"}, opened=shown)
    assert ("1 order, 1 line, 12.50 EUR" in shown.text, api.rows("po-lines")) == (True, [])  # It was not previewed.
    submit(admin_client, URL, {"step": "import"}, opened=shown)
    again = preview(admin_client, FINNISH.replace("Kalevala", "Seitsemän veljestä"), name="toinen.csv")
    assert ("choices from the last file" in again.text, "1 order, 1 line, 12.50 EUR" in again.text) == (True, True)


def test_an_unknown_column_of_a_resource_must_be_chosen(api, admin_client):
    url = url_of("units", page="import")
    shown = preview(admin_client, "Name,Remark\nLaw,Upstairs\n", url)
    assert "choose a field for it below" in shown.text
    shown = submit(admin_client, url, choose(shown, "*", "description") | {"step": "preview"}, opened=shown)
    submit(admin_client, url, {"step": "import"}, opened=shown)
    assert api.rows("units")[0]["description"] == "Upstairs"


def test_the_sample_sheet_loads(api, admin_client):
    sample = admin_client.get(re.search(r'href="([^"]*)">Download a sample', admin_client.get(URL).text)[1]).getvalue()
    assert "1 order, 2 lines, 27.97 USD" in preview(admin_client, sample, name="books.xlsx").text


def test_lines_are_imported_into_an_order(api, admin_client):
    order = add(api, "purchase-orders", poNumber="77", workflowStatus="Pending")
    url = url_of("purchase-orders", order, "import-lines")
    assert url in admin_client.get(url_of("purchase-orders", order)).text
    done = submit(admin_client, url, {"step": "import"}, opened=preview(admin_client, "Title,PO\nEmma,1\nKim,2\n", url))
    assert done.request["PATH_INFO"] == url_of("purchase-orders", order)
    assert sorted(line["poLineNumber"] for line in api.rows("po-lines")) == ["77-1", "77-2"]


def test_the_page_keeps_to_the_users_rights(api, client, make_user):
    client.force_login(make_user("ruth", "Acquisitions"))
    assert "which you may not add or change" in preview(client, "Name\nMine\n", name="units.csv").text
    hidden = add(api, "purchase-orders", poNumber="77", acqUnitIds=[add(api, "units", protectRead=True)["id"]])
    shown = preview(client, "Title,Order,Vendor\nEmma,77,Gull\nKim,78,Gull\n")
    submit(client, URL, {"step": "import-good"}, opened=shown)
    assert [line["titleOrPackage"] for line in api.rows("po-lines")] == ["Kim"]
    assert api.get(f"purchase-orders/{hidden['id']}") == hidden
    client.force_login(make_user("vera", "Read only"))
    assert (client.get(URL).status_code, URL in client.get("/admin/").text) == (403, False)


@pytest.mark.parametrize(
    ("row", "advice", "ending"),
    [
        ("Emma,Gull,5.20,", "or use “Give every row” below", "taken to be in USD. Give the library its currency."),
        ("Emma,Gull,$5.20,", "or use “Give every row” below", "For other dollars, give the library its currency."),
        ("Emma,Gull,£5.20,dry", "To read one, choose its field below", "were not read: 'Mood. Tone'."),
        ("Emma,J. Müller,5.20 EUR,", "looks wrong, use “Encoding” below", "was read as cp1252."),
    ],
)
def test_a_warning_after_the_import_points_to_no_input(admin_client, row, advice, ending):
    shown = preview(admin_client, f"Title,Vendor,Price,Mood. Tone\n{row}\n".encode("cp1252"))
    assert advice in shown.text
    done = submit(admin_client, URL, {"step": "import"}, opened=shown)
    assert escape(ending) in done.text
    said = [str(message) for message in done.context["messages"]]
    assert any(message.endswith(ending) for message in said), said


@pytest.mark.parametrize("name", ["eBooks.csv", "books (1).csv", f"{'long ' * 15}list.csv"])
def test_a_warning_keeps_the_files_name_as_it_is(admin_client, name):
    shown = preview(admin_client, "Title,Vendor,Price\nEmma,J. Müller,5.20 EUR\n".encode("cp1252"), name=name)
    assert f"<li>{name} is not UTF-8 and was read as cp1252" in shown.text


def test_a_row_is_shown_without_the_columns_that_are_not_read(api, admin_client):
    add(api, "po-lines", poLineNumber="9-1", isPackage=True)
    headings = "publication_title\tprint_identifier\tonline_identifier\tcoverage_depth\tpublisher_name"
    shown = preview(admin_client, f"{headings}\nTides\t0028-0836\t\tfulltext\tGull Press\n", name="all.txt")
    shown = submit(admin_client, URL, {"step": "preview", "values": "Line=9-1"}, opened=shown)
    assert shown.context["preview"].rows == [[2, "Added", "Tides · 0028-0836 · Gull Press"]]
