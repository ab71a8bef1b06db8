"""The order module's resources. Importing them registers them, in the order in which they load."""

# isort: off
from orders.resources import custom_fields, chain, carryovers, configuration, views
from orders.resources import java_module, plain_tables, workflows

__all__ = ["carryovers", "chain", "configuration", "custom_fields", "java_module", "plain_tables", "views", "workflows"]
