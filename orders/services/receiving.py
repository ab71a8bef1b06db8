"""Moved to `orders.workflow` (receiving, serials, settling, upkeep), where steps take a `Work` for an actor."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from uuid import UUID

from django.db import transaction

from folio_storage.records import writing
from folio_storage.records.actor import Actor
from folio_storage.records.errors import Refused, rule_fault, shown
from folio_storage.records.layout import Document
from folio_storage.records.registry import resource_for
from folio_storage.records.workflow import Work
from folio_storage.records.working import doing
from orders.models import Piece, PoLine, Title
from orders.services.lines import leaving_its_title
from orders.workflow import problems, receiving, serials, upkeep
from orders.workflow.patterns import FREQUENCIES, Pattern
from orders.workflow.receiving import Status
from orders.workflow.settling import lines_settle
from orders.workflow.statuses import FOLLOWING, SETTLED, Receipt
from orders.workflow.upkeep import lock_orders_of

__all__ = [
    "FOLLOWING",
    "FREQUENCIES",
    "SETTLED",
    "Receipt",
    "Status",
    "issues_expect",
    "lines_follow_pieces",
    "lines_set",
    "lock_orders_of",
    "pieces_expect",
    "pieces_set_status",
    "refuse_used_barcodes",
]


def pieces_set_status(
    pieces: Sequence[Piece], status: str, actor: Actor, barcodes: Mapping[UUID, str] | None = None
) -> None:
    with doing(Work(actor, has_rules=True)) as work:
        receiving.pieces_set_status(pieces, status, work, barcodes)


def issues_expect(
    title: Title, first: date, frequency: str, count: int, first_number: int | None, actor: Actor
) -> None:
    with doing(Work(actor, has_rules=True)) as work:
        serials.run_add(title, Pattern(first, frequency, first_number=first_number), count, work)


@transaction.atomic
def pieces_expect(title: Title, documents: Sequence[Document], actor: Actor) -> list[Piece]:
    lock_orders_of([title.po_line_id])
    return upkeep.pieces_add({title: documents}, actor)


def lines_follow_pieces(line_ids: Collection[UUID], actor: Actor) -> None:
    with doing(Work(actor, has_rules=True)) as work:
        work.at_the_end(lines_settle, line_ids)


def lines_set(updates: Iterable[tuple[PoLine, Document]], actor: Actor) -> None:
    changes = [leaving_its_title(writing.amended(line, fields)) for line, fields in updates if fields]
    writing.save(resource_for(PoLine), changes, actor)


def refuse_used_barcodes(barcodes: Mapping[UUID, str], actor: Actor) -> None:
    for piece in problems.used_twice([Piece(id=key, barcode=barcode) for key, barcode in barcodes.items()], "barcode"):
        raise Refused(rule_fault(f"the barcode {shown(piece.barcode)} is on another piece"))
