"""The order module's resources. Importing them registers them, in the order in which they load."""

from orders.resources import custom_fields, chain, carryovers, configuration, lists, merging, views, carriage  # isort: skip

__all__ = ["carriage", "carryovers", "chain", "configuration", "custom_fields", "lists", "merging", "views"]
