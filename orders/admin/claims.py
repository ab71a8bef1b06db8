"""Overdue pieces by vendor, marking their claims, and the letter."""

import re
from datetime import date
from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Count, Min, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from folio_storage.records import days, types
from folio_storage.records.actor import Operation
from folio_storage.staff.base import ResourceAdmin
from folio_storage.staff.columns import columns_for, table_rows
from folio_storage.staff.names import actor_of, names_of
from folio_storage.staff.parts import Panel, link_to, page_url
from folio_storage.staff.wording import local_day
from orders.admin import letters
from orders.admin.send_page import Outgoing, SendForm, send_page
from orders.admin.shared import may_receive, reporting
from orders.models import Piece
from orders.resources.views import wrapper_pieces
from orders.workflow import claiming, sending, work_lists

VENDOR, NO_VENDOR = "po_line__purchase_order__vendor", "none"
MOST_PIECES = 500
COLUMNS = ("record: Piece", "titles.title", "poLine.poLineNumber", "receiptDate", "receivingStatus")


class ClaimForm(forms.Form):
    days = forms.IntegerField(label="Late again after (days)", min_value=1, max_value=3650, initial=30)
    externalNote = forms.CharField(label="Note to the vendor", required=False)
    internalNote = forms.CharField(label="Internal note", required=False)


class SendClaimForm(SendForm):
    days = ClaimForm.base_fields["days"]
    internalNote = forms.CharField(label="Internal note, which is not sent", required=False)


def claims_page(pages: ResourceAdmin[Piece], request: HttpRequest) -> HttpResponse:
    overdue = _claimable(request).filter(work_lists.out_of_time())
    if "vendor" not in request.GET:
        return pages.page(request, "orders/claims.html", "Claims", panel=_by_vendor(request, overdue))
    vendor, name = _vendor(request)
    form = ClaimForm(request.POST or None, label_suffix="")
    if form.is_valid() and _mark(pages, request, overdue, form):
        return redirect(request.get_full_path())
    oldest = overdue.filter(**{VENDOR: vendor}).order_by("receipt_date", "id")
    pieces = _in_letter_order(oldest[:MOST_PIECES])
    columns = columns_for(request, pages.resource, COLUMNS)
    return pages.page(
        request,
        "orders/claims.html",
        f"Claims: {name}",
        form=form,
        headings=[column.label for column in columns],
        rows=list(zip(pieces, table_rows(request, pieces, columns), strict=True)),
        ticked=[piece.id for piece in (pages.chosen(request, pages.get_queryset(request)) if request.POST else pieces)],
        is_cut=len(pieces) == MOST_PIECES,
        letter=page_url(Piece, "letter", vendor=request.GET["vendor"]),
        send=page_url(Piece, "send", vendor=request.GET["vendor"]),
        has_sent=_sent_today(request, vendor).exists(),
    )


def letter_page(pages: ResourceAdmin[Piece], request: HttpRequest) -> HttpResponse:
    """For the ticked pieces, or else for the claims marked as sent today."""
    vendor, _ = _vendor(request)
    pieces = _sent_today(request, vendor)
    if request.method == "POST":
        pieces = pages.chosen(request, _claimable(request).filter(**{VENDOR: vendor}))
    if not (listed := _in_letter_order(pieces)):
        return _nothing_to_claim(request)
    letter, note = letters.claim_letter(request, vendor, listed), request.POST.get("externalNote", "")
    return pages.page(request, "orders/claim_letter.html", letter.title, letter=letter, note=note, back=_back(request))


def send_claim_page(piece_admin: ResourceAdmin[Piece], request: HttpRequest) -> HttpResponse:
    """For the ticked pieces."""
    awaited = sending.still_awaited(_claimable(request))
    vendor, _ = _vendor(request)
    if not (pieces := _in_letter_order(piece_admin.chosen(request, awaited.filter(**{VENDOR: vendor})))):
        return _nothing_to_claim(request)
    if piece_admin.resource.out_of_reach([piece.id for piece in pieces], actor_of(request), Operation.UPDATE):
        raise PermissionDenied

    def mark(form: SendForm) -> None:
        typed = form.cleaned_data
        notes = {"externalNote": typed["note"], "internalNote": typed["internalNote"]}
        with reporting(request, "The letter went, but its pieces were not marked as claimed") as work:
            count = sending.claim_mark(pieces, typed["days"], work, **notes)
            messages.success(request, f"{count} marked as “{Piece.Status.CLAIM_SENT}”.")

    carried = {"days": "days", "internalNote": "internalNote", "note": "externalNote"}  # From the list's form.
    outgoing = Outgoing(
        letters.claim_letter(request, vendor, pieces),
        _back(request),
        sending.claim_dispatches(pieces),
        partial(sending.claim_begin, pieces),
        after=mark,
        form_class=SendClaimForm,
        initial={name: request.POST[there] for name, there in carried.items() if there in request.POST},
        ticked=[piece.id for piece in pieces],
    )
    return send_page(piece_admin, request, outgoing)


def _in_letter_order(pieces: QuerySet[Piece]) -> list[Piece]:
    return sorted(pieces.select_related("title", "po_line__purchase_order"), key=_place)


def _place(piece: Piece) -> tuple[object, ...]:
    """By line, title and issue. The year comes before an issue's number, as that may start again."""
    due, issue = days.day_or_none(piece.receipt_date) or date.max, piece.enumeration or piece.display_summary or ""
    return (
        (_counting(piece.po_line.po_line_number or ""), piece.po_line_id),
        (_counting(piece.title.title), piece.title.id) if piece.title else (),
        (due.year, _counting(issue)[1::2], due, piece.sequence_number or 0, piece.id),
    )


def _counting(text: str) -> list[str]:
    """Words and numbers by turns, so that 2 comes before 10."""
    parts = re.split("([0-9]+)", text.casefold())
    return [part.zfill(24) if position % 2 else part for position, part in enumerate(parts)]


def _nothing_to_claim(request: HttpRequest) -> HttpResponse:
    messages.warning(request, "There is nothing to claim in a letter. Tick the pieces first.")
    return redirect(_back(request))


def _back(request: HttpRequest) -> str:
    return page_url(Piece, "claims", vendor=request.GET["vendor"])


def _claimable(request: HttpRequest) -> QuerySet[Piece]:
    """A claim shows the piece's title, line and order, so it takes the right to see them all."""
    actor = actor_of(request)
    if not (may_receive(request) and wrapper_pieces.permits(actor, Operation.READ)):
        raise PermissionDenied
    return wrapper_pieces.within_reach(actor, Operation.READ).filter(work_lists.is_owed())


def _sent_today(request: HttpRequest, vendor: str | None) -> QuerySet[Piece]:
    sent = {"receiving_status": Piece.Status.CLAIM_SENT, VENDOR: vendor}
    return _claimable(request).filter(days.on_or_after("status_updated_date", days.from_today()), **sent)


def _vendor(request: HttpRequest) -> tuple[str | None, str]:
    vendor = request.GET.get("vendor", "").lower()
    if vendor == NO_VENDOR:
        return None, "No vendor"
    if not types.is_uuid(vendor):
        raise Http404
    return vendor, names_of(request, "vendor", [vendor])[vendor]


def _by_vendor(request: HttpRequest, overdue: QuerySet[Piece]) -> Panel:
    groups: list[Any] = list(
        overdue.values_list(VENDOR).annotate(count=Count("*"), since=Min("receipt_date")).order_by("-count")
    )
    names = names_of(request, "vendor", [vendor for vendor, *_ in groups])
    rows = [
        [
            link_to(page_url(Piece, "claims", vendor=vendor or NO_VENDOR), names.get(str(vendor), "No vendor")),
            count,
            since and str(local_day(since)),
        ]
        for vendor, count, since in groups
    ]
    return Panel("Overdue pieces by vendor", ["Vendor", "Pieces", "Oldest was expected"], rows, "Nothing is overdue.")


def _mark(piece_admin: ResourceAdmin[Piece], request: HttpRequest, overdue: QuerySet[Piece], form: ClaimForm) -> bool:
    status = Piece.Status.CLAIM_DELAYED if request.POST.get("step") == "delay" else Piece.Status.CLAIM_SENT
    pieces = list(piece_admin.chosen(request, overdue))
    if not pieces:
        messages.warning(request, "Tick some pieces first.")
        return False
    with reporting(request, "Nothing was changed") as work:
        claiming.pieces_claim(pieces, status, work=work, **form.cleaned_data)
        messages.success(request, f"{len(pieces)} marked as “{status}”.")
        return True
    return False
