"""Subqueries on one table. Django's own each build a whole query, which took longer than PostgreSQL takes to answer."""

from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import Expression, F, FilteredRelation, Model, Q
from django.db.models.expressions import Col
from django.db.models.sql.compiler import SQLCompiler

from folio_storage.database.expressions import BOOLEAN, TEXT, Operand, Sql, condition


class _Table:
    """Stands in for the query while an expression's columns are resolved."""

    def __init__(self, model: Any, outer: object) -> None:
        self.model = model
        self.alias: str = f"{outer.alias}_" if isinstance(outer, _Table) else "related"

    def resolve_ref(self, name: str, *options: object, **more: object) -> Col:
        return Col(self.alias, self.model._meta.get_field(name))


class Select(Expression):
    """`SELECT value FROM model WHERE matches`. `on` is a column of the outer row, and the one here that equals it."""

    def __init__(self, model: type[Model], value: Operand, matches: Sql, on: tuple[str, str] | None = None) -> None:
        super().__init__(TEXT)
        self.model, self.on = model, on
        self.value: Any = value  # Both are replaced as they are resolved.
        self.matches: Any = matches
        self.alias = ""
        self.outer: list[Any] = []

    def get_source_expressions(self) -> list[Any]:
        return self.outer

    def set_source_expressions(self, exprs: Any) -> None:
        self.outer = list(exprs)

    def resolve_expression(self, query: Any = None, *args: Any, **kwargs: Any) -> Any:
        if self.alias:
            return self
        resolved = self.copy()
        table = _Table(self.model, query)
        resolved.alias = table.alias
        resolved.value, resolved.matches = (part.resolve_expression(table) for part in (self.value, self.matches))
        resolved.outer = [F(self.on[0]).resolve_expression(query, *args, **kwargs)] if self.on else []
        return resolved

    def as_sql(self, compiler: SQLCompiler, connection: BaseDatabaseWrapper) -> tuple[str, Any]:
        value, value_params = compiler.compile(self.value)
        where, params = compiler.compile(self.matches)
        if self.on:
            where += f' AND "{self.alias}"."{self.on[1]}" = {compiler.compile(self.outer[0])[0]}'
        sql = f'(SELECT {value} FROM "{self.model._meta.db_table}" "{self.alias}" WHERE {where})'
        return sql, [*value_params, *params]


class OfParent(F):
    """A parent's column, or null unless the parent matches. PostgreSQL then need only read those that do."""

    def __init__(self, parent: str, column: str, *, only: Q) -> None:
        self.parent, self.only, self.alias = parent, only, f"{parent}_for_{column}"
        super().__init__(f"{self.alias}__{column}")

    def resolve_expression(self, query: Any = None, *args: Any, **kwargs: Any) -> Any:
        query.add_filtered_relation(FilteredRelation(self.parent, condition=self.only), self.alias)
        return super().resolve_expression(query, *args, **kwargs)


def exists(model: type[Model], matches: Sql, on: tuple[str, str]) -> Sql:
    return Sql("EXISTS {}", Select(model, Sql("1"), matches, on), output_field=BOOLEAN)


def in_any_of(model: type[Model], alternatives: list[Sql]) -> Sql:
    """As OR, but each alternative is looked up by its own index. Across tables, OR would test every row."""
    lookups = " UNION ALL ".join(["{}"] * len(alternatives))
    return condition(f"{{}} IN ({lookups})", F("id"), *(Select(model, F("id"), matches) for matches in alternatives))
