"""The order module's calls that are not plain records. Importing them adds them."""

from orders.api import calls, custom_fields

__all__ = ["calls", "custom_fields"]
