"""The tables on an order's page."""

from collections.abc import Sequence

from django.db.models import Count, Q
from django.http import HttpRequest
from django.utils.html import format_html

from folio_storage.gateway import runs_alone
from folio_storage.records.actor import Operation
from folio_storage.records.registry import resource_for
from folio_storage.staff.names import actor_of
from folio_storage.staff.page_work import sentence
from folio_storage.staff.parts import Button, Panel, link, page_url
from folio_storage.staff.wording import badge, fault_in_words
from orders.admin.base import may_receive
from orders.models import Piece, PoLine, PurchaseOrder
from orders.resources import chain
from orders.workflow import statuses
from orders.workflow.funds import line_totals
from orders.workflow.lines import prices
from orders.workflow.ordering import cancellations, life_cycle


def problems_panel(order: PurchaseOrder, lines: Sequence[PoLine]) -> list[Panel]:
    rows = [
        [link(record), sentence(fault_in_words(problem, resource_for(type(record))))]
        for record, problem in life_cycle.order_problems(order, lines)
    ]
    is_pending = order.workflow_status == PurchaseOrder.Status.PENDING
    title = "To mend before it can be opened" if is_pending else "Problems to mend"
    return [Panel(title, ["Where", "What is wrong"], rows, "", tone="warning")] if rows else []


def lines_panel(request: HttpRequest, order: PurchaseOrder, lines: Sequence[PoLine]) -> Panel:
    actor = actor_of(request)
    reasons = cancellations.reasons_for(lines)
    pieces = chain.pieces.readable(actor).filter(po_line__in=lines)
    counted = pieces.values_list("po_line").annotate(
        received=Count("id", filter=Q(receiving_status=Piece.Status.RECEIVED)), piece_count=Count("id")
    )
    progress = {line_id: (received, piece_count) for line_id, received, piece_count in counted}
    whole, spent = line_totals.whole_prices(lines), line_totals.spent_on_cancelled(lines)
    rows = []
    for line in lines:
        price = line_totals.in_words(whole[line.id])
        received, piece_count = progress.get(line.id, (0, 0))
        if line.id in reasons:
            status = format_html("{} {}", badge(statuses.CANCELLED), reasons[line.id].removeprefix(statuses.CANCELLED))
            came = f" {line_totals.in_words(spent[line.id])} spent" if line.id in spent else ""
            state = [
                format_html("<s>{}</s>{}", price, came),
                status,
                _progress(received, piece_count) if received else "",
            ]
        else:
            state = [price, badge(line.receipt_status), _progress(received, piece_count)]
        rows.append([link(line), prices.line_quantity(line), *state])
    total = line_totals.added(spent.get(line.id, {}) if line.id in reasons else whole[line.id] for line in lines)
    summary = f"Total {line_totals.in_words(total)}" if total else ""
    all_received = sum(received for received, _ in progress.values())
    # A cancelled line expects no more than has come.
    all_pieces = sum(received if line_id in reasons else count for line_id, (received, count) in progress.items())
    if all_pieces:
        summary += f" · {all_received} of {all_pieces} pieces received"
    headings = ["Line", "Quantity", "Price", "Receipt status", "Received"]
    buttons = _line_buttons(request, order, has_lines=bool(lines), has_pieces=bool(progress))
    return Panel("Lines", headings, rows, "Add a line for each title that you order.", buttons, summary)


def _line_buttons(request: HttpRequest, order: PurchaseOrder, *, has_lines: bool, has_pieces: bool) -> list[Button]:
    buttons = []
    if order.workflow_status == PurchaseOrder.Status.OPEN and has_pieces and may_receive(request):
        buttons.append(Button("Receive", page_url(Piece, "receive", order=order.id)))
    if actor_of(request).may(Operation.CREATE, PoLine) and order.workflow_status != PurchaseOrder.Status.CLOSED:
        buttons.append(Button("Add a line", page_url(PoLine, "add", purchaseOrderId=order.id), primary=not has_lines))
        if runs_alone():
            buttons.append(Button("Import lines", page_url(order, "import-lines")))
    return buttons


def _progress(received: int, piece_count: int) -> str:
    template = (
        '<span class="folio-whole"><progress value="{0}" max="{1}" aria-hidden="true"></progress>{0} of {1}</span>'
    )
    return format_html(template, received, piece_count) if piece_count else ""
