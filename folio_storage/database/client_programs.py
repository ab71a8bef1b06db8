"""PostgreSQL's own client programs, pointed at the database that we use.

The embedded server's have no TLS, are too old for a newer server, and may not be installed. Those on PATH stand in.
"""

import contextlib
import functools
import os
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import psycopg2.extensions
from django.db import DEFAULT_DB_ALIAS, connections

from folio_storage.database.embedded import cluster

# libpq has no environment variable for these, so they go in a service file.
OTHER_SECRETS = ("sslpassword", "oauth_client_secret", "scram_client_key", "scram_server_key")
SERVICE = "folio-storage"


class NoClient(Exception):
    pass


def installed(name: str, *, path_first: bool = False) -> Iterator[Path]:
    """Every program of this name."""
    folders = [Path(folder).absolute() for folder in os.get_exec_path() if folder]
    with contextlib.suppress(FileNotFoundError):
        folders.insert(len(folders) if path_first else 0, cluster.programs())
    return (folder / name for folder in dict.fromkeys(folders) if os.access(folder / name, os.X_OK))


def suitable(name: str, alias: str = DEFAULT_DB_ALIAS) -> Path:
    """The first program of this name that can work with the database."""
    database = connections[alias]
    database.ensure_connection()
    if database.settings_dict["EMBEDDED"]:
        return cluster.programs() / name
    server = database.connection.server_version // 10_000
    has_tls = database.connection.info.ssl_in_use
    reasons = []
    for program in installed(name, path_first=has_tls):
        if not (reason := _unsuitable(program, server, alias)):
            return program
        reasons.append(f"\n  {program}: {reason}")
    raise NoClient(
        f"This database needs {name} of PostgreSQL {server} or later{', with TLS' if has_tls else ''}. "
        f"Install it on PATH; on Debian it is in postgresql-client-{server}.{''.join(reasons)}"
    )


def database_argument(alias: str = DEFAULT_DB_ALIAS, *, options: str = "") -> str:
    parameters = connections[alias].get_connection_params()
    given = {name: value for name, value in parameters.items() if isinstance(value, str | int)}
    public = {name: value for name, value in given.items() if name not in ("password", *OTHER_SECRETS)}
    if options:
        public["options"] = f"{public.get('options') or os.environ.get('PGOPTIONS', '')} {options}".strip()
    return f"--dbname={psycopg2.extensions.make_dsn(**public)}"


def environment(alias: str = DEFAULT_DB_ALIAS) -> dict[str, str]:
    """Returns the variables for a program. The secrets go here, as other users can read its arguments."""
    database = connections[alias].settings_dict
    variables = dict(os.environ)
    if database["PASSWORD"]:
        variables["PGPASSWORD"] = database["PASSWORD"]
    if secrets := "".join(f"{name}={value}\n" for name, value in database["OPTIONS"].items() if name in OTHER_SECRETS):
        if "service" in database["OPTIONS"] or "PGSERVICE" in variables:
            raise NoClient("A connection can use only one service. Move the secrets from DATABASE_URL into yours.")
        variables |= {"PGSERVICE": SERVICE, "PGSERVICEFILE": _service_file(secrets).name}
    return variables


@functools.cache
def _service_file(lines: str) -> IO[str]:
    """Writes a service file that only we can read, and that goes when this process ends."""
    file = tempfile.NamedTemporaryFile("w", encoding="utf-8")  # noqa: SIM115
    file.write(f"[{SERVICE}]\n{lines}")
    file.flush()
    return file


def _unsuitable(program: Path, server: int, alias: str) -> str:
    try:
        version = re.search(r"\(PostgreSQL\) (\d+)", _run(alias, program, "--version").stdout)
        if not version:
            return "it does not tell its version"
        if program.name == "pg_dump" and int(version[1]) < server:  # psql gets on with newer servers.
            return f"it is of PostgreSQL {version[1]}"
        # Only trying shows what a build can do, and the psql beside a program shares its library.
        psql = program.with_name("psql")
        trial = _run(alias, psql, "--no-psqlrc", "--no-password", "--command=", database_argument(alias))
    except OSError as fault:
        return str(fault)
    return (" ".join(trial.stderr.split()) or "it cannot connect") if trial.returncode else ""


def _run(alias: str, *command: Path | str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace", env=environment(alias)
    )
