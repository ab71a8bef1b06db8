"""The order module's resources. Importing them registers them, in the order in which they load."""

from orders.resources import carryovers, chain, configuration, custom_fields

from orders.resources import views  # isort: skip
from orders.resources import carriage, java_module

from orders.resources import workflows  # isort: skip

__all__ = ["carriage", "carryovers", "chain", "configuration", "custom_fields", "java_module", "views", "workflows"]
