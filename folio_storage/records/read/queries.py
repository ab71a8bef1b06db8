"""Reads records as JSON text, without building them in Python."""

import functools
import json
from collections.abc import Generator
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import F, QuerySet

from folio_storage.database import standby
from folio_storage.database.expressions import condition
from folio_storage.records.actor import SYSTEM, Actor
from folio_storage.records.read.json_sql import RecordJson
from folio_storage.records.resource import Resource
from folio_storage.records.tables import ANYONE, VALUE, Statement, rows_of

BATCH = 1000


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
    sources, source_params = compiler.get_from_clause()
    where, params = compiler.compile(query.where)
    sql = f"SELECT count(*) FROM (SELECT FROM {' '.join(sources)} WHERE {where} LIMIT %s) found"
    return int(rows_of(sql, [*source_params, *params, most], records.db)[0][0])


def json_and_version(resource: Resource[Any], record_id: UUID, actor: Actor) -> tuple[str, int] | None:
    is_protected = resource.is_kept_from(actor)
    read = functools.partial(_by_id(resource, is_protected=is_protected).rows, actor, record_id)
    return next(iter(standby.read(read, is_protected=is_protected)), None)


@functools.cache
def _by_id(resource: Resource[Any], *, is_protected: bool) -> Statement:
    record = resource.readable(ANYONE if is_protected else SYSTEM).filter(condition("{} = {}", F("id"), VALUE))
    return Statement(record.values_list(RecordJson(resource), "version"))


def stream(rows: QuerySet[Any, Any]) -> Generator[Any]:
    """Yields rows, read a batch at a time. Outside a transaction, PostgreSQL would first copy the whole result."""
    with transaction.atomic(using=rows.db):
        yield from rows.iterator(chunk_size=BATCH)


def planner_estimate(records: QuerySet[Any]) -> int:
    plan = json.loads(records.order_by().values("id").explain(format="json"))
    return int(plan[0]["Plan"]["Plan Rows"])
