import pytest

from folio_storage.accounts.tokens import actor_for_user
from folio_storage.api.routes import all_calls
from folio_storage.records import registry
from folio_storage.records.actor import SYSTEM
from folio_storage.records.write import storage
from orders.models import PurchaseOrder, Title
from orders.resources import chain
from tests.support.api import Api, new_id, without
from tests.support.pages import url_of
from tests.support.samples import add, piece_on, title_of

ALL_FLAGS = {"protectRead": True, "protectCreate": True, "protectUpdate": True, "protectDelete": True}
NO_FLAGS = dict.fromkeys(ALL_FLAGS, False)


def chain_under(api, *units):
    """One record of each protected resource."""
    order = add(api, "purchase-orders", acqUnitIds=[unit["id"] for unit in units])
    line = add(
        api, "po-lines", purchaseOrderId=order["id"], claimingActive=True, claimingInterval=1, titleOrPackage="Secret"
    )
    return {
        "purchase-orders": order,
        "po-lines": line,
        "titles": title_of(api, line),
        "pieces": api.create("pieces", piece_on(api, line, receiptDate="2020-01-01")),
        "eresources": add(api, "eresources", po_line_id=line["id"]),
        "routing-lists": add(api, "routing-lists", poLineId=line["id"]),
        "order-invoice-relns": add(api, "order-invoice-relns", purchaseOrderId=order["id"]),
        "order-templates": add(api, "order-templates", acqUnitIds=[unit["id"].upper() for unit in units]),
        "export-history": add(api, "export-history", exportedPoLineIds=["not an id", line["id"]]),
        "batch-tracking": add(api, "batch-tracking", id=line["id"]),
    }


def money_under(api, unit):
    kept = {"acqUnitIds": [unit["id"]], "name": "Secret"}
    return {name: add(api, name, **kept) for name in ("organizations", "funds", "fiscal-years", "budgets")}


@pytest.fixture
def outsider(make_user):
    return Api(make_user("outsider", "Acquisitions"))


def test_every_route_as_a_non_member(api, outsider):
    unit = add(api, "units", **ALL_FLAGS)
    records = chain_under(api, unit) | money_under(api, unit)
    api.create("pieces", format="Other", poLineId=records["po-lines"]["id"])
    for name, member in ("funds", "fundId"), ("fiscal-years", "fiscalYearId"):
        api.update(name, api.get(f"{name}/{records['budgets'][member]}"), acqUnitIds=[unit["id"]])
    assert set(records) == {name for name, resource in registry.served().items() if resource.protection}
    before = {name: api.rows(name) for name in records}
    for call in all_calls("token"):
        stored = call.resource and registry.resource_for(call.resource.model)
        record = stored and records.get("titles" if "sequence-numbers" in call.path else stored.name)
        if not record:
            continue
        body = without(record, "poNumber", *(() if stored.name == "batch-tracking" else ["id"]))
        body |= {name: new_id() for name in ("name", "templateName", "exportJobId") if name in record}
        if call.path.endswith("-batch"):
            body = {stored.key: [record if call.method == "PUT" else body], "totalRecords": 1}
        parameters = {"purchaseOrderId": records["purchase-orders"]["id"]} if call.parameters else {}
        response = outsider.send(call.method, call.path.format(id=record["id"]), call.body and body, **parameters)
        if call.action == "list":
            assert response.data == {call.resource.key: [], call.resource.count_key: 0}
        elif "{id}" in call.path or call.parameters:
            assert response.status_code == 404, call.path
        elif call.body:
            assert response.status_code in (400, 403), call.path
        assert "Secret" not in response.body
    assert {name: api.rows(name) for name in records} == before


def test_pages_hide_what_the_api_hides(api, outsider, client):
    client.force_login(outsider.user)
    for name, record in chain_under(api, add(api, "units", **ALL_FLAGS)).items():
        assert record["id"] not in client.get(url_of(name)).text
        assert record["id"] not in client.get(f"/admin/suggestions/{registry.resources[name].model._meta.label}/").text
        for page in "change", "delete":
            assert client.get(url_of(name, record, page)).status_code == 404


@pytest.mark.parametrize(
    ("units", "member_of", "reads", "writes"),
    [
        ([], None, True, True),
        ([ALL_FLAGS], None, False, False),
        ([ALL_FLAGS], 0, True, True),
        ([{}], None, True, False),
        ([ALL_FLAGS, {}], None, True, False),
        ([ALL_FLAGS, NO_FLAGS], None, True, True),
        ([ALL_FLAGS, ALL_FLAGS], 1, True, True),
        ([ALL_FLAGS | {"isDeleted": True}], None, True, True),
        ([ALL_FLAGS, NO_FLAGS | {"isDeleted": True}], 1, False, False),
    ],
)
def test_the_least_strict_live_unit_wins(api, outsider, units, member_of, reads, writes):
    units = [add(api, "units", **flags) for flags in units]
    if member_of is not None:
        api.create("memberships", userId=str(outsider.user.id), acquisitionsUnitId=units[member_of]["id"])
    refusal = 403 if reads else 404
    for name, record in reversed(chain_under(api, *units).items()):
        url = f"{name}/{record['id']}"
        outsider.expect(200 if reads else 404, "GET", url)
        outsider.expect(204 if writes else refusal, "PUT", url, record)
        outsider.expect(204 if writes else refusal, "DELETE", url)
    outsider.expect(201 if writes else 403, "POST", "purchase-orders", {"acqUnitIds": [unit["id"] for unit in units]})


def test_a_hidden_parent_neither_matches_nor_sorts_nor_shows(api, outsider):
    unit = add(api, "units", **ALL_FLAGS)
    hidden, visible = chain_under(api, unit), chain_under(api)
    api.update("titles", hidden["titles"], acqUnitIds=[])  # A title may be opened on purpose.
    assert len(outsider.rows("titles")) == len(outsider.rows("pieces")) == 2
    assert outsider.rows("titles", "poLine.titleOrPackage=secret") == [visible["titles"]]
    for direction, first in ("ascending", visible), ("descending", hidden):
        rows = outsider.rows("pieces", f"id=* sortBy purchaseOrder.poNumber/sort.{direction}")
        assert rows[0] == first["pieces"]
    assert len(outsider.rows("wrapper-pieces")) == len(outsider.rows("receiving-history")) == 1
    outsider.expect(
        400,
        "PUT",
        f"po-lines/{visible['po-lines']['id']}",
        visible["po-lines"] | {"packagePoLineId": hidden["po-lines"]["id"]},
    )


def test_protection_cannot_be_shed_by_moving_or_cascading(api, outsider):
    undeletable = add(api, "units", **NO_FLAGS | {"protectDelete": True})
    records, free = chain_under(api, undeletable), add(api, "po-lines")
    order, line = records["purchase-orders"], records["po-lines"]
    outsider.expect(403, "PUT", f"purchase-orders/{order['id']}", order | {"acqUnitIds": [new_id()]})
    outsider.expect(403, "PUT", f"po-lines/{line['id']}", line | {"purchaseOrderId": free["purchaseOrderId"]})
    api.update("titles", title_of(api, free), acqUnitIds=[add(api, "units", **ALL_FLAGS)["id"]])
    outsider.expect(403, "DELETE", f"po-lines/{free['id']}")


def test_nothing_is_slipped_onto_a_protected_line(api, outsider):
    order = add(api, "purchase-orders", acqUnitIds=[add(api, "units")["id"]])
    package, own = add(api, "po-lines", purchaseOrderId=order["id"], isPackage=True), add(api, "po-lines")
    outsider.expect(403, "POST", "titles", {"title": "Mine", "poLineId": package["id"], "acqUnitIds": [new_id()]})
    outsider.expect(403, "POST", "pieces", piece_on(api, own, poLineId=package["id"]))


def test_a_hidden_package_lends_nothing_to_its_parts(api, outsider):
    order = add(api, "purchase-orders", acqUnitIds=[add(api, "units", **ALL_FLAGS)["id"]])
    package = add(api, "po-lines", purchaseOrderId=order["id"], isPackage=True)
    part = add(api, "po-lines", packagePoLineId=package["id"])
    api.update("po-lines", package, titleOrPackage="Secret")
    assert title_of(outsider, outsider.update("po-lines", part))["packageName"] == "Tide tables"


def test_reusing_an_id_shows_no_earlier_history(api, outsider, client):
    order = add(api, "purchase-orders", acqUnitIds=[add(api, "units", **ALL_FLAGS)["id"]], notes=["Secret"])
    api.expect(204, "DELETE", f"purchase-orders/{api.update('purchase-orders', order, notes=[])['id']}")
    outsider.create("purchase-orders", id=order["id"])
    client.force_login(outsider.user)
    assert "Secret" not in client.get(url_of("purchase-orders", order, "history")).text


def test_searches_and_suggestions_take_the_permission_to_view(api, make_user, client):
    piece = add(api, "pieces")
    add(api, "settings")
    narrow = Api(make_user("narrow", "view_piece"))
    assert (narrow.rows("pieces"), narrow.rows("pieces", "poLine.titleOrPackage=tide")) == ([piece], [])
    client.force_login(narrow.user)
    assert [client.get(f"/admin/suggestions/{kind}/").json()["results"] for kind in ("orders.Setting", "person")] == [
        [],
        [],
    ]


def units_of(api, line):
    return title_of(api, line)["acqUnitIds"]


def test_titles_follow_their_orders_units_unless_they_have_their_own(api):
    law, music, own = (add(api, "units", **ALL_FLAGS)["id"] for _ in range(3))
    order = add(api, "purchase-orders")
    following, apart = (add(api, "po-lines", purchaseOrderId=order["id"]) for _ in range(2))
    api.update("titles", title_of(api, apart), acqUnitIds=[own])
    for units in [law], [law, music], []:
        api.update("purchase-orders", order, acqUnitIds=units)
        assert (units_of(api, following), units_of(api, apart)) == (units, [own])


def test_a_title_that_moves_takes_its_new_orders_units(api):
    law = add(api, "units", **ALL_FLAGS)["id"]
    hidden = add(api, "purchase-orders", acqUnitIds=[law])
    line = api.update("po-lines", add(api, "po-lines"), purchaseOrderId=hidden["id"])
    assert units_of(api, line) == [law]
    package = add(api, "po-lines", purchaseOrderId=hidden["id"], isPackage=True)
    assert api.update("titles", add(api, "titles"), poLineId=package["id"])["acqUnitIds"] == [law]


def test_behind_a_gateway_titles_keep_their_units(api, settings):
    line, law = add(api, "po-lines"), add(api, "units")
    order = PurchaseOrder.objects.get(id=line["purchaseOrderId"])
    settings.FOLIO_AUTH = "gateway"
    storage.save(chain.orders, [storage.amended(order, {"acqUnitIds": [law["id"]]})], SYSTEM)
    assert Title.objects.get().acq_unit_ids == []


def test_a_deleted_title_is_hidden_with_its_order_and_comes_back_in_its_unit(api, outsider, client, admin_client):
    first, law = add(api, "units", **NO_FLAGS)["id"], add(api, "units", **ALL_FLAGS)["id"]
    order = add(api, "purchase-orders", acqUnitIds=[first])
    title = add(api, "titles", poLineId=add(api, "po-lines", purchaseOrderId=order["id"], isPackage=True)["id"])
    api.expect(204, "DELETE", f"titles/{title['id']}")
    api.update("purchase-orders", order, acqUnitIds=[law])
    client.force_login(outsider.user)
    assert title["id"] not in client.get(url_of("titles", page="deleted")).text
    admin_client.post(url_of("titles", page="deleted"), {"restore": title["id"]})
    assert api.get(f"titles/{title['id']}")["acqUnitIds"] == [law]


@pytest.mark.parametrize("resource", ["purchase-orders", "organizations", "order-templates"])
def test_a_unit_is_not_deleted_while_it_has_records_and_opens_none_when_it_is(api, outsider, client, resource):
    unit = add(api, "units", **ALL_FLAGS)
    record = add(api, resource, acqUnitIds=[unit["id"]])
    assert "constraint violation" in api.expect(400, "DELETE", f"units/{unit['id']}").body
    api.expect(204, "DELETE", f"{resource}/{record['id']}")
    api.expect(204, "DELETE", f"units/{unit['id']}")
    client.force_login(outsider.user)
    assert record["id"] not in client.get(url_of(resource, page="deleted")).text


def test_a_unit_that_is_made_during_a_request_protects_its_order(api, outsider):
    actor = actor_for_user(outsider.user, via="a test")
    listing = chain.orders.readable(actor)
    assert not listing.all()
    add(api, "purchase-orders", acqUnitIds=[add(api, "units", **ALL_FLAGS)["id"]])
    assert not listing.all()


def test_a_budget_is_hidden_with_its_fund_or_year(api, outsider):
    closed = {"acqUnitIds": [add(api, "units", **ALL_FLAGS)["id"]]}
    add(api, "budgets", fundId=add(api, "funds", **closed)["id"])
    add(api, "budgets", fiscalYearId=add(api, "fiscal-years", **closed)["id"])
    visible = add(api, "budgets")
    assert outsider.rows("budgets") == [visible]
