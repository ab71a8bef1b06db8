"""Sending an order, and what its page and the list say about that."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize
from django.utils import timezone

from folio_storage.records.schema.natural_order import natural_key
from folio_storage.staff.base import ResourceAdmin
from folio_storage.staff.names import actor_of, names_of
from folio_storage.staff.page_work import sentence
from folio_storage.staff.parts import Button, Panel, page_url
from orders.admin.send_page import AFTERWARDS, Outgoing, send_page
from orders.exchange.letters import composition
from orders.models import Dispatch, PurchaseOrder
from orders.workflow.ordering import order_changes
from orders.workflow.ordering.dispatches import (
    NOTHING_ON_ORDER,
    Sending,
    SendStatus,
    dispatches_of,
    order_begin,
    order_dispatches,
    reason_not_to_send,
    recipients_shown,
    sending_of,
)
from orders.workflow.ordering.order_changes import LineChange, Untold
from orders.workflow.statuses import Status

MOST_CHANGES = 50


def sending_shown(request: HttpRequest, order: PurchaseOrder) -> Sending:
    """Where the order stands, looked up once for its page."""
    return actor_of(request).memo.of(_sending_at, order, order.version)


def addressee_of(request: HttpRequest, order: PurchaseOrder) -> Untold:
    """The order's vendor, unless the address names a former one."""
    by_vendor = order_changes.untold_of([order.id])[order.id]
    if "vendor" not in request.GET:
        return by_vendor.get(order.vendor, Untold(order.vendor))
    for vendor_id, untold in by_vendor.items():
        if str(vendor_id) == request.GET["vendor"]:
            return untold
    raise Http404


def send_order_page(
    order_admin: ResourceAdmin[PurchaseOrder], request: HttpRequest, order: PurchaseOrder
) -> HttpResponse:
    # Read before the letter is, so that a change in between is told of again, and not passed over.
    contents = order_changes.contents_of([order.id])[order.id]
    untold = addressee_of(request, order)
    reason = reason_not_to_send(order, untold)
    if reason and request.POST.get("step") not in AFTERWARDS:
        messages.error(request, f"The order cannot be sent: {reason}.")
        return redirect(page_url(order))

    is_repeat = untold.doubtful or not untold.has_changes
    outgoing = Outgoing(
        letter=composition.next_letter(request, order, untold),
        back=page_url(order),
        repeated=order_dispatches(order, untold.vendor_id) if is_repeat else [],
        begin=partial(order_begin, order.id),
        contents=contents if untold.vendor_id == order.vendor else NOTHING_ON_ORDER,
        vendor_id=untold.vendor_id,
    )
    return send_page(order_admin, request, outgoing)


def send_button(order: PurchaseOrder, state: Sending) -> list[Button]:
    if reason_not_to_send(order, state.own):
        return []
    if state.own.has_had_a_letter and state.own.has_changes:
        label = "Send the cancellation" if order.workflow_status == Status.CLOSED else "Send the changes"
        return [Button(label, page_url(order, "send"), primary=True)]
    return [Button("Send", page_url(order, "send"), primary=state.is_listed and not state.own.has_had_a_letter)]


def send_status_panels(
    request: HttpRequest, order: PurchaseOrder, state: Sending, *, may_send: bool
) -> Iterator[Panel]:
    """What each vendor has yet to be told, and any letter that is in doubt."""
    if doubtful := [letter for untold in (state.own, *state.former) for letter in untold.doubtful]:
        answers = {"It went": "went", "It did not go": "failed"}
        buttons = [Button(label, page_url(order, "settle", it=it), posts=True) for label, it in answers.items()]
        (recipient,) = recipients_shown(doubtful[-1:], actor_of(request))
        advice = f"The mail server has not said whether the mail to {recipient} went. Ask the vendor."
        yield Panel(SendStatus.PERHAPS_SENT, [], [], advice, buttons if may_send else [], tone="warning")

    if state.own.has_changes:
        changes = sorted(state.own.lines.values(), key=lambda change: natural_key(_line_named(change)))
        rows = [["The order", fact] for fact in composition.new_facts(state.own)]
        rows += [[_line_named(change), _change_in_words(change)] for change in changes[:MOST_CHANGES]]
        more = f"And {len(changes) - MOST_CHANGES:,} more lines." if len(changes) > MOST_CHANGES else ""
        yield Panel(
            SendStatus.CHANGED, ["What", "The vendor has not been told"], rows, "", summary=more, tone="warning"
        )

    for untold in (untold for untold in state.former if untold.has_changes):
        name = names_of(request, "vendor", [untold.vendor_id]).get(str(untold.vendor_id), "Another vendor")
        cancel = Button("Send the cancellation", page_url(order, "send", vendor=untold.vendor_id))
        buttons = [cancel] if may_send and not reason_not_to_send(order, untold) else []
        advice = f"The vendor has changed. {name} was sent this order, and has not been told that it is cancelled."
        yield Panel(SendStatus.CHANGED, [], [], advice, buttons, tone="warning")


def send_status_in_words(state: Sending) -> str:
    """Returns words such as “Changed since it was sent: 1 new, 2 cancelled”."""
    if state.status != SendStatus.CHANGED:
        return state.status
    kinds = Counter(change.kind for change in state.own.lines.values())
    parts = [f"{count:,} line{pluralize(count)} {kind}" for kind, count in kinds.items()]
    if state.own.facts:
        parts.append("the order's number or address")
    if state.former:
        parts.append("another vendor")
    return f"{state.status}: {', '.join(parts)}"


def dispatches_panel(request: HttpRequest, order: PurchaseOrder) -> list[Panel]:
    dispatches = list(dispatches_of(order))
    recipients = recipients_shown(dispatches, actor_of(request))
    rows = [
        [
            _what(dispatch),
            f"{timezone.localtime(dispatch.sent_date):%Y-%m-%d %H:%M}",
            recipient,
            dispatch.sent_by,
            dispatch.get_way_display() if dispatch.has_gone else SendStatus.PERHAPS_SENT,
        ]
        for dispatch, recipient in zip(dispatches, recipients, strict=True)
    ]
    return [Panel("Sent to the vendor", ["What", "When", "To", "By", "How"], rows, "")] if rows else []


def _sending_at(order: PurchaseOrder, version: int) -> Sending:
    """Looks up where the order stands. The version is only for the memo, to which all versions are equal."""
    return sending_of([order])[order.id]


def _what(dispatch: Dispatch) -> str:
    if dispatch.kind == Dispatch.Kind.ORDER:
        return dispatch.subject or "The order"
    return f"A claim for {len(dispatch.piece_ids)} piece{pluralize(len(dispatch.piece_ids))}"


def _line_named(change: LineChange) -> str:
    particulars = change.terms["particulars"]
    return f"{particulars.get('number', '')} {particulars['title']}".strip()


def _change_in_words(change: LineChange) -> str:
    if not change.wanted:
        return "It is cancelled."
    return sentence(composition.what_changed(change)) if change.said else "It is new."
