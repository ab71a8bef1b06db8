"""The default tenant orders for a member, which has no tenant here."""

import pytest

from folio_storage.api.okapi import GatewayError
from tests.events.other_modules import HOLDINGS, ITEM, SHELF, Stock, created, held, tell, updated
from tests.support.api import new_id


@pytest.fixture
def setting(api, modules):
    modules.centre = "diku"
    return api.create("settings", key="ALLOW_ORDERING_WITH_AFFILIATED_LOCATIONS", value="true")


def test_a_members_new_item_claims_the_central_piece(api, setting, modules):
    stock, to = Stock(api, checkinItems=True), new_id()
    tell(ITEM, created(stock.item | {"holdingsRecordId": to}), tenant="member")
    assert [stock.piece_now()[name] for name in ("holdingId", "receivingTenantId")] == [to, "member"]
    assert stock.line_now()["locations"] == [held(to, tenantId="member")]
    assert [request.headers["X-Okapi-Tenant"] for request in modules.asked] == ["member"]


def test_a_members_new_holding_claims_the_central_locations_and_pieces(api, setting):
    stock, annex = Stock(api), new_id()
    tell(HOLDINGS, created(stock.holding | {"permanentLocationId": annex}), tenant="member")
    line = stock.line_now()
    assert (line["locations"], line["searchLocationIds"]) == (
        [held(stock.holding["id"], tenantId="member")],
        [SHELF, annex],
    )
    assert stock.piece_now()["receivingTenantId"] == "member"


def test_a_members_moves_reach_the_centre_but_its_instances_do_not(api, setting):
    stock, annex = Stock(api), new_id()
    tell(HOLDINGS, updated(stock.holding, permanentLocationId=annex, instanceId=new_id()), tenant="member")
    tell(ITEM, updated(stock.item, barcode="7"), tenant="member")
    line = stock.line_now()
    assert (line["searchLocationIds"], line["instanceId"]) == ([SHELF, annex], stock.line["instanceId"])
    assert stock.piece_now()["barcode"] == "7"


@pytest.mark.parametrize(("value", "centre"), [("false", "diku"), ("true", None), ("true", "elsewhere")])
def test_without_central_ordering_a_members_news_is_ignored(api, setting, modules, value, centre):
    stock, modules.centre = Stock(api), centre
    api.update("settings", setting, value=value)
    tell(ITEM, created(stock.item), tenant="member")
    tell(ITEM, updated(stock.item, barcode="7"), tenant="member")
    assert stock.is_untouched()


def test_a_failure_to_find_the_centre_is_not_taken_for_having_none(api, setting, modules):
    modules.statuses["/user-tenants"] = 503
    with pytest.raises(GatewayError):
        tell(ITEM, created(Stock(api).item), tenant="member")


def test_a_new_item_that_a_move_has_overtaken_still_tells_its_tenant(api, setting):
    stock, to = Stock(api), new_id()
    late = created(stock.item)
    tell(ITEM, updated(stock.item, holdingsRecordId=to), tenant="member")
    tell(ITEM, late, tenant="member")
    assert stock.line_now()["locations"] == [held(to, tenantId="member")]


def test_no_module_is_asked_about_what_the_centre_has_not_ordered(setting, modules):
    holding = {"id": new_id(), "instanceId": new_id()}
    for topic, record in (ITEM, {"id": new_id(), "holdingsRecordId": new_id()}), (HOLDINGS, holding):
        tell(topic, created(record), tenant="member")
        tell(topic, updated(record, barcode="7", permanentLocationId=new_id()), tenant="member")
    assert modules.asked == []
