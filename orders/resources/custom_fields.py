"""The definitions of custom fields. They are registered first, so that loads bring them before any values."""

from folio_storage.records.registry import register
from folio_storage.records.resource import Resource
from orders import models
from orders.services.custom_fields import definitions
from orders.workflow.custom_fields import CustomFieldWorkflow

PERMISSIONS = "orders-storage.custom-fields"

custom_fields = register(
    Resource(
        model=models.CustomField,
        path="/custom-fields",
        noun="custom-field",
        key="customFields",
        before_save=definitions.definitions_prepare,
        after_save=definitions.definitions_take_values_back,
        before_delete=definitions.definitions_remove_values,
        workflow=CustomFieldWorkflow(),
        ordered_by=("position",),
        filled_by_rules=("refId", "order"),
        defines_fields=True,
        renamed={"position": "order"},
        conflict_status=(422, 422),
        has_bare_errors=True,
        interface_version="3.0",
        permission_stems=(PERMISSIONS, PERMISSIONS),
    )
)
