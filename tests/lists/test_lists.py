"""The lists that orders depend on."""

import pytest

from folio_storage.directory.kinds import kinds_with_records
from folio_storage.directory.models import Name
from tests.support.api import new_id
from tests.support.library import rows, words
from tests.support.pages import Form, url_of
from tests.support.samples import add
from tests.support.workflow import refused

KINDS = kinds_with_records()


def named(library, kind, name):
    return add(library.api, KINDS[kind].name, name=name)


def offered(library, refers_to, **asked):
    return [one["name"] for one in library.client.get(f"/admin/suggestions/{refers_to}/", asked).json()["results"]]


@pytest.mark.parametrize(
    ("kind", "use", "says"),
    [
        ("vendor", lambda one: {"eresource": {"accessProvider": one}}, "Used by 2 order lines."),
        ("fund", lambda one: {"fundDistribution": [{"fundId": one, "value": 100}]}, "Used by 2 order lines."),
        ("location", lambda one: {"locations": [{"locationId": one}]}, "Used by 2 order lines and 4 pieces."),
    ],
)
def test_a_name_in_use_is_retired_and_not_deleted(library, kind, use, says):
    name, resource = named(library, kind, "Quay"), KINDS[kind].name
    for _ in range(2):
        library.opened(**use(name["id"]))
    assert says in library.read(resource, name, "delete")
    assert says in library.delete(resource, name)
    assert says in library.press(
        resource, None, None, action="delete_chosen", confirmed="", _selected_action=name["id"]
    )
    assert "Retired “Quay”" in library.press(resource, name, "delete", retire="")
    assert (offered(library, kind), offered(library, kind, retired="yes")) == ([], ["Quay"])


def test_what_is_not_in_use_is_deleted(library):
    assert "Deleted “Quay”" in library.delete("organizations", named(library, "vendor", "Quay"))


@pytest.mark.parametrize(
    ("resource", "field", "flag"),
    [
        ("units", lambda one: {"acqUnitIds": [one["id"]]}, "isDeleted"),
        ("prefixes", lambda one: {"poNumberPrefix": one["name"]}, "deprecated"),
        ("reasons-for-closure", lambda one: {"closeReason": {"reason": one["reason"]}}, None),
        ("order-templates", lambda one: {"template": one["id"]}, None),
    ],
)
def test_any_list_that_orders_use_keeps_what_they_use(library, resource, field, flag):
    record = add(library.api, resource, **{flag: False} if flag else {})
    for _ in range(4):
        add(library.api, "purchase-orders", **field(record))
    page = library.delete(resource, record)
    assert ("Used by 4 orders" in page, "Retire instead" in page) == (True, bool(flag))
    rows = library.client.get(url_of(resource, record, "delete")).context["rows"]
    library.press(resource, record, "delete", retire="", _seen=[effect for *_, effect in rows if effect])
    assert library.api.get(f"{resource}/{record['id']}").get(flag) is (True if flag else None)
    # The API keeps to the storage rules, which hold on only to a unit.
    library.api.expect(400 if resource == "units" else 204, "DELETE", f"{resource}/{record['id']}")


def test_a_user_whom_orders_name_is_not_deleted(library, make_user):
    user = make_user("ruth")
    add(library.api, "purchase-orders", assignedTo=str(user.id))
    page = library.client.post(f"/admin/accounts/user/{user.id}/delete/", {"post": "yes"})
    assert "Used by 1 order" in words(page)
    user.refresh_from_db()


def test_retiring_a_unit_says_what_it_stops_protecting(library, load):
    unit = library.api.create("units", name="Law")
    library.line(order=add(library.api, "purchase-orders", acqUnitIds=[unit["id"]]))
    says = "“Law” no longer protects 1 order and 1 title"
    assert says in library.read("units", unit)
    assert says in library.read("units", unit, "delete")
    assert says in load("units.csv", "name,retired\nLaw,yes\n")


def test_what_is_retired_is_refused_on_new_records_and_stays_on_old_ones(library, workflow, make_user, load):
    api, fund = library.api, named(library, "fund", "Old bequest")
    unit, method = add(api, "units", name="Gone", isDeleted=True), add(api, "acquisition-methods", value="Barter")
    left, prefix = make_user("left", is_active=False), add(api, "prefixes", name="OLD")
    shares = [{"fundId": fund["id"], "value": 100}]
    order = add(api, "purchase-orders", acqUnitIds=[unit["id"]], poNumberPrefix="OLD")
    old = library.line(order=order, acquisitionMethod=method["id"], fundDistribution=shares)
    api.update("funds", fund, fundStatus="Inactive")

    assert offered(library, "acquisitions.Unit") == offered(library, "acquisitions.AcquisitionMethod") == []
    with refused("retired in assignedTo", "retired in poNumberPrefix"):
        workflow.add("purchase-orders", {"assignedTo": str(left.id), "poNumberPrefix": prefix["name"]})
    with refused("retired in acquisitionMethod"):
        workflow.add_line({"acquisitionMethod": method["id"]})
    with refused("retired in acquisitionsUnitId"):
        workflow.add("memberships", {"userId": new_id(), "acquisitionsUnitId": unit["id"]})
    assert "cannot be “Gone”" in library.add("purchase-orders", rows("acqUnitIds", {"value": "gone"}))
    assert "Fund cannot be “Old bequest”" in library.type_line(rows("fundDistribution", {"fundId": "new:old bequest"}))
    assert "row 2, column units: cannot be “Gone”" in load(
        "orders.csv", "po number,units\n5,Gone\n", "--column", "units=acqUnitIds"
    )

    workflow.edit("po-lines", old, {"fundDistribution": [shares[0] | {"code": "OB"}]})
    (copy,) = workflow.duplicate(old)
    assert "Old bequest" in workflow.told
    assert (copy["fundDistribution"], library.order_of(copy)["acqUnitIds"]) == ([], [])
    assert copy["acquisitionMethod"] != method["id"]


def test_a_deprecated_method_is_not_the_default(library):
    purchase = Form(library.client.get(url_of("po-lines", page="add"))).values["acquisitionMethod"][0]
    add(library.api, "acquisition-methods", id=purchase)
    assert Form(library.client.get(url_of("po-lines", page="add"))).values["acquisitionMethod"] == [""]


def test_the_pages_make_no_second_name(library):
    for kind, name in ("licence", "Campus"), ("licence", "Remote"), ("address", "Campus"):
        library.add("names", {"kind": kind, "name": name})
    other, address = ({"id": Name.objects.get(**known).id} for known in ({"name": "Remote"}, {"kind": "address"}))
    assert "“Campus”" in library.add("names", {"kind": "licence", "name": "CAMPUS"})
    library.edit("names", other, {"name": "campus"})
    library.edit("names", address, {"kind": "licence"})
    assert sorted(Name.objects.filter(kind="licence").values_list("name", flat=True)) == ["Campus", "Remote"]


def test_a_member_is_one_once_and_is_removed_for_good(library, workflow):
    first = add(library.api, "memberships")
    same = {name: first[name] for name in ("userId", "acquisitionsUnitId")}
    with refused("notUnique in userId"):
        workflow.add("memberships", same)
    elsewhere = add(library.api, "memberships", userId=first["userId"])
    library.api.create("memberships", same)
    workflow.delete("memberships", first)
    assert library.api.rows("memberships") == [elsewhere]
