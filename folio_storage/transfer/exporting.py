"""Streams records into files."""

import contextlib
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from django.db import connection, transaction
from django.db.models import QuerySet

from folio_storage.records import exact_json, reading, registry
from folio_storage.records.resource import Resource
from folio_storage.transfer.files.writers import WRITERS

STANDARD_OUTPUT = 1


def export(
    resource: Resource[Any], records: QuerySet[Any], file_format: str, file: IO[bytes], *, as_shown: bool = False
) -> None:
    """As stored, unless they are to be as the pages show them."""
    with contextlib.closing(reading.stream(reading.as_json(resource, records))) as stream:
        WRITERS[file_format](file, resource, (_shown(resource, record) for record in stream) if as_shown else stream)


def _shown(resource: Resource[Any], record: str) -> str:
    stored = exact_json.loads(record)
    shown = resource.workflow.as_shown(stored)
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
            file = files.enter_context(whole_file(folder / f"{resource.name}.{file_format}"))
            export(resource, resource.model.objects.order_by("id"), file_format, file)


@contextlib.contextmanager
def whole_file(path: Path) -> Iterator[IO[bytes]]:
    """A file that appears only once it is complete, and that only its owner can read."""
    if is_standard_output(path):  # It may be a socket, which has no name to open, or a file to append to.
        sys.stdout.flush()
        with os.fdopen(os.dup(STANDARD_OUTPUT), "wb") as output:
            yield output
        return
    if path.exists() and not path.is_file():  # Such as a pipe.
        with path.open("wb") as stream:
            yield stream
        return
    path = path.resolve()
    descriptor, name = tempfile.mkstemp(prefix=".unfinished-", dir=path.parent)
    try:
        with os.fdopen(descriptor, "wb") as file:
            yield file
            file.flush()
            os.fsync(descriptor)
        Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)


def is_standard_output(path: Path) -> bool:
    try:
        return os.path.samestat(path.stat(), os.fstat(STANDARD_OUTPUT))
    except OSError:
        return False
