"""The receiving desk: find a title or an order, then receive its pieces."""

from uuid import UUID

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from folio_storage.cql.search import Search
from folio_storage.cql.standard_numbers import is_number
from folio_storage.cql.terms import escaped
from folio_storage.cql.tree import Clause
from folio_storage.records.actor import Operation
from folio_storage.records.errors import Unseen
from folio_storage.staff.base import ResourceAdmin, admin_for
from folio_storage.staff.lists.columns import columns_for, table_rows
from folio_storage.staff.names import actor_of, names_of
from folio_storage.staff.parts import Button, Panel, page_url
from orders.admin.base import may_receive, reporting
from orders.admin.ordering.order_steps import close_as_complete
from orders.admin.receiving import desk_additions, routing_slips, runs
from orders.admin.receiving.box import Box
from orders.admin.receiving.delivery import Delivery, now_in_words
from orders.admin.receiving.paid_prices import (
    CORRECT,
    RECEIVE,
    PriceCard,
    bill_in_words,
    card_for,
    has_typed_price,
    price_in_words,
)
from orders.admin.receiving.runs import RunForm
from orders.models import Piece, PoLine, PurchaseOrder, Title
from orders.resources import chain
from orders.workflow.funds import paid_prices
from orders.workflow.ordering import cancellations, life_cycle
from orders.workflow.receiving import receipts, serials
from orders.workflow.statuses import SETTLED

MOST_TITLES, MOST_EXPECTED, MOST_SETTLED = 25, 400, 30
STEPS = {"receive": Piece.Status.RECEIVED, "unreceive": Piece.Status.EXPECTED, "write-off": Piece.Status.UNRECEIVABLE}


def desk_page(piece_admin: ResourceAdmin[Piece], request: HttpRequest) -> HttpResponse:
    titles = admin_for(Title)
    if not (may_receive(request) and titles.has_view_or_change_permission(request)):
        raise PermissionDenied
    if "title" in request.GET:
        title = titles.find(request, request.GET["title"])
        page = desk_additions.piece_page if "add" in request.GET else _title_page
        return page(piece_admin, request, title)
    if "package" in request.GET:
        return desk_additions.title_page(piece_admin, request)
    if "order" in request.GET:
        return _order_page(piece_admin, request, admin_for(PurchaseOrder).find(request, request.GET["order"]))
    text = request.GET.get("q", "").replace("\x00", "").strip()
    if text and "titles" not in request.GET and (order := _order_numbered(request, text)):
        has_others = titles.suggestions(request, text).exclude(po_line__purchase_order=order).exists()
        return redirect(page_url(Piece, "receive", order=order.id, **({"others": 1} if has_others else {})))
    found = list(titles.suggestions(request, text)[: MOST_TITLES + 1]) if text else []
    awaited = receipts.awaited_titles(found) if len(found) > 1 else found
    if len(found) == 1 or (len(awaited) == 1 and is_number(text)):
        return redirect(page_url(Piece, "receive", title=awaited[0].id))
    found.sort(key=lambda title: title not in awaited)
    columns = columns_for(
        request, titles.resource, ("title", "poLineNumber", "purchaseOrder.vendor", "poLine.receiptStatus")
    )
    rows = table_rows(
        request, found[:MOST_TITLES], columns, url_of=lambda title: page_url(Piece, "receive", title=title.id)
    )
    more = "There are more. Add a word to narrow the search." if len(found) > MOST_TITLES else ""
    panel = Panel("Titles", [column.label for column in columns], rows, "No title matches.", summary=more)
    return piece_admin.page(
        request, "orders/receiving/desk.html", "Receiving desk", text=text, panel=panel if text else None
    )


def set_status(request: HttpRequest, pieces: list[Piece], status: str) -> bool:
    """Gives pieces that status, and returns whether it did. Raises `Unseen` for cautions to be read first."""
    with reporting(request, "Nothing was changed", chain.pieces) as work:
        receipts.pieces_set_status(pieces, status, work)
        messages.success(request, now_in_words(pieces, status))
        return True
    return False


def caution_page(piece_admin: ResourceAdmin[Piece], request: HttpRequest, unseen: Unseen) -> HttpResponse:
    """Shows the cautions, and sends the same form again once they have been read."""
    title, go_on = "Nothing is received yet: read this first", "I have read it: receive"
    if request.POST.get("step") == CORRECT:
        title, go_on = "The price is not corrected yet: is this right?", "Yes, correct the price"
    template = "orders/receiving/desk_caution.html" if "step" in request.POST else "staff/confirm.html"
    return piece_admin.page(request, template, title, cautions=unseen.faults, go_on=go_on)


def _sees_orders(request: HttpRequest) -> bool:
    return admin_for(PurchaseOrder).may(request, Operation.READ) and admin_for(PoLine).may(request, Operation.READ)


def _order_numbered(request: HttpRequest, text: str) -> PurchaseOrder | None:
    if not (text.isalnum() and _sees_orders(request)):
        return None
    orders = admin_for(PurchaseOrder)
    has_number = Search(orders.resource, actor_of(request)).condition(Clause("poNumber", "==", escaped(text)))
    found = list(orders.get_queryset(request).filter(has_number)[:2])
    return found[0] if len(found) == 1 else None


def _order_page(piece_admin: ResourceAdmin[Piece], request: HttpRequest, order: PurchaseOrder) -> HttpResponse:
    if not _sees_orders(request):
        raise PermissionDenied
    box = Box(request, order)
    try:
        if box.delivery.step == RECEIVE and box.receive():
            return redirect(page_url(Piece, "receive", order=order.id))
    except Unseen as unseen:
        return caution_page(piece_admin, request, unseen)
    context = {"delivery": box.delivery, "order_url": page_url(order), **box.contents(), **_of_order(request, order)}
    return piece_admin.page(request, "orders/receiving/box.html", "Receiving desk", **context)


def _title_page(piece_admin: ResourceAdmin[Piece], request: HttpRequest, title: Title) -> HttpResponse:
    pieces = piece_admin.get_queryset(request).filter(receipts.of_title(title))
    delivery = Delivery(request, "receivedDate", "locationId", "callNumber")
    step = delivery.step
    may_add = piece_admin.may(request, Operation.CREATE)
    sent = request.POST if step in ("run", "preview") and may_add else None
    run = RunForm(sent, initial=runs.carrying_on(title), label_suffix="")
    price = card_for(request, title.po_line)
    try:
        is_done = _take_step(delivery, pieces, price)
    except Unseen as unseen:
        return caution_page(piece_admin, request, unseen)
    if is_done or (step == "run" and run.is_valid() and runs.add_run(request, title, run)):
        return redirect(page_url(Piece, "receive", title=title.id))
    settled = pieces.filter(receiving_status__in=SETTLED)
    lately = settled.order_by("-updated_date", "-sequence_number").values("id")[:MOST_SETTLED]
    in_sequence = list(Piece.objects.filter(id__in=lately).order_by(*receipts.IN_SEQUENCE))
    has_slip = routing_slips.lists_for(request, [title.po_line_id]).exists()
    return piece_admin.page(
        request,
        "orders/receiving/desk.html",
        "Receiving desk",
        chosen=title,
        title_url=page_url(title),
        delivery=delivery,
        settled=delivery.rows(in_sequence, "receivingStatus", "receivedDate", "barcode", "locationId", "callNumber"),
        price=price,
        price_in_words=price and price_in_words(price.bill),
        slip=page_url(Piece, "slip", title=title.id) if has_slip else "",
        buttons=_buttons(request, title),
        run=run if may_add else None,
        run_is_open=run.is_bound or "run" in request.GET,
        preview=runs.preview_panel(title, run) if step == "preview" and run.is_valid() else None,
        **_expected(delivery, title, pieces),
        **_notices(request, title, delivery),
        **_of_order(request, title.po_line.purchase_order),
    )


def _expected(delivery: Delivery, title: Title, pieces: QuerySet[Piece]) -> dict[str, object]:
    """Returns the awaited pieces to show. A long serial is cut around the issue that is due nearest today."""
    awaited = list(pieces.exclude(receiving_status__in=SETTLED).order_by(*receipts.IN_SEQUENCE))
    start = serials.issue_in_hand(title.po_line, awaited)
    first = max(min(awaited.index(start) - MOST_EXPECTED // 2, len(awaited) - MOST_EXPECTED), 0) if start else 0
    rows = delivery.rows(awaited[first : first + MOST_EXPECTED], "receivingStatus", "receiptDate", "locationId")
    return {"expected": rows, "start": start, "not_shown": len(awaited) - len(rows)}


def _buttons(request: HttpRequest, title: Title) -> list[Button]:
    line = title.po_line
    buttons = []
    sees_order = _sees_orders(request) and admin_for(PoLine).may(request, Operation.READ, line)
    if sees_order:
        buttons.append(Button("Whole order", page_url(Piece, "receive", order=line.purchase_order_id)))
    if admin_for(Piece).may(request, Operation.CREATE):
        for kind in "piece", "supplement":
            buttons.append(Button(f"Add a {kind}", page_url(Piece, "receive", title=title.id, add=kind)))
    if line.is_package and sees_order and admin_for(Title).may(request, Operation.CREATE):
        buttons.append(Button("Add a title to the package", page_url(Piece, "receive", package=line.id)))
    return buttons


def _of_order(request: HttpRequest, order: PurchaseOrder) -> dict[str, object]:
    orders = admin_for(PurchaseOrder)
    if not orders.may(request, Operation.READ, order):
        return {}
    may_close = orders.may(request, Operation.UPDATE, order) and life_cycle.is_complete(order)
    return {
        "order": order,
        "vendor": names_of(request, "vendor", [order.vendor]).get(str(order.vendor)),
        "close": close_as_complete(order) if may_close else None,
    }


def _notices(request: HttpRequest, title: Title, delivery: Delivery) -> dict[str, object]:
    """What to know before the first scan."""
    line = title.po_line
    reasons = cancellations.reasons_for([line])
    note = receipts.note_to_acknowledge(title)
    return {
        "cancellation": receipts.cancellation_caution(line) if reasons else "",
        "cancelled_because": reasons.get(line.id) if admin_for(PoLine).may(request, Operation.READ, line) else "",
        "note_to_acknowledge": note,
        "note_is_seen": note in delivery.seen,
    }


def _take_step(delivery: Delivery, pieces: QuerySet[Piece], price: PriceCard | None) -> bool:
    """Does what the pressed button asks of the pieces or their price, and returns whether that was stored."""
    request = delivery.request
    if delivery.step == CORRECT:
        return _correct(request, price)
    if delivery.step not in STEPS:
        return False
    status = STEPS[delivery.step]
    if not (chosen := delivery.chosen(pieces, status)):
        return False
    if delivery.step != RECEIVE:
        return set_status(request, chosen, status)
    payments = _payments(request, price, RECEIVE) if has_typed_price(request) else {}
    if payments is None:
        return False
    with delivery.marking_faults() as work:
        bills = paid_prices.box_receive(chosen, delivery.barcodes(chosen), payments, work, delivery.details(chosen))
        messages.success(request, now_in_words(chosen, Piece.Status.RECEIVED))
        for line_id, bill in bills.items():
            messages.success(request, bill_in_words(bill, line_id))
        return True
    if price and price.line.id in delivery.faults:
        price.receiving.mark(delivery.faults[price.line.id])
    return False


def _correct(request: HttpRequest, price: PriceCard | None) -> bool:
    if not (payments := _payments(request, price, CORRECT)):
        return False
    if not has_typed_price(request):
        messages.warning(request, "Type the price that was paid first.")
        return False
    ((line_id, payment),) = payments.items()
    with reporting(request, "Nothing was changed", chain.lines) as work:
        messages.success(request, bill_in_words(paid_prices.price_correct(line_id, payment, work), line_id))
        return True
    return False


def _payments(request: HttpRequest, price: PriceCard | None, step: str) -> dict[UUID, paid_prices.Payment] | None:
    """Returns the payment that was typed, by line, or None if it is no price."""
    if not (price and price.may_correct):
        raise PermissionDenied
    form = price.receiving if step == RECEIVE else price.correcting
    if not form.is_valid():
        messages.error(request, f"Nothing was changed. {form.problems}")
        return None
    return {price.line.id: form.payment()}
