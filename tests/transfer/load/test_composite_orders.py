"""Orders with their lines inside them, as mod-orders and the migration tools write them."""

import json
import re

import pytest

from tests.support.api import new_id
from tests.support.samples import LINE

TOTALS = {"totalEstimatedPrice": 9.5, "totalItems": 2, "totalEncumbered": 0, "totalExpended": 0, "totalCredited": 0}
WRITTEN = {"createdDate": "2023-02-01T09:00:00.000"}


def line(title="Tides", **fields):
    return LINE | {"titleOrPackage": title, "cost": {"currency": "EUR", "quantityPhysical": 1}} | fields


def json_lines(records):
    return "".join(json.dumps(record) + "\n" for record in records)


def titles_by_number(api):
    return {one["poLineNumber"]: one["titleOrPackage"] for one in api.rows("po-lines")}


def changes_nothing(said):
    return not re.search(r"[1-9] (created|updated|refused)|duplicates", said)


@pytest.mark.parametrize("key", ["poLines", "compositePoLines"])
@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("out.json", json.dumps),
        ("po-lines.json", json_lines),
        ("from the vendor.jsonl", json_lines),
        ("out.json", lambda orders: json.dumps({"compositePurchaseOrders": orders, "totalRecords": 3})),
        ("out.jsonl", lambda orders: json.dumps({"purchaseOrders": orders})),
    ],
)
def test_every_wrapping_is_read_whatever_its_name(load, api, key, name, write):
    cost = {"currency": "EUR", "listUnitPrice": "20.00", "quantityPhysical": "3"}
    orders = [
        {"poNumber": "70", "needReEncumber": False} | TOTALS,
        {key: [line(cost=cost, alerts=[]), line("Reefs")], "poNumber": "71"} | TOTALS,
        {"id": new_id(), "poNumber": "72", key: [line("Dunes", poLineNumber="72-4")]},
    ]
    said = load(name, write(orders))
    assert "purchase-orders: 3 created" in said
    assert "Warning" not in said
    assert titles_by_number(api) == {"71-1": "Tides", "71-2": "Reefs", "72-4": "Dunes"}
    assert api.rows("po-lines", "poLineNumber==71-1")[0]["cost"]["poLineEstimatedPrice"] == 60
    assert changes_nothing(load(name, write(orders)))


@pytest.mark.parametrize("lines", [[], None, [line(locations=[])]])
@pytest.mark.parametrize("field", [{"poNumber": "71"}, {"PO number": "71"}, {"notes": ["Spring"]}, {"id": new_id()}])
@pytest.mark.parametrize("lines_first", [True, False])
def test_one_order_is_never_a_list_of_lines(load, api, lines, field, lines_first):
    order = {"poLines": lines} | field if lines_first else field | {"poLines": lines}
    load("orders.json", json.dumps(order))
    assert (len(api.rows("purchase-orders")), len(api.rows("po-lines"))) == (1, len(lines or ()))


@pytest.mark.parametrize("rest", [{}, {"totalRecords": 1}, {"notes": "Mine", "totalRecords": 1}, {"resultInfo": {}}])
def test_a_collection_of_lines_is_still_one(load, api, rest):
    load("orders.json", json.dumps({"poNumber": "71"}))
    said = load("orders.json", json.dumps({"poLines": [line(purchaseOrderId="71")]} | rest))
    assert "purchase-orders" not in said
    assert titles_by_number(api) == {"71-1": "Tides"}


def test_a_line_that_begins_with_its_locations_is_no_list_of_locations(load, api):
    load("orders.json", json.dumps({"poNumber": "71"}))
    load("po-lines.json", json.dumps({"locations": [{"quantity": 1}]} | line(purchaseOrderId="71")))
    assert titles_by_number(api) == {"71-1": "Tides"}


def test_orders_with_neither_id_nor_number_are_known_again(load, api):
    orders = json.dumps([{"orderType": "One-Time", "poLines": [line(), line()]}] * 2)
    load("out.json", orders)
    assert changes_nothing(load("out.json", orders))
    assert (len(api.rows("purchase-orders")), len(titles_by_number(api))) == (2, 4)


def test_a_line_without_id_or_number_is_known_by_its_title(load, api):
    load("orders.json", json.dumps({"poNumber": "71"}))
    load("po-lines.json", json.dumps(line("Typed", purchaseOrderId="71")))
    load("out.json", json.dumps({"poNumber": "71", "poLines": [line()]}))
    said = load("out.json", json.dumps({"poNumber": "71", "poLines": [line("Reefs"), line(rush=True)]}))
    assert "po-lines: 1 created, 1 updated" in said
    assert titles_by_number(api) == {"71-1": "Typed", "71-2": "Tides", "71-3": "Reefs"}


@pytest.mark.parametrize("own", [{}, {"metadata": WRITTEN}])
def test_a_copied_order_has_its_lines_numbered_and_stays_as_it_is(load, api, own):
    lines = [line(**own), line("Reefs", poLineNumber="71-2", **own)]
    order = json.dumps({"id": new_id(), "poNumber": "71", "metadata": WRITTEN, "compositePoLines": lines})
    load("out.json", order)
    assert titles_by_number(api) == {"71-3": "Tides", "71-2": "Reefs"}
    assert changes_nothing(load("out.json", order))
    (stored,) = api.rows("purchase-orders")
    assert (stored["nextPolNumber"], stored["metadata"]["createdDate"][:4]) == (4, "2023")


def test_a_fault_names_the_order_and_the_line(load):
    twice = line(id=new_id())
    lines = [twice, line(rush="soon"), "Reefs", twice, line(purchaseOrderId=new_id())]
    orders = [{"poNumber": "70", "poLines": "Tides"}, {"poNumber": "71", "poLines": lines}]
    said = load("out.jsonl", json_lines(orders), fails=True)
    assert "out.jsonl, row 1, field poLines: must be a list, not 'Tides'" in said
    assert "out.jsonl, row 2, line 2, field rush: must be yes or no" in said
    assert "row 2, line 3, must be an object, not 'Reefs'" in said
    assert "row 2, line 4, is the same po-line as row 2, line 1" in said
    assert re.search("row 2, line 5, field purchaseOrderId: is '.*', but the line stands in '71'", said)


@pytest.mark.parametrize("known_by", [{"poNumber": "71"}, {"id": new_id()}, {}, {"poNumber": "-BAD-"}])
def test_refused_orders_and_lines_can_be_mended_and_loaded(load, run, api, tmp_path, known_by):
    orders = [
        known_by | {"notes": ["Spring"], "approved": "-BAD-", "poLines": [line()]},
        {"poNumber": "72", "poLines": [line("Reefs"), line("Dunes", rush="-BAD-")]},
    ]
    assert "po-lines: 1 created, 0 updated, 0 unchanged, 2 refused" in load(
        "out.jsonl", json_lines(orders), "--skip-invalid"
    )
    for path in (tmp_path / "refused").iterdir():
        path.write_text(path.read_text().replace("-BAD-", "1"))
    run("load", "refused")
    numbers = {title: number for number, title in titles_by_number(api).items()}
    assert (numbers["Reefs"], numbers["Dunes"]) == ("72-1", "72-2")
    assert numbers["Tides"] == api.rows("purchase-orders", "notes=Spring")[0]["poNumber"] + "-1"


def test_asking_for_orders_brings_their_lines(load):
    order = json.dumps({"poNumber": "71", "poLines": [line()]})
    assert "it holds purchase-orders, not po-lines" in load("out.json", order, "--resource", "po-lines", fails=True)
    assert "po-lines: 1 created" in load("out.json", order, "--resource", "purchase-orders")


def test_a_template_keeps_its_own_field_of_that_name(load, api):
    load("order-templates.json", json.dumps({"templateName": "Gifts", "poLines": [{"rush": True}]}))
    assert api.rows("order-templates")[0]["poLines"] == [{"rush": True}]
