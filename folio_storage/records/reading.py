"""Reads records as JSON text, without building them in Python."""

import json
from collections.abc import Generator
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet

from folio_storage.records.actor import Actor
from folio_storage.records.rendering import RecordJson
from folio_storage.records.resource import Resource

BATCH = 1000


def as_json(resource: Resource[Any], records: QuerySet[Any]) -> QuerySet[Any, str]:
    return records.values_list(RecordJson(resource), flat=True)


def json_and_version(resource: Resource[Any], record_id: UUID, actor: Actor) -> tuple[str, int] | None:
    rows = resource.readable(actor).filter(id=record_id).values_list(RecordJson(resource), "version")
    return next(iter(rows), None)


def stream(rows: QuerySet[Any, Any]) -> Generator[Any]:
    """Rows a batch at a time. Outside a transaction, PostgreSQL would first copy the whole result."""
    with transaction.atomic(using=rows.db):
        yield from rows.iterator(chunk_size=BATCH)


def planner_estimate(records: QuerySet[Any]) -> int:
    plan = json.loads(records.order_by().values("id").explain(format="json"))
    return int(plan[0]["Plan"]["Plan Rows"])
