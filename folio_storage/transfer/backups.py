"""Backups, by PostgreSQL's own tools. One holds whole tenants: records, users and history."""

import contextlib
import re
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from django.contrib.auth import get_user_model
from django.db import connection, transaction

from folio_storage.database import clients, lock_table, session
from folio_storage.records import registry
from folio_storage.records.actor import SYSTEM_USER_ID
from folio_storage.tenants import schemas
from folio_storage.transfer.exporting import is_standard_output, whole_file

LOCKS_PER_ENTRY = 1.25  # Measured: a table in an archive's list also brings a type and a TOAST table.
REPLACED_SUFFIX = "_folio_replaced"

# Dropping a schema takes twice the locks of restoring it, so the old one is only set aside until the commit.
MAKE_WAY = """
DROP SCHEMA IF EXISTS {aside} CASCADE;
SELECT format('LOCK TABLE %s', oid::regclass) FROM pg_class
    WHERE relkind = 'r' AND relnamespace = to_regnamespace('{schema}') \\gexec
SELECT 'ALTER SCHEMA {schema} RENAME TO {aside}' WHERE to_regnamespace('{schema}') IS NOT NULL \\gexec
CREATE SCHEMA {schema};
"""


class BackupError(Exception):
    pass


def back_up(path: Path, tenants: Sequence[str]) -> None:
    pg_dump = _program("pg_dump")
    _check_locks(_count_relations(tenants, kinds="rS"), "back up")
    chosen = [f"--schema={session.Session(tenant).schema}" for tenant in tenants]
    command = [str(pg_dump), "--format=custom", "--no-privileges", *chosen, clients.database_argument()]
    with whole_file(path) as file:
        if file.seekable() and not is_standard_output(path):
            command.append("--file=/dev/stdout")  # It would only append to its output, and so write its contents twice.
        done = subprocess.run(command, stdout=file, stderr=subprocess.PIPE, env=clients.environment(), check=False)
        if done.returncode:
            raise BackupError(done.stderr.decode(errors="replace").strip() or "pg_dump was cut off.")


def tenants_in(path: Path) -> list[str]:
    _, contents = _open(path)
    return re.findall(rf" SCHEMA - (\w+){session.SCHEMA_SUFFIX} ", contents)


def holds_data(tenant: str, *, spare_users: int = 0) -> bool:
    """Whether it has more users than `spare_users`, or any record but the standard ones as they were loaded."""
    with schemas.use_tenant(tenant):
        tables = connection.introspection.table_names()
        found = [get_user_model().objects.all()[spare_users:]]
        # Of every resource, as a standard material type has an entry in the directory too.
        standard = [document["id"] for resource in registry.resources.values() for document in resource.reference_data]
        for resource in registry.resources.values():
            found.append(resource.model.objects.exclude(id__in=standard, version=1, created_by_user_id=SYSTEM_USER_ID))
        return any(rows.model._meta.db_table in tables and rows.exists() for rows in found)


def check_restorable(path: Path, tenants: Sequence[str]) -> None:
    """Refuses, before any work is done, a restore that the programs or the server could not see through."""
    _program("psql")
    _, contents = _open(path)
    wanted = set(tenants)
    entries = sum(name in wanted for name in re.findall(rf"^\d+;.*? (\w+){session.SCHEMA_SUFFIX} ", contents, re.M))
    _check_locks(int(entries * LOCKS_PER_ENTRY) + _count_relations(tenants, kinds="r"), "restore")


def restore(path: Path, tenants: Sequence[str]) -> None:
    """In one transaction, which is committed only once the whole backup has been read."""
    names = {tenant: session.Session(schemas.check_name(tenant)).schema for tenant in tenants}
    psql = _program("psql")
    pg_restore, _ = _open(path, beside=psql)
    _drop_replaced()  # An earlier restore may have been killed just after its commit.
    opening = f"BEGIN; SET LOCAL client_min_messages = error; SELECT pg_advisory_xact_lock({schemas.CHANGE_LOCK});"
    opening += "".join(MAKE_WAY.format(schema=name, aside=tenant + REPLACED_SUFFIX) for tenant, name in names.items())
    chosen = [f"--schema={name}" for name in names.values()]
    read = [str(pg_restore), "--file=-", "--no-owner", *chosen, str(path.absolute())]
    write = [str(psql), "--no-psqlrc", "--quiet", "--set=ON_ERROR_STOP=1", clients.database_argument()]
    with tempfile.TemporaryFile() as complaints:
        with (
            contextlib.suppress(BrokenPipeError),
            subprocess.Popen(read, stdout=subprocess.PIPE, stderr=complaints) as reader,
            subprocess.Popen(
                write, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=complaints, env=clients.environment()
            ) as writer,
        ):
            script: Any = writer.stdin
            dump: Any = reader.stdout
            # Servers before 17 do not know this setting, which the script opens with.
            script.write(opening.encode() + dump.read(2**12).replace(b"SET transaction_timeout = 0;", b""))
            shutil.copyfileobj(dump, script)
            if reader.wait() == 0:
                script.write(b"COMMIT;\n")
        if reader.wait() or writer.wait():
            complaints.seek(0)
            raise BackupError(complaints.read(2000).decode(errors="replace").strip())
    _drop_replaced()


def _drop_replaced() -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT quote_ident(nspname) FROM pg_namespace WHERE nspname ~ %s", [f"{REPLACED_SUFFIX}$"])
        for (name,) in cursor.fetchall():
            with transaction.atomic():
                schemas.lock_schemas()
                cursor.execute(f"DROP SCHEMA IF EXISTS {name} CASCADE")


def _open(path: Path, beside: Path | None = None) -> tuple[Path, str]:
    """A pg_restore that can read the archive, and the archive's list of contents. This needs no database.

    The one beside psql is tried first, as a script may have commands that an older psql lacks.
    """
    programs = sorted(clients.installed("pg_restore"), key=lambda found: found.with_name("psql") != beside)
    complaint = ""
    for program in programs:
        done = subprocess.run([program, "--list", path.absolute()], capture_output=True, text=True, errors="replace")
        if done.returncode == 0:
            return program, done.stdout
        complaint = complaint or done.stderr.strip()
    if not programs:
        raise BackupError("pg_restore is needed. Install it on PATH; on Debian it is in postgresql-client.")
    if "unsupported version" in complaint:
        complaint += ". Install on PATH a pg_restore as new as the pg_dump that wrote this backup."
    raise BackupError(complaint)


def _program(name: str) -> Path:
    try:
        return clients.suitable(name)
    except clients.NoClient as fault:
        raise BackupError(fault) from None


def _count_relations(tenants: Sequence[str], *, kinds: str) -> int:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT count(*) FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace "
            "WHERE nspname = ANY(%s) AND relkind::text = ANY(%s)",
            [[session.Session(tenant).schema for tenant in tenants], list(kinds)],
        )
        return int(cursor.fetchone()[0])


def _check_locks(locks: int, verb: str) -> None:
    if shortage := lock_table.shortage(locks):
        raise BackupError(f"{shortage}. Or {verb} one tenant at a time, with --tenant.")
