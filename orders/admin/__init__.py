"""The order module's pages. Importing them registers them, in the order of the sidebar."""

from orders.admin import orders, lines, eresources, pieces, titles, configuration, custom_fields, colours  # isort: skip
from orders.admin import vendors, funds  # isort: skip

__all__ = [
    "colours",
    "configuration",
    "custom_fields",
    "eresources",
    "funds",
    "lines",
    "orders",
    "pieces",
    "titles",
    "vendors",
]
