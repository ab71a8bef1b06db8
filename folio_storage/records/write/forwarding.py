"""A merged record leaves a forwarding address: its id, name and code lead to the record that stayed.

Lists such as vendors and funds are named without foreign keys. So a write holds a shared lock on the ids that it names,
and a merge or a deletion takes that lock for itself. Neither can then miss what the other does.
"""

import functools
import time
from collections.abc import Collection, Iterator, Sequence
from typing import Any
from uuid import UUID

from django.db.models import QuerySet

from folio_storage.gateway import runs_alone
from folio_storage.records import registry, tables
from folio_storage.records.actor import Actor
from folio_storage.records.changes import Change, Origin, R
from folio_storage.records.errors import Fault, Refused, rule_fault
from folio_storage.records.history import last_states
from folio_storage.records.layout import Column, as_uuid
from folio_storage.records.models import ForwardingAddress, OpenRecord, Record
from folio_storage.records.resource import Resource
from folio_storage.records.schema import exact_json, types
from folio_storage.records.write.mergers import Pair, mergers
from folio_storage.records.write.references import Reference, references_in, referring_columns

LOCKS = 32  # Ids share them, as a load may name more ids than PostgreSQL has room for locks.
WAIT_SECONDS = 5
EACH_LOCK = "(hashtext(current_schema || ' references'), number)) FROM unnest(%s::integer[]) number"
# Two statements, so that the second sees a merge that the first has waited for.
HOLD_AND_LOOK_UP = f"""
    SELECT count(pg_advisory_xact_lock_shared{EACH_LOCK};
    SELECT id, kind, survivor_id FROM {ForwardingAddress._meta.db_table} WHERE id = ANY(%s::uuid[])
"""


def leave_address(pair: Pair[R]) -> None:
    """Leaves an address for the record that leaves. Those that led to it lead on to the one that stays."""
    resource, leaving = pair.resource, pair.leaving
    ForwardingAddress.objects.filter(survivor_id=leaving.id).update(survivor_id=pair.staying.id)
    code = getattr(leaving, resource.coded_by) if resource.coded_by else ""
    ForwardingAddress.objects.create(
        id=leaving.id, kind=resource.kind, name=str(leaving), code=code, survivor_id=pair.staying.id
    )


def addresses_into(resource: Resource[Any], actor: Actor) -> QuerySet[ForwardingAddress]:
    """Returns the addresses that lead to a record of the resource that the actor may read."""
    return ForwardingAddress.objects.filter(kind=resource.kind, survivor_id__in=resource.readable(actor).values("id"))


def survivor_of(record_id: UUID | str) -> UUID | None:
    """The record that this one was merged into, if it was."""
    return ForwardingAddress.objects.filter(id=record_id).values_list("survivor_id", flat=True).first()


def follow(resource: Resource[R], changes: Sequence[Change[R]]) -> None:
    """Gives records that are about to be saved the survivors' ids in place of merged ones."""
    if not runs_alone():
        return
    if resource.model in mergers and (new := [change.record.id for change in changes if change.is_new]):
        ForwardingAddress.objects.filter(tables.among(new)).delete()  # It is restored, and stands for itself again.

    # A rule takes its ids from records that it has locked, and that a merge therefore waits for.
    unruled = [change.record for change in changes if change.origin is not Origin.RULE]
    named = [(record, set(_listed_ids(resource, record))) for record in unruled]
    ids = {listed_id for _, own in named for listed_id in own}
    if not ids:
        return
    for old_id, kind, survivor_id in tables.rows_of(HOLD_AND_LOOK_UP, [_locks_of(ids), tables.uuid_array(ids)]):
        tables.rows_of(HOLD_AND_LOOK_UP, [_locks_of([survivor_id]), "{}"])
        listed = registry.referred_resource(kind)
        if listed and (survivor := listed.model.objects.filter(id=survivor_of(old_id)).first()):
            for record, own in named:
                if old_id in own:
                    redirect(record, old_id, survivor)


def redirect(holder: Record, old_id: UUID, survivor: Record) -> bool:
    """Puts the survivor's id wherever the holder has the old one, and returns whether it had."""
    resource = registry.resource_for(type(holder))
    kind = registry.resource_for(type(survivor)).kind
    columns = [column.attname for column, kinds in _listing_columns(resource).items() if kind in kinds]
    if resource.layout.is_open:
        columns.append("extras")
    had = {column: getattr(holder, column) for column in columns}
    has = with_id_moved(had, old_id, survivor.id)
    if has == had:
        return False
    vars(holder).update(has)
    mergers[type(survivor)].tidy(holder, survivor)
    return True


def with_id_moved(value: Any, old: UUID, new: UUID) -> Any:
    """A copy with the new id for the old, at any depth. A list of ids that had both has the new one once."""
    if isinstance(value, dict):
        return {name: with_id_moved(member, old, new) for name, member in value.items()}
    if isinstance(value, list):
        items = [with_id_moved(item, old, new) for item in value]
        repeats = [position for position, item in enumerate(items) if item in (new, str(new))][1:]
        return [item for position, item in enumerate(items) if position not in repeats]
    if isinstance(value, str):
        return str(new) if value.lower() == str(old) else value
    return new if value == old else value


def stop_new_references(ids: Collection[UUID]) -> None:
    """Waits for the writes that name these records, and holds later ones back until the transaction ends.

    It asks again and again, since queuing behind an import would hold up every write that queued behind it.
    """
    deadline = time.monotonic() + WAIT_SECONDS
    while tables.rows_of(f"SELECT bool_and(pg_try_advisory_xact_lock{EACH_LOCK}", [_locks_of(ids)]) == [(False,)]:
        if time.monotonic() > deadline:
            problem = "an import that may use it is under way. Try again when that has finished"
            raise Refused(rule_fault(problem, code="importUnderWay"))
        time.sleep(0.05)


def deleted_references(resource: Resource[R], changes: Sequence[Change[R]]) -> list[Fault]:
    """A fault for each list entry that a change names anew, though it has been deleted."""
    if not runs_alone():
        return []
    named: dict[str, list[tuple[UUID, Reference]]] = {}
    for change in changes:
        had = {reference.id for reference in _references(resource, change.stored)} if change.stored else set()
        for reference in _references(resource, change.record):
            if reference.id not in had:
                named.setdefault(reference.refers_to, []).append((change.record.id, reference))

    faults = []
    for kind, found in named.items():
        listed = _lists()[kind]
        ids = {as_uuid(reference.id) for _, reference in found}
        is_stored = f'SELECT id FROM "{listed.model._meta.db_table}" WHERE id = ANY(%s::uuid[])'
        if missing := ids - {stored_id for (stored_id,) in tables.rows_of(is_stored, [tables.uuid_array(ids)])}:
            deleted = set(last_states(listed.model).filter(tables.among(missing)).values_list("id", flat=True))
            problem = "has been deleted. Choose another, or restore it first"
            faults += [
                rule_fault(problem, code="deleted", path=reference.path, record_id=record_id)
                for record_id, reference in found
                if as_uuid(reference.id) in deleted
            ]
    return faults


@functools.cache
def _lists() -> dict[str, Resource[Any]]:
    """The resources whose records others choose from, and which are retired when in use, by what ids call them."""
    lists = (resource for resource in registry.resources.values() if resource.retirement)
    return {name: resource for resource in lists for name in (resource.kind, resource.model._meta.label) if name}


@functools.cache
def _listing_columns(resource: Resource[Any]) -> dict[Column, set[str]]:
    """Each column that names entries of lists, with the kinds of those."""
    kinds = {
        column: {_lists()[name].kind or name for name in names if name in _lists()}
        for column, names in referring_columns(resource).items()
    }
    return {column: own for column, own in kinds.items() if own}


def _references(resource: Resource[R], record: R) -> Iterator[Reference]:
    for column in _listing_columns(resource):
        if value := getattr(record, column.attname):
            references = references_in(value, column.type, column.name)
            yield from (reference for reference in references if reference.refers_to in _lists())


def _listed_ids(resource: Resource[R], record: R) -> Iterator[UUID]:
    """Yields the ids of list entries that a record names. Any id among an open record's extras counts."""
    yield from (as_uuid(reference.id) for reference in _references(resource, record))
    if isinstance(record, OpenRecord) and record.extras:
        yield from map(as_uuid, types.uuids_in(exact_json.dumps(record.extras)))


def _locks_of(ids: Collection[UUID]) -> list[int]:
    return sorted({record_id.int % LOCKS for record_id in ids})
