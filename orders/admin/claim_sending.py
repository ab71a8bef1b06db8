"""Sending a claim by mail, which then marks its pieces as claimed."""

from functools import partial

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse

from folio_storage.records.actor import Operation
from folio_storage.staff.base import ResourceAdmin
from folio_storage.staff.names import actor_of
from orders.admin import letters
from orders.admin.claims import VENDOR, ClaimForm, chosen_vendor, claimable, list_url, nothing_to_claim
from orders.admin.send_page import Outgoing, SendForm, send_page
from orders.admin.shared import reporting
from orders.models import Piece
from orders.workflow.claiming import claims, due_dates
from orders.workflow.ordering import dispatches


class SendClaimForm(SendForm):
    days = ClaimForm.base_fields["days"]
    internalNote = forms.CharField(label="Internal note, which is not sent", required=False)


def send_claim_page(piece_admin: ResourceAdmin[Piece], request: HttpRequest) -> HttpResponse:
    """For the ticked pieces."""
    awaited = due_dates.still_awaited(claimable(request))
    vendor, _ = chosen_vendor(request)
    if not (pieces := claims.in_letter_order(piece_admin.chosen(request, awaited.filter(**{VENDOR: vendor})))):
        return nothing_to_claim(request)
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
        letters.claim_letter(request, vendor, pieces),
        list_url(request),
        dispatches.claim_dispatches(pieces),
        partial(dispatches.claim_begin, pieces),
        after=mark,
        form_class=SendClaimForm,
        initial={name: request.POST[there] for name, there in carried.items() if there in request.POST},
        ticked=[piece.id for piece in pieces],
    )
    return send_page(piece_admin, request, outgoing)
