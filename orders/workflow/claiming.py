"""What is overdue, and claiming it."""

from collections.abc import Sequence

from django.db.models import Exists, OuterRef, Q

from folio_storage.records import timestamps, writing
from folio_storage.records.actor import Actor
from folio_storage.records.registry import resource_for
from orders.models import Piece, PoLine, PurchaseOrder
from orders.services.late_pieces import becoming_late

NOT_OWED = (PoLine.ReceiptStatus.CANCELLED, PoLine.ReceiptStatus.RECEIPT_NOT_REQUIRED)


def overdue() -> Q:
    """Pieces to claim, whether or not the job has run. Nothing is owed on a closed order or a cancelled line."""
    not_owed = Q(purchase_order__workflow_status=PurchaseOrder.Status.CLOSED) | Q(receipt_status__in=NOT_OWED)
    is_closed = Exists(PoLine.objects.filter(not_owed, id=OuterRef("po_line")))
    return (Q(receiving_status=Piece.Status.LATE) | becoming_late()) & Q(~is_closed)


def pieces_claim(pieces: Sequence[Piece], status: str, days: int, actor: Actor, **notes: str) -> None:
    """Marks claims as sent or delayed. Each piece is late again after that many days."""
    claim = {
        "receivingStatus": status,
        "claimingInterval": days,
        "statusUpdatedDate": timestamps.text(timestamps.now()),
    }
    claim |= {name: note for name, note in notes.items() if note}
    writing.save(resource_for(Piece), [writing.amended(piece, claim) for piece in pieces], actor)
