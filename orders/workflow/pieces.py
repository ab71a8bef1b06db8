"""What happens when a person saves or deletes a piece."""

from collections.abc import Sequence
from uuid import UUID

from folio_storage.records import timestamps, types
from folio_storage.records.changes import Change
from folio_storage.records.registry import resource_for
from folio_storage.records.workflow import Draft, Work, Workflow
from orders.models import Piece, Title
from orders.workflow import receiving


class PieceWorkflow(Workflow[Piece]):
    def fill_in(self, drafts: Sequence[Draft], work: Work) -> None:
        for document, before in drafts:
            title_id = document.get("titleId", "")
            if types.is_uuid(title_id) and title_id != before.get("titleId"):
                title = resource_for(Title).readable(work.actor).filter(id=title_id).first()
                document |= {"poLineId": str(title.po_line_id)} if title else {}

    def hold(self, records: Sequence[Piece]) -> None:
        stored = Piece.objects.filter(id__in=[piece.id for piece in records]).values_list("po_line", flat=True)
        receiving.lock_orders_of({*stored, *(piece.po_line_id for piece in records)})

    def complete(self, changes: Sequence[Change[Piece]], work: Work) -> None:
        for change in changes if work.has_rules else ():
            piece = change.record
            if change.alters("receiving_status") and piece.receiving_status == Piece.Status.RECEIVED:
                piece.received_date = piece.received_date or timestamps.now()
            elif change.alters("receiving_status") and change.stored and change.stored.receiving_status == "Received":
                piece.received_date = None
            if piece.barcode and change.alters("barcode"):
                receiving.refuse_used_barcodes({piece.id: piece.barcode}, work.actor)

    def follow(self, changes: Sequence[Change[Piece]], work: Work) -> None:
        if work.has_rules:
            self.before_delete([piece for change in changes for piece in (change.record, change.stored) if piece], work)

    def before_delete(self, records: Sequence[Piece], work: Work) -> None:
        work.at_the_end(_lines_follow, (piece.po_line_id for piece in records))


def _lines_follow(line_ids: list[UUID], work: Work) -> None:
    receiving.lines_follow_pieces(line_ids, work.actor)
