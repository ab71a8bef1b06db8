"""What records may hold, and how it is found."""

import contextlib
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.support.custom_fields import (
    CHECKBOX,
    DATE,
    HOLDERS,
    LONG,
    RADIO,
    SELECT,
    TICKS,
    define,
    definition,
    holding,
    values_at,
)
from tests.support.pages import url_of
from tests.support.samples import add
from tests.support.servers import RemoteApi


def put(api, status, address, **values):
    record = api.get(address)
    return api.expect(status, "PUT", address, record | {"customFields": record["customFields"] | values})


@pytest.mark.parametrize(
    ("field", "good", "bad"),
    [
        (definition("K", CHECKBOX), [False, True], [1, "true", None]),
        (definition("K", DATE, isRepeatable=True), ["2028-02-29"], ["2027-02-29", "20270228", ["2028-02-29"]]),
        (definition("K"), ["x" * 150], ["x" * 151, " ", 7, ["x"], {}]),
        (definition("K", LONG, isRepeatable=True), ["x" * 1500, ["a", "b"]], ["x" * 1501, ["a", ""], [["a"]]]),
        (definition("K", text="EMAIL"), ["maps@example.org"], ["maps", "@example.org"]),
        (definition("K", text="URL"), ["http://example.org/?a"], ["javascript:alert(1)", "example.org"]),
        (definition("K", text="NUMBER"), ["-.5", "3,25", "12 345,6", "12,345.6"], ["3.", "1.234,5", "٣", "2\n"]),
        (definition("K", RADIO), ["opt_3"], ["Cloth", "opt_4", ["opt_1"]]),
        (definition("K", SELECT, isRepeatable=True), [[], ["opt_1", "opt_1"]], ["opt_1", ["opt_9"]]),
        (definition("K", TICKS), ["opt_1", ["opt_2", "opt_1"]], [["opt_1", 2]]),
    ],
)
def test_each_kind_takes_its_own_values(api, field, good, bad):
    api.create("custom-fields", field)
    order = holding(api)
    for value in good:
        put(api, 204, order, k=value)
    for value in bad:
        ((parameter,),) = (error["parameters"] for error in put(api, 422, order, k=value).data["errors"])
        assert (parameter["key"], json.loads(parameter["value"])) == ("k", value)
    assert values_at(api, order) == {"k": good[-1]}


@pytest.mark.parametrize("resource", HOLDERS)
def test_a_write_is_judged_on_what_it_adds_or_changes(api, resource):
    address = holding(api, resource, due="soon", old={"b": 1, "a": None})
    define(api, "Due", DATE)
    put(api, 204, address)
    errors = put(api, 422, address, due="later", old=2, new=3).data["errors"]
    assert sorted(error["message"] for error in errors) == [
        "Custom field with refId new is not found",
        "Custom field with refId old is not found",
        "Invalid date format: later",
    ]
    put(api, 204, address, due="2026-03-01")


def test_a_templates_values_must_become_an_object(api):
    template = add(api, "order-templates", customFields=["shelf"])
    field = define(api, "Shelf")
    api.update("order-templates", template, templateCode="T")
    api.expect(400, "PUT", f"order-templates/{template['id']}", template | {"customFields": "shelf"})
    assert api.get(f"custom-fields/{field['id']}/stats")["count"] == 0


def test_a_write_that_changes_no_value_reads_no_definition(api):
    define(api, "Shelf")
    order = holding(api, shelf="A")
    with CaptureQueriesContext(connection) as captured:
        put(api, 204, order)
        holding(api, "po-lines")
    assert [query for query in captured if "customfield" in query["sql"] or "custom values" in query["sql"]] == []


def test_duplicates_and_restored_records_keep_values_that_have_no_definition(api, admin_client):
    order = add(api, "purchase-orders", customFields={"old": 1, "shelf": "A"})
    line = add(api, "po-lines", purchaseOrderId=order["id"], customFields={"shelf": False})
    define(api, "Shelf")
    api.expect(204, "DELETE", f"po-lines/{line['id']}")
    admin_client.post(url_of("po-lines", page="deleted"), {"restore": line["id"]})
    admin_client.post(url_of("purchase-orders", order, "duplicate"))
    for resource, record in ("purchase-orders", order), ("po-lines", line):
        assert [row["customFields"] for row in api.rows(resource)] == [record["customFields"]] * 2


VALUES = [
    "opt_1",
    "opt_10",
    ["opt_10", "opt_1"],
    ["opt_2"],
    "2026-05-01",
    "2026-05-31",
    "2026-06-01",
    "Café Noir",
    True,
]


@pytest.mark.parametrize("resource", HOLDERS)
def test_the_searches_of_folios_screens(api, resource):
    ids = [holding(api, resource, k=value).partition("/")[2] for value in VALUES]
    holding(api, resource)
    for query, expected in {
        'K=="opt_1"': [0, 2],
        'K==("*opt_1*" or "*opt_2*")': [0, 2, 3],
        "K<>opt_1": [1, 3, 4, 5, 6, 7, 8],
        'K=="true"': [8],
        'K>="2026-05-01T00:00:00.000" and K<="2026-05-31T23:59:59.999"': [4, 5],
        'K>"2026-05-01T00:00:00Z" and K<"2026-06-01T00:00:00Z"': [5],
        'K>="2026-05-01T09:00" and K<"2026-06-01T09:00"': [5, 6],
        "K==2026-05-31*": [5],
        "(K==*cafe n*)": [7],
    }.items():
        found = api.rows(resource, query.replace("K", "customFields.k"))
        assert sorted(ids.index(row["id"]) for row in found) == expected, query


@pytest.mark.slow
def test_no_value_outlives_a_field_that_is_deleted_meanwhile(server):
    with server.signed_in() as client, ThreadPoolExecutor(6) as pool, contextlib.ExitStack() as afterwards:
        api = RemoteApi(client)
        afterwards.callback(api.send, "DELETE", f"custom-fields/{define(api, 'Kept', DATE, 'po_line')['id']}")
        orders = [add(api, "purchase-orders") for _ in range(4)]
        for turn in range(5):
            keys = [define(api, name)["refId"] for name in ("Shelf", "Bay")]
            calls = [
                ("PUT", f"purchase-orders/{order['id']}", order | {"customFields": {key: f"{turn}.{edit}"}})
                for edit in range(3)
                for order, key in zip(orders, keys * 2, strict=True)
            ]
            calls[2 + turn : 2 + turn] = [
                ("POST", "purchase-orders", {"customFields": {"shelf": "new"}}),
                ("PUT", "custom-fields", {"entityType": "purchase_order", "customFields": []}),
            ]
            assert set(pool.map(lambda call: api.send(*call).status_code, calls)) <= {201, 204, 422}
            assert api.rows("purchase-orders", 'customFields.shelf="" or customFields.bay=""') == []


def test_every_spelling_of_a_number_is_compared_and_sorted_as_that_number(api):
    define(api, "Grant", text="NUMBER")
    rising = ["0,500", "12,50", "999", "1 000,5", "1,234", "1,234.50"]
    for spelling in reversed(rising):
        holding(api, grant=spelling)
    found = api.rows("purchase-orders", "customFields.grant>/number 1 sortBy customFields.grant/number")
    assert [order["customFields"]["grant"] for order in found] == rising[1:]
