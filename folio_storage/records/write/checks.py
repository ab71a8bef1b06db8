"""What a write is checked for, beyond its fields: reach, versions, parents and unique values."""

import functools
import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any, cast
from uuid import UUID

from django.db import models
from psycopg2.extensions import Diagnostics

from folio_storage.database.constraints import ReferenceWhen
from folio_storage.records import errors
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.changes import Change, R
from folio_storage.records.errors import rule_fault, shown
from folio_storage.records.history import events_of
from folio_storage.records.models import Record
from folio_storage.records.registry import resource_for
from folio_storage.records.resource import Resource

UNSEEN = "records that you may not see"  # In place of a count.


@functools.cache
def references(model: type[Record]) -> list[models.ForeignKey]:
    return [field for field in model._meta.concrete_fields if isinstance(field, models.ForeignKey)]


def parent_of(reference: models.ForeignKey) -> Resource[Any]:
    return resource_for(cast(type[Record], reference.related_model))


def unique_columns(model: Any) -> dict[str, list[str]]:
    """The columns of each unique constraint, by its name."""
    found = {}
    for constraint in model._meta.constraints:
        if isinstance(constraint, models.UniqueConstraint):
            parts = (part for whole in constraint.expressions for part in whole.flatten())  # type: ignore[union-attr]
            names = constraint.fields or [part.name for part in parts if isinstance(part, models.F)]  # type: ignore[attr-defined]
            found[constraint.name] = [model._meta.get_field(name).attname for name in names]
    return found


def refuse_repeats(changes: Sequence[Change[R]]) -> None:
    seen: set[UUID] = set()
    for change in changes:
        if change.record.id in seen:
            problem = f"value already exists in this batch: {change.record.id}"
            raise errors.Duplicate(rule_fault(problem, path="id", value=str(change.record.id)))
        seen.add(change.record.id)


def check_reach(resource: Resource[R], ids: Collection[UUID], actor: Actor, *operations: Operation) -> None:
    if barred := resource.out_of_reach(ids, actor, *operations):
        problem = f"this {resource.noun} is kept to the members of its acquisitions units"
        raise errors.Forbidden(*(rule_fault(problem, record_id=record_id) for record_id in barred))


def changes_protection(resource: Resource[R], change: Change[R]) -> bool:
    protection = resource.protection
    if not (protection and change.stored):
        return False
    return protection.deciding_values(change.record) != protection.deciding_values(change.stored)


def check_versions(expectations: Sequence[tuple[Record, int | None]]) -> None:
    """Refuses any stored record that is not at the version given with it."""
    faults = [
        rule_fault(
            f"Cannot update record {stored.id} because it has been changed (optimistic locking): "
            f"Stored _version is {stored.version}, _version of request is {expected}",
            record_id=stored.id,
        )
        for stored, expected in expectations
        if expected is not None and expected != stored.version
    ]
    if faults:
        raise errors.VersionConflict(*faults)


def check_freshness(resource: Resource[R], changes: Sequence[Change[R]], actor: Actor) -> None:
    """Refuses a change that was made from a copy older than another user's write, which it would undo."""
    stale = {
        change.record.id: (change.as_of, change.stored)
        for change in changes
        if change.as_of and change.stored and (change.stored.updated_date or change.as_of) > change.as_of
    }
    if not stale:
        return
    since = min(as_of for as_of, _ in stale.values())
    former = events_of(resource.model).filter(id__in=stale, updated_date__gt=since)
    writes = [(stored.id, stored.updated_date, stored.updated_by_user_id) for _, stored in stale.values()]
    writes += former.values_list("id", "updated_date", "updated_by_user_id")
    undone = {record_id for record_id, when, who in writes if who != actor.id and when and when > stale[record_id][0]}
    if undone:
        problem = "has been changed by another user since its metadata.updatedDate. Get it again, and repeat the change"
        faults = (rule_fault(f"{resource.noun} {record_id} {problem}", record_id=record_id) for record_id in undone)
        raise errors.VersionConflict(*faults)


def check_parents(
    resource: Resource[R], changes: Sequence[Change[R]], parents: dict[str, set[UUID]], actor: Actor
) -> None:
    faults = []
    for reference in references(resource.model):
        parent_resource = parent_of(reference)
        found = parents[reference.attname]
        hidden = set(parent_resource.out_of_reach(found, actor, Operation.READ))
        path = resource.wire_name(reference.attname)
        binds_when = _binds_when(reference)
        for change in changes:
            parent = getattr(change.record, reference.attname)
            had_it = parent == getattr(change.stored, reference.attname, None)
            exists = parent in found and (had_it or parent not in hidden)
            if exists or (parent is None and reference.null) or getattr(change.record, binds_when) is None:
                continue
            problem = f"{parent} names no stored {parent_resource.noun}" if parent else "is missing"
            faults.append(rule_fault(problem, path=path, value=parent and str(parent), record_id=change.record.id))
    if faults:
        raise errors.MissingParent(*faults)


def _binds_when(reference: Any) -> str:
    """The column that must be set for a reference to need its parent."""
    meta = reference.model._meta
    partial = (
        constraint
        for constraint in meta.constraints
        if isinstance(constraint, ReferenceWhen) and constraint.field == reference.name
    )
    return next((meta.get_field(constraint.when).attname for constraint in partial), "id")


def check_unreferenced(resource: Resource[R], ids: Collection[UUID], actor: Actor) -> None:
    faults = []
    for child, field in holders(resource):
        children = child.model._default_manager.filter(**{f"{field}__in": ids})
        if not children.exists():
            continue
        count = child.count_for(actor, children)
        referrers = {0: f"{UNSEEN} refer", 1: f"1 {child.noun} refers"}.get(count, f"{count} {child.plural} refer")
        for_people = f"the {resource.model._meta.verbose_name} still has {counted(child, count) if count else UNSEEN}"
        faults.append(replace(rule_fault(f"{referrers} to it"), for_people=for_people))
    if faults:
        raise errors.StillReferenced(*faults)


def holders(resource: Resource[R]) -> list[tuple[Resource[Any], str]]:
    """The resources whose records keep one of these from being deleted, each with its field."""
    return [
        (resource_for(relation.related_model), relation.field.name)
        for relation in resource.model._meta.related_objects
        if relation.on_delete is models.PROTECT
    ]


def counted(resource: Resource[Any], count: int) -> str:
    meta = resource.model._meta
    return f"{count:,} {meta.verbose_name if count == 1 else meta.verbose_name_plural}"


def duplicate_fault(resource: Resource[R], changes: Sequence[Change[R]], diagnosis: Diagnostics) -> errors.Fault:
    columns = unique_columns(resource.model).get(diagnosis.constraint_name, ["id"])
    if len(changes) == 1:
        value = ", ".join(str(getattr(changes[0].record, column)) for column in columns)
    else:
        value = "".join(re.findall(r"\)=\((.*)\)", diagnosis.message_detail or ""))
    path = ", ".join(map(resource.wire_name, columns))
    return taken(resource, path, value)


def taken(resource: Resource[R], path: str, value: str) -> errors.Fault:
    # FOLIO's migration tools look for "id value already exists".
    fault = rule_fault(f"value already exists in {resource.plural}: {shown(value)}", path=path, value=value)
    return replace(fault, for_people=f"already exists in {resource.model._meta.verbose_name_plural}: {shown(value)}")
