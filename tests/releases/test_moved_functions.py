"""Functions that have moved still work from their released places, with their released arguments."""

from datetime import date

import pytest

from folio_storage.records.actor import SYSTEM
from folio_storage.records.errors import Refused
from folio_storage.records.registry import resource_for
from orders.models import Piece, PoLine
from orders.services import claiming, ordering, prices, receiving
from tests.support.api import new_id
from tests.support.samples import add


@pytest.fixture
def line(api):
    cost = {"currency": "USD", "listUnitPrice": 10, "quantityPhysical": 2}
    return PoLine.objects.get(id=add(api, "po-lines", cost=cost)["id"])


def statuses(line):
    line.refresh_from_db()
    return line.receipt_status, [piece.receiving_status for piece in line.pieces.order_by("sequence_number")]


def test_an_order_goes_through_its_life(line):
    assert ordering.order_open(line.purchase_order_id, SYSTEM) == 2
    first, second = line.pieces.order_by("sequence_number")
    receiving.pieces_set_status([first], Piece.Status.RECEIVED, SYSTEM, {first.id: "0042"})
    claiming.pieces_claim([second], Piece.Status.CLAIM_SENT, 10, SYSTEM, externalNote="Where is it?")
    assert statuses(line) == ("Partially Received", ["Received", "Claim sent"])
    with pytest.raises(Refused, match="0042"):
        receiving.refuse_used_barcodes({second.id: "0042"}, SYSTEM)
    ordering.order_close(line.purchase_order_id, "Cancelled", "", SYSTEM)
    assert statuses(line)[0] == "Cancelled"
    ordering.order_reopen(line.purchase_order_id, SYSTEM)
    assert statuses(line)[0] == "Partially Received"
    assert prices.totals(ordering.lines_in_order(ordering.order_duplicate(line.purchase_order, SYSTEM))) == {"USD": 20}


def test_pieces_are_expected_and_follow_their_line(line):
    title, before = line.titles.get(), resource_for(PoLine).document(line)
    receiving.issues_expect(title, date(2027, 1, 1), "Monthly", 1, 1, SYSTEM)
    (added,) = receiving.pieces_expect(title, [{"format": "Physical", "comment": new_id()}], SYSTEM)
    assert added.sequence_number == 3
    receiving.lines_set([(line, {"physical": {"expectedReceiptDate": "2027-02-03"}})], SYSTEM)
    line.refresh_from_db()
    ordering.line_pass_on(line, before, SYSTEM)
    added.refresh_from_db()
    assert added.receipt_date.date() == date(2027, 2, 3)
