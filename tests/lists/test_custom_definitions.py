"""Definitions through the API: their keys, options and rules, and what deleting them does to records."""

from importlib import import_module

import pytest
from django.apps import apps
from django.contrib.auth.models import Group, Permission

from folio_storage.records.history import events_of
from orders.models import PurchaseOrder
from tests.access.test_protection import ALL_FLAGS
from tests.support.api import Api, new_id
from tests.support.custom_fields import (
    CHECKBOX,
    DATE,
    HOLDERS,
    LINE,
    LONG,
    ORDER,
    RADIO,
    SELECT,
    TICKS,
    define,
    definition,
    holding,
    options_of,
    values_at,
    with_options,
)
from tests.support.samples import add


def put_all(api, status, fields, on=ORDER):
    return api.expect(status, "PUT", "custom-fields", {"customFields": fields, "entityType": on})


def listed(api):
    return [(field["refId"], field["order"]) for field in api.rows("custom-fields")]


def test_the_server_gives_keys_and_positions(api):
    names = ["Löan PERIOD (2)", "Loan period", "图书", "42"]
    fields = [
        define(api, name, DATE, on, refId="own", order=7) for name, on in zip(names, [ORDER, LINE] * 2, strict=True)
    ]
    api.update("custom-fields", fields[0], name="Renamed", refId="own", order=7)
    assert listed(api) == [("loanPeriod", 1), ("loanPeriod_2", 2), ("customField", 3), ("customField_2", 4)]
    api.expect(204, "DELETE", f"custom-fields/{fields[1]['id']}")
    assert listed(api) == [("loanPeriod", 1), ("customField", 2), ("customField_2", 3)]


def test_an_option_keeps_its_id_and_none_is_given_twice(api):
    field = define(api, "Binding", SELECT)
    order = holding(api, binding="opt_2")
    field = api.update("custom-fields", with_options(field, "Paper", "opt_1"))
    field = api.update("custom-fields", with_options(field, "opt_1", "opt_2", "Vellum"))
    assert options_of(field) == {"opt_1": "Cloth", "opt_2": "Paper", "opt_4": "Vellum"}
    assert values_at(api, order) == {"binding": "opt_2"}
    last = define(api, "Last", RADIO, options=[{"id": "opt_99999", "value": "a"}, "b"])
    assert list(options_of(last)) == ["opt_99999", "opt_1"]


def test_options_are_sorted_before_they_are_numbered(api):
    field = definition("Binding", TICKS)
    field["selectField"]["options"]["sortingOrder"] = "DESC"
    assert options_of(api.create("custom-fields", field)) == {"opt_1": "Spiral", "opt_2": "Paper", "opt_3": "Cloth"}


@pytest.mark.parametrize(
    ("field", "message"),
    [
        (definition("n" * 66), "The 'name' length cannot be more than 65"),
        (definition("A", DATE, text="URL"), "Attribute textField is not allowed"),
        (definition("A", TICKS, isRepeatable=True), "Repeatable is not supported"),
        (definition("A", type=CHECKBOX), "The 'checkBox' property should be defined"),
        (definition("A", type=RADIO), "The 'selectField' property should be defined"),
        (definition("A", RADIO, options="uvwxyz"), "The options amount should be in range 1 - 5"),
        (definition("A", SELECT, options=["\t"]), "The option value cannot be blank"),
        (definition("A", SELECT, options="xx"), "Option values should be unique"),
        (definition("A", SELECT, options=[{"value": one, "default": True} for one in "xy"]), "The max defaults"),
        (definition("A", TICKS, type=SELECT), "The 'multiSelect' property should be 'false'"),
    ],
)
def test_a_broken_rule_is_one_bare_error(api, field, message):
    assert api.expect(422, "POST", "custom-fields", field).data["message"].startswith(message)


def test_what_values_were_judged_by_cannot_change(api):
    field = define(api, "Contact", text="EMAIL")
    for key, change in {"type": LONG, "entityType": LINE, "fieldFormat": None}.items():
        changed = field | {"textField" if key == "fieldFormat" else key: change}
        assert api.expect(422, "PUT", f"custom-fields/{field['id']}", changed).data["parameters"][0]["key"] == key


def test_the_list_is_replaced_whole_or_not_at_all(api):
    binding, _, other = define(api, "Binding", RADIO), define(api, "Shelf"), define(api, "Grant", DATE, LINE)
    order = holding(api, binding="opt_1", shelf="A")
    fewer = with_options(binding, "opt_2")
    for wrong in other, other | {"entityType": ORDER}, fewer, definition("n" * 66):
        put_all(api, 422, [fewer, wrong])
    put_all(api, 422, None)
    assert values_at(api, order) == {"binding": "opt_1", "shelf": "A"}
    put_all(api, 204, [definition("Shelf", DATE, id=None), definition("Shelf", id=new_id()), binding])
    assert sorted(listed(api)) == [("binding", 3), ("grant", 3), ("shelf", 1), ("shelf_2", 2)]
    assert values_at(api, order) == {"binding": "opt_1"}


def test_replacing_the_list_takes_the_permission_for_each_thing_it_does(api, make_user):
    field, editor = define(api, "Shelf"), Api(make_user("editor", "change_customfield"))
    put_all(editor, 403, [])
    put_all(editor, 403, [field, definition("Bay")])
    put_all(editor, 204, [field | {"name": "Bay"}])


def test_deleting_a_field_changes_only_values_and_versions(api):
    field, _ = define(api, "Shelf"), define(api, "Bay")
    before = {address: api.get(address) for address in (holding(api, one, shelf="A", bay="B") for one in HOLDERS)}
    untouched = holding(api, bay="B")
    assert api.get(f"custom-fields/{field['id']}/stats") == {"fieldId": field["id"], "entityType": ORDER, "count": 3}
    api.expect(204, "DELETE", f"custom-fields/{field['id']}")
    for address, record in before.items():
        after = api.expect(200, "GET", address)
        assert (after.data, after["ETag"]) == (record | {"customFields": {"bay": "B"}}, '"2"')
    assert api.expect(200, "GET", untouched)["ETag"] == '"1"'
    (event,) = events_of(PurchaseOrder)
    assert (event.custom_fields["shelf"], event.pgh_context["user"]) == ("A", "admin")


@pytest.mark.parametrize("resource", HOLDERS)
def test_an_option_is_counted_and_removed_alone_or_in_a_list(api, resource):
    held = ["opt_1", ["opt_1"], ["opt_2", "opt_1", "opt_1"], "opt_2", [], {"opt_1": None}]
    addresses = [holding(api, resource, binding=value, old=None) for value in held]
    field = define(api, "Binding", TICKS)
    assert api.get(f"custom-fields/{field['id']}/options/opt_1/stats")["count"] == 3
    api.update("custom-fields", with_options(field, "opt_2"))
    left = [{}, {}, *({"binding": value} for value in (["opt_2"], *held[3:]))]
    assert [values_at(api, address) for address in addresses] == [values | {"old": None} for values in left]
    assert "not found" in api.expect(422, "GET", f"custom-fields/{field['id']}/options/opt_1/stats").data["message"]


def test_units_keep_their_records_values_from_outsiders(api, make_user):
    field, outsider = define(api, "Binding", RADIO), Api(make_user("outsider", "Acquisitions"))
    holding(api, binding="opt_1")
    add(api, "purchase-orders", acqUnitIds=[add(api, "units", **ALL_FLAGS)["id"]], customFields={"binding": "opt_2"})
    address = f"custom-fields/{field['id']}"
    assert [client.get(f"{address}/stats")["count"] for client in (api, outsider)] == [2, 1]
    outsider.expect(403, "DELETE", address)
    outsider.expect(403, "PUT", address, with_options(field, "opt_1"))
    outsider.expect(204, "PUT", address, with_options(field, "opt_2"))
    assert api.get(f"{address}/stats")["count"] == 1


def test_an_older_installations_groups_get_the_rights_of_a_new_ones(db):
    def rights():
        return set(Group.objects.values_list("name", "permissions__codename", "permissions__name"))

    expected = rights()
    Permission.objects.filter(codename__endswith="_customfield").delete()
    assert len(expected - rights()) == 6
    import_module("orders.migrations.0004_rights_on_custom_fields").grant(apps, None)
    assert rights() == expected


def test_only_a_key_made_from_the_name_is_given_again(api):
    keys = []
    for name in "Срочность", "Фонд", "Shelf", "Shelf":
        field = define(api, name)
        keys.append(field["refId"])
        api.expect(204, "DELETE", f"custom-fields/{field['id']}")
    assert keys == ["customField", "customField_2", "shelf", "shelf"]
