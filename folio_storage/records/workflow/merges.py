"""Makes two records one: whatever held the id of the one that leaves gets that of the one that stays."""

import copy
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import Q, QuerySet

from folio_storage.records import registry, tables
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.changes import Change, Origin, R
from folio_storage.records.errors import Fault, Forbidden, NotFound, Refused, rule_fault
from folio_storage.records.models import Record
from folio_storage.records.resource import Resource
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow.hooks import Work
from folio_storage.records.write import checks, forwarding, storage
from folio_storage.records.write.mergers import Pair, mergers
from folio_storage.records.write.references import counts_for, holding

MOVED_AT_ONCE = 500  # Each is brought into memory.
NEVER_TAKEN = ("id", "_version", "metadata")


def outcome(pair: Pair[R]) -> Document:
    """The record that stays, as it will be. It keeps its own protection, and is not retired because the other was."""
    resource = pair.resource
    columns = list(resource.protection.columns if resource.protection else ())
    if resource.retirement:
        columns.append(resource.retirement.column)
    kept = {*NEVER_TAKEN, *map(resource.wire_name, filter(None, columns))}
    offered = {name: value for name, value in resource.document(pair.leaving).items() if name not in kept}
    return mergers[resource.model].combined(resource.document(pair.staying), offered)


def what_moves(pair: Pair[R], actor: Actor) -> dict[Resource[Any], int]:
    """How many records of each resource, among those that the actor may know of."""
    return counts_for(actor, _dependents(pair))


def objections(pair: Pair[R], actor: Actor) -> list[Fault]:
    """Why the actor cannot merge them now."""
    resource, staying, leaving = pair.resource, pair.staying, pair.leaving
    if staying.id == leaving.id:
        return [rule_fault("it takes two different records", code="sameRecord")]
    problems = []
    if not all(resource.permits(actor, operation) for operation in (Operation.UPDATE, Operation.DELETE)):
        problems.append(f"it takes the permissions to change and delete {resource.model._meta.verbose_name_plural}")
    barred = resource.out_of_reach([staying.id, leaving.id], actor, Operation.READ, Operation.UPDATE)
    barred += resource.out_of_reach([leaving.id], actor, Operation.DELETE)
    problems += [
        f"“{record}” is kept to the members of its acquisitions units"
        for record in (staying, leaving)
        if record.id in barred
    ]
    if not actor.unrestricted:
        for records in _dependents(pair):
            problems += _against_changing(records, actor, leaving)
    faults = [rule_fault(problem, code="permissionRequired") for problem in problems]
    return faults + mergers[resource.model].objections(pair, actor)


@transaction.atomic
def merge(resource: Resource[R], staying_id: UUID, leaving_id: UUID, work: Work) -> dict[Resource[Any], int]:
    """Merges two records, and returns what moved. No workflow follows, as nothing is ordered or priced anew."""
    if not work.has_rules:
        raise Forbidden(rule_fault("inside FOLIO, other modules keep these records", code="notStandalone"))
    actor = replace(work.actor, via="a merge")
    forwarding.stop_new_references([leaving_id])
    locked = tables.lock(resource.model, [staying_id, leaving_id], to_delete=True)
    if not {staying_id, leaving_id} <= locked.keys():
        raise NotFound(rule_fault("one of the two has just been merged or deleted", code="alreadyMerged"))
    pair = Pair(locked[staying_id], locked[leaving_id])
    if faults := objections(pair, actor):
        raise Refused(*faults)
    moved = what_moves(pair, actor)
    for holders in _holders(pair):
        for ids in _ids_in_batches(holders):
            _move(registry.resource_for(holders.model), ids, pair, actor)
    mergers[resource.model].children_move(pair, actor)
    combined = resource.build(forwarding.with_id_moved(outcome(pair), leaving_id, staying_id))
    forwarding.leave_address(pair)
    storage.delete(resource, [leaving_id], actor)  # First, to free any unique value that the other takes over.
    if not resource.is_same(combined, pair.staying):
        storage.save(resource, [Change(combined, is_new=False, origin=Origin.BATCH)], actor)
    return moved


def _holders(pair: Pair[R]) -> Iterator[QuerySet[Any]]:
    """Yields the records that hold the leaving id, parents first. All an open record's extras are searched."""
    leaving_id = pair.leaving.id
    for resource in registry.resources.values():
        holds_it = holding(resource, pair.resource.kind, leaving_id)
        if resource.layout.is_open:
            holds_it |= Q(extras__icontains=f'"{leaving_id}"')
        if holds_it:
            records = resource.model.objects.filter(holds_it)
            yield records.exclude(id__in=[pair.staying.id, leaving_id]) if resource is pair.resource else records


def _dependents(pair: Pair[R]) -> list[QuerySet[Any]]:
    return [*_holders(pair), *mergers[pair.resource.model].children(pair.leaving)]


def _against_changing(records: QuerySet[Any], actor: Actor, leaving: Record) -> Iterator[str]:
    resource = registry.resource_for(records.model)
    plural = records.model._meta.verbose_name_plural
    barriers = [*resource.barriers(actor, Operation.READ), *resource.barriers(actor, Operation.UPDATE)]
    if not resource.permits(actor, Operation.UPDATE):
        if records.exists():
            yield f"it takes the permission to change {plural}"
    elif any(records.filter(barrier).exists() for barrier in barriers):
        yield f"“{leaving}” is on {plural} that are kept to the members of their acquisitions units"


def _ids_in_batches(records: QuerySet[Any]) -> Iterator[list[UUID]]:
    ids = records.order_by("id").values_list("id", flat=True)
    batch = list(ids[:MOVED_AT_ONCE])
    while batch:
        yield batch
        batch = list(ids.filter(id__gt=batch[-1])[:MOVED_AT_ONCE])


def _move(resource: Resource[Any], ids: Sequence[UUID], pair: Pair[R], actor: Actor) -> None:
    """Gives records the staying id. No other column is touched, so one that breaks some other rule moves too."""
    storage.lock_parents(resource, [], ids)
    stored = tables.lock(resource.model, ids)
    checks.check_reach(resource, ids, actor, Operation.READ, Operation.UPDATE)
    everything = frozenset(other.model for other in registry.resources.values())  # So that no rule makes or resets any.
    changes = []
    for before in stored.values():
        holder = copy.deepcopy(before)
        if forwarding.redirect(holder, pair.leaving.id, pair.staying):
            changes.append(Change(holder, is_new=False, origin=Origin.RULE, copied_with=everything))
    storage.save(resource, changes, actor)
