"""A line or an order that takes a roundabout way comes out as if it had gone straight there."""

import pytest

from tests.support.api import new_id
from tests.support.library import CLAIMED, day
from tests.support.samples import add


def load_status(load, library, line, status):
    return load("orders.csv", f"po number,status\n{library.order_of(line)['poNumber']},{status}\n")


@pytest.mark.parametrize("is_written_off", [False, True])
@pytest.mark.parametrize("is_closed", [False, True])
def test_a_line_reinstated_after_its_order_went_back_to_pending_is_pending(
    library, workflow, is_written_off, is_closed
):
    line = library.opened()
    if is_written_off:
        workflow.write_off(library.pieces(line))
    workflow.cancel(line)
    workflow.unopen(line)
    if is_closed:
        workflow.close(line, "Complete")
    workflow.reinstate(line)
    assert library.statuses(line) == ("Pending", "Pending")


def test_a_line_that_lost_its_pieces_while_cancelled_is_not_received_again(library, workflow):
    line = library.opened(1, paymentStatus="Fully Paid")
    workflow.receive(library.pieces(line))
    workflow.close(line, "Cancelled")
    workflow.edit("pieces", library.pieces(line)[0], {"receivingStatus": "Expected"})
    workflow.delete("pieces", library.pieces(line)[0])
    workflow.reopen(line)
    assert (library.statuses(line)[0], library.pieces(line, "receivingStatus")) == ("Awaiting Receipt", ["Expected"])


def test_a_line_recorded_as_received_without_pieces_is_reinstated_as_that(library, workflow):
    line = library.line(receiptStatus="Partially Received")
    workflow.cancel(line)
    workflow.reinstate(line)
    assert library.statuses(line)[0] == "Partially Received"


def test_a_line_that_was_away_when_its_order_reopened_gets_its_statuses_back(library, workflow):
    order = add(library.api, "purchase-orders")
    by_program, gone_before = (library.line(order=order, receiptStatus="Cancelled") for _ in range(2))
    with_the_order = library.opened(order=order, paymentStatus="Partially Paid")
    workflow.delete("po-lines", gone_before)
    workflow.close(with_the_order, "Cancelled")
    for line in by_program, with_the_order:
        workflow.delete("po-lines", line)
    workflow.reopen(with_the_order)
    for line in by_program, gone_before, with_the_order:
        workflow.restore("po-lines", line)
    assert library.statuses(with_the_order) == ("Awaiting Receipt", "Partially Paid")
    assert [library.statuses(line)[0] for line in (by_program, gone_before)] == ["Cancelled"] * 2


def test_closing_is_no_way_round_the_rules_of_opening(library, workflow, load):
    line = library.line(fundDistribution=[{"fundId": new_id(), "value": 30}])
    workflow.close(line, "Complete")
    assert "a problem" in load_status(load, library, line, "Open")
    assert {"dateOrdered", "approvalDate"} <= set(library.order_of(line))


def test_closing_is_no_way_round_the_rules_of_going_back_to_pending(library, workflow, load):
    line = library.opened(**CLAIMED)
    workflow.receive(library.pieces(line)[:1])
    workflow.close(line, "Complete")
    assert "something has been received" in load_status(load, library, line, "Pending")
    assert "dateOrdered" not in library.order_of(line)


@pytest.mark.parametrize("way", ["more copies", "unreceive"])
def test_a_line_to_claim_has_a_date_as_soon_as_something_is_to_come_again(library, workflow, way):
    line = library.opened(1)
    workflow.receive(library.pieces(line))
    workflow.edit("po-lines", line, {"claimingActive": True, "claimingInterval": 5})
    if way == "unreceive":
        workflow.unreceive(library.pieces(line))
    else:
        workflow.edit("po-lines", line, {"cost.quantityPhysical": 2})
    assert library.pieces(line, "receiptDate")[-1] == f"{day(30)}T00:00:00.000+00:00"
