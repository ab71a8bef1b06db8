"""The steps of an order's life. Each only sets its status: the rest follows as it does from any other way in."""

from collections.abc import Sequence
from itertools import filterfalse
from uuid import UUID

from folio_storage.records.actor import Operation
from folio_storage.records.errors import Fault, Refused, rule_fault, shown
from folio_storage.records.models import Record
from folio_storage.records.registry import resource_for
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Work
from folio_storage.records.write import storage
from orders.models import Piece, PoLine, PurchaseOrder
from orders.workflow import problems, statuses
from orders.workflow.statuses import RECEIVED, SETTLED, Status

COMPLETE = "Complete"  # The reason for closing an order that has all come.


def lines_in_order(order: PurchaseOrder) -> list[PoLine]:
    lines = order.lines.order_by("created_date", "id")
    return sorted(lines, key=lambda line: (len(line.po_line_number or ""), line.po_line_number or ""))


def live_lines(order: PurchaseOrder) -> list[PoLine]:
    return [line for line in lines_in_order(order) if not statuses.is_cancelled(line)]


def order_problems(order: PurchaseOrder, lines: Sequence[PoLine]) -> list[tuple[Record, Fault]]:
    """Returns an order's own problems, and its live lines'. It does not open until they are gone."""
    found: list[tuple[Record, Fault]] = [(order, problem) for problem in problems.date_problems(order)]
    repeats = problems.used_twice(lines, "po_line_number")
    for line in filterfalse(statuses.is_cancelled, lines):
        found += [(line, problem) for problem in problems.line_problems(line)]
        if line in repeats:
            twice = f"{shown(line.po_line_number)} is on another line"
            found.append((line, rule_fault(twice, code="notUnique", path="poLineNumber")))
    labelled = Piece.objects.filter(po_line__in=[line.id for line in lines], barcode__gt="").order_by("created_date")
    by_id = {line.id: line for line in lines}
    for piece in problems.used_twice(list(labelled), "barcode"):
        twice = f"the barcode {shown(piece.barcode)} is on another piece too"
        found.append((by_id[piece.po_line_id], rule_fault(twice, code="notUnique")))
    return found


def has_received(order: PurchaseOrder) -> bool:
    pieces = Piece.objects.filter(po_line__purchase_order=order.id, receiving_status=Piece.Status.RECEIVED)
    without_pieces = order.lines.filter(receipt_status__in=RECEIVED, pieces__isnull=True)
    return pieces.exists() or without_pieces.exists()


def can_unopen(order: PurchaseOrder) -> bool:
    return order.workflow_status == Status.OPEN and not has_received(order)


def can_join(order: PurchaseOrder, *, is_ordered: bool) -> bool:
    """Whether a book may go on it unasked. An open order is with the vendor, so it takes only what is ordered too."""
    return order.workflow_status == Status.PENDING or (order.workflow_status == Status.OPEN and is_ordered)


def has_serial(order: PurchaseOrder) -> bool:
    """Whether it has a line whose pieces come one by one, and for which opening expects none."""
    return order.lines.filter(checkin_items=True).exists()


def is_complete(order: PurchaseOrder) -> bool:
    """Whether it is an open one-time order with nothing left to come."""
    if order.workflow_status != Status.OPEN or order.order_type == PurchaseOrder.Type.ONGOING:
        return False
    lines = list(order.lines.all())
    return bool(lines) and all(map(statuses.has_nothing_to_come, lines))


def order_open(order_id: UUID, work: Work) -> int:
    """Opens an order, and returns how many pieces are now expected."""
    steps.amend([order_lock(order_id, work, Status.PENDING)], {"workflowStatus": Status.OPEN.value}, work)
    steps.finish(work)
    return Piece.objects.filter(po_line__purchase_order=order_id).exclude(receiving_status__in=SETTLED).count()


def order_unopen(order_id: UUID, work: Work) -> None:
    steps.amend([order_lock(order_id, work, Status.OPEN)], {"workflowStatus": Status.PENDING.value}, work)


def order_close(order_id: UUID, reason: str, note: str, work: Work) -> None:
    closed = {"workflowStatus": Status.CLOSED.value, "closeReason": {"reason": reason, "note": note or None}}
    steps.amend([order_lock(order_id, work, Status.PENDING, Status.OPEN)], closed, work)


def order_reopen(order_id: UUID, work: Work) -> None:
    order = order_lock(order_id, work, Status.CLOSED)
    steps.amend([order], {"workflowStatus": statuses.status_unless_closed(order)}, work)
    steps.finish(work)


def order_lock(order_id: UUID, work: Work, *allowed: str) -> PurchaseOrder:
    """Locks and returns an order, or refuses if its status is none of those allowed."""
    order = storage.lock(resource_for(PurchaseOrder), order_id, work.actor, Operation.UPDATE)
    if order.workflow_status not in allowed:
        raise Refused(rule_fault(f"it is {order.workflow_status.lower()}", code=f"order{order.workflow_status}"))
    return order
