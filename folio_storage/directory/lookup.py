"""What an id is called, and which ids go by a name: among our own records, the users, or the directory."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

from django.db.models import Model, QuerySet

from folio_storage.accounts.models import User
from folio_storage.directory.models import Name
from folio_storage.records import registry, tables
from folio_storage.records.actor import Actor
from folio_storage.records.naming import by_folded_text


def names_for(refers_to: str, ids: Collection[UUID], actor: Actor) -> dict[str, str]:
    """Ids that nothing here knows are left out."""
    places = places_to_look(refers_to, actor) if ids else []
    found: dict[str, str] = {}
    for records in {records.model: records for records, _ in places}.values():
        if missing := [record_id for record_id in ids if str(record_id) not in found]:
            found |= {str(record.id): str(record) for record in records.filter(tables.among(missing))}
    return found


def ids_named(refers_to: str, names: Collection[str], actor: Actor) -> dict[str, list[UUID]]:
    """The records that each name, or else code, could mean. An exact spelling rules out the others."""
    found: dict[str, list[tuple[UUID, str]]] = {}
    for records, column in places_to_look(refers_to, actor):
        found |= by_folded_text(records, column, [name for name in names if column and name not in found])
    return {
        name: [record_id for record_id, spelling in matches if spelling == name]
        or [record_id for record_id, _ in matches]
        for name, matches in found.items()
    }


def places_to_look(refers_to: str, actor: Actor) -> list[tuple[QuerySet[Any], str]]:
    """Each with the column to look in. What a vendor or a fund is called is kept from nobody, as orders show it."""
    if resource := registry.referred_resource(refers_to):
        if not resource.kind:
            return [(resource.readable(actor), resource.named_by)]
        own = [(resource.model.objects.all(), column) for column in (resource.named_by, resource.coded_by) if column]
        return [*own, (Name.objects.filter(kind=resource.kind), "name")]
    users = [(User.objects.all(), "username")] if refers_to == Name.Kind.PERSON else []
    return [*users, (Name.objects.filter(kind=refers_to), "name")]


def retired_names(refers_to: str) -> dict[str, str]:
    """Those that are retired, deprecated or inactive, by id."""
    found: list[Model] = []
    if resource := registry.referred_resource(refers_to):
        if resource.retired_by:
            found += resource.model.objects.filter(**{resource.retired_by: resource.retired_as})
    else:
        found += User.objects.filter(is_active=False) if refers_to == Name.Kind.PERSON else []
        found += Name.objects.filter(kind=refers_to, retired=True)
    return {str(record.pk): str(record) for record in found}
