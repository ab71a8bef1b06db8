"""Moved to `orders.workflow`."""

from orders.workflow.ordering import (
    CANCELLED,
    MOST_PIECES_PER_LINE,
    NOT_DUPLICATED,
    line_pass_on,
    lines_in_order,
    lines_open,
    new_line_number,
    new_po_number,
    order_close,
    order_duplicate,
    order_open,
    order_pass_on,
    order_reopen,
)

__all__ = [
    "CANCELLED",
    "MOST_PIECES_PER_LINE",
    "NOT_DUPLICATED",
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
