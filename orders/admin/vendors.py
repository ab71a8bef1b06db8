"""What orders add to a vendor's page: what is on order, what is late, and how long it really takes."""

from decimal import Decimal

from django.db.models import F
from django.http import HttpRequest

from acquisitions.models import Vendor
from folio_storage.records.actor import Operation
from folio_storage.records.schema import days
from folio_storage.staff.additions import Addition, add_to_pages
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import Button, Panel, link, page_url
from orders.admin.base import may_receive
from orders.models import Piece, PoLine, PurchaseOrder
from orders.resources import chain
from orders.resources.views import receiving_history
from orders.workflow import statuses
from orders.workflow.claiming import delivery_times, due_dates
from orders.workflow.claiming.delivery_times import Deliveries
from orders.workflow.lines import vendor_terms
from orders.workflow.ordering import order_summaries
from orders.workflow.statuses import Status

ROWS = 10


def _buttons(request: HttpRequest, vendor: Vendor) -> list[Button]:
    actor = actor_of(request)
    buttons = []
    if actor.may(Operation.CREATE, PurchaseOrder) and vendor.status != Vendor.Status.INACTIVE:
        buttons.append(Button("New order", page_url(PurchaseOrder, "add", vendor=vendor.id), primary=True))
    if actor.may(Operation.READ, PurchaseOrder):
        buttons.append(Button("All orders", page_url(PurchaseOrder, "changelist", vendor=vendor.id)))
    return buttons


def _panels(request: HttpRequest, vendor: Vendor) -> list[Panel]:
    actor = actor_of(request)
    orders = chain.orders.readable(actor).filter(vendor=vendor.id)
    if not (actor.may(Operation.READ, PurchaseOrder) and orders.exists()):
        return []
    panels = [_open_orders(request, vendor)]
    if receiving_history.permits(actor, Operation.READ):  # These draw on pieces, titles, lines and orders.
        panels += [_late_pieces(request, vendor), _delivery_times(request, vendor)]
    return panels


def _open_orders(request: HttpRequest, vendor: Vendor) -> Panel:
    actor = actor_of(request)
    orders = chain.orders.readable(actor).filter(vendor=vendor.id, workflow_status=Status.OPEN)
    shown = list(orders.order_by(F("date_ordered").desc(nulls_last=True), "id")[:ROWS])
    headings = ["Order", "Ordered", "Type"]
    rows = [[link(order), str(days.day_or_none(order.date_ordered) or ""), order.order_type] for order in shown]
    if actor.may(Operation.READ, PoLine):
        found = order_summaries.contents_of([order.id for order in shown], PoLine.objects.filter(statuses.LIVE))
        headings.append("For")
        for order, row in zip(shown, rows, strict=True):
            row.append(str(found.get(order.id, "")))
    count = orders.count()
    see_all = Button("See all", page_url(PurchaseOrder, "changelist", show="open", vendor=vendor.id))
    summary = f"The latest {ROWS} of {count:,}" if count > ROWS else ""
    return Panel("Open orders", headings, rows, "None.", [see_all] if count > ROWS else [], summary)


def _late_pieces(request: HttpRequest, vendor: Vendor) -> Panel:
    pieces = receiving_history.readable(actor_of(request)).filter(po_line__purchase_order__vendor=vendor.id)
    late = pieces.filter(due_dates.overdue())
    count = late.count()
    oldest = late.order_by("receipt_date", "id").values_list("id", flat=True)[:ROWS]
    shown = Piece.objects.filter(id__in=list(oldest) if count else []).select_related("title", "po_line")
    rows = []
    for piece in shown.order_by("receipt_date", "id"):
        due = days.day_or_none(piece.receipt_date)
        overdue = _days(due_dates.days_overdue(piece)) if due else ""
        line = link(piece.po_line, piece.po_line.po_line_number)
        rows.append([link(piece), piece.title or piece.po_line.title_or_package, line, str(due or ""), overdue])
    claims = Button("Go to Claims", page_url(Piece, "claims", vendor=vendor.id))
    return Panel(
        "Late pieces",
        ["Piece", "Title", "Line", "Expected", "Overdue by"],
        rows,
        "Nothing needs claiming now.",
        [claims] if count and may_receive(request) else [],
        f"The oldest {ROWS} of {count:,}" if count > ROWS else "",
    )


def _delivery_times(request: HttpRequest, vendor: Vendor) -> Panel:
    recent, ever = delivery_times.deliveries_of(vendor.id, receiving_history.readable(actor_of(request)))
    promised = vendor_terms.believable_days(vendor.expected_receipt_interval)
    periods = {"In the last year": recent} | ({"At any time": ever} if ever.count > recent.count else {})
    headings = ["Received", "Copies", "Usually takes (median)", "9 in 10 came within"]
    return Panel(
        "Delivery time",
        headings if promised is None else [*headings, "Promised", "Came as promised"],
        [[period, *_figures(found, promised)] for period, found in periods.items() if found.count],
        "No copy of a one-time order has been received yet.",
    )


def _figures(found: Deliveries, promised: int | None) -> list[str]:
    figures = [f"{found.count:,}", _days(found.median), _days(found.nine_in_ten)]
    if promised is None:
        return figures
    return [*figures, _days(promised), f"{found.within(promised) * 100 // found.count}%"]


def _days(count: Decimal | int) -> str:
    return "1 day" if count == 1 else f"{count:,} days"


add_to_pages(Vendor, Addition(buttons=_buttons, panels=_panels))
