"""A whole query on a resource, as a queryset."""

from typing import Any

from django.db.models import F, OrderBy, QuerySet

from folio_storage.cql.clauses import clause_condition
from folio_storage.cql.fields import CUSTOM_TEXT, MISSING, find_field, nearest_name
from folio_storage.cql.parser import parse
from folio_storage.cql.sort_keys import sort_values
from folio_storage.cql.tree import And, Clause, Node, Not, Or, QueryError, SortKey
from folio_storage.database.expressions import FALSE, TRUE, Operand, Sql, all_of, any_of, negated
from folio_storage.database.subqueries import Select, exists, in_any_of
from folio_storage.records.actor import Actor, Operation
from folio_storage.records.errors import shown
from folio_storage.records.read.relations import Place, Step, locate
from folio_storage.records.resource import Resource

Steps = tuple[Step, ...]


class Search:
    """Turns queries into querysets. Other tables are read as the actor, so what is hidden neither matches nor sorts."""

    def __init__(self, resource: Resource[Any], actor: Actor) -> None:
        self.resource, self.actor = resource, actor
        self.unknown_names: list[str] = []

    def records(self, text: str) -> QuerySet[Any]:
        """Returns the matching records in a total order, or raises `QueryError`."""
        records = self.resource.readable(self.actor)
        if not text.strip():
            return records.order_by(*self.resource.search.ordered_by, "id")
        query = parse(text)
        order = [value for key in query.sort_keys for value in self.order(key)]
        return records.filter(self.condition(query.where)).order_by(
            *order, *self.resource.search.ordered_by, F("id").asc()
        )

    def condition(self, node: Node) -> Sql:
        match node:
            case And():
                return all_of(*[self.condition(part) for part in node.parts])
            case Or():
                return self._any_of(node.parts)
            case Not():
                return negated(self.condition(node.part))
        return self.through(*self._clause(node))

    def order(self, key: SortKey) -> list[OrderBy]:
        place = self._locate(key.index)
        field = find_field(place.resource, place.name)
        if field is None:
            self.unknown_names.append(key.index)
        values = sort_values(field or MISSING, key.modifiers)
        if not all(step.is_to_parent for step in place.steps):
            return []  # Children give no one value to sort by.
        values = [self.from_parent(place.steps, value) for value in values]
        return [value.desc() if key.modifiers.descending else value.asc() for value in values]

    def from_parent(self, steps: Steps, value: Operand) -> Operand:
        for step in reversed(steps):
            value = Select(step.resource.model, value, self._readable(step, TRUE), (step.local, step.remote))
        return value

    def warnings(self) -> list[str]:
        names = list(dict.fromkeys(self.unknown_names))[:5]
        return [f"unknown field {name[:100]!a}, nearest is {nearest_name(self.resource, name)!a}" for name in names]

    def _any_of(self, parts: list[Node]) -> Sql:
        """The condition that any part holds. Clauses on the same other table share one look at it."""
        by_table: dict[tuple[Steps, bool], list[Sql]] = {}
        for part in parts:
            steps, matches = self._clause(part) if isinstance(part, Clause) else ((), self.condition(part))
            # Beside it, PostgreSQL would work out again the trigrams of every row that another index had found.
            stands_alone = isinstance(part, Clause) and part.index.endswith(CUSTOM_TEXT)
            by_table.setdefault((steps, stands_alone), []).append(matches)
        alternatives = [self.through(steps, any_of(*conditions)) for (steps, _), conditions in by_table.items()]
        # With and or not among them, it is rarely a look-up and usually a filter such as that on units.
        is_lookup = len(alternatives) > 1 and all(isinstance(part, Clause) for part in parts)
        return in_any_of(self.resource.model, alternatives) if is_lookup else any_of(*alternatives)

    def _clause(self, clause: Clause) -> tuple[Steps, Sql]:
        if clause.index.lower() == "cql.allrecords":
            return (), TRUE
        place = self._locate(clause.index)
        matches, is_known = clause_condition(place.resource, place.name, clause)
        if not is_known:
            self.unknown_names.append(clause.index)
        return place.steps, matches

    def _locate(self, name: str) -> Place:
        place = locate(self.resource, name)
        if name and not place.name:
            raise QueryError(f"{shown(name)} names a table; add a dot and one of its fields")
        return place

    def through(self, steps: Steps, matches: Sql) -> Sql:
        for step in reversed(steps):
            matches = exists(step.resource.model, self._readable(step, matches), (step.local, step.remote))
        return matches

    def _readable(self, step: Step, matches: Sql) -> Sql:
        if not step.resource.permits(self.actor, Operation.READ):
            return FALSE
        barriers = [] if step.shares_protection else step.resource.barriers(self.actor, Operation.READ)
        return all_of(matches, *map(negated, barriers))
