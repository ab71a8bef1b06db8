"""The receiving desk: find a title, then receive its pieces."""

from collections.abc import Mapping
from datetime import date
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from folio_storage.records.actor import Operation
from folio_storage.staff.base import ResourceAdmin, admin_for
from folio_storage.staff.columns import columns_for, table_rows
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import Panel, page_url
from orders.admin.shared import may_receive, reporting
from orders.models import Piece, PurchaseOrder, Title
from orders.workflow import receiving

MOST_TITLES, MOST_EXPECTED, MOST_SETTLED = 25, 400, 30
STEPS = {"receive": Piece.Status.RECEIVED, "unreceive": Piece.Status.EXPECTED, "write-off": Piece.Status.UNRECEIVABLE}


class RunForm(forms.Form):
    first = forms.DateField(label="First issue expected", widget=forms.DateInput({"type": "date"}))
    frequency = forms.ChoiceField(choices={name: name for name in receiving.FREQUENCIES}, initial="Monthly")
    count = forms.IntegerField(label="Number of issues", min_value=1, max_value=366, initial=12)
    first_number = forms.IntegerField(label="Number them from", min_value=0, max_value=10**6, required=False)

    def clean_first(self) -> date:
        if not 1000 <= (first := self.cleaned_data["first"]).year <= 9000:
            raise forms.ValidationError("Check the year.")
        return first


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
    with reporting(request, "Nothing was changed"):
        receiving.pieces_set_status(pieces, status, actor_of(request), barcodes)
        messages.success(
            request, f"{len(pieces)} {'piece is' if len(pieces) == 1 else 'pieces are'} now {status.lower()}."
        )
        return True
    return False


def _title_page(pages: ResourceAdmin[Piece], request: HttpRequest, title: Title) -> HttpResponse:
    # A v3.1 piece has no title of its own, so it is shown with those of its line.
    pieces = pages.get_queryset(request).filter(Q(title=title) | Q(title=None, po_line=title.po_line_id))
    step, may_add = request.POST.get("step"), pages.may(request, Operation.CREATE)
    run = RunForm(request.POST if step == "run" and may_add else None, label_suffix="")
    if (run.is_valid() and _add_run(request, title, run)) or (
        step in STEPS and _take_step(pages, request, pieces, step)
    ):
        return redirect(request.get_full_path())
    expected = pieces.exclude(receiving_status__in=receiving.SETTLED).order_by("receipt_date", "sequence_number", "id")
    settled = pieces.filter(receiving_status__in=receiving.SETTLED).order_by("-updated_date", "-sequence_number")
    order = PurchaseOrder.objects.get(lines=title.po_line_id)
    may_see_order = admin_for(PurchaseOrder).may(request, Operation.READ, order)
    return pages.page(
        request,
        "orders/desk.html",
        "Receiving desk",
        chosen=title,
        title_url=page_url(title),
        order=order if may_see_order else None,
        expected=_rows(pages, request, list(expected[:MOST_EXPECTED]), "receivingStatus", "receiptDate", "locationId"),
        settled=_rows(pages, request, list(settled[:MOST_SETTLED]), "receivingStatus", "receivedDate", "barcode"),
        run=run if may_add else None,
    )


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


def _take_step(pages: ResourceAdmin[Piece], request: HttpRequest, pieces: QuerySet[Piece], step: str) -> bool:
    chosen = list(pages.chosen(request, pieces))
    if not chosen:
        messages.warning(request, "Tick a piece or enter its barcode first.")
        return False
    if step != "unreceive" and any(piece.receiving_status == Piece.Status.RECEIVED for piece in chosen):
        messages.error(request, "Nothing was changed: someone else has just received one of those pieces.")
        return False
    typed = {piece.id: request.POST.get(f"barcode-{piece.id}", "").strip() for piece in chosen}
    barcodes = {piece_id: barcode for piece_id, barcode in typed.items() if barcode and step == "receive"}
    return set_status(request, chosen, STEPS[step], barcodes)


def _add_run(request: HttpRequest, title: Title, run: RunForm) -> bool:
    with reporting(request, "No issues were added"):
        receiving.issues_expect(title, **run.cleaned_data, actor=actor_of(request))
        messages.success(request, f"Added {run.cleaned_data['count']} to the expected pieces.")
        return True
    return False
