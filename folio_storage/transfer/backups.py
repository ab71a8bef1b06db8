"""Backups, by PostgreSQL's own tools. One holds whole tenants: records, users and history."""

import contextlib
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import psycopg2.extensions
from django.contrib.auth import get_user_model
from django.db import connection

from folio_storage.database import embedded, session
from folio_storage.records import registry
from folio_storage.tenants import schemas
from folio_storage.transfer.exporting import whole_file


class BackupError(Exception):
    pass


def back_up(path: Path, tenants: Sequence[str]) -> None:
    chosen = [f"--schema={session.Session(tenant).schema}" for tenant in tenants]
    with whole_file(path) as file:
        _run("pg_dump", "--format=custom", "--no-privileges", *chosen, _database(), stdout=file)
        file.flush()
        os.fsync(file.fileno())


def tenants_in(path: Path) -> list[str]:
    listing = _run("pg_restore", "--list", str(path.absolute()), stdout=subprocess.PIPE).decode()
    return re.findall(rf" SCHEMA - (\w+){session.SCHEMA_SUFFIX} ", listing)


def holds_data(tenant: str) -> bool:
    with schemas.use_tenant(tenant):
        tables = connection.introspection.table_names()
        models = [get_user_model(), *(resource.model for resource in registry.resources.values())]
        return any(model._meta.db_table in tables and model.objects.exists() for model in models)


def restore(path: Path, tenants: Sequence[str]) -> None:
    """In one transaction, which is committed only once the whole backup has been read."""
    names = [session.Session(schemas.check_name(tenant)).schema for tenant in tenants]
    opening = f"BEGIN; SELECT pg_advisory_xact_lock({schemas.CHANGE_LOCK});"
    opening += "".join(f"DROP SCHEMA IF EXISTS {name} CASCADE; CREATE SCHEMA {name};\n" for name in names)
    read = [
        _program("pg_restore"),
        "--file=-",
        "--no-owner",
        *(f"--schema={name}" for name in names),
        str(path.absolute()),
    ]
    write = [_program("psql"), "--no-psqlrc", "--quiet", "--set=ON_ERROR_STOP=1", _database()]
    environment = _environment() | {"PGOPTIONS": "-c client_min_messages=error"}
    with tempfile.TemporaryFile() as complaints:
        with (
            contextlib.suppress(BrokenPipeError),
            subprocess.Popen(read, stdout=subprocess.PIPE, stderr=complaints) as reader,
            subprocess.Popen(
                write, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=complaints, env=environment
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


def _run(program: str, *arguments: str, stdout: Any) -> bytes:
    done = subprocess.run(
        [_program(program), *arguments], stdout=stdout, stderr=subprocess.PIPE, env=_environment(), check=False
    )
    if done.returncode:
        raise BackupError(done.stderr.decode(errors="replace").strip())
    return done.stdout


def _program(name: str) -> str:
    """The embedded server's tools work with any server that is not newer."""
    is_newer = connection.pg_version // 10_000 > int(embedded.MAJOR_VERSION)  # type: ignore[attr-defined]
    return (shutil.which(name) if is_newer else None) or str(embedded.programs() / name)


def _database() -> str:
    parameters = connection.get_connection_params()
    public = {name: value for name, value in parameters.items() if name not in ("password", "cursor_factory")}
    return f"--dbname={psycopg2.extensions.make_dsn(**public)}"


def _environment() -> dict[str, str]:
    """Other users can read a command's arguments, so the password goes here."""
    password = connection.settings_dict["PASSWORD"]
    return dict(os.environ) | ({"PGPASSWORD": password} if password else {})
