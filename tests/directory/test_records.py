"""Vendors, funds and the like, which have records of their own."""

import json

import pytest

from folio_storage.api.routes import all_calls
from folio_storage.directory.codes import Codes
from folio_storage.directory.models import Name
from folio_storage.records import registry
from folio_storage.records.actor import SYSTEM
from folio_storage.records.errors import Invalid
from folio_storage.records.write import storage
from tests.support.api import new_id
from tests.support.library import Library
from tests.support.pages import submit, url_of
from tests.support.samples import add

KINDS = {resource.kind: name for name, resource in registry.resources.items() if resource.kind}


@pytest.fixture
def library(api, admin_client):
    return Library(api, admin_client)


def test_codes_are_made_from_names_and_never_twice():
    codes = Codes(["hafenco", "LODZ"])
    names = ["Häfen & Co.", "Hafen, Co", "Łódź", "?!", "港湾書店", "The very longest of names"]
    assert list(map(codes.new_for, names)) == ["HAFENCO-2", "HAFENCO-3", "ŁODZ-2", "CODE", "港湾書店", "THEVERYLONGE"]


@pytest.mark.parametrize(("kind", "resource"), KINDS.items())
def test_a_record_is_stored_once(library, api, kind, resource):
    add(api, resource, name="Quay")
    library.add("names", {"kind": kind, "name": "Wharf"})
    with pytest.raises(Invalid):
        storage.create(registry.resources["names"], {"kind": kind, "name": "Wharf"}, SYSTEM)
    assert not Name.objects.exists()
    assert len(api.rows(resource)) == 1


def test_one_id_may_be_a_vendors_and_a_funds(library, api):
    vendor = add(api, "organizations", name="Quay")
    add(api, "funds", id=vendor["id"], name="Maps")
    line = library.line(order=add(api, "purchase-orders", vendor=vendor["id"]))
    assert "Quay" in library.read("purchase-orders")
    api.expect(204, "DELETE", f"funds/{vendor['id']}")
    assert library.order_of(line)["vendor"] == vendor["id"]


def test_a_picker_adds_a_record_and_finds_it_by_name_or_code(library, api):
    library.add("purchase-orders", {"vendor": "new:Quay Books"})
    (vendor,) = api.rows("organizations")
    assert (vendor["code"], vendor["status"], vendor["isVendor"]) == ("QUAYBOOKS", "Active", True)
    api.update("organizations", vendor, code="QB7")
    offered = library.client.get("/admin/suggestions/vendor/", {"q": "qb7"}).json()["results"]
    assert offered == [{"id": vendor["id"], "name": "Quay Books", "code": "QB7"}]
    library.add("purchase-orders", {"vendor": "qb7"})
    assert [order["vendor"] for order in api.rows("purchase-orders")] == [vendor["id"]] * 2
    assert library.read("purchase-orders", q="QB7").count("Quay Books") == 2


def test_a_name_that_is_only_typed_is_not_added_but_the_form_says_how(library, api):
    said = library.add("purchase-orders", {"vendor": "Quay"})
    assert "none is called 'Quay'. If it is new, type it again and choose “Add” in the list" in said
    assert api.rows("organizations") == []
    said = library.add("purchase-orders", {"assignedTo": "Quay"})
    assert ("none is called 'Quay'" in said, "If it is new" in said) == (True, False)


def test_a_form_needs_only_a_name_and_asks_about_a_second_of_it(library, api):
    library.add("funds", {"name": "Maps"})
    assert "Another fund is called “maps” too" in library.add("funds", {"name": "maps"})
    assert [(fund["code"], fund["fundStatus"]) for fund in api.rows("funds")] == [("MAPS", "Active")]
    assert "First day is required" in library.add("fiscal-years", {"name": "2027"})
    days = {"periodStart": "2027-12-31", "periodEnd": "2027-01-01"}
    assert "must not be before the first day" in library.add("fiscal-years", {"name": "2027"} | days)


@pytest.mark.parametrize("resource", ["locations", "material-types"])
def test_two_of_a_name_are_refused(api, resource):
    first = add(api, resource, name="Café")
    assert "value already exists" in api.expect(422, "POST", resource, {"name": "CAFE", "code": "X"}).body
    assert api.update(resource, first, name="CAFÉ")["name"] == "CAFÉ"


def test_what_is_in_use_is_retired_and_not_deleted(library, api):
    fund = api.get(f"funds/{add(api, 'budgets')['fundId']}")
    library.line(fundDistribution=[{"fundId": fund["id"], "distributionType": "percentage", "value": 100}])
    assert "Used by 1 order line and 1 budget" in library.delete("funds", fund)
    library.press("funds", fund, "delete", retire="")
    assert api.get(f"funds/{fund['id']}")["fundStatus"] == "Inactive"
    assert library.client.get("/admin/suggestions/fund/").json()["results"] == []


def test_passwords_are_never_stored(api):
    edi = {"ediFtp": {"username": "library", "password": "hush"}}
    vendor = add(api, "organizations", edi=edi, interfaces=[{"Password": "hush"}])
    assert (vendor["edi"], vendor["interfaces"]) == ({"ediFtp": {"username": "library"}}, [{}])
    assert "hush" not in json.dumps(api.update("organizations", vendor, edi=edi), default=str)


def test_a_budget_adds_up(api):
    budget = add(api, "budgets", allocationTo=50, allocationFrom=20, netTransfers=-5, allocated=1)
    assert (budget["allocated"], budget["totalFunding"], "available" in budget) == (1030, 1025, False)
    budget = api.update("budgets", budget, encumbered=900, expenditures=200, credits=10)
    assert [budget[name] for name in ("available", "unavailable", "cashBalance")] == [-65, 1090, 835]


@pytest.mark.parametrize(("noun", "added"), [("vendor", ["Quay"]), ("name", [])])
def test_adding_a_vendor_in_passing_takes_the_right_to_add_vendors(api, make_user, client, noun, added):
    client.force_login(make_user("ruth", "add_purchaseorder", "view_purchaseorder", f"add_{noun}", f"view_{noun}"))
    submit(client, url_of("purchase-orders", page="add"), {"vendor": "new:Quay"})
    assert [vendor["name"] for vendor in api.rows("organizations")] == added


def test_an_unknown_vendor_is_shown_as_it_is_and_its_order_opens(library, api):
    line = library.opened(order=add(api, "purchase-orders", vendor=(unknown := new_id())))
    assert unknown in library.read("purchase-orders")
    assert library.order_of(line)["vendor"] == unknown


def test_behind_a_gateway_other_modules_have_these_paths():
    paths = {resource.path for resource in registry.resources.values() if resource.gateway.is_foreign}
    assert len(paths) == 6
    assert paths <= {call.path for call in all_calls("token")}
    assert not [call for call in all_calls("gateway") if call.path.startswith(tuple(paths))]
