"""The home page: what needs attention, and what has come in."""

from datetime import timedelta
from itertools import pairwise
from typing import Any

from dateutil.relativedelta import relativedelta
from django.db.models import Count, DateField, F
from django.http import HttpRequest
from django.utils import timezone

from folio_storage.database.expressions import Sql
from folio_storage.directory.models import Name
from folio_storage.records import days
from folio_storage.records.actor import Operation
from folio_storage.records.models import Record
from folio_storage.staff.base import admin_for
from folio_storage.staff.listing import ListPage
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import page_url
from orders.admin.eresources import lines_standing_in
from orders.models import Eresource, Piece, PoLine, PurchaseOrder
from orders.resources import chain

TILES: list[tuple[type[Record], str, str]] = [
    (Piece, "late", "Late pieces"),
    (Piece, "week", "Expected this week"),
    (PurchaseOrder, "pending", "Pending orders"),
    (PurchaseOrder, "renewals", "Renewals due"),
    (Eresource, "activations", "E-resource activations due"),
    (Eresource, "trials", "E-resource trials"),
]
MONTHS = 12


def home_context(request: HttpRequest, context: dict[str, Any]) -> dict[str, Any]:
    actor = actor_of(request)
    if not any(actor.may(Operation.READ, model) for model in (PurchaseOrder, PoLine, Piece, Eresource)):
        return context | {"has_no_rights": True}
    if not any(resource.readable(actor).exists() for resource in (chain.orders, chain.pieces, chain.eresources)):
        pages = {"names": (Name, "changelist"), "add": (PurchaseOrder, "add"), "import": (PurchaseOrder, "import")}
        return context | {"first_steps": {name: page_url(*page) for name, page in pages.items()}}
    return context | {"tiles": _tiles(request), "months": _months(request) if actor.may(Operation.READ, Piece) else []}


def _tiles(request: HttpRequest) -> list[dict[str, Any]]:
    tiles = []
    for model, key, label in TILES:
        pages = admin_for(model)
        if isinstance(pages, ListPage) and pages.has_view_or_change_permission(request):
            (shortlist,) = (one for one in pages.shortlists() if one.key == key)
            count = pages.get_queryset(request).filter(shortlist.matches).count()
            count += lines_standing_in(request, key).count() if model is Eresource else 0
            tiles.append({"key": key, "label": label, "count": count, "url": page_url(model, "changelist", show=key)})
    return tiles


def _months(request: HttpRequest) -> list[dict[str, Any]]:
    starts = [timezone.localdate().replace(day=1) - relativedelta(months=back) for back in range(MONTHS - 1, -2, -1)]
    received = chain.pieces.readable(actor_of(request)).filter(
        days.on_or_after("received_date", starts[0]),
        days.before("received_date", starts[-1]),
        receiving_status=Piece.Status.RECEIVED,
    )
    month = Sql("date_trunc('month', {})::date", days.sql_day(F("received_date")), output_field=DateField())
    counts = dict(received.values_list(month).annotate(count=Count("*")))
    months = []
    for first, following in pairwise(starts):
        count, dates = counts.get(first, 0), {"receivedDate-from": first, "receivedDate-to": following - timedelta(1)}
        url = page_url(Piece, "changelist", receivingStatus=Piece.Status.RECEIVED.value, **dates)
        months.append(
            {"first": first, "count": count, "height": 75 * count // max(counts.values(), default=1), "url": url}
        )
    return months
