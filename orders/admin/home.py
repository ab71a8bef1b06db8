"""The home page: what needs attention, and what has come in."""

from datetime import timedelta
from itertools import pairwise
from typing import Any

from dateutil.relativedelta import relativedelta
from django.contrib import admin
from django.db.models import Count, DateField, F
from django.http import HttpRequest
from django.utils import timezone

from folio_storage.database.expressions import Sql
from folio_storage.directory.models import Name
from folio_storage.records import days
from folio_storage.records.actor import Operation
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import page_url
from orders.models import Eresource, Piece, PoLine, PurchaseOrder
from orders.resources import chain

# A line's own online access is counted apart from e-resources, and shown only where a library uses it.
TILES = [
    (Piece, "late", "Late pieces", True),
    (Piece, "week", "Expected this week", True),
    (PurchaseOrder, "pending", "Pending orders", True),
    (PurchaseOrder, "renewals", "Renewals due", True),
    (Eresource, "activations", "E-resource activations due", True),
    (Eresource, "trials", "E-resource trials", True),
    (PoLine, "activations", "Order lines to activate", False),
    (PoLine, "trials", "Order lines on trial", False),
]
MONTHS = 12


def home_context(request: HttpRequest, context: dict[str, Any]) -> dict[str, Any]:
    actor = actor_of(request)
    if not any(actor.may(Operation.READ, model) for model, *_ in TILES):
        return context | {"has_no_rights": True}
    if not any(resource.readable(actor).exists() for resource in (chain.orders, chain.pieces, chain.eresources)):
        pages = {"names": (Name, "changelist"), "add": (PurchaseOrder, "add"), "import": (PurchaseOrder, "import")}
        return context | {"first_steps": {name: page_url(*page) for name, page in pages.items()}}
    return context | {"tiles": _tiles(request), "months": _months(request) if actor.may(Operation.READ, Piece) else []}


def _tiles(request: HttpRequest) -> list[dict[str, Any]]:
    tiles = []
    for model, key, label, even_if_none in TILES:
        pages: Any = admin.site.get_model_admin(model)
        if pages.has_view_or_change_permission(request):
            (shortlist,) = (one for one in pages.shortlists() if one.key == key)
            if (count := pages.get_queryset(request).filter(shortlist.matches).count()) or even_if_none:
                tiles.append(
                    {"key": key, "label": label, "count": count, "url": page_url(model, "changelist", show=key)}
                )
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
