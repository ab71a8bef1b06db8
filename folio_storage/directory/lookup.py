"""What an id is called, and which ids go by a name: among our own records, the users, or the directory."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

from django.db.models import QuerySet

from folio_storage.accounts.models import User
from folio_storage.directory.models import Name
from folio_storage.records import registry, tables
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.read.by_name import by_folded_text
from folio_storage.records.resource import Resource
from folio_storage.records.write.forwarding import addresses_into


def names_for(refers_to: str, ids: Collection[UUID], actor: Actor) -> dict[str, str]:
    """Returns the name of each id that is known here. One that a unit hides is only “Hidden vendor” or the like."""
    places = places_to_look(refers_to, actor) if ids else []
    found: dict[str, str] = {}
    for records in {records.model: records for records, _ in places}.values():
        if missing := [record_id for record_id in ids if str(record_id) not in found]:
            found |= {str(record.id): str(record) for record in records.filter(tables.among(missing))}

    if (resource := registry.referred_resource(refers_to)) and resource.kind:
        missing = [record_id for record_id in ids if str(record_id) not in found]
        hidden = resource.out_of_reach(missing, actor, Operation.READ)
        found |= dict.fromkeys(map(str, hidden), f"Hidden {resource.kind}")
        merged = addresses_into(resource, actor).filter(tables.among(missing)) if missing else ()
        found |= {str(address.id): address.name for address in merged}
    return found


def name_for(refers_to: str, record_id: UUID | str, actor: Actor) -> str:
    """As `names_for`, for one. An id that nothing here knows stands for itself."""
    return names_for(refers_to, [UUID(str(record_id))], actor).get(str(record_id), str(record_id))


def ids_named(refers_to: str, names: Collection[str], actor: Actor) -> dict[str, list[UUID]]:
    """The records that each name, or else code, could mean. An exact spelling rules out the others."""
    found: dict[str, list[tuple[UUID, str]]] = {}
    for records, column in places_to_look(refers_to, actor):
        found |= by_folded_text(records, column, [name for name in names if column and name not in found])
    if (resource := registry.referred_resource(refers_to)) and resource.kind:
        found |= survivors_named(resource, [name for name in names if name not in found], actor)
    return {
        name: [record_id for record_id, spelling in matches if spelling == name]
        or [record_id for record_id, _ in matches]
        for name, matches in found.items()
    }


def survivors_named(resource: Resource[Any], names: Collection[str], actor: Actor) -> dict[str, list[tuple[UUID, str]]]:
    """For each name or code that a merged record had: the record that it leads to, and how it was spelled."""
    addresses = addresses_into(resource, actor)
    found: dict[str, list[tuple[UUID, str]]] = {}
    if names and addresses.exists():
        for column in "code", "name":
            found |= by_folded_text(addresses, column, list(filter(None, names)), giving="survivor_id")
    return {name: list(dict(matches).items()) for name, matches in found.items()}


def places_to_look(refers_to: str, actor: Actor) -> list[tuple[QuerySet[Any], str]]:
    """Returns the records that such an id could name, each set with the column that has its names."""
    if resource := registry.referred_resource(refers_to):
        columns = [resource.named_by, *filter(None, [resource.coded_by])]
        return [(resource.readable(actor), column) for column in columns]
    users = [(User.objects.all(), "username")] if refers_to == Name.Kind.PERSON else []
    return [*users, (Name.objects.filter(kind=refers_to), "name")]


def retired_ids(refers_to: str) -> set[str]:
    """Returns the ids of those that are retired, deprecated or inactive."""
    places: list[QuerySet[Any]] = []
    if resource := registry.referred_resource(refers_to):
        if resource.retirement:
            places.append(resource.model.objects.filter(resource.retirement.condition))
    else:
        if refers_to == Name.Kind.PERSON:
            places.append(User.objects.filter(is_active=False))
        places.append(Name.objects.filter(kind=refers_to, retired=True))
    return {str(record_id) for records in places for record_id in records.values_list("id", flat=True)}
