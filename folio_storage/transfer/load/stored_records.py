"""Finds which stored record a row means."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any
from uuid import UUID

from django.db.models.functions import Lower

from folio_storage.records import tables
from folio_storage.records.actor import Actor
from folio_storage.records.errors import Fault, rule_fault
from folio_storage.records.layout import as_uuid
from folio_storage.records.read import by_name
from folio_storage.records.resource import Resource
from folio_storage.records.schema import types
from folio_storage.records.write import checks
from folio_storage.transfer.sheets.headings import key_columns
from folio_storage.transfer.source import Row


def key_of(resource: Resource[Any], row: Row) -> list[str] | None:
    values = [row.document.get(resource.wire_name(column)) for column in key_columns(resource)]
    return (
        [str(value) for value in values] if values and all(isinstance(value, str | int) for value in values) else None
    )


def mark_of(resource: Resource[Any], row: Row) -> list[str] | None:
    """What two rows without ids have in common if they mean the same record."""
    name = resource.coded_by and row.document.get("name")
    return key_of(resource, row) or (["", str(name).casefold()] if name else None)


def stored_records(resource: Resource[Any], rows: Sequence[Row], actor: Actor) -> list[Any]:
    """For each row, the record that has its id, or failing an id its name; or None."""
    ids = [
        as_uuid(given) if isinstance(given := row.document.get("id"), str) and types.is_uuid(given) else None
        for row in rows
    ]
    keys = {
        position: key
        for position, row in enumerate(rows)
        if row.document.get("id") is None and (key := key_of(resource, row))
    }
    for position, matches in _matches(resource, keys, actor).items():
        if len(matches) > 1:
            path = resource.wire_name(key_columns(resource)[0])
            rows[position].faults.append(
                rule_fault(f"matches {len(matches)} stored {resource.plural}; give the id", path=path)
            )
        elif matches:
            ids[position] = matches[0]
    if resource.coded_by:
        _refuse_shared_names(resource, rows, actor)
    records = {record.id: record for record in resource.readable(actor).filter(tables.among(list(filter(None, ids))))}
    return [records.get(record_id) for record_id in ids]


def _refuse_shared_names(resource: Resource[Any], rows: Sequence[Row], actor: Actor) -> None:
    """A row with neither id nor code goes by its name, so that must be one record's."""
    names = [
        (row, str(row.document.get("name"))) for row in rows if not (row.document.get("id") or key_of(resource, row))
    ]
    found = by_name.by_folded_text(resource.readable(actor), "name", [name for _, name in names])
    for row, name in names:
        if len(matches := found.get(name, [])) > 1:
            row.faults.append(rule_fault(f"is that of {len(matches)} {resource.plural}; give the code", path="name"))


def other_parents(resource: Resource[Any], record: Any, stored: Any) -> list[Fault]:
    """A number that leads to another parent's record is more likely mistyped than a move."""
    problem = f"is not that of the stored “{stored}”; to move that {resource.noun}, give its id"
    return [
        rule_fault(problem, path=resource.wire_name(reference.attname))
        for reference in checks.references(type(stored))  # type: ignore[arg-type]
        if getattr(record, reference.attname) != getattr(stored, reference.attname)
    ]


def _matches(resource: Resource[Any], keys: dict[int, list[str]], actor: Actor) -> dict[int, list[UUID]]:
    if not keys:
        return {}
    columns, records = key_columns(resource), resource.readable(actor)
    kind = resource.layout.shape.members[resource.wire_name(columns[0])]
    firsts = {key[0] for key in keys.values()}
    if len(columns) == 1 and isinstance(kind, types.Text):
        found = by_name.by_folded_text(records, columns[0], firsts)
        same = _sameness(resource)
        return {
            position: [record_id for record_id, text in found.get(key[0], []) if same(text) == same(key[0])]
            for position, key in keys.items()
        }
    by_key = defaultdict(list)
    if isinstance(kind, types.Uuid):
        records = records.filter(tables.among([UUID(first) for first in firsts if types.is_uuid(first)], columns[0]))
    for record_id, *values in records.values_list("id", *columns):
        by_key[tuple(str(value).casefold() for value in values)].append(record_id)
    return {position: by_key[tuple(value.casefold() for value in key)] for position, key in keys.items()}


def _sameness(resource: Resource[Any]) -> Callable[[str], str]:
    """What else two names must share, where the unique constraint folds less than a search does."""
    for constraint in resource.model._meta.constraints:
        if getattr(constraint, "fields", None):
            return str
        if any(isinstance(part, Lower) for whole in getattr(constraint, "expressions", ()) for part in whole.flatten()):
            return str.lower
    return lambda text: ""
