"""The order module's resources. Importing them registers them, in the order in which they load."""

from orders.resources import custom_fields, chain, carryovers, configuration, views  # isort: skip
from orders.resources import carriage, java_module, workflows  # isort: skip

__all__ = ["carriage", "carryovers", "chain", "configuration", "custom_fields", "java_module", "views", "workflows"]
