"""The order module's resources. Importing them registers them, in the order in which they load."""

# isort: off
from orders.resources import custom_fields
from orders.resources import chain
from orders.resources import carryovers
from orders.resources import configuration
from orders.resources import views
from orders.resources import java_module
from orders.resources import plain_tables
from orders.resources import workflows

__all__ = ["carryovers", "chain", "configuration", "custom_fields", "java_module", "plain_tables", "views", "workflows"]
