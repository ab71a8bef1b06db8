"""Each button on the page of an order or a line takes its step of the workflow, and shows a refusal."""

import pytest

from tests.support.api import new_id
from tests.support.library import words
from tests.support.pages import Form, submit, url_of
from tests.support.samples import add


def status_of(library, line):
    return library.order_of(line)["workflowStatus"]


def test_open_order(library):
    line = library.line(3)
    assert "3 pieces" in library.move(line, "open")
    assert (status_of(library, line), len(library.pieces(line))) == ("Open", 3)


def test_opening_a_serial_points_to_the_desk(library):
    assert "issues at the receiving desk" in library.move(library.line(checkinItems=True), "open")


def test_an_order_that_cannot_open_lists_its_problems(library):
    line = library.line(fundDistribution=[{"fundId": new_id(), "value": 30}])
    page = library.move(line, "open")
    assert ("not opened" in page, "30%" in page, status_of(library, line)) == (True, True, "Pending")


def test_back_to_pending_is_offered_until_something_is_received(library, workflow):
    line = library.opened()
    assert "Back to pending" in library.read_order(line)
    library.move(line, "unopen")
    assert status_of(library, line) == "Pending"
    workflow.open(line)
    workflow.receive(library.pieces(line)[:1])
    assert "Back to pending" not in library.read_order(line)


def test_close_order_and_reopen_order(library):
    line = library.opened()
    library.close(line, "Lack of funds")
    assert (status_of(library, line), library.order_of(line)["closeReason"]) == ("Closed", {"reason": "Lack of funds"})
    library.move(line, "reopen")
    assert status_of(library, line) == "Open"


@pytest.mark.parametrize(("kind", "offered"), [("One-Time", True), ("Ongoing", False)])
def test_a_one_time_order_with_nothing_to_come_offers_to_close(library, kind, offered):
    line = library.opened(order=add(library.api, "purchase-orders", orderType=kind))
    assert "Close the order as complete" not in library.read_order(line)
    desk = library.desk(line, "receive", library.pieces(line))
    assert ["Close the order as complete" in page for page in (desk, library.read_order(line))] == [offered] * 2


def test_closing_as_complete_has_its_reason_chosen(library):
    complete, url = library.reason("Complete"), url_of("purchase-orders", add(library.api, "purchase-orders"), "close")
    assert Form(library.client.get(url, {"reason": "Complete"})).values["reason"] == [complete]


def test_duplicate(library):
    line = library.line()
    page = library.move(line, "duplicate")
    (copy,) = library.api.rows("po-lines", f"id<>{line['id']}")
    assert copy["poLineNumber"] in page


def test_cancel_line_and_reinstate(library):
    line = library.opened()
    assert "reason" in library.client.post(url_of("po-lines", line, "cancel"), {"reason": ""}).context["form"].errors
    assert "Out of print" in library.cancel(line)
    assert library.statuses(line) == ("Cancelled", "Cancelled")
    assert "Out of print" in words(library.client.get(library.desk_url(line)))
    assert "Out of print" not in library.press("po-lines", line, "reinstate")
    assert library.now(line)["receiptStatus"] == "Awaiting Receipt"


@pytest.mark.parametrize(("step", "status"), [("write-off", "Unreceivable"), ("unreceive", "Expected")])
def test_the_desk_writes_off_and_unreceives(library, workflow, step, status):
    line = library.opened(1)
    if step == "unreceive":
        workflow.receive(library.pieces(line))
    library.desk(line, step, library.pieces(line))
    assert library.pieces(line, "receivingStatus") == [status]


def test_a_restore_that_is_refused_says_why(library, workflow):
    order = add(library.api, "purchase-orders")
    workflow.delete("po-lines", gone := library.line(order=order, poLineNumber="9-1"))
    library.line(order=order, poLineNumber="9-1")
    assert "line number '9-1'" in library.restore("po-lines", gone)
    library.api.expect(404, "GET", f"po-lines/{gone['id']}")


def test_a_form_shows_a_fault_that_is_in_none_of_its_fields(library):
    order = library.order_of(library.opened())
    page = submit(library.client, url_of("purchase-orders", order), {"vendor": ""})
    assert len(page.context["edit"].form.non_field_errors()) == 1
    assert library.api.rows("purchase-orders") == [order]


def test_a_form_brings_a_folded_cell_that_is_wrong_into_sight(library):
    line = library.line(fundDistribution=[{"fundId": new_id(), "value": 100}])
    page = submit(library.client, url_of("po-lines", line), {"fundDistribution-0-value": "-5"})
    assert ("Funds, row 1: share" in words(page), library.now(line)) == (True, line)


def test_a_form_passes_on_what_the_workflow_tells(library):
    line = library.opened(2)
    assert "3 pieces" in library.edit("po-lines", line, {"cost.quantityPhysical": "5"})
    assert len(library.pieces(line)) == 5
