"""What a line's statuses should be, given its order and its pieces."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple
from uuid import UUID

from django.db.models import Count, Max, Q

from folio_storage.records import tables
from folio_storage.records.history import events_of
from orders.models import Piece, PoLine, PurchaseOrder

Status, Receipt, Payment = PurchaseOrder.Status, PoLine.ReceiptStatus, PoLine.PaymentStatus
CANCELLED, PENDING = "Cancelled", "Pending"  # Both of a line's statuses have these words.
SETTLED = (Piece.Status.RECEIVED, Piece.Status.UNRECEIVABLE)
FOLLOWING = (Receipt.PENDING, Receipt.AWAITING_RECEIPT, Receipt.PARTIALLY_RECEIVED, Receipt.FULLY_RECEIVED)
RECEIVED = (Receipt.PARTIALLY_RECEIVED, Receipt.FULLY_RECEIVED)
FINISHED = (Receipt.FULLY_RECEIVED, Receipt.RECEIPT_NOT_REQUIRED, Payment.FULLY_PAID, Payment.PAYMENT_NOT_REQUIRED)
LIVE = ~Q(receipt_status=CANCELLED) & ~Q(payment_status=CANCELLED)


class Statuses(NamedTuple):
    receipt_status: str
    payment_status: str


@dataclass
class Tally:
    """Counts of a line's pieces. Supplements are awaited and received, but are no copies."""

    received: int = 0
    written_off: int = 0
    awaited: int = 0
    physical_copies: int = 0
    electronic_copies: int = 0
    last_received: datetime | None = None

    @property
    def pieces(self) -> int:
        return self.received + self.written_off + self.awaited


def tallies_of(line_ids: Collection[UUID]) -> dict[UUID, Tally]:
    tallies: dict[UUID, Tally] = defaultdict(Tally)
    groups = Piece.objects.filter(tables.among(line_ids, "po_line")).values_list(
        "po_line", "receiving_status", "format", "supplement"
    )
    for line_id, status, piece_format, is_supplement, count, last in groups.annotate(Count("id"), Max("received_date")):
        tally = tallies[line_id]
        if status == Piece.Status.RECEIVED:
            tally.received += count
            tally.last_received = max(filter(None, (tally.last_received, last)), default=None)
        elif status == Piece.Status.UNRECEIVABLE:
            tally.written_off += count
        else:
            tally.awaited += count
        if not is_supplement and piece_format == Piece.Format.ELECTRONIC:
            tally.electronic_copies += count
        elif not is_supplement:
            tally.physical_copies += count
    return tallies


def statuses_of(line: PoLine) -> Statuses:
    return Statuses(line.receipt_status, line.payment_status)


def is_cancelled(line: PoLine) -> bool:
    return CANCELLED in statuses_of(line)


def order_is_cancelled(order: PurchaseOrder) -> bool:
    return order.workflow_status == Status.CLOSED and (order.close_reason or {}).get("reason") == CANCELLED


def status_unless_closed(order: PurchaseOrder) -> str:
    """Returns its status, or the one before it was closed. One that came closed goes by its order date."""
    if order.workflow_status != Status.CLOSED:
        return order.workflow_status
    earlier = events_of(PurchaseOrder).filter(id=order.id).exclude(workflow_status=Status.CLOSED).order_by("pgh_id")
    status = earlier.values_list("workflow_status", flat=True).last()
    return str(status or (Status.OPEN if order.date_ordered else Status.PENDING))


def has_nothing_to_come(line: PoLine) -> bool:
    return is_cancelled(line) or line.receipt_status in FINISHED


def cancelled(statuses: Statuses) -> Statuses:
    """Returns the statuses after cancelling. What has been received or paid in full stays so."""
    return Statuses(*(status if status in FINISHED else CANCELLED for status in statuses))


def unopened(statuses: Statuses) -> Statuses:
    """Returns the statuses without what opening gave them."""
    given = (Receipt.AWAITING_RECEIPT, Receipt.ONGOING, Payment.AWAITING_PAYMENT, Payment.ONGOING)
    return Statuses(*(PENDING if status in given else status for status in statuses))


def settled_statuses(line: PoLine, order: PurchaseOrder, tally: Tally, missing: int) -> Statuses:
    """Returns the statuses that a line should have. `missing` counts the copies that have no piece."""
    receipt, payment = statuses_of(line)
    if order.workflow_status == Status.OPEN:
        is_ongoing = order.order_type == PurchaseOrder.Type.ONGOING
        if receipt == PENDING:
            receipt = Receipt.ONGOING if is_ongoing else Receipt.AWAITING_RECEIPT
        if payment == PENDING:
            payment = Payment.ONGOING if is_ongoing else Payment.AWAITING_PAYMENT
    if receipt in FOLLOWING and tally.pieces:
        receipt = _following_pieces(receipt, tally, tally.awaited + missing, is_open_ended=line.checkin_items)
    statuses = Statuses(str(receipt), str(payment))
    return cancelled(statuses) if order_is_cancelled(order) and CANCELLED not in statuses else statuses


def _following_pieces(receipt: str, tally: Tally, to_come: int, *, is_open_ended: bool) -> str:
    """Returns the receipt status by the pieces. If they come one by one, only a person can end it."""
    if receipt == PENDING and not tally.received:
        return PENDING
    if not to_come and (not is_open_ended or receipt == Receipt.FULLY_RECEIVED):
        return Receipt.FULLY_RECEIVED
    return Receipt.PARTIALLY_RECEIVED if tally.received else Receipt.AWAITING_RECEIPT
