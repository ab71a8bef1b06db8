"""Ends the server's side of an abandoned wait.

A COMMIT that waits for a standby never notices that its client has gone, and would keep its locks and its place among
`max_connections`. The driver's `cancel` is no help, as it waits without limit for a server that is frozen.
"""

import contextlib
import logging
import secrets
import threading
import time
from dataclasses import dataclass, field
from typing import Any

import psycopg2

from folio_storage.database.backend.driver import Connection, Cursor
from folio_storage.database.faults import first_line

ATTEMPTS = 5
PAUSE_SECONDS = 2
END = """
    SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE pid = %s AND backend_start = %s::timestamptz OR application_name = %s
"""

logger = logging.getLogger(__name__)


@dataclass
class ServerProcess:
    """The server's side of a connection, by its id and start. Behind a pooler, each transaction takes its name."""

    address: dict[str, Any] = field(repr=False)
    id: int | None = None
    start: str | None = None
    name: str = field(default_factory=lambda: f"folio-storage {secrets.token_hex(8)}")

    def end_soon(self) -> None:
        threading.Thread(target=self._end, name="ending an abandoned wait", daemon=True).start()

    def _end(self) -> None:
        for left in reversed(range(ATTEMPTS)):
            try:
                with contextlib.closing(psycopg2.connect(**self.address)) as link:
                    self._end_through(link)
                return
            except psycopg2.Error as fault:
                if not left:
                    logger.warning("An abandoned wait may still be open on the database. %s", first_line(fault))
                time.sleep(PAUSE_SECONDS)

    def _end_through(self, link: Any) -> None:
        link.autocommit, link.limit = True, 1
        link.cursor().execute(END, [self.id, self.start, self.name])


def address_of(link: Connection, parameters: dict[str, Any]) -> dict[str, Any]:
    """Of several hosts, the one that this connection went to, whatever its role is by then."""
    chosen = {"host": link.info.host, "port": link.info.port, "target_session_attrs": "any"}
    is_one_of_several = "," in str(parameters.get("hostaddr", ""))
    return parameters | ({} if is_one_of_several else chosen) | {"cursor_factory": Cursor}
