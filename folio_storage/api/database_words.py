"""What the Java module's database says of a duplicate. Other modules tell one fault from another by these words."""

from dataclasses import replace
from typing import Any

from folio_storage.records.errors import Duplicate
from folio_storage.records.resource import Resource


def with_database_words(resource: Resource[Any], duplicate: Duplicate) -> Duplicate:
    """The refusal, with those words after each of its faults."""
    return Duplicate(
        *(replace(fault, problem=f"{fault.problem} ({_words(resource, fault.path)})") for fault in duplicate.faults)
    )


def _words(resource: Resource[Any], field: str) -> str:
    form = resource.errors
    table = form.table or resource.name.replace("-", "_")
    if form.names_constraint:
        constraint = "pkey" if field == "id" else form.unique_keys.get(field, field)
        return f'duplicate key value violates unique constraint "{table}_{constraint}"'
    folded = f"lower(f_unaccent(jsonb ->> '{field}'::text))"
    key = "id" if field == "id" else form.unique_keys.get(field, folded)
    return f"{key} value already exists in table {table}"
