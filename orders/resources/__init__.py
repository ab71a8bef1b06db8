"""The order module's resources. Importing them registers them."""

from orders.resources import chain, configuration, lists, views

__all__ = ["chain", "configuration", "lists", "views"]
