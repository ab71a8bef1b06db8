"""Lets a few requests at a time work on the database, however many threads are talking to clients.

A slot is the right to work, and comes with connections. Reads, writes and the health check each have their own, so
that one kind, stuck, leaves room for the others.
"""

import contextlib
import functools
import logging
import threading
from collections.abc import Iterable, Iterator
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings
from django.db import connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.http import StreamingHttpResponse

from folio_storage.api.errors import TEXT
from folio_storage.api.routes import all_calls
from folio_storage.server.failure_responses import RETRY_SECONDS
from folio_storage.staff.site import error_pages

SLOTS = {"read": 4, "write": 3, "health": 1}
SHORTEST_WAIT = 10

logger = logging.getLogger("folio_storage.requests")


class RequestSlots:
    def __init__(self, application: WSGIApplication) -> None:
        self.application = application
        self.free = {kind: threading.Semaphore(count) for kind, count in SLOTS.items()}
        self.idle: list[dict[str, BaseDatabaseWrapper]] = []  # The last used is taken first, so few are ever opened.

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        kind = _kind_of(environ)
        if not self.free[kind].acquire(timeout=max(settings.FOLIO_STATEMENT_SECONDS, SHORTEST_WAIT)):
            logger.warning("too busy", extra={"fields": {"method": environ["REQUEST_METHOD"], "waiting_to": kind}})
            return refusal(
                start_response, "503 Service Unavailable", "the server is too busy; try again shortly", environ
            )
        with contextlib.ExitStack() as slot:
            slot.callback(self.free[kind].release)
            slot.enter_context(self._connected())
            answer = self.application(environ, start_response)
            if isinstance(answer, environ["wsgi.file_wrapper"]):
                return answer
            if hasattr(answer, "close"):
                slot.callback(answer.close)
            if environ["REQUEST_METHOD"] == "HEAD":
                return []
            # Only a stream still needs the database. Any other answer goes to a slow client with the slot free.
            return StreamWithSlot(answer, slot.pop_all()) if isinstance(answer, StreamingHttpResponse) else list(answer)

    @contextlib.contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            own = self.idle.pop()
        except IndexError:
            own = {alias: connections.create_connection(alias) for alias in connections}
            for connection in own.values():
                connection.inc_thread_sharing()
        for alias, connection in own.items():
            connections[alias] = connection
        try:
            yield
        finally:
            for alias in own:
                del connections[alias]
            self.idle.append(own)


class StreamWithSlot:
    """A streamed answer, which keeps its slot until the server closes it."""

    def __init__(self, chunks: Iterable[bytes], slot: contextlib.ExitStack) -> None:
        self.chunks, self.close = chunks, slot.close

    def __iter__(self) -> Iterator[bytes]:
        return iter(self.chunks)


def refusal(
    start_response: StartResponse, status: str, reason: str, environ: WSGIEnvironment | None = None
) -> list[bytes]:
    kind, body = TEXT, reason.encode()
    if environ and error_pages.is_from_a_browser(environ):
        kind, body = error_pages.HTML, error_pages.page_without_database(int(status[:3]), reason)
    headers = [("Content-Type", kind), ("Content-Length", str(len(body)))]
    if status.startswith("503"):
        headers.append(("Retry-After", str(RETRY_SECONDS)))
    start_response(status, headers)
    return [body]


def _kind_of(environ: WSGIEnvironment) -> str:
    path = environ["PATH_INFO"].rstrip("/")
    if path == "/admin/health":
        return "health"
    takes_a_number = path.endswith(_counters())
    return "read" if environ["REQUEST_METHOD"] in ("GET", "HEAD") and not takes_a_number else "write"


@functools.cache
def _counters() -> tuple[str, ...]:
    """How the paths end of the calls that write on a GET."""
    return tuple(call.path.rpartition("/")[2] for call in all_calls(settings.FOLIO_AUTH) if call.takes_a_number)
