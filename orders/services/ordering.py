"""Moved to `orders.workflow` (ordering, duplicating, numbering, carrying), where steps take a `Work` for an actor."""

from collections.abc import Sequence
from uuid import UUID

from folio_storage.records.actor import Actor
from folio_storage.records.layout import Document
from folio_storage.records.registry import resource_for
from folio_storage.records.workflow import Work
from folio_storage.records.working import doing
from orders.models import Piece, PoLine, PurchaseOrder
from orders.services import numbers
from orders.workflow import carrying, duplicating, ordering
from orders.workflow.copies import MOST_PIECES_PER_LINE
from orders.workflow.duplicating import NOT_DUPLICATED
from orders.workflow.numbering import new_po_number
from orders.workflow.ordering import lines_in_order
from orders.workflow.settling import lines_settle
from orders.workflow.statuses import CANCELLED, Payment, Receipt, Status

__all__ = [
    "CANCELLED",
    "MOST_PIECES_PER_LINE",
    "NOT_DUPLICATED",
    "Payment",
    "Receipt",
    "Status",
    "line_pass_on",
    "lines_in_order",
    "lines_open",
    "new_line_number",
    "new_po_number",
    "order_close",
    "order_duplicate",
    "order_open",
    "order_pass_on",
    "order_reopen",
]


def new_line_number(order: PurchaseOrder, actor: Actor) -> str | None:
    return order.po_number and f"{order.po_number}-{numbers.line_numbers_take(order.id, 1, actor, past_used=True)[0]}"


def order_open(order_id: UUID, actor: Actor) -> int:
    with doing(Work(actor, has_rules=True)) as work:
        return ordering.order_open(order_id, work)


def lines_open(order: PurchaseOrder, lines: Sequence[PoLine], actor: Actor) -> int:
    pieces = Piece.objects.filter(po_line__in=lines)
    before = pieces.count()
    with doing(Work(actor, has_rules=True)) as work:
        lines_settle([line.id for line in lines], work)
    return max(pieces.count() - before, 0)


def order_close(order_id: UUID, reason: str, note: str, actor: Actor) -> None:
    with doing(Work(actor, has_rules=True)) as work:
        ordering.order_close(order_id, reason, note, work)


def order_reopen(order_id: UUID, actor: Actor) -> None:
    with doing(Work(actor, has_rules=True)) as work:
        ordering.order_reopen(order_id, work)


def order_duplicate(order: PurchaseOrder, actor: Actor) -> PurchaseOrder:
    with doing(Work(actor)) as work:
        return duplicating.order_duplicate(order, work)


def order_pass_on(order: PurchaseOrder, before: Document, actor: Actor) -> None:
    carrying.order_pass_on(order, resource_for(PurchaseOrder).build(before), actor)


def line_pass_on(line: PoLine, before: Document, actor: Actor) -> None:
    carrying.lines_pass_on([(line, resource_for(PoLine).build(before))], actor)
