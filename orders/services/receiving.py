"""Moved to `orders.workflow`."""

from orders.workflow.receiving import (
    FOLLOWING,
    FREQUENCIES,
    SETTLED,
    issues_expect,
    lines_follow_pieces,
    lines_set,
    lock_orders_of,
    pieces_expect,
    pieces_set_status,
    refuse_used_barcodes,
)

__all__ = [
    "FOLLOWING",
    "FREQUENCIES",
    "SETTLED",
    "issues_expect",
    "lines_follow_pieces",
    "lines_set",
    "lock_orders_of",
    "pieces_expect",
    "pieces_set_status",
    "refuse_used_barcodes",
]
