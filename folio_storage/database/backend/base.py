"""Django's PostgreSQL backend, made to follow the current tenant and to start the embedded server."""

import select
from typing import Any

import psycopg2
from django.conf import settings
from django.db.backends.postgresql import base
from psycopg2.extensions import TRANSACTION_STATUS_INERROR

from folio_storage.database import embedded, session

OLDEST_VERSION = 15


class PooledCursor(psycopg2.extensions.cursor):
    """Behind a pooler, any transaction may get another client's connection, so each statement says whose it is."""

    def execute(self, query: Any, vars: Any = None) -> None:
        prefix = "" if _has_failed(self.connection) else _settings_sql("LOCAL")
        if self.name:  # The driver wraps such a query in DECLARE.
            with self.connection.cursor() as cursor:
                cursor.execute(prefix)
        super().execute(query if self.name else prefix + query, vars)


class DatabaseWrapper(base.DatabaseWrapper):
    _is_pooled = False
    _session: session.Session | None = None

    def get_connection_params(self) -> dict[str, Any]:
        params = super().get_connection_params()
        if self.settings_dict["EMBEDDED"]:
            params |= embedded.address(settings.FOLIO_DATA_DIR)
        return params

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        self._session = None
        try:
            connection = super().get_new_connection(conn_params)
        except psycopg2.OperationalError as fault:
            reason = str(fault).strip().partition("\n")[0]
            raise psycopg2.OperationalError(f"Cannot reach the database: {reason}") from None
        with connection, connection.cursor() as cursor:
            cursor.execute("SELECT lower('Ж') = 'ж', pg_backend_pid()")
            knows_letters, process = cursor.fetchone()
        self._is_pooled = process != connection.info.backend_pid  # A pooler makes up the one that it announces.
        if reason := _unsuitable(connection, knows_letters):
            connection.close()
            raise psycopg2.OperationalError(f"Cannot use the database {conn_params['dbname']}: {reason}.")
        return connection

    def create_cursor(self, name: str | None = None) -> Any:
        if self._is_pooled:
            return self.connection.cursor(name, cursor_factory=PooledCursor)
        wanted = session.current()
        if wanted != self._session and not _has_failed(self.connection):
            with self.connection.cursor() as cursor:
                cursor.execute(_settings_sql("SESSION"))
            self._session = wanted
        return super().create_cursor(name)

    def chunked_cursor(self) -> Any:
        """A pooler would lose a cursor that outlives its transaction."""
        self.ensure_connection()
        return self.cursor() if self._is_pooled and self.autocommit else super().chunked_cursor()

    # A rollback also undoes any SET made since.
    def _rollback(self) -> None:
        self._session = None
        super()._rollback()  # type: ignore[misc]

    def _savepoint_rollback(self, sid: str) -> None:
        super()._savepoint_rollback(sid)  # type: ignore[misc]
        self._session = None

    def is_usable(self) -> bool:
        """Spares the round trip when all is well: an idle connection has nothing to read unless it was closed."""
        if self.connection is None or self.connection.closed:
            return False
        waiting = select.poll()
        waiting.register(self.connection, select.POLLIN)
        return super().is_usable() if self.errors_occurred or waiting.poll(0) else True


def _settings_sql(scope: str) -> str:
    """Only the tenant's schema is on the path, so a missing table is never found elsewhere.

    A search's long expressions make it look costly, but JIT and parallel workers take longer to start than it runs.
    """
    wanted = session.current()
    schema = wanted.schema.replace('"', '""')
    values = {
        "search_path": f'"{schema}"',
        "statement_timeout": wanted.statement_seconds * 1000,
        "jit": "off",
        "max_parallel_workers_per_gather": 0,
    }
    return "".join(f"SET {scope} {name} = {value}; " for name, value in values.items())


def _has_failed(connection: Any) -> bool:
    return bool(connection.info.transaction_status == TRANSACTION_STATUS_INERROR)


def _unsuitable(connection: Any, knows_letters: bool) -> str:
    if connection.server_version < OLDEST_VERSION * 10_000:
        return f"it runs PostgreSQL {connection.server_version // 10_000}, and {OLDEST_VERSION} or later is needed"
    if connection.info.parameter_status("server_encoding") != "UTF8":
        return "its encoding must be UTF8"
    return "" if knows_letters else "its locale knows only ASCII letters; create it with LC_CTYPE 'C.UTF-8'"
