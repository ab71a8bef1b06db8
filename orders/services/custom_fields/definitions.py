"""How definitions are saved, replaced as a list, and deleted."""

import re
from collections.abc import Sequence
from dataclasses import replace
from uuid import UUID

from django.db import transaction

from folio_storage.records import tables
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.changes import Change, Origin
from folio_storage.records.custom_fields import is_carried_over
from folio_storage.records.errors import Forbidden, rule_fault, shown
from folio_storage.records.history import DELETED, events_of, recorded_as
from folio_storage.records.registry import resource_for
from folio_storage.records.schema.types import LARGEST_INTEGER
from folio_storage.records.write import storage
from orders.models import CustomField
from orders.models.custom_fields import PLAIN_TEXT, TEXT_TYPES
from orders.services.custom_fields import keys, locks, rules, usage
from orders.services.custom_fields.rules import Breach, breach
from orders.services.custom_fields.usage import Removal

_is_key = re.compile("[A-Za-z0-9_]{1,100}").fullmatch


def definitions_prepare(changes: Sequence[Change[CustomField]], actor: Actor) -> None:
    locks.hold_definitions()
    faults = [
        replace(fault, record_id=change.record.id)
        for change in changes
        if not is_carried_over(change)
        for fault in rules.breaches(change.record, change.stored)
    ]
    if faults:
        raise Breach(*faults)
    for change in changes:
        definition_complete(change)
        keys.options_number(change.record, change.stored)
    _give_keys_and_positions(changes)
    usage.values_remove(option_removals(changes), actor)


def definition_complete(change: Change[CustomField]) -> None:
    """Fills in what follows from the definition itself, and from the stored one."""
    field, stored = change.record, change.stored
    if stored:
        keys.options_recognise(field, stored)
    if not is_carried_over(change):
        keys.options_sort(field)
        if field.type in TEXT_TYPES:
            field.text_field = field.text_field or {"fieldFormat": PLAIN_TEXT}


def option_removals(changes: Sequence[Change[CustomField]]) -> list[Removal]:
    removals = []
    for change in changes:
        kept = {option.get("id") for option in change.record.options}
        removed = [option_id for option_id in change.stored.labels if option_id not in kept] if change.stored else []
        if change.stored and removed:
            removals.append(Removal(change.stored, removed))
    return removals


def definitions_take_values_back(changes: Sequence[Change[CustomField]], actor: Actor) -> None:
    """Gives a restored field its values again, under a new key if another has taken its own."""
    for field in (change.record for change in changes if change.origin is Origin.RESTORE):
        deletion = events_of(CustomField).filter(id=field.id, pgh_label=DELETED).order_by("pgh_id").last()
        if deletion and deletion.pgh_context_id:
            usage.values_put_back(deletion.ref_id, field.key, deletion.pgh_context_id, actor)


def definitions_remove_values(fields: Sequence[CustomField], actor: Actor) -> None:
    locks.hold_definitions()
    usage.values_remove([Removal(field) for field in fields], actor)


@transaction.atomic
def definition_delete(field_id: UUID, actor: Actor, expected_version: int | None = None) -> None:
    """Deletes a definition. As in FOLIO, the rest are numbered again from 1, both entity types together."""
    locks.hold_definitions()
    storage.delete(resource_for(CustomField), [field_id], actor, expected_version=expected_version)
    positions_give(list(CustomField.objects.order_by("position", "id")), actor)


def positions_give(fields: Sequence[CustomField], actor: Actor) -> None:
    """Numbers the fields from 1, for a caller who holds the definitions. Their metadata stays."""
    moved = []
    for position, field in enumerate(fields, 1):
        if field.position != position:
            field.position = position
            field.version += 1
            moved.append(field)
    if moved:
        with recorded_as(actor):
            tables.update(CustomField, moved)


@transaction.atomic
def definitions_replace(entity_type: str, fields: Sequence[CustomField], actor: Actor) -> None:
    """Makes these the definitions of that entity type, in this order."""
    _check_list(entity_type, fields)
    locks.hold_definitions()
    resource = resource_for(CustomField)
    stored = CustomField.objects.filter(entity_type=entity_type).in_bulk()
    listed = {field.id for field in fields}
    dropped = stored.keys() - listed
    for operation, ids in (Operation.CREATE, listed - stored.keys()), (Operation.DELETE, dropped):
        if ids and not resource.permits(actor, operation):
            raise Forbidden(rule_fault(f"it takes the permission to {operation} {resource.plural}"))
    for position, field in enumerate(fields, 1):
        field.position = position
    changes = [
        Change(field, is_new=field.id not in stored, origin=Origin.BATCH, stored=stored.get(field.id))
        for field in fields
    ]
    usage.hold_users([*(Removal(stored[field_id]) for field_id in dropped), *option_removals(changes)])
    storage.delete(resource, dropped, actor)
    storage.save(resource, changes, actor)


def _give_keys_and_positions(changes: Sequence[Change[CustomField]]) -> None:
    """Gives out keys and positions. Only a file or a copy brings its keys, as its records use them."""
    rows = list(CustomField.objects.values_list("ref_id", "position"))
    taken = {key for key, _ in rows if key is not None}
    for change in changes:
        field, stored = change.record, change.stored
        if stored and (field.ref_id is None or not is_carried_over(change)):
            field.ref_id = stored.ref_id
        elif change.origin in (Origin.SINGLE, Origin.BATCH) or (change.origin is Origin.RESTORE and field.key in taken):
            field.ref_id = None
        elif field.ref_id is not None and ("." in field.key or not (is_carried_over(change) or _is_key(field.key))):
            problem = f"must be up to 100 letters, digits and underscores, not {shown(field.key)}"
            raise Breach(rule_fault(problem, path="refId", record_id=field.id))
        if field.position is None or change.origin is Origin.SINGLE:
            field.position = stored.position if stored else None
    fields = [change.record for change in changes]
    taken |= {field.key for field in fields if field.ref_id is not None}
    positions = [position for _, position in rows] + [field.position for field in fields]
    last = max(position or 0 for position in positions)
    for field in fields:
        if field.ref_id is None:
            field.ref_id = keys.key_for(field.name, taken | _former_keys(field))
            taken.add(field.ref_id)
        if field.position is None:
            last = field.position = min(last + 1, LARGEST_INTEGER)


def _former_keys(field: CustomField) -> set[str]:
    """Returns the deleted keys not to give again: those that say nothing of a name, and would mix fields up."""
    deleted = events_of(CustomField).filter(pgh_label=DELETED, ref_id__startswith=keys.KEY_WITHOUT_LETTERS)
    return set(deleted.exclude(name=field.name).values_list("ref_id", flat=True))


def _check_list(entity_type: str, fields: Sequence[CustomField]) -> None:
    found = list(dict.fromkeys(field.entity_type for field in fields))
    if len(found) > 1:
        raise Breach(breach(f"Multiple entityTypes found: [{', '.join(found)}]"))
    if found and found != [entity_type]:
        message = f"Collection entityType '{entity_type}' does not match custom fields entityType '{found[0]}'"
        raise Breach(breach(message))
