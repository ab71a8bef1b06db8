"""The small resources around orders."""

from functools import partial

from acquisitions.protection import UnitsAmongExtras, UnitsOf, UnitsOfEach
from folio_storage.records.options import (
    ErrorForm,
    GatewayOptions,
    LoadOptions,
    PullOptions,
    Retirement,
    StorageRules,
    WireForm,
)
from folio_storage.records.registry import register
from folio_storage.records.resource import Resource
from orders import models, reference_data
from orders.resources.chain import lines
from orders.services.custom_fields.field_types import described
from orders.services.custom_fields.values import values_check
from orders.services.lists import batches_prepare, categories_check_unused

prefixes = register(
    Resource(
        model=models.Prefix,
        path="/orders-storage/configuration/prefixes",
        noun="prefix",
        key="prefixes",
        plural="prefixes",
        named_by="name",
        retirement=Retirement("deprecated"),
        wire=WireForm(has_metadata=False),
        errors=ErrorForm(conflict_status=(422, 422)),
        gateway=GatewayOptions(interface_version="1.1"),
    )
)

suffixes = register(
    Resource(
        model=models.Suffix,
        path="/orders-storage/configuration/suffixes",
        noun="suffix",
        key="suffixes",
        plural="suffixes",
        named_by="name",
        retirement=Retirement("deprecated"),
        wire=WireForm(has_metadata=False),
        errors=ErrorForm(conflict_status=(422, 422)),
        gateway=GatewayOptions(interface_version="1.1"),
    )
)

reasons_for_closure = register(
    Resource(
        model=models.ReasonForClosure,
        path="/orders-storage/configuration/reasons-for-closure",
        noun="reason-for-closure",
        key="reasonsForClosure",
        plural="reasons-for-closure",
        named_by="reason",
        reference_data=reference_data.REASONS,
        wire=WireForm(has_metadata=False),
        errors=ErrorForm(conflict_status=(422, 422)),
    )
)

template_categories = register(
    Resource(
        model=models.OrderTemplateCategory,
        path="/orders-storage/order-template-categories",
        noun="order-template-category",
        key="orderTemplateCategories",
        plural="order-template-categories",
        named_by="name",
        rules=StorageRules(before_delete=[categories_check_unused]),
        wire=WireForm(has_metadata=False, requires_version=True),
        errors=ErrorForm(conflict_status=(422, 422)),
    )
)

templates = register(
    Resource(
        model=models.OrderTemplate,
        path="/orders-storage/order-templates",
        noun="order-template",
        key="orderTemplates",
        named_by="template_name",
        custom_fields=partial(described, None),
        protection=UnitsAmongExtras(),
        rules=StorageRules(before_save=[values_check]),
        wire=WireForm(has_metadata=False),
        errors=ErrorForm(conflict_status=(422, 422)),
    )
)

settings = register(
    Resource(
        model=models.Setting,
        path="/orders-storage/settings",
        noun="setting",
        key="settings",
        named_by="key",
        wire=WireForm(requires_version=True),
        errors=ErrorForm(unique_keys={"key": "lower(jsonb ->> 'key'::text)"}),
    )
)

export_history = register(
    Resource(
        model=models.ExportHistory,
        path="/orders-storage/export-history",
        noun="export-history",
        key="exportHistories",
        plural="export-histories",
        protection=UnitsOfEach("exported_po_line_ids", lines),
        wire=WireForm(has_metadata=False),
        errors=ErrorForm(unique_keys={"exportJobId": "(jsonb ->> 'exportJobId'::text)"}),
    )
)

batch_tracking = register(
    Resource(
        model=models.BatchTracking,
        path="/orders-storage/batch-tracking",
        noun="batch-tracking",
        key="batchTrackings",
        protection=UnitsOf(id=lines),
        rules=StorageRules(before_save=[batches_prepare]),
        loading=LoadOptions(filled_by_rules=("createdDate",)),
        pull=PullOptions(may_be_missing=True),
        wire=WireForm(renamed={"started": "createdDate"}, requires_version=True),
        errors=ErrorForm(names_constraint=True),
    )
)
