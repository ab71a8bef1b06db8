"""psycopg2's connection and cursor, with a deadline on every wait and errors that say what became of a write.

PostgreSQL's own limit does not hold while it is frozen, in a pooler's queue, or in a COMMIT that waits for a standby.
"""

import contextlib
import os
import re
import socket
import time
from collections.abc import Callable
from typing import Any, TypeVar

import psycopg2.errors
from psycopg2 import extensions

from folio_storage.database import faults
from folio_storage.database.backend import watchdog

GRACE_SECONDS = 3  # For a server that is well to report the statement limit itself.

T = TypeVar("T")

_writes = re.compile(r"(?:^|[;()])\s*(?:INSERT|UPDATE|DELETE|MERGE|TRUNCATE|CREATE|ALTER|DROP)\s", re.I).search
_locks = re.compile(r"\bFOR (?:NO KEY |KEY )?(?:UPDATE|SHARE)\b|\bpg_advisory_|\bLOCK TABLE\b", re.I).search


class Connection(extensions.connection):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.limit = 0  # The statement limit in seconds, or 0 to wait for ever.
        self.has_written = False  # In the open transaction.
        self.prepared: dict[str, str] = {}  # What to run in place of each statement.
        self.when_abandoned: Callable[[], None] | None = None
        self._is_abandoned = False
        # The driver may close its own at any moment, and the number may then be another socket's.
        self._socket = socket.socket(fileno=os.dup(self.fileno()))

    def wait_for(self, call: Callable[..., T], *arguments: Any, commits: Callable[[], object] = bool) -> T:
        """Makes a call with a deadline. After a failure, `commits` says whether it would have made a change last."""
        was_open = not self.closed
        alarm = self._abandon
        if self.limit:
            watchdog.arm(alarm, self.limit + GRACE_SECONDS)
        try:
            return call(*arguments)
        except psycopg2.Error as fault:
            if not (was_open and self.closed):
                raise
            self._socket.close()
            reason = faults.first_line(fault)
            if self._is_abandoned:
                reason = f"the database did not answer within {self.limit + GRACE_SECONDS} seconds"
            if commits():
                raise faults.Unconfirmed(f"The write was not confirmed, and may yet take effect: {reason}") from fault
            raise psycopg2.OperationalError(reason) from fault
        finally:
            watchdog.disarm(alarm)

    def commit(self) -> None:
        has_written, self.has_written = self.has_written, False
        self.wait_for(super().commit, commits=lambda: has_written)

    def rollback(self) -> None:
        self.has_written = False
        self.wait_for(super().rollback)

    def close(self) -> None:
        super().close()
        self._socket.close()

    def __del__(self) -> None:
        if hasattr(self, "_socket"):  # Not if it never connected.
            self._socket.close()

    def _abandon(self) -> None:
        self._is_abandoned = True
        with contextlib.suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        if self.when_abandoned:
            self.when_abandoned()


class Cursor(extensions.cursor):
    connection: Connection

    def execute(self, query: Any, vars: Any = None) -> None:
        self._run(super().execute, query, vars)

    def executemany(self, query: Any, vars_list: Any) -> None:
        self._run(super().executemany, query, vars_list)

    # Only a named cursor goes back to the server for its rows.
    def fetchone(self) -> tuple[Any, ...] | None:
        return self.connection.wait_for(super().fetchone) if self.name else super().fetchone()

    def fetchmany(self, size: int | None = None) -> list[tuple[Any, ...]]:
        return self.connection.wait_for(super().fetchmany, size) if self.name else super().fetchmany(size)

    def fetchall(self) -> list[tuple[Any, ...]]:
        return self.connection.wait_for(super().fetchall) if self.name else super().fetchall()

    def close(self) -> None:
        return self.connection.wait_for(super().close) if self.name else super().close()

    def _run(self, call: Callable[[Any, Any], None], query: Any, values: Any) -> None:
        link, start = self.connection, time.monotonic()
        if not (link.autocommit or link.has_written):
            link.has_written = bool(_writes(str(query)))
        try:
            link.wait_for(call, query, values, commits=lambda: link.autocommit and _writes(str(query)))
        except psycopg2.errors.QueryCanceled as fault:
            if link.limit and time.monotonic() - start < link.limit:  # By an operator, and not by the limit.
                raise psycopg2.OperationalError(faults.first_line(fault)) from fault
            # `lock_timeout` starts anew with each lock, so it misses a write that has queued behind others.
            if link.limit and (_writes(str(query)) or _locks(str(query))):
                raise psycopg2.errors.LockNotAvailable(faults.first_line(fault)) from fault
            raise
        except psycopg2.errors.InsufficientPrivilege as fault:
            raise faults.unusable(link.info.dbname, f"{faults.first_line(fault)}; {faults.MUST_OWN}") from fault
