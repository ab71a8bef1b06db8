"""The tables on an order's page."""

from collections.abc import Sequence

from django.db.models import Count, Q
from django.http import HttpRequest
from django.utils.html import format_html

from folio_storage.records.actor import Operation
from folio_storage.records.registry import resource_for
from folio_storage.records.workflow import runs_alone
from folio_storage.staff.acting import sentence
from folio_storage.staff.names import actor_of
from folio_storage.staff.parts import Button, Panel, link, page_url
from folio_storage.staff.wording import badge, fault_in_words
from orders.models import Piece, PoLine, PurchaseOrder
from orders.resources import chain
from orders.workflow import cancelling, ordering, prices, statuses


def problems_panel(order: PurchaseOrder, lines: Sequence[PoLine]) -> list[Panel]:
    rows = [
        [link(record), sentence(fault_in_words(problem, resource_for(type(record))))]
        for record, problem in ordering.order_problems(order, lines)
    ]
    is_pending = order.workflow_status == PurchaseOrder.Status.PENDING
    title = "To mend before it can be opened" if is_pending else "Problems to mend"
    return [Panel(title, ["Where", "What is wrong"], rows, "", tone="warning")] if rows else []


def lines_panel(request: HttpRequest, order: PurchaseOrder, lines: Sequence[PoLine]) -> Panel:
    actor, reasons = actor_of(request), cancelling.reasons_for(lines)
    pieces = chain.pieces.readable(actor).filter(po_line__in=lines)
    counted = pieces.values_list("po_line").annotate(
        received=Count("id", filter=Q(receiving_status=Piece.Status.RECEIVED)), every=Count("id")
    )
    progress = {line_id: (received, every) for line_id, received, every in counted}
    rows = []
    for line in lines:
        price = prices.in_currency(prices.line_price(line), line.cost["currency"])
        received, every = progress.get(line.id, (0, 0))
        if line.id in reasons:
            status = format_html("{} {}", badge(statuses.CANCELLED), reasons[line.id])
            state = [format_html("<s>{}</s>", price), status, _progress(received, every) if received else ""]
        else:
            state = [price, badge(line.receipt_status), _progress(received, every)]
        rows.append([link(line), prices.line_quantity(line), *state])
    add = Button("Add a line", page_url(PoLine, "add", purchaseOrderId=order.id), primary=not lines)
    more = [Button("Import lines", page_url(order, "import-lines"))] if runs_alone() else []
    may_add = actor.may(Operation.CREATE, PoLine) and order.workflow_status != PurchaseOrder.Status.CLOSED
    summary = f"Total {total_in_words(lines)}" if lines else ""
    if live := [counts for line_id, counts in progress.items() if line_id not in reasons]:
        summary += " · {} of {} pieces received".format(*map(sum, zip(*live, strict=True)))
    headings = ["Line", "Quantity", "Price", "Receipt status", "Received"]
    return Panel(
        "Lines", headings, rows, "Add a line for each title that you order.", [add, *more] if may_add else [], summary
    )


def total_in_words(lines: Sequence[PoLine]) -> str:
    return " + ".join(prices.in_currency(total, currency) for currency, total in prices.totals(lines).items()) or "0"


def _progress(received: int, every: int) -> str:
    template = (
        '<span class="folio-whole"><progress value="{0}" max="{1}" aria-hidden="true"></progress>{0} of {1}</span>'
    )
    return format_html(template, received, every) if every else ""
