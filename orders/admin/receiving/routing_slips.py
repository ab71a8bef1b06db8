"""The slip that goes round with an issue."""

from collections.abc import Collection
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse

from folio_storage.records import tables
from folio_storage.records.actor import Operation
from folio_storage.records.schema import days
from folio_storage.staff.base import ResourceAdmin, admin_for
from folio_storage.staff.names import names_of
from folio_storage.staff.parts import page_url
from orders.models import Piece, RoutingList, Title
from orders.workflow.receiving import receipts


def lists_for(request: HttpRequest, line_ids: Collection[UUID]) -> QuerySet[RoutingList]:
    routing_admin = admin_for(RoutingList)
    lists = routing_admin.get_queryset(request).filter(tables.among(line_ids, "po_line")).order_by("name", "id")
    return lists if routing_admin.may(request, Operation.READ) else lists.none()


def slip_page(piece_admin: ResourceAdmin[Piece], request: HttpRequest) -> HttpResponse:
    """A slip for each of the line's lists. Unless a piece is named, they are for the one received last."""
    if not (piece_admin.may(request, Operation.READ) and admin_for(RoutingList).may(request, Operation.READ)):
        raise PermissionDenied
    title = admin_for(Title).find(request, request.GET.get("title", ""))
    pieces = piece_admin.get_queryset(request).filter(receipts.of_title(title))
    if "piece" in request.GET:
        piece = pieces.filter(id=piece_admin.find(request, request.GET["piece"]).id).first()
    else:
        received = pieces.filter(receiving_status=Piece.Status.RECEIVED)
        piece = received.order_by(F("status_updated_date").desc(nulls_last=True), "-sequence_number").first()
    lists = list(lists_for(request, [title.po_line_id]))
    names = names_of(request, "person", [person for routing in lists for person in routing.user_ids])
    return piece_admin.page(
        request,
        "orders/receiving/routing_slip.html",
        "Routing slip",
        serial=title,
        piece=piece,
        received=str(days.day_or_none(piece.received_date) or "") if piece else "",
        slips=[(routing, [names[str(person)] for person in routing.user_ids]) for routing in lists],
        back=page_url(Piece, "receive", title=title.id),
    )
