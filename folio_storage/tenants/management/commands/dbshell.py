"""The `dbshell` command, inside one tenant."""

import signal
import subprocess
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError, CommandParser
from django.core.management.commands import dbshell
from django.db import connections

from folio_storage.database import client_programs, session
from folio_storage.tenants.commands import existing_tenant


class Command(dbshell.Command):
    help = "Opens psql on the database, in a tenant's schema. Arguments after -- go to psql."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--tenant", type=str.lower, help="the tenant to work in (default: FOLIO_DEFAULT_TENANT)")

    def handle(self, **options: Any) -> None:
        alias = options["database"]
        # A database that has no tenant yet may be looked into too.
        tenant = existing_tenant(options["tenant"]) if options["tenant"] else settings.FOLIO_DEFAULT_TENANT
        schema = session.Session(tenant).schema
        try:
            psql = client_programs.suitable("psql", alias)
        except client_programs.NoClient as fault:
            raise CommandError(fault) from None
        search_path = f"-c search_path={schema}"
        if _is_pooled(alias):
            search_path = ""
            self.stderr.write(f"A pooler keeps no schema. In each transaction, run SET LOCAL search_path = {schema};")
        command = [str(psql), client_programs.database_argument(alias, options=search_path), *options["parameters"]]
        previous = signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for psql, to cancel a query.
        try:
            status = subprocess.run(command, env=client_programs.environment(alias)).returncode
        finally:
            signal.signal(signal.SIGINT, previous)
        if status:
            raise CommandError(f"psql ended with status {status}.", returncode=status)


def _is_pooled(alias: str) -> bool:
    """Whether there is a pooler, which makes up the process number that it announces."""
    with connections[alias].cursor() as cursor:
        cursor.execute("SELECT pg_backend_pid()")
        return bool(cursor.fetchone()[0] != connections[alias].connection.info.backend_pid)
