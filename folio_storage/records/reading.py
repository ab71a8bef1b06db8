"""Reads records as JSON text, without building them in Python."""

import functools
import json
from collections.abc import Callable, Generator
from dataclasses import replace
from typing import Any, TypeVar
from uuid import UUID

from django.db import transaction
from django.db.models import F, QuerySet

from folio_storage.database import standby
from folio_storage.database.expressions import condition
from folio_storage.records.actor import SYSTEM, Actor, Operation
from folio_storage.records.rendering import RecordJson
from folio_storage.records.resource import Resource
from folio_storage.records.tables import prepared_rows_of, rows_of

BATCH = 1000
_ID = object()  # Holds the id's place among a statement's parameters.
ON_STANDBY = "reads from a standby"  # In an actor's memo: the records may be older than what is known of their rights.

T = TypeVar("T")


def preferring_standby(actor: Actor, work: Callable[[Actor, str], T]) -> T:
    """Calls `work` with the actor to read as and the database to read from. It may be called twice."""

    def work_on(database: str) -> T:
        is_behind = database == standby.READER and not actor.unrestricted
        return work(replace(actor, memo=actor.memo | {ON_STANDBY: True}) if is_behind else actor, database)

    return standby.read(work_on)


def as_json(resource: Resource[Any], records: QuerySet[Any]) -> QuerySet[Any, str]:
    return records.values_list(RecordJson(resource), flat=True)


def fetch(rows: QuerySet[Any, str]) -> list[str]:
    """As `list(rows)`, without the ORM's work on each row."""
    sql, params = rows.query.get_compiler(rows.db).as_sql()
    return [text for (text,) in rows_of(sql, params, rows.db)]


def count(records: QuerySet[Any], most: int | None = None) -> int:
    """As `records[:most].count()`, without the ORM's building of a second query."""
    if not records.query.where:
        return (records.order_by()[:most] if most else records).count()
    query: Any = records.query.clone()
    query.get_initial_alias()  # A condition need not name any column.
    compiler = query.get_compiler(records.db)
    (sources, source_params), (where, params) = compiler.get_from_clause(), compiler.compile(query.where)
    sql = f"SELECT count(*) FROM (SELECT FROM {' '.join(sources)} WHERE {where} LIMIT %s) found"
    return int(rows_of(sql, [*source_params, *params, most], records.db)[0][0])


def json_and_version(resource: Resource[Any], record_id: UUID, actor: Actor) -> tuple[str, int] | None:
    def find(reader: Actor, database: str) -> list[tuple[str, int]]:
        if not resource.barriers(reader, Operation.READ):
            return prepared_rows_of(_by_id_for_anyone(resource), [record_id], database)
        sql, params = _by_id(resource, reader)
        return rows_of(sql, [record_id if param is _ID else param for param in params], database)

    return next(iter(preferring_standby(actor, find)), None)


def _by_id(resource: Resource[Any], actor: Actor) -> tuple[str, Any]:
    record = resource.readable(actor).filter(condition("{} = {}", F("id"), _ID))
    return record.values_list(RecordJson(resource), "version").query.sql_with_params()


@functools.cache
def _by_id_for_anyone(resource: Resource[Any]) -> str:
    """Building the statement takes longer than running it."""
    return _by_id(resource, SYSTEM)[0]


def stream(rows: QuerySet[Any, Any]) -> Generator[Any]:
    """Rows a batch at a time. Outside a transaction, PostgreSQL would first copy the whole result."""
    with transaction.atomic(using=rows.db):
        yield from rows.iterator(chunk_size=BATCH)


def planner_estimate(records: QuerySet[Any]) -> int:
    plan = json.loads(records.order_by().values("id").explain(format="json"))
    return int(plan[0]["Plan"]["Plan Rows"])
