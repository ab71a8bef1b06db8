"""How a person's changes are made: complete, find problems, save, settle. Each step is the resource's `workflow`."""

import contextlib
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from django.db import transaction

from folio_storage.records.changes import Change, Origin, R
from folio_storage.records.errors import Fault, Invalid, Refused, StillReferenced
from folio_storage.records.history import recorded_as
from folio_storage.records.registry import resource_for
from folio_storage.records.resource import Resource
from folio_storage.records.schema.documents import Document
from folio_storage.records.workflow.hooks import Draft, Work, Workflow, workflow_of
from folio_storage.records.write import forwarding, storage

SETTLED_AT_ONCE = 500  # Each brings its records into memory.


@contextlib.contextmanager
def doing(work: Work) -> Iterator[Work]:
    """Runs a piece of work in one transaction, and settles it at the end."""
    with transaction.atomic():
        yield work
        finish(work)


def finish(work: Work) -> None:
    """Settles the work: runs its last steps, and any that those ask for."""
    while work.last_steps:
        step = next(iter(work.last_steps))
        ids = list(work.last_steps.pop(step))
        for start in range(0, len(ids), SETTLED_AT_ONCE):
            step(ids[start : start + SETTLED_AT_ONCE], work)


def save_document(resource: Resource[R], draft: Draft, version: int | None, work: Work) -> R:
    """Fills in a draft, saves it, and returns the record. Without a version, it is a new one."""
    workflow_of(resource, work).fill_in([draft], work)
    record = resource.build(draft.document)
    save(resource, [Change(record, is_new=version is None, expected_version=version)], work)
    return record


def create(resource: Resource[R], document: Document, work: Work) -> R:
    return save_document(resource, Draft(dict(document), {}), None, work)


def amend(records: Collection[R], fields: Document, work: Work) -> None:
    """Sets the same fields of each. None clears one."""
    if changes := [storage.amended(record, fields) for record in records]:
        save(resource_for(type(changes[0].record)), changes, work)


def save(resource: Resource[R], changes: Sequence[Change[R]], work: Work) -> list[Change[R]]:
    """Saves the changes, and returns those that were stored: a completed row may turn out to change nothing."""
    noted = len(work.notes)
    try:
        return _save(resource, changes, work) if changes else []
    except Refused:
        del work.notes[noted:]  # They tell of changes that were not made.
        raise


@transaction.atomic
def _save(resource: Resource[R], changes: Sequence[Change[R]], work: Work) -> list[Change[R]]:
    workflow = workflow_of(resource, work)
    stored: list[Change[R]] = []

    def review(changes: Sequence[Change[R]]) -> Sequence[Change[R]]:
        workflow.complete([change for change in changes if not change.is_exact], work)
        stored.extend(change for change in changes if not _changes_nothing(resource, change))
        _judge(resource, _by_a_person(stored), work)
        return stored

    workflow.hold([change.record for change in _by_a_person(changes)])
    storage.save(resource, changes, work.actor, review=review)
    workflow.follow(_by_a_person(stored), work)
    return stored


@transaction.atomic
def delete(resource: Resource[R], records: Sequence[R], work: Work) -> None:
    """Deletes records. What the workflow deletes with them counts as one deletion, and is restored with them."""
    workflow = workflow_of(resource, work)
    with recorded_as(work.actor):
        if resource.retirement:
            forwarding.stop_new_references([record.id for record in records])
        workflow.hold(records)
        if reasons := workflow.reasons_to_keep(records, work.actor):
            raise StillReferenced(*reasons)
        workflow.before_delete(records, work)
        storage.delete(resource, [record.id for record in records], work.actor)


def _by_a_person(changes: Sequence[Change[R]]) -> list[Change[R]]:
    return [change for change in changes if change.origin is not Origin.COPY]


def _changes_nothing(resource: Resource[R], change: Change[R]) -> bool:
    return change.origin is Origin.LOAD and change.stored is not None and resource.is_same(change.record, change.stored)


def _judge(resource: Resource[R], changes: Sequence[Change[R]], work: Work) -> None:
    workflow = workflow_of(resource, work)
    faults = [fault for change in changes for fault in _problems_brought(workflow, change)]
    faults += forwarding.deleted_references(resource, changes)
    faults += workflow.objections(changes, work)
    if work.is_forgiving:
        work.notes += faults
    elif faults:
        raise Invalid(*faults)


def _problems_brought(workflow: Workflow[R], change: Change[R]) -> list[Fault]:
    """Returns the problems that the record did not have before. A restored record brings none."""
    problems = [] if change.origin is Origin.RESTORE else workflow.problems(change.record)
    earlier = set(map(str, workflow.problems(change.stored))) if problems and change.stored else ()
    return [replace(problem, record_id=change.record.id) for problem in problems if str(problem) not in earlier]
