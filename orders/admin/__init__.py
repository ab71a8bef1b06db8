"""The order module's pages. Importing them registers them, in the order of the sidebar."""

from orders.admin import configuration, custom_fields, eresources, lines, orders, pieces, titles

from orders.admin import colours  # isort: skip
from orders.admin import vendors

from orders.admin import funds  # isort: skip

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
