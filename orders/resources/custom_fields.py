"""The definitions of custom fields. They are registered first, so that loads bring them before any values."""

from folio_storage.records.options import (
    ErrorForm,
    GatewayOptions,
    LoadOptions,
    PullOptions,
    SearchOptions,
    StorageRules,
    WireForm,
)
from folio_storage.records.registry import register
from folio_storage.records.resource import Resource
from orders import models
from orders.services.custom_fields import definitions

PERMISSIONS = "orders-storage.custom-fields"

custom_fields = register(
    Resource(
        model=models.CustomField,
        path="/custom-fields",
        noun="custom-field",
        key="customFields",
        rules=StorageRules(
            before_save=[definitions.definitions_prepare],
            after_save=[definitions.definitions_take_values_back],
            before_delete=[definitions.definitions_remove_values],
        ),
        search=SearchOptions(ordered_by=("position",)),
        loading=LoadOptions(filled_by_rules=("refId", "order"), defines_fields=True),
        pull=PullOptions(may_be_missing=True, is_read_twice=True),
        wire=WireForm(renamed={"position": "order"}),
        errors=ErrorForm(conflict_status=(422, 422), has_bare_errors=True, names_constraint=True),
        gateway=GatewayOptions(interface_version="3.0", is_shared=True, permission_stems=(PERMISSIONS, PERMISSIONS)),
    )
)
