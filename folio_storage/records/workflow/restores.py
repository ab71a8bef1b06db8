"""Finds deleted records in the history, and brings them back."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.db.models import Exists, OuterRef, QuerySet

from folio_storage.database.expressions import negated
from folio_storage.records import registry, timestamps
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.changes import Change, Origin, R
from folio_storage.records.custom_fields import CUSTOM_FIELDS, CustomValues
from folio_storage.records.history import Event, events_of, last_states
from folio_storage.records.models import Record
from folio_storage.records.read.relations import parent_barriers
from folio_storage.records.resource import Resource
from folio_storage.records.schema.documents import Document, with_value
from folio_storage.records.workflow import steps
from folio_storage.records.workflow.hooks import Work
from folio_storage.records.write.checks import references


def deleted_records(resource: Resource[Any], actor: Actor) -> QuerySet[Any]:
    """Returns each deleted record's last state. Events have its columns, so its barriers apply to them."""
    events = last_states(resource.model)
    if not resource.protection or actor.unrestricted:
        return events
    barriers = [*resource.barriers(actor, Operation.READ), resource.protection.is_orphaned()]
    for parent in registry.resources.values():
        for column in _owned_through(resource, parent):
            # A deleted record does not follow its parent into a unit, and a deleted parent cannot say who may see it.
            barriers += parent_barriers(parent, column, actor, Operation.READ)
            events = events.exclude(Exists(last_states(parent.model).filter(id=OuterRef(column))))
    return events.filter(*map(negated, barriers))


def deletion_of(resource: Resource[Any], record_id: UUID, actor: Actor) -> tuple[Resource[Any], Event] | None:
    """What to restore first to get a record back: the last state of a parent that is deleted too, or else its own."""
    if not (state := last_states(resource.model).filter(id=record_id).first()):
        return None
    for parent in registry.resources.values():
        for column in _owned_through(resource, parent):
            parent_id = getattr(state, column)
            if parent_id and (found := deletion_of(parent, parent_id, actor)):
                return found
    return (resource, state) if deleted_records(resource, actor).filter(id=record_id).exists() else None


def bring_back(resource: Resource[Any], events: Sequence[Event], work: Work) -> None:
    """Restores deleted records, and the children that were deleted along with them."""
    if not events:
        return
    children = [(child, column) for child in registry.resources.values() for column in _owned_through(child, resource)]
    brought = frozenset(child.model for child, _ in children)
    custom = resource.custom_values(with_former=True)
    revived = [_revived(resource, event, custom, work.actor) for event in events]
    changes = [Change(record, is_new=True, origin=Origin.RESTORE, copied_with=brought) for record in revived]
    steps.save(resource, changes, work)
    for child, column in children:
        together = last_states(child.model).filter(pgh_context_id__in={event.pgh_context_id for event in events})
        bring_back(child, list(together.filter(**{f"{column}__in": [event.id for event in events]})), work)


def earlier_states(record: Record, actor: Actor) -> QuerySet[Any]:
    """The events of a stored record, the latest first. Each holds the state that its change put an end to."""
    events = events_of(type(record)).filter(id=record.id).order_by("-pgh_id")
    # Its id may once have been that of a record that the actor could not read.
    return events if actor.unrestricted else events.filter(created_date=record.created_date)


def document_of(resource: Resource[Any], state: Record | Event, custom: CustomValues | None) -> Document:
    """A record or one of its events, with each custom value under the field that it was given for."""
    document = resource.layout.document(state)
    return custom.rekeyed(document, state.updated_date or state.created_date) if custom else document


def as_record(resource: Resource[R], event: Event) -> R:
    return resource.model.from_columns(
        {field.attname: getattr(event, field.attname) for field in resource.model._meta.concrete_fields}
    )


def _revived(resource: Resource[Any], event: Event, custom: CustomValues | None, actor: Actor) -> Record:
    record = as_record(resource, event)
    if custom:
        values = document_of(resource, event, custom).get(CUSTOM_FIELDS)
        if resource.layout.is_open:
            record.extras = with_value(record.extras, CUSTOM_FIELDS, values)
        else:
            record.custom_fields = values
    record.version += 1
    record.updated_date = timestamps.now()
    record.updated_by_user_id, record.updated_by_username = actor.id, actor.username
    return record


def _owned_through(child: Resource[Any], parent: Resource[Any]) -> list[str]:
    """The child's columns that make it part of such a parent: foreign keys, and those that its protection follows."""
    binding = {reference.attname for reference in references(child.model)}  # type: ignore[arg-type]
    binding |= set(child.protection.columns if child.protection else ())
    return [
        column.attname
        for column in child.layout.columns
        if column.attname in binding and getattr(column.type, "refers_to", "") == parent.model._meta.label
    ]
