"""Overdue pieces by vendor: marking their claims, and printing or mailing the letter."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Count, Min, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from folio_storage.records.actor import Operation
from folio_storage.records.schema import types
from folio_storage.staff.base import ResourceAdmin
from folio_storage.staff.lists.columns import columns_for, table_rows
from folio_storage.staff.names import actor_of, names_of
from folio_storage.staff.parts import Panel, link_to, page_url
from folio_storage.staff.wording import local_day
from orders.admin.base import may_receive, reporting
from orders.admin.send_page import Outgoing, SendForm, send_page
from orders.exchange.letters import composition
from orders.models import Piece
from orders.resources.views import wrapper_pieces
from orders.workflow.claiming import claims, due_dates
from orders.workflow.ordering import dispatches

VENDOR = "po_line__purchase_order__vendor"
NO_VENDOR = "none"  # In an address.
MOST_PIECES = 500
COLUMNS = ("record: Piece", "titles.title", "poLine.poLineNumber", "receiptDate", "receivingStatus")


class ClaimForm(forms.Form):
    days = forms.IntegerField(label="Late again after (days)", min_value=1, max_value=3650, initial=30)
    externalNote = forms.CharField(label="Note to the vendor", required=False)
    internalNote = forms.CharField(label="Internal note", required=False)


class SendClaimForm(SendForm):
    days = ClaimForm.base_fields["days"]
    internalNote = forms.CharField(label="Internal note, which is not sent", required=False)


def claims_page(piece_admin: ResourceAdmin[Piece], request: HttpRequest) -> HttpResponse:
    overdue = _claimable(request).filter(due_dates.out_of_time())
    if "vendor" not in request.GET:
        return piece_admin.page(request, "orders/claiming/claims.html", "Claims", panel=_by_vendor(request, overdue))
    vendor, name = _chosen_vendor(request)
    form = ClaimForm(request.POST or None, label_suffix="")
    if form.is_valid() and _mark(piece_admin, request, overdue, form):
        return redirect(request.get_full_path())
    oldest = overdue.filter(**{VENDOR: vendor}).order_by("receipt_date", "id")
    pieces = claims.in_letter_order(oldest[:MOST_PIECES])
    columns = columns_for(request, piece_admin.resource, COLUMNS)
    ticked = piece_admin.chosen(request, piece_admin.get_queryset(request)) if request.POST else pieces
    return piece_admin.page(
        request,
        "orders/claiming/claims.html",
        f"Claims: {name}",
        form=form,
        headings=[column.label for column in columns],
        rows=list(zip(pieces, table_rows(request, pieces, columns), strict=True)),
        ticked=[piece.id for piece in ticked],
        is_cut=len(pieces) == MOST_PIECES,
        letter=page_url(Piece, "letter", vendor=request.GET["vendor"]),
        send=page_url(Piece, "send", vendor=request.GET["vendor"]),
        has_sent=_sent_today(request, vendor).exists(),
    )


def letter_page(piece_admin: ResourceAdmin[Piece], request: HttpRequest) -> HttpResponse:
    """Shows the letter for the ticked pieces, or else for the claims marked as sent today."""
    vendor, _ = _chosen_vendor(request)
    pieces = _sent_today(request, vendor)
    if request.method == "POST":
        pieces = piece_admin.chosen(request, _claimable(request).filter(**{VENDOR: vendor}))
    if not (listed := claims.in_letter_order(pieces)):
        return _nothing_to_claim(request)
    letter = composition.claim_letter(request, vendor, listed, is_marked=request.method != "POST")
    note = request.POST.get("externalNote", "")
    return piece_admin.page(
        request, "orders/letters/claim_letter.html", letter.title, letter=letter, note=note, back=_list_url(request)
    )


def send_claim_page(piece_admin: ResourceAdmin[Piece], request: HttpRequest) -> HttpResponse:
    """Shows the claim for the ticked pieces as a mail, sends it, and then marks them."""
    awaited = due_dates.still_awaited(_claimable(request))
    vendor, _ = _chosen_vendor(request)
    pieces = claims.in_letter_order(piece_admin.chosen(request, awaited.filter(**{VENDOR: vendor})))
    if not pieces:
        return _nothing_to_claim(request)
    if piece_admin.resource.out_of_reach([piece.id for piece in pieces], actor_of(request), Operation.UPDATE):
        raise PermissionDenied

    def mark(form: SendForm) -> None:
        typed = form.cleaned_data
        notes = {"externalNote": typed["note"], "internalNote": typed["internalNote"]}
        with reporting(request, "The letter went, but its pieces were not marked as claimed") as work:
            count = dispatches.claim_mark(pieces, typed["days"], work, **notes)
            messages.success(request, f"{count} marked as “{Piece.Status.CLAIM_SENT}”.")

    carried = {"days": "days", "internalNote": "internalNote", "note": "externalNote"}  # From the list's form.
    outgoing = Outgoing(
        composition.claim_letter(request, vendor, pieces),
        _list_url(request),
        dispatches.claim_dispatches(pieces),
        partial(dispatches.claim_begin, pieces),
        after=mark,
        form_class=SendClaimForm,
        initial={name: request.POST[there] for name, there in carried.items() if there in request.POST},
        ticked=[piece.id for piece in pieces],
    )
    return send_page(piece_admin, request, outgoing)


def _nothing_to_claim(request: HttpRequest) -> HttpResponse:
    messages.warning(request, "There is nothing to claim in a letter. Tick the pieces first.")
    return redirect(_list_url(request))


def _list_url(request: HttpRequest) -> str:
    return page_url(Piece, "claims", vendor=request.GET["vendor"])


def _claimable(request: HttpRequest) -> QuerySet[Piece]:
    """Returns the pieces that are owed. It takes the right to see their titles, lines and orders too."""
    actor = actor_of(request)
    if not (may_receive(request) and wrapper_pieces.permits(actor, Operation.READ)):
        raise PermissionDenied
    return wrapper_pieces.within_reach(actor, Operation.READ).filter(due_dates.is_owed())


def _sent_today(request: HttpRequest, vendor: str | None) -> QuerySet[Piece]:
    return _claimable(request).filter(claims.sent_today(), **{VENDOR: vendor})


def _chosen_vendor(request: HttpRequest) -> tuple[str | None, str]:
    vendor = request.GET.get("vendor", "").lower()
    if vendor == NO_VENDOR:
        return None, "No vendor"
    if not types.is_uuid(vendor):
        raise Http404
    return vendor, names_of(request, "vendor", [vendor])[vendor]


def _by_vendor(request: HttpRequest, overdue: QuerySet[Piece]) -> Panel:
    counted = overdue.values_list(VENDOR).annotate(count=Count("*"), since=Min("receipt_date"))
    groups: list[Any] = list(counted.order_by("-count"))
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
        claims.pieces_claim(pieces, status, work=work, **form.cleaned_data)
        messages.success(request, f"{len(pieces)} marked as “{status}”.")
        return True
    return False
