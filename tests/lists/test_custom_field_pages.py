"""Defining custom fields on their page, and using them on the others."""

import re

import pytest

from tests.support.custom_fields import (
    CHECKBOX,
    DATE,
    HOLDERS,
    LINE,
    LONG,
    RADIO,
    SELECT,
    TICKS,
    define,
    options_of,
    with_options,
)
from tests.support.pages import Form, submit, url_of
from tests.support.samples import add

OPTIONS = "selectField.options.values"
MARKUP = "<x-mark>"


def define_each_kind(api, on="purchase_order"):
    kinds = {"Long": LONG, "Day": DATE, "Box": CHECKBOX, "One": SELECT, "Radio": RADIO, "Ticks": TICKS}
    for name, kind in kinds.items():
        define(api, name, kind, on)
    define(api, "Text", "TEXTBOX_SHORT", on, isRepeatable=True)
    return [*map(str.lower, kinds), "text"]


def values_of(api, resource, record):
    return api.get(f"{resource}/{record['id']}").get("customFields")


def test_a_field_is_defined_with_only_what_its_kind_takes(api, admin_client):
    url = url_of("custom-fields", page="add")
    options = {OPTIONS: ["a", "b"], f"{OPTIONS}-a-value": "Cloth", f"{OPTIONS}-b-value": "Paper", "isRepeatable": "on"}
    assert "Options are required" in submit(admin_client, url, {"name": "A", "type": RADIO}).text
    for kind in TICKS, CHECKBOX, DATE, LONG:
        assert "Saved" in submit(admin_client, url, options | {"name": kind, "type": kind}).text
    assert "Name is already used for a field on orders" in submit(admin_client, url, {"name": DATE.lower()}).text
    ticks, box, day, long = api.rows("custom-fields")
    assert (options_of(ticks), ticks["selectField"]["multiSelect"]) == ({"opt_1": "Cloth", "opt_2": "Paper"}, True)
    assert (box["checkboxField"], day["isRepeatable"], long["isRepeatable"]) == ({"default": False}, False, True)


def test_removing_an_option_that_is_used_is_asked_about_first(api, admin_client):
    field = define(api, "Binding", SELECT)
    orders = [add(api, "purchase-orders", customFields={"binding": one}) for one in ("opt_1", "opt_1", "opt_2")]
    url, typed = url_of("custom-fields", field), {OPTIONS: ["2", "1"], f"{OPTIONS}-1-value": "Paperback"}
    assert "Used by 3 orders" in admin_client.get(url).text
    asked = submit(admin_client, url, typed)
    assert "Removing the option “Cloth” takes it off 2 orders" in asked.text
    assert api.get(f"custom-fields/{field['id']}") == field
    submit(admin_client, url, opened=asked)
    assert list(options_of(api.rows("custom-fields")[0]).items()) == [("opt_3", "Spiral"), ("opt_2", "Paperback")]
    assert "<td>Spiral; Paperback</td>" in admin_client.get(url_of("custom-fields", field, "history")).text
    assert [values_of(api, "purchase-orders", order) for order in orders] == [{}, {}, {"binding": "opt_2"}]


def test_fields_are_moved_among_their_own_kind(api, admin_client):
    first, _, last = define(api, "First"), define(api, "Line", DATE, LINE), define(api, "Last")
    for field, way, expected in (last, "up", "Last First"), (last, "up", "Last First"), (last, "down", "First Last"):
        listing = admin_client.post(url_of("custom-fields", field, "move"), {"move": way}, follow=True)
        assert [one.name for one in listing.context["listing"].page] == [*expected.split(), "Line"]
    assert api.get(f"custom-fields/{first['id']}")["metadata"] == first["metadata"]


@pytest.mark.parametrize("key", ["shelf", "shelf_2"])
def test_restoring_a_field_brings_its_values_back(api, admin_client, key):
    field = define(api, "Shelf")
    records = {resource: add(api, resource, customFields={"shelf": resource}) for resource in HOLDERS}
    url = url_of("custom-fields", field, "delete")
    assert "is used by 1 order, 1 order line and 1 order template" in admin_client.get(url).text
    admin_client.post(url, {"confirmed": ""})
    newer = {} if key == "shelf" else {define(api, "Shelf", DATE)["refId"]: "2026-03-01"}
    api.update("purchase-orders", records["purchase-orders"], customFields=newer or None)
    admin_client.post(url_of("custom-fields", page="deleted"), {"restore": field["id"]})
    assert [values_of(api, resource, record) for resource, record in records.items()] == [
        {key: "purchase-orders"} | newer,
        {key: "po-lines"},
        {key: "order-templates"},
    ]


@pytest.mark.parametrize("resource", HOLDERS)
def test_each_kind_has_its_input(api, admin_client, resource):
    record = add(api, resource, customFields={"old": 5})
    keys = define_each_kind(api, LINE if resource == "po-lines" else "purchase_order")
    url = url_of(resource, record)
    values = {"long": "Two\nlines", "day": "2026-03-01", "one": "opt_1", "radio": "opt_2", "ticks": ["opt_1", "opt_3"]}
    typed = values | {"box": "on", "text": "new", "text-new-value": "A"}
    submit(admin_client, url, {f"customFields.{key}": value for key, value in typed.items()})
    assert values_of(api, resource, record) == values | {"old": 5, "box": True, "text": ["A"]}
    assert "Nothing was changed" in submit(admin_client, url).text
    assert "Day must be a date" in submit(admin_client, url, {"customFields.day": "1 March"}).text
    submit(admin_client, url, {f"customFields.{key}": [] for key in keys})
    assert values_of(api, resource, record) == {"old": 5, "box": False}
    submit(admin_client, url, {"customFields": []})
    assert values_of(api, resource, record) == {"box": False}


def test_saving_a_form_loses_no_value_that_it_cannot_show(api, admin_client):
    keys = ["long", "day", "box", "one", "radio", "ticks", "text", "hidden", "undefined"]
    odd = [None, 5, True, "", "opt_9", [], ["opt_2", "opt_1", "opt_2"], [1], {"a": None}, " a\r\nb"]
    orders = [add(api, "purchase-orders", customFields=dict.fromkeys(keys, value)) for value in odd]
    define_each_kind(api), define(api, "Hidden", visible=False), define(api, "Shelf")
    for order in orders:
        submit(admin_client, url_of("purchase-orders", order), {"customFields.shelf": "A"})
        assert values_of(api, "purchase-orders", order) == order["customFields"] | {"shelf": "A"}


def test_a_field_defined_while_a_form_is_open_keeps_its_value(api, admin_client):
    order = add(api, "purchase-orders", customFields={"box": True, "ticks": ["opt_1"], "day": "2026-03-01"})
    opened = admin_client.get(url := url_of("purchase-orders", order))
    define_each_kind(api)
    assert "Saved" in submit(admin_client, url, {"manualPo": "on"}, opened=opened).text
    assert values_of(api, "purchase-orders", order) == order["customFields"]


def test_a_new_record_starts_with_the_defaults_and_needs_what_is_required(api, admin_client):
    older = add(api, "purchase-orders")
    define(api, "Binding", RADIO, options=["Cloth", {"value": "Paper", "default": True}])
    define(api, "Gift", CHECKBOX, checkboxField={"default": True}), define(api, "Shelf", required=True, helpText="Hint")
    define(api, "Hidden", required=True, visible=False)
    refused = submit(admin_client, url := url_of("purchase-orders", page="add"), {"poNumber": "1"})
    assert re.findall(r"<li>(\w+) is required", refused.text)[:1] == ["Shelf"]
    assert "Hint" in refused.text
    assert "Hidden" not in refused.text
    submit(admin_client, url, {"customFields.shelf": "A"}, opened=refused)
    (order,) = api.rows("purchase-orders", "poNumber==1")
    assert order["customFields"] == {"binding": "opt_2", "gift": True, "shelf": "A"}
    assert (
        "Shelf is required" in submit(admin_client, url_of("purchase-orders", order), {"customFields.shelf": ""}).text
    )
    assert "Saved" in submit(admin_client, url_of("purchase-orders", older), {"customFields.gift": "on"}).text
    submit(admin_client, url_of("order-templates", page="add"), {"templateName": "Maps"})
    assert "customFields" not in api.rows("order-templates")[0]


def test_readers_and_history_see_names_and_labels_as_text(api, client, make_user):
    field = define(api, f"Binding {MARKUP}", TICKS, options=[f"Cloth {MARKUP}", "Paper"], helpText=MARKUP)
    order = add(api, "purchase-orders", customFields={field["refId"]: ["opt_1", "opt_2"]})
    client.force_login(make_user("reader", "view_purchaseorder"))
    page = client.get(url_of("purchase-orders", order))
    assert f"customFields.{field['refId']}" not in Form(page).values
    pages = [page.text, client.get(url_of("purchase-orders")).text]
    api.update("custom-fields", with_options(field, "opt_2"))
    api.expect(204, "DELETE", f"custom-fields/{field['id']}")
    history = client.get(url_of("purchase-orders", order, "history"))
    assert [[(one.label, one.before, one.after) for one in entry.changes] for entry in history.context["entries"]] == [
        [(field["name"], "Paper", "")],
        [(field["name"], f"Cloth {MARKUP}; Paper", "Paper")],
        [],
    ]
    for text in (*pages, history.text):
        assert MARKUP not in text
        assert "Cloth &lt;x-mark&gt;" in text


@pytest.mark.parametrize("resource", HOLDERS)
def test_each_field_is_a_filter(api, admin_client, resource):
    define_each_kind(api, LINE if resource == "po-lines" else "purchase_order")
    values = {"long": "Café 100%", "day": "2026-03-01", "box": True, "one": "opt_1", "ticks": ["opt_2", "opt_3"]}
    wanted, other = add(api, resource, customFields=values), add(api, resource, customFields={"day": "2026-03-02"})

    def found(name, value):
        listing = admin_client.get(url_of(resource), {f"customFields.{name}": value}).context["listing"]
        return [str(record.id) for record in listing.page]

    for name, value in {
        "long": "CAFE 1",
        "day-to": "2026-03-01",
        "box": "Yes",
        "one": "opt_1",
        "ticks": "opt_3",
    }.items():
        assert found(name, value) == [wanted["id"]], name
    assert found("box", "No") == found("day-from", "2026-03-02") == [other["id"]]
    assert found("long", "*") == found("long", "\x00a\x00x") == found("one", "opt_9") == []


def test_a_typed_number_is_stored_in_one_spelling(api, admin_client):
    define(api, "Grant", text="NUMBER")
    url = url_of("purchase-orders", page="add")
    assert "could be read in two ways" in submit(admin_client, url, {"customFields.grant": "1,234"}).text
    submit(admin_client, url, {"customFields.grant": "1.234,50"})
    assert api.rows("purchase-orders")[0]["customFields"] == {"grant": "1234.50"}


def test_a_value_whose_field_has_gone_is_not_dropped_without_a_word(api, admin_client):
    field, url = define(api, "Link"), url_of("purchase-orders", page="add")
    opened = admin_client.get(url)
    api.expect(204, "DELETE", f"custom-fields/{field['id']}")
    refused = submit(admin_client, url, {"customFields.link": "Shelf 9"}, opened=opened)
    assert ("Shelf 9" in refused.text, api.rows("purchase-orders")) == (True, [])
    submit(admin_client, url, {}, opened=refused)
    assert len(api.rows("purchase-orders")) == 1
