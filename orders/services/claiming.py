"""Moved to `orders.workflow` (claiming, work_lists) and `orders.services.late_pieces`."""

from collections.abc import Sequence

from folio_storage.records.actor import Actor
from folio_storage.records.workflow import Work
from folio_storage.records.working import doing
from orders.models import Piece
from orders.services.late_pieces import CLAIMED, becoming_late, pieces_mark_late
from orders.workflow import claiming
from orders.workflow.work_lists import NOT_OWED, overdue

__all__ = ["CLAIMED", "NOT_OWED", "becoming_late", "overdue", "pieces_claim", "pieces_mark_late"]


def pieces_claim(pieces: Sequence[Piece], status: str, days: int, actor: Actor, **notes: str) -> None:
    with doing(Work(actor, has_rules=True)) as work:
        claiming.pieces_claim(pieces, status, days, work, **notes)
