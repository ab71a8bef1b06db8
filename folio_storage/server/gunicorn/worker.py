"""Gunicorn's threaded worker, made to outlast clients that are slow or silent.

Each client has a thread while its request comes in, and threads are plenty. Only a whole request gets a seat.
"""

import contextlib
import ctypes
import gc
import logging
import socket
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import IO, Any
from wsgiref.types import StartResponse, WSGIEnvironment

from django.conf import settings
from gunicorn.workers.gthread import TConn, ThreadWorker

from folio_storage.database.disks import OF_TEMPORARY_FILES
from folio_storage.server.body_limits import body_limit
from folio_storage.server.failure_responses import MAKE_ROOM
from folio_storage.server.gunicorn.request_slots import SeatedStream, Seats, refusal

THREADS = 256
MOST_WAITED_FOR = THREADS // 2
MOST_BYTES_WAITING = 512 * 2**20  # On disk.
SLOWEST_BYTES_A_SECOND = 10_000
PIECE = 2**16
LARGEST_IN_MEMORY = 2**17
LINGER_SECONDS = 2
CROWDED_SECONDS = 1  # What the slowest are allowed when there are too many.

logger = logging.getLogger("folio_storage.requests")
HEAVY_SECONDS = 0.25  # Of this thread's own work. Less cannot have filled much memory.

_trim = getattr(ctypes.CDLL(None), "malloc_trim", None)  # Only glibc has it.


@dataclass
class Wait:
    """For a client to send its request, or to take its answer."""

    client: TConn
    since: float = field(default_factory=time.monotonic)
    received: int = 0

    def note(self, length: int) -> None:
        """Progress earns time, but none can be saved up."""
        self.received += length
        self.since = min(time.monotonic(), self.since + length / SLOWEST_BYTES_A_SECOND)


class PatientWorker(ThreadWorker):
    def init_process(self) -> None:
        self.waits: dict[int, Wait] = {}  # By thread.
        self.next_look = 0.0
        super().init_process()

    def load_wsgi(self) -> None:
        super().load_wsgi()
        self.seats: Seats = Seats(self.wsgi)  # type: ignore[has-type]
        self.wsgi = self._answer

    def handle(self, conn: TConn) -> Any:
        self.waits[threading.get_ident()] = Wait(conn)
        try:
            if not (stays_open := super().handle(conn)):
                self.waits[threading.get_ident()] = Wait(conn)
                _linger(conn.sock)
            return stays_open
        finally:
            self.waits.pop(threading.get_ident(), None)

    def handle_request(self, req: Any, conn: TConn) -> Any:
        try:
            return super().handle_request(req, conn)
        finally:
            self.waits[threading.get_ident()] = Wait(conn)  # For the rest of a body that was refused.

    def murder_pending(self) -> None:
        """Gunicorn's main loop calls this at least once a second."""
        super().murder_pending()
        if (now := time.monotonic()) < self.next_look:
            return
        self.next_look, waiting_bytes = now + 0.2, 0
        for count, wait in enumerate(sorted(self.waits.copy().values(), key=lambda wait: -wait.since)):
            waiting_bytes += wait.received
            is_in_the_way = count >= MOST_WAITED_FOR or waiting_bytes > MOST_BYTES_WAITING
            if now - wait.since > (CROWDED_SECONDS if is_in_the_way else settings.FOLIO_CLIENT_SECONDS):
                _cut_off(wait.client.sock)

    def _answer(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        body = tempfile.SpooledTemporaryFile(LARGEST_IN_MEMORY)  # noqa: SIM115
        try:
            return self._answer_with(body, environ, start_response)
        finally:
            with contextlib.suppress(OSError):  # On a full disk it cannot flush, and closes all the same.
                body.close()  # It would otherwise take up room until the garbage collector comes.

    def _answer_with(self, body: IO[bytes], environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        wait = self.waits[threading.get_ident()]
        try:
            is_whole = _take_body(environ, wait, body)
        except NoRoom as fault:
            logger.error("a request's body cannot be kept", extra={"fields": {"reason": str(fault)}})
            return refusal(start_response, "507 Insufficient Storage", f"{OF_TEMPORARY_FILES}; {MAKE_ROOM}", environ)
        del self.waits[threading.get_ident()]
        if not is_whole:
            logger.warning("a body broke off", extra={"fields": {"address": environ["REMOTE_ADDR"]}})
            return refusal(start_response, "400 Bad Request", "the body broke off")
        with given_back():
            answer = self.seats(environ, start_response)
        if not isinstance(answer, SeatedStream):
            self.waits[threading.get_ident()] = Wait(wait.client)
        return answer


class NoRoom(Exception):
    pass


def _take_body(environ: WSGIEnvironment, wait: Wait, body: IO[bytes]) -> bool:
    """Whether it came whole. Of one that is too large no more is read than shows it, and the application refuses it."""
    declared, limit = int(environ.get("CONTENT_LENGTH") or 0), body_limit(environ["PATH_INFO"])
    is_chunked = environ.pop("HTTP_TRANSFER_ENCODING", None) is not None
    if declared > limit or not (declared or is_chunked):
        return True
    no_room = None
    while wait.received <= limit and (piece := environ["wsgi.input"].read(PIECE)):
        wait.note(len(piece))
        try:
            if not no_room:
                body.write(piece)
                body.flush()
        except OSError as fault:
            no_room = NoRoom(fault)  # The rest is still read, or the client might never get the answer.
    if no_room:
        raise no_room
    body.seek(0)
    environ.update({"wsgi.input": body, "CONTENT_LENGTH": str(wait.received)})
    return wait.received >= declared


def _linger(link: socket.socket) -> None:
    """Closing with bytes unread would lose the answer. Gunicorn waits for them too, but in its main loop."""
    with contextlib.suppress(OSError):
        link.shutdown(socket.SHUT_WR)
        link.settimeout(LINGER_SECONDS)
        until = time.monotonic() + LINGER_SECONDS
        while link.recv(PIECE) and time.monotonic() < until:
            pass
    _cut_off(link)


def _cut_off(link: socket.socket) -> None:
    """Wakes the thread that is reading. It goes under TLS, whose state is that thread's own."""
    with contextlib.suppress(OSError):
        socket.socket.shutdown(link, socket.SHUT_RDWR)


@contextlib.contextmanager
def given_back() -> Iterator[None]:
    start = time.thread_time()
    yield
    if time.thread_time() - start > HEAVY_SECONDS:
        gc.collect()
        if _trim:
            _trim(0)
