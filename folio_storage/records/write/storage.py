"""How records change. The API, the pages, the loader and the services all come through here.

A write locks the records' parents, in the order the model lists them, and then the records, each by id.
Everyone taking locks in that one order is what keeps concurrent writes from deadlocking.
"""

from collections.abc import Callable, Collection, Sequence
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.db import IntegrityError, models, transaction

from folio_storage import gateway
from folio_storage.records import errors, tables, timestamps
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.changes import Change, Origin, R
from folio_storage.records.errors import rule_fault
from folio_storage.records.history import recorded_as
from folio_storage.records.registry import resource_for
from folio_storage.records.resource import Resource
from folio_storage.records.schema.documents import Document
from folio_storage.records.write import audit_events, checks, forwarding

MILLISECOND = timedelta(milliseconds=1)

Review = Callable[[Sequence[Change[R]]], Sequence[Change[R]]]


def create(resource: Resource[R], document: Document, actor: Actor) -> R:
    record = resource.build(document)
    save(resource, [Change(record, is_new=True)], actor)
    return record


def amended(record: R, fields: Document) -> Change[R]:
    """The change that sets some fields of a stored record, unless it has changed meanwhile. None clears one."""
    resource = resource_for(type(record))
    changed = resource.build(resource.document(record) | fields)
    return Change(changed, is_new=False, expected_version=record.version, origin=Origin.BATCH)


def save(resource: Resource[R], changes: Sequence[Change[R]], actor: Actor, *, review: Review[R] | None = None) -> None:
    """Creates and replaces records, all or none. `review` sees them under lock, and returns those to store."""
    if not changes:
        return
    replacements = [change for change in changes if not change.is_new]
    with transaction.atomic(), recorded_as(actor):
        checks.refuse_repeats(changes)
        forwarding.follow(resource, changes)
        replaced_ids = [change.record.id for change in replacements]
        parents = lock_parents(resource, [change.record for change in changes], replaced_ids)
        if replacements:
            stored = _lock(resource, replaced_ids, actor)
            for change in replacements:
                change.stored = stored[change.record.id]
                _keep_counters(resource, change)
            checks.check_reach(resource, replaced_ids, actor, Operation.UPDATE)
            checks.check_versions([(stored[change.record.id], change.expected_version) for change in replacements])
            checks.check_freshness(resource, replacements, actor)
        checks.check_parents(resource, changes, parents, actor)
        # Putting a record under other protection is as good as deleting it and making it anew.
        moved = [change.record.id for change in replacements if checks.changes_protection(resource, change)]
        checks.check_reach(resource, moved, actor, Operation.CREATE, Operation.DELETE)
        save_locked(resource, review(changes) if review else changes, actor, moved)


def save_locked(resource: Resource[R], changes: Sequence[Change[R]], actor: Actor, moved: Sequence[UUID] = ()) -> None:
    """The second half of `save`. A storage rule that already holds the locks, and gives `stored`, may start here."""
    if not changes:
        return
    _stamp(changes, actor)
    for rule in resource.rules.before_save:
        rule(changes, actor)
    _store(resource, changes)
    audit_events.announce_changes(resource, changes, actor)
    arrived = [*moved, *(change.record.id for change in changes if change.is_new)]
    checks.check_reach(resource, arrived, actor, Operation.CREATE)
    for rule in resource.rules.after_save:
        rule(changes, actor)


def advance(record: R, actor: Actor, **counters: int) -> None:
    """Moves a locked record's counter on. As in FOLIO, its metadata stays."""
    with recorded_as(actor):
        type(record)._default_manager.filter(id=record.id).update(**counters, version=record.version + 1)


def advance_all(records: Sequence[R], actor: Actor) -> None:
    """As `advance`, for locked records whose counters have been set."""
    for record in records:
        record.version += 1
    if records:
        with recorded_as(actor):
            tables.update(type(records[0]), records)


def delete(resource: Resource[R], ids: Collection[UUID], actor: Actor, *, expected_version: int | None = None) -> None:
    if not ids:
        return
    with transaction.atomic(), recorded_as(actor):
        lock_parents(resource, [], ids)
        records = list(_lock(resource, ids, actor, to_delete=True).values())
        checks.check_reach(resource, ids, actor, Operation.DELETE)
        checks.check_versions([(record, expected_version) for record in records])
        for rule in resource.rules.before_delete:
            rule(records, actor)
        checks.check_unreferenced(resource, ids, actor)
        tables.delete(resource.model, ids)
        audit_events.announce_deletions(resource, records, actor)


def delete_dependents(records: models.QuerySet[R], actor: Actor) -> None:
    """Deletes what goes with something else. As in FOLIO, that is not announced."""
    resource = resource_for(records.model)
    ids = list(records.values_list("id", flat=True))
    if resource.out_of_reach(ids, actor, Operation.READ):
        raise errors.Forbidden(rule_fault("something that goes with it is kept to the members of a unit"))
    with audit_events.unannounced():
        delete(resource, ids, actor)


def lock(resource: Resource[R], record_id: UUID, actor: Actor, operation: Operation) -> R:
    """The stored record, held with its parents until the caller's transaction ends."""
    lock_parents(resource, [], [record_id])
    record = _lock(resource, [record_id], actor)[record_id]
    checks.check_reach(resource, [record_id], actor, operation)
    return record


def lock_parents(resource: Resource[R], records: Sequence[R], stored_ids: Collection[UUID]) -> dict[str, set[UUID]]:
    """Locks the parents of records, and of those stored ids. Returns those that exist, by column."""
    found = {}
    for reference in checks.references(resource.model):
        wanted = {getattr(record, reference.attname) for record in records} - {None}
        found[reference.attname] = tables.lock_parents(reference, wanted, stored_ids) if wanted or stored_ids else set()
    return found


def _lock(resource: Resource[R], ids: Collection[UUID], actor: Actor, *, to_delete: bool = False) -> dict[UUID, R]:
    stored = tables.lock(resource.model, ids, to_delete=to_delete)
    missing = [record_id for record_id in ids if record_id not in stored]
    missing += resource.out_of_reach(ids, actor, Operation.READ)
    if missing:
        raise errors.NotFound(
            *(rule_fault(f"{resource.noun} {record_id} not found", record_id=record_id) for record_id in missing)
        )
    return stored


def _keep_counters(resource: Resource[R], change: Change[R]) -> None:
    for column in resource.rules.counters:
        stored, sent = getattr(change.stored, column), getattr(change.record, column)
        if sent is None and not gateway.runs_alone():
            continue  # mod-orders leaves it out, and the Java module then counts on from the highest line.
        if stored is not None and stored > 1:  # At 1 it has given nothing out.
            setattr(change.record, column, max(stored, sent or stored))


def _stamp(changes: Sequence[Change[R]], actor: Actor) -> None:
    now = timestamps.now()
    for change in changes:
        record, stored = change.record, change.stored
        record.version = max(stored.version + 1 if stored else 1, record.version or 0)  # A loaded one brings its own.
        if change.origin in (Origin.COPY, Origin.RESTORE):
            continue
        # Each state of a record has a date of its own, by which a copy of it is known to be stale.
        record.updated_date = max(now, stored.updated_date + MILLISECOND) if stored and stored.updated_date else now
        record.updated_by_user_id, record.updated_by_username = actor.id, actor.username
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
        raise errors.Duplicate(checks.duplicate_fault(resource, changes, details.diag)) from None
