"""An order is compared with what its vendor was last told."""

from uuid import UUID

import pytest

from folio_storage.staff import mail
from orders.models import PurchaseOrder
from orders.workflow.ordering import dispatches
from orders.workflow.ordering.dispatches import SendStatus
from tests.ordering import test_sending
from tests.ordering.test_sending import (
    send,
    send_url,
    table,
)
from tests.support.api import Api
from tests.support.library import words
from tests.support.pages import submit, url_of
from tests.support.samples import add
from tests.support.workflow import refused

line, postbox = test_sending.line, test_sending.postbox  # Fixtures.


def standing(library, line):
    """Its standing, and what has changed on its lines. Only one that stands as sent is left out of Not sent."""
    order = PurchaseOrder.objects.get(id=line["purchaseOrderId"])
    state = dispatches.sending_of([order])[order.id]
    assert (str(order.id) in library.listed("purchase-orders", "unsent")) == (state.status != SendStatus.SENT)
    return state.status, sorted(change.kind for change in state.own.lines.values())


def last_text(postbox):
    return postbox.mails[-1].get_body().get_content()


def another_line(workflow, line):
    return workflow.add_line({}, {"id": line["purchaseOrderId"]})


SENT, CHANGED = (SendStatus.SENT, []), SendStatus.CHANGED
CHANGES = {
    "more copies": (lambda workflow, line: workflow.edit("po-lines", line, {"cost.quantityPhysical": 5}), "changed"),
    "a price": (lambda workflow, line: workflow.edit("po-lines", line, {"cost.listUnitPrice": 11}), "changed"),
    "a program's": (lambda workflow, line: Api(workflow.user).update("po-lines", line, edition="2nd"), "changed"),
    "a line": (another_line, "new"),
    "cancelling": (lambda workflow, line: workflow.cancel(line), "cancelled"),
    "deleting": (lambda workflow, line: workflow.delete("po-lines", line), "cancelled"),
    "closing": (lambda workflow, line: workflow.close(line, "Lack of funds"), "cancelled"),
    "cancelling the order": (lambda workflow, line: workflow.close(line, "Cancelled"), "cancelled"),
}


@pytest.mark.parametrize(("change", "kind"), CHANGES.values(), ids=CHANGES)
def test_a_change_is_listed_until_it_is_sent(library, workflow, line, change, kind):
    assert standing(library, line) == (SendStatus.NOT_SENT, [])
    workflow.mark_sent(line)
    assert standing(library, line) == SENT
    change(workflow, line)
    assert standing(library, line) == (CHANGED, [kind])
    workflow.mark_sent(line)
    assert standing(library, line) == SENT


@pytest.mark.parametrize(
    ("name", "step"), [("a price", "mail"), ("a line", "told"), ("deleting", "mail"), ("closing", "told")]
)
def test_the_list_names_a_change_and_the_send_page_settles_it(library, workflow, line, postbox, name, step):
    workflow.mark_sent(line)
    change, kind = CHANGES[name]
    change(workflow, line)
    assert f"1 line {kind}" in library.read("purchase-orders", show="unsent")
    send(library, line, step=step, **{"to": ""} if step == "told" else {})
    assert (standing(library, line), len(postbox.mails)) == (SENT, step == "mail")


@pytest.mark.parametrize("how", ["by hand", "delivered"])
@pytest.mark.parametrize("name", ["more copies", "a line", "cancelling", "deleting", "closing"])
def test_an_order_that_the_vendor_evidently_has_is_watched_too(library, workflow, line, how, name):
    if how == "by hand":
        workflow.edit("purchase-orders", library.order_of(line), {"manualPo": True})
    else:
        workflow.receive(library.pieces(line)[:1])
    assert standing(library, line) == SENT
    change, kind = CHANGES[name]
    change(workflow, line)
    assert standing(library, line) == (CHANGED, [kind])
    workflow.mark_sent(line)
    assert standing(library, line) == SENT


def test_what_no_letter_says_is_no_change_and_nor_is_one_that_is_taken_back(library, workflow, line):
    workflow.mark_sent(line)
    workflow.edit("po-lines", line, {"description": "For the reading room", "cost.exchangeRate": 2})
    workflow.cancel(line)
    workflow.reinstate(line)
    workflow.unopen(line)
    workflow.open(line)
    workflow.receive(library.pieces(line)[:1], physical="12")
    workflow.edit("po-lines", line, {"titleOrPackage": "As on its title page"})
    assert standing(library, line) == SENT
    workflow.close(line, "Complete")
    assert standing(library, line) == SENT


def test_a_line_that_is_reinstated_after_its_cancellation_went_is_new(library, workflow, line):
    workflow.mark_sent(line)
    workflow.cancel(line)
    workflow.mark_sent(line)
    workflow.reinstate(line)
    assert standing(library, line) == (CHANGED, ["new"])


def test_the_next_letter_says_only_what_is_new_changed_and_cancelled(library, workflow, line, postbox):
    come, dropped, same = (another_line(workflow, line) for _ in range(3))
    workflow.mark_sent(line)
    workflow.receive(library.pieces(come)[:1])
    workflow.receive(library.pieces(line)[:1])
    workflow.edit("po-lines", line, {"cost.quantityPhysical": 5})
    workflow.cancel(dropped)
    added = another_line(workflow, line)
    printed = library.read_order(line, "print")
    send(library, line)

    text = last_text(postbox)
    parts = [
        "NEW: PLEASE SUPPLY",
        added["titleOrPackage"],
        "CHANGED",
        "We have received 1 copy already.",
        "5 copies, not 2.",
    ]
    parts += ["CANCELLED: PLEASE DO NOT SUPPLY", dropped["titleOrPackage"]]
    assert [text.index(part) for part in parts] == sorted(text.index(part) for part in parts)
    assert all(part.lower() in printed.lower() for part in parts)
    assert (come["titleOrPackage"] in text, same["titleOrPackage"] in text) == (False, False)
    assert postbox.mails[-1]["Subject"].startswith("Changes to purchase order")
    attached = table(next(postbox.mails[-1].iter_attachments()).get_content())
    assert [(row["Change"], row["Quantity"]) for row in attached] == [
        ("New", "1"),
        ("Changed", "5"),
        ("Cancelled", "0"),
    ]

    send(library, line)
    assert (come["titleOrPackage"] in last_text(postbox), same["titleOrPackage"] in last_text(postbox)) == (False, True)


def test_a_cancelled_order_offers_its_cancellation_and_is_kept_until_that_has_gone(library, workflow, line, postbox):
    workflow.mark_sent(line)
    workflow.close(line, "Cancelled")
    assert "Send the cancellation" in library.read_order(line)
    assert "We cancel what you have not yet supplied" in library.read_order(line, "print")
    with refused("orderWithVendor"):
        workflow.delete("purchase-orders", library.order_of(line))
    send(library, line)
    assert postbox.mails[-1]["Subject"].startswith("Cancellation of purchase order")
    workflow.delete("purchase-orders", library.order_of(line))
    assert library.api.rows("purchase-orders") == []


def test_a_new_vendor_gets_the_order_and_the_former_one_its_cancellation(library, workflow, line, postbox):
    former = library.order_of(line)["vendor"]
    send(library, line)
    gull = add(library.api, "organizations", name="Gull", emails=[{"value": "orders@gull.example"}])
    workflow.edit("purchase-orders", library.order_of(line), {"vendor": gull["id"]})
    send(library, line)
    assert standing(library, line) == (CHANGED, [])
    submit(library.client, f"{send_url(line)}?vendor={former}", {"step": "mail"})
    assert [(sent["To"], sent["Subject"].split()[0]) for sent in postbox.mails[1:]] == [
        ("orders@gull.example", "Purchase"),
        ("orders@quay.example", "Cancellation"),
    ]
    assert standing(library, line) == SENT
    workflow.merge("organizations", add(library.api, "organizations"), gull)
    assert standing(library, line) == SENT


def test_only_what_the_letter_had_is_marked(library, workflow, line):
    composed = send(library, line, step="compose")
    added = another_line(workflow, line)
    send(library, line, composed, step="went")
    order = PurchaseOrder.objects.get(id=line["purchaseOrderId"])
    assert list(dispatches.sending_of([order])[order.id].own.lines) == [UUID(added["id"])]


@pytest.mark.parametrize(("answer", "outcome"), [("went", SendStatus.SENT), ("failed", SendStatus.NOT_SENT)])
def test_a_mail_without_an_answer_stays_perhaps_sent_until_someone_knows(
    library, line, postbox, monkeypatch, answer, outcome
):
    monkeypatch.setattr(mail, "LAST_ANSWER_TIMEOUTS", 0.01)
    postbox.may_answer.clear()
    send(library, line)
    assert standing(library, line) == (SendStatus.PERHAPS_SENT, [])
    assert "Send it again? This order was perhaps sent" in words(library.client.get(send_url(line)))
    library.client.post(f"{url_of('purchase-orders', library.order_of(line), 'settle')}?it={answer}")
    assert standing(library, line) == (outcome, [])


def test_neither_a_duplicate_nor_a_template_is_sent_by_hand(library, workflow, line):
    workflow.edit("purchase-orders", library.order_of(line), {"manualPo": True})
    workflow.duplicate(line)
    submit(library.client, url_of("purchase-orders", library.order_of(line), "template"), {"templateName": "Usual"})
    assert [order["id"] for order in library.api.rows("purchase-orders", "manualPo==true")] == [line["purchaseOrderId"]]
    assert "manualPo" not in library.api.rows("order-templates")[0]


def test_an_order_that_is_loaded_as_sent_by_hand_has_not_changed(library, load):
    add(library.api, "organizations", name="Quay")
    load("orders.csv", "poNumber,vendor,workflowStatus,manualPo\n77,Quay,Pending,true\n")
    (order,) = library.api.rows("purchase-orders")
    assert standing(library, library.opened(order=order)) == SENT


def test_a_letter_says_which_number_the_vendor_knows_and_what_is_still_to_come(library, line, postbox):
    send(library, line)
    order = library.order_of(line)
    library.desk(line, "receive", library.pieces(line)[:1])
    library.edit("po-lines", line, {"cost.quantityPhysical": "4"})
    library.edit("purchase-orders", order, {"poNumber": "ANEW1"})
    send(library, line)
    assert f"Its number was {order['poNumber']}." in last_text(postbox)
    assert "We have received 1 copy already. Please supply only 3 copies more." in last_text(postbox)


def test_a_sent_order_that_changes_as_a_draft_is_listed(library, line, postbox):
    send(library, line)
    library.move(line, "unopen")
    assert standing(library, line) == SENT
    library.edit("po-lines", line, {"cost.quantityPhysical": "5"})
    assert standing(library, line) == (CHANGED, ["changed"])


def test_a_hidden_vendors_address_is_not_shown(library, line, postbox, client, make_user):
    send(library, line)
    order, address = library.order_of(line), postbox.mails[-1]["To"]
    unit = add(library.api, "units", protectRead=True)
    library.api.update("organizations", library.api.get(f"organizations/{order['vendor']}"), acqUnitIds=[unit["id"]])
    client.force_login(make_user("ruth", "Acquisitions"))
    for url in url_of("purchase-orders", order), url_of("purchase-orders", order, "send"):
        assert (address in library.client.get(url).text, address in client.get(url).text) == (True, False)
