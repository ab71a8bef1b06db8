from decimal import Decimal

import pytest

from folio_storage.records import registry
from folio_storage.records.actor import SYSTEM
from folio_storage.records.errors import Refused, rule_fault
from folio_storage.records.workflow import merges
from folio_storage.records.workflow.hooks import Work
from orders.models import PoLine
from orders.workflow import problems
from tests.support.library import words
from tests.support.pages import url_of
from tests.support.samples import add, title_of
from tests.support.workflow import WorkflowClient, refused


def press_merge(library, resource, staying, leaving):
    url = f"{url_of(resource, staying, 'merge')}?other={leaving['id']}"
    return words(library.client.post(url, {"confirmed": ""}, follow=True))


def share(fund, value, kind="percentage", **fields):
    return {"fundId": fund["id"], "value": value, "distributionType": kind} | fields


def two(api, resource):
    return add(api, resource), add(api, resource)


def test_a_vendor_takes_over_the_others_orders_and_details(api, library, monkeypatch):
    monkeypatch.setattr(merges, "MOVED_AT_ONCE", 2)
    own, other = {"value": "a@example.org", "isPrimary": True}, {"value": "b@example.org", "isPrimary": True}
    account = {"name": "Books", "accountNo": "17", "accountStatus": "Active"}
    staying = add(api, "organizations", name="Harrassowitz", emails=[own], discountPercent=5)
    theirs = {"emails": [other, {"value": "A@example.org"}], "accounts": [account], "discountPercent": 9}
    leaving = add(api, "organizations", name="Harrasowitz", claimingInterval=20, language="ger", **theirs)
    orders = [add(api, "purchase-orders", vendor=leaving["id"], workflowStatus="Open") for _ in range(5)]
    # A program stored this open line without pieces, and any of the library's rules would make them.
    physical = {"volumes": [], "materialSupplier": leaving["id"]}
    line = library.line(2, orders[0], donorOrganizationIds=[leaving["id"], staying["id"]], physical=physical)
    title = api.update("titles", title_of(api, line), title="Edited on its own")
    template = add(api, "order-templates", vendor=leaving["id"].upper(), eresource={"accessProvider": leaving["id"]})

    ticked = {"action": "merge_chosen", "_selected_action": [leaving["id"], staying["id"]]}
    question = words(library.client.post(url_of("organizations"), ticked, follow=True))
    assert "“Harrassowitz” stays" in question
    assert "5 orders, 1 order line and 1 order template" in question
    press_merge(library, "organizations", staying, leaving)

    (vendor,) = api.rows("organizations")
    assert vendor["emails"] == [own, other | {"isPrimary": False}]
    assert (vendor["accounts"], vendor["aliases"]) == ([account], [{"value": "Harrasowitz"}])
    assert (vendor["discountPercent"], vendor["claimingInterval"], vendor["language"]) == (5, 20, "ger")
    assert {order["vendor"] for order in api.rows("purchase-orders")} == {staying["id"]}
    moved = {"donorOrganizationIds": [staying["id"]], "physical": physical | {"materialSupplier": staying["id"]}}
    assert library.now(line) | {"metadata": None} == line | moved | {"metadata": None}
    assert (library.pieces(line), title_of(api, line)) == ([], title)
    template = api.get(f"order-templates/{template['id']}")
    assert template["vendor"] == template["eresource"]["accessProvider"] == staying["id"]
    assert "through a merge" in library.read_order(line, "history")
    assert "merged or deleted already" in press_merge(library, "organizations", staying, leaving)


def test_two_funds_shares_and_budgets_are_added(api, library, workflow):
    (staying, leaving), third, (year, later) = two(api, "funds"), add(api, "funds"), two(api, "fiscal-years")
    for fund, when, amount in (staying, year, 100), (leaving, year, "50.25"), (leaving, later, 7):
        add(api, "budgets", fundId=fund["id"], fiscalYearId=when["id"], initialAllocation=Decimal(amount))
    price = {"copies": 1, "price": Decimal("10.01")}
    halves = library.line(fundDistribution=[share(leaving, 40, code=leaving["code"]), share(staying, 60)], **price)
    thirds = [share(staying, 25), share(third, 25), share(leaving, 5, "amount")]
    mixed = library.line(fundDistribution=thirds, **price)
    template = add(api, "order-templates", fundDistribution=[share(staying, "30"), share(leaving, "70")])
    odd = add(api, "order-templates", fundDistribution=[share(staying, "some"), share(leaving, None), 7])

    workflow.merge("funds", staying, leaving)
    assert library.now(halves)["fundDistribution"] == [share(staying, 100, code=staying["code"])]
    assert library.now(mixed)["fundDistribution"] == [share(staying, Decimal("7.51"), "amount"), share(third, 25)]
    assert problems.line_problems(PoLine.objects.get(id=mixed["id"])) == []
    assert api.get(f"order-templates/{template['id']}")["fundDistribution"] == [share(staying, 100)]
    assert api.get(f"order-templates/{odd['id']}")["fundDistribution"][1]["fundId"] == staying["id"]
    allocated = {(staying["id"], year["id"]): Decimal("150.25"), (staying["id"], later["id"]): 7}

    def budgets():
        return {(budget["fundId"], budget["fiscalYearId"]): budget["totalFunding"] for budget in api.rows("budgets")}

    assert budgets() == allocated
    workflow.restore("funds", leaving)
    assert (len(api.rows("funds")), budgets()) == (3, allocated)


def test_locations_and_material_types_move_without_touching_pieces(api, library, workflow):
    (staying, leaving), (book, books) = two(api, "locations"), two(api, "material-types")
    api.update("material-types", books, retired=True)
    rows = [{"locationId": place["id"], "quantityPhysical": count} for place, count in ((leaving, 2), (staying, 1))]
    line = library.opened(3, locations=rows, physical={"volumes": [], "materialType": books["id"]})
    workflow.receive(library.pieces(line)[:1])
    before = library.pieces(line, "id", "receivingStatus", "statusUpdatedDate", "sequenceNumber")

    workflow.merge("locations", staying, leaving)
    with refused("retired"):
        workflow.merge("material-types", books, book)
    workflow.merge("material-types", book, books)
    line = library.now(line)
    assert line["locations"] == [{"locationId": staying["id"], "quantityPhysical": 3}]
    assert (line["physical"]["materialType"], line["receiptStatus"]) == (book["id"], "Partially Received")
    assert "retired" not in api.get(f"material-types/{book['id']}")
    assert library.pieces(line, "locationId") == [staying["id"]] * 3
    assert library.pieces(line, "id", "receivingStatus", "statusUpdatedDate", "sequenceNumber") == before


def test_only_years_of_the_same_days_are_merged(api, workflow):
    days = {"periodStart": "2026-01-01T00:00:00Z", "periodEnd": "2026-12-31T00:00:00Z"}
    staying, leaving = add(api, "fiscal-years", **days), add(api, "fiscal-years", **days)
    longer = add(api, "fiscal-years", **days | {"periodEnd": "2027-06-30T00:00:00Z"})
    order = add(api, "purchase-orders", fiscalYearId=leaving["id"])
    with refused("periodMismatch"):
        workflow.merge("fiscal-years", staying, longer)
    workflow.merge("fiscal-years", staying, leaving)
    assert api.get(f"purchase-orders/{order['id']}")["fiscalYearId"] == staying["id"]


def test_a_merge_that_fails_late_leaves_everything(api, library, monkeypatch):
    staying, leaving = two(api, "organizations")
    order = add(api, "purchase-orders", vendor=leaving["id"])

    def refuse(*given):
        raise Refused(rule_fault("no"))

    monkeypatch.setattr(merges.storage, "delete", refuse)
    assert "Nothing was merged" in press_merge(library, "organizations", staying, leaving)
    assert api.get(f"purchase-orders/{order['id']}") == order


@pytest.mark.parametrize("flag", ["protectRead", "protectUpdate"])
def test_units_and_rights_hold(api, client, make_user, flag):
    staying, leaving = two(api, "organizations")
    unit = add(api, "units", **{"protectRead": False, "protectUpdate": False, flag: True})
    order = add(api, "purchase-orders", vendor=leaving["id"], acqUnitIds=[unit["id"]])
    buyer = WorkflowClient(make_user("buyer", "Acquisitions"))
    clerk = WorkflowClient(make_user("clerk", "change_vendor", "delete_vendor", "view_vendor"))
    for person, lacks in (buyer, "units"), (clerk, "change orders"):
        with refused("permissionRequired") as refusal:
            person.merge("organizations", staying, leaving)
        assert lacks in str(refusal.value)
    client.force_login(make_user("desk", "Receiving"))
    url = f"{url_of('organizations', staying, 'merge')}?other={leaving['id']}"
    assert client.post(url, {"confirmed": ""}).status_code == 403
    assert api.get(f"purchase-orders/{order['id']}") == order
    buyer.merge("organizations", leaving, staying)
    assert [vendor["id"] for vendor in api.rows("organizations")] == [leaving["id"]]


def test_it_is_off_behind_a_gateway(api):
    staying, leaving = two(api, "funds")
    with refused("notStandalone"):
        merges.merge(registry.resources["funds"], staying["id"], leaving["id"], Work(SYSTEM, has_rules=False))


def test_the_page_compares_two_funds(api, library):
    staying, leaving = two(api, "funds")
    assert f"{staying['code']} {leaving['code']}" in library.read("funds", staying, "merge", other=leaving["id"])


def test_vendors_addresses_are_compared_as_addresses(api, library):
    address = {"addressLine1": "4 <Dock> Road", "city": "Bristol", "zipCode": "BS1 4RW", "isPrimary": True}
    staying, leaving = (add(api, "organizations", addresses=[one]) for one in (address, {"city": "Hull"}))
    page = library.read("organizations", staying, "merge", other=leaving["id"])
    assert "Addresses 4 <Dock> Road, Bristol BS1 4RW Hull 4 <Dock> Road, Bristol BS1 4RW (main) Hull" in page
