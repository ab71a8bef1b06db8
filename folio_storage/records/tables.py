"""The set-based SQL behind writes: one statement, however many records."""

import functools
from collections.abc import Collection, Sequence
from typing import Any
from uuid import UUID

from django.db import DEFAULT_DB_ALIAS, connections, models

from folio_storage.database.expressions import Sql, condition
from folio_storage.records.actor import Actor
from folio_storage.records.changes import R
from folio_storage.records.schema import exact_json

# These hold places in a `Statement`.
ANYONE = Actor(UUID(int=0), None)
VALUE = object()


def insert(model: type[R], records: Sequence[R]) -> None:
    columns = _column_list(model)
    _execute(f"INSERT INTO {_table(model)} ({columns}) SELECT {columns} FROM {_rows(model)}", _as_json(model, records))


def update(model: type[R], records: Sequence[R]) -> None:
    changes = ", ".join(f'"{name}" = new."{name}"' for name in _columns(model) if name != "id")
    _execute(
        f"UPDATE {_table(model)} old SET {changes} FROM {_rows(model)} new"
        " WHERE old.id = new.id AND old.id = ANY(%s::uuid[])",  # The list tells the planner how few there are.
        _as_json(model, records),
        uuid_array([record.id for record in records]),
    )


def delete(model: type[R], ids: Collection[UUID]) -> None:
    _execute(f"DELETE FROM {_table(model)} WHERE id = ANY(%s::uuid[])", uuid_array(ids))


def lock(model: type[R], ids: Collection[UUID], *, to_delete: bool = False, by: str = "id") -> dict[UUID, R]:
    """The stored records, locked in the order of their ids. `by` may name a parent's column, to lock its children."""
    strength = "UPDATE" if to_delete else "NO KEY UPDATE"
    sql = f"SELECT {_column_list(model)} FROM {_table(model)} WHERE {by} = ANY(%s::uuid[]) ORDER BY id FOR {strength}"
    nested = [isinstance(field, models.JSONField) for field in model._meta.concrete_fields]
    records = {}
    for row in _execute(sql, uuid_array(ids)):
        cells = zip(row, nested, strict=True)
        values = [exact_json.loads(value) if is_nested and value else value for value, is_nested in cells]
        record = model.from_db(DEFAULT_DB_ALIAS, _columns(model), values)
        records[record.id] = record
    return records


def lock_parents(reference: models.ForeignKey, parent_ids: Collection[UUID], child_ids: Collection[UUID]) -> set[UUID]:
    """Locks the given parents and the present parents of the given children, and returns those that exist."""
    wanted, arrays = "%s::uuid[]", [parent_ids]
    if child_ids:
        wanted += f' || ARRAY(SELECT "{reference.column}" FROM {_table(reference.model)} WHERE id = ANY(%s::uuid[]))'
        arrays.append(child_ids)
    sql = f"SELECT id FROM {_table(reference.related_model)} WHERE id = ANY({wanted}) ORDER BY id FOR NO KEY UPDATE"
    return {found for (found,) in _execute(sql, *map(uuid_array, arrays))}


def among(ids: Collection[UUID], column: str = "id") -> Sql:
    """As `column__in`, for thousands of ids."""
    return condition("{} = ANY({}::uuid[])", models.F(column), uuid_array(ids))


def uuid_array(ids: Collection[UUID]) -> str:
    """Returns the ids as one array literal, which PostgreSQL reads far quicker than a parameter per id."""
    return "{" + exact_json.dumps(list(ids))[1:-1] + "}"


def rows_of(sql: str, params: Sequence[Any], database: str = DEFAULT_DB_ALIAS) -> list[Any]:
    with connections[database].cursor() as cursor:
        cursor.execute(sql, params)
        return cursor.fetchall() if cursor.description else []


class Statement:
    """A read that comes very often, and whose best plan does not depend on its values. It is built and planned once.

    Its query is written for `ANYONE`, and has `VALUE` in place of the one value that differs from call to call.
    """

    def __init__(self, query: models.QuerySet[Any, Any]) -> None:
        self.sql, self.params = query.query.sql_with_params()

    def rows(self, actor: Actor, value: object, database: str = DEFAULT_DB_ALIAS) -> list[Any]:
        params = [actor.id if param is ANYONE.id else param for param in self.params]
        params = [value if param is VALUE else param for param in params]
        link: Any = connections[database]
        with link.cursor() as cursor:
            # Only now, as opening a cursor may replace a dead connection.
            cursor.execute(link.prepared(self.sql), params)
            return list(cursor.fetchall())


def _table(model: type[models.Model]) -> str:
    return f'"{model._meta.db_table}"'


@functools.cache
def _columns(model: type[models.Model]) -> list[str]:
    return [field.attname for field in model._meta.concrete_fields]


def _column_list(model: type[models.Model]) -> str:
    return '"' + '", "'.join(_columns(model)) + '"'


def _rows(model: type[R]) -> str:
    return f"json_populate_recordset(NULL::{_table(model)}, %s)"


def _as_json(model: type[models.Model], records: Sequence[R]) -> str:
    columns = _columns(model)
    rows = (vars(record) for record in records)
    return exact_json.dumps([{name: value for name in columns if (value := row[name]) is not None} for row in rows])


def _execute(sql: str, *params: object) -> list[Any]:
    return rows_of(sql, params)
