import pytest

from tests.support.library import CLAIMED, day, words
from tests.support.pages import Form, submit, url_of
from tests.support.samples import add, title_of

LATE = CLAIMED | {"physical": {"expectedReceiptDate": "2020-01-06"}, "rush": True}
NOTE = {"receivingNote": "Do not stamp.\nShow the curator."}


def test_nothing_left_to_come_is_fully_received(library):
    line = library.opened(2)
    library.desk(line, "write-off", library.pieces(line))
    assert library.statuses(line)[0] == "Fully Received"
    library.edit("pieces", library.pieces(line)[0], {"receivingStatus": "Expected"})
    assert (library.statuses(line)[0], library.now(line).get("receiptDate")) == ("Awaiting Receipt", None)


def test_a_status_that_the_pieces_contradict_is_refused(library):
    line = library.opened(2)
    page = library.edit("po-lines", line, {"receiptStatus": "Fully Received"})
    assert "Receipt status follows the pieces, and so is Awaiting Receipt" in page


def test_only_a_person_says_that_an_open_ended_line_is_complete(library):
    line = library.opened(1, checkinItems=True)
    library.add("pieces", {"titleId": title_of(library.api, line)["id"], "receivingStatus": "Received"})
    assert library.statuses(line)[0] == "Partially Received"
    library.edit("po-lines", line, {"receiptStatus": "Fully Received"})
    assert library.statuses(line)[0] == "Fully Received"


@pytest.mark.parametrize("way", ["button", "receiptStatus", "paymentStatus"])
def test_a_cancelled_line_is_out_of_totals_letters_and_work_lists(library, way):
    line = library.opened(titleOrPackage="Unwanted atlas", **LATE)
    kept = library.type_line({}, library.order_of(line))
    pieces = set(library.pieces(line, "id"))
    assert (library.listed("pieces", "late"), library.listed("po-lines", "rush")) == (pieces, {line["id"]})
    library.cancel(line) if way == "button" else library.edit("po-lines", line, {way: "Cancelled"})
    assert (library.listed("pieces", "late"), library.listed("po-lines", "rush")) == (set(), set())
    assert library.total(kept) == "100.00 USD"
    letter = f"{url_of('pieces', page='letter')}?vendor={library.order_of(line)['vendor']}"
    assert (
        "Unwanted"
        not in library.read_order(line, "print") + library.client.post(letter, {"_selected_action": list(pieces)}).text
    )
    assert "This line is cancelled" in words(library.client.get(library.desk_url(line)))


def test_cancelling_a_line_takes_a_reason_and_can_be_undone(library):
    line = library.opened(paymentStatus="Partially Paid")
    assert "This field is required" in library.press("po-lines", line, "cancel", reason="")
    assert "This line is cancelled Out of print" in library.cancel(line)
    assert "Out of print" in words(library.client.get(library.desk_url(line)))
    assert "it is cancelled already" in library.cancel(line)
    assert "Out of print" not in library.press("po-lines", line, "reinstate")
    assert library.statuses(line) == ("Awaiting Receipt", "Partially Paid")


def test_reopening_gives_back_what_closing_took_and_no_more(library):
    order = add(library.api, "purchase-orders")
    by_button, by_program = library.line(order=order), library.line(order=order, receiptStatus="Cancelled")
    part_paid = library.opened(order=order, paymentStatus="Partially Paid")
    library.desk(part_paid, "receive", library.pieces(part_paid)[:1])
    library.cancel(by_button)
    before = [library.statuses(line) for line in (part_paid, by_button, by_program)]
    library.close(part_paid, "Cancelled")
    assert library.statuses(part_paid) == ("Cancelled", "Cancelled")
    library.move(part_paid, "reopen")
    assert [library.statuses(line) for line in (part_paid, by_button, by_program)] == before
    assert before[0] == ("Partially Received", "Partially Paid")


def test_an_order_that_was_never_opened_is_pending_again(library):
    line = library.line(order=add(library.api, "purchase-orders", dateOrdered="2026-01-05"))
    library.close(line, "Cancelled")
    library.move(line, "reopen")
    assert library.order_of(line)["workflowStatus"] == "Pending"
    assert (library.statuses(line), library.pieces(line)) == (("Pending", "Pending"), [])


def test_an_open_order_goes_back_to_pending_until_something_is_received(library):
    line = library.opened(**CLAIMED)
    assert "Back to pending" in library.read_order(line)
    library.move(line, "unopen")
    order = library.order_of(line)
    assert (order["workflowStatus"], order.get("dateOrdered")) == ("Pending", None)
    assert (library.statuses(line), library.pieces(line)) == (("Pending", "Pending"), [])
    assert "expectedReceiptDate" not in library.now(line)["physical"]
    library.move(line, "open")
    library.desk(line, "receive", library.pieces(line)[:1])
    assert "Back to pending" not in library.read_order(line)
    assert "something has been received" in library.move(line, "unopen")


@pytest.mark.parametrize(("kind", "offered"), [("One-Time", True), ("Ongoing", False)])
def test_a_one_time_order_with_nothing_to_come_offers_to_close(library, kind, offered):
    line = library.opened(order=add(library.api, "purchase-orders", orderType=kind))
    assert "Close the order as complete" not in library.read_order(line)
    desk = library.desk(line, "receive", library.pieces(line))
    assert ["Close the order as complete" in page for page in (desk, library.read_order(line))] == [offered] * 2
    complete, url = library.reason("Complete"), url_of("purchase-orders", library.order_of(line), "close")
    assert Form(library.client.get(url, {"reason": "Complete"})).values["reason"] == [complete]


def test_a_closed_order_takes_no_line_and_no_new_price(library):
    line = library.opened()
    gone = library.type_line({}, library.order_of(line))
    library.delete("po-lines", gone)
    library.close(line, "Complete")
    assert "Order is closed, and takes no new line" in library.type_line({}, library.order_of(line))
    assert "order is closed, and takes no new line" in library.restore("po-lines", gone)
    assert "Price cannot change until" in library.edit("po-lines", line, {"cost.listUnitPrice": "11"})
    assert "Saved" in library.edit("po-lines", line, {"paymentStatus": "Fully Paid"})
    library.move(line, "reopen")
    assert "Saved" in library.edit("po-lines", line, {"cost.listUnitPrice": "11"})


def test_an_open_order_keeps_a_vendor(library):
    order = library.order_of(library.opened())
    assert "An open order needs a vendor" in library.edit("purchase-orders", order, {"vendor": ""})


def test_a_duplicate_keeps_what_was_ordered_and_nothing_that_happened(library):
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
    library.move(line, "duplicate")
    (copy,) = library.api.rows("po-lines", "poLineNumber==10000-1")
    assert copy["cost"] == cost | {"discountType": "percentage", "poLineEstimatedPrice": 10}
    assert copy["eresource"] == {"activated": False, "trial": False, "userLimit": "5"}
    assert {"subscriptionFrom", "subscriptionTo", "renewalDate", "reviewDate"} & {
        *copy["details"],
        *library.order_of(copy)["ongoing"],
    } == {"reviewDate"}
    library.move(copy, "open")
    assert library.pieces(copy, "receivingStatus") == ["Expected"] * 2
    assert not library.listed("pieces", "late") & set(library.pieces(copy, "id"))


@pytest.mark.parametrize("status", ["Pending", "Closed"])
def test_work_lists_hold_only_open_orders(library, status):
    line = library.opened(3, **LATE)
    late, soon, claimed = library.pieces(line)
    library.edit("pieces", soon, {"receiptDate": day(1)})
    library.edit("pieces", claimed, {"receivingStatus": "Claim sent"})
    shortlists = {"late": late, "week": soon, "claimed": claimed}
    assert all(library.listed("pieces", key) == {piece["id"]} for key, piece in shortlists.items())
    library.api.update("purchase-orders", library.order_of(line), workflowStatus=status)
    assert not any(library.listed("pieces", key) for key in shortlists)
    assert not library.listed("po-lines", "rush")


@pytest.mark.parametrize("way", ["desk", "list", "form"])
@pytest.mark.parametrize("caution", ["Do not stamp. Show the curator.", "is cancelled."])
def test_what_must_be_read_is_seen_on_every_way_to_receive(library, way, caution):
    line = library.opened(1, details=NOTE)
    library.cancel(line) if "cancelled" in caution else library.edit("po-lines", line, {"details.isAcknowledged": "on"})
    (piece,), client = library.pieces(line), library.client
    url = {"desk": library.desk_url(line), "list": url_of("pieces"), "form": url_of("pieces", piece)}[way]
    ticked = {"step": "receive", "action": "receive", "_selected_action": piece["id"]}
    page = submit(client, url, {"receivedDate": day(0)}) if way == "form" else client.post(url, ticked)
    assert (caution in words(page), library.pieces(line, "receivingStatus")) == (True, ["Expected"])
    submit(client, url, opened=page)
    assert library.pieces(line, "receivingStatus") == ["Received"]


def test_a_load_warns_of_a_note_that_must_be_acknowledged(library, load):
    line = library.opened(1, details=NOTE | {"isAcknowledged": True})
    assert "Do not stamp" in load("pieces.csv", f"order line,received\n{line['id']},{day(0)}\n")
