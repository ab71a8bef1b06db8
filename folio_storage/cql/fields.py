"""What a name in a query means on a resource."""

import difflib
import functools
from dataclasses import dataclass, replace
from typing import Any, cast

from django.db.models import F

from folio_storage.database.expressions import Operand, Sql, json_text, typed_text
from folio_storage.database.indexes import Trigrams, indexed_expressions, sort_key
from folio_storage.records import timestamps
from folio_storage.records.custom_fields import CUSTOM_FIELDS
from folio_storage.records.layout import METADATA_COLUMNS, Column
from folio_storage.records.read.json_sql import TIMESTAMP_FORMAT
from folio_storage.records.read.relations import locate
from folio_storage.records.read.views import View
from folio_storage.records.resource import Resource
from folio_storage.records.schema import types

CUSTOM_TEXT = "customText"


@dataclass(frozen=True)
class Field:
    type: types.Type
    text: Operand  # What patterns and words are matched against.
    value: Operand  # What a term of the field's own type is compared with.
    json: Operand | None = None  # For what lies in a JSON column.
    is_key: bool = False
    has_text_index: bool = False
    has_word_index: bool = False
    may_have_commas: bool = False  # If it is a number, as FOLIO takes them in a custom field.


def text_field(text: Operand) -> Field:
    return Field(types.TEXT, text, text)


MISSING = text_field(Sql("NULL::text"))


def find_field(resource: Resource[Any], name: str) -> Field | None:
    fields = known_fields(resource)
    if name in fields:
        return fields[name]
    path = name.split(".")
    field = _open_field(resource, path)
    return replace(field, may_have_commas=True) if field and path[0] == CUSTOM_FIELDS else field


def _open_field(resource: Resource[Any], path: list[str]) -> Field | None:
    fields = known_fields(resource)
    for length in range(len(path) - 1, 0, -1):
        if outer := fields.get(".".join(path[:length])):
            is_open = isinstance(outer.type, types.Object) and outer.type.open
            return _within(outer.json, path[length:], types.ANYTHING) if is_open else None
    return _within(F("extras"), path, types.ANYTHING) if resource.layout.is_open else None


@functools.cache
def combined_texts(resource: Resource[Any]) -> dict[str, Any]:
    """The names that search the words of several values at once."""
    custom = known_fields(resource).get(CUSTOM_FIELDS) if resource.custom_fields else None
    typed = {CUSTOM_TEXT: typed_text(custom.json)} if custom and custom.json else {}
    return {**resource.search.combined, **typed}


@functools.cache
def combined_field(resource: Resource[Any], name: str) -> Field:
    return _with_indexes(resource, text_field(combined_texts(resource)[name]))


@functools.cache
def plain_fields(resource: Resource[Any]) -> dict[str, Field]:
    """The resource's own names for single fields, whichever table they lie in."""
    places = {name: locate(resource, name) for name in (*resource.search.aliases, *resource.former_names)}
    return known_fields(resource) | {name: known_fields(place.resource)[place.name] for name, place in places.items()}


def nearest_name(resource: Resource[Any], name: str) -> str:
    candidates = [*plain_fields(resource), *combined_texts(resource)]
    for prefix in resource.search.relations:
        candidates += [f"{prefix}.{known}" for known in known_fields(locate(resource, prefix, whole=True).resource)]
    names = {known.lower(): known for known in candidates}
    return names[difflib.get_close_matches(name[:100].lower(), names, n=1, cutoff=0)[0]]


@functools.cache
def known_fields(resource: Resource[Any]) -> dict[str, Field]:
    fields: dict[str, Field] = {}
    if isinstance(resource, View):
        return fields
    zone: Sql | str = resource.wire.zone
    if form := resource.wire.earlier_form:
        zone = Sql("CASE WHEN {} IS NULL THEN {} ELSE {} END", F(form.lacks), form.zone, zone)
    for column in resource.layout.columns:
        fields[column.name] = _column_field(resource, column, zone)
        fields |= _nested_fields(column, column.type, ())
    if resource.wire.has_metadata:
        fields |= {
            f"metadata.{column.name}": _column_field(resource, column, timestamps.OFFSET) for column in METADATA_COLUMNS
        }
    if resource.wire.requires_version:
        fields["_version"] = _column_field(resource, Column("_version", "version", types.Integer()), "")
    return {name: _with_indexes(resource, field) for name, field in fields.items()}


def _with_indexes(resource: Resource[Any], field: Field) -> Field:
    indexed = indexed_expressions(cast(Any, resource.model))
    return replace(
        field, has_text_index=sort_key(field.text) in indexed, has_word_index=Trigrams(field.text) in indexed
    )


def _column_field(resource: Resource[Any], column: Column, zone: Sql | str) -> Field:
    value: Operand = F(column.attname)
    if column.attname in resource.search.absent_means:
        value = Sql("coalesce({}, {})", value, resource.search.absent_means[column.attname])
    match column.type:
        case types.Text() | types.Choice():
            return Field(column.type, value, value)
        case types.Timestamp():
            return Field(column.type, Sql(f"to_char({{}}, {TIMESTAMP_FORMAT}) || {{}}", value, zone), value)
        case types.Object() | types.List(item=types.Object()):
            return Field(column.type, json_text(column.attname), json_text(column.attname), json=value)
        case types.List():
            return Field(column.type, Sql("to_jsonb({})::text", value), value)
    stored: Any = resource.model._meta.get_field(column.attname)
    return Field(column.type, Sql("{}::text", value), value, is_key=stored.primary_key or stored.is_relation)


def _nested_fields(column: Column, kind: types.Type, path: tuple[str, ...]) -> dict[str, Field]:
    """Returns the fields within a column, by dotted path. Dots descend into objects, never into lists."""
    if not isinstance(kind, types.Object):
        return {}
    fields = {}
    for name, member in kind.members.items():
        fields[".".join((column.name, *path, name))] = _within(F(column.attname), [*path, name], member)
        fields |= _nested_fields(column, member, (*path, name))
    return fields


def _within(json: Operand | None, path: list[str], kind: types.Type) -> Field:
    text = Sql("{} #>> {}::text[]", json, path)
    is_number = isinstance(kind, types.Integer | types.Number)
    value = Sql("{}::numeric" if is_number else '{} COLLATE "C"', text)
    return Field(kind, text, value, json=Sql("{} #> {}::text[]", json, path))
