"""What the Java module's database says of a duplicate. mod-orders tells one fault from another by these words."""

from dataclasses import replace
from typing import Any

from folio_storage.records.errors import Duplicate
from folio_storage.records.resource import Resource

# Those that are not the resource's name with underscores.
TABLES = {
    "purchase-orders": "purchase_order",
    "po-lines": "po_line",
    "eresources": "eresource",
    "order-invoice-relns": "order_invoice_relationship",
    "routing-lists": "routing_list",
    "units": "acquisitions_unit",
    "memberships": "acquisitions_unit_membership",
    "acquisition-methods": "acquisition_method",
    "instance-relationship-types": "instance_relationship_type",
}

# For these tables, the Java module passes on PostgreSQL's message instead of rewording it.
UNREWORDED = ("purchase_order", "po_line", "titles", "pieces", "eresource", "batch_tracking", "custom_fields")

# The indexed expression, where it is not the one field with its case and accents folded.
KEYS = {
    "id": "id",
    "key": "lower(jsonb ->> 'key'::text)",
    "exportJobId": "(jsonb ->> 'exportJobId'::text)",
    "purchaseOrderId, invoiceId": "lower(f_unaccent(concat_space_sql("
    "VARIADIC ARRAY[jsonb ->> 'purchaseOrderId'::text, jsonb ->> 'invoiceId'::text])))",
}
CONSTRAINTS = {"id": "pkey", "poNumber": "po_number_unique_idx"}


def with_database_words(resource: Resource[Any], duplicate: Duplicate) -> Duplicate:
    table = TABLES.get(resource.name, resource.name.replace("-", "_"))
    return Duplicate(
        *(replace(fault, problem=f"{fault.problem} ({_words(table, fault.path)})") for fault in duplicate.faults)
    )


def _words(table: str, field: str) -> str:
    if table in UNREWORDED:
        return f'duplicate key value violates unique constraint "{table}_{CONSTRAINTS.get(field, field)}"'
    key = KEYS.get(field, f"lower(f_unaccent(jsonb ->> '{field}'::text))")
    return f"{key} value already exists in table {table}"
