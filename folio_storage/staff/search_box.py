"""The one search box: plain words, an id, or CQL."""

import contextlib
import re
from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.db.models import F, QuerySet

from folio_storage.cql.fields import combined_texts, known_fields, plain_fields, text_field
from folio_storage.cql.parser import parse
from folio_storage.cql.search import Search
from folio_storage.cql.terms import escaped
from folio_storage.cql.text import matches_words
from folio_storage.cql.tree import Clause, Modifiers, Node, Not, Or, Query, QueryError, SortKey
from folio_storage.database.expressions import spaced
from folio_storage.directory.lookup import places_to_look
from folio_storage.records import registry
from folio_storage.records.actor import Actor
from folio_storage.records.changes import R
from folio_storage.records.read.relations import locate
from folio_storage.records.resource import Resource
from folio_storage.records.schema import types
from folio_storage.records.write.forwarding import addresses_into, survivor_of

MOST_NAMED = 200
_looks_like_cql = re.compile(r'[\s(]*[\w.]+\s*([=<>]|\s(all|any|adj)\s+["(])').match


def search_box(search: Search, records: QuerySet[R], text: str, fields: Sequence[str]) -> QuerySet[R]:
    """Returns the records that the text finds in those fields, or raises `QueryError`.

    A field written `barcode==` must match whole, and `poNumber==*` from its start. Others match the beginnings of
    words, which for a reference are those of its name.
    """
    text = text.replace("\x00", "").strip()
    if not text:
        return records
    if is_cql(search, text):
        with contextlib.suppress(QueryError):
            return _queried(search, records, parse(text))
    found = records.filter(search.condition(_plain(search, text, fields)))
    if _looks_like_cql(text) and not found.exists():
        return _queried(search, records, parse(text))  # Which says what is wrong with it.
    return found


def is_cql(search: Search, text: str) -> bool:
    """Whether it can be parsed and names a field, unlike a title such as `Häfen = Ports`."""
    try:
        return bool(_looks_like_cql(text.strip())) and _names_a_field(search, parse(text).where)
    except QueryError:
        return False


def query_fault_in_words(fault: QueryError) -> str:
    return f"This looks like a CQL query, but it cannot be run: {fault}."


def sorted_by(search: Search, records: QuerySet[R], sort: str) -> QuerySet[R]:
    """Sorts records by a name in CQL, which has a minus before it for the reverse order."""
    key = SortKey(sort.removeprefix("-"), Modifiers(descending=sort.startswith("-")))
    return records.order_by(*search.order(key), "id")


def _names_a_field(search: Search, node: Node) -> bool:
    if not isinstance(node, Clause):
        return any(_names_a_field(search, part) for part in ([node.part] if isinstance(node, Not) else node.parts))
    resource = search.resource
    names = {"cql", *resource.search.relations, *plain_fields(resource), *combined_texts(resource)}
    return node.index in names or ("." in node.index and node.index.partition(".")[0] in names)


def _queried(search: Search, records: QuerySet[R], query: Query) -> QuerySet[R]:
    order = [value for key in query.sort_keys for value in search.order(key)]
    records = records.filter(search.condition(query.where))
    return records.order_by(*order, "id") if order else records


def _plain(search: Search, text: str, fields: Sequence[str]) -> Node:
    if types.is_uuid(text):
        text = str(survivor_of(text) or text)
        return Or([Clause(name, "==", text) for name in ("id", *fields) if _reference(search, name) is not None])
    words = " ".join(f"{word}*" for word in re.sub(r"[*?^\\]", " ", text).split()[:20]) or "-"
    survivors = _survivors_called(search.resource, words, search.actor)
    clauses: list[Node] = [Clause("id", "==", str(survivor_id)) for survivor_id in survivors]
    for name in fields:
        if "==" in name:
            index, _, star = name.partition("==")
            clauses.append(Clause(index, "==", escaped(text) + star))
        elif refers_to := _reference(search, name):
            clauses += [Clause(name, "==", str(record_id)) for record_id in _ids_called(search, refers_to, words)]
        else:
            clauses.append(Clause(name, "all", words))
    return Or(clauses)


def _reference(search: Search, name: str) -> str | None:
    """What the field refers to, if it holds an id."""
    place = locate(search.resource, name)
    field = known_fields(place.resource).get(place.name)
    return field.type.refers_to if field and isinstance(field.type, types.Uuid) else None


def _ids_called(search: Search, refers_to: str, words: str) -> list[UUID]:
    resource = registry.referred_resource(refers_to)
    if resource and not resource.kind:
        name = "keyword" if "keyword" in resource.search.combined else resource.wire_name(resource.named_by)
        is_called = Search(resource, search.actor).condition(Clause(name, "all", words))
        places = [resource.readable(search.actor).filter(is_called)]
    else:
        places = [
            records.filter(matches_words(text_field(F(column)), "all", words))
            for records, column in places_to_look(refers_to, search.actor)
        ]
    ids = [record_id for records in places for record_id in records.values_list("id", flat=True)[:MOST_NAMED]]
    return ids + (_survivors_called(resource, words, search.actor) if resource else [])


def _survivors_called(resource: Resource[Any], words: str, actor: Actor) -> list[UUID]:
    """The records that others of that name or code were merged into."""
    if not resource.kind:
        return []
    is_called = matches_words(text_field(spaced(F("name"), F("code"))), "all", words)
    return list(addresses_into(resource, actor).filter(is_called).values_list("survivor_id", flat=True)[:MOST_NAMED])
