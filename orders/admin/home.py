"""The home page: what needs attention, and what has come in."""

from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

from dateutil.relativedelta import relativedelta
from django.db.models import Count, F
from django.http import HttpRequest
from django.utils import timezone

from acquisitions.models import Budget, Fund, LibraryDetails, Vendor
from folio_storage.gateway import runs_alone
from folio_storage.records.actor import Operation
from folio_storage.records.models import Record
from folio_storage.records.registry import resource_for
from folio_storage.records.schema import days
from folio_storage.staff.base import admin_for
from folio_storage.staff.lists.list_page import ListPage
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import page_url
from orders.admin.funds import shared as funds
from orders.admin.lines.eresources import lines_standing_in
from orders.models import Eresource, Piece, PoLine, PurchaseOrder
from orders.resources import chain
from orders.workflow.funds import fiscal_years

TILES: list[tuple[type[Record], str, str]] = [
    (Piece, "late", "Late pieces"),
    (Piece, "week", "Expected this week"),
    (PurchaseOrder, "pending", "Pending orders"),
    (PurchaseOrder, "unsent", "Orders not sent"),
    (PurchaseOrder, "renewals", "Renewals due"),
    (Eresource, "activations", "E-resource activations due"),
    (Eresource, "trials", "E-resource trials"),
]
MONTHS = 12
DETAILS_ADVICE = "Its name, address and e-mail go on every letter, and its funds count in its currency."


@dataclass
class FirstStep:
    label: str
    advice: str
    url: str  # Empty for someone who may not take it.
    is_done: bool


@dataclass
class Tile:
    key: str
    label: str
    count: int
    url: str


@dataclass
class Month:
    """A bar in the chart of received pieces."""

    first: date
    count: int
    height: int
    url: str


def home_context(request: HttpRequest, context: dict[str, Any]) -> dict[str, Any]:
    actor = actor_of(request)
    if not any(actor.may(Operation.READ, model) for model in (PurchaseOrder, PoLine, Piece, Eresource)):
        return context | {"has_no_rights": True}
    if not any(resource.readable(actor).exists() for resource in (chain.orders, chain.pieces, chain.eresources)):
        return context | {"first_steps": _first_steps(request)}
    asks_for_details = actor.may(Operation.UPDATE, LibraryDetails) and not LibraryDetails.current().is_complete
    return context | {
        "details_url": page_url(LibraryDetails, "changelist") if asks_for_details else "",
        "tiles": _tiles(request),
        "months": _months(request) if actor.may(Operation.READ, Piece) else [],
    }


def _first_steps(request: HttpRequest) -> dict[str, object]:
    actor = actor_of(request)

    def step(model: type[Record], page: str, label: str, advice: str, *, is_done: bool) -> FirstStep:
        url = page_url(model, page) if actor.may(Operation.CREATE, model) else ""
        return FirstStep(label, advice, url, is_done=is_done)

    has_vendor, has_fund = (resource_for(model).readable(actor).exists() for model in (Vendor, Fund))
    steps = [
        step(
            LibraryDetails,
            "changelist",
            "Fill in the library's details",
            DETAILS_ADVICE,
            is_done=LibraryDetails.current().is_complete,
        ),
        step(Vendor, "add", "Add a vendor", "Give its address, e-mail, account and discount.", is_done=has_vendor),
        _funds_step(request) if runs_alone() else step(Fund, "add", "Add a fund", "Lines name it.", is_done=has_fund),
        step(PurchaseOrder, "add", "Add an order", "Add its lines, open it, and send it.", is_done=False),
    ]
    may_import = actor.may(Operation.CREATE, PurchaseOrder)
    imports = {"vendors": page_url(Vendor, "import"), "orders": page_url(PurchaseOrder, "import")}
    return {
        "steps": steps,
        "next": next(step for step in steps if not step.is_done),
        "imports": imports if may_import else {},
    }


def _funds_step(request: HttpRequest) -> FirstStep:
    """Returns the step that sets up a fiscal year, or else its allocations, where funds are added too."""
    if years := funds.visible_years(request):
        year = fiscal_years.year_on(days.from_today(), years) or years[0]
        url = funds.funds_url(year, "allocate") if funds.may_allocate(request) else ""
        is_done = resource_for(Budget).readable(actor_of(request)).filter(fiscal_year=year).exists()
        advice = f"Type each fund's name and allocation for {year}."
        return FirstStep("Allocate", advice, url, is_done=is_done)
    url = page_url(Fund, "new-year") if funds.may_start_year(request) else ""
    advice = "Then type each fund's name and allocation."
    return FirstStep("Set up a fiscal year", advice, url, is_done=False)


def _tiles(request: HttpRequest) -> list[Tile]:
    tiles = []
    for model, key, label in TILES:
        record_admin = admin_for(model)
        if isinstance(record_admin, ListPage) and record_admin.has_view_or_change_permission(request):
            shortlist = next((listed for listed in record_admin.shortlists() if listed.key == key), None)
            if not shortlist:
                continue  # Behind a gateway nothing is sent from here.
            count = record_admin.get_queryset(request).filter(shortlist.matches).count()
            if model is Eresource:
                count += lines_standing_in(request, key).count()
            tiles.append(Tile(key, label, count, page_url(model, "changelist", show=key)))
    return tiles


def _months(request: HttpRequest) -> list[Month]:
    starts = [timezone.localdate().replace(day=1) - relativedelta(months=back) for back in range(MONTHS - 1, -2, -1)]
    received = chain.pieces.readable(actor_of(request)).filter(
        days.on_or_after("received_date", starts[0]),
        days.before("received_date", starts[-1]),
        receiving_status=Piece.Status.RECEIVED,
    )
    counts = dict(received.values_list(days.sql_period(F("received_date"), starts)).annotate(count=Count("*")))
    months = []
    for number, (first, following) in enumerate(pairwise(starts), 1):
        count = counts.get(number, 0)
        dates = {"receivedDate-from": first, "receivedDate-to": following - timedelta(1)}
        url = page_url(Piece, "changelist", receivingStatus=Piece.Status.RECEIVED.value, **dates)
        months.append(Month(first, count, height=75 * count // max(counts.values(), default=1), url=url))
    return months
