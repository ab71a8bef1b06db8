"""Takes back what opening did to an order's lines."""

from collections.abc import Sequence
from datetime import date
from uuid import UUID

from folio_storage.records.actor import Actor
from folio_storage.records.registry import resource_for
from folio_storage.records.workflow.hooks import Work
from orders.models import Piece, PoLine, PurchaseOrder
from orders.workflow import rule_writes, statuses
from orders.workflow.claiming import due_dates
from orders.workflow.lines import copies, online_access, propagation, vendor_terms
from orders.workflow.statuses import PENDING, Receipt


def lines_unopen(
    lines: Sequence[PoLine], usual_day: date | None, actor: Actor, *, was_promised: bool | None = None
) -> None:
    """Removes the lines' untouched pieces, and the statuses and the date that opening gave.

    A day that the vendor promised was given to every line, and any other only to those that are claimed.
    """
    if was_promised is None and usual_day and lines:
        was_promised = vendor_terms.delivery_days(lines[0].purchase_order) is not None
    pieces = rule_writes.pieces_of([line.id for line in lines])
    edits, untouched = [], []
    for line in lines:
        own = pieces[line.id]
        pending = rule_writes.altered(line, **statuses.unopened(statuses.statuses_of(line))._asdict())
        untouched += [piece for piece in own if copies.is_untouched(piece, line)]
        is_written_off = own and not any(piece.receiving_status == Piece.Status.RECEIVED for piece in own)
        if line.receipt_status in (Receipt.AWAITING_RECEIPT, Receipt.ONGOING) or (
            line.receipt_status == Receipt.FULLY_RECEIVED and is_written_off
        ):
            pending.receipt_status, pending.receipt_date = PENDING, None
        was_dated = usual_day and (line.claiming_active or was_promised)
        for piece_format in copies.KINDS[line.order_format].values():
            if was_dated and due_dates.due_day(line, piece_format) == usual_day:
                pending = propagation.with_due_day(pending, piece_format, None)
        if not resource_for(PoLine).is_same(pending, line):
            edits.append((pending, line))
    rule_writes.pieces_remove(untouched, actor)
    propagation.lines_redate(edits, actor)
    changed = [(line, online_access.edited_terms(line, before)) for line, before in edits]
    online_access.eresources_set([(line, terms) for line, terms in changed if terms], actor)


def restored_lines_unopen(line_ids: list[UUID], work: Work) -> None:
    """Unopens restored lines whose order has gone back to pending while they were away."""
    lines = PoLine.objects.filter(id__in=line_ids, purchase_order__workflow_status=PurchaseOrder.Status.PENDING)
    lines_unopen([line for line in lines if line.receipt_status != PENDING], None, work.actor)
