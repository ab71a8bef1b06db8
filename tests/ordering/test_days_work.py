"""A day's work, through the pages' own forms."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from folio_storage.records import registry
from tests.support.pages import submit, url_of
from tests.support.samples import add, piece_on, title_of

DESK, CLAIMS = url_of("pieces", page="receive"), url_of("pieces", page="claims")


@pytest.fixture
def act(admin_client):
    def act(order, step, **data):
        return admin_client.post(url_of("purchase-orders", order, step), data, follow=True).text

    return act


def test_the_receipt_status_follows_the_pieces(api, admin_client):
    line = add(api, "po-lines", receiptStatus="Awaiting Receipt")
    new, old = api.create("pieces", piece_on(api, line)), api.create("pieces", format="Other", poLineId=line["id"])
    add(api, "pieces", barcode="TAKEN")

    def step(name, piece, barcode=""):
        data = {"step": name, "_selected_action": piece["id"], f"barcode-{piece['id']}": barcode}
        page = admin_client.post(f"{DESK}?title={new['titleId']}", data, follow=True).text
        return api.get(f"po-lines/{line['id']}")["receiptStatus"], page

    status, page = step("receive", new, "taken")
    assert (status, "is on another piece" in page, 'value="taken"' in page) == ("Awaiting Receipt", True, True)
    assert step("receive", old)[0] == "Partially Received"
    assert step("write-off", new)[0] == "Fully Received"
    assert step("unreceive", old)[0] == "Awaiting Receipt"
    assert api.get(f"pieces/{old['id']}") == old


@pytest.mark.parametrize("typed", ["9780306406157", "0-306-40615-2", "B-77", "4711", "tide tab"])
@pytest.mark.parametrize("name", ["purchase-orders", "po-lines", "titles", "pieces"])
def test_one_box_finds_by_isbn_barcode_number_or_words(api, admin_client, name, typed):
    order, details = (
        add(api, "purchase-orders", poNumber="4711"),
        {"productIds": [{"productId": "978-0-306-40615-7 (pbk.)"}]},
    )
    line = add(api, "po-lines", purchaseOrderId=order["id"], poLineNumber="4711-1", details=details)
    api.create("pieces", piece_on(api, line, barcode="B-77"))
    api.create("pieces", piece_on(api, add(api, "po-lines", titleOrPackage="Other")))
    assert admin_client.get(url_of(name), {"q": typed}).context["listing"].page.paginator.count == 1


def test_filters_take_whole_days_and_names(api, admin_client):
    for number, when in ("1", "2026-03-01T23:59Z"), ("2", "2026-03-02T00:00Z"):
        add(
            api,
            "purchase-orders",
            poNumber=number,
            dateOrdered=when,
            acqUnitIds=[api.create("units", name=f"Unit {number}")["id"]],
        )
    for filters in {"dateOrdered-from": "2026-03-01", "dateOrdered-to": "2026-03-01"}, {"acqUnitIds": "unit 1"}:
        assert [str(one) for one in admin_client.get(url_of("purchase-orders"), filters).context["listing"].page] == [
            "1"
        ]


def test_behind_a_gateway_the_actions_are_gone(api, admin_client, settings):
    piece = add(api, "pieces")
    (order,) = api.rows("purchase-orders")
    settings.FOLIO_AUTH = "gateway"
    pages = admin_client.get(url_of("purchase-orders", order)).text + admin_client.get(url_of("pieces")).text
    assert not any(words in pages for words in ("Open order", "Close order", "Receiving desk", "Claims", "Unreceive"))
    for url in (
        DESK,
        CLAIMS,
        url_of("purchase-orders", order, "open"),
        url_of("purchase-orders", order, "close"),
        url_of("pieces"),
    ):
        assert admin_client.post(url, {"action": "receive", "_selected_action": piece["id"]}).status_code == 403


def test_an_empty_installation_says_what_to_do(admin_client):
    assert "Add an order" in admin_client.get("/admin/").text


@pytest.mark.parametrize("name", registry.served())
def test_a_list_makes_the_same_queries_however_long(api, admin_client, name):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert admin_client.get(url_of(name), {"q": ""}).status_code == 200
        return sum("pg_namespace" not in query["sql"] for query in captured)

    add(api, name)
    with_one = queries()
    for _ in range(3):
        add(api, name)
    assert queries() == with_one <= (11 if name == "purchase-orders" else 9)  # Its titles and amounts take two.


def test_an_electronic_line_expects_only_electronic_pieces(api, admin_client, act):
    order, url = add(api, "purchase-orders"), url_of("po-lines", page="add")
    typed = {"purchaseOrderId": order["id"], "titleOrPackage": "Index", "orderFormat": "Electronic Resource"}
    assert "cannot be negative" in submit(admin_client, url, typed | {"cost.listUnitPrice": "-5"}).text
    assert "Total 5.00 USD" in submit(admin_client, url, typed | {"cost.listUnitPrice": "5"}).text
    act(order, "open")
    assert [piece["format"] for piece in api.rows("pieces")] == ["Electronic"]


@pytest.mark.parametrize("edit", [{"receiptStatus": "Cancelled"}, {"physical.expectedReceiptDate": "2099-01-01"}])
def test_what_is_not_owed_yet_leaves_the_claims(api, admin_client, edit):
    claimed = {"claimingActive": True, "claimingInterval": 1, "physical": {"expectedReceiptDate": "2020-01-01"}}
    line = add(api, "po-lines", purchaseOrderId=add(api, "purchase-orders", workflowStatus="Open")["id"], **claimed)
    api.create("pieces", piece_on(api, line, receiptDate="2020-01-01"))
    assert "Nothing is overdue" not in admin_client.get(CLAIMS).text
    submit(admin_client, url_of("po-lines", line), edit)
    assert "Nothing is overdue" in admin_client.get(CLAIMS).text


def test_forms_and_stale_pages_keep_to_the_desks_rules(api, admin_client):
    piece, _ = (
        add(api, "pieces", receivingStatus="Received", receivedDate="2026-01-05"),
        add(api, "pieces", barcode="7"),
    )
    admin_client.post(f"{DESK}?title={piece['titleId']}", {"step": "write-off", "_selected_action": piece["id"]})
    assert "is on another piece" in submit(admin_client, url_of("pieces", piece), {"barcode": "7"}).text
    assert api.get(f"pieces/{piece['id']}") == piece
    submit(admin_client, url_of("pieces", piece), {"receivingStatus": "Expected"})
    assert "receivedDate" not in api.get(f"pieces/{piece['id']}")


def test_a_duplicate_has_its_own_package(api, act):
    order = add(api, "purchase-orders")
    package = add(api, "po-lines", purchaseOrderId=order["id"], isPackage=True)
    add(api, "titles", poLineId=package["id"])
    add(api, "po-lines", purchaseOrderId=order["id"], packagePoLineId=package["id"])
    act(order, "duplicate")
    part, copy = api.rows("po-lines", "purchaseOrder.poNumber==10000 sortBy isPackage")
    assert (part["packagePoLineId"], title_of(api, copy)["title"]) == (copy["id"], "Harbour pilot")


def test_a_filter_adds_no_name(admin_client):
    admin_client.get(url_of("purchase-orders"), {"vendor": "new:new:Quay"})
    assert admin_client.get("/admin/suggestions/vendor/").json()["results"] == []
