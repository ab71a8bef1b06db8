"""Moved to `orders.workflow.prices`."""

from orders.workflow.prices import estimated_price, line_price, line_quantity, totals

__all__ = ["estimated_price", "line_price", "line_quantity", "totals"]
