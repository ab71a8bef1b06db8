"""A whole query on a resource, as a queryset."""

from typing import Any

from django.db.models import F, QuerySet

from folio_storage.cql.fields import MISSING, Field, find_field, nearest_name
from folio_storage.cql.matching import match
from folio_storage.cql.parser import parse
from folio_storage.cql.sorting import sort_values
from folio_storage.cql.tree import And, Node, Not, Or, SortKey
from folio_storage.database.expressions import TRUE, all_of, any_of, condition
from folio_storage.records.actor import Actor
from folio_storage.records.resource import Resource


class Search:
    def __init__(self, resource: Resource[Any], actor: Actor) -> None:
        self.resource, self.actor = resource, actor
        self.unknown_names: list[str] = []

    def records(self, text: str) -> QuerySet[Any]:
        """The matching records in a total order, or `QueryError`. No SQL has run yet."""
        records = self.resource.readable(self.actor)
        if not text.strip():
            return records.order_by("id")
        query = parse(text)
        order = [value for key in query.sort_keys for value in self.order(key)]
        return records.filter(self.condition(query.where)).order_by(*order, F("id").asc())

    def condition(self, node: Node) -> Any:
        match node:
            case And():
                return all_of(*[self.condition(part) for part in node.parts])
            case Or():
                return any_of(*[self.condition(part) for part in node.parts])
            case Not():
                return condition("{} IS NOT TRUE", self.condition(node.part))
        return TRUE if node.index.lower() == "cql.allrecords" else match(self._field(node.index), node)

    def order(self, key: SortKey) -> list[Any]:
        values = sort_values(self._field(key.index), key.modifiers)
        return [value.desc() if key.modifiers.descending else value.asc() for value in values]

    def warnings(self) -> list[str]:
        names = list(dict.fromkeys(self.unknown_names))[:5]
        return [f"unknown field {name[:100]!a}, nearest is {nearest_name(self.resource, name)!a}" for name in names]

    def _field(self, name: str) -> Field:
        field = find_field(self.resource, name)
        if field is None:
            self.unknown_names.append(name)
        return field or MISSING
