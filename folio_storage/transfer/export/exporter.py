"""Streams records into files."""

import contextlib
from functools import partial
from pathlib import Path
from typing import IO, Any

from django.db import connection, transaction
from django.db.models import QuerySet

from folio_storage.records import plain_tables, registry
from folio_storage.records.read import queries
from folio_storage.records.resource import Resource
from folio_storage.records.schema import exact_json
from folio_storage.records.workflow.hooks import workflow_of
from folio_storage.transfer import table_rows
from folio_storage.transfer.export.earlier_exports import is_export_of
from folio_storage.transfer.export.writers import WRITERS
from folio_storage.transfer.output_files import whole_file


def export(
    resource: Resource[Any], records: QuerySet[Any], file_format: str, file: IO[bytes], *, as_shown: bool = False
) -> None:
    """As stored, unless they are to be as the pages show them."""
    with contextlib.closing(queries.stream(queries.as_json(resource, records))) as stream:
        WRITERS[file_format](file, resource, (_shown(resource, record) for record in stream) if as_shown else stream)


def _shown(resource: Resource[Any], record: str) -> str:
    stored = exact_json.loads(record)
    shown = workflow_of(resource).as_shown(stored)
    return record if shown is stored else exact_json.dumps(shown)


def export_tenant(folder: Path, file_format: str) -> None:
    """From one snapshot, so that every child has its parent. No file is replaced until all are written."""
    folder.mkdir(parents=True, exist_ok=True)
    is_outermost = not connection.in_atomic_block
    with contextlib.ExitStack() as files, transaction.atomic():
        if is_outermost:
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        for resource in registry.resources.values():
            file = files.enter_context(export_file(folder / f"{resource.name}.{file_format}", resource))
            export(resource, resource.model.objects.order_by("id"), file_format, file)
            file.flush()
        for name, table in plain_tables.tables.items():
            # Always JSON Lines, as nobody edits these, and a cell cannot hold every value.
            path = folder / f"{name}.jsonl"
            file = files.enter_context(whole_file(path, f"an export of {name}", table_rows.holds_entries))
            file.writelines(f"{entry}\n".encode() for entry in table_rows.entries_of(table))
            file.flush()


def export_file(path: Path, resource: Resource[Any]) -> contextlib.AbstractContextManager[IO[bytes]]:
    return whole_file(path, f"an export of {resource.plural}", partial(is_export_of, resource))
