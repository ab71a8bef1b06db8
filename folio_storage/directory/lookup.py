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
    return {str(one.id): str(one) for records, _ in places for one in records.filter(tables.among(ids))}


def ids_named(refers_to: str, names: Collection[str], actor: Actor) -> dict[str, list[UUID]]:
    """The records that each name could mean. An exact spelling rules out the others."""
    found: dict[str, list[tuple[UUID, str]]] = {}
    for records, column in places_to_look(refers_to, actor):
        found |= by_folded_text(records, column, [name for name in names if column and name not in found])
    return {
        name: [one for one, spelling in matches if spelling == name] or [one for one, _ in matches]
        for name, matches in found.items()
    }


def places_to_look(refers_to: str, actor: Actor) -> list[tuple[QuerySet[Any], str]]:
    if resource := registry.referred_resource(refers_to):
        return [(resource.readable(actor), resource.named_by)]
    users = [(User.objects.all(), "username")] if refers_to == Name.Kind.PERSON else []
    return [*users, (Name.objects.filter(kind=refers_to), "name")]


def retired_names(refers_to: str) -> dict[str, str]:
    """Those that are retired, deprecated or inactive, by id."""
    found: list[Model] = []
    if resource := registry.referred_resource(refers_to):
        found += resource.model.objects.filter(**{resource.retired_by: True}) if resource.retired_by else []
    else:
        found += User.objects.filter(is_active=False) if refers_to == Name.Kind.PERSON else []
        found += Name.objects.filter(kind=refers_to, retired=True)
    return {str(record.pk): str(record) for record in found}
