"""Where records hold the ids of other things, without a foreign key to say so."""

import functools
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import Q, QuerySet

from folio_storage.records import registry
from folio_storage.records.actor import Actor
from folio_storage.records.layout import Column
from folio_storage.records.resource import Resource
from folio_storage.records.schema import types
from folio_storage.records.write import checks


class Reference(NamedTuple):
    path: str
    refers_to: str
    id: str


@functools.cache
def referring_columns(resource: Resource[Any]) -> dict[Column, set[str]]:
    """Each column that holds ids at any depth, and what they refer to."""
    kinds = {column: {kind for kind, _ in _places(column.type)} for column in resource.layout.columns}
    return {column: own for column, own in kinds.items() if own}


def references_in(value: Any, kind: types.Type, path: str) -> Iterator[Reference]:
    if isinstance(kind, types.Uuid) and kind.refers_to and value:
        yield Reference(path, kind.refers_to, str(value))
    elif isinstance(kind, types.List):
        for position, item in enumerate(value or []):
            yield from references_in(item, kind.item, f"{path}[{position}]")
    elif isinstance(kind, types.Object) and value:
        for name, member in kind.members.items():
            yield from references_in(value.get(name), member, f"{path}.{name}")


def uses_of(refers_to: str, record_id: UUID) -> list[QuerySet[Any]]:
    """The records that hold that id, whoever may see them, from each resource that has any."""
    conditions = {resource: holding(resource, refers_to, record_id) for resource in registry.resources.values()}
    uses = (resource.model.objects.filter(holds_it) for resource, holds_it in conditions.items() if holds_it)
    return [records for records in uses if records.exists()]


def dependents(
    resource: Resource[Any], ids: Collection[UUID], *, also_deleted: Collection[type] = ()
) -> dict[UUID, list[QuerySet[Any]]]:
    """For each record that has any, the others that must be deleted first, except those of `also_deleted` models."""
    found: dict[UUID, list[QuerySet[Any]]] = {}
    for child, field in checks.holders(resource):
        if child.model not in (*resource.rules.takes_along, *also_deleted):
            children = child.model.objects.filter(**{f"{field}__in": ids})
            for parent in children.values_list(field, flat=True).distinct():
                found.setdefault(parent, []).append(children.filter(**{field: parent}))
    return found


def holding(resource: Resource[Any], refers_to: str, record_id: UUID) -> Q:
    """Returns the condition that a record holds the id. It is empty if the resource has no place for one."""
    keys = {reference.attname for reference in checks.references(resource.model)}  # type: ignore[arg-type]
    holds_it = Q()
    for column in referring_columns(resource):
        for kind, steps in _places(column.type):
            if kind == refers_to and column.attname not in keys:
                lookup = f"{column.attname}__contains" if steps else column.attname
                holds_it |= Q(**{lookup: _held(steps, record_id)})
    return holds_it


def counts_for(actor: Actor, uses: Iterable[QuerySet[Any]]) -> dict[Resource[Any], int]:
    """How many records of each resource there are among them, as far as the actor may know."""
    counts: dict[Resource[Any], int] = {}
    for records in uses:
        resource = registry.resource_for(records.model)
        if count := resource.count_for(actor, records):
            counts[resource] = counts.get(resource, 0) + count
    return counts


def counts_in_words(counts: Mapping[Resource[Any], int]) -> str:
    """Returns counts as in “4 orders and 1 title”."""
    *others, last = (checks.counted(resource, count) for resource, count in counts.items())
    return f"{', '.join(others)} and {last}" if others else last


def uses_in_words(uses: Iterable[QuerySet[Any]], actor: Actor) -> str:
    """As `counts_in_words`, for some records. Those that are hidden from the actor are never counted."""
    counts = counts_for(actor, uses)
    return counts_in_words(counts) if counts else checks.UNSEEN


def _places(kind: types.Type) -> Iterator[tuple[str, tuple[str | None, ...]]]:
    """What each id in a type refers to, and the way to it. None steps into a list."""
    if isinstance(kind, types.Uuid) and kind.refers_to:
        yield kind.refers_to, ()
    elif isinstance(kind, types.List):
        yield from ((refers_to, (None, *steps)) for refers_to, steps in _places(kind.item))
    elif isinstance(kind, types.Object):
        for name, member in kind.members.items():
            yield from ((refers_to, (name, *steps)) for refers_to, steps in _places(member))


def _held(steps: tuple[str | None, ...], record_id: UUID) -> object:
    """The least value that has the id in that place."""
    value: object = str(record_id)
    for step in reversed(steps):
        value = [value] if step is None else {step: value}
    return value
