"""Has PostgreSQL write each record's JSON, so that reads build no model instances."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import Expression
from django.db.models.sql.compiler import SQLCompiler

from folio_storage.database.expressions import TEXT
from folio_storage.gateway import runs_alone
from folio_storage.records import timestamps
from folio_storage.records.layout import METADATA_COLUMNS, Column, Layout
from folio_storage.records.read.relations import Place, Step, locate
from folio_storage.records.read.views import View
from folio_storage.records.resource import Resource
from folio_storage.records.schema import types

TIMESTAMP_FORMAT = "'YYYY-MM-DD\"T\"HH24:MI:SS.MS'"


class RecordJson(Expression):
    """The same document as `Resource.document`, as text."""

    def __init__(self, resource: Resource[Any]) -> None:
        super().__init__(TEXT)
        self.resource = resource
        self.identity = (RecordJson, resource)  # Django would work it out from the signature, for every list.

    def as_sql(self, compiler: SQLCompiler, connection: BaseDatabaseWrapper) -> tuple[str, Any]:
        table = compiler.quote_name_unless_alias(compiler.query.base_table)
        return record_sql(self.resource, table, for_gateway=not runs_alone()), []


@functools.cache
def record_sql(resource: Resource[Any], table: str, *, for_gateway: bool = False) -> str:
    if isinstance(resource, View):
        return _view_sql(resource, table, resource.gateway_values if for_gateway else {})
    sql = _layout_sql(resource.layout, table)
    if form := resource.wire.earlier_form:
        earlier_sql = _layout_sql(resource.earlier_layout, table)
        return f"CASE WHEN {table}.{form.lacks} IS NULL THEN {earlier_sql} ELSE {sql} END"
    return sql


def _view_sql(view: View, table: str, only_values: Mapping[str, Sequence[str]]) -> str:
    """Returns a view's JSON, with one subquery for each related record, so that a row outlasts a missing one."""
    groups: dict[tuple[Step, ...], list[str]] = {}
    for name in view.members:
        source = locate(view, view.members[name], whole=True)
        alias = f"parent{len(source.steps)}" if source.steps else table
        member = _view_member(name, source, alias, only_values.get(name, ()), first=not groups)
        groups.setdefault(source.steps, []).append(member)
    parts = []
    for steps, members in groups.items():
        sql = f"concat({', '.join(members)})"
        for depth, step in reversed(list(enumerate(steps, 1))):
            child = f"parent{depth - 1}" if depth > 1 else table
            parent = f"{step.resource.model._meta.db_table} parent{depth}"
            sql = f"(SELECT {sql} FROM {parent} WHERE parent{depth}.id = {child}.{step.local})"
        parts.append(sql)
    return f"concat({', '.join(parts)}, '}}')"


def _view_member(name: str, source: Place, table: str, only_values: Sequence[str], *, first: bool) -> str:
    if not source.name:
        return member_sql(name, source.resource.layout.shape, record_sql(source.resource, table), first=first)
    outer, *inner = source.name.split(".")
    column = next(column for column in source.resource.layout.columns if column.name == outer)
    value = f'{table}."{column.attname}"'
    if only_values:
        listed = ", ".join(f"'{allowed}'" for allowed in only_values)
        value = f"(CASE WHEN {value} IN ({listed}) THEN {value} END)"
    if inner:
        value = f"({value} #> '{{{','.join(inner)}}}')"
    return member_sql(name, column.type, value, first=first)


def _layout_sql(layout: Layout, table: str) -> str:
    parts = _members(layout.columns, table, layout.zone)
    if layout.shows_version:
        parts.append(f"',\"_version\":', {table}.version")
    if layout.has_metadata:
        parts += ["',\"metadata\":'", *_members(METADATA_COLUMNS, table, timestamps.OFFSET), "'}'"]
    if layout.is_open:
        parts.append(f"',' || nullif(left(substr({table}.extras::text, 2), -1), '')")
    return f"concat({', '.join(parts)}, '}}')"


def _members(columns: Iterable[Column], table: str, zone: str) -> list[str]:
    """Returns the SQL of each column's member. The first opens the object, so it must never be null."""
    return [
        member_sql(column.name, column.type, f'{table}."{column.attname}"', zone, first=position == 0)
        for position, column in enumerate(columns)
    ]


def member_sql(name: str, kind: types.Type, value: str, zone: str = timestamps.OFFSET, *, first: bool = False) -> str:
    """`,"name":value`, or null for a null value, which `concat` then leaves out."""
    key = f'{"{" if first else ","}"{name}":'
    # Naming the function behind || spares PostgreSQL a search for the operator, which a short query feels.
    match kind:
        case types.Uuid() | types.Choice():  # Neither needs escaping.
            return f"textcat('{key}\"', textcat({value}::text, '\"'))"
        case types.Timestamp():  # Django's connections are always in UTC.
            return f"textcat('{key}\"', textcat(to_char({value}, {TIMESTAMP_FORMAT}), '{zone}\"'))"
        case types.Boolean() | types.Integer() | types.Object() | types.List(item=types.Object()):
            return f"textcat('{key}', {value}::text)"
    return f"textcat('{key}', to_json({value})::text)"
