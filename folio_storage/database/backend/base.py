"""Django's PostgreSQL backend, made to follow the current tenant and limit, and to start the embedded server."""

import select
import time
from typing import Any

import psycopg2
from django.conf import settings
from django.db.backends.postgresql import base
from psycopg2.extensions import TRANSACTION_STATUS_INERROR

from folio_storage.database import faults, session
from folio_storage.database.backend import orphans, suitability
from folio_storage.database.backend.driver import Connection, Cursor
from folio_storage.database.embedded import cluster

LOCK_LEAD_MILLISECONDS = 100  # A wait for a lock ends just before the statement limit, so that its error says so.
CHECK_SECONDS = 1
OWN_PROCESS = "SELECT pid, backend_start::text FROM pg_stat_get_activity(pg_backend_pid())"


class PooledCursor(Cursor):
    """A cursor whose every statement says whose it is, as a pooler may give it another client's connection."""

    process_name = ""

    def execute(self, query: Any, vars: Any = None) -> None:
        prefix = "" if _has_failed(self.connection) else _settings_sql("LOCAL")
        if prefix and self.connection.limit:
            prefix += f"SET LOCAL application_name = '{self.process_name}'; "
        if self.name:  # The driver wraps such a query in DECLARE.
            with self.connection.cursor() as cursor:
                cursor.execute(prefix)
        super().execute(query if self.name else prefix + query, vars)


class DatabaseWrapper(base.DatabaseWrapper):
    connected_at = 0.0
    _is_pooled = False
    _session: session.Session | None = None
    _process: orphans.ServerProcess

    def get_connection_params(self) -> dict[str, Any]:
        params = super().get_connection_params()
        if self.settings_dict["EMBEDDED"]:
            params |= cluster.address(settings.FOLIO_DATA_DIR)
        return params

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        self._session = None
        self.connected_at = time.monotonic()
        conn_params = conn_params | {"connection_factory": Connection, "cursor_factory": Cursor}
        try:
            connection = super().get_new_connection(conn_params)
        except psycopg2.OperationalError as fault:
            raise psycopg2.OperationalError(f"Cannot reach the database: {_reasons(fault)}") from None
        try:
            self._get_to_know(connection, conn_params)
        except BaseException:
            connection.close()
            raise
        return connection

    def _get_to_know(self, connection: Connection, conn_params: dict[str, Any]) -> None:
        connection.autocommit = True
        connection.limit = session.current().statement_seconds
        if reason := suitability.objection(connection):
            raise faults.unusable(connection.info.dbname, reason)
        with connection.cursor() as cursor:
            cursor.execute(OWN_PROCESS)
            [(process, start)] = cursor.fetchall()
        self._is_pooled = process != connection.info.backend_pid  # A pooler makes up the one that it announces.
        address = orphans.address_of(connection, conn_params)
        self._process = orphans.ServerProcess(address, None if self._is_pooled else process, start)
        connection.when_abandoned = self._process.end_soon

    def create_cursor(self, name: str | None = None) -> Any:
        wanted = session.current()
        self.connection.limit = wanted.statement_seconds  # It stays, for a stream that is read after its view ends.
        if self._is_pooled:
            pooled = self.connection.cursor(name, cursor_factory=PooledCursor)
            pooled.process_name = self._process.name
            return pooled
        if wanted != self._session and not _has_failed(self.connection):
            with self.connection.cursor() as cursor:
                cursor.execute(_settings_sql("SESSION"))
            self._session = wanted
        return super().create_cursor(name)

    def prepared(self, sql: str) -> str:
        """What to run in place of a SELECT, so that it is planned once on this connection. It takes the same values.

        PostgreSQL plans it again by itself when the search path or a table changes. A pooler would lose it.
        """
        self.ensure_connection()
        if self._is_pooled:
            return sql
        known: dict[str, str] = self.connection.prepared
        if sql not in known:
            name = f"folio_{len(known)}"
            places = range(1, sql.count("%s") + 1)
            with self.cursor() as cursor:
                cursor.cursor.execute(f"PREPARE {name} AS {sql % tuple(f'${place}' for place in places)}")
            known[sql] = f"EXECUTE {name}({', '.join('%s' for _ in places)})"
        return known[sql]

    def chunked_cursor(self) -> Any:
        """Returns a plain cursor where a pooler would lose a named one, which outlives its transaction."""
        self.ensure_connection()
        return self.cursor() if self._is_pooled and self.autocommit else super().chunked_cursor()

    def _commit(self) -> None:
        self._keep_a_limit()
        super()._commit()  # type: ignore[misc]

    # A rollback also undoes any SET made since.
    def _rollback(self) -> None:
        self._session = None
        self._keep_a_limit()
        super()._rollback()  # type: ignore[misc]

    def _savepoint_rollback(self, sid: str) -> None:
        super()._savepoint_rollback(sid)  # type: ignore[misc]
        self._session = None

    def _keep_a_limit(self) -> None:
        """Has a request's transaction end in time, even if its statements were let off, as a migration's are."""
        if self.connection is not None:
            self.connection.limit = session.current().statement_seconds or self.connection.limit

    def set_autocommit(self, autocommit: bool, force_begin_transaction_with_broken_autocommit: bool = False) -> None:  # noqa: FBT001
        """As Django's, but it makes no new connection for a lost one, which would be a second wait and error."""
        if autocommit and self.connection is None:
            self.autocommit = True
        else:
            super().set_autocommit(autocommit, force_begin_transaction_with_broken_autocommit)

    def is_usable(self) -> bool:
        """Spares the round trip when all is well: an idle connection has nothing to read unless it was closed."""
        if self.connection is None or self.connection.closed:
            return False
        waiting = select.poll()
        waiting.register(self.connection, select.POLLIN)
        if not (self.errors_occurred or waiting.poll(0)):
            return True
        limit, self.connection.limit = self.connection.limit, CHECK_SECONDS
        try:
            return super().is_usable()
        finally:
            self.connection.limit = limit


def _settings_sql(scope: str) -> str:
    """Returns the SETs for the current session. Only its schema is on the path, so no other's table is found.

    A search's long expressions make it look costly, but JIT and parallel workers take longer to start than it runs.
    """
    wanted = session.current()
    schema = wanted.schema.replace('"', '""')
    values = {
        "search_path": f'"{schema}"',
        "statement_timeout": wanted.statement_seconds * 1000,
        "lock_timeout": max(0, wanted.statement_seconds * 1000 - LOCK_LEAD_MILLISECONDS),
        "jit": "off",
        "max_parallel_workers_per_gather": 0,
    }
    return "".join(f"SET {scope} {name} = {value}; " for name, value in values.items())


def _has_failed(connection: Connection) -> bool:
    return bool(connection.info.transaction_status == TRANSACTION_STATUS_INERROR)


def _reasons(fault: psycopg2.OperationalError) -> str:
    """Returns the driver's line for each host, without the advice that it indents."""
    return "; ".join(dict.fromkeys(line for line in str(fault).splitlines() if line[:1].strip()))
