"""Through Okapi, several modules answer `/custom-fields`, and a request must say which one it means."""

import re

import httpx
import pytest

from tests.support.api import new_id

ORDERS_MODULE = "mod-orders-storage-14.0.0"
MODULES = [{"id": "mod-users-19.5.0", "name": "users"}, {"id": ORDERS_MODULE, "name": "Orders CRUD module"}]
CHOICES = {"values": [{"id": "opt_7", "value": "Yes"}, {"id": "opt_0", "value": "No"}], "sortingOrder": "CUSTOM"}
KINDS = [
    {"type": "TEXTBOX_SHORT", "textField": {"fieldFormat": "TEXT"}},
    {"type": "TEXTBOX_LONG"},
    {"type": "DATE_PICKER"},
    {"type": "SINGLE_CHECKBOX", "checkboxField": {"default": False}},
    {"type": "RADIO_BUTTON", "selectField": {"multiSelect": False, "options": CHOICES}},
    {"type": "RADIO_BUTTON", "selectField": {"multiSelect": False, "options": CHOICES | {"sortingOrder": "ASC"}}},
]


class Okapi:
    def __init__(self):
        self.modules = httpx.Response(200, json=MODULES)
        self.module_id = ORDERS_MODULE
        self.fields = [
            {"id": new_id(), "name": "Renamed", "refId": f"first_{9 - n}", "order": n // 2 + 1} | kind
            for n, kind in enumerate(KINDS)
        ]
        for field, entity in zip(self.fields, ["purchase_order", "po_line"] * 3, strict=True):
            field["entityType"] = entity
        self.fields[0]["metadata"] = {"createdDate": "2024-02-01T09:00:00.000+0000"}

    def __call__(self, request):
        if request.url.path == "/_/proxy/tenants/diku/modules":
            return self.modules
        if request.url.path == "/custom-fields" and request.headers.get("X-Okapi-Module-Id") == self.module_id:
            return httpx.Response(200, json={"customFields": self.fields[: int(request.url.params.get("limit", 10))]})
        return None


@pytest.fixture
def okapi(folio):
    folio.interruption = Okapi()
    return folio.interruption


def keys(fields):
    return {field["id"]: (field["refId"], field["order"]) for field in fields}


def test_definitions_keep_their_keys_and_come_before_their_values(okapi, folio, pull, api):
    values = {"first_9": "Grant 12", "first_5": "opt_7", "longGone": "kept"}
    order = folio.add("purchase-orders", customFields=values)
    folio.add("order-templates", templateName="Gift", customFields=values)
    said = pull()
    assert said.index("custom-fields: 6 created") < said.index("purchase-orders: 1 created")
    assert keys(api.rows("custom-fields")) == keys(okapi.fields)
    assert api.get(f"purchase-orders/{order['id']}")["customFields"] == values
    assert "custom-fields: 6 the same" in pull("--verify")
    assert not re.search(r"[1-9] (created|updated)", pull())

    okapi.fields[2] |= {"name": "Due", "order": 9}
    assert 'name is "Due" there, "Renamed" here' in pull("--verify", fails=True)
    pull()
    pull("--verify")


@pytest.mark.parametrize(
    "module", [{"id": "mod-folio-storage-1.0.0", "name": "Orders CRUD module"}, {"id": "mod-orders-storage-13.9.1"}]
)
def test_the_module_is_found_by_its_name_or_its_id(okapi, pull, module):
    okapi.modules, okapi.module_id = httpx.Response(200, json=[MODULES[0], module]), module["id"]
    assert "custom-fields: 6 created" in pull()


@pytest.mark.parametrize("status", [403, 404])
def test_without_a_list_of_modules_the_module_must_be_named(okapi, pull, status):
    okapi.modules = httpx.Response(status)
    assert "--module-id" in pull(fails=True)
    assert "custom-fields" not in pull("--without", "custom-fields")
    assert "--module-id" in pull("--verify", fails=True)
    assert "does not serve it" in pull("--module-id", "mod-orders-storage-1.0.0", fails=True)
    assert "custom-fields: 6 created" in pull("--module-id", ORDERS_MODULE)
    pull("--verify", "--module-id", ORDERS_MODULE)


def test_a_source_without_custom_fields_is_no_failure(okapi, pull):
    okapi.modules = httpx.Response(200, json=MODULES[:1])
    assert "/custom-fields is not served there" in pull()
    pull("--verify")


def test_the_users_fields_are_never_taken(okapi, pull, api):
    okapi.modules, okapi.module_id = httpx.Response(404), None
    own, *others = okapi.fields
    okapi.fields = [field | {"entityType": "user"} for field in others]
    assert "--module-id" in pull(fails=True)
    okapi.fields.append(own)
    pull()
    assert keys(api.rows("custom-fields")) == keys([own])
