"""The order module's pages. Importing them registers them, in the order of the sidebar."""

from orders.admin import orders, lines, eresources, pieces, titles, configuration  # isort: skip

__all__ = ["configuration", "eresources", "lines", "orders", "pieces", "titles"]
