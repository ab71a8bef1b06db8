"""A piece follows its item."""

import pytest

from folio_storage.records import timestamps
from folio_storage.server.api import TenantViewSet
from folio_storage.tenants.models import TenantState
from tests.events.conftest import told
from tests.events.other_modules import CATALOGUER, EXPORT, HOLDINGS, ITEM, SHELF, Stock, created, held, tell, updated
from tests.support.api import new_id
from tests.support.samples import title_of

pytestmark = pytest.mark.usefixtures("modules")


def test_a_moved_item_takes_its_piece_and_its_share_of_the_line(api, queued, modules):
    stock, to, annex = Stock(api, copies=3), new_id(), new_id()
    title = api.update("titles", title_of(api, stock.line), receivingNote="Count the maps")
    queued()
    tell(ITEM, updated(stock.item, holdingsRecordId=to, effectiveLocationId=annex))
    piece, line = stock.piece_now(), stock.line_now()
    assert (piece["holdingId"], piece["metadata"]["updatedByUserId"]) == (to, CATALOGUER)
    assert line["locations"] == [held(stock.holding["id"], 2), held(to)]
    assert line["searchLocationIds"] == [SHELF, annex]
    assert told(queued()) == [("Edit", piece["id"]), ("Edit", line["id"])]
    assert (title_of(api, line), modules.asked) == (title, [])


def test_a_piece_takes_its_items_numbers_and_loses_those_it_lacks(api):
    stock = Stock(api)
    api.update("pieces", stock.piece, accessionNumber="A1")
    tell(ITEM, updated(stock.item, barcode="0042", effectiveCallNumberComponents={"callNumber": "VK600", "typeId": 1}))
    numbers = [stock.piece_now().get(name) for name in ("barcode", "callNumber", "accessionNumber")]
    assert (numbers, stock.line_now()) == (["0042", "VK600", None], stock.line)


def test_a_piece_with_a_location_gets_no_holding_and_the_line_keeps_that_location(api):
    annex = {"locationId": new_id(), "quantity": 1, "quantityPhysical": 1}
    stock, item, to = Stock(api), {"id": new_id(), "holdingsRecordId": new_id()}, new_id()
    api.update("po-lines", stock.line, locations=[annex, *stock.line["locations"]])
    piece = stock.add_piece(itemId=item["id"], locationId=annex["locationId"])
    tell(ITEM, updated(item, barcode="7"))
    assert (stock.piece_now(piece)["barcode"], "holdingId" in stock.piece_now(piece)) == ("7", False)
    tell(ITEM, updated(stock.item, holdingsRecordId=to))
    assert stock.line_now()["locations"] == [annex, held(to)]


def test_a_location_whose_copy_has_got_a_holding_is_not_counted_twice(api):
    stock, to = Stock(api, locations=[{"locationId": SHELF, "quantityPhysical": 1}]), new_id()
    tell(ITEM, updated(stock.item, holdingsRecordId=to))
    assert stock.line_now()["locations"] == [held(to)]


def test_each_format_is_counted_apart(api):
    stock, to = Stock(api), new_id()
    for form in "Electronic", "Other":
        stock.add_piece(holdingId=to, format=form)
    tell(ITEM, updated(stock.item, holdingsRecordId=to))
    assert stock.line_now()["locations"] == [held(to, quantity=3, quantityElectronic=1)]


def test_a_line_whose_pieces_are_added_as_they_come_keeps_its_locations(api):
    stock, to = Stock(api, checkinItems=True), new_id()
    tell(ITEM, updated(stock.item, holdingsRecordId=to))
    assert (stock.piece_now()["holdingId"], stock.line_now()) == (to, stock.line)


def test_other_news_of_an_item_changes_nothing(api):
    stock = Stock(api)
    tell(ITEM, updated(stock.item, status={"name": "Available"}, effectiveLocationId=new_id()))
    tell(ITEM, created(stock.item | {"holdingsRecordId": new_id()}, "diku"))
    tell(ITEM, {"type": "DELETE", "old": stock.item})
    tell(ITEM, updated(stock.item, holdingsRecordId=new_id()), tenant="elsewhere")
    assert stock.is_untouched()


def test_messages_that_come_again_or_late_change_nothing(api, queued):
    stock = Stock(api)
    late, first, second = (updated(stock.item, barcode=barcode) for barcode in "012")
    tell(ITEM, first), tell(ITEM, second)
    piece = api.update("pieces", stock.piece_now(), barcode="typed since")
    queued()
    for again in first, second, late:
        tell(ITEM, again)
    assert (stock.piece_now(), queued()) == (piece, [])


def test_a_message_from_the_future_does_not_shut_out_the_next(api):
    stock = Stock(api)
    tell(ITEM, updated(stock.item, barcode="1") | {"eventTs": 99_999_999_999_999})
    tell(ITEM, updated(stock.item, barcode="2") | {"eventTs": None})
    assert stock.piece_now()["barcode"] == "2"


def test_a_batch_of_moves_announces_its_line_once(api, queued):
    stock, to = Stock(api, copies=3), new_id()
    api.create("batch-tracking", id=stock.line["id"], totalRecords=3)
    queued()
    for item in stock.items:
        tell(ITEM, tell(ITEM, updated(item, holdingsRecordId=to)))
    events = queued()
    assert told(events) == [("Edit", record["id"]) for record in (*stock.pieces, stock.line)]
    assert (events[-1]["orderLineSnapshot"]["locations"], api.rows("batch-tracking")) == ([held(to, 3)], [])


def test_what_a_pulls_source_has_handled_is_not_done_again(api):
    stock = Stock(api)
    before, just_after = (updated(stock.item, barcode="corrected since") for _ in range(2))
    TenantState.objects.create(pulled=timestamps.parse(just_after["eventTs"]))
    tell(ITEM, before)
    assert stock.is_untouched()
    tell(ITEM, updated(stock.item, barcode="7") | {"eventTs": None})
    assert stock.piece_now()["barcode"] == "7"


def test_a_tenant_is_left_alone_while_it_is_disabled(api, rf):
    def ask(**attributes):
        request = rf.post("/_/tenant", attributes, "application/json", headers={"X-Okapi-Tenant": "diku"})
        assert TenantViewSet.as_view({"post": "install"})(request).status_code in (201, 204)

    stock = Stock(api)
    ask(module_from="m-1")
    tell(ITEM, updated(stock.item, barcode="7"))
    tell(HOLDINGS, updated(stock.holding, permanentLocationId=new_id(), instanceId=new_id()))
    tell(EXPORT, {"exportedPoLineIds": [stock.line["id"]]})
    assert stock.is_untouched()
    ask(module_from="m-1", module_to="m-2")
    tell(ITEM, updated(stock.item, barcode="7"))
    assert stock.piece_now()["barcode"] == "7"
