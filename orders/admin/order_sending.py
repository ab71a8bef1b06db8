"""Sending an order, and what its page says about that."""

from functools import partial

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from folio_storage.staff.base import ResourceAdmin
from folio_storage.staff.parts import Panel, page_url
from orders.admin import letters
from orders.admin.send_page import Outgoing, send_page
from orders.models import Dispatch, PurchaseOrder
from orders.workflow import ordering, sending

REPEAT = "This replaces any earlier copy of the same order. Please do not supply it twice."


def send_order_page(
    order_admin: ResourceAdmin[PurchaseOrder], request: HttpRequest, order: PurchaseOrder
) -> HttpResponse:
    if reason := sending.reason_not_to_send(order):
        messages.error(request, f"The order cannot be sent: {reason}.")
        return redirect(page_url(order))
    letter = letters.order_letter(request, order, ordering.live_lines(order))
    if earlier := sending.order_dispatches(order):
        letter.opening += f"\n{REPEAT}"
    return send_page(
        order_admin, request, Outgoing(letter, page_url(order), earlier, partial(sending.order_begin, order.id))
    )


def dispatches_panel(order: PurchaseOrder) -> list[Panel]:
    rows = [
        [
            _what(dispatch),
            f"{timezone.localtime(dispatch.sent_date):%Y-%m-%d %H:%M}",
            dispatch.recipient,
            dispatch.sent_by,
            _how(dispatch),
        ]
        for dispatch in sending.dispatches_of(order)
    ]
    return [Panel("Sent to the vendor", ["What", "When", "To", "By", "How"], rows, "")] if rows else []


def _what(dispatch: Dispatch) -> str:
    if dispatch.kind == Dispatch.Kind.ORDER:
        return "The order"
    return f"A claim for {len(dispatch.piece_ids)} {'piece' if len(dispatch.piece_ids) == 1 else 'pieces'}"


def _how(dispatch: Dispatch) -> str:
    if not dispatch.has_gone:
        return "Not known to have gone"
    return "From their own mail program" if dispatch.by_own_program else "Through the mail server"
