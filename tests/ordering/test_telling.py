"""Nothing surprising happens without a word, and the word comes first where it can."""

from tests.support.library import CLAIMED, day
from tests.support.pages import submit, url_of
from tests.support.samples import add, title_of


def test_a_claim_does_not_come_back_before_a_new_date(library, workflow):
    line = library.opened(physical={"expectedReceiptDate": day(-20)}, **CLAIMED)
    for piece in library.pieces(line):
        workflow.edit("pieces", piece, {"receivingStatus": "Claim sent", "claimingInterval": 10})
    workflow.edit("po-lines", line, {"physical.expectedReceiptDate": day(60)})
    assert library.pieces(line, "receivingStatus", "claimingInterval") == [("Claim sent", 61)] * 2
    workflow.edit("pieces", library.pieces(line)[0], {"receiptDate": day(90)})
    workflow.edit("pieces", library.pieces(line)[1], {"receiptDate": day(5)})
    assert library.pieces(line, "claimingInterval") == [91, 61]


def test_a_units_form_says_what_retiring_does_before_it_does_it(library):
    unit = add(library.api, "units", protectRead=True, isDeleted=False)
    add(library.api, "purchase-orders", acqUnitIds=[unit["id"]])
    asked = submit(library.client, url_of("units", unit), {"isDeleted": "on"})
    (caution,) = asked.context["edit"].cautions
    assert "1 order" in caution
    assert library.api.get(f"units/{unit['id']}")["isDeleted"] is False
    library.edit("units", unit, {"isDeleted": "on", "_seen": caution})
    assert library.api.get(f"units/{unit['id']}")["isDeleted"] is True


def test_the_delete_page_says_first_what_hangs_on_a_record(library, workflow):
    line = library.opened()
    workflow.receive(library.pieces(line)[:1])
    assert "1 of those pieces has been received" in library.read_order(line, "delete")
    assert "It has 2 pieces" in library.read("titles", title_of(library.api, line), "delete")
    assert "1 of those pieces has been received" in library.read("po-lines", line, "delete")
    add(library.api, "routing-lists", poLineId=line["id"])
    assert "It has 1 routing list" in library.read("po-lines", line, "delete")
    assert "It has 1 routing list. Close the order instead" in library.read_order(line, "delete")


def test_a_cancelled_order_shows_what_came_and_prints_a_cancellation(library, workflow):
    line = library.opened(6)
    workflow.receive(library.pieces(line)[:2])
    workflow.close(line, "Cancelled")
    assert "2 of 6" in library.read_order(line)
    printed = library.client.get(url_of("purchase-orders", library.order_of(line), "print"), follow=True)
    assert "Cancellation of purchase order" in printed.text
    assert "We have received 2 copies already" in printed.text


def test_a_duplicate_says_that_it_orders_a_cancelled_line_again(library, workflow):
    line = library.opened()
    workflow.cancel(line)
    (copy,) = workflow.duplicate(line)
    assert (copy["receiptStatus"], line["titleOrPackage"] in workflow.told) == ("Pending", True)


def test_deactivating_says_that_the_copies_stay_received(library, workflow):
    line = library.online(activated=True)
    (eresource,) = library.api.rows("eresources", f"po_line_id=={line['id']}")
    assert line["titleOrPackage"] in library.read("eresources", eresource).partition("Online access:")[2][:200]
    workflow.edit("eresources", eresource, {"activated": False})
    assert (len(workflow.notes), library.pieces(line, "receivingStatus")) == (1, ["Received"])


def test_pieces_get_new_numbers_after_going_back_to_pending(library, workflow):
    line = library.opened(3, poLineNumber="77-1")
    workflow.unopen(line)
    assert "Physical piece 1 of 77-1" in library.read("pieces", page="deleted")
    workflow.open(line)
    assert library.pieces(line, "sequenceNumber") == [4, 5, 6]


def test_an_orders_page_lists_a_barcode_that_is_on_two_pieces(library):
    line = library.opened()
    for piece in library.pieces(line):
        library.api.update("pieces", piece, barcode="B1")
    assert "'B1'" in library.read_order(line)


def test_a_retired_name_is_not_offered_as_a_new_one(library):
    add(library.api, "organizations", name="Quay", status="Inactive")
    assert library.client.get("/admin/suggestions/vendor/", {"q": "quay"}).json() == {"results": []}


def test_a_load_says_what_it_does_to_a_closed_or_pending_order(library, workflow, load):
    closed, pending = library.opened(), library.line(poLineNumber="77-1")
    workflow.close(closed, "Complete")
    said = load("po-lines.csv", f"id,cost.listUnitPrice\n{closed['id']},77\n")
    assert "is changed, though the order is closed" in said
    said = load("purchase-orders.csv", f"id,workflowStatus\n{closed['purchaseOrderId']},Open\n")
    assert "was closed, and this row reopens it" in said
    said = load("pieces.csv", f"poLineId,format,receivedDate,barcode\n{pending['id']},Physical,{day(0)},B7\n")
    assert "has received pieces, but is still pending" in said
