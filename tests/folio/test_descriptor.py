"""What Okapi, mod-orders and the Orders app look for in the ModuleDescriptor."""

import pytest

from folio_storage.api.calls import Call, Interface
from folio_storage.api.descriptor import module_descriptor
from folio_storage.api.endpoint import Endpoint
from folio_storage.api.routes import all_calls


@pytest.fixture(scope="module")
def descriptor():
    return module_descriptor(all_calls("gateway"))


def by(key, items):
    return {item[key]: item for item in items}


def test_it_stands_in_for_the_java_module(descriptor):
    assert (descriptor["name"], descriptor["replaces"]) == ("Orders CRUD module", ["mod-orders-storage"])


@pytest.mark.parametrize(
    ("version", "names"),
    [
        ("1.0", "settings wrapper-pieces order-templates routing-lists batch-tracking export-history claiming"),
        ("1.0", "order-invoice-relationships order-template-categories configuration.reasons-for-closure"),
        ("1.1", "titles acquisition-methods configuration.prefixes configuration.suffixes"),
        ("2.0", "po-number po-line-number"),
        ("4.0", "receiving-history"),
        ("5.0", "pieces"),
        ("8.1", "purchase-orders"),
        ("13.0", "po-lines"),
    ],
)
def test_interfaces_have_the_versions_that_mod_orders_requires(descriptor, version, names):
    provided = by("id", descriptor["provides"])
    assert {provided[f"orders-storage.{name}"]["version"] for name in names.split()} == {version}


@pytest.mark.parametrize(
    ("path", "permission", "former"),
    [
        ("titles/{id}/sequence-numbers", "titles.sequence-number.get", "titles.sequence-numbers.get"),
        ("claiming/process", "claiming.process.execute", "claiming.process"),
    ],
)
def test_a_renamed_permission_passes_to_those_who_held_it(descriptor, path, permission, former):
    public = [one for one in descriptor["provides"] if one["id"] != "_timer"]
    handler = by("pathPattern", [handler for one in public for handler in one["handlers"]])[f"/orders-storage/{path}"]
    defined = by("permissionName", descriptor["permissionSets"])
    assert handler["permissionsRequired"] == [f"orders-storage.{permission}"]
    assert defined[f"orders-storage.{permission}"]["replaces"] == [f"orders-storage.{former}"]
    assert f"orders-storage.{former}" not in defined


def test_each_permission_is_defined_once_and_sets_hold_only_those(descriptor):
    names = [one["permissionName"] for one in descriptor["permissionSets"]]
    assert len(names) == len(set(names))
    assert {part for one in descriptor["permissionSets"] for part in one.get("subPermissions", ())} <= set(names)


def test_custom_fields_are_shared_with_other_modules():
    permission = "orders-storage.custom-fields.collection.get"
    interface = Interface("custom-fields", "3.0", shared_as="orders-storage.custom-fields")
    call = Call("GET", "/custom-fields", "list", "", 200, viewset=Endpoint, interface=interface, permission=permission)
    descriptor = module_descriptor([call])
    sets = by("permissionName", descriptor["permissionSets"])
    assert by("id", descriptor["provides"])["custom-fields"]["interfaceType"] == "multiple"
    assert sets["orders-storage.custom-fields.all"]["subPermissions"] == [permission]
    assert sets["orders-storage.module.all"]["subPermissions"] == ["orders-storage.custom-fields.all"]


def test_no_other_module_is_required(descriptor):
    assert "requires" not in descriptor
    assert sorted(one["id"] for one in descriptor["optional"]) == [
        "holdings-storage",
        "holdings-storage-batch-sync",
        "instance-storage",
        "user-tenants",
    ]
