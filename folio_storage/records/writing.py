"""The only way records change. The API, the pages, the loader and the services all come through here.

A write locks the records' parents, in the order the model lists them, and then the records, each by id.
Everyone taking locks in that one order is what keeps concurrent writes from deadlocking.
"""

import functools
import re
from collections.abc import Collection, Sequence
from typing import Any
from uuid import UUID

from django.db import IntegrityError, models, transaction

from folio_storage.database.constraints import ReferenceWhen
from folio_storage.records import errors, tables, timestamps
from folio_storage.records.actor import Actor
from folio_storage.records.errors import rule_fault, shown
from folio_storage.records.layout import Document
from folio_storage.records.registry import resource_for
from folio_storage.records.resource import Change, R, Resource


def create(resource: Resource[R], document: Document, actor: Actor) -> R:
    record = resource.build(document)
    save(resource, [Change(record, is_new=True)], actor)
    return record


def save(resource: Resource[R], changes: Sequence[Change[R]], actor: Actor) -> None:
    """Creates and replaces records, all or none."""
    if not changes:
        return
    replacements = [change for change in changes if not change.is_new]
    with transaction.atomic():
        _refuse_repeats(changes)
        replaced_ids = [change.record.id for change in replacements]
        parents = lock_parents(resource, [change.record for change in changes], replaced_ids)
        if replacements:
            stored = _lock(resource, replaced_ids, actor)
            for change in replacements:
                change.stored = stored[change.record.id]
            _check_versions([(change.stored, change.expected_version) for change in replacements])
        _check_parents(resource, changes, parents)
        _stamp(changes, actor)
        if resource.before_save:
            resource.before_save(changes, actor)
        _store(resource, changes)
        if resource.after_save:
            resource.after_save(changes, actor)


def delete(resource: Resource[R], ids: Collection[UUID], actor: Actor, *, expected_version: int | None = None) -> None:
    if not ids:
        return
    with transaction.atomic():
        lock_parents(resource, [], ids)
        records = list(_lock(resource, ids, actor, to_delete=True).values())
        _check_versions([(record, expected_version) for record in records])
        if resource.before_delete:
            resource.before_delete(records, actor)
        _check_unreferenced(resource, ids)
        tables.delete(resource.model, ids)


def delete_dependents(records: models.QuerySet[R], actor: Actor) -> None:
    """Deletes what goes with something else."""
    delete(resource_for(records.model), list(records.values_list("id", flat=True)), actor)


def lock(resource: Resource[R], record_id: UUID, actor: Actor) -> R:
    """The stored record, held with its parents until the caller's transaction ends."""
    lock_parents(resource, [], [record_id])
    return _lock(resource, [record_id], actor)[record_id]


@functools.cache
def references(model: Any) -> list[Any]:
    return [field for field in model._meta.concrete_fields if field.is_relation]


def lock_parents(resource: Resource[R], records: Sequence[R], stored_ids: Collection[UUID]) -> dict[str, set[UUID]]:
    """The parents that exist, by the column that refers to them."""
    found = {}
    for reference in references(resource.model):
        wanted = {getattr(record, reference.attname) for record in records} - {None}
        found[reference.attname] = tables.lock_parents(reference, wanted, stored_ids) if wanted or stored_ids else set()
    return found


def _lock(resource: Resource[R], ids: Collection[UUID], actor: Actor, *, to_delete: bool = False) -> dict[UUID, R]:
    stored = tables.lock(resource.model, ids, to_delete=to_delete)
    if missing := [one for one in ids if one not in stored]:
        raise errors.NotFound(*(rule_fault(f"{resource.noun} {one} not found", record_id=one) for one in missing))
    return stored


def _refuse_repeats(changes: Sequence[Change[R]]) -> None:
    seen: set[UUID] = set()
    for change in changes:
        if change.record.id in seen:
            problem = f"value already exists in this batch: {change.record.id}"
            raise errors.Duplicate(rule_fault(problem, path="id", value=str(change.record.id)))
        seen.add(change.record.id)


def _check_versions(expectations: list[tuple[Any, int | None]]) -> None:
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


def _check_parents(resource: Resource[R], changes: Sequence[Change[R]], parents: dict[str, set[UUID]]) -> None:
    faults = []
    for reference in references(resource.model):
        noun, found = resource_for(reference.related_model).noun, parents[reference.attname]
        path, binds_when = resource.wire_name(reference.attname), _binds_when(reference)
        for change in changes:
            parent = getattr(change.record, reference.attname)
            if parent in found or (parent is None and reference.null) or getattr(change.record, binds_when) is None:
                continue
            problem = f"{parent} names no stored {noun}" if parent else "is missing"
            faults.append(rule_fault(problem, path=path, value=parent and str(parent), record_id=change.record.id))
    if faults:
        raise errors.MissingParent(*faults)


def _binds_when(reference: Any) -> str:
    """The column that must be set for a reference to need its parent."""
    meta = reference.model._meta
    partial = (one for one in meta.constraints if isinstance(one, ReferenceWhen) and one.field == reference.name)
    return next((meta.get_field(one.when).attname for one in partial), "id")


def _check_unreferenced(resource: Resource[R], ids: Collection[UUID]) -> None:
    faults = []
    for relation in resource.model._meta.related_objects:
        if relation.on_delete is models.PROTECT:
            child = resource_for(relation.related_model)  # type: ignore[type-var]
            if count := child.model._default_manager.filter(**{f"{relation.field.name}__in": ids}).count():
                referrers = f"1 {child.noun} refers" if count == 1 else f"{count} {child.plural} refer"
                faults.append(rule_fault(f"{referrers} to it"))
    if faults:
        raise errors.StillReferenced(*faults)


def _stamp(changes: Sequence[Change[R]], actor: Actor) -> None:
    now = timestamps.now()
    for change in changes:
        record, stored = change.record, change.stored
        record.version = stored.version + 1 if stored else 1
        record.updated_date, record.updated_by_user_id, record.updated_by_username = now, actor.id, actor.username
        record.created_date = stored.created_date if stored else now
        record.created_by_user_id = stored.created_by_user_id if stored else actor.id
        record.created_by_username = stored.created_by_username if stored else actor.username


def _store(resource: Resource[R], changes: Sequence[Change[R]]) -> None:
    try:
        if replaced := [change.record for change in changes if not change.is_new]:
            tables.update(resource.model, replaced)
        if created := [change.record for change in changes if change.is_new]:
            tables.insert(resource.model, created)
    except IntegrityError as fault:
        details: Any = fault.__cause__
        if details.pgcode != "23505":
            raise
        raise errors.Duplicate(_duplicate(resource, changes, details.diag)) from None


def unique_columns(model: Any) -> dict[str, list[str]]:
    """The columns of each unique constraint, by its name."""
    found = {}
    for constraint in model._meta.constraints:
        if isinstance(constraint, models.UniqueConstraint):
            parts = (part for whole in constraint.expressions for part in whole.flatten())  # type: ignore[union-attr]
            names = constraint.fields or [part.name for part in parts if isinstance(part, models.F)]  # type: ignore[attr-defined]
            found[constraint.name] = [model._meta.get_field(name).attname for name in names]
    return found


def _duplicate(resource: Resource[R], changes: Sequence[Change[R]], diagnosis: Any) -> errors.Fault:
    columns = unique_columns(resource.model).get(diagnosis.constraint_name, ["id"])
    if len(changes) == 1:
        value = ", ".join(str(getattr(changes[0].record, column)) for column in columns)
    else:
        value = "".join(re.findall(r"\)=\((.*)\)", diagnosis.message_detail or ""))
    path = ", ".join(map(resource.wire_name, columns))
    # FOLIO's migration tools look for "id value already exists".
    return rule_fault(f"value already exists in {resource.plural}: {shown(value)}", path=path, value=value)
