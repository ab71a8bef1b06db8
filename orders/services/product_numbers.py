"""Moved to `orders.workflow.product_numbers`."""

from orders.workflow.product_numbers import isbn_13, spellings_of

__all__ = ["isbn_13", "spellings_of"]
