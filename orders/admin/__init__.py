"""The order module's pages. Importing them registers them, in the order of the sidebar."""

from orders.admin import orders, lines, eresources, pieces, titles, configuration, custom_fields, colours  # isort: skip
from orders.admin import vendors

__all__ = ["colours", "configuration", "custom_fields", "eresources", "lines", "orders", "pieces", "titles", "vendors"]
