"""Vendors, funds and the other kinds that have records of their own are still listed in the directory.

So `names` loads, exports and searches as it always did. These storage rules keep an entry and its record in step,
whichever of the two is written. Each stops when it finds that they agree.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import F

from folio_storage.database.expressions import Sql, condition
from folio_storage.directory import coding
from folio_storage.directory.models import Name
from folio_storage.records import registry, restoring, tables, writing
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.changes import Change, Origin, R
from folio_storage.records.layout import METADATA_COLUMNS
from folio_storage.records.relations import parent_barriers
from folio_storage.records.resource import Protection, Resource
from folio_storage.records.workflow import Work


class AsItsRecord(Protection):
    """An entry is hidden with its record."""

    def barriers(self, actor: Actor, operation: Operation) -> list[Sql]:
        listed = (resource for resource in registry.resources.values() if resource.kind)
        return [barrier for resource in listed for barrier in parent_barriers(resource, "id", actor, operation)]

    def is_orphaned(self) -> Sql:
        kinds = [resource.kind for resource in registry.resources.values() if resource.kind and resource.protection]
        return condition("{} = ANY({})", F("kind"), kinds)


def entries_follow(changes: Sequence[Change[R]], actor: Actor) -> None:
    """An id that the directory has under another kind stays as it is there."""
    resource, names = registry.resource_for(type(changes[0].record)), registry.resource_for(Name)
    entries, following = Name.objects.in_bulk([change.record.id for change in changes]), []
    for record in (change.record for change in changes):
        entry, is_retired = entries.get(record.id), resource.is_retired(record)
        fields = {"kind": resource.kind, "name": str(record), "retired": is_retired or None}
        if entry is None:
            entry = names.build(fields | {"id": str(record.id)})
            following.append(Change(_with_metadata(entry, record), True, origin=Origin.COPY))
        elif entry.kind == resource.kind and not _agree(entry, resource, record):
            following.append(writing.amended(entry, fields))
    writing.save(names, following, actor)


def entries_go_too(records: Sequence[R], actor: Actor) -> None:
    kind = registry.resource_for(type(records[0])).kind
    entries = Name.objects.filter(tables.among([record.id for record in records]), kind=kind)
    tables.delete(Name, list(entries.values_list("id", flat=True)))


def records_follow(changes: Sequence[Change[Name]], actor: Actor) -> None:
    for resource, ids in _by_resource(change.stored for change in changes if change.stored and change.alters("kind")):
        _delete(resource, ids, actor)
    for resource, entries in _by_resource(change.record for change in changes):
        if restored := [change.record.id for change in changes if change.origin is Origin.RESTORE]:
            events = restoring.deleted_records(resource, actor.without_limits()).filter(id__in=restored)
            restoring.bring_back(resource, list(events), Work(actor, has_rules=False))
        records = resource.model.objects.in_bulk([entry.id for entry in entries])
        bare = [{"id": str(entry.id), **_fields(entry, resource)} for entry in entries if entry.id not in records]
        coding.fill_in(resource, bare, resource.when_new, {})
        following = [Change(resource.build(document), True, origin=Origin.RULE) for document in bare]
        for entry in entries:
            if (record := records.get(entry.id)) and not _agree(entry, resource, record):
                following.append(writing.amended(record, _fields(entry, resource, record)))
                following[-1].origin = Origin.RULE
        writing.save(resource, following, actor)


def records_go_too(entries: Sequence[Name], actor: Actor) -> None:
    for resource, own in _by_resource(entries):
        _delete(resource, own, actor)


def _delete(resource: Resource[Any], entries: list[Name], actor: Actor) -> None:
    records = resource.model.objects.filter(tables.among([entry.id for entry in entries]))
    writing.delete(resource, list(records.values_list("id", flat=True)), actor)


def _by_resource(entries: Iterable[Name]) -> list[tuple[Resource[Any], list[Name]]]:
    by_kind = defaultdict(list)
    for entry in entries:
        by_kind[entry.kind].append(entry)
    return [(resource, own) for kind, own in by_kind.items() if (resource := registry.referred_resource(kind))]


def _agree(entry: Name, resource: Resource[R], record: R) -> bool:
    return (entry.name, bool(entry.retired)) == (str(record), resource.is_retired(record))


def _fields(entry: Name, resource: Resource[R], record: R | None = None) -> dict[str, Any]:
    """A status that is neither active nor retired, such as a frozen fund's, is left alone."""
    was_retired = record is not None and resource.is_retired(record)
    return {"name": entry.name} | (resource.retirement(not was_retired) if bool(entry.retired) != was_retired else {})


def _with_metadata(entry: Name, record: R) -> Name:
    for column in METADATA_COLUMNS:
        setattr(entry, column.attname, getattr(record, column.attname))
    return entry
