"""Backups, by PostgreSQL's own tools. One holds whole tenants: records, users and history."""

import contextlib
import csv
import re
import subprocess
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from datetime import datetime
from pathlib import Path
from typing import IO, NamedTuple
from uuid import UUID

from django.contrib.auth import get_user_model
from django.db import connection, transaction

from folio_storage.database import client_programs, lock_table, session
from folio_storage.records import registry
from folio_storage.records.actor import SYSTEM_USER_ID
from folio_storage.tenants import releases, schemas
from folio_storage.transfer.backups import backup_files
from folio_storage.transfer.backups.backup_files import BackupError
from folio_storage.transfer.backups.replaced_tenant import FORKS, MIGRATIONS, Lineage, ReplacedTenant
from folio_storage.transfer.output_files import whole_file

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


class Running(NamedTuple):
    input: IO[bytes]
    output: IO[bytes]
    process: subprocess.Popen[bytes]
    complaints: Future[bytes]

    def check(self) -> None:
        """Waits for it to end, and raises `BackupError` if it failed."""
        if self.process.wait():
            complaint = self.complaints.result()[:2000].decode(errors="replace").strip()
            raise BackupError(complaint or "one of PostgreSQL's programs was cut off")


def back_up(path: Path, tenants: Sequence[str]) -> None:
    pg_dump = _program("pg_dump")
    _check_locks(_count_relations(tenants, kinds="rS"), "back up")
    chosen = [f"--schema={session.Session(tenant).schema}" for tenant in tenants]
    command = [str(pg_dump), "--format=custom", "--no-privileges", *chosen, client_programs.database_argument()]
    with whole_file(path, "a backup", backup_files.is_backup) as file, _running(command) as dump:
        trailer = backup_files.write(dump.output, file)
        dump.check()
        file.write(trailer)


def tenants_in(path: Path) -> list[str]:
    """Returns the tenants in a backup, or refuses one that is damaged."""
    backup_files.check(path)
    _, contents = _open(path)
    backup_files.check_contents(contents)
    return backup_files.tenants_listed(contents)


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


def replaced_tenant(path: Path, tenant: str) -> ReplacedTenant:
    """What is here under that name, and how it stands to the backup."""
    pg_restore, _ = _open(path)
    schema = session.Session(schemas.check_name(tenant)).schema

    def rows(table: str) -> list[dict[str, str]]:
        command = [str(pg_restore), "--file=-", "--data-only", f"--schema={schema}", f"--table={table}"]
        with _running([*command, str(path.absolute())]) as reader:
            script = reader.output.read().decode(errors="replace")
            reader.check()
        found = re.search(r"^COPY \S+ \((.*?)\) FROM stdin;\n(.*?)^\\\.$", script, re.MULTILINE | re.DOTALL)
        return list(csv.DictReader(found[2].splitlines(), found[1].split(", "), delimiter="\t")) if found else []

    try:
        migrated = {(row["app"], row["name"]): datetime.fromisoformat(row["applied"]) for row in rows(MIGRATIONS)}
        forks = {UUID(row["id"]): datetime.fromisoformat(row["backup_made"]) for row in rows(FORKS)}
    except (KeyError, TypeError, ValueError):
        raise BackupError("the backup is damaged, as its list of migrations cannot be read") from None
    if unknown := releases.first_unknown(migrated):
        raise BackupError(f"a newer release made this backup ({unknown}). Install that release to restore it")
    return ReplacedTenant.read(tenant, Lineage([*migrated.values()], forks), backup_files.when_made(path))


def restore(path: Path, replaced: Sequence[ReplacedTenant]) -> list[str]:
    """Restores tenants, and returns what there is to tell. It commits only once the whole backup has been read."""
    tenants = [tenant.name for tenant in replaced]
    names = {tenant: session.Session(schemas.check_name(tenant)).schema for tenant in tenants}
    psql = _program("psql")
    pg_restore, _ = _open(path, beside=psql)
    _drop_replaced()  # An earlier restore may have been killed just after its commit.
    opening = f"BEGIN; SET LOCAL client_min_messages = error; SELECT pg_advisory_xact_lock({schemas.CHANGE_LOCK});"
    opening += "".join(MAKE_WAY.format(schema=name, aside=tenant + REPLACED_SUFFIX) for tenant, name in names.items())
    chosen = [f"--schema={name}" for name in names.values()]
    read = [str(pg_restore), "--file=-", "--no-owner", *chosen, str(path.absolute())]
    write = [str(psql), "--no-psqlrc", "--quiet", "--set=ON_ERROR_STOP=1", "--output=/dev/null"]
    write += ["--tuples-only", "--no-align", client_programs.database_argument()]
    with ThreadPoolExecutor(1) as listener, _running(read) as reader, _running(write) as writer:
        told = listener.submit(writer.output.read)
        with contextlib.suppress(BrokenPipeError), writer.input as script:
            script.write(opening.encode())
            tables = _pass_on(reader.output, script)
            reader.check()
            _check_arrival(tables, list(names.values()))
            script.write(b"\\o\n")  # From here on, what it prints is for the operator.
            for tenant in replaced:
                script.write(tenant.script(names[tenant.name], tenant.name + REPLACED_SUFFIX, tables).encode())
            script.write(b"COMMIT;\n")
        writer.check()
        lines = told.result().decode(errors="replace").splitlines()
    _drop_replaced()
    return lines


def _pass_on(dump: IO[bytes], script: IO[bytes]) -> dict[str, bool]:
    """Copies pg_restore's script. Returns each table that it makes, and whether its data came to an end."""
    tables: dict[str, bool] = {}
    for line in dump:
        if line == b"SET transaction_timeout = 0;\n":  # Servers before 17 do not know this setting.
            continue
        script.write(line)
        if made := re.match(rb"CREATE TABLE (\w+\.\w+) ", line):
            tables[made[1].decode()] = False
        elif filled := re.match(rb"COPY (\w+\.\w+) .*FROM stdin;$", line):
            for row in dump:
                script.write(row)
                if row == b"\\.\n":
                    tables[filled[1].decode()] = True
                    break
    return tables


def _check_arrival(tables: dict[str, bool], schema_names: Sequence[str]) -> None:
    """Refuses a backup that gave no data for a table. Nothing else guards one without a checksum."""
    expected = {f"{schema}.{MIGRATIONS}": False for schema in schema_names} | tables
    if missing := [table for table, has_arrived in expected.items() if not has_arrived]:
        raise BackupError(f"the backup is damaged, as it gave no data for {', '.join(missing[:5])}")


@contextlib.contextmanager
def _running(command: Sequence[str]) -> Iterator[Running]:
    """Runs a program, and ends it if the caller leaves early. Its complaints go to memory, as the disk may be full."""
    pipe = subprocess.PIPE
    with (
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, env=client_programs.environment()) as process,
        ThreadPoolExecutor(1) as listener,
    ):
        assert process.stdin
        assert process.stdout
        assert process.stderr
        try:
            yield Running(process.stdin, process.stdout, process, listener.submit(process.stderr.read))
        finally:
            process.kill()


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
    programs = sorted(client_programs.installed("pg_restore"), key=lambda found: found.with_name("psql") != beside)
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
        return client_programs.suitable(name)
    except client_programs.NoClient as fault:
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
