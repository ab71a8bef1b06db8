"""The receiving desk: find a title, then receive its pieces."""

from collections.abc import Mapping
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from folio_storage.records.actor import Operation
from folio_storage.records.errors import Unseen
from folio_storage.staff.acting import SEEN
from folio_storage.staff.base import ResourceAdmin, admin_for
from folio_storage.staff.columns import columns_for, table_rows
from folio_storage.staff.parts import Panel, page_url
from orders.admin import runs
from orders.admin.order_steps import close_as_complete
from orders.admin.paying import CORRECT, RECEIVE, PriceCard, bill_in_words, card_for, has_typed_price
from orders.admin.runs import RunForm
from orders.admin.shared import may_receive, reporting
from orders.models import Piece, PoLine, PurchaseOrder, Title
from orders.resources import chain
from orders.workflow import cancelling, ordering, paying, receiving
from orders.workflow.statuses import SETTLED

MOST_TITLES, MOST_EXPECTED, MOST_SETTLED = 25, 400, 30
STEPS = {"receive": Piece.Status.RECEIVED, "unreceive": Piece.Status.EXPECTED, "write-off": Piece.Status.UNRECEIVABLE}


def desk_page(pages: ResourceAdmin[Piece], request: HttpRequest) -> HttpResponse:
    titles = admin_for(Title)
    if not (may_receive(request) and titles.has_view_or_change_permission(request)):
        raise PermissionDenied
    if "title" in request.GET:
        return _title_page(pages, request, titles.find(request, request.GET["title"]))
    text = request.GET.get("q", "").strip()
    found = list(titles.suggestions(request, text)[: MOST_TITLES + 1]) if text else []
    if len(found) == 1:
        return redirect(page_url(Piece, "receive", title=found[0].id))
    columns = columns_for(
        request, titles.resource, ("title", "poLineNumber", "purchaseOrder.vendor", "poLine.receiptStatus")
    )
    rows = table_rows(
        request, found[:MOST_TITLES], columns, url_of=lambda title: page_url(Piece, "receive", title=title.id)
    )
    more = "There are more. Add a word to narrow the search." if len(found) > MOST_TITLES else ""
    panel = Panel("Titles", [column.label for column in columns], rows, "No title matches.", summary=more)
    return pages.page(request, "orders/desk.html", "Receiving desk", text=text, panel=panel if text else None)


def set_status(
    request: HttpRequest, pieces: list[Piece], status: str, barcodes: Mapping[UUID, str] | None = None
) -> bool:
    """Raises `Unseen`."""
    with reporting(request, "Nothing was changed", chain.pieces) as work:
        receiving.pieces_set_status(pieces, status, work, barcodes)
        messages.success(request, _now_in_words(pieces, status))
        return True
    return False


def _now_in_words(pieces: list[Piece], status: str) -> str:
    return f"{len(pieces)} {'piece is' if len(pieces) == 1 else 'pieces are'} now {status.lower()}."


def caution_page(pages: ResourceAdmin[Piece], request: HttpRequest, unseen: Unseen) -> HttpResponse:
    """Sends the same form again once its cautions have been read."""
    title, go_on = "Nothing is received yet: read this first", "I have read it: receive"
    if request.POST.get("step") == CORRECT:
        title, go_on = "The price is not corrected yet: is this right?", "Yes, correct the price"
    return pages.page(request, "staff/confirm.html", title, cautions=unseen.faults, go_on=go_on)


def _title_page(pages: ResourceAdmin[Piece], request: HttpRequest, title: Title) -> HttpResponse:
    # A v3.1 piece has no title of its own, so it is shown with those of its line.
    pieces = pages.get_queryset(request).filter(Q(title=title) | Q(title=None, po_line=title.po_line_id))
    step, may_add = request.POST.get("step"), pages.may(request, Operation.CREATE)
    sent = request.POST if step in ("run", "preview") and may_add else None
    run = RunForm(sent, initial=runs.carrying_on(title), label_suffix="")
    price = card_for(request, title.po_line)
    try:
        if step == CORRECT:
            is_done = _pay(request, price, [], {})
        else:
            is_done = step in STEPS and _take_step(pages, request, pieces, str(step), price)
    except Unseen as unseen:
        return caution_page(pages, request, unseen)
    if is_done or (step == "run" and run.is_valid() and runs.add_run(request, title, run)):
        return redirect(page_url(Piece, "receive", title=title.id))
    expected = pieces.exclude(receiving_status__in=SETTLED).order_by("receipt_date", "sequence_number", "id")
    settled = pieces.filter(receiving_status__in=SETTLED).order_by("-updated_date", "-sequence_number")
    return pages.page(
        request,
        "orders/desk.html",
        "Receiving desk",
        chosen=title,
        title_url=page_url(title),
        expected=_rows(pages, request, list(expected[:MOST_EXPECTED]), "receivingStatus", "receiptDate", "locationId"),
        settled=_rows(pages, request, list(settled[:MOST_SETTLED]), "receivingStatus", "receivedDate", "barcode"),
        price=price,
        run=run if may_add else None,
        run_is_open=run.is_bound or "run" in request.GET,
        preview=runs.preview_panel(title, run) if step == "preview" and run.is_valid() else None,
        **_notices(request, title),
    )


def _notices(request: HttpRequest, title: Title) -> dict[str, object]:
    """What to know before the first scan."""
    line, orders = title.po_line, admin_for(PurchaseOrder)
    order, reasons = line.purchase_order, cancelling.reasons_for([line])
    may_close = orders.may(request, Operation.UPDATE, order) and orders.may(request, Operation.READ, order)
    note = receiving.note_caution(title) if receiving.must_acknowledge_note(title) else ""
    return {
        "order": order if orders.may(request, Operation.READ, order) else None,
        "close": close_as_complete(order) if may_close and ordering.is_complete(order) else None,
        "cancellation": receiving.cancellation_caution(line) if reasons else "",
        "cancelled_because": reasons.get(line.id) if admin_for(PoLine).may(request, Operation.READ, line) else "",
        "note_to_acknowledge": note,
        "note_is_seen": note in request.POST.getlist(SEEN),
    }


def _rows(pages: ResourceAdmin[Piece], request: HttpRequest, pieces: list[Piece], *specs: str) -> list[dict[str, Any]]:
    """After a refusal, they hold what was ticked and typed."""
    cells = table_rows(request, pieces, columns_for(request, pages.resource, ("record", *specs)))
    ticked = request.POST.getlist("_selected_action")
    return [
        {
            "piece": piece,
            "cells": row,
            "ticked": str(piece.id) in ticked,
            "barcode": request.POST.get(f"barcode-{piece.id}", piece.barcode or ""),
        }
        for piece, row in zip(pieces, cells, strict=True)
    ]


def _take_step(
    pages: ResourceAdmin[Piece], request: HttpRequest, pieces: QuerySet[Piece], step: str, price: PriceCard | None
) -> bool:
    chosen = list(pages.chosen(request, pieces))
    if not chosen:
        messages.warning(request, "Tick a piece or enter its barcode first.")
        return False
    if step != "unreceive" and any(piece.receiving_status == Piece.Status.RECEIVED for piece in chosen):
        messages.error(request, "Nothing was changed: someone else has just received one of those pieces.")
        return False
    typed = {piece.id: request.POST.get(f"barcode-{piece.id}", "").strip() for piece in chosen}
    barcodes = {piece_id: barcode for piece_id, barcode in typed.items() if barcode and step == "receive"}
    if step == RECEIVE and has_typed_price(request):
        return _pay(request, price, chosen, barcodes)
    return set_status(request, chosen, STEPS[step], barcodes)


def _pay(request: HttpRequest, price: PriceCard | None, pieces: list[Piece], barcodes: Mapping[UUID, str]) -> bool:
    """Receives the pieces at the price that was typed. Without any, it corrects the price of those that have come."""
    if not (price and price.may_correct):
        raise PermissionDenied
    form = price.receiving if pieces else price.correcting
    if not form.is_valid():
        problems = [str(problem) for problems in form.errors.values() for problem in problems]
        messages.error(request, " ".join(["Nothing was changed.", *problems]))
        return False
    if not has_typed_price(request):
        messages.warning(request, "Type the price that was paid first.")
        return False
    with reporting(request, "Nothing was changed", chain.pieces if pieces else chain.lines) as work:
        if pieces:
            bill = paying.pieces_receive(price.line.id, pieces, barcodes, form.payment(), work)
            messages.success(request, _now_in_words(pieces, Piece.Status.RECEIVED))
        else:
            bill = paying.price_correct(price.line.id, form.payment(), work)
        messages.success(request, bill_in_words(bill, price.line.id))
        return True
    return False
