"""The order of rows on the pages: by what a cell shows, and with numbers as 1, 2, 10. CQL has an order of its own."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from django.db.models import Expression, F, Model, QuerySet
from django.db.models.expressions import BaseExpression, Combinable
from django.http import HttpRequest

from folio_storage.cql.fields import find_field
from folio_storage.cql.search import Search
from folio_storage.database.expressions import Sql
from folio_storage.records.changes import R
from folio_storage.records.read.relations import locate
from folio_storage.records.resource import Resource
from folio_storage.records.schema import types
from folio_storage.records.schema.natural_order import natural, natural_key
from folio_storage.staff.names import actor_of, names_of

OWN_ORDERS: dict[type[Model], Mapping[str, Sequence[Expression | F]]] = {}  # By column, where no one field will do.


def in_order(request: HttpRequest, resource: Resource[R], records: QuerySet[R], sort: str) -> QuerySet[R]:
    """Sorts records by a column's name, which has a minus before it for the reverse order."""
    name = sort.removeprefix("-")
    keys = OWN_ORDERS.get(resource.model, {}).get(name) or [_key(request, resource, records, name)]
    return ordered(records, keys, sort)


def ordered(records: QuerySet[R], keys: Sequence[BaseExpression | F], sort: str) -> QuerySet[R]:
    """Sorts by the keys, with empty cells last either way. Dates of changes have none, and so use their index."""
    if not sort.startswith("-"):
        return records.order_by(*(key.asc() for key in keys), "id")
    last = None if sort.startswith("-metadata.") else True
    return records.order_by(*(key.desc(nulls_last=last) for key in keys), "id")


def _key(request: HttpRequest, resource: Resource[R], records: QuerySet[R], name: str) -> Any:
    place = locate(resource, name)
    field = find_field(place.resource, place.name)
    assert field, name
    value = Search(resource, actor_of(request)).from_parent(place.steps, field.value)
    kind = field.type
    if isinstance(kind, types.List) and not field.json:
        value, kind = Sql("({})[1]", value), kind.item
    if isinstance(kind, types.Uuid) and name != "id":
        return _rank(value, _names_in(request, records, value, kind))
    if isinstance(kind, types.Choice):
        return _rank(value, {choice: kind.labels.get(choice, choice) for choice in kind.choices})
    return natural(value) if isinstance(kind, types.Text) else value


def _names_in(request: HttpRequest, records: QuerySet[R], value: Combinable, kind: types.Uuid) -> dict[str, str]:
    return names_of(request, kind.refers_to, records.order_by().values_list(Sql("{}", value), flat=True).distinct())


def _rank(value: Combinable, names: Mapping[str, str]) -> Sql:
    ranks = {key: rank for rank, key in enumerate(sorted(names, key=lambda key: natural_key(names[key])))}
    return Sql("({}::jsonb ->> {}::text)::integer", json.dumps(ranks), value)
