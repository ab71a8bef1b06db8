"""The order module's pages. Importing them registers them, in the order of the sidebar."""

# isort: off
from orders.admin.ordering import order_page
from orders.admin.lines import line_page, eresources
from orders.admin.receiving import pieces, titles
from orders.admin.lists import configuration, custom_fields
from orders.admin import appearance
from orders.admin import vendors
from orders.admin import funds

__all__ = [
    "appearance",
    "configuration",
    "custom_fields",
    "eresources",
    "funds",
    "line_page",
    "order_page",
    "pieces",
    "titles",
    "vendors",
]
