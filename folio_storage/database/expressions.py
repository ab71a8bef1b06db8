"""ORM expressions for the SQL functions, and a way to spell the operators that Django lacks."""

from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import BooleanField, Expression, F, Field, Func, TextField, Value
from django.db.models.sql.compiler import SQLCompiler

TEXT: Field = TextField()
BOOLEAN: Field = BooleanField()
Operand = Expression | F  # A column, or what is worked out from columns.


class Sql(Expression):
    """A fixed template with a `{}` for each part. Any part that is not an expression becomes a parameter."""

    contains_aggregate = contains_over_clause = is_resolved = False

    def __init__(self, template: str, *parts: Any, output_field: Field = TEXT) -> None:
        super().__init__(output_field)
        self.template = template
        self.parts = [part if hasattr(part, "resolve_expression") else Parameter(part) for part in parts]

    def get_source_expressions(self) -> list[Any]:
        return self.parts

    def set_source_expressions(self, exprs: Any) -> None:
        self.parts = list(exprs)

    def resolve_expression(self, query: Any = None, *args: Any, **kwargs: Any) -> Any:
        """As Django's, without the general copying, as a search has many of these."""
        if self.is_resolved:
            return self
        resolved = object.__new__(Sql)
        resolved.is_resolved = True
        parts = [part.resolve_expression(query, *args, **kwargs) for part in self.parts]
        vars(resolved).update(
            template=self.template,
            parts=parts,
            output_field=self.output_field,
            _constructor_args=((self.template, *parts), {}),
        )
        return resolved

    def as_sql(self, compiler: SQLCompiler, connection: BaseDatabaseWrapper) -> tuple[str, Any]:
        compiled = [compiler.compile(part) for part in self.parts]
        sql = self.template.replace("%", "%%").format(*(sql for sql, _ in compiled))
        return f"({sql})", [param for _, params in compiled for param in params]


class Parameter(Value):
    """A value handed to the driver as it is, whatever its type."""

    def __init__(self, value: object) -> None:
        super().__init__(value, TEXT)

    def resolve_expression(self, *args: Any, **kwargs: Any) -> Any:
        return self

    def as_sql(self, compiler: SQLCompiler, connection: BaseDatabaseWrapper) -> tuple[str, Any]:
        return "%s", [self.value]


def condition(template: str, *parts: object) -> Sql:
    return Sql(template, *parts, output_field=BOOLEAN)


TRUE = condition("true")
FALSE = condition("false")


def all_of(*conditions: Sql) -> Sql:
    return _joined(" AND ", conditions) if conditions else TRUE


def any_of(*conditions: Sql) -> Sql:
    """Joins conditions with OR. Equalities on one column become one IN, which is quicker to build and to plan."""
    others = []
    values: dict[F, list[Any]] = {}
    for alternative in conditions:
        match getattr(alternative, "template", ""), getattr(alternative, "parts", ()):
            case "{} = {}", [F() as column, Parameter(value=value)]:
                values.setdefault(column, []).append(value)
            case _:
                others.append(alternative)
    merged = (*(condition("{} IN {}", column, tuple(found)) for column, found in values.items()), *others)
    return _joined(" OR ", merged) if merged else FALSE


def _joined(operator: str, conditions: tuple[Sql, ...]) -> Sql:
    return conditions[0] if len(conditions) == 1 else condition(operator.join(["{}"] * len(conditions)), *conditions)


def negated(matches: Sql) -> Sql:
    """Negates a condition, also where it is null. NOT EXISTS is kept as such, as PostgreSQL plans it as a join."""
    return condition("NOT {}" if getattr(matches, "template", "") == "EXISTS {}" else "{} IS NOT TRUE", matches)


def concatenated(*parts: object) -> Sql:
    return Sql(" || ".join(["{}"] * len(parts)), *parts)


class Fold(Func):
    """Text without case and accents."""

    function = "folio_fold"
    output_field = TEXT


class Unaccent(Func):
    function = "folio_unaccent"
    output_field = TEXT


class Words(Func):
    """Folded words, with one space around each."""

    function = "folio_words"
    output_field = TEXT


class SearchWords(Func):
    """As `Words`, in any script, and a second time without the apostrophes if there are any."""

    function = "folio_search_words"
    output_field = TEXT


def json_text(column: str, *path: str) -> Sql:
    """What lies at a path in a JSON column: a string as it is, anything else as PostgreSQL prints it."""
    return Sql("{} #>> {}::text[]", F(column), list(path))


def json_items(column: str, path: str) -> Sql:
    """The values at a JSON path such as `$[*].productId`, joined by spaces."""
    return Sql("folio_joined(jsonb_path_query_array({}, {}))", F(column), path)


def typed_text(values: Operand) -> Sql:
    """What was typed into a record's custom fields, which leaves out options' ids, days and ticks."""
    path = '$.*[*] ? (@.type() == "string" && !(@ like_regex "^(opt_[0-9]+|[0-9]{4}-[0-9]{2}-[0-9]{2})$"))'
    return Sql("CASE WHEN {} IS NOT NULL THEN folio_joined(jsonb_path_query_array({}, {})) END", values, values, path)


def spaced(*texts: object) -> Sql:
    """Joins texts by spaces, whichever are missing. An index cannot use concat_ws."""
    return Sql(" || ' ' || ".join(["coalesce({}, '')"] * len(texts)), *texts)
