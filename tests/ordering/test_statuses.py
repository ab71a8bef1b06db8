import pytest

from tests.support.library import CLAIMED, day, words
from tests.support.pages import Form, submit, url_of
from tests.support.samples import add, piece_on, title_of
from tests.support.workflow import asked, refused

LATE = CLAIMED | {"physical": {"expectedReceiptDate": "2020-01-06"}, "rush": True}
NOTE = {"receivingNote": "Do not stamp.\nShow the curator."}


def test_nothing_left_to_come_is_fully_received(library, workflow):
    line = library.opened(2)
    workflow.write_off(library.pieces(line))
    assert library.statuses(line)[0] == "Fully Received"
    workflow.edit("pieces", library.pieces(line)[0], {"receivingStatus": "Expected"})
    assert (library.statuses(line)[0], library.now(line).get("receiptDate")) == ("Awaiting Receipt", None)


def test_a_status_that_the_pieces_contradict_is_refused(library, workflow):
    line = library.opened(2)
    with refused("statusDerived in receiptStatus"):
        workflow.edit("po-lines", line, {"receiptStatus": "Fully Received"})
    assert library.now(line) == line


def test_only_a_person_says_that_an_open_ended_line_is_complete(library, workflow):
    line = library.opened(1, checkinItems=True)
    workflow.add("pieces", piece_on(library.api, line, receivingStatus="Received"))
    assert library.statuses(line)[0] == "Partially Received"
    workflow.edit("po-lines", line, {"receiptStatus": "Fully Received"})
    assert library.statuses(line)[0] == "Fully Received"


@pytest.mark.parametrize("way", ["button", "receiptStatus", "paymentStatus"])
def test_a_cancelled_line_is_out_of_totals_and_work_lists(library, workflow, way):
    line = library.opened(**LATE)
    kept = workflow.add_line({}, library.order_of(line))
    pieces = set(library.pieces(line, "id"))
    assert (library.listed("pieces", "late"), library.listed("po-lines", "rush")) == (pieces, {line["id"]})
    workflow.cancel(line) if way == "button" else workflow.edit("po-lines", line, {way: "Cancelled"})
    assert (library.listed("pieces", "late"), library.listed("po-lines", "rush")) == (set(), set())
    assert library.total(kept) == "100.00 USD"


def test_a_cancelled_line_is_out_of_letters(library, workflow):
    line = library.opened(titleOrPackage="Unwanted atlas", **LATE)
    kept = workflow.add_line({}, library.order_of(line))
    workflow.cancel(line)
    letter = f"{url_of('pieces', page='letter')}?vendor={library.order_of(line)['vendor']}"
    claim = library.client.post(letter, {"_selected_action": library.pieces(line, "id")})
    printed = library.read_order(line, "print")
    assert (kept["titleOrPackage"] in printed, "Unwanted" in printed + claim.text) == (True, False)


def test_a_line_is_cancelled_once_with_a_reason_and_can_be_reinstated(library, workflow):
    line = library.opened(paymentStatus="Partially Paid")
    with refused("reasonRequired"):
        workflow.cancel(line, reason=" ")
    with refused("lineNotReinstatable"):
        workflow.reinstate(line)
    workflow.cancel(line)
    with refused("lineNotCancellable"):
        workflow.cancel(line)
    workflow.reinstate(line)
    assert library.statuses(line) == ("Awaiting Receipt", "Partially Paid")


def test_reopening_gives_back_what_closing_took_and_no_more(library, workflow):
    order = add(library.api, "purchase-orders")
    by_button, by_program = library.line(order=order), library.line(order=order, receiptStatus="Cancelled")
    part_paid = library.opened(order=order, paymentStatus="Partially Paid")
    workflow.receive(library.pieces(part_paid)[:1])
    workflow.cancel(by_button)
    before = [library.statuses(line) for line in (part_paid, by_button, by_program)]
    pieces = library.pieces(part_paid)
    workflow.close(part_paid, "Cancelled")
    assert library.statuses(part_paid) == ("Cancelled", "Cancelled")
    workflow.reopen(part_paid)
    assert [library.statuses(line) for line in (part_paid, by_button, by_program)] == before
    assert (before[0], library.pieces(part_paid)) == (("Partially Received", "Partially Paid"), pieces)


def test_an_order_opens_once_and_only_with_a_line(library, workflow):
    order = add(library.api, "purchase-orders")
    with refused("compositeOrderMissingPoLines"):
        workflow.open({"purchaseOrderId": order["id"]})
    line = library.line(3, order)
    assert workflow.open(line) == 3
    with refused("orderOpen"):
        workflow.open(line)


def test_an_orders_new_number_and_units_reach_its_lines_and_titles(workflow, api):
    order, unit = add(api, "purchase-orders", poNumber="5"), add(api, "units")
    line = add(api, "po-lines", purchaseOrderId=order["id"], poLineNumber="5-2")
    workflow.edit("purchase-orders", order, {"poNumber": "6", "acqUnitIds": [unit["id"]]})
    assert (title_of(api, line)["poLineNumber"], title_of(api, line)["acqUnitIds"]) == ("6-2", [unit["id"]])


def test_an_order_that_was_never_opened_is_pending_again(library, workflow):
    line = library.line(order=add(library.api, "purchase-orders", dateOrdered="2026-01-05"))
    workflow.close(line, "Cancelled")
    workflow.reopen(line)
    assert library.order_of(line)["workflowStatus"] == "Pending"
    assert (library.statuses(line), library.pieces(line)) == (("Pending", "Pending"), [])


def test_an_open_order_goes_back_to_pending_until_something_is_received(library, workflow):
    line = library.opened(**CLAIMED)
    workflow.unopen(line)
    order = library.order_of(line)
    assert (order["workflowStatus"], order.get("dateOrdered")) == ("Pending", None)
    assert (library.statuses(line), library.pieces(line)) == (("Pending", "Pending"), [])
    assert "expectedReceiptDate" not in library.now(line)["physical"]
    workflow.open(line)
    workflow.receive(library.pieces(line)[:1])
    with refused("orderHasReceipts"):
        workflow.unopen(line)


def test_a_closed_order_takes_no_line_and_no_new_price(library, workflow):
    line = library.opened()
    gone = workflow.add_line({}, library.order_of(line))
    workflow.delete("po-lines", gone)
    workflow.close(line, "Complete")
    with refused("orderClosed in purchaseOrderId"):
        workflow.add_line({}, library.order_of(line))
    with refused("orderClosed in purchaseOrderId"):
        workflow.restore("po-lines", gone)
    with refused("protectedFieldChanging in cost.listUnitPrice"):
        workflow.edit("po-lines", line, {"cost.listUnitPrice": 11})
    workflow.edit("po-lines", line, {"paymentStatus": "Fully Paid"})
    workflow.reopen(line)
    workflow.edit("po-lines", line, {"cost.listUnitPrice": 11})
    assert (library.statuses(line)[1], library.total(line)) == ("Fully Paid", "22.00 USD")


def test_an_open_order_keeps_a_vendor(library, workflow):
    order = library.order_of(library.opened())
    with refused("vendorRequired"):
        workflow.edit("purchase-orders", order, {"vendor": None})


def test_a_duplicate_keeps_what_was_ordered_and_nothing_that_happened(library, workflow):
    ongoing = {"renewalDate": day(-5), "reviewDate": day(5), "interval": 365}
    cost = {"currency": "USD", "listUnitPrice": 10, "quantityPhysical": 1, "quantityElectronic": 1}
    line = library.opened(
        order=add(library.api, "purchase-orders", ongoing=ongoing),
        orderFormat="P/E Mix",
        cost=cost | {"fyroAdjustmentAmount": -4},
        eresource={"activated": True, "expectedActivation": day(-90), "userLimit": "5"},
        details={"subscriptionFrom": day(-370), "subscriptionTo": day(-5)},
        **LATE,
    )
    copy = library.now(*workflow.duplicate(line))
    assert copy["poLineNumber"] == "10000-1"
    assert copy["cost"] == cost | {"discountType": "percentage", "poLineEstimatedPrice": 10}
    assert copy["eresource"] == {"activated": False, "trial": False, "userLimit": "5"}
    assert {"subscriptionFrom", "subscriptionTo", "renewalDate", "reviewDate"} & {
        *copy["details"],
        *library.order_of(copy)["ongoing"],
    } == {"reviewDate"}
    workflow.open(copy)
    assert library.pieces(copy, "receivingStatus") == ["Expected"] * 2
    assert not library.listed("pieces", "late") & set(library.pieces(copy, "id"))


@pytest.mark.parametrize("status", ["Pending", "Closed"])
def test_work_lists_hold_only_open_orders(library, workflow, status):
    line = library.opened(3, **LATE)
    late, soon, claimed = library.pieces(line)
    workflow.edit("pieces", soon, {"receiptDate": day(1)})
    workflow.edit("pieces", claimed, {"receivingStatus": "Claim sent"})
    shortlists = {"late": late, "week": soon, "claimed": claimed}
    assert all(library.listed("pieces", key) == {piece["id"]} for key, piece in shortlists.items())
    library.api.update("purchase-orders", library.order_of(line), workflowStatus=status)
    assert not any(library.listed("pieces", key) for key in shortlists)
    assert not library.listed("po-lines", "rush")


@pytest.mark.parametrize(
    ("code", "says"), [("receivingNote", "Do not stamp. Show the curator."), ("lineCancelled", "Tide")]
)
def test_what_must_be_read_is_asked_about_before_anything_is_received(library, workflow, code, says):
    line = library.opened(1, details=NOTE)
    if code == "lineCancelled":
        workflow.cancel(line)
    else:
        workflow.edit("po-lines", line, {"details.isAcknowledged": True})
    with asked(code) as question:
        workflow.receive(library.pieces(line))
    assert (says in str(question.value), library.pieces(line, "receivingStatus")) == (True, ["Expected"])
    workflow.agree_to(question)
    workflow.receive(library.pieces(line))
    assert library.pieces(line, "receivingStatus") == ["Received"]


@pytest.mark.parametrize("way", ["desk", "list", "form"])
def test_every_page_that_receives_asks(library, way):
    line = library.opened(1, details=NOTE | {"isAcknowledged": True})
    (piece,), client = library.pieces(line), library.client
    url = {"desk": library.desk_url(line), "list": url_of("pieces"), "form": url_of("pieces", piece)}[way]
    ticked = {"step": "receive", "action": "receive", "_selected_action": piece["id"]}
    page = submit(client, url, {"receivedDate": day(0)}) if way == "form" else client.post(url, ticked)
    assert ("Do not stamp. Show the curator." in words(page), library.pieces(line, "receivingStatus")) == (
        True,
        ["Expected"],
    )
    client.post(url, Form(page).values)
    assert library.pieces(line, "receivingStatus") == ["Received"]


def test_a_load_warns_of_a_note_that_must_be_acknowledged(library, load):
    line = library.opened(1, details=NOTE | {"isAcknowledged": True})
    assert "Do not stamp" in load("pieces.csv", f"order line,received\n{line['id']},{day(0)}\n")
