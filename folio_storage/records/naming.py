"""Finds records by the names and numbers that people know them by."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any
from uuid import UUID

from django.contrib.auth import get_user_model
from django.db import connection
from django.db.models import F, QuerySet

from folio_storage.database.expressions import Fold, condition
from folio_storage.records import registry, types
from folio_storage.records.actor import Actor


def by_folded_text(records: QuerySet[Any], column: str, texts: Collection[str]) -> dict[str, list[tuple[UUID, str]]]:
    """For each text, the id and own spelling of the records that have it, whatever its case and accents."""
    texts = [text for text in set(texts) if not types.is_unstorable(text)]
    if not texts:
        return {}
    with connection.cursor() as cursor:
        cursor.execute("SELECT text, folio_fold(text) FROM unnest(%s::text[]) text", [texts])
        folded = dict(cursor.fetchall())
    found = defaultdict(list)
    matching = records.filter(condition("{} = ANY({}::text[])", Fold(F(column)), list(folded.values())))
    for key, record_id, spelling in matching.values_list(Fold(F(column)), "id", column):
        found[key].append((record_id, spelling))
    return {text: found[key] for text, key in folded.items() if key in found}


def ids_named(refers_to: str, names: Collection[str], actor: Actor) -> dict[str, list[UUID]]:
    """The records that each name could mean. An exact spelling rules out the others."""
    found: dict[str, list[tuple[UUID, str]]] = {}
    for records, column in _places_to_look(refers_to, actor):
        found |= by_folded_text(records, column, [name for name in names if name not in found])
    return {
        name: [one for one, spelling in matches if spelling == name] or [one for one, _ in matches]
        for name, matches in found.items()
    }


def _places_to_look(refers_to: str, actor: Actor) -> list[tuple[QuerySet[Any], str]]:
    if resource := registry.referred_resource(refers_to):
        return [(resource.readable(actor), resource.named_by)] if resource.named_by else []
    return [(get_user_model().objects.all(), "username")] if refers_to == "person" else []
