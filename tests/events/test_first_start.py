"""Messages that lay in Kafka before this service first listened."""

from datetime import UTC, datetime

import pytest

from folio_storage.events import repeats
from folio_storage.records import history, timestamps
from orders.models import Piece, PoLine
from tests.events.other_modules import HOLDINGS, ITEM, SHELF, Stock, tell, updated
from tests.support.api import new_id

pytestmark = pytest.mark.usefixtures("modules")


def in_year(year):
    return {"eventTs": timestamps.text(datetime(year, 1, 1, tzinfo=UTC))}


def loaded_as_of(year, api):
    stock = Stock(api)
    for model in Piece, PoLine:
        model.objects.update(updated_date=datetime(year, 1, 1, tzinfo=UTC))
        history.events_of(model).all().delete()
    return stock


def test_a_message_that_is_older_than_the_record_is_passed_over(api, modules):
    stock = Stock(api)
    tell(ITEM, updated(stock.item, barcode="old", holdingsRecordId=new_id()) | in_year(2020))
    tell(HOLDINGS, updated(stock.holding, permanentLocationId=new_id(), instanceId=new_id()) | in_year(2020))
    assert (stock.is_untouched(), modules.asked) == (True, [])


def test_all_that_are_newer_are_applied_though_each_stamps_the_record(api):
    stock, annex = loaded_as_of(2021, api), new_id()
    barcodes = []
    for year in 2020, 2022, 2023:
        tell(ITEM, updated(stock.item, barcode=str(year), holdingsRecordId=stock.holding["id"]) | in_year(year))
        barcodes.append(stock.piece_now().get("barcode"))
    tell(HOLDINGS, updated(stock.holding, permanentLocationId=annex) | in_year(2022))
    assert (barcodes, stock.line_now()["searchLocationIds"]) == ([None, "2022", "2023"], [SHELF, annex])


def test_an_edit_between_two_of_them_stands(api):
    stock = loaded_as_of(2021, api)
    tell(ITEM, updated(stock.item, barcode="2022") | in_year(2022))
    api.update("pieces", stock.piece_now(), barcode="typed today")
    tell(ITEM, updated(stock.item, barcode="2023") | in_year(2023))
    assert stock.piece_now()["barcode"] == "typed today"


def test_a_later_message_outlasts_an_edit_and_a_restart(api, monkeypatch):
    stock = Stock(api)
    repeats.first_listened()
    on_its_way = updated(stock.item, barcode="7")
    api.update("pieces", stock.piece, comment="Damp")
    monkeypatch.setattr(repeats, "STARTED", timestamps.now())
    tell(ITEM, on_its_way)
    assert stock.piece_now()["barcode"] == "7"
