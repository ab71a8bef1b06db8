"""Moved to `orders.workflow.claiming` and `orders.services.late_pieces`."""

from orders.services.late_pieces import CLAIMED, becoming_late, pieces_mark_late
from orders.workflow.claiming import NOT_OWED, overdue, pieces_claim

__all__ = ["CLAIMED", "NOT_OWED", "becoming_late", "overdue", "pieces_claim", "pieces_mark_late"]
